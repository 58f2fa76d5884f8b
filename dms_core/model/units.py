"""The review period, and the array types used throughout."""

from datetime import date, timedelta
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

KG_PER_TONNE = 1000.0


class Period(StrEnum):
    """How often stock is reviewed."""

    DAY = "day"
    WEEK = "week"
    MONTH = "month"

    @property
    def per_year(self) -> int:
        return {"day": 365, "week": 52, "month": 12}[self.value]

    @property
    def most_in_a_year(self) -> int:
        """A calendar year may touch a 53rd week, or have a leap day."""
        return self.per_year + (self is not Period.MONTH)

    @property
    def days(self) -> float:
        return {"day": 1.0, "week": 7.0, "month": 365 / 12}[self.value]

    @property
    def tonnes_per_year(self) -> float:
        """Tonnes a year in one kg a period."""
        return self.per_year / KG_PER_TONNE


def start_of(first_day: date, period: Period, number: int) -> date:
    if period is Period.MONTH:
        year, month = divmod(12 * first_day.year + first_day.month - 1 + number, 12)
        return date(year, month + 1, 1)
    return first_day + timedelta(days=number * int(period.days))


def number_of(first_day: date, period: Period, day: date) -> int:
    """The period that holds `day`."""
    if period is Period.MONTH:
        return 12 * (day.year - first_day.year) + day.month - first_day.month
    return (day - first_day).days // int(period.days)


def period_start(day: date, period: Period) -> date:
    """The first day of the calendar's week or month that holds `day`."""
    a_monday_the_first = date(2001, 1, 1)
    return start_of(a_monday_the_first, period, number_of(a_monday_the_first, period, day))
