"""The days on which a supplier neither produces nor ships."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, Literal

import numpy as np

from dms_core.model.errors import refusal
from dms_core.model.text import quoted
from dms_core.model.units import Period, number_of, start_of

#: In any 365 days. A supplier that is closed for longer is no source to plan with.
MOST_CLOSED_DAYS = 270
#: The years in which a closure, an order day or a last day of sale may lie.
DATED_YEARS = range(1900, 2200)
CLOSURE_REMEDY = "Give its first and last day, as 2027-01-27..2027-02-24."
_WRITTEN = re.compile(r"(?P<first>[^.]*)\.\.(?P<last>[^.(]*)(?:\((?P<only>fast|slow)\))?")


@dataclass(frozen=True)
class Closure:
    """A stretch of days, both ends included, on which the supplier neither produces nor ships.

    Attributes:
        first_day, last_day: At most 270 days apart.
        only: For a product whose two modes have different suppliers, "fast" or "slow" if only that one
            closes. "" for both.

    Raises:
        InputError: For days in the wrong order, or too far apart.

    Example:
        >>> Closure.parse("2027-01-27..2027-02-24").days
        29
    """

    first_day: date
    last_day: date
    only: Literal["", "fast", "slow"] = ""

    def __post_init__(self) -> None:
        if self.last_day < self.first_day:
            raise refusal(f"The closure {self} ends before it begins.", "Give the first day first.")
        if self.days > MOST_CLOSED_DAYS:
            raise refusal(
                f"The closure {self} lasts {self.days:,} days, and the limit is {MOST_CLOSED_DAYS}.",
                "Give the day on which it ends. Block a product that is not bought again.",
            )
        if self.first_day.year not in DATED_YEARS:
            raise refusal(f"The closure {self} lies in the year {self.first_day.year}.", CLOSURE_REMEDY)
        if self.only not in ("", "fast", "slow"):
            raise refusal(f"{quoted(self.only)} is not a mode.", 'Give "fast", "slow", or "" for both.')

    @property
    def days(self) -> int:
        """How many days it lasts."""
        return (self.last_day - self.first_day).days + 1

    def __str__(self) -> str:
        return f"{self.first_day}..{self.last_day}" + (f"({self.only})" if self.only else "")

    @classmethod
    def parse(cls, text: str) -> "Closure":
        """From `text` as `str` writes it: FROM..TO. Raises `InputError` for anything else."""
        parts = _WRITTEN.fullmatch(text.strip())
        if parts and parts["first"].strip() and not parts["last"].strip():
            raise refusal(f"The closure {quoted(text)} never ends.", CLOSURE_REMEDY)
        try:
            if not parts:
                raise ValueError(text)
            first, last = (date.fromisoformat(parts[end].strip()) for end in ("first", "last"))
        except ValueError:
            raise refusal(f"Cannot read the closure {quoted(text)}.", CLOSURE_REMEDY) from None
        only: Any = parts["only"] or ""
        return cls(first, last, only)


#: One product's closures: by date, and joined where they touch. Empty if its supplier never closes.
Closures = tuple[Closure, ...]


def closures_text(closures: Closures) -> str:
    """As the column `closed` holds them."""
    return " ".join(map(str, closures))


def parse_closures(text: str) -> Closures:
    """The reverse of `closures_text`. Commas and semicolons may also stand between them."""
    tight = re.sub(r"\s*\.\.\s*(?=\d)", "..", text)
    return joined(Closure.parse(each) for each in re.split(r"[\s,;]+", tight) if each)


def joined(closures: Iterable[Closure]) -> Closures:
    """In their one form. Raises `InputError` if together they last too long."""
    result: list[Closure] = []
    for closure in sorted(closures, key=lambda each: (each.only, each.first_day)):
        before = result[-1] if result and result[-1].only == closure.only else None
        if before and (closure.first_day - before.last_day).days <= 1:
            result[-1] = replace(before, last_day=max(before.last_day, closure.last_day))
        else:
            result.append(closure)
    days = np.array([day.toordinal() for day in _days_of(result)], np.int64)
    in_a_year = np.searchsorted(days, days + 365) - np.arange(len(days))
    if (in_a_year > MOST_CLOSED_DAYS).any():
        raise refusal(
            f"The closures cover {in_a_year.max()} days of the year from"
            f" {date.fromordinal(days[in_a_year.argmax()])}, and the limit is {MOST_CLOSED_DAYS}.",
            "Check their dates.",
        )
    return tuple(sorted(result, key=lambda each: each.first_day))


def closure_rows(closed: Sequence[Any], count: int) -> tuple[Closures, ...]:
    """A list's column in its one form. A plain row of closures stands for each of `count` products."""
    if len(closed) and isinstance(closed[0], Closure):
        return (joined(closed),) * count
    # Products of one supplier share their row, and hashing it for each of them is slow.
    distinct = {id(row): row for row in closed}
    forms = {key: joined(row) for key, row in distinct.items()}
    return tuple(forms[id(row)] for row in closed)


def closed_periods(closures: Iterable[Closure], first_day: date, period: Period) -> tuple[int, ...]:
    """The periods most of whose days are closed, counted from the one that begins on `first_day`."""
    closed_days = Counter(number_of(first_day, period, day) for day in _days_of(closures))

    def length(number: int) -> int:
        return (start_of(first_day, period, number + 1) - start_of(first_day, period, number)).days

    return tuple(number for number, days in closed_days.items() if 2 * days > length(number))


def _days_of(closures: Iterable[Closure]) -> list[date]:
    return sorted({each.first_day + timedelta(days) for each in closures for days in range(each.days)})
