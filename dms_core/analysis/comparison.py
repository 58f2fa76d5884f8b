"""The three approaches, and the two policies, under one cap."""

from dataclasses import dataclass

import numpy as np

from dms_core.analysis.abatement import Abatement
from dms_core.analysis.product import followed_year
from dms_core.model import Approach, ConflictingLimitsError, Plan, Target, TargetKind, UnreachableTargetError
from dms_core.solver import Planner

_MOST_TRIED, _FEWEST_ORDERS = 8, 2


@dataclass(frozen=True)
class Shift:
    """How another approach spreads the cut, against DMS. A year."""

    #: What its products leave uncut, and what DMS pays for that.
    spared_tonnes: float
    spared_cost: float
    #: What its other products cut besides, and what they pay for it.
    added_tonnes: float
    added_cost: float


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

    def extra_stock_cost_per_year(self, approach: Approach) -> float:
        """The part of the extra cost that is holding and backorders. The rest is freight."""
        other, base = (self.plans[each].products for each in (approach, Approach.DMS))
        freight = float((other.freight_cost - base.freight_cost).sum()) * base.assortment.period.per_year
        return self.extra_cost_per_year(approach) - freight

    @property
    def products_on_both_modes(self) -> int:
        share = self.plans[Approach.DMS].products.fast_share
        return int(((share > 0) & (share < 1)).sum())

    def shift(self, approach: Approach) -> Shift:
        change = Abatement(self.plans[approach], self.plans[Approach.DMS])
        cut, extra = change.cut_tonnes, change.extra_cost
        sums = -cut[cut < 0].sum(), -extra[cut < 0].sum(), cut[cut > 0].sum(), extra[cut > 0].sum()
        return Shift(*map(float, sums))


def same_cap(plan: Plan) -> Target:
    """The plan's cap in tonnes; without one, the emission that its target leads to."""
    return Target.cap(plan.limit_tonnes_per_year)


def compare(planner: Planner, target: Target) -> Comparison:
    plans, refusal = {Approach.DMS: planner.solve(target)}, None
    if target.kind is TargetKind.CARBON_PRICE:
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


def telling_product(planner: Planner, compared: Comparison) -> int:
    """Of those that lose the most under the other approaches, the first whose shown year uses both modes."""
    base = compared.plans[Approach.DMS]
    changes = [Abatement(plan, base) for plan in compared.plans.values()]
    price, share = base.carbon_price_per_tonne or 0.0, base.products.fast_share
    losses = np.maximum([each.extra_cost - price * each.cut_tonnes for each in changes], 0.0)
    loss = np.sqrt(losses).sum(axis=0)  # the root favours one that loses under both
    ranked: list[int] = np.lexsort((-loss, (share == 0) | (share == 1)))[:_MOST_TRIED].tolist()
    for index in ranked:
        year = followed_year(planner, base, index)
        if min(np.count_nonzero(year.fast_order), np.count_nonzero(year.slow_order)) >= _FEWEST_ORDERS:
            return index
    return ranked[0]
