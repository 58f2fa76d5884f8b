"""Which two modes a product has, and on which of its trips."""

from collections.abc import Sequence
from dataclasses import dataclass

from dms_core.freight import MODES
from dms_core.freight.routes import usual_modes
from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.products.supply.ends import Atlas
from dms_core.inputs.products.supply.lane_quotes import QuoteBook
from dms_core.inputs.products.supply.trips import Trip, units_by
from dms_core.model.supply import Place, Way

#: Where ships ply, a truck reported over more than this did only the last leg, from some depot.
_LONGEST_DRIVE_KM = 4500
_GATEWAYS = {"port", "airport"}

#: For each speed a mode; "" for none, and None where nothing has said yet.
Modes = tuple[str | None, ...]


@dataclass(frozen=True)
class Haul:
    """One of a product's two modes."""

    mode: str
    #: Of its main trip, as typed.
    ends: tuple[str, str]
    way: Way | None
    #: Means over its trips, by units; NaN without a way.
    km: float
    road_km: float
    #: How many lanes that is, with the main one.
    lanes: int


def _overlap(one: Place | None, other: Place | None) -> bool:
    """Whether they are one place, or a country and a town in it."""
    if not (one and other):
        return False
    return one == other or (one.country == other.country and {one.kind, other.kind} == {"country", "city"})


class Hauls:
    def __init__(self, atlas: Atlas, books: Sequence[QuoteBook], made: Sequence[Trip]) -> None:
        """`made` are all the trips of a shipment report."""
        self.atlas, self.books = atlas, books
        placed = [trip for trip in made if atlas.route(*trip.ends("slow"))]
        units = units_by(placed, lambda trip: (trip.mode, self.is_credible(trip)))
        self._doubted: set[str] = {
            mode for mode in MODES if units.get((mode, False), 0) > units.get((mode, True), 0)
        }
        used = units_by(filter(self.is_credible, made), lambda trip: trip.mode)
        self._unplaced = [*sorted(used, key=lambda mode: mode not in ("air", "sea")), "air", "sea"]
        self._chosen = {
            (atlas.end(each.origin).title, atlas.end(each.destination).title): each
            for each in atlas.settings.lane_modes
        }

    def way(self, trip: Trip, speed: str, mode: str) -> Way | None:
        return self.atlas.way(trip.ends(speed), mode)

    def is_credible(self, trip: Trip) -> bool:
        """Whether the reported mode can have carried the goods all the way.

        Where the places are unknown: whether it mostly can where they are known.
        """
        found = self.atlas.route(*trip.ends("slow"))
        if not (found and trip.mode):
            return bool(trip.mode) and trip.mode not in self._doubted
        way = getattr(found, trip.mode)
        return way is not None and not (trip.mode == "road" and found.sea and way.km > _LONGEST_DRIVE_KM)

    def modes(self, trips: Sequence[Trip], given: Modes) -> tuple[str, str]:
        main = self.main_trip(trips, "slow")
        fast, slow = (self._said(main, speed, mode) for speed, mode in zip(SPEEDS, given, strict=True))
        if fast is not None and slow is not None:
            return fast, slow
        near, far = (self.atlas.route(*main.ends(speed), avoid=()) for speed in SPEEDS)
        if near and far and near.origin != far.origin:
            nearby, distant = usual_modes(near), usual_modes(far)
            return nearby[0] or nearby[1] if fast is None else fast, distant[1] if slow is None else slow
        liked = self._liked(trips, main)
        if fast:
            return fast, next((mode for mode in liked if MODES.index(mode) > MODES.index(fast)), "")
        if slow:
            return next((mode for mode in liked if MODES.index(mode) < MODES.index(slow)), ""), slow
        pair = sorted(liked[:2], key=MODES.index)
        if slow == "" or (pair == ["air"] and fast is None):
            return pair[0] if pair and fast is None else "", ""
        return pair[0] if pair[1:] and fast is None else "", pair[-1] if pair else ""

    def _said(self, main: Trip, speed: str, given: str | None) -> str | None:
        titles = self.atlas.end(main.ends(speed)[0]).title, self.atlas.end(main.destination).title
        chosen = getattr(self._chosen.get(titles), speed, None)
        return given if given is not None else "" if chosen == "none" else chosen

    def _liked(self, trips: Sequence[Trip], main: Trip) -> list[str]:
        """What it was shipped by, then what is quoted or shipped on its lane, then what is usual there."""
        used = units_by(filter(self.is_credible, trips), lambda trip: trip.mode)
        found = self.atlas.route(*main.ends("slow"), avoid=())
        usual = [mode for mode in usual_modes(found)[::-1] if mode] if found else self._unplaced
        offered = [
            mode
            for book in self.books
            for mode in book.modes(*main.ends("slow"))
            if self.is_credible(main._replace(mode=mode)) or "km" in book.quote(*main.ends("slow"), mode)
        ]
        offered.sort(key=lambda mode: (mode not in usual, mode not in ("air", "sea")))
        possible = [mode for mode in used if not found or any(self.way(trip, "slow", mode) for trip in trips)]
        return list(dict.fromkeys([*possible, *offered, *usual]))

    def main_trip(self, trips: Sequence[Trip], speed: str) -> Trip:
        """The lane with the most units, among those that can be placed."""
        units = units_by(trips, lambda trip: Trip(*trip[:3]))
        return max(units, key=lambda trip: (self.atlas.route(*trip.ends(speed)) is not None, units[trip]))

    def haul(self, trips: Sequence[Trip], speed: str, mode: str) -> Haul:
        """Over the trips that went by this mode; without any, over all that could."""
        ways = [(trip, way) for trip in trips if (way := self.way(trip, speed, mode))]
        ways = [(trip, way) for trip, way in ways if trip.mode == mode and self.is_credible(trip)] or ways
        if not ways:
            return Haul(mode, self.main_trip(trips, speed).ends(speed), None, float("nan"), float("nan"), 0)
        main = self._booked(trips, [trip for trip, _ in ways], speed, mode)
        named = {main.ends(speed), *(trip.ends(speed) for trip, _ in ways)}
        lanes = len({tuple(map(self.atlas.place, ends)) for ends in named})
        way = self.way(main, speed, mode)
        units = sum(trip.units for trip, _ in ways)
        km, road_km = (
            round(sum(trip.units * getattr(each, name) for trip, each in ways) / units, 1)
            for name in ("km", "road_km")
        )
        return Haul(mode, main.ends(speed), way, km, road_km, lanes)

    def _booked(self, trips: Sequence[Trip], own: Sequence[Trip], speed: str, mode: str) -> Trip:
        """The product's main lane, or a change of mode would seem to send its goods elsewhere.

        A mode keeps an origin that is its alone, which may be another supplier, and an end that may be just
        another door to the same warehouse: a port, an airport, or a town in the same country.
        """
        if len(trips) == 1:
            return trips[0]
        main = self.main_trip(trips, speed)
        usual = self.main_trip([trip for trip in own if trip.destination == main.destination] or own, speed)
        first, *others = (self.atlas.place(trip.ends(speed)[0]) for trip in (main, *own))
        start = main if any(_overlap(first, other) for other in others) else usual
        here, there = (self.atlas.place(trip.destination) for trip in (main, usual))
        same_door = here and there and (here.country == there.country or {here.kind, there.kind} & _GATEWAYS)
        booked = start._replace(destination=(usual if same_door else main).destination)
        return booked if self.way(booked, speed, mode) else usual
