"""Dates, and the names of weeks, months and quarters, as people write them."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dms_core.model import Ints
from dms_core.sheets.grid import Cell, as_text, distinct
from dms_core.sheets.header_words import without_accents
from dms_core.sheets.number_spelling import read_numeral
from dms_core.sheets.sizes import FIRST_YEAR, LAST_YEAR

#: The clock time after a date, with whatever zone follows it. The day is taken as written.
CLOCK_TIME = r"(?:T|,?\s+)\d{1,2}:\d{2}.*$"

_MONTH_NAMES = (
    "january januar janvier enero januari gennaio janeiro janner styczen stycznia ocak январь января",
    "february februar fevrier febrero februari febbraio fevereiro luty lutego subat февраль февраля",
    "march marz mars marzo maart marco mrz mrt marts marzec marca mart maret март марта",
    "april avril abril aprile kwiecien kwietnia nisan апрель апреля",
    "may mai mayo mei maggio maio maj maja mayıs mayis маи мая",
    "june juni juin junio giugno junho czerwiec czerwca haziran июнь июня",
    "july juli juillet julio luglio julho lipiec lipca temmuz июль июля",
    "august aout agosto augustus augusti sierpien sierpnia agustos agustus август августа",
    "september septembre septiembre settembre setembro wrzesien wrzesnia eylul сентябрь сентября",
    "october oktober octobre octubre ottobre outubro pazdziernik pazdziernika ekim октябрь октября",
    "november novembre noviembre novembro listopad listopada kasım kasim ноябрь ноября",
    (
        "december dezember decembre diciembre dicembre dezembro desember grudzien grudnia aralık aralik"
        " декабрь декабря"
    ),
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] not in ("jui", "list")
}
_IGNORED = re.compile(
    r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|(?<=\d)(st|nd|rd|th)\b|\b(of|de|г)\b"
)
_WEEK_WORDS = ("w", "wk", "week", "kw", "cw")
_EXCEL_EPOCH = date(1899, 12, 30)


class Moment(NamedTuple):
    """A day, or the first day of the week, month, quarter or year named in `span`."""

    day: date
    span: str = ""


def month_number(text: str) -> int | None:
    if eastern := re.fullmatch(r"(0?[1-9]|1[0-2]) ?[月월]份?", text):
        return int(eastern[1])
    return _MONTHS.get(_simplified(text).strip(". "))


@lru_cache(maxsize=4096)  # choosing the columns asks of the same cells many times
def read_moment(cell: Cell, order: str) -> Moment | None:
    """`order` says how to take three bare numbers: "dmy", "mdy" or "ymd". None if it is no date."""
    text = as_text(cell)
    if len(text) > 60:
        return None
    try:
        moment = _read(_IGNORED.sub(" ", _simplified(re.sub(CLOCK_TIME, "", text))).strip(), order)
    except (ValueError, OverflowError):
        return None
    return moment if moment and FIRST_YEAR <= moment.day.year <= LAST_YEAR else None


def _simplified(text: str) -> str:
    return without_accents(re.sub("[年月日년월일]", " ", text).casefold())


def _read(text: str, order: str) -> Moment | None:
    if re.fullmatch(r"\d{5}(\.\d+)?", text):
        return Moment(_EXCEL_EPOCH + timedelta(int(text[:5])))
    if re.fullmatch(r"\d{8}(\.0|t?\d{6}z?)?", text):
        return Moment(date(int(text[:4]), int(text[4:6]), int(text[6:8])))
    if re.fullmatch(r"\d{6}", text):
        return Moment(date(int(text[:4]), int(text[4:]), 1), "month")
    numbers, words = re.findall(r"\d+", text), re.findall(r"[^\W\d_]+", text)
    if len(words) == 1:
        return _with_word(words[0], numbers)
    if not words and len(numbers) == 3:
        order = "ymd" if len(numbers[0]) == 4 else order
        parts = dict(zip(order, numbers, strict=True))
        return Moment(date(_year(parts["y"]), int(parts["m"]), int(parts["d"])))
    if not words and len(numbers) == 2 and 4 in map(len, numbers):
        month, year = sorted(numbers, key=len)
        return Moment(date(int(year), int(month), 1), "month")
    return None


def _with_word(word: str, numbers: list[str]) -> Moment | None:
    if word in _MONTHS and len(numbers) == 1:
        return Moment(date(_year(numbers[0]), _MONTHS[word], 1), "month")
    if len(numbers) != 2:
        return None
    within, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    if word in _MONTHS:
        return Moment(date(_year(year), _MONTHS[word], int(within)))
    if word in _WEEK_WORDS and int(within) <= 53:
        return Moment(date.fromisocalendar(_year(year), 1, 1) + timedelta(weeks=int(within) - 1), "week")
    if word in ("m", "month"):
        return Moment(date(_year(year), int(within), 1), "month")
    return Moment(date(_year(year), 3 * int(within) - 2, 1), "quarter") if word == "q" else None


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) + (0 if len(digits) == 4 else 1900 if int(digits) > 70 else 2000)


def read_moments(cells: list[Cell], order: str | None) -> tuple[list[Moment | None], int | None]:
    """Distinct cells of one column. Also the place of a cell that stays ambiguous, if one does."""
    if order:
        return [read_moment(cell, order) for cell in cells], None
    day_first, month_first = ([read_moment(cell, each) for cell in cells] for each in ("dmy", "mdy"))
    if day_first.count(None) != month_first.count(None):
        return min(day_first, month_first, key=lambda moments: moments.count(None)), None
    differing = [place for place in range(len(cells)) if day_first[place] != month_first[place]]
    # No country puts the month first in a date with dots.
    if all(re.match(r"\d+\.", str(cells[place])) for place in differing):
        return day_first, None
    return day_first, differing[0]


def is_moment(cell: Cell) -> bool:
    return any(read_moment(cell, order) for order in ("dmy", "mdy"))


def is_value(cell: Cell) -> bool:
    """A number or a date, as against a word."""
    return read_numeral(cell) is not None or is_moment(cell)


def distinct_dates(column: pd.Series) -> tuple[Ints, list[Cell]]:
    """As `distinct`, without the clock time, so that few values are left to interpret."""
    if column.dtype == "str":  # left to pandas, this pattern would run in Python, row by row
        column = pd.Series(pc.replace_substring_regex(pa.array(column), CLOCK_TIME, ""), dtype="str")
    return distinct(column)
