"""When each sale took place: by its date, or by a numbered period and perhaps a year."""

import re
from dataclasses import dataclass, replace

import numpy as np

from dms_core.inputs.columns import WITHIN_A_YEAR, Parts, span_hinted
from dms_core.inputs.sales.entries import SPANS_A_YEAR, span_of_days
from dms_core.model import Ints, Period, Problem, quoted
from dms_core.sheets import (
    FIRST_YEAR,
    LAST_YEAR,
    Cell,
    Findings,
    Question,
    Table,
    Weight,
    as_text,
    cell_fault,
    distinct,
    distinct_dates,
    month_number,
    read_moment,
    read_moments,
    wording,
)

FEWEST_DATES_FOR_A_RHYTHM = 6
#: Fewer numbered periods than this could as well be months.
_WEEKS_BEYOND_DOUBT = 49
_PERIOD_NUMBER = re.compile(r"([^\W\d]{0,12})[ .]?(\d{1,4})(?:\.0)?", re.IGNORECASE)


@dataclass(frozen=True)
class Timing:
    """What is known of a table's times from outside it."""

    date_order: str | None = None
    year: int | None = None
    #: The period that the user chose, which numbered periods are then taken to be.
    period: Period | None = None


def order_question(text: object, row: int | None, label: str) -> Question:
    return Question(
        f"The dates, such as {quoted(text)}, are ambiguous: day first or month first?",
        "Choose the order (--date-order dmy or --date-order mdy).",
        row=row,
        column=label,
        setting="date_order",
        answers=(("dmy", "Day first: 31/03/25"), ("mdy", "Month first: 03/31/25")),
    )


def doubt_numbered(what: str, periods: int, findings: Findings) -> None:
    if periods < _WEEKS_BEYOND_DOUBT and findings.subject != "forecast":
        findings.tell(
            f"the {what}, and were read as weeks. If they are months, say so (--period month).", Weight.GRAVE
        )


def years_of_rows(table: Table, parts: Parts, timing: Timing, findings: Findings) -> Ints | None:
    """-1 for a cell that was reported; None where the table has no years."""
    if not (label := parts.columns.get("year")):
        return None if timing.year is None else np.full(len(table.rows), timing.year)
    codes, cells = distinct(table.cells[label])
    found = [re.fullmatch(r"\D*((?:19|20)?\d\d)(?:\.0)?\D*", as_text(cell)) for cell in cells]
    years = np.array([int(each[1]) + 2000 * (len(each[1]) == 2) if each else -1 for each in found])[codes]
    findings.reject(
        table.rows, years < 0, lambda _: Problem("This is no year.", "Write it like 2025.", column=label)
    )
    return years


def days_in_years(years: Ints, numbers: Ints, span: str) -> Ints:
    """The first day of each numbered week, month or quarter; -1 where there is none."""
    pairs, places = np.unique(np.maximum(years, 0) * 10_000 + np.maximum(numbers, 0), return_inverse=True)
    moments = [read_moment(f"{pair // 10_000} {span[0]}{pair % 10_000}", "ymd") for pair in pairs.tolist()]
    return np.array([moment.day.toordinal() if moment else -1 for moment in moments], dtype=np.int64)[places]


def read_times(table: Table, parts: Parts, timing: Timing, findings: Findings) -> tuple[Ints, bool, str]:
    """As `Sales` has them: each row's time, whether they are dates, and what each covers."""
    label = parts.columns["date"]
    codes, cells = distinct_dates(table.cells[label])
    numbers = np.array([_period_number(cell) for cell in cells], dtype=np.int64)
    if dated := bool((numbers >= 0).sum() <= len(cells) / 2):
        time, span = _dates(table, label, codes, cells, timing.date_order, findings)
    else:
        time, dated, span = _numbered(table, parts, numbers[codes], as_text(cells[0]), timing, findings)

    def describe(place: int) -> Problem:
        text = as_text(cells[codes[place]])
        message = (
            f"{quoted(text)} is not a date from {FIRST_YEAR} to {LAST_YEAR}."
            if text
            else "The date is missing."
        )
        return replace(
            cell_fault(text) or Problem(message, "Write it like the others, for example 2025-03-31."),
            column=label,
        )

    findings.reject(
        table.rows,
        (time < 0) & ~findings.is_bad(table.rows) if parts.columns.get("year") else time < 0,
        describe,
    )
    return time, dated, span


def _dates(
    table: Table, label: str, codes: Ints, cells: list[Cell], order: str | None, findings: Findings
) -> tuple[Ints, str]:
    moments, doubtful = read_moments(cells, order)
    if doubtful is not None:
        findings.refuse(order_question(cells[doubtful], int(table.rows[np.argmax(codes == doubtful)]), label))
    days = np.array([moment.day.toordinal() if moment else -1 for moment in moments], dtype=np.int64)
    spans = {moment.span for moment in moments if moment}
    span = spans.pop() if len(spans) == 1 else ""
    seen = np.unique(days[days > 0])
    # A few dates on the first of their months may be chance, unless the header says that they are months.
    if not span and len(seen) >= (2 if span_hinted(label) in WITHIN_A_YEAR else FEWEST_DATES_FOR_A_RHYTHM):
        span = span_of_days(seen)
    return days[codes], span


def _numbered(
    table: Table, parts: Parts, numbers: Ints, example: str, timing: Timing, findings: Findings
) -> tuple[Ints, bool, str]:
    label, valid = parts.columns["date"], numbers[numbers >= 0]
    if valid.min() >= FIRST_YEAR and valid.max() <= LAST_YEAR and span_hinted(label) in ("", "year"):
        return days_in_years(numbers, np.ones_like(numbers), "month"), True, "year"
    unit = wording(label).unit("time")
    span = unit.name if unit and unit.name in SPANS_A_YEAR else span_hinted(label)
    if month_number(example):
        span = "month"
    elif not span and (prefix := re.match(r"[^\W\d]+", example)):
        span = {"w": "week", "m": "month", "q": "quarter"}.get(prefix[0].casefold()) or span_hinted(prefix[0])
    month = next((each for each in table.by_label if each != label and span_hinted(each) == "month"), None)
    within = (
        span in WITHIN_A_YEAR
        or (span == "day" and month and valid.max() <= 31)
        or (not span and valid.max() <= 53)
    )
    years = years_of_rows(table, parts, timing, findings) if within else None
    if years is None:
        if not (span or timing.period):
            doubt_numbered(
                f"numbers under {quoted(label)} do not say what they count", int(np.ptp(valid)) + 1, findings
            )
        return numbers, False, span
    if span == "day" and month:
        codes, cells = distinct(table.cells[month])
        firsts = days_in_years(years, np.array([_period_number(cell) for cell in cells])[codes], "month")
        return np.where((firsts > 0) & (numbers > 0), firsts + numbers - 1, -1), True, ""
    if not span:
        span = "week" if valid.max() > 13 or (timing.period is Period.WEEK and valid.max() != 12) else "month"
        findings.tell(
            f"the numbers under {quoted(label)} were read as the {span}s of each year.", Weight.DOUBT
        )
    return days_in_years(years, numbers, span), True, span


def _period_number(cell: Cell) -> int:
    text = as_text(cell)
    match = _PERIOD_NUMBER.fullmatch(text)
    if match and not month_number(match[1]):
        return int(match[2])
    return month_number(text) or -1
