"""The forecast rule's two stock levels, from a product's margins.

    fast level = fast forecast + fast margin × its error
    slow level = slow forecast + slow margin × its error

A negative slow margin hands a share of the usual demand to the fast mode, which matters where that mode
is the cleaner: it is counted in the demand between the two windows, so that −1 leaves the slow mode none.
"""

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats


@compiled
def stock_levels(figures: Floats, step: float, fast_margin: float, slow_margin: float) -> tuple[float, float]:
    """`figures` are a `Guide`'s. A margin of −∞, for a mode that is never used, gives a level of −∞."""
    fast = slow = -np.inf
    if fast_margin > -np.inf:
        fast = step * np.rint((figures[0] + fast_margin * figures[1]) / step)
    if slow_margin > -np.inf:
        unit = figures[3] if slow_margin >= 0 else max(figures[2] - figures[0], figures[3])
        slow = max(step * np.rint((figures[2] + slow_margin * unit) / step), fast, 0.0)
    else:
        fast = max(fast, 0.0)
    return fast, slow


@compiled
def _each(figures: Floats, step: Floats, fast_margin: Floats, slow_margin: Floats) -> Floats:
    levels = np.empty((2, len(step)))
    for row in range(len(step)):
        levels[0, row], levels[1, row] = stock_levels(
            figures[row], step[row], fast_margin[row], slow_margin[row]
        )
    return levels


def levels_of(
    figures: Floats, step: Floats, fast_margin: Floats, slow_margin: Floats
) -> tuple[Floats, Floats]:
    """An entry a row of `figures`. NaN, as a margin and as a level: that mode is never used."""
    margins = (np.nan_to_num(each, nan=-np.inf) for each in (fast_margin, slow_margin))
    levels = _each(np.ascontiguousarray(figures, float), np.array(step, float), *margins)
    fast, slow = np.where(np.isfinite(levels), np.round(levels, 9) + 0.0, np.nan)
    return fast, slow
