"""What a plan achieves against the cheapest plan and the baseline, a year."""

import math
from dataclasses import dataclass

from dms_core.model import (
    Approach,
    Assortment,
    Baseline,
    Plan,
    Scale,
    Target,
    TargetKind,
    Totals,
    figure_rounded_up,
)
from dms_core.solver import Planner

#: The same plan, summed in another order, differs by less than this share.
_ROUNDING = 1e-11
#: A search ends a little under its cap. A cut below this share of what modes can move is that remainder.
_NEGLIGIBLE = 2e-4


@dataclass(frozen=True)
class Change:
    """From one set of policies to another, a year."""

    cut_tonnes: float
    cut_percent: float
    extra_cost: float
    extra_cost_percent: float
    #: Whether the cut is too small to speak of, or to divide the cost by.
    is_same_emission: bool

    @classmethod
    def between(cls, before: Totals, after: Totals, negligible_tonnes: float = 0.0) -> "Change":
        cut = -_difference(before.emission_tonnes_per_year, after.emission_tonnes_per_year) + 0.0
        extra = _difference(before.cost_per_year, after.cost_per_year)
        return cls(
            cut,
            _percent_of(cut, before.emission_tonnes_per_year),
            extra,
            _percent_of(extra, before.cost_per_year),
            abs(cut) <= negligible_tonnes,
        )

    @property
    def cost_per_tonne(self) -> float | None:
        return (
            self.extra_cost / self.cut_tonnes if self.cut_tonnes > 0 and not self.is_same_emission else None
        )


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    cheapest: Plan
    scale: Scale
    #: The list as it was given. The plan's own has the demand that its rule expects.
    listed: Assortment
    #: Nine years in ten. None in a scenario that was stored without it.
    range_tonnes: tuple[float, float] | None
    #: In a scenario that was stored without it, the cheapest plan stands in.
    baseline: Baseline
    #: If so, the plan's target is the pace that steering chose for the rest of a year, and not the user's.
    is_steered: bool = False

    @classmethod
    def of(cls, planner: Planner, target: Target, approach: Approach = Approach.DMS) -> "Outcome":
        plan = planner.solve(target, approach)
        return cls(
            plan,
            planner.cheapest,
            planner.scale,
            planner.assortment,
            planner.emission_range(plan),
            planner.baseline,
        )

    def tonnes(self, kg_per_period: float) -> float:
        return kg_per_period * self.scale.period.tonnes_per_year

    @property
    def _negligible_tonnes(self) -> float:
        highest = max(self.scale.cheapest_kg, self.scale.baseline_kg)
        return _NEGLIGIBLE * self.tonnes(highest - self.scale.lowest_kg)

    @property
    def from_baseline(self) -> Change:
        return Change.between(self.baseline, self.plan, self._negligible_tonnes)

    @property
    def from_cheapest(self) -> Change:
        """From the cheapest plan within the limits."""
        return Change.between(self.cheapest, self.plan, self._negligible_tonnes)

    @property
    def baseline_freight_cost(self) -> float:
        return self.scale.baseline_freight * self.scale.period.per_year

    @property
    def target_kg(self) -> float:
        """The cap, or without one the emission that the target leads to."""
        cap = self.plan.cap_kg_per_period
        return self.plan.emission_kg_per_period if cap is None else cap

    @property
    def equivalents(self) -> dict[TargetKind, float]:
        """The target in each way of stating it but a share by weight, unless it is one."""
        return {
            TargetKind.REDUCE: self.scale.reduce_percent(self.target_kg),
            TargetKind.BASELINE: self.scale.baseline_percent(self.target_kg),
            TargetKind.CAP: self.tonnes(self.target_kg),
            TargetKind.CARBON_PRICE: self.plan.carbon_price_per_tonne or 0.0,
        } | {self.plan.target.kind: self.plan.target.value}

    def exactly_as(self, kind: TargetKind) -> Target | None:
        """The target of that kind with the very same cap; None where there is no such target."""
        if not (kind.is_cap and self.plan.target.kind.is_cap):
            return None
        value = self.equivalents[kind]
        if kind is TargetKind.REDUCE and self.target_kg > self.scale.cheapest_kg * (1 + _ROUNDING):
            return None
        return Target(kind, max(value, 0.0)) if value > -100 * _ROUNDING else None

    def restated(self, kind: TargetKind) -> Target:
        """About the same target in other terms, rounded so that it stays reachable."""
        if kind is self.plan.target.kind:
            return self.plan.target
        if kind.is_share:
            share = self.plan.share_by_weight(kind) or 0.0
            return Target(kind, min(math.ceil(10_000 * share * (1 - _ROUNDING)) / 100, 100))
        value = max(self.equivalents[kind], 0.0)
        if kind is TargetKind.CAP:
            return Target(kind, float(figure_rounded_up(value, 4).replace(",", "")))
        if kind is TargetKind.BASELINE:
            return Target(kind, int(10 * value) / 10)
        return Target(kind, round(value) if kind is TargetKind.REDUCE else min(round(value, 2), 1e12))


def _percent_of(part: float, whole: float) -> float:
    return 100 * part / whole if whole else 0.0


def _difference(before: float, after: float) -> float:
    return 0.0 if math.isclose(before, after, rel_tol=_ROUNDING) else after - before
