"""Products that are blocked, or that end within the coming year."""

from weakref import WeakKeyDictionary

import numpy as np

from dms_core.model.assortment import Assortment
from dms_core.model.timetables import timetables_of
from dms_core.model.units import Floats

_ON_SALE: WeakKeyDictionary[Assortment, Assortment] = WeakKeyDictionary()


def share_on_sale(products: Assortment) -> Floats:
    """For each product, the share of the coming year's periods for which it is bought. 0 if it is blocked."""
    periods = timetables_of(products).last_sale + 1 - products.past_periods
    return np.clip(periods / products.period.per_year, 0.0, 1.0)


def while_on_sale(expected: Assortment) -> Assortment:
    """From a list whose mean demand is the whole coming year's, to the demand before each product ends."""
    if not expected.has_endings:
        return expected
    if expected not in _ON_SALE:
        share = share_on_sale(expected)
        _ON_SALE[expected] = expected.with_demand(expected.demand_mean / np.where(share > 0, share, np.inf))
    return _ON_SALE[expected]
