"""A history with one column a period."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dms_core.inputs.sales.entries import Sales, check_quantities, products_of, span_of_days
from dms_core.inputs.sales.transactions import order_question
from dms_core.model import quoted
from dms_core.sheets import (
    Cell,
    Findings,
    Header,
    NumberReader,
    Table,
    month_number,
    read_moment,
    read_moments,
)

_ABOUT_DEMAND = re.compile(
    r"(?<![a-z])(sum of|sales|sold|demand|qty|quantity|units|usage|w/[ce]|week (of|ending|starting))(?![a-z])"
)
_NUMBERED = re.compile(r"([a-z]*)[ .\-]*(\d{1,4})")
_SPANS = {
    **dict.fromkeys(("w", "wk", "week", "kw", "cw", "woche"), "week"),
    **dict.fromkeys(("m", "month", "monat"), "month"),
    **dict.fromkeys(("d", "day"), "day"),
    **dict.fromkeys(("q", "quarter"), "quarter"),
    **dict.fromkeys(("fy", "year"), "year"),
    **dict.fromkeys(("p", "period", "t", ""), ""),
}
_YEAR = re.compile(r"(19|20)\d\d")


@dataclass(frozen=True)
class _Title:
    """What one header says: a date, or a number in a series such as W0, W1, ..."""

    label: str
    family: str
    text: str = ""
    number: int = 0


def period_labels(headers: Sequence[Header], taken: Collection[str] = (), fewest: int = 2) -> list[str]:
    """The headers that name periods, or none if there are too few to be a history."""
    return [title.label for title in _titles(headers, taken, fewest)]


def _titles(headers: Sequence[Header], taken: Collection[str], fewest: int) -> list[_Title]:
    families: dict[str, list[_Title]] = {}
    for header in headers:
        if header.label not in taken and (title := _title(header)):
            families.setdefault(title.family, []).append(title)
    titles = max(families.values(), key=len, default=[])
    if titles and titles[0].family == "":  # bare numbers may be sizes or price breaks
        in_steps = sum(abs(b.number - a.number) == 1 for a, b in pairwise(titles))
        return titles if in_steps >= max(2, 0.8 * (len(titles) - 1)) else []
    return titles if len(titles) >= fewest else []


def _title(header: Header) -> _Title | None:
    parts = [
        _ABOUT_DEMAND.sub("", part.casefold().replace("_", " ")).strip(" ()")
        for part in (header.name, *header.below)
    ]
    year = next((part for part in (*parts, header.group) if _YEAR.fullmatch(part)), "")
    for part in sorted(parts, key=lambda part: part == year):
        numbered = _NUMBERED.fullmatch(part)
        month = month_number(part)
        text = f"{part} {year}" if month and year else part
        if any(read_moment(text, order) for order in ("dmy", "mdy")):
            return _Title(header.label, "date", text)
        if month:
            return _Title(header.label, "month", part, month)
        if numbered and numbered[1] in _SPANS:
            return _Title(
                header.label, "year" if part == year else _SPANS[numbered[1]], number=int(numbered[2])
            )
    return None


def read_period_columns(
    table: Table, sku_label: str, labels: list[str], reader: NumberReader, date_order: str | None
) -> Sales:
    findings = reader.findings
    titles = _titles([table.by_label[label] for label in labels], (), 1)
    dated = titles[0].family == "date"
    if dated:
        titles = _first_block(titles, findings)
        times, span = _dates(titles, date_order, findings)
        if len(set(times)) < len(times):  # a fiscal week 53 falls on the calendar's week 1
            times, dated = list(range(len(titles))), False
    else:
        newest_first = all(a.number > b.number for a, b in pairwise(titles))
        times, span = list(range(len(titles)))[:: -1 if newest_first else 1], titles[0].family
    labels = [title.label for title in titles]
    findings.note(
        f"Sales history: {len(labels):,} columns, {quoted(_shown(table, labels[0]))} to "
        f"{quoted(_shown(table, labels[-1]))}, each read as one {span or 'period'}."
    )
    product, names = products_of(table, sku_label, findings)
    if len(names) < len(product):
        findings.note("Sales history: rows that name the same product were added together.")
    quantity = reader.read(labels, dash=0.0).values
    check_quantities(quantity, table, labels, findings)
    row, product = np.tile(table.rows, len(labels)), np.tile(product, len(labels))
    numbers = sorted(title.number for title in titles)
    first = numbers[0] if numbers[-1] - numbers[0] == len(set(numbers)) - 1 == len(numbers) - 1 else None
    named = not dated and bool(month_number(titles[0].text))
    if named:  # they may run from July to June
        first = titles[times.index(0)].number
    time = np.repeat(times, len(table.rows))
    return Sales(names, row, product, time, quantity, dated, span, first_number=first, named_months=named)


def _shown(table: Table, label: str) -> str:
    header = table.by_label[label]
    return " ".join((header.name, *header.below))


def _first_block(titles: list[_Title], findings: Findings) -> list[_Title]:
    """Where each date comes twice, as under Units and Revenue, only the first can be demand."""
    first = {title.text: title for title in reversed(titles)}
    if len(first) < len(titles):
        findings.warn("Some dates head more than one column. The first column of each date was read.")
    return [title for title in titles if first[title.text] is title]


def _dates(titles: list[_Title], order: str | None, findings: Findings) -> tuple[list[int], str]:
    texts: list[Cell] = [title.text for title in titles]
    moments, doubtful = read_moments(texts, order)
    if doubtful is not None:
        # 01/02, 01/03, 01/04 ... could be days or months, but only one reading may have even steps.
        even = [each for each in ("dmy", "mdy") if _evenly_spaced(texts, each)]
        if len(even) == 1:
            moments = read_moments(texts, even[0])[0]
        else:
            findings.refuse(order_question(titles[doubtful].text, None, titles[doubtful].label))
    if None in moments:
        title = titles[moments.index(None)]
        findings.refuse(order_question(title.text, None, title.label))
        return [0] * len(titles), ""
    days = [moment.day.toordinal() for moment in moments if moment]
    named = {moment.span for moment in moments if moment}
    if len(named) == 1 and named != {""}:
        return days, named.pop()
    return days, (span_of_days(np.unique(days)) or "day") if len(days) > 1 else ""


def _evenly_spaced(texts: list[Cell], order: str) -> bool:
    days = [moment.day.toordinal() for moment in read_moments(texts, order)[0] if moment]
    steps = np.abs(np.diff(days))
    return bool(steps.max(initial=0) <= 1.15 * steps.min(initial=10**6))
