"""A user's column choices and edits, carried from one reading of a table to another."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from dms_core.inputs.columns import find_header
from dms_core.inputs.products import Edits, facts_of
from dms_core.model import quoted
from dms_core.sheets import FileOptions, Table, as_text, texts

#: A column under a new header is the old one if this share of its cells is the same.
_SAME_CELLS = 0.8
#: A product's code, and how often it has stood in the rows above.
_Code = tuple[str, int]


def same_headers(old: Table, new: Table, by_position: bool) -> dict[str, str]:
    """Each old label's new one, where it has any. `by_position` is for one file in another encoding."""
    if by_position and len(old.by_label) == len(new.by_label):
        return dict(zip(old.by_label, new.by_label, strict=True))
    labels = {label: label for label in old.by_label if label in new.by_label}
    fresh = {label: Counter(texts(new.cells[label])) for label in new.by_label if label not in labels}
    for label in (each for each in old.by_label if each not in new.by_label):
        cells, rows = Counter(texts(old.cells[label])), min(len(old.rows), len(new.rows))
        alike = [other for other in fresh if (cells & fresh[other]).total() >= _SAME_CELLS * rows]
        if len(alike) == 1:
            labels[label] = alike[0]
            del fresh[alike[0]]
    return labels


def carried_options(
    options: FileOptions, old: Table, labels: Mapping[str, str]
) -> tuple[FileOptions, list[str]]:
    """The choices whose columns are still there, and the others in words."""
    lost = []

    def now(header: str) -> str | None:
        label = find_header(old, header) if header else None
        if not label or labels.get(label) == label:  # also "no column", and the choices for other files
            return header
        if label not in labels:
            lost.append(f"the choice of the column {quoted(header)}")
        return labels.get(label)

    columns = {name: new for name, header in options.columns.items() if (new := now(header)) is not None}
    keep_rows = {
        new: kinds for header, kinds in options.keep_rows.items() if (new := now(header)) is not None
    }
    return replace(options, columns=columns, keep_rows=keep_rows), lost


def carried_edits(
    edits: Edits,
    old: Table,
    new: Table,
    labels: Mapping[str, str],
    chosen: Mapping[str, str],
    same_rows: bool,
) -> tuple[Edits, list[str]]:
    """The edits in the rows that their products have now, and in words those that no longer apply.

    `chosen` is the old table's mapping. A cell that the new file has changed keeps the file's value, unless
    `same_rows` says that this is one file in another encoding.
    """
    key = facts_of(old, chosen)[0].columns.get("sku", old.headers[0].label)
    new_key = labels.get(key) or facts_of(new)[0].columns.get("sku", new.headers[0].label)
    codes = _codes(old, key)
    rows = {code: row for row, code in _codes(new, new_key).items()}
    moved = {row: row if same_rows else rows.get(code) for row, code in codes.items()}
    cells: dict[int, dict[str, str | float]] = {}
    lost, last_row = [], int(new.rows.max(initial=1))
    for row, typed in edits.cells.items():
        code = codes[row][0] if row in codes else as_text(typed.get(key, ""))
        place = moved.get(row)
        if row not in codes and (same_rows or (code, 0) not in rows):
            place = last_row = last_row + 1
        if place is None:
            lost.append(f"the {'edits of' if row in codes else 'added row for'} {quoted(code)}")
            continue
        for label, cell in typed.items():
            applies = label in labels
            if applies and row in codes and not same_rows:
                in_file = as_text(new.cells[labels[label]].loc[place])
                applies = in_file in (as_text(old.cells[label].loc[row]), as_text(cell))
            if applies:
                cells.setdefault(place, {})[labels[label]] = cell
            else:
                lost.append(f"the edit of {quoted(code)} under {quoted(label)}")
    deleted = sorted(place for row in edits.deleted if (place := moved.get(row)) is not None)
    return Edits(cells, tuple(deleted)), lost


def _codes(table: Table, label: str) -> dict[int, _Code]:
    seen: Counter[str] = Counter()
    codes = {}
    for row, code in zip(table.rows.tolist(), texts(table.cells[label]), strict=True):
        codes[row] = code, seen[code]
        seen[code] += 1
    return codes
