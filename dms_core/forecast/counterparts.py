"""Which periods of other years are the same time of year."""

from datetime import date

import numpy as np
from dateutil.easter import easter

from dms_core.model import Floats, Ints, Period

#: Lags follow the calendar, so that a 53rd week or a leap day shifts no season.
_PERIODS_A_YEAR = {Period.DAY: 365.2425, Period.WEEK: 365.2425 / 7, Period.MONTH: 12.0}
_EACH_FURTHER_YEAR, _MOST_YEARS = 0.6, 6


class Counterparts:
    """For `length` periods, of which the first `past` have sales.

    With `first_day`, the weeks around Easter move with it.
    """

    def __init__(self, period: Period, past: int, length: int, first_day: date | None = None) -> None:
        year, used = _PERIODS_A_YEAR[period], np.zeros(length)
        self._length, self._pairs = length, []
        for back in (sign * years for years in range(1, int(length / year) + 2) for sign in (1, -1)):
            source = np.arange(length) - round(back * year)
            if first_day:
                source += _easter_shift(first_day, period, length, back)
            target = np.flatnonzero((source >= 0) & (source < past) & (used < _MOST_YEARS))
            self._pairs.append((target, source[target], _EACH_FURTHER_YEAR ** used[target]))
            used[target] += 1
        #: Whether each period of the history has a counterpart.
        self.repeated = used[:past] > 0

    def total(self, values: Floats) -> Floats:
        """For each period, the sum over its counterparts, the nearest counting most."""
        sums = np.zeros((len(values), self._length))
        for target, source, weight in self._pairs:
            sums[:, target] += values[:, source] * weight
        return sums


def _easter_shift(first_day: date, period: Period, length: int, back: int) -> Ints:
    """What to add to each period's counterpart, `back` years earlier, to match one Easter to the other."""
    days, shift = int(period.days), np.zeros(length, np.int64)
    before, after = 13 // days + 1, 7 // days
    for year in range(first_day.year, first_day.year + length * days // 365 + 2):
        here, there = ((easter(each) - first_day).days // days for each in (year, year - back))
        moved, time = there + round(back * _PERIODS_A_YEAR[period]) - here, np.arange(length) - here
        feast = (time >= -before) & (time <= after)
        # The periods that the feast has moved across take its old place.
        crossed = (time >= min(moved, 0) - before) & (time <= max(moved, 0) + after) & ~feast
        shift += moved * feast - np.sign(moved) * (before + after + 1) * crossed
    return shift
