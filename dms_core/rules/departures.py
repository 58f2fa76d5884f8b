"""Expected flights, moved to the periods in which goods can leave."""

import numpy as np

from dms_core.model import Floats, SupplyCalendar


def when_goods_leave(calendar: SupplyCalendar, fast: Floats) -> Floats:
    """Each period's `fast` units fly at the last chance before it. Every product keeps its yearly total."""
    if not calendar.products.has_timetables:
        return fast
    flies, year = calendar.turns().flies, calendar.products.period.per_year
    moved, waiting = np.zeros(fast.shape), np.zeros(len(fast))
    for period in reversed(range(fast.shape[1])):
        waiting += fast[:, period]
        moved[:, period] = waiting * flies[:, period]
        waiting -= moved[:, period]
    before, after = (each[:, :year].sum(axis=1, keepdims=True) for each in (fast, moved))
    return np.where(after > 0, moved * before / np.where(after > 0, after, 1.0), fast)
