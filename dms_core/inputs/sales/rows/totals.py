"""Rows that sum others up, known by their arithmetic rather than by their label."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from dms_core.inputs.columns import total_words
from dms_core.inputs.sales.rows.lines import Lines
from dms_core.model import Bools, count
from dms_core.sheets import Cell, Findings, distinct

_ROUNDING = 2e-3


def without_totals(lines: Lines, findings: Findings) -> Lines:
    table = lines.table
    codes, names = distinct(table.cells[lines.sku])
    worded = np.array([_is_total(name) for name in names], dtype=bool)[codes]
    nameless = table.blank(lines.sku)
    undated = np.zeros(len(codes), dtype=bool)
    if lines.date:
        undated = table.blank(lines.date)
        if table.content(lines.date).dates < 1 or len(codes) > 1000:
            lettered = table.cells[lines.date].astype("str").str.contains("[A-Za-zА-я]{3}|[计計계]")
            undated = undated | _where(table.cells[lines.date], lettered.to_numpy(dtype=bool), _is_total)
    labels = lines.parts.periods or [lines.parts.columns["quantity"]]
    suspect = worded | nameless | undated
    empty = nameless | undated
    for label in labels if empty.any() else ():
        empty &= table.blank(label)
    extra = empty | _adds_up(lines, suspect & ~empty, undated, nameless | worded) | _grand_total(lines)
    if extra.all() or not extra.any():
        return lines
    findings.tell(f"left out {count(int(extra.sum()), 'row')} of totals or notes: {lines.rows_named(extra)}.")
    return lines.only(~extra)


def _is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and total_words().search(cell) is not None


def _where(cells: pd.Series, among: Bools, test: Callable[[Cell], bool]) -> Bools:
    codes, values = distinct(cells[among])
    found = among.copy()
    found[among] = np.array([test(value) for value in values], dtype=bool)[codes]
    return found


def _adds_up(lines: Lines, suspect: Bools, undated: Bools, nameless: Bools) -> Bools:
    if not suspect.any():
        return suspect
    # One number a row, in which the periods count differently.
    value = np.nan_to_num(lines.amounts) @ np.sqrt(np.arange(1, lines.amounts.shape[1] + 1))
    sold = np.where(suspect, 0.0, value)
    running, places = np.cumsum(sold), np.flatnonzero(suspect)
    stated, slack = value[places], _ROUNDING * np.abs(value[places]) + 1e-9
    edges = np.unique([0.0, running[-1], *running[places]])
    fits = np.zeros(len(places), dtype=bool)
    for side in (-1, 1):  # the sum of the rows back to an earlier total, or on to a later one
        wanted = running[places] + side * stated
        fits |= np.searchsorted(edges, wanted - slack) < np.searchsorted(edges, wanted + slack, "right")
    for label in (
        *filter(None, [lines.sku, lines.date]),
        *lines.others[:30],
    ):  # or of one unit, day or product
        codes = distinct(lines.table.cells[label])[0]
        fits |= (np.abs(np.bincount(codes, sold)[codes[places]] - stated) <= slack) & ~lines.table.blank(
            label
        )[places]
    fits &= np.isfinite(lines.amounts[places]).any(axis=1)
    # A sale that lacks only its date or its product may equal another by chance. Totals come as a set.
    sure = (nameless & (undated | (lines.date is None)))[places]
    if fits[~sure].sum() < max(2, 0.8 * (~sure).sum()):
        fits &= sure
    found = np.zeros(len(suspect), dtype=bool)
    found[places] = fits
    for label in (lines.sku, *filter(None, [lines.date]), *lines.others[:30]) if undated.any() else ():
        found |= _where(lines.table.cells[label], undated, _is_total)
    return found


def _grand_total(lines: Lines) -> Bools:
    """The first or last row of a table by period, whatever it is called."""
    amounts, found = np.nan_to_num(lines.amounts), np.zeros(len(lines.amounts), dtype=bool)
    if lines.date is None and len(amounts) > 3:
        for place in (0, -1):
            varied = len(np.unique(amounts[place])) > 2
            found[place] = varied and np.allclose(2 * amounts[place], amounts.sum(axis=0), rtol=1e-6)
    return found
