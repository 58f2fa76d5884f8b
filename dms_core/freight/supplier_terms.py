"""What the user knows of a supplier's timetable: production time, order cycle and closures."""

import re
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

    @classmethod
    def closing(cls, text: str) -> "SupplierTerms":
        """From "FROM..TO" for the whole list, or "COLUMN=VALUE=FROM..TO" for a group."""
        column, value, days = _for_a_group(text, "FROM..TO")
        return cls(column, value, closed=(days,))

    @classmethod
    def keeping_lunar_new_year(cls, text: str) -> "SupplierTerms":
        """From "BEFORE,AFTER" for the whole list, or "COLUMN=VALUE=BEFORE,AFTER" for a group."""
        column, value, days = _for_a_group(text, "BEFORE,AFTER")
        if not (both := re.fullmatch(r"([0-9]{1,4}) *[, ] *([0-9]{1,4})", days)):
            remedy = "Give the days closed before it and after it, as 10,18."
            raise refusal(f"Cannot read {quoted(days)} as the length of the lunar new year.", remedy)
        return cls(column, value, lunar_new_year=(int(both[1]), int(both[2])))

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


def _for_a_group(text: str, form: str) -> tuple[str, str, str]:
    """The column, the value, and what is said of them. A value may itself hold an equals sign."""
    group, _, said = text.rpartition("=")
    column, sign, value = group.partition("=")
    if group and not (sign and column.strip()):
        raise refusal(
            f"{quoted(text)} names no column and value.", f"Write it as {form} or COLUMN=VALUE={form}."
        )
    return column.strip(), value.strip(), said.strip()


def _day(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        day = date.min
    if day.year not in DATED_YEARS:
        raise refusal(f"Cannot read the order day {quoted(text)}.", "Write it as 2026-10-05.")
    return day
