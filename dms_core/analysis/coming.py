"""What a plan asks for in the first period after the history, before any stock is known."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from dms_core.model import Ints, Policy, ProductPlans, SupplyCalendar, usual_windows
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

    def policy(self, index: int) -> Policy:
        return Policy(*(None if np.isnan(each[index]) else float(each[index]) for each in self.levels[:3]))


_KNOWN: WeakKeyDictionary[ProductPlans, ComingPeriod] = WeakKeyDictionary()


def coming_period_of(plans: ProductPlans) -> ComingPeriod:
    """It lasts as long as the plans, since a workbook asks for it once a product."""
    if plans not in _KNOWN:
        now, only_flies = plans.assortment.past_periods, np.isnan(plans.slow_base_stock)
        calendar = SupplyCalendar(plans.assortment, now, now + 1)
        cover, usual = (
            np.where(only_flies, each.air, each.fast)
            for each in (calendar.windows_in(now), usual_windows(plans.assortment))
        )
        _KNOWN[plans] = ComingPeriod(
            coming_levels(plans), cover, usual, now + calendar.turns_in(now).order_in
        )
    return _KNOWN[plans]
