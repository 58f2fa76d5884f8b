"""Lead time, freight and emission of both modes in model units, from whatever the list gives."""

import numpy as np

from dms_core.freight import FactorSet
from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.products.column_values import MODE_CODES
from dms_core.inputs.products.sources import Sources, either
from dms_core.model import Bools, Floats, Period, Problem, count
from dms_core.model.supply import Basis
from dms_core.sheets import BAD

_QUANTITIES = ("lead_time", "lead_days", "cost", "cost_per_kg", "emission", "distance_km")


class Transport:
    """`values` holds the model's columns and the optional ones; `computed` marks emissions from factors."""

    def __init__(self, sources: Sources, period: Period, factors: FactorSet) -> None:
        self.sources, self.period, self.factors = sources, period, factors
        self.values: dict[str, Floats] = {}
        self.modes: dict[str, Floats] = {}
        #: Before rounding, and a kg; NaN where the freight is given a unit.
        self.days: dict[str, Floats] = {}
        self.rates: dict[str, Floats] = {}
        self.computed = self.stated = False
        self.has = {speed: self._available(speed) for speed in SPEEDS}
        neither = ~(self.has["fast"] | self.has["slow"])
        sources.reject(neither, "fast_mode", "The product has neither mode.", "Give it at least one.")
        self.days = days = {speed: self._lead_time(speed) for speed in SPEEDS}
        for speed, other in (SPEEDS, SPEEDS[::-1]):
            self._freight(speed, days[speed])
            self._emission(speed)
            if (only := self.has[speed] & ~self.has[other]).any():
                sources.findings.note(
                    f"Only the {speed} mode is open to {sources.which(only)}; they stay in the totals."
                )
        self._compare(days["fast"], days["slow"])

    def _available(self, speed: str) -> Bools:
        """A mode is closed by saying so, or by leaving all its cells blank where others fill them."""
        sources = self.sources
        allowed = sources.pick([f"has_{speed}"], sources.everyone)[0] != 0
        (mode,) = sources.pick([f"{speed}_mode"], allowed)
        names = [f"{speed}_{quantity}" for quantity in _QUANTITIES]
        blank = self._all_blank(speed) & ~self._all_blank("slow" if speed == "fast" else "fast")
        for_all = (each for each in sources.fallbacks if each.basis in (Basis.DEFAULT, Basis.PRESET))
        fills = any(name in fallback.values for fallback in for_all for name in names[:2])
        if fills or blank.all() or sum(name in sources.labels for name in names) < 2:
            blank = ~sources.everyone
        available = allowed & (mode != 0) & ~blank
        self.modes[speed] = np.where(available, mode, np.nan)
        return available

    def _all_blank(self, speed: str) -> Bools:
        names = (f"has_{speed}", f"{speed}_mode", *(f"{speed}_{quantity}" for quantity in _QUANTITIES))
        return np.logical_and.reduce([np.isnan(self.sources.own(name)) for name in names])

    def _lead_time(self, speed: str) -> Floats:
        """Sets the whole periods and returns the days before rounding."""
        sources, length = self.sources, self.period.days
        names = (f"{speed}_lead_time", f"{speed}_lead_days")
        periods, days = sources.need(names, self.has[speed])
        whole = np.ceil(days / length - 1e-9) + 0.0
        if (rounded := np.abs(whole - days / length) > 1e-9).any():
            first = int(np.argmax(np.where(rounded, days, -1)))
            sources.findings.note(
                f"The {speed} lead time was rounded up to whole {self.period}s for {sources.which(rounded)}: "
                f"for example, {days[first]:g} days became {count(int(whole[first]), self.period)}."
            )
        self.values[names[0]] = either(periods, whole)
        return either(days, periods * length)

    def _compare(self, fast_days: Floats, slow_days: Floats) -> None:
        sources, values = self.sources, self.values
        instant = (sources.own("slow_lead_days") == 0) & (fast_days > 0)
        sources.reject(
            instant, "slow_lead_days", "The lead time is 0.", "Enter it, or leave it blank for the default."
        )
        values["slow_lead_time"][instant] = BAD
        equal = values["fast_lead_time"] == values["slow_lead_time"]
        remedy = "Swap the two modes: the fast one is the one that arrives first."
        swapped = equal & (fast_days > slow_days)
        sources.reject(swapped, "fast_lead_days", "It is longer than the slow lead time.", remedy)
        if (merged := equal & (fast_days < slow_days)).any():
            shorter = {Period.MONTH: Period.WEEK, Period.WEEK: Period.DAY}.get(self.period)
            advice = f" Choose a shorter period (--period {shorter})." if shorter else ""
            sources.findings.warn(
                f"Rounding made the two lead times equal for {sources.which(merged)}, "
                f"so the fast mode gains no time.{advice}"
            )

    def _freight(self, speed: str, days: Floats) -> None:
        sources = self.sources
        names = (f"{speed}_cost", f"{speed}_cost_per_kg")
        cost, rate = sources.need(names, self.has[speed])
        self.rates[speed] = rate
        (weight,) = sources.need(["weight_kg"], ~np.isnan(rate))
        weight = np.fmax(weight, sources.pick(["chargeable_weight_kg"], ~np.isnan(rate))[0])
        (charge,) = sources.pick(["transit_rate"], self.has[speed])
        (value,) = sources.need(["unit_value"], charge > 0)
        self.values[names[0]] = either(cost, rate * weight) + np.where(
            charge > 0, value * charge * days / 365, 0
        )
        if (charge > 0).any():
            sources.findings.note(
                "Freight includes the charge for capital in transit: value × rate × days / 365."
            )

    def _emission(self, speed: str) -> None:
        sources, mode = self.sources, self.modes[speed]
        names = (f"{speed}_emission", f"{speed}_distance_km")
        emission, distance = sources.need(names, self.has[speed])
        computed = ~np.isnan(distance)
        self.computed |= bool(computed.any())
        self.stated |= bool(np.isfinite(emission).any())
        sources.need([f"{speed}_mode"], computed)
        (weight,) = sources.need(["weight_kg"], computed)
        road = either(sources.pick([f"{speed}_road_km"], computed)[0], sources.own(f"{speed}_road_km"))
        main = np.full(len(mode), BAD)
        for code, name in enumerate(MODE_CODES):
            main = np.where(mode == code, self._leg(name, computed & (mode == code), weight, distance), main)
        feeder = np.where(road > 0, self._leg("road", computed & (road > 0), weight, road), 0)
        self.values[names[0]] = np.where(computed, main + feeder, emission)
        self.values[names[1]] = np.where(self.has[speed], either(distance, sources.own(names[1])), np.nan)
        self.values[f"{speed}_road_km"] = np.where(self.has[speed] & (road > 0), road, np.nan)

    def _leg(self, mode: str, wanted: Bools, weight: Floats, distance: Floats) -> Floats:
        if mode in self.factors.by_mode:
            return self.factors.by_mode[mode].emission_kg(weight, distance)
        if wanted.any():
            message = f"There is no emission factor for {mode} in this set: {self.factors.source}."
            remedy = f"Choose another set (--factors), or give your own (--factor {mode}=KG_PER_TONNE_KM)."
            self.sources.findings.refuse(Problem(message, remedy))
        return np.full(len(wanted), BAD)


def settle_weights(sources: Sources) -> None:
    """A weight of 0 is one that nobody entered. Where there is only a chargeable one, it has to do."""
    weight, chargeable = sources.own("weight_kg"), sources.own("chargeable_weight_kg")
    zero, defaulted = weight == 0, ~sources.everyone
    for each in sources.fallbacks:
        defaulted = defaulted | ~np.isnan(each.values.get("weight_kg", np.nan))
    weight = np.where(zero, np.nan, weight)
    if (instead := np.isnan(weight) & (chargeable > 0) & ~defaulted).any():
        sources.findings.warn(
            f"The chargeable weight also served for the emission of {sources.which(instead)}, which"
            " overstates it for bulky goods. Add the true weight."
        )
    if (replaced := zero & defaulted).any():
        what = (
            "default" if all(e.basis is not Basis.MEASURED for e in sources.fallbacks) else "shipped weight"
        )
        sources.findings.warn(
            f"A weight of 0 counts as missing, so the {what} was used for {sources.which(replaced)}."
        )
    if "weight_kg" in sources.given or instead.any():
        sources.given["weight_kg"] = np.where(instead, chargeable, weight)
