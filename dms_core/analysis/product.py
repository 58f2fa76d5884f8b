"""One product in depth."""

from dataclasses import dataclass

import numpy as np

from dms_core.forecast import prospect_of, ratio
from dms_core.model import Floats, Plan, SupplyCalendar, Totals, demand_law, timetables_of, while_on_sale
from dms_core.rules import Levels, Stockroom, lead_in_periods
from dms_core.simulator import Replay, delays_for, follow
from dms_core.solver import Planner

_FEWEST_MISSES = 20


@dataclass(frozen=True)
class ProductYear:
    """One product's long-run figures, a year. The stock value is None without a unit value."""

    fast_share: float
    fill_rate: float
    stock_units: float
    stock_value: float | None
    cost: float
    emission_tonnes: float

    @classmethod
    def of(cls, plan: Totals, index: int) -> "ProductYear":
        products, period = plan.products, plan.assortment.period
        value = float(products.on_hand[index] * plan.assortment.unit_value[index])
        return cls(
            float(products.fast_share[index]),
            float(products.fill_rate[index]),
            float(products.on_hand[index]),
            None if np.isnan(value) else value,
            float(products.cost[index]) * period.per_year,
            float(products.emission_kg[index]) * period.tonnes_per_year,
        )


def followed_year(planner: Planner, plan: Plan, index: int) -> Replay:
    """A year of the product's orders and stock. Every plan of the planner meets the same demand and delays.

    Levels that follow a forecast meet the last year of sales, or without any, a draw around the forecast.
    """
    if not plan.products.follows_forecast:
        return simulated_year(plan, index, planner.seed)
    products, generator = planner.assortment, np.random.default_rng(planner.seed)
    past, year = products.past_periods, products.period.per_year
    if meets_real_sales(plan, index):
        periods = np.arange(max(past - year - lead_in_periods(products), 0), past)
        schedule = planner.rule.schedule(int(periods[0]), products.history[:, :0])
        demand = np.nan_to_num(products.history[index, periods])
    else:
        periods, schedule = past + np.arange(2 * year) % year, planner.rule.schedule(past)
        season = ratio(planner.rule.flows(plan.products)[0][index], plan.assortment.demand_mean[index])
        demand = demand_law(plan.assortment, index).sample(generator, 2 * year) * season[periods - past]
    levels = [
        Levels(*(each[[index]] for each in schedule(plan.products, period))) for period in periods.tolist()
    ]
    alone, stop = products.take([index]), int(periods[-1]) + 1
    room = Stockroom(SupplyCalendar(alone, stop - len(periods), stop), levels[0])
    rows, delays = np.empty((5, len(periods))), delays_for(alone, planner.seed, "shown year", len(periods))
    for step, now in enumerate(levels):
        orders, sold = room.advance(now, demand[[step]], delays[step])
        rows[:, step] = np.concatenate((sold, room.net_stock, *orders))
    return Replay(*rows[: 5 if alone.has_production else 4, -year:])


def meets_real_sales(plan: Plan, index: int) -> bool:
    """Whether `followed_year` is the end of the history."""
    products = plan.assortment
    last_year = products.history[index, -products.period.per_year :]
    return plan.products.follows_forecast and bool(np.nan_to_num(last_year).any())


def simulated_year(plan: Plan, index: int, seed: int) -> Replay:
    """Demand and delays follow from the seed alone, so moving the target changes only the orders."""
    products = plan.assortment
    warm_up = 20 * (int(products.slow_lead_time[index]) + products.terms(index).longest_delay + 1)
    warm_up += 20 * timetables_of(products).of(index).usual_wait
    generator = np.random.default_rng(seed)
    demand = demand_law(while_on_sale(products), index).sample(generator, warm_up + products.period.per_year)
    return follow(plan.products, index, demand, warm_up, generator)


@dataclass(frozen=True, eq=False)
class ProductForecast:
    """Units in each period from `first`: up to two years of the history, then the coming year."""

    first: int
    sales: Floats
    #: Past periods as forecast just before each, and coming ones as seen now.
    demand: Floats
    #: Four periods in five sell between these.
    low: Floats
    high: Floats
    #: NaN in the past.
    fast_base_stock: Floats
    slow_base_stock: Floats

    @classmethod
    def of(cls, planner: Planner, plan: Plan, index: int) -> "ProductForecast":
        products = planner.assortment
        past, year = products.past_periods, products.period.per_year
        first, schedule = max(past - 2 * year, 0), planner.rule.schedule(past)
        demand, error = (each[first : past + year] for each in prospect_of(products).one_period(index))
        levels = [
            [each[index] for each in schedule(plan.products, period)[:2]]
            for period in range(past, past + year)
        ]
        fast, slow = np.vstack((np.full((past - first, 2), np.nan), levels)).T
        # The band is as wide, in errors, as the product's own past misses, once there are enough.
        misses = ratio(
            products.history[index, first:] - demand[: past - first], error[: past - first], np.nan
        )
        misses = misses[np.isfinite(misses)]
        edges = np.quantile(misses, [0.1, 0.9]) if len(misses) >= _FEWEST_MISSES else (-1.28, 1.28)
        low, high = (np.maximum(demand + edge * error, 0.0) for edge in edges)
        return cls(
            first,
            np.append(products.history[index, first:], np.full(year, np.nan)),
            demand,
            low,
            high,
            fast,
            slow,
        )
