"""The rows of a table as a reader sees them: merged cells, headings above groups, and rows that slipped."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from dms_core.model import Bools, count, quoted
from dms_core.sheets.dates import is_value
from dms_core.sheets.grid import Grid, as_text, texts
from dms_core.sheets.number_spelling import is_blank
from dms_core.sheets.table import Table

_MOST_SUSPECTS = 2000


def with_merged_cells(body: pd.DataFrame, grid: Grid) -> tuple[pd.DataFrame, dict[int, list[int]]]:
    """A cell merged over several rows counts for each. Also gives, by column, the rows that it filled."""
    filled: dict[int, list[int]] = {}
    rows, columns = body.index.to_numpy(), {}
    for first, last, column, _ in grid.merged:
        start, stop = np.searchsorted(rows, [first, last + 1])
        if stop - start > 1 and rows[start] == first and column in body:
            if column not in columns:
                columns[column] = body[column].to_numpy(dtype=object, copy=True)
            columns[column][start:stop] = columns[column][start]
            filled.setdefault(column, []).extend(rows[start + 1 : stop].tolist())
    if columns:
        body = body.copy()
        for column, cells in columns.items():
            body[column] = pd.Series(cells, index=body.index, dtype=object)
    return body, filled


def slipped_rows(body: pd.DataFrame, filled: Bools, lengths: pd.Series | None) -> Bools:
    """Rows of a text file that reach further than most, and have a word just before a column's number."""
    slipped = np.zeros(len(body), dtype=bool)
    if len(body) < 2 or filled.shape[1] < 3:
        return slipped
    suspect = filled[:, -1] & (filled[:, -1].mean() <= 0.5)
    if lengths is not None:
        cells = lengths[body.index].to_numpy()
        suspect |= cells > np.median(cells)
    if not suspect.any() or suspect.all():
        return slipped
    usual = body[~suspect].head(30).to_numpy(dtype=object).T.tolist()
    of_values = [
        place
        for place, column in enumerate(usual[:-1])
        if (seen := [cell for cell in column if cell != ""]) and all(map(is_value, seen))
    ]
    places = np.flatnonzero(suspect)[:_MOST_SUSPECTS]
    for place, row in zip(places, body.iloc[places].to_numpy(dtype=object).tolist(), strict=True):
        slipped[place] = any(
            not is_blank(row[at]) and not is_value(row[at]) and is_value(row[at + 1]) for at in of_values
        )
    return slipped


def with_headings(table: Table) -> Table:
    """In a grouped report, a row with a single word or code heads the rows below. It becomes a column."""
    if len(table.headers) < 3 or len(table.rows) < 2 or (table.cells.iloc[0] != "").sum() != 1:
        return table
    filled = (table.cells != "").to_numpy(dtype=bool)
    alone = (filled.sum(axis=1) == 1) & filled[:, :3].any(axis=1)
    if not alone[0] or alone.all() or np.median(filled[~alone].sum(axis=1)) < 2:
        return table
    label = table.headers[int(np.argmax(filled[0]))].label
    words = np.full(len(alone), "", dtype=object)
    words[alone] = [as_text(max(row, key="".__ne__)) for row in table.cells[alone].to_numpy(dtype=object)]
    others = texts(table.cells[label][~alone].head(200))
    # Among codes of its own shape, it is a product whose figures are missing.
    if _shape(words[0]) in set(map(_shape, others)) and (alone.sum() < 2 or re.search(r"\d", words[0])):
        return table
    closing = ~alone & ~table.blank(label)
    if (own_column := closing.sum() <= alone.sum() and closing.sum() < (~alone).sum()) and closing.any():
        # All else in the headings' column are the groups' totals, such as "Total for Chair".
        names = set(words[alone])
        totals = texts(table.cells[label][closing])
        own_column = all(any(name in total for name in names) for total in totals[:50])
    name = label if own_column else table.free_label("Heading")
    grouped = table.with_cells(name, words).filled_down(name).only(~alone & ~(closing & own_column))
    note = f"Read {count(int(alone.sum()), 'row')} such as {quoted(words[0])} as headings of the rows below."
    return replace(grouped, heading=name).noted(note)


def _shape(text: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", text))
