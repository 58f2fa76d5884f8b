"""Headers that name periods: dates, months, or a numbered series."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from dms_core.inputs.columns.topics import hints, span_hinted
from dms_core.sheets import Header, Table, is_moment, month_number

_ABOUT_DEMAND = re.compile(
    r"(?<![a-z])(sum of|actuals?|sales|sold|demand|qty|quantity|units|usage|w/[ce]|week"
    r" (of|ending|starting))(?![a-z])"
)
_NUMBERED = re.compile(r"([^\W\d]*)[ .\-]*(\d{1,4})[ .]*([周週주]?)")
_SPANS = {
    **{span[0]: span for span in ("day", "week", "month", "quarter")},
    **dict.fromkeys(("p", "period", "periode", "période", "periodo", "t", ""), ""),
}
_YEAR = re.compile(r"(19|20)\d\d")
#: The family of a series that does not say what it counts.
UNNAMED = "?"


@dataclass(frozen=True)
class Title:
    """What one header says: a date, or a number in a series such as W0, W1, ..."""

    label: str
    family: str
    text: str = ""
    number: int = 0


def period_labels(headers: Sequence[Header], fewest: int = 2, of_forecast: bool = False) -> list[str]:
    """The headers that name periods, or none if there are too few to be a history.

    Beside others, those under a heading such as Revenue or Forecast are left out.
    """
    families: dict[str, list[Title]] = {}
    for header in headers:
        if (title := title_of(header)) and title.family != UNNAMED:
            families.setdefault(title.family, []).append(title)
    titles = max(families.values(), key=len, default=[])
    unwanted = {"money", "price", "cost", "stock", "actual" if of_forecast else "forecast"}
    above = {header.label: " ".join((header.group, *header.below)) for header in headers}
    titles = [title for title in titles if not hints(above[title.label]) & unwanted] or titles
    if titles and titles[0].family == "":  # bare numbers may be sizes or price breaks
        return [title.label for title in titles] if _in_steps(titles) else []
    return [title.label for title in titles] if len(titles) >= fewest else []


def unnamed_series(table: Table, headers: Sequence[Header]) -> list[str]:
    """Columns of numbers whose headers count up behind one unknown word."""
    families: dict[str, list[Title]] = {}
    for header in headers:
        if (title := title_of(header)) and title.family == UNNAMED and not hints(header.name):
            families.setdefault(title.text, []).append(title)
    titles = max(families.values(), key=len, default=[])
    figures = [title for title in titles[:20] if table.content(title.label).numeric > 0.9] + titles[20:]
    return [title.label for title in figures] if len(figures) >= 6 and _in_steps(figures) else []


def _in_steps(titles: list[Title]) -> bool:
    numbers = sorted({title.number for title in titles})
    return sum(b - a == 1 for a, b in pairwise(numbers)) >= max(2, 0.8 * (len(numbers) - 1))


def title_of(header: Header) -> Title | None:
    parts = [
        _ABOUT_DEMAND.sub("", part.casefold().replace("_", " ")).strip(" ()")
        for part in (header.name, *header.below)
    ]
    year = next((part for part in (*parts, header.group) if _YEAR.fullmatch(part)), "")
    unnamed = None
    for part in sorted(parts, key=lambda part: part == year):
        month = month_number(part)
        text = f"{year}-{month:02}" if month and year else part
        if is_moment(text):
            return Title(header.label, "date", text)
        if month:
            return Title(header.label, "month", part, month)
        if numbered := _NUMBERED.fullmatch(part):
            word = numbered[1].removeprefix("第") + numbered[3]
            family = "year" if part == year else _SPANS.get(word, _span_of(word))
            if family != UNNAMED:
                return Title(header.label, family, number=int(numbered[2]))
            unnamed = Title(header.label, family, word, int(numbered[2]))
    return unnamed


def _span_of(word: str) -> str:
    return (
        UNNAMED if word == "tag" or hints(word) & {"price", "cost", "money"} else span_hinted(word) or UNNAMED
    )
