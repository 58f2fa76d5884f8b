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
            products, only_flies = self._calendar.products, np.isnan(slow)
            whole = self._calendar.turns_in(period).windows(products.fast_lead_time, products.slow_lead_time)
            windows = self._usual, whole, self._calendar.windows_in(period)
            fast = self._moved(fast, *(np.where(only_flies, each.air, each.fast) for each in windows))
            slow = self._moved(slow, *(each.slow for each in windows))
        return Levels(fast, slow, plans.slow_order_cap, self._demand)

    def _moved(self, level: Floats, usual: Ints, whole: Ints, on_sale: Ints) -> Floats:
        """From its `usual` window to the part of this period's `whole` one that the product is `on_sale`.

        The level gains or loses mean demand. A window that the last sale cuts short needs less safety stock.
        """
        spare = (level - self._demand * usual) * (1 - np.sqrt(on_sale / whole))
        moved = level + mean_demand_over(on_sale - usual, self._demand, self._whole)
        return np.round(moved - np.where(self._whole, np.rint(spare), spare), 9) * (on_sale > 0) + 0.0


def coming_levels(plans: ProductPlans) -> Levels:
    """Any plan's levels in the first period after the history."""
    products = plans.assortment
    if plans.follows_forecast:
        step = plans.fast_level_step if len(plans.fast_level_step) else products.demand_mean
        return Levels(plans.fast_base_stock, plans.slow_base_stock, plans.slow_order_cap, step)
    now = products.past_periods
    return SteadyLevels(SupplyCalendar(products, now, now + 1))(plans, now)
