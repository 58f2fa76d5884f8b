"""Columns of days, and of closures."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from dms_core.model import InputError, Period, Problem, quoted, refusal, start_of
from dms_core.model.supply import CLOSURE_REMEDY, Closure, Closures, joined, parse_closures
from dms_core.sheets import Findings, Question, is_blank, read_moment, read_moments

#: How systems write "never" and "not set" in a column of dates.
_NO_DATE = re.compile(r"(?<!\d)(9999|2999|2099|4712|0000|0001|1753|1899|1900)(\d{4})?(?!\d)|^0+$|^2958465")
_WRITTEN_BY_US = re.compile(r"(\d{4}-\d\d-\d\d\.\.\d{4}-\d\d-\d\d(\((fast|slow)\))?[\s,;]*)+")
_BETWEEN_CLOSURES = re.compile(r"[;|\n]|(?<=\d{4}), *(?=\d)|(?<=-\d\d),? +(?=\d{4}-)")
_BETWEEN_DAYS = re.compile(r"(?i)\s*(?:\.{2,}|…|–|—|~|\s(?:-|to|until|till|bis|au|al|a|tot|t/m)\s)\s*")
#: Between days that have no hyphens of their own, a hyphen needs no spaces.
_TIGHT_RANGE = re.compile(r"([\d./]{6,10})-([\d./]{6,10})")
_MONTHS_IN = {"month": 1, "quarter": 3}


def is_no_date(text: str) -> bool:
    return is_blank(text) or bool(_NO_DATE.search(text))


def date_order_of(texts: Sequence[str], chosen: str | None, label: str, findings: Findings) -> str:
    """How to take a day such as 03/04/2027. Asks if none of the `texts` settles it."""
    cells = [text for text in texts if not is_no_date(text)]
    moments, doubtful = read_moments(list(cells), chosen)
    if doubtful is not None:
        findings.refuse(
            Question(
                f"{quoted(cells[doubtful])} may have the day or the month first.",
                "Choose the order (--date-order dmy or --date-order mdy).",
                column=label,
                setting="date_order",
                answers=(("dmy", "Day first"), ("mdy", "Month first")),
            )
        )
    day_first = moments == [read_moment(cell, "dmy") for cell in cells]
    return chosen or ("dmy" if day_first else "mdy")


def read_day(text: str, order: str, last: bool = False) -> date | Problem | None:
    """Of a week, month or quarter its first day, or its `last`."""
    if is_no_date(text):
        return None
    if not (moment := read_moment(text, order)):
        return Problem(f"{quoted(text)} is no date.", "Write it as 2027-01-27, or leave it empty.")
    if last and moment.span in _MONTHS_IN:
        return start_of(moment.day, Period.MONTH, _MONTHS_IN[moment.span]) - timedelta(1)
    return moment.day + timedelta(6) if last and moment.span == "week" else moment.day


def ends_in(text: str) -> list[list[str]]:
    """The days that each closure in a cell is written with."""
    stretches = [each.strip() for each in _BETWEEN_CLOSURES.split(text) if each.strip()]
    return [
        list(tight.groups()) if (tight := _TIGHT_RANGE.fullmatch(each)) else _BETWEEN_DAYS.split(each)
        for each in stretches
    ]


def read_closures(text: str, order: str) -> Closures | Problem:
    """One or more, each with its first and last day. A week or a month alone will also do."""
    if is_blank(text):
        return ()
    try:
        if _WRITTEN_BY_US.fullmatch(text):
            return parse_closures(text)
        return joined(_closure(ends, text, order) for ends in ends_in(text))
    except InputError as error:
        return error.problems[0]


def _closure(ends: Sequence[str], text: str, order: str) -> Closure:
    first, last = read_day(ends[0], order), read_day(ends[-1], order, last=True)
    if isinstance(first, date) and (last is None or (len(ends) == 1 and first == last)):
        raise refusal(f"The closure {quoted(text)} never ends.", CLOSURE_REMEDY)
    if len(ends) > 2 or not (isinstance(first, date) and isinstance(last, date)):
        raise refusal(f"Cannot read the closure {quoted(text)}.", CLOSURE_REMEDY)
    return Closure(first, last)


def reject_problems(cells: Sequence[object], rows: np.ndarray, label: str, findings: Findings) -> None:
    """`cells` has what was read from each row."""
    problems = {place: each for place, each in enumerate(cells) if isinstance(each, Problem)}
    broken = np.isin(np.arange(len(cells)), list(problems))
    findings.reject(rows, broken, lambda place: replace(problems[place], column=label))
