"""What the user knows of a supplier's timetable: production time, order cycle and closures."""

from dataclasses import dataclass
from datetime import date

from dms_core.model import quoted, refusal
from dms_core.model.supply import DATED_YEARS, Closure, Closures, joined
from dms_core.sheets import Strict

#: Of a production time or an order cycle.
MOST_TIMETABLE_DAYS = 730
#: Before the lunar new year, and after it.
MOST_HOLIDAY_DAYS = 90


@dataclass(frozen=True)
class SupplierTerms(Strict):
    """The timetable of a group of products. What is None or empty is left to the files.

    Attributes:
        column, value: The group: products with this value in a carried column, or with this "origin" or
            "lane". Without a `column`, the whole list.
        production_days: From a purchase order until its goods are ready; 0 for none.
        order_cycle_days: Between purchase orders.
        order_day: One of the order days, as "2026-10-05".
        closed: Each "FROM..TO", as "2027-01-27..2027-02-24". They are added to the closures in the files.
        lunar_new_year: The days that the supplier is closed before it and after it, in every year.

    Raises:
        InputError: For a value out of range, or a date that cannot be read.
    """

    column: str = ""
    value: str = ""
    production_days: float | None = None
    order_cycle_days: float | None = None
    order_day: str | None = None
    closed: tuple[str, ...] = ()
    lunar_new_year: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        if self.value and not self.column:
            raise refusal(f"The supplier {quoted(self.value)} has no column.", "Name the one that holds it.")
        if self.production_days is not None and not 0 <= self.production_days <= MOST_TIMETABLE_DAYS:
            raise refusal(
                f"The production time of {self.title} is {self.production_days:g} days.",
                f"Give 0 to {MOST_TIMETABLE_DAYS}.",
            )
        if self.order_cycle_days is not None and not 0 < self.order_cycle_days <= MOST_TIMETABLE_DAYS:
            raise refusal(
                f"The order cycle of {self.title} is {self.order_cycle_days:g} days.",
                f"Give more than 0 and at most {MOST_TIMETABLE_DAYS}, or leave it out.",
            )
        if self.order_day is not None:
            object.__setattr__(self, "order_day", _day(str(self.order_day)).isoformat())
        closed = (self.closed,) if isinstance(self.closed, str) else self.closed
        object.__setattr__(self, "closed", tuple(str(Closure.parse(str(each))) for each in closed))
        joined(self.closures)
        if self.lunar_new_year is not None:
            days = tuple(self.lunar_new_year)
            if len(days) != 2 or not all(each in range(MOST_HOLIDAY_DAYS + 1) for each in days):
                raise refusal(
                    f"The lunar new year of {self.title} is given as {', '.join(map(str, days))}.",
                    f"Give the whole days closed before it and after it, each from 0 to {MOST_HOLIDAY_DAYS}.",
                )
            object.__setattr__(self, "lunar_new_year", tuple(map(int, days)))

    @property
    def title(self) -> str:
        """The group, for a message."""
        return f"{self.column} {quoted(self.value)}" if self.column else "the whole list"

    @property
    def closures(self) -> Closures:
        """Those of `closed`."""
        return tuple(map(Closure.parse, self.closed))

    @property
    def is_empty(self) -> bool:
        """Whether it only names a group."""
        return self == SupplierTerms(self.column, self.value)


def _day(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        day = date.min
    if day.year not in DATED_YEARS:
        raise refusal(f"Cannot read the order day {quoted(text)}.", "Write it as 2026-10-05.")
    return day
