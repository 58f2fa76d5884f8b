"""A table with named columns, as it lay in one file or sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from dms_core.model import Bools, Ints, quoted
from dms_core.sheets.contents import Content, sample_rows


@dataclass(frozen=True)
class Header:
    #: Unique in its table; what the user sees and maps.
    label: str
    #: The cell in the main header row.
    name: str
    #: The header rows under it, and the heading that spans it from above.
    below: tuple[str, ...] = ()
    group: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """`cells` has the headers' labels as columns and the spreadsheet's row numbers as its index."""

    headers: tuple[Header, ...]
    cells: pd.DataFrame
    separator: str = ""
    #: Rows with more cells than the header, whose values may have slipped a column.
    overlong_rows: tuple[int, ...] = ()
    hidden_rows: tuple[int, ...] = ()
    #: By label: the rows that have their value from a merged cell above.
    merged_rows: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    #: The label of the column that holds the heading under which each row stood.
    heading: str = ""
    notes: tuple[str, ...] = ()
    file: str = ""
    #: Whether the file was merely found in a folder or an archive.
    found: bool = False
    sheet: str = ""
    sheets: tuple[str, ...] = ()

    @cached_property
    def rows(self) -> Ints:
        return self.cells.index.to_numpy(dtype=np.int64)

    @cached_property
    def by_label(self) -> dict[str, Header]:
        return {header.label: header for header in self.headers}

    @property
    def title(self) -> str:
        """For messages, in quotation marks."""
        if len(self.sheets) < 2:
            return quoted(self.file)
        return f"sheet {quoted(self.sheet)}" + f" of {quoted(self.file)}" * bool(self.file)

    @cached_property
    def _contents(self) -> dict[str, Content]:
        return {}

    def content(self, label: str) -> Content:
        if label not in self._contents:
            self._contents[label] = Content(self.cells[label], sample_rows(len(self.cells)))
        return self._contents[label]

    def only(self, rows: Bools) -> "Table":
        return self if rows.all() else replace(self, cells=self.cells[rows])

    def with_cells(self, label: str, cells: pd.Series | np.ndarray) -> "Table":
        """With this column replaced, or added at the end."""
        frame = self.cells.copy(deep=False)
        frame[label] = cells
        headers = self.headers if label in self.by_label else (*self.headers, Header(label, label))
        return replace(self, headers=headers, cells=frame)

    def blank(self, label: str) -> Bools:
        return (self.cells[label] == "").to_numpy(dtype=bool)

    def filled_down(self, label: str) -> "Table":
        """With each blank cell of a column taking the value above it."""
        above = np.maximum.accumulate(np.where(self.blank(label), 0, np.arange(len(self.cells))))
        return self.with_cells(label, self.cells[label].array.take(above))

    def noted(self, *notes: str) -> "Table":
        return replace(self, notes=(*self.notes, *notes))

    def free_label(self, wanted: str) -> str:
        while wanted in self.by_label:
            wanted += " (2)"
        return wanted
