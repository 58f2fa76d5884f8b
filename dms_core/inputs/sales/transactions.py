"""A history with one row a sale."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from dms_core.freight import mode_of
from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.sales.entries import SPANS_A_YEAR, Sales, check_quantities, products_of, span_of_days
from dms_core.model import Bools, Ints, Problem, count, named, quoted
from dms_core.sheets import (
    CLOCK_TIME,
    FIRST_YEAR,
    LAST_YEAR,
    Cell,
    Findings,
    NumberReader,
    Question,
    Table,
    as_text,
    distinct,
    month_number,
    read_moment,
    read_moments,
    texts,
    wording,
)

_FEWEST_DATES_FOR_A_RHYTHM = 6
_PERIOD_NUMBER = re.compile(r"(?:w|wk|week|kw|cw|m|month|p|period|d|day)? ?(\d{1,4})(?:\.0)?", re.IGNORECASE)
_CANCELLED = re.compile(r"cancell?ed|void(ed)?|storniert|annulée?", re.IGNORECASE)
_HAPPENED = {"order", "ordered", "sold", "invoice", "shipped", "ship", "delivered"}
_PLANNED = {"scheduled", "planned", "requested", "due", "expected", "open", "stock"}


def guess_by_content(table: Table, name: str, taken: list[str]) -> str | None:
    """A date or quantity column whose header is no usual one."""
    merits = {}
    for header in table.headers:
        if header.label in taken:
            continue
        said = wording(header.name)
        if name == "date":
            cells = table.cells[header.label].head(200).tolist()
            spelled = [cell for cell in cells if "date" in said.words or not as_text(cell).isdigit()]
            fit = sum(any(read_moment(cell, order) for order in ("dmy", "mdy")) for cell in spelled)
            fit = fit >= 0.9 * sum(cell != "" for cell in cells) > 0
        else:
            fit = not said.currency and bool(said.words & {"quantity", "demand", "sold", "sales", "volume"})
        if fit:
            merits[header.label] = (
                "quantity" in said.words,
                not said.words & _PLANNED,
                bool(said.words & _HAPPENED),
            )
    return max(merits, key=merits.__getitem__, default=None)


def order_question(text: object, row: int | None, label: str) -> Question:
    return Question(
        f"The dates, such as {quoted(text)}, are ambiguous: day first or month first?",
        "Choose the order (--date-order dmy or --date-order mdy).",
        row=row,
        column=label,
        setting="date_order",
    )


def read_transactions(
    table: Table, mapping: Mapping[str, str], reader: NumberReader, date_order: str | None
) -> Sales:
    findings = reader.findings
    used = ", ".join(f"{name} from {quoted(mapping[name])}" for name in ("sku", "date", "quantity"))
    findings.note(f"Sales history: {len(table.rows):,} rows, with {used}.")
    if wording(mapping["quantity"]).words == {"sales"} and "unit" not in mapping["quantity"].casefold():
        findings.warn(f"{quoted(mapping['quantity'])} was read as units sold. Check that it is not money.")
    product, names = products_of(table, mapping["sku"], findings)
    time, dated, span = _times(table, mapping, date_order, findings)
    quantity = reader.read([mapping["quantity"]], dash=0.0).values
    check_quantities(quantity, table, [mapping["quantity"]], findings)
    quantity = np.where(_cancelled(table, findings), 0.0, quantity)
    mode, modes = _modes(table, mapping["mode"], findings) if "mode" in mapping else (None, ())
    first = None if dated or not (time >= 0).any() else int(time[time >= 0].min())
    months = not dated and bool(month_number(as_text(table.cells[mapping["date"]].iloc[0])))
    return Sales(names, table.rows, product, time, quantity, dated, span, mode, modes, first, months)


def _cancelled(table: Table, findings: Findings) -> Bools:
    cancelled = np.zeros(len(table.rows), dtype=bool)
    for label in (label for label in table.by_label if "status" in label.casefold()):
        codes, cells = distinct(table.cells[label])
        marked = np.array([bool(_CANCELLED.fullmatch(as_text(cell))) for cell in cells], dtype=bool)[codes]
        if marked.any():
            rows = count(int(marked.sum()), "row")
            findings.warn(f"Sales history: left out {rows} that {quoted(label)} marks as cancelled.")
        cancelled |= marked
    return cancelled


def _times(
    table: Table, mapping: Mapping[str, str], order: str | None, findings: Findings
) -> tuple[Ints, bool, str]:
    label = mapping["date"]
    column = table.cells[label]
    if column.dtype == "str":  # without the clock, few values are left to interpret
        column = column.str.replace(CLOCK_TIME, "", regex=True)
    codes, cells = distinct(column)
    numbers = [_period_number(cell) for cell in cells]
    unit = wording(label).unit("time")
    span = unit.name if unit and unit.name in SPANS_A_YEAR else ""
    if any(month_number(as_text(cell)) for cell in cells[:50]):
        span = "month"
    dated = sum(number >= 0 for number in numbers) <= len(cells) / 2
    if not dated and "year" in mapping and span in ("week", "month", "quarter"):
        years = texts(table.cells[mapping["year"]])
        within = np.array([f" {span[0]}{number}" for number in numbers], dtype=object)[codes]
        codes, cells = distinct(pd.Series(years + within))
        dated = True
    if dated:
        moments, doubtful = read_moments(cells, order)
        if doubtful is not None:
            row = int(table.rows[np.argmax(codes == doubtful)])
            findings.refuse(order_question(cells[doubtful], row, label))
        numbers = [moment.day.toordinal() if moment else -1 for moment in moments]
        spans = {moment.span for moment in moments if moment}
        span = spans.pop() if len(spans) == 1 else ""
        days = np.unique([day for day in numbers if day > 0])
        if not span and len(days) >= _FEWEST_DATES_FOR_A_RHYTHM:
            span = span_of_days(days)
    time = np.array(numbers, dtype=np.int64)[codes]

    def describe(place: int) -> Problem:
        text = as_text(cells[codes[place]])
        message = (
            f"{quoted(text)} is not a date from {FIRST_YEAR} to {LAST_YEAR}."
            if text
            else "The date is missing."
        )
        return Problem(message, "Write it like the others, for example 2025-03-31.", column=label)

    findings.reject(table.rows, time < 0, describe)
    return time, dated, span


def _period_number(cell: Cell) -> int:
    text = as_text(cell)
    match = _PERIOD_NUMBER.fullmatch(text)
    return int(match[1]) if match else month_number(text) or -1


def _modes(table: Table, label: str, findings: Findings) -> tuple[Ints | None, tuple[str, ...]]:
    codes, cells = distinct(table.cells[label])
    names = [as_text(cell) for cell in cells]
    modes = tuple(name.casefold() if name.casefold() in SPEEDS else mode_of(name) or "" for name in names)
    unknown = sorted(name for name, mode in zip(names, modes, strict=True) if name and not mode)
    if unknown:
        findings.note(f"Sales history: {named(unknown)} in {quoted(label)}: not air, sea, road or rail.")
    return (codes, modes) if any(modes) else (None, ())
