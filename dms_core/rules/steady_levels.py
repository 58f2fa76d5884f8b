"""Steady levels in a given period: the usual ones, raised before a closure and lowered before a last sale."""

import numpy as np

from dms_core.model import Floats, Ints, ProductPlans, SupplyCalendar, usual_windows, while_on_sale
from dms_core.model.supply import mean_demand_over
from dms_core.rules.ordering import Levels


class SteadyLevels:
    """For the periods of the `calendar`, which is that of the list that plans are about."""

    def __init__(self, calendar: SupplyCalendar) -> None:
        products = calendar.products
        self._calendar, self._usual = calendar, usual_windows(products)
        self._demand, self._whole = while_on_sale(products).demand_mean, products.in_whole_units
        self.ever_move = bool(products.closed) or products.has_endings

    def __call__(self, plans: ProductPlans, period: int) -> Levels:
        fast, slow = plans.fast_base_stock, plans.slow_base_stock
        if self.ever_move:
            usual, now, only_flies = self._usual, self._calendar.windows_in(period), np.isnan(slow)
            fast = self._moved(
                fast, np.where(only_flies, usual.air, usual.fast), np.where(only_flies, now.air, now.fast)
            )
            slow = self._moved(slow, usual.slow, now.slow)
        return Levels(fast, slow, plans.slow_order_cap, self._demand)

    def _moved(self, level: Floats, usual: Ints, window: Ints) -> Floats:
        """The level gains or loses mean demand. A shorter window also needs less safety stock."""
        safety = level - self._demand * usual
        spare = safety * (1 - np.sqrt(np.minimum(window / usual, 1.0)))
        moved = level + mean_demand_over(window - usual, self._demand, self._whole)
        return np.round(moved - np.where(self._whole, np.rint(spare), spare), 9) * (window > 0) + 0.0


def coming_levels(plans: ProductPlans) -> Levels:
    """Any plan's levels in the first period after the history."""
    products = plans.assortment
    if plans.follows_forecast:
        demand = plans.fast_level_step if len(plans.fast_level_step) else products.demand_mean
        return Levels(plans.fast_base_stock, plans.slow_base_stock, plans.slow_order_cap, demand)
    now = products.past_periods
    return SteadyLevels(SupplyCalendar(products, now, now + 1))(plans, now)
