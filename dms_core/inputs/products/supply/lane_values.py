"""The modes, distances, times and rates that places, quotes and shipments give to products that lack them."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from dms_core.freight import Quote
from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.products.column_values import MODE_CODES
from dms_core.inputs.products.sources import Fallback, Sources, either
from dms_core.inputs.products.supply.ends import Atlas
from dms_core.inputs.products.supply.lane_modes import Haul, Hauls, Modes
from dms_core.inputs.products.supply.lane_quotes import QuoteBook, still_typed
from dms_core.inputs.products.supply.measured_freight import Shipped
from dms_core.inputs.products.supply.trips import Trip
from dms_core.inputs.settings import Settings
from dms_core.model import Bools, Floats, Period
from dms_core.model.supply import Basis
from dms_core.sheets import BAD

#: Up to this share of a report's units may come from unknown places, and be given the others' mean distance.
_MOST_UNPLACED = 0.2
_QUOTED = {"days": "lead_days", "cost_per_kg": "cost_per_kg", "km": "distance_km"}


class Supply:
    """Adds its values to `sources`. One that the places should give and cannot is `BAD`, and told if used."""

    def __init__(
        self,
        sources: Sources,
        trips: Sequence[tuple[Trip, ...]],
        assumed: Sequence[Trip],
        shipped: Shipped | None,
        card: Sequence[Quote],
        settings: Settings,
        period: Period,
    ) -> None:
        self.sources, self.shipped, self.settings, self.period = sources, shipped, settings, period
        every = {trip[:3] for each in {*trips, tuple(assumed)} for trip in each}
        typed = {name for trip in set(assumed) for name in trip[:3]}
        self.atlas = Atlas(typed, {name for ends in every for name in ends}, settings)
        # Where no product has one of the two ends, the file lacks a column, and no row is to blame.
        has_both_ends = any(e[0] or e[1] for e in every) and any(e[2] for e in every)
        self._unplaced = np.full(len(trips), BAD if has_both_ends else np.nan)
        self.reported = trips
        self.trips = [self._placed(*pair) for pair in zip(trips, assumed, strict=True)] if shipped else trips
        self.quotes = QuoteBook(self.atlas, still_typed(settings.quotes, card), card)
        self._others = QuoteBook(self.atlas, shipped.report.lane_quotes() if shipped else ())
        made = sorted(trip for trips in self.trips for trip in trips if trip.mode)
        self._finder = Hauls(self.atlas, (self.quotes, self._others), made)
        self.hauls = self._hauls()
        #: Of a shipment report's products, those that got the mean distance of the others.
        self.averaged = ~sources.everyone
        sources.add([self._quoted(self.quotes, "From your quotes", Basis.QUOTE, sources.everyone)])
        if shipped:
            sources.add(shipped.freight(*([haul.mode for haul in self.hauls[speed]] for speed in SPEEDS)))
            sources.findings.take_remarks(shipped.report.findings)
        if shipped and (shipped.places < 0).any():
            title = "From the shipment report (the medians of other products on the lane)"
            sources.add([self._quoted(self._others, title, Basis.MEASURED, shipped.places < 0)])
        sources.add([self._routes(), self._estimates()])

    def column(self, speed: str, value: Callable[[Haul], float | None]) -> Floats:
        hauls = self.hauls[speed]
        by_haul = {key: value(haul) for key, haul in {id(haul): haul for haul in hauls}.items()}
        return np.array([by_haul[id(haul)] for haul in hauls], dtype=float)

    def _placed(self, trips: tuple[Trip, ...], assumed: Trip) -> tuple[Trip, ...]:
        """If no shipment has a known origin, the default one serves."""
        if any(self.atlas.place(trip.slow_origin) for trip in trips) or not assumed.slow_origin:
            return trips
        return tuple(trip._replace(fast_origin=assumed[0], slow_origin=assumed[1]) for trip in trips)

    def _hauls(self) -> dict[str, list[Haul]]:
        @cache
        def both(trips: tuple[Trip, ...], given: Modes) -> list[Haul]:
            modes = self._finder.modes(trips, given)
            return [self._finder.haul(trips, *pair) for pair in zip(SPEEDS, modes, strict=True)]

        names = {float(code): mode if code else "" for code, mode in enumerate(MODE_CODES)}
        given = [
            map(names.get, np.where(self.sources.peek([f"has_{speed}"])[0] == 0, 0, modes).tolist())
            for speed in SPEEDS
            for modes in self.sources.peek([f"{speed}_mode"])
        ]
        pairs = list(map(both, self.trips, zip(*given, strict=True)))
        return {speed: [pair[place] for pair in pairs] for place, speed in enumerate(SPEEDS)}

    def _quoted(self, book: QuoteBook, title: str, basis: Basis, wanted: Bools) -> Fallback:
        def figures(speed: str, name: str) -> Floats:
            return self.column(speed, lambda haul: book.quote(*haul.ends, haul.mode).get(name))

        values = {
            f"{speed}_{column}": np.where(wanted, figures(speed, name), np.nan)
            for speed in SPEEDS
            for name, column in _QUOTED.items()
        }
        return Fallback(title, values, basis)

    def _routes(self) -> Fallback:
        sources, values = self.sources, {}
        for speed in SPEEDS:
            km, road_km = self._with_means(speed)
            share, more = (
                self.column(speed, lambda haul, part=part: self.settings.factors.allowance(haul.mode)[part])  # type: ignore[misc]
                for part in (0, 1)
            )
            distance, stated = f"{speed}_distance_km", sources.gives(f"{speed}_emission")
            # A quote's distance is that of the main leg alone.
            own = stated | (sources.gives(distance) & np.isnan(self._quote_km(speed)))
            values[distance] = either(np.round(km * (1 + share) + more, 1), self._unplaced)
            values[f"{speed}_road_km"] = np.where(own | ~(road_km > 0), np.nan, road_km)
            mode = self.column(speed, lambda haul: MODE_CODES.index(haul.mode or "none"))
            typed = [f"{speed}_{each}" for each in ("lead_time", "lead_days", "cost", "cost_per_kg")]
            known = np.isfinite(km) | bool(self.shipped) | ~own
            open_to_doubt = np.where(mode == 0, own | sources.gives(*typed), stated | ~known)
            values[f"{speed}_mode"] = np.where(open_to_doubt, np.nan, mode)
        return Fallback("From the places", values, Basis.ESTIMATE)

    def _quote_km(self, speed: str) -> Floats:
        quoted = self.column(speed, lambda haul: self.quotes.quote(*haul.ends, haul.mode).get("km"))
        return np.where(np.isnan(self.sources.own(f"{speed}_distance_km")), quoted, np.nan)

    def _with_means(self, speed: str) -> tuple[Floats, Floats]:
        km, road_km = self.column(speed, lambda haul: haul.km), self.column(speed, lambda haul: haul.road_km)
        if not self.shipped:
            return km, road_km
        units = np.array([sum(trip.units for trip in trips) for trips in self.trips]) * (
            self.shipped.places >= 0
        )
        lost = (units > 0) & (self.column(speed, lambda haul: self.atlas.route(*haul.ends) is None) > 0)
        modes = np.array([haul.mode for haul in self.hauls[speed]])
        for mode in set(modes[lost]) if units[lost].sum() <= _MOST_UNPLACED * units.sum() else ():
            if (like := (modes == mode) & np.isfinite(km) & (units > 0)).any():
                for values in (km, road_km):
                    values[lost & (modes == mode)] = round(np.average(values[like], weights=units[like]))
                self.averaged = self.averaged | (lost & (modes == mode))
        return km, road_km

    def _estimates(self) -> Fallback:
        """What one mode's known time holds beyond its transit, such as production, the other's holds too."""
        known, days, values = {}, {}, {}
        for speed in SPEEDS:
            periods, given = self.sources.peek([f"{speed}_lead_time", f"{speed}_lead_days"])
            known[speed] = np.nan_to_num(either(periods * self.period.days, given), nan=np.nan, posinf=np.nan)
            days[speed] = self.column(speed, lambda haul: haul.way.days if haul.way else None)
            rates = self.column(speed, lambda haul: haul.way.cost_per_kg if haul.way else None)
            values[f"{speed}_cost_per_kg"] = either(rates, self._unplaced)
        slow = days["slow"] + np.fmax(known["fast"] - days["fast"], 0)
        fast = days["fast"]
        if self.shipped and self.shipped.report.time_basis.startswith("order"):
            fast = fast + np.fmax(known["slow"] - days["slow"], 0)
        fast = np.where(fast > known["slow"], known["slow"], fast)
        slow = np.where(slow < either(known["fast"], fast), either(known["fast"], fast), slow)
        for speed, estimate in zip(SPEEDS, (fast, slow), strict=True):
            values[f"{speed}_lead_days"] = either(estimate, self._unplaced)
        return Fallback("Estimated from the route", values, Basis.ESTIMATE)
