"""A list's stored sales, laid out on the days and periods that they and a new file span together."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from dateutil.easter import easter

from dms_core.inputs.sales.aggregation import sum_by_cell
from dms_core.inputs.sales.entries import Sales, span_numbers, span_starts
from dms_core.inputs.sales.reversals import without_reversals
from dms_core.inputs.settings import Settings
from dms_core.model import (
    Assortment,
    Bools,
    Floats,
    Ints,
    Period,
    SaleLines,
    SalesDays,
    count,
    places_of,
    refusal,
)
from dms_core.sheets import MAX_CELLS, Findings

#: Fewer days of sale do not show on which weekdays the business is closed.
_FEWEST_TRADING_DAYS = 8
SATURDAY = 5


def weekdays_of(days: Ints) -> Ints:
    """From Monday as 0."""
    return (days - 1) % 7


@dataclass(frozen=True)
class Calendar:
    """Numbers periods from 0 for the one that begins on `first_day`. Days are ordinals."""

    first_day: int
    period: Period

    def numbers(self, days: Ints) -> Ints:
        if self.period is Period.MONTH:
            return span_numbers(days, "month") - self._first_month
        return (days - self.first_day) // int(self.period.days)

    def starts(self, numbers: Ints) -> Ints:
        if self.period is Period.MONTH:
            return span_starts(numbers + self._first_month, "month")
        return self.first_day + numbers * int(self.period.days)

    def start(self, number: int) -> int:
        return int(self.starts(np.array([number]))[0])

    @property
    def _first_month(self) -> Ints:
        return span_numbers(np.array([self.first_day]), "month")


@dataclass(frozen=True, eq=False)
class Timeline:
    sku: tuple[str, ...]
    calendar: Calendar
    #: The list's history, with NaN before and after it.
    history: Floats
    #: The columns of `history` that the list has.
    stored: slice
    #: As in `SalesDays`, with the list's own places for products.
    lines: SaleLines
    corrections: SaleLines
    memory: SalesDays
    settings: Settings
    has_dates: bool

    @classmethod
    def of(cls, products: Assortment, first_day: int, new_days: Ints, settings: Settings) -> "Timeline":
        """`first_day` is where the list's history begins."""
        memory, own = products.sales_days or SalesDays(), Calendar(first_day, products.period)
        days = np.concatenate([new_days, memory.covered, memory.lines.day, memory.corrections.day])
        numbers = own.numbers(days)
        before, end = max(-int(numbers.min()), 0), max(int(numbers.max()) + 1, products.past_periods)
        if len(products) * (before + end) > MAX_CELLS:
            message = f"With the new sales, the history would span {count(before + end, products.period)}."
            raise refusal(message, "Look for a mistyped year.")
        stored = slice(before, before + products.past_periods)
        history = np.full((len(products), before + end), np.nan)
        history[:, stored] = products.history
        places = places_of(memory.sku, products.sku)
        return cls(
            products.sku,
            Calendar(own.start(-before), products.period),
            history,
            stored,
            memory.lines.renumbered(places),
            memory.corrections.renumbered(places),
            memory,
            settings,
            has_dates=products.first_day is not None,
        )

    @property
    def period(self) -> Period:
        return self.calendar.period

    @property
    def periods(self) -> int:
        return int(self.history.shape[1])

    @cached_property
    def days(self) -> Ints:
        return np.arange(self.calendar.start(0), self.calendar.start(self.periods))

    @cached_property
    def period_of_day(self) -> Ints:
        return self.calendar.numbers(self.days)

    @cached_property
    def observed(self) -> Bools:
        """For each period, whether the history has it."""
        return np.isfinite(self.history).sum(axis=0) > 0

    @cached_property
    def total_only(self) -> Bools:
        """For each product and period, whether the history has a figure that its lines do not add up to."""
        by_day = self.by_period(np.isin(self.days, self.memory.covered)) > 0
        explained = np.where(by_day, self.totals(self.lines), 0.0)
        return np.isfinite(self.history) & ~np.isclose(explained, self.history, rtol=1e-9, atol=1e-9)

    @cached_property
    def holidays(self) -> Bools:
        """For each day, whether it is from Christmas Eve to 2 January, or Good Friday to Easter Monday."""
        years = range(date.fromordinal(self.days[0]).year - 1, date.fromordinal(self.days[-1]).year + 1)
        christmas = [date(year, 12, 24).toordinal() + np.arange(10) for year in years]
        easters = [easter(year).toordinal() + np.arange(-2, 2) for year in years]
        return np.isin(self.days, np.concatenate(christmas + easters))

    @cached_property
    def usual_total(self) -> float:
        """The units of all products in one of the latest periods."""
        return float(np.median(np.nansum(self.history[:, self.observed][:, -4:], axis=0)))

    def named_in(self, lines: SaleLines) -> Bools:
        """For each product, whether it has a line."""
        return np.bincount(lines.product, minlength=len(self.history)) > 0

    def place(self, days: Ints) -> Ints:
        """Among `self.days`."""
        return days - self.days[0]

    def cells(self, lines: SaleLines) -> tuple[Ints, Ints]:
        """Each line's row and column in `history`."""
        return lines.product, self.calendar.numbers(lines.day)

    def by_period(self, by_day: Floats | Bools) -> Floats:
        return np.bincount(self.period_of_day, by_day, self.periods).astype(float)

    def totals(self, lines: SaleLines, findings: Findings | None = None) -> Floats:
        """By product and period, as a history of these lines would be read."""
        if not len(lines):
            return np.zeros(self.history.shape)
        findings, numbers = findings or Findings(), self.calendar.numbers(lines.day)
        sales = Sales([], lines.product, lines.product, lines.day, lines.units, dated=True)
        units = without_reversals(sales, numbers, not self.settings.ignore_returns, findings)
        shape = len(self.history), self.periods
        return sum_by_cell(lines.product * self.periods + numbers, units, shape, self.settings, findings)

    def open_days(self, new_days: Ints) -> Bools:
        """For each day, whether the business sells on its weekday, going by the stored and the new days."""
        trading = np.union1d(self.memory.trading, new_days)
        weekdays = weekdays_of(trading)
        if len(trading) < _FEWEST_TRADING_DAYS:
            weekdays = np.union1d(weekdays, np.arange(SATURDAY))
        return np.isin(weekdays_of(self.days), weekdays)

    def name(self, number: int) -> str:
        """A period in words."""
        if not self.has_dates:
            return f"{self.period} {number - self.stored.start + 1}"
        day = date.fromordinal(self.calendar.start(number))
        return {"day": f"{day}", "week": f"the week of {day}", "month": f"{day:%B %Y}"}[self.period]

    def names(self, chosen: Bools) -> str:
        """Some periods in words."""
        numbers = np.flatnonzero(chosen).tolist()
        if len(numbers) == 1:
            return self.name(numbers[0])
        return f"{count(len(numbers), self.period)} from {self.name(numbers[0])} to {self.name(numbers[-1])}"


def day_range(days: Ints) -> str:
    first, last = date.fromordinal(int(days.min())), date.fromordinal(int(days.max()))
    return f"{first}" if first == last else f"{first} to {last}"


def stretches(chosen: Bools) -> list[slice]:
    """Each run of neighbouring places that are chosen."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).tolist()
    return [slice(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]
