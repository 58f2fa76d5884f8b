"""The cells of a file before anything is known about their meaning."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dms_core.model import Ints, Problem, quoted, spreadsheet_plain

#: Trimmed text, "" for a blank, or a number that a workbook stored as one.
Cell = str | float
#: Stands in a workbook's cell whose formula no spreadsheet has computed yet.
UNCOMPUTED = "#UNCOMPUTED!"
_ERROR = re.compile(r"#(N/A|NV|N/D|DIV/0!|NAME\?|[A-Z]{3,8}!|Err:\d+)")


@dataclass(frozen=True)
class Grid:
    """`cells` has columns 0, 1, ... and the spreadsheet's row numbers as its index."""

    cells: pd.DataFrame
    #: Of a text file.
    separator: str = ""
    #: How many cells each row had, where the rows of a text file differ.
    lengths: pd.Series | None = None
    #: First row, last row, first column, last column, all inclusive. Only the first cell has the value,
    #: and a range may reach beyond `cells`.
    merged: tuple[tuple[int, int, int, int], ...] = ()
    #: Those of `cells` that a spreadsheet does not show: hidden, filtered out, collapsed or of no size.
    hidden_rows: tuple[int, ...] = ()
    hidden_columns: tuple[int, ...] = ()


def distinct(cells: pd.Series) -> tuple[Ints, list[Cell]]:
    """Each cell's place among the distinct values, so that each value is interpreted once."""
    codes, values = pd.factorize(cells)
    return codes, values.tolist()


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return spreadsheet_plain(cell)
    return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"


def spread(codes: Ints, values: Sequence[object]) -> np.ndarray:
    """One object a cell, from one a distinct value."""
    return np.fromiter(values, dtype=object, count=len(values))[codes]


def texts(cells: pd.Series) -> np.ndarray:
    codes, values = distinct(cells)
    return spread(codes, [as_text(value) for value in values])


def column_letters(position: int) -> str:
    """A for 0, AA for 26."""
    before, last = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_fault(text: str) -> Problem | None:
    """For a cell that a spreadsheet could not work out, or never did."""
    if text == UNCOMPUTED:
        remedy = "Open the file in a spreadsheet, let it calculate, and save it."
        return Problem("The cell holds a formula that was never computed.", remedy)
    if _ERROR.fullmatch(text):
        return Problem(f"{quoted(text)} is a spreadsheet's error.", "Mend its formula, or enter the value.")
    return None


def cell_faults(cells: Sequence[Cell]) -> dict[int, Problem]:
    """Those among many cells, by their place."""
    marked = ((place, str(cell)) for place, cell in enumerate(cells) if str(cell)[:1] == "#")
    return {place: fault for place, text in marked if (fault := cell_fault(text))}
