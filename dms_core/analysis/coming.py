"""What a plan asks for in the first period after the history, before any stock is known."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from dms_core.model import Bools, Ints, Policy, ProductPlans, SupplyCalendar, timetables_of, usual_windows
from dms_core.rules import Levels, coming_levels


@dataclass(frozen=True, eq=False)
class ComingPeriod:
    """Arrays have an entry a product."""

    levels: Levels
    #: The periods of demand that the fast level covers: now, and in a usual period.
    fast_cover: Ints
    usual_fast_cover: Ints
    #: The first order period from now on, counted from the history's first period.
    order_period: Ints
    #: Whether no goods can leave now by the fast mode. With production time, that is by either.
    is_closed: Bools
    #: False where the product is blocked, or no order could arrive by its last day of sale any more.
    is_bought: Bools
    #: Whether a slow shipment that left now would arrive after that day.
    is_too_late_to_ship: Bools

    def policy(self, index: int) -> Policy:
        return Policy(*(None if np.isnan(each[index]) else float(each[index]) for each in self.levels[:3]))


_KNOWN: WeakKeyDictionary[ProductPlans, ComingPeriod] = WeakKeyDictionary()


def coming_period_of(plans: ProductPlans) -> ComingPeriod:
    """It lasts as long as the plans, since a workbook asks for it once a product."""
    if plans not in _KNOWN:
        _KNOWN[plans] = _work_out(plans)
    return _KNOWN[plans]


def _work_out(plans: ProductPlans) -> ComingPeriod:
    products, only_flies = plans.assortment, np.isnan(plans.slow_base_stock)
    now = products.past_periods
    calendar = SupplyCalendar(products, now, now + 1)
    cover, usual = (
        np.where(only_flies, each.air, each.fast)
        for each in (calendar.windows_in(now), usual_windows(products))
    )
    turns, left = calendar.turns_in(now), timetables_of(products).last_sale - now
    lead_time = np.where(only_flies, products.fast_lead_time, products.slow_lead_time)
    soonest = np.where(turns.orders, turns.ready_in, turns.next_ready) + lead_time
    flies_at_will = np.isfinite(plans.fast_base_stock) & np.isnan(products.production_time)
    return ComingPeriod(
        coming_levels(plans),
        cover,
        usual,
        now + turns.order_in,
        is_closed=~turns.is_open,
        is_bought=np.where(flies_at_will, products.fast_lead_time, soonest) <= left,
        is_too_late_to_ship=(products.slow_lead_time > left) & products.can_order,
    )
