"""Answers for a buyer: what a more punctual carrier is worth, and what each minimum order costs.

Both sides of each comparison are planned anew at one carbon price, so that money and tonnes can both move.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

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
    Target,
    TargetKind,
    UnreachableTargetError,
)
from dms_core.solver import Planner
from dms_core.stress.punctuality import mean_on_time, on_time_shares, with_on_time_shares
from dms_core.threads import Progress

#: The first of these shares that is clearly better than today's is the one to ask about.
_BETTER = (0.8, 0.95, 1.0)
_CLEARLY = 0.05
#: Up to this many products, planning a list again takes a few seconds.
_QUICK = 300


@dataclass(frozen=True)
class CarrierValue:
    """What more slow orders on time would save a year. `carrier_value` makes one.

    Money is in the list's currency, and tonnes are of CO2e. A negative saving is a rise.

    Attributes:
        on_time_now, on_time_then: The share of slow orders on time, from 0 to 1, over the products that
            have delays, weighted by their demand.
        carbon_price_per_tonne: The plan's price of carbon, at which both sides are planned.
        saved_cost_per_year: Holding, backorders and freight at that price, without the charge itself.
        saved_tonnes_per_year: Emission at that price.
        saved_cost_under_cap_per_year: The money saved if the plan's cap in tonnes is kept instead. None
            under a carbon price, or if the cap could then not be met.
    """

    on_time_now: float
    on_time_then: float
    carbon_price_per_tonne: float
    saved_cost_per_year: float
    saved_tonnes_per_year: float
    saved_cost_under_cap_per_year: float | None


def is_quick_to_ask(products: Assortment) -> bool:
    return len(products) <= _QUICK


def least_on_time(products: Assortment) -> float:
    return float(on_time_shares(products).min())


def better_on_time(products: Assortment) -> float:
    return next((share for share in _BETTER if share >= mean_on_time(products) + _CLEARLY), 1.0)


def carrier_value(
    planner: Planner, plan: Plan, on_time: float | None = None, progress: Progress | None = None
) -> CarrierValue:
    """What it is worth if more slow orders arrive on time, and the late ones are as late as before.

    Args:
        planner: Of a list with delays. Its policy, seed and limits hold on both sides.
        plan: One of its plans. One for "bms", which has no carbon price, stands for that for "dms".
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
        >>> carrier_value(planner, planner.solve(Target.reduce(50))).saved_cost_under_cap_per_year > 0
        True
    """
    products = planner.assortment
    if not products.slow_delay_chances:
        raise DmsError("Every ship of this list is taken to be on time. Say how many are (--slow-on-time).")
    least, on_time = least_on_time(products), better_on_time(products) if on_time is None else on_time
    if not least < on_time <= 1:
        raise DmsError(
            f"The share on time to ask about is {100 * on_time:g}%. Give more than today's"
            f" {100 * least:.4g}%, and at most 100%."
        )
    changed = with_on_time_shares(products, np.maximum(on_time_shares(products), on_time))
    other = Planner(
        changed, policy=planner.policy, seed=planner.seed, limits=planner.limits, progress=progress
    )
    plan, price = _priced(planner, plan)
    before, after, under_cap = planner.solve(price, plan.approach), other.solve(price, plan.approach), None
    if plan.target.kind is not TargetKind.CARBON_PRICE:
        with suppress(UnreachableTargetError, ConflictingLimitsError):
            capped = other.solve(Target.cap(plan.limit_tonnes_per_year), plan.approach)
            under_cap = plan.cost_per_year - capped.cost_per_year
    return CarrierValue(
        mean_on_time(products),
        mean_on_time(changed, products),
        price.value,
        before.cost_per_year - after.cost_per_year,
        before.emission_tonnes_per_year - after.emission_tonnes_per_year,
        under_cap,
    )


def _priced(planner: Planner, plan: Plan) -> tuple[Plan, Target]:
    if plan.approach is Approach.BMS:
        plan = planner.solve(plan.target)
    return plan, Target.carbon_price(min(plan.carbon_price_per_tonne or 0.0, MAX_TARGET))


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


def has_minimums(products: Assortment) -> bool:
    return bool(np.isfinite(products.slow_minimum_order).any())


def minimum_costs(planner: Planner, plan: Plan, progress: Progress | None = None) -> MinimumCosts:
    """Packs and delays stay. Group caps and the fast ceiling do not, since they would mix up the products."""
    products, (plan, price) = planner.assortment, _priced(planner, plan)
    own = [limit for limit in planner.limits if isinstance(limit, ModeLock | MinFillRate)]
    bound, free = (
        Planner(each, policy=planner.policy, seed=planner.seed, limits=own, progress=progress)
        .solve(price, plan.approach)
        .products
        for each in (products, replace(products, slow_minimum_order=np.full(len(products), np.nan)))
    )
    cost = (bound.cost - free.cost) * products.period.per_year
    tonnes = (bound.emission_kg - free.emission_kg) * products.period.tonnes_per_year
    rows = np.flatnonzero(np.isfinite(products.slow_minimum_order))
    rows = rows[np.argsort(-(cost + price.value * tonnes)[rows], kind="stable")]
    return MinimumCosts(plan.assortment, price.value, rows, cost[rows], tonnes[rows])
