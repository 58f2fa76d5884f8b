"""A history with one column a period."""

from itertools import pairwise

import numpy as np

from dms_core.inputs.columns import UNNAMED, WITHIN_A_YEAR, Parts, Title, title_of
from dms_core.inputs.sales.entries import Sales, check_quantities, products_of, span_of_days
from dms_core.inputs.sales.times import (
    Timing,
    days_in_years,
    doubt_numbered,
    order_question,
    years_of_rows,
)
from dms_core.model import Floats, Period, Problem, quoted
from dms_core.sheets import Cell, Findings, NumberReader, Question, Table, Weight, month_number, read_moments


def read_period_columns(
    table: Table, parts: Parts, factor: Floats, reader: NumberReader, timing: Timing
) -> Sales:
    """`factor` has one entry a row."""
    findings = reader.findings
    titles = [title for label in parts.periods if (title := title_of(table.by_label[label]))]
    dated = titles[0].family == "date"
    if dated:
        titles = _first_block(titles, findings)
        times, span = _dates(titles, timing.date_order, findings)
        if len(set(times)) < len(times):  # a fiscal week 53 falls on the calendar's week 1
            times, dated = list(range(len(titles))), False
    else:
        titles = _in_order(titles)
        times, span = list(range(len(titles))), titles[0].family.removeprefix(UNNAMED)
    labels, sku = [title.label for title in titles], parts.columns["sku"]
    ends = (quoted(_shown(table, labels[times.index(end(times))])) for end in (min, max))
    findings.tell(
        f"sku from {quoted(sku)}, and {len(labels):,} columns, {' to '.join(ends)}, each read as one"
        f" {span or 'period'}.",
        Weight.ROUTINE,
    )
    if not (span or dated or timing.period):
        _doubt_span(titles, findings)
    product, names = products_of(table, sku, findings)
    quantity = reader.read(labels, dash=0.0).values
    check_quantities(quantity, table, labels, findings)
    numbers = sorted(title.number for title in titles)
    first = numbers[0] if numbers[-1] - numbers[0] == len(set(numbers)) - 1 == len(numbers) - 1 else None
    named_months = not dated and bool(month_number(titles[0].text))
    if named_months:  # they may run from July to June
        first = titles[0].number
    time, row_of_product = np.repeat(times, len(table.rows)), product
    if (
        not dated
        and span in WITHIN_A_YEAR
        and (years := years_of_rows(table, parts, timing, findings)) is not None
    ):
        # Where the numbers wrap round, as from December to January, the year is that of the first column.
        wraps = np.cumsum(np.diff([title.number for title in titles], prepend=0) < 0)
        time = np.concatenate(
            [
                days_in_years(years + later, np.full(len(years), title.number), span)
                for title, later in zip(titles, wraps, strict=True)
            ]
        )
        row_of_product, dated, named_months, first = product * 10_000 + years, True, False, None
        lacking = Problem(f"A year has no such {span}.", "Correct the header or the year.")
        findings.reject(
            np.tile(table.rows, len(labels)), (time < 0) & np.tile(years > 0, len(labels)), lambda _: lacking
        )
    if len(np.unique(row_of_product)) < len(product):
        findings.tell("rows that name the same product were added together.")
    row, product, quantity = (
        np.tile(table.rows, len(labels)),
        np.tile(product, len(labels)),
        quantity * np.tile(factor, len(labels)),
    )
    return Sales(
        names,
        row,
        product,
        time,
        quantity,
        dated,
        span,
        first_number=first,
        named_months=named_months,
        in_columns=True,
    )


def _in_order(titles: list[Title]) -> list[Title]:
    """As they stand if they count up, perhaps round a year's end; else by their numbers."""
    numbers = [title.number for title in titles]
    falls = sum(a > b for a, b in pairwise(numbers))
    wraps_once = falls == 1 and numbers[-1] < numbers[0] and len(numbers) > 2
    return (
        titles
        if wraps_once or len(set(numbers)) < len(numbers)
        else sorted(titles, key=lambda title: title.number)
    )


def _doubt_span(titles: list[Title], findings: Findings) -> None:
    columns = f"columns {quoted(titles[0].label)} to {quoted(titles[-1].label)} do not say what they count"
    if titles[0].family == UNNAMED:
        findings.refuse(
            Question(
                f"The {columns}.",
                "If they are periods, choose which (--period day, week or month).",
                setting="period",
                answers=tuple((each.value, f"Each is a {each}") for each in Period),
            )
        )
    else:
        doubt_numbered(columns, len(titles), findings)


def _shown(table: Table, label: str) -> str:
    header = table.by_label[label]
    return " ".join((header.name, *header.below))


def _first_block(titles: list[Title], findings: Findings) -> list[Title]:
    """Where each date comes twice, as under Units and Revenue, only the first can be demand."""
    first = {title.text: title for title in reversed(titles)}
    if len(first) < len(titles):
        findings.warn("Some dates head more than one column. The first column of each date was read.")
    return [title for title in titles if first[title.text] is title]


def _dates(titles: list[Title], order: str | None, findings: Findings) -> tuple[list[int], str]:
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
