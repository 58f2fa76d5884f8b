"""What a plan achieves against the cheapest plan and the baseline, a year."""

from dataclasses import dataclass

from dms_core.model import Approach, Assortment, Plan, Scale, Target, TargetKind, figure_rounded_up
from dms_core.solver import Planner


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    cheapest: Plan
    scale: Scale
    #: The list as it was given. The plan's own has the demand that its rule expects.
    listed: Assortment
    #: Nine years in ten. None in a scenario that was stored without it.
    range_tonnes: tuple[float, float] | None

    @classmethod
    def of(cls, planner: Planner, target: Target, approach: Approach = Approach.DMS) -> "Outcome":
        plan = planner.solve(target, approach)
        return cls(plan, planner.cheapest, planner.scale, planner.assortment, planner.emission_range(plan))

    def tonnes(self, kg_per_period: float) -> float:
        return kg_per_period * self.scale.period.tonnes_per_year

    @property
    def cut_tonnes(self) -> float:
        return self.cheapest.emission_tonnes_per_year - self.plan.emission_tonnes_per_year

    @property
    def cut_percent(self) -> float:
        return _percent_of(self.cut_tonnes, self.cheapest.emission_tonnes_per_year)

    @property
    def extra_cost(self) -> float:
        return self.plan.cost_per_year - self.cheapest.cost_per_year

    @property
    def extra_cost_percent(self) -> float:
        return _percent_of(self.extra_cost, self.cheapest.cost_per_year)

    @property
    def cost_per_tonne(self) -> float | None:
        return self.extra_cost / self.cut_tonnes if self.cut_tonnes > 0 else None

    @property
    def freight_cost(self) -> float:
        return float(self.plan.products.freight_cost.sum()) * self.scale.period.per_year

    @property
    def baseline_freight_cost(self) -> float:
        return self.scale.baseline_freight * self.scale.period.per_year

    @property
    def target_kg(self) -> float:
        """The cap, or under a carbon price the emission that it leads to."""
        cap = self.plan.cap_kg_per_period
        return self.plan.emission_kg_per_period if cap is None else cap

    @property
    def equivalents(self) -> dict[TargetKind, float]:
        """The target in each of the four ways of stating it."""
        return {
            TargetKind.REDUCE: self.scale.reduce_percent(self.target_kg),
            TargetKind.BASELINE: self.scale.baseline_percent(self.target_kg),
            TargetKind.CAP: self.tonnes(self.target_kg),
            TargetKind.CARBON_PRICE: self.plan.carbon_price_per_tonne or 0.0,
        } | {self.plan.target.kind: self.plan.target.value}

    def restated(self, kind: TargetKind) -> Target:
        """The same target in other terms, rounded so that it stays reachable."""
        if kind is self.plan.target.kind:
            return self.plan.target
        value = max(self.equivalents[kind], 0.0)
        if kind is TargetKind.CAP:
            return Target(kind, float(figure_rounded_up(value, 4).replace(",", "")))
        if kind is TargetKind.BASELINE:
            return Target(kind, int(10 * value) / 10)
        return Target(kind, round(value) if kind is TargetKind.REDUCE else min(round(value, 2), 1e12))


def _percent_of(part: float, whole: float) -> float:
    return 100 * part / whole if whole else 0.0
