"""The share of slow orders on time, as a carrier states it.

A delay of under a period is planned as a smaller chance of a whole one. The share then differs from the first
of the chances: 55% on time and five days late is 68% in the right week.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from dms_core.model import Assortment, DmsError, Floats
from dms_core.model.supply import on_time_share, with_on_time


def require_delays(products: Assortment) -> None:
    if not products.slow_delay_chances:
        raise DmsError("Every ship of this list is taken to be on time. Say how many are (--slow-on-time).")


def _counted(products: Assortment) -> Floats:
    """The part of the late orders that misses its period."""
    return np.fmin(products.slow_delay_days / products.period.days, 1.0)


def on_time_shares(products: Assortment) -> Floats:
    missed = 1 - np.array([on_time_share(law) for law in products.slow_delay_chances or ((),)])
    return np.clip(np.round(1 - missed / _counted(products), 4), 0.0, 1 - missed)


def mean_on_time(products: Assortment, today: Assortment | None = None) -> float:
    """Over the products that have delays `today`, weighted by their demand."""
    late = [index for index, law in enumerate((today or products).slow_delay_chances) if law]
    demand = products.demand_mean[late]
    return (
        float(np.average(on_time_shares(products)[late], weights=demand if demand.any() else None))
        if late
        else 1.0
    )


def with_on_time_shares(products: Assortment, shares: Floats) -> Assortment:
    """The late orders are as late as before. A punctual product stays so."""
    in_period, changed = (1 - (1 - shares) * _counted(products)).tolist(), cache(with_on_time)
    same = shares == on_time_shares(products)
    laws = [
        law if same[i] else changed(law, in_period[i]) for i, law in enumerate(products.slow_delay_chances)
    ]
    return replace(products, slow_delay_chances=tuple(laws))
