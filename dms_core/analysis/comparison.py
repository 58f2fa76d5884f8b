"""The three approaches, and the two policies, under one cap."""

from dataclasses import dataclass

from dms_core.model import Approach, ConflictingLimitsError, Plan, Target, UnreachableTargetError
from dms_core.solver import Planner


@dataclass(frozen=True)
class Comparison:
    plans: dict[Approach, Plan]
    #: Why SMS has no plan, if it has none.
    refusal: str | None

    def extra_cost_per_year(self, approach: Approach) -> float:
        return self.plans[approach].cost_per_year - self.plans[Approach.DMS].cost_per_year

    def extra_cost_percent(self, approach: Approach) -> float:
        """The paper's %SMS and %BMS."""
        base = self.plans[Approach.DMS].cost_per_year
        return 100 * self.extra_cost_per_year(approach) / base if base else 0.0


def same_cap(plan: Plan) -> Target:
    """The plan's cap in tonnes; under a carbon price, the emission that the price leads to."""
    return Target.cap(plan.limit_tonnes_per_year)


def compare(planner: Planner, target: Target) -> Comparison:
    plans, refusal = {Approach.DMS: planner.solve(target)}, None
    if plans[Approach.DMS].cap_kg_per_period is None:
        target = same_cap(plans[Approach.DMS])
    for approach in (Approach.SMS, Approach.BMS):
        try:
            plans[approach] = planner.solve(target, approach)
        except (ConflictingLimitsError, UnreachableTargetError) as error:
            refusal = str(error)
    return Comparison(plans, refusal)


@dataclass(frozen=True)
class CappedSaving:
    per_year: float
    percent: float
    products_with_cap: int


def capped_saving(capped: Plan, plain: Planner) -> CappedSaving | None:
    """What capping slow orders saves under the same cap; None if the plain policy cannot meet it."""
    try:
        rival = plain.solve(same_cap(capped), capped.approach).cost_per_year
    except UnreachableTargetError:
        return None
    saving, caps = rival - capped.cost_per_year, capped.products.slow_order_cap
    return CappedSaving(saving, 100 * saving / rival if rival else 0.0, int((caps == caps).sum()))
