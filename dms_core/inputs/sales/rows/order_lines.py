"""What an export states once, on the first line of an order or a product, and leaves blank below."""

from dataclasses import replace

import numpy as np

from dms_core.inputs.columns import hints
from dms_core.inputs.sales.rows.lines import Lines
from dms_core.model import Bools, Ints, count, named, quoted
from dms_core.sheets import Findings, Weight, distinct, texts


def with_first_lines_spread(lines: Lines, findings: Findings) -> Lines:
    if orders := _orders(lines):
        order, first = orders
        lead = np.zeros(order.max() + 1, dtype=np.int64)
        lead[order[first]] = np.flatnonzero(first)
        source = np.where(
            first[lead[order]] & (order[lead[order]] == order), lead[order], np.arange(len(order))
        )
        table = lines.table
        for label in (*filter(None, [lines.date]), *lines.others):
            if table.content(label).filled < 1 and (table.blank(label) | first).all():
                table = table.with_cells(label, table.cells[label].array.take(source))
        lines = replace(lines, table=table)
    return _with_products(lines, findings)


def _orders(lines: Lines) -> tuple[Ints, Bools] | None:
    """Each row's order, and the rows that speak for theirs."""
    table = lines.table
    if lines.date is None:
        return None
    partial = [label for label in (lines.date, *lines.others) if 0 < table.content(label).filled < 1]
    for key in (label for label in lines.others if table.content(label).filled == 1 and partial):
        keys = table.content(key)
        if not keys.repeats or len(keys.values) < 2 or hints(key) & {"product", "sku", "price", "money"}:
            continue
        for label in partial:
            said = table.content(label)
            once = (np.bincount(keys.codes, said.has) == 1).mean() >= 0.95
            # A mark on a line of its own accord, such as Cancelled, is not there once in every order.
            if once and not all("void" in hints(value) for value in said.values):
                return distinct(table.cells[key])[0], ~table.blank(label)
    if lines.date in partial and not (undated := table.blank(lines.date))[0]:
        dates = table.content(lines.date)
        twin = any(np.array_equal(table.content(label).has, dates.has) for label in partial[1:])
        if (twin and undated.sum() > 1) or (undated.sum() > 2 and undated.mean() > 0.3 and dates.unique == 1):
            return np.cumsum(~undated) - 1, ~undated
    return None


def _with_products(lines: Lines, findings: Findings) -> Lines:
    """Rows with no code: a pivot table's rows under their product, or a shop's lines for fees and tips."""
    table = lines.table
    if not (nameless := table.blank(lines.sku)).any() or nameless.all():
        return lines
    for label in lines.others:
        if {"product", "name"} <= hints(label) or (hints(label) == {"name"} and label.casefold() != "name"):
            uncoded = nameless & ~table.blank(label)
            if uncoded.any() and uncoded.mean() < 0.5:
                names = named(dict.fromkeys(texts(table.cells[label][uncoded])), 3)
                findings.tell(
                    f"left out {count(int(uncoded.sum()), 'row')} with nothing under {quoted(lines.sku)}"
                    f" ({names}). If they are products, give them their codes.",
                    Weight.DOUBT,
                )
                return lines.only(~uncoded)
    telling = [lines.date] if lines.date else lines.others
    placed = any(not table.blank(label)[nameless].any() for label in telling)
    if (
        placed
        and not nameless[0]
        and nameless.sum() > 1
        and nameless.mean() > 0.3
        and table.content(lines.sku).unique == 1
    ):
        findings.tell(f"a blank under {quoted(lines.sku)} was read as the product above it.")
        return replace(lines, table=table.filled_down(lines.sku))
    return lines
