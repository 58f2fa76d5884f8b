"""The forecast rule's two stock levels, from a product's margins.

    fast level = fast forecast + fast margin × its error
    slow level = slow forecast + slow margin × its error

A negative slow margin hands a share of the usual demand to the fast mode, which matters where that mode
is the cleaner: it is counted in the demand between the two windows, so that −1 leaves the slow mode none.
A product that only flies has one level, which is that of the air window.
"""

import numpy as np

from dms_core.compiled import compiled
from dms_core.forecast import AIR_DEMAND, AIR_ERROR, FAST_DEMAND, FAST_ERROR, SLOW_DEMAND, SLOW_ERROR
from dms_core.model import Floats


@compiled
def _level(demand: float, unit: float, step: float, margin: float) -> float:
    """A margin of −∞, for a mode that is never used, gives a level of −∞."""
    return step * np.rint((demand + margin * unit) / step) if margin > -np.inf else -np.inf


@compiled
def fast_level(figures: Floats, step: float, margin: float, only_flies: bool) -> float:
    """`figures` are a `Guide`'s."""
    if only_flies:
        return _level(figures[AIR_DEMAND], figures[AIR_ERROR], step, margin)
    return _level(figures[FAST_DEMAND], figures[FAST_ERROR], step, margin)


@compiled
def slow_level(figures: Floats, step: float, margin: float) -> float:
    demand, error = figures[SLOW_DEMAND], figures[SLOW_ERROR]
    return _level(demand, error if margin >= 0 else max(demand - figures[AIR_DEMAND], error), step, margin)


@compiled
def in_order(fast: float, slow: float, apart: float) -> tuple[float, float]:
    """The higher level is 0 or more, and a slow one lies at least `apart` above the fast one."""
    if slow > -np.inf:
        return fast, max(slow, fast + apart, 0.0)
    return max(fast, 0.0), slow


@compiled
def _each(figures: Floats, step: Floats, apart: Floats, fast_margin: Floats, slow_margin: Floats) -> Floats:
    levels = np.empty((2, len(step)))
    for row in range(len(step)):
        fast = fast_level(figures[row], step[row], fast_margin[row], slow_margin[row] == -np.inf)
        slow = slow_level(figures[row], step[row], slow_margin[row])
        levels[0, row], levels[1, row] = in_order(fast, slow, apart[row])
    return levels


def levels_of(
    figures: Floats, step: Floats, apart: Floats, fast_margin: Floats, slow_margin: Floats
) -> tuple[Floats, Floats]:
    """An entry a row of `figures`. NaN, as a margin and as a level: that mode is never used."""
    margins = (np.nan_to_num(each, nan=-np.inf) for each in (fast_margin, slow_margin))
    levels = _each(np.ascontiguousarray(figures, float), np.array(step, float), np.array(apart), *margins)
    fast, slow = np.where(np.isfinite(levels), np.round(levels, 9) + 0.0, np.nan)
    return fast, slow
