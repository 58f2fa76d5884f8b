"""Which lines of a history are kept with the list, for adding new sales to later."""

import numpy as np

from dms_core.inputs.sales.entries import Sales, span_numbers
from dms_core.model import Period, SaleLines, SalesDays, sku_order

#: A little longer than a reversal may follow its sale.
_DAYS_KEPT = 98
_MOST_LINES = 300_000


def recent_days(sales: Sales, period: Period) -> SalesDays:
    """Of dated sales that are finer than the period."""
    trading = np.unique(sales.time)
    order = sorted(range(len(sales.names)), key=lambda place: sku_order(sales.names[place]))
    lines = SaleLines(sales.product, sales.time, sales.quantity)
    return SalesDays(
        tuple(sales.names[place] for place in order),
        latest_lines(lines, int(trading[-1]), period).renumbered(np.argsort(order)).in_order(),
        covered=np.arange(trading[0], trading[-1] + 1),
        trading=trading,
    )


def latest_lines(lines: SaleLines, last_day: int, period: Period) -> SaleLines:
    """Those of the latest periods. A very long list keeps fewer periods, but always the last."""
    oldest, newest = span_numbers(np.array([last_day - _DAYS_KEPT, last_day]), period)
    lines = lines.only((span_numbers(lines.day, period) >= oldest) & (lines.units != 0))
    if len(lines) <= _MOST_LINES:
        return lines
    numbers = span_numbers(lines.day, period)
    too_old = np.sort(numbers)[-_MOST_LINES - 1]
    return lines.only(numbers >= min(too_old + 1, newest))
