"""A plan's coming year, period by period: the forecast, the levels and the orders to expect."""

from dataclasses import dataclass

import numpy as np

from dms_core.model import Floats, Plan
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
        return cls(demand, fast_level, slow_level, fast, np.where(np.isnan(slow_level), 0.0, slow))
