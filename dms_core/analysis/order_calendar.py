"""A plan's coming year, period by period: the forecast, the levels and the orders to expect."""

from dataclasses import dataclass

import numpy as np

from dms_core.model import Floats, Plan
from dms_core.model.supply import placeable
from dms_core.solver import Planner


@dataclass(frozen=True, eq=False)
class OrderCalendar:
    """Units, a row a product and a column a period. The first period's levels are the plan's own."""

    forecast: Floats
    fast_base_stock: Floats
    slow_base_stock: Floats
    expected_fast_order: Floats
    expected_slow_order: Floats

    @classmethod
    def of(cls, planner: Planner, plan: Plan) -> "OrderCalendar":
        first, year = plan.assortment.past_periods, plan.assortment.period.per_year
        schedule = planner.rule.schedule(first)
        levels = np.array([schedule(plan.products, first + period)[:2] for period in range(year)])
        fast_level, slow_level = levels[:, 0].T, levels[:, 1].T
        demand, fast = (each[:, :year] for each in planner.rule.flows(plan.products))
        # Each period's orders replace the last one's demand, and follow the level up or down. Stock cannot
        # be sent back, so a falling level is worked off. The year opens with the pipeline in balance.
        wanted = np.diff(np.fmax(fast_level, slow_level), axis=1) + demand[:, :-1]
        window = np.where(
            np.isnan(slow_level[:, 0]), plan.assortment.fast_lead_time, plan.assortment.slow_lead_time
        )
        opening = demand[np.arange(len(demand)), np.minimum(window, year - 1)]
        running = np.maximum.accumulate(np.cumsum(np.column_stack((opening, wanted)), axis=1), axis=1)
        orders = np.diff(running, axis=1, prepend=0.0)
        fast = np.where(np.isnan(slow_level), orders, fast)
        slow = np.diff(
            np.maximum.accumulate(np.maximum(running - fast.cumsum(axis=1), 0), axis=1), axis=1, prepend=0.0
        )
        slow = np.where(np.isnan(slow_level), 0.0, slow)
        pack, minimum = plan.assortment.order_multiple, plan.assortment.slow_minimum_order
        if (sized := plan.assortment.is_sized).any():
            fast, pack = fast.copy(), np.nan_to_num(pack[sized], nan=1.0)
            flown = _gathered(fast[sized], pack, pack)
            rest = (slow + fast)[sized] - flown
            fast[sized], rest = flown, np.where(np.isnan(slow_level[sized]), 0.0, rest)
            slow[sized] = _gathered(rest, pack, placeable(pack, pack, minimum[sized]))
        return cls(demand, fast_level, slow_level, fast, slow)


def _gathered(wanted: Floats, pack: Floats, least: Floats) -> Floats:
    """Orders that can be placed, whose running total stays within half the `least` of the wanted one."""
    orders, owed = np.zeros(wanted.shape), np.zeros(len(wanted))
    for period in range(wanted.shape[1]):
        owed += wanted[:, period]
        orders[:, period] = np.where(2 * owed > least, np.maximum(pack * np.rint(owed / pack), least), 0.0)
        owed -= orders[:, period]
    return orders
