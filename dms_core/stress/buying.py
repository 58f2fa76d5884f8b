"""Answers for a buyer: what a more punctual carrier is worth, and what each minimum order costs."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dms_core.model import (
    MAX_TARGET,
    Approach,
    Assortment,
    ConflictingLimitsError,
    DmsError,
    Floats,
    Ints,
    MinFillRate,
    ModeLock,
    Plan,
    ProductPlans,
    Target,
    TargetKind,
    UnreachableTargetError,
)
from dms_core.simulator import replay_periods
from dms_core.solver import Planner
from dms_core.stress.punctuality import mean_on_time, on_time_shares, require_delays, with_on_time_shares
from dms_core.threads import Progress

#: The first of these shares that is clearly better than today's is the one to ask about.
_BETTER = (0.8, 0.95, 1.0)
_CLEARLY = 0.05
#: Up to this many products, planning a list again takes a few seconds.
_QUICK = 300
#: Product-periods to replay on each side, and the bounds for one product.
_REPLAYED, _FEWEST_PERIODS, _MOST_PERIODS = 4_000_000, 1000, 400_000


@dataclass(frozen=True)
class CarrierValue:
    """What more slow orders on time would save a year. `carrier_value` makes one.

    Money is in the list's currency, and tonnes are of CO2e. A negative saving is a rise.

    Attributes:
        on_time_now, on_time_then: The share of slow orders on time, from 0 to 1, over the products that
            have delays, weighted by their demand.
        saved_cost_per_year: Holding, backorders and freight, if the plan's stock levels are kept.
        saved_tonnes_per_year: Emission, likewise.
        saved_if_replanned_per_year: The money saved by a new plan under the same cap in tonnes; or at the
            same carbon price, the charge included. None if the cap could then not be met.
    """

    on_time_now: float
    on_time_then: float
    saved_cost_per_year: float
    saved_tonnes_per_year: float
    saved_if_replanned_per_year: float | None


def is_quick_to_ask(products: Assortment) -> bool:
    return len(products) <= _QUICK


def least_on_time(products: Assortment) -> float:
    return float(on_time_shares(products).min())


def better_on_time(products: Assortment) -> float:
    least = mean_on_time(products) + _CLEARLY
    return next((share for share in _BETTER if share >= least), 1.0)


def carrier_value(
    planner: Planner, plan: Plan, on_time: float | None = None, progress: Progress | None = None
) -> CarrierValue:
    """What it is worth if more slow orders arrive on time, and the late ones are as late as before.

    Args:
        planner: Of a list with delays. Its policy, seed and limits hold on both sides.
        plan: One of its plans.
        on_time: The share on time, from 0 to 1. A product that does better keeps its own. By default 0.8, or
            0.95 or 1 if the list is near that already.
        progress: As for `Planner`.

    Returns:
        A `CarrierValue`.

    Raises:
        DmsError: If the list has no delays, or `on_time` is out of range or raises no product's share.

    Example:
        >>> from dataclasses import replace
        >>> from dms_core import Planner, Recipe, Target, carrier_value, generate
        >>> planner = Planner(replace(generate(Recipe(products=9)), slow_delay_chances=(0.55, 0.3, 0.15)))
        >>> carrier_value(planner, planner.solve(Target.reduce(50))).saved_tonnes_per_year > 0
        True
    """
    products = planner.assortment
    require_delays(products)
    least, on_time = least_on_time(products), better_on_time(products) if on_time is None else on_time
    if not least < on_time <= 1:
        raise DmsError(
            f"The share on time to ask about is {100 * on_time:g}%. Give more than today's"
            f" {100 * least:.4g}%, and at most 100%."
        )
    changed = with_on_time_shares(products, np.maximum(on_time_shares(products), on_time))
    cost, kg = _saved_at_these_levels(planner, plan.products, changed)
    period, priced, replanned = products.period, plan.target.kind is TargetKind.CARBON_PRICE, None
    same = Target.cap(plan.limit_tonnes_per_year) if plan.target.kind.is_cap else plan.target
    with suppress(UnreachableTargetError, ConflictingLimitsError):
        other = Planner(
            changed, policy=planner.policy, seed=planner.seed, limits=planner.limits, progress=progress
        )
        anew = other.solve(same, plan.approach)
        charge = priced * plan.target.value * (plan.emission_tonnes_per_year - anew.emission_tonnes_per_year)
        replanned = plan.cost_per_year - anew.cost_per_year + charge
    shares = mean_on_time(products), mean_on_time(changed, products)
    return CarrierValue(*shares, cost * period.per_year, kg * period.tonnes_per_year, replanned)


def _saved_at_these_levels(planner: Planner, plans: ProductPlans, changed: Assortment) -> tuple[float, float]:
    """Money and kg a period. Both sides see the same demand, since the difference is small beside chance."""
    if plans.follows_forecast:
        after = planner.rule.kept(plans, changed)[0]
        return float((plans.cost - after.cost).sum()), float((plans.emission_kg - after.emission_kg).sum())
    better = replace(
        plans, assortment=replace(plans.assortment, slow_delay_chances=changed.slow_delay_chances)
    )
    periods = int(np.clip(_REPLAYED // len(changed), _FEWEST_PERIODS, _MOST_PERIODS))
    now, then = (replay_periods(each, periods, planner.seed) for each in (plans, better))
    return float((now.cost - then.cost).sum()), float((now.emission_kg - then.emission_kg).sum())


@dataclass(frozen=True, eq=False)
class MinimumCosts:
    """What each minimum order adds in a year, the dearest first. Arrays have an entry for each of `rows`."""

    #: With the demand that the plan expects.
    assortment: Assortment
    carbon_price_per_tonne: float
    rows: Ints
    cost_per_year: Floats
    tonnes_per_year: Floats

    @property
    def cost_with_carbon_per_year(self) -> Floats:
        return self.cost_per_year + self.carbon_price_per_tonne * self.tonnes_per_year


class AtThePlansPrice:
    """Plans a list and changes to it at a plan's carbon price; for BMS, at DMS's.

    Locks and fill rates hold. Group caps and the fast ceiling do not, since they would mix up the products.
    """

    def __init__(self, planner: Planner, plan: Plan, progress: Progress | None = None) -> None:
        if plan.approach is Approach.BMS:
            plan = planner.solve(plan.target)
        self.price, self._approach = min(plan.carbon_price_per_tonne or 0.0, MAX_TARGET), plan.approach
        own = tuple(limit for limit in planner.limits if isinstance(limit, ModeLock | MinFillRate))
        self._anew = partial(Planner, policy=planner.policy, seed=planner.seed, limits=own)
        self._as_listed = (
            planner if own == planner.limits else self._anew(planner.assortment, progress=progress)
        )

    def saved_by(self, changed: Assortment, progress: Progress | None = None) -> tuple[Floats, Floats]:
        """Money and tonnes a year, for each product."""
        listed, period = self._as_listed, changed.period
        other = listed if changed is listed.assortment else self._anew(changed, progress=progress)
        now, then = (
            each.solve(Target.carbon_price(self.price), self._approach).products for each in (listed, other)
        )
        money = (now.cost - then.cost) * period.per_year
        tonnes = (now.emission_kg - then.emission_kg) * period.tonnes_per_year
        return money, tonnes


def minimum_costs(planner: Planner, plan: Plan, progress: Progress | None = None) -> MinimumCosts:
    """Each product is planned with and without its minimum, `AtThePlansPrice`. Packs and delays stay."""
    products, priced = planner.assortment, AtThePlansPrice(planner, plan, progress)
    lifted = replace(products, slow_minimum_order=np.full(len(products), np.nan))
    cost, tonnes = priced.saved_by(lifted if products.has_minimums else products, progress)
    rows = np.flatnonzero(np.isfinite(products.slow_minimum_order))
    rows = rows[np.argsort(-(cost + priced.price * tonnes)[rows], kind="stable")]
    return MinimumCosts(plan.assortment, priced.price, rows, cost[rows], tonnes[rows])
