"""A plan on the sales history in its true order, which the model's independent draws ignore."""

import math
from dataclasses import dataclass

import numpy as np

from dms_core.model import Bools, DmsError, Floats, Plan, ProductPlans, share_on_sale, timetables_of
from dms_core.simulator import Realised, emission_of, follow, generator_for, series_of, warm_up_periods
from dms_core.stress.fresh_demand import require_steady_levels
from dms_core.threads import Progress, in_threads

#: Each product is replayed for about this share of the work, within these bounds, in periods.
_WORK, _FEWEST_PERIODS, _MOST_PERIODS = 4_000_000, 1_000, 100_000


@dataclass(frozen=True)
class Totals:
    """Over the products that have a history."""

    cost_per_year: float
    emission_tonnes_per_year: float
    demand_per_year: float
    #: The mean over the products that sold, as in %F.
    fast_share: float
    #: Of all units demanded.
    fill_rate: float


@dataclass(frozen=True, eq=False)
class HistoryReplay:
    plan: Plan
    #: The products with at least one observed period.
    covered: Bools
    stated: Totals
    #: The same sales in random order. Its distance from `true_order` is what trends and seasons do.
    shuffled: Totals
    true_order: Totals
    #: In true order; 0 where not covered.
    products: Realised
    #: One entry a period of the history, over the products observed in it.
    emission_kg: Floats
    stated_emission_kg: Floats


def replay_history(plan: Plan, seed: int = 0, progress: Progress | None = None) -> HistoryReplay:
    """Unobserved periods are skipped, not read as zero: each product's observations follow each other."""
    assortment, plans = plan.assortment, plan.products
    require_steady_levels(plan)
    if not assortment.has_history:
        raise DmsError("This product list has no sales history. Add one to replay it.")
    observed = np.isfinite(assortment.history)
    covered = np.asarray(observed.any(axis=1))
    periods = int(np.clip(_WORK // covered.sum(), _FEWEST_PERIODS, _MOST_PERIODS))

    def work(index: int) -> tuple[Floats, Floats, Floats]:
        sales = assortment.history[index, observed[index]]
        series = _laps(plans, index, sales, periods, seed)
        mixed = _laps(plans, index, sales, periods, seed, shuffle=True)
        emission = emission_of(assortment, index, series[1], series[2])
        return series.mean(axis=1), mixed.mean(axis=1), emission

    in_order, shuffled = np.zeros((2, 6, len(assortment)))
    emission_kg = np.zeros(observed.shape[1])
    positions = np.flatnonzero(covered).tolist()
    for index, result in zip(positions, in_threads(work, positions, progress), strict=True):
        in_order[:, index], shuffled[:, index] = result[:2]
        emission_kg[observed[index]] += result[2]
    products = Realised(assortment, *in_order)
    sold = products.demand > 0
    return HistoryReplay(
        plan,
        covered,
        stated=_totals(_as_stated(plans, covered), sold),
        shuffled=_totals(Realised(assortment, *shuffled), sold),
        true_order=_totals(products, sold),
        products=products,
        emission_kg=emission_kg,
        stated_emission_kg=(plans.emission_kg[:, None] * observed).sum(axis=0),
    )


def _laps(
    plans: ProductPlans, index: int, sales: Floats, periods: int, seed: int, *, shuffle: bool = False
) -> Floats:
    """The rows of `series_of`, a column an observation, averaged over many laps through the sales.

    Starting from full stock would flatter a short history, so each lap begins after a lead-in drawn
    from the same sales. An order counts with the period whose demand it replaces, the one before it;
    otherwise the last period's sales would never be shipped.
    """
    products = plans.assortment
    generator = generator_for(products.sku[index], seed, "history")
    warm_up, lead_in = warm_up_periods(products, index), 8 + 3 * int(products.slow_lead_time[index])
    timetable = timetables_of(products).of(index)
    lead_in += 2 * timetable.usual_wait
    lap = lead_in + len(sales) + 1
    while math.gcd(lap, timetable.order_cycle) > 1:  # so that the order days fall differently in each lap
        lead_in, lap = lead_in + 1, lap + 1
    laps = max(periods // lap, 4)
    demand, copies = generator.choice(sales, warm_up + laps * lap), np.tile(sales, (laps, 1))
    demand[warm_up:].reshape(laps, lap)[:, lead_in:-1] = (
        generator.permuted(copies, axis=1) if shuffle else copies
    )
    series = (
        np.array(series_of(follow(plans, index, demand, warm_up, generator)))
        .reshape(6, laps, lap)
        .mean(axis=1)
    )
    series[1:3] = np.roll(series[1:3], -1 - timetable.production_time, axis=1)
    return series[:, lead_in:-1] * share_on_sale(products)[index]


def _as_stated(plans: ProductPlans, covered: Bools) -> Realised:
    demand = plans.assortment.demand_mean * covered
    volumes = demand * plans.fast_share, demand * (1 - plans.fast_share)
    stock = plans.on_hand * covered, plans.backlog * covered
    return Realised(plans.assortment, demand, *volumes, *stock, demand * (1 - plans.fill_rate))


def _totals(products: Realised, sold: Bools) -> Totals:
    period, demand = products.assortment.period, float(products.demand.sum())
    return Totals(
        float(products.cost.sum()) * period.per_year,
        float(products.emission_kg.sum()) * period.tonnes_per_year,
        demand * period.per_year,
        float(products.fast_share[sold].mean()) if sold.any() else 0.0,
        1 - float(products.served_late.sum()) / demand if demand else 1.0,
    )
