"""Rows of a product list that are no products: a shop's picture rows, and the parents of variants."""

import numpy as np

from dms_core.inputs.columns import PRODUCT_COLUMNS, TIMETABLE_COLUMNS, Parts, hints
from dms_core.model import Bools, Ints, count, named, quoted
from dms_core.sheets import Findings, Table, as_text, distinct, some_rows, texts

_MOST_TRIED = 80


def number_labels(parts: Parts) -> list[str]:
    """The headers of the columns of plain numbers. A timetable's cells, such as 8W, are not that."""
    return [
        label
        for name, label in parts.columns.items()
        if PRODUCT_COLUMNS[name].kind.is_number and name not in TIMETABLE_COLUMNS
    ]


def product_rows(table: Table, parts: Parts, findings: Findings) -> Table:
    table = _without_parents(table, parts, findings)
    figures = number_labels(parts)
    empty = table.blank(parts.columns["sku"]) & ~np.isin(table.rows, table.overlong_rows)
    for label in (*figures, *parts.periods) if empty.any() else ():
        empty &= table.blank(label)
    if not figures or not empty.any() or empty.all():
        return table
    rows = some_rows(table.rows[empty])
    findings.note(f"Left out {count(int(empty.sum()), 'row')} with neither a code nor a figure: {rows}.")
    return table.only(~empty)


def _without_parents(table: Table, parts: Parts, findings: Findings) -> Table:
    """A variant takes from its parent's row what its own leaves blank."""
    sku = parts.columns["sku"]
    for label in [each for each in table.by_label if each != sku and each not in parts.periods][:_MOST_TRIED]:
        content, named_so = table.content(label), "parent" in hints(label)
        if label in parts.columns.values() or not content.filled or (content.filled == 1 and not named_so):
            continue
        parent = _parents(table, label, sku, named_so)
        is_parent, child = np.isin(np.arange(len(parent)), parent), parent >= 0
        if not child.any() or (is_parent & child).any():
            continue
        inherited = [each for each in table.by_label if each not in (sku, label, *parts.periods)]
        # A column of successors or accessories names other rows too, but those are products in full.
        lacking = [each for each in parts.columns.values() if table.blank(each)[is_parent].all()]
        if not (
            any(not table.blank(each)[child].all() for each in lacking)
            or (named_so and _is_other_kind(table, is_parent))
        ):
            if named_so:
                findings.warn(
                    f"Under {quoted(label)}, {named(texts(table.cells[sku][is_parent]), 3)} are parents of"
                    " other rows, and were planned too. If they only stand for their variants, remove them."
                )
            continue
        for each in inherited:
            if (takes := child & table.blank(each)).any():
                table = table.with_cells(
                    each, table.cells[each].array.take(np.where(takes, parent, np.arange(len(parent))))
                )
        findings.note(
            f"Left out {count(int(is_parent.sum()), 'parent row')}"
            f" ({named(texts(table.cells[sku][is_parent]), 3)}). Their variants are the products, and took"
            " from them what they lacked."
        )
        return table.only(~is_parent)
    return table


def _parents(table: Table, label: str, sku: str, named_so: bool) -> Ints:
    """Each row's parent's place, or -1. A shop names a parent by its code, or else by its id."""
    codes, cells = distinct(table.cells[label])
    wanted = [as_text(cell).removeprefix("id:") for cell in cells]
    found = np.full(len(wanted), -1)
    for key in (sku, *(each for each in table.by_label if named_so and hints(each) == {"code"})):
        places = {text: place for place, text in enumerate(texts(table.cells[key])) if text}
        found = np.where(found < 0, [places.get(text, -1) for text in wanted], found)
    parent = np.where(found[codes] == np.arange(len(codes)), -1, found[codes])
    return (
        parent
        if named_so or (parent >= 0).sum() >= 0.8 * (~table.blank(label)).sum()
        else np.full(len(codes), -1)
    )


def _is_other_kind(table: Table, is_parent: Bools) -> bool:
    """Whether a column such as Type sets the parents apart."""
    for label in (each for each in table.by_label if "kind" in hints(each)):
        kinds = texts(table.cells[label])
        if not set(kinds[is_parent]) & set(kinds[~is_parent]):
            return True
    return False
