"""Where the table lies in a grid: under titles and header rows, above totals and footnotes."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dms_core.model import Bools, Problem, count, refusal, some
from dms_core.sheets.body import slipped_rows, with_headings, with_merged_cells
from dms_core.sheets.dates import is_moment, is_value
from dms_core.sheets.grid import Cell, Grid, as_text, column_letters, distinct
from dms_core.sheets.header_words import is_unit
from dms_core.sheets.number_spelling import read_numeral
from dms_core.sheets.table import Header, Table

#: What a header stands for: "sku" for the product, any other text if it is known, else None.
KnownAs = Callable[[str], str | None]

_TOP_ROWS = 60
_TOTAL_WORDS = r"(grand |sub[- ]?)?(totals?|totaal|totale|sum|summe|gesamt|gesamtergebnis|合计|合計|итого)"
_TOTAL = re.compile(rf"{_TOTAL_WORDS}\s*:?", re.IGNORECASE)
_SUBTOTAL = re.compile(r"sub[- ]?total\b", re.IGNORECASE)
_MAYBE_TOTAL = re.compile(rf"{_TOTAL_WORDS}\b.*|.* total|", re.IGNORECASE)
_FOOTNOTE = re.compile(r"```|# |\* |\(?\d+ (rows|records)|\w[\w ]*: |end of |(generated|exported) ", re.I)


OVERLONG = Problem(
    "The row has more cells than the header.", "Put quotation marks around a value that holds the separator."
)


def find_table(grid: Grid, role: KnownAs, header_row: int | None = None) -> Table:
    filled = np.array([(cells != "").to_numpy(dtype=bool) for _, cells in grid.cells.items()]).T
    if not filled.any():
        raise refusal("The file is empty.", "Give a table with a header row and a row for each product.")
    in_use = filled.any(axis=1)
    cells, filled = (grid.cells, filled) if in_use.all() else (grid.cells[in_use], filled[in_use])
    if header_row is not None and header_row not in cells.index:
        raise refusal(f"Row {header_row} is empty, so it cannot be the header.", "Choose another row.")
    given = None if header_row is None else int(cells.index.get_loc(header_row))
    top = cells.head((given or 0) + _TOP_ROWS).to_numpy(dtype=object).tolist()
    main = _main_header(top, role) if given is None else given
    names = [as_text(cell) for cell in top[main]]
    keys = [place for place, name in enumerate(names) if name and role(name) == "sku"]
    key = keys[0] if keys else int(np.argmax(filled[main:].sum(axis=0) >= len(filled[main:]) / 2))
    headless = given is None and _is_data(top[main], top[main + 1 :], role)
    start = main if headless else _first_data_row(top, main, key)
    width = len(names) if grid.lengths is None else int(grid.lengths[cells.index[main]])
    width = max(width, key + 1)
    above = top[main - 1] if main and _is_group_row(top[main - 1], key) else [""] * len(names)
    titles: list[Cell] = [""] * len(names) if headless else top[main]
    headers = _headers((titles if headless else above)[:width], titles[:width], top[main + 1 : start])

    body, filled = cells.iloc[start:], filled[start:]
    extra = _summary_rows(body, filled, key, titles)
    notes = []
    if headless:
        notes.append("The file has no header row, so its columns go by their letters.")
    elif main or start > 1:
        first, last = cells.index[main], cells.index[start - 1]
        notes.append(
            f"The header is row {first}." if first == last else f"The header is rows {first}–{last}."
        )
    if extra.any():
        rows = some([str(row) for row in body.index[extra]])
        notes.append(f"Left out {count(int(extra.sum()), 'row')} of totals, notes or headers: {rows}.")
        body, filled = body[~extra], filled[~extra]
    kept = [place for place in range(width) if names[place] or place == key or filled[:, place].any()]
    overlong = filled[:, width:].any(axis=1)
    if grid.separator:
        overlong |= slipped_rows(body, filled, grid.lengths)
    body, merged = with_merged_cells(body, grid)
    table = Table(
        headers=tuple(headers[place] for place in kept),
        cells=body[kept].set_axis([headers[place].label for place in kept], axis=1),
        separator=grid.separator,
        overlong_rows=tuple(body.index[overlong].tolist()),
        hidden_rows=grid.hidden_rows,
        merged_rows={headers[place].label: tuple(merged[place]) for place in kept if place in merged},
        notes=tuple(notes),
    )
    return with_headings(table)


def _is_data(row: list[Cell], below: list[list[Cell]], role: KnownAs) -> bool:
    """Whether the first row is like those below: a date above dates, or else numbers above all numbers."""
    if not below or sum(role(cell) is not None for cell in row if isinstance(cell, str) and cell) > 1:
        return False
    for place, cell in enumerate(row):
        if all(not read_numeral(each[place]) and is_moment(each[place]) for each in below[:5]):
            return is_moment(cell)
    figures = [read_numeral(cell) for place, cell in enumerate(row) if _holds_numbers(below, place)]
    values = [each.with_point or each.with_comma or 0.0 for each in figures if each]
    # Periods, sizes and price breaks head their columns with numbers too, but in order.
    in_order = (
        len(values) < 3 or (np.abs(np.diff(values)) == 1).mean() >= 0.7 or all(map(is_moment, row[-2:]))
    )
    return len(values) == len(figures) and not in_order and any(value % 1 for value in values)


def _main_header(top: list[list[Cell]], role: KnownAs) -> int:
    """The row with the most known names; failing that, the first that is about as full as the rest."""
    sizes = [sum(cell != "" for cell in row) for row in top]
    usual = float(np.median(sizes))
    merits = []
    for row, size in zip(top, sizes, strict=True):
        roles = {role(cell) for cell in row[:60] if isinstance(cell, str) and cell} - {None}
        wide = "sku" in roles and size >= 0.75 * usual
        merits.append((len(roles) > 1 or wide) * (len(roles) + 3 * ("sku" in roles)))
    full = next(place for place, size in enumerate(sizes) if size >= max(0.75 * usual, min(2, max(sizes))))
    best = int(np.argmax(merits))
    # A product that happens to be called "Item" does not make its row the header.
    data_above = sum(sizes[place] >= usual and any(map(is_value, top[place])) for place in range(best))
    return best if merits[best] and (merits[best] > 4 or data_above < 2) else full


def _first_data_row(top: list[list[Cell]], main: int, key: int) -> int:
    """Rows of units and remarks under the header name no product and hold words, not numbers."""
    for place in range(main + 1, len(top)):
        row = [cell for cell in top[place] if cell != ""]
        if all(isinstance(cell, str) and is_unit(cell) for cell in row) and len(row) > 1:
            continue
        if top[place][key] != "" or _is_heading(top[place], top[place + 1 :]):
            return place
        misplaced = [
            cell != "" and read_numeral(cell) is None and _holds_numbers(top[place + 1 :], column)
            for column, cell in enumerate(top[place])
        ]
        values = sum(is_value(cell) for cell, odd in zip(top[place], misplaced, strict=True) if not odd)
        if sum(misplaced) < max(values, 1) or (values and len(row) > len(top[place]) / 2):
            return place
    return len(top)


def _is_heading(row: list[Cell], below: list[list[Cell]]) -> bool:
    """A lone name at the left, straight above a row of figures."""
    alone = [cell for cell in row if cell != ""]
    if len(alone) > 1 or alone[0] not in row[:2] or is_unit(str(alone[0])) or str(alone[0]).startswith("("):
        return False
    return bool(below) and any(map(is_value, below[0]))


def _holds_numbers(rows: list[list[Cell]], column: int) -> bool:
    cells = [row[column] for row in rows[-10:] if row[column] != ""]
    return sum(read_numeral(cell) is not None for cell in cells) > len(cells) / 2


def _is_group_row(row: list[Cell], key: int) -> bool:
    """Headings that each span some columns, as against a title or a line such as 'Exported: ...'."""
    filled = [place for place, cell in enumerate(row) if cell != ""]
    return filled not in ([0], [key]) and not as_text(row[filled[0]]).endswith(":")


def _headers(above: list[Cell], main: list[Cell], below: list[list[Cell]]) -> list[Header]:
    headers, group = [], ""
    for place, (over, cell) in enumerate(zip(above, main, strict=True)):
        group = as_text(over) or group
        parts = [" ".join(as_text(each).split()) for each in (cell, *(row[place] for row in below))]
        name, *rest = [part for part in parts if part] or [as_text(over)]
        units = [part for part in rest if is_unit(part) and part not in "-–"]
        label = " ".join([name, *units]) or f"Column {column_letters(place)}"
        headers.append(Header(label, name, tuple(rest), group))
    times = Counter(header.label for header in headers)
    taken: set[str] = set()
    for place, header in enumerate(headers):
        label = f"{header.group} {header.label}".strip() if times[header.label] > 1 else header.label
        while label in taken:
            label = f"{label} [{column_letters(place)}]"
        taken.add(label)
        headers[place] = replace(header, label=label)
    return headers


def _summary_rows(body: pd.DataFrame, filled: Bools, key: int, header: Sequence[Cell]) -> Bools:
    """Totals, footnotes, and the header repeated where two exports were joined."""
    extra = np.zeros(len(body), dtype=bool)
    sizes, end = filled.sum(axis=1), len(body)
    while end > 1 and sizes[end - 1] == 1 and filled.shape[1] > 1 and len(body) - end < _TOP_ROWS:
        end -= 1
    for place in range(end, len(body)):
        text = as_text(body.iat[place, int(np.argmax(filled[place]))])
        apart = body.index[place] > body.index[place - 1] + 1 or extra[place - 1]
        extra[place] = bool(_FOOTNOTE.match(text)) or (apart and " " in text)
    codes, names = distinct(body[key])
    suspects = [code for code, name in enumerate(names) if name == header[key] or _may_be_total(name)]
    places = np.flatnonzero(np.isin(codes, suspects) & ~extra)[-500:]
    usually_filled = filled.mean(axis=0) >= 0.5 if len(body) else filled.any(axis=0)
    for place, row in zip(places, body.iloc[places].to_numpy(dtype=object).tolist(), strict=True):
        name = as_text(row[key])
        labelled = any(_TOTAL.fullmatch(as_text(cell)) for cell in ([name] if name else row))
        labelled |= bool(_SUBTOTAL.match(name))
        if row == list(header) or (labelled and (usually_filled & ~filled[place]).any()):
            extra[place] = True
        elif place in (0, end - 1, len(body) - 1) and (labelled or name or _only_numbers(row)):
            extra[place] = _adds_up(body[~extra], int(body.index[place]), 1 if labelled else 2)
    return extra


def _only_numbers(row: Sequence[Cell]) -> bool:
    return all(cell == "" or read_numeral(cell) for cell in row)


def _may_be_total(name: Cell) -> bool:
    return isinstance(name, str) and _MAYBE_TOTAL.fullmatch(name) is not None


def _adds_up(body: pd.DataFrame, row: int, needed: int) -> bool:
    """Whether this row holds the sum of the others in `needed` columns, and in a third of them."""
    totals = [(column, _both_ways(cell)) for column, cell in body.loc[row].items()]
    stated = [(column, np.array(total)) for column, total in totals if any(total)][:20]
    matches = 0
    for column, total in stated:
        codes, cells = distinct(body[column].drop(row))
        sums = np.array([_both_ways(cell) for cell in cells]).reshape(-1, 2)[codes].sum(axis=0)
        matches += bool(((total != 0) & np.isclose(sums, total, rtol=2e-3, atol=0)).any())
    return bool(stated) and matches >= max(min(needed, len(stated)), len(stated) // 3)


def _both_ways(cell: Cell) -> tuple[float, float]:
    """Its value with a decimal point and with a decimal comma; 0 where it has none."""
    numeral = read_numeral(cell)
    return (numeral.with_point or 0.0, numeral.with_comma or 0.0) if numeral else (0.0, 0.0)
