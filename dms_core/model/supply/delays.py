"""How late slow orders arrive: the chances of 0, 1, 2, … periods."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from dms_core.model.units import Bools

#: Empty for a punctual mode. Otherwise the chances add up to 1, and the last is above 0.
DelayChances = tuple[float, ...]

MAX_DELAY = 730
MAX_MEAN_DELAY_DAYS = 365
DELAY_REMEDY = "Give the chances of being 0, 1, 2, … periods late, as 0.5 0.3 0.15 0.05."
#: Chances that were rounded to whole percents may miss 1 by this much.
_ROUNDED = 0.0101
_DIGITS = 6
#: Delays rarer than this share of the late orders are lumped together, at their mean.
_RARE = 0.005


def delay_fault(chances: Iterable[float]) -> tuple[str, str] | None:
    """What is wrong with these chances and how to mend it, or None."""
    values = list(chances)
    if len(values) > MAX_DELAY + 1:
        return f"The chances reach past the limit of {MAX_DELAY} periods.", DELAY_REMEDY
    if not all(0 <= value <= 1 for value in values):
        return "A chance is not between 0 and 1.", DELAY_REMEDY
    if values and abs(math.fsum(values) - 1) > _ROUNDED:
        return f"The chances add up to {math.fsum(values):.4g}, not 1.", DELAY_REMEDY
    return None


def settled(chances: Iterable[float]) -> DelayChances:
    """Sound chances in their one form: six decimals that add up to 1, so that a file can carry them whole."""
    values = [float(value) for value in chances]
    if not values:
        return ()
    whole, scale = math.fsum(values), 10**_DIGITS
    parts = [b - a for a, b in pairwise(round(up_to / whole * scale) for up_to in accumulate([0.0, *values]))]
    while not parts[-1]:
        parts.pop()
    return tuple(part / scale for part in parts) if len(parts) > 1 else ()


def delay_rows(chances: Any, count: int) -> tuple[DelayChances, ...]:
    """A list's column as tuples. One row of numbers stands for each of `count` products."""
    if len(chances) and np.ndim(chances[0]) == 0:
        return (tuple(map(float, chances)),) * count
    return tuple(row if isinstance(row, tuple) else tuple(map(float, row)) for row in chances)


def settled_rows(rows: Sequence[DelayChances], has_slow: Bools) -> tuple[DelayChances, ...]:
    """The column in its one form; empty if no product has a slow mode that can be late."""
    forms = {row: settled(row) for row in set(rows)}
    delays = tuple(forms[row] if has_slow[index] else () for index, row in enumerate(rows))
    return delays if any(delays) else ()


def delays_from(on_time: float, late_periods: float) -> DelayChances:
    """From the share on time and the mean delay of the others. The mean delay of all orders is kept.

    A late order has the same chance of arriving in each further period. A mean of under one period makes
    that share of the late orders one period late, and the rest are in time for their own period.
    """
    late = 1 - on_time
    if late_periods <= 1:
        return settled((1 - late * late_periods, late * late_periods))
    stays = 1 - 1 / late_periods
    last = min(math.ceil(math.log(_RARE) / math.log(stays)), MAX_DELAY - math.ceil(late_periods) - 1)
    chances = [on_time, *(late * (1 - stays) * stays**period for period in range(last))]
    below, part = divmod(late_periods, 1)
    rest = late * stays**last
    return settled([*chances, *[0.0] * (int(below) - 1), rest * (1 - part), rest * part])


def mean_delay(chances: DelayChances) -> float:
    """Over all orders, in periods."""
    return math.fsum(periods * chance for periods, chance in enumerate(chances))


def delay_moments(chances: DelayChances) -> tuple[float, float]:
    """Mean and variance, in periods."""
    mean = mean_delay(chances)
    return mean, math.fsum((periods - mean) ** 2 * chance for periods, chance in enumerate(chances))


def on_time_share(chances: DelayChances) -> float:
    return chances[0] if chances else 1.0


def with_on_time(chances: DelayChances, share: float) -> DelayChances:
    """The late orders are as late as before, and there are more or fewer of them."""
    if not chances:
        return chances
    return settled((share, *(chance * (1 - share) / (1 - chances[0]) for chance in chances[1:])))


def delay_text(chances: DelayChances) -> str:
    """As the column `slow_delay_chances` holds them."""
    return " ".join(f"{chance:.{_DIGITS}f}".rstrip("0").rstrip(".") for chance in chances or (1.0,))
