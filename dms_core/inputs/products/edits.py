"""Changes made to a product table by hand, kept apart from the file that they apply to."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from dms_core.inputs.columns import Parts
from dms_core.inputs.products.list_rows import number_labels
from dms_core.model import number_as_typed, read_typed_number
from dms_core.sheets import Cell, Findings, NumberReader, Table, read_numeral, texts

Typed = Mapping[str, object]

_PLAIN_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,' ]*")


@dataclass(frozen=True)
class Edits:
    #: Row number to header to new cell. A number past the file's last row adds a row.
    cells: dict[int, dict[str, str | float]] = field(default_factory=dict)
    deleted: tuple[int, ...] = ()

    def apply(self, table: Table) -> Table:
        if not (self.cells or self.deleted):
            return table
        rows = table.cells.index.union(list(self.cells)).difference(list(self.deleted))
        cells = table.cells.reindex(rows, fill_value="")
        for label in {label for typed in self.cells.values() for label in typed} & set(cells):
            cells[label] = cells[label].astype(object)
        for row, typed in self.cells.items():
            for label, cell in typed.items():
                if row in rows and label in cells:
                    cells.at[row, label] = cell
        touched = [row for row in self.cells if row in rows]
        emptied = [row for row in touched if (cells.loc[row] == "").all()]
        overlong = tuple(row for row in table.overlong_rows if row not in self.cells)
        return replace(table, cells=cells.drop(emptied), overlong_rows=overlong)

    def followed_by(
        self, table: Table, changed: Mapping[int, Typed], added: Sequence[Typed], deleted: Iterable[int]
    ) -> "Edits":
        """These edits of the file's `table` and then more. None stands for a cleared cell."""
        last = max([int(table.rows.max(initial=1)), *self.cells, *self.deleted])
        cells = dict(self.cells)
        for row, typed in (*changed.items(), *enumerate(added, last + 1)):
            cells[row] = cells.get(row, {}) | {label: _cell(value) for label, value in typed.items()}
        gone = sorted({*self.deleted, *deleted})
        return Edits({row: typed for row, typed in cells.items() if row not in gone}, tuple(gone))


def _cell(value: object) -> Cell:
    if isinstance(value, int | float):
        return "" if np.isnan(value) else float(value)
    return "" if value is None else str(value).strip()


def editable(table: Table, parts: Parts, decimal: str | None) -> pd.DataFrame:
    """The table without its history, as text. A column of plain numbers has them with a decimal point."""
    columns = {label: texts(table.cells[label]) for label in table.by_label if label not in parts.periods}
    for label in columns.keys() & number_labels(parts):
        findings = Findings()
        numbers = NumberReader(table, decimal, findings).read([label], lambda _: None).values.tolist()
        if not findings.problems:
            columns[label] = np.array(
                ["" if np.isnan(each) else number_as_typed(each, 15) for each in numbers]
            )
    return pd.DataFrame(columns, index=table.rows, dtype="str")


def typed_cell(parts: Parts, label: str, typed: str | None, before: str = "") -> Cell:
    """What was typed over `before` in a cell of `editable`. Raises `DmsError` for a number that is in doubt.

    A plain number is kept as one, so that the file's decimal sign has no say in it. Other text, such as
    "350 g", is read with the rest of its column, which reports it if it is wrong.
    """
    text = (typed or "").strip()
    if label not in number_labels(parts) or not _PLAIN_NUMBER.fullmatch(text):
        return text
    old = read_numeral(before)
    return read_typed_number(text, usual=old.with_point if old else None)
