"""Columns of numbers: which decimal sign they use, and which cells are no number."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from dms_core.model import Bools, Floats, Problem, quoted
from dms_core.sheets.findings import Findings, Question
from dms_core.sheets.grid import Cell, as_text, cell_fault, distinct
from dms_core.sheets.header_words import COUNTING_WORDS
from dms_core.sheets.number_spelling import BLANK_WORDS, DASHES, Numeral, proven_sign, read_numeral
from dms_core.sheets.table import Table

#: Stands for a cell that is filled but wrong, so that it is not also reported as missing.
BAD = np.inf

_SIGN_NAMES = {".": "point", ",": "comma"}
_ROWS_FOR_EVIDENCE = 2000

_Values = TypeVar("_Values", float, Floats)
#: What to multiply a number by when a cell gives this unit; None if the unit makes no sense there.
UnitScale = Callable[[str], float | None]


def scaled_by(value: _Values, factor: float) -> _Values:
    """350 / 1000 is the 0.35 of a clean file; 350 × 0.001 is not."""
    return value / round(1 / factor) if factor in (1e-2, 1e-3, 1e-6) else value * factor


def counted(unit: str) -> float | None:
    return 1.0 if unit.strip("./ ") in COUNTING_WORDS else None


@dataclass(frozen=True)
class Numbers:
    """NaN for a blank and `BAD` for a rejected cell."""

    values: Floats
    has_unit: Bools


class NumberReader:
    """Reads the number columns of one table. `decimal` is the user's choice of sign, if any.

    The columns in `codes` say nothing of the file's decimal sign: 1.10 may be a product.
    """

    def __init__(
        self, table: Table, decimal: str | None, findings: Findings, codes: Collection[str] = ()
    ) -> None:
        self.table, self.decimal, self.findings, self.codes = table, decimal, findings, codes
        self.currencies: set[str] = set()
        self._asked = False

    def read(self, labels: Sequence[str], scale: UnitScale = counted, dash: float = np.nan) -> Numbers:
        """Columns that share one meaning, laid end to end. `dash` is what a lone dash stands for."""
        table, height = self.table, len(self.table.rows)
        codes, cells = distinct(pd.concat([table.cells[label] for label in labels], ignore_index=True))
        numerals = [read_numeral(cell) for cell in cells]
        self.currencies.update(each.currency for each in numerals if each and each.currency)
        sign = self.decimal or proven_sign(numerals)
        doubtful = [code for code, each in enumerate(numerals) if each and each.ambiguous]
        if doubtful and not sign:
            first = int(np.argmax(np.isin(codes, doubtful)))
            sign = self._settle(str(cells[codes[first]]), labels[first // height], first % height)
        found = [_value(*pair, sign or ".", scale, dash) for pair in zip(cells, numerals, strict=True)]
        values = np.array([BAD if isinstance(each, Problem) else each for each in found], dtype=float)[codes]

        def describe(place: int) -> Problem:
            problem = found[codes[place]]
            assert isinstance(problem, Problem)
            return Problem(problem.message, problem.remedy, column=labels[place // height])

        self.findings.reject(np.tile(table.rows, len(labels)), values == BAD, describe)
        return Numbers(values, np.array([bool(each and each.unit) for each in numerals], dtype=bool)[codes])

    def _settle(self, cell: str, label: str, position: int) -> str:
        """For a column where every number with a sign looks like 1,234."""
        sign = self._sign_elsewhere
        if "." in cell and self.table.separator == ",":
            if sign != ",":
                return "."
            sign = ""
        if sign:
            self.findings.note(
                f"Numbers such as {quoted(cell)} were read with a decimal {_SIGN_NAMES[sign]}, "
                "as in the file's other columns."
            )
        elif not self._asked:
            self._asked = True
            numeral = read_numeral(cell)
            assert numeral is not None
            self.findings.refuse(
                Question(
                    f"{quoted(cell)} is ambiguous: {numeral.with_point:g} with a decimal point, "
                    f"{numeral.with_comma:g} with a decimal comma.",
                    "Choose the decimal sign (--decimal point or --decimal comma).",
                    row=int(self.table.rows[position]),
                    column=label,
                    setting="decimal",
                    answers=((".", "Point: 1,234.5"), (",", "Comma: 1.234,5")),
                )
            )
        return sign

    @cached_property
    def _sign_elsewhere(self) -> str:
        signs = set()
        for label, cells in self.table.cells.head(_ROWS_FOR_EVIDENCE).items():
            values = [cell for cell in distinct(cells)[1] if cell != ""]
            numerals = [read_numeral(cell) for cell in values]
            if label not in self.codes and numerals.count(None) <= len(numerals) / 10:
                # Between commas, a lone 1.234 is taken to have a decimal point.
                pointed = self.table.separator == "," and any("." in str(cell) for cell in values)
                signs.add(proven_sign(numerals) or "." * pointed)
        signs.discard("")
        return signs.pop() if len(signs) == 1 else ""


def _value(cell: Cell, numeral: Numeral | None, sign: str, scale: UnitScale, dash: float) -> float | Problem:
    if numeral is None:
        text = as_text(cell)
        if text.casefold() in BLANK_WORDS:
            return np.nan
        if text.strip("$€£ ") in DASHES:
            return dash
        return cell_fault(text) or Problem(f"{quoted(text)} is not a finite number.", "Enter a number.")
    value = numeral.with_point if sign == "." else numeral.with_comma
    if value is None:
        message = (
            f"{quoted(cell)} does not fit the decimal {_SIGN_NAMES[sign]} that this column is read with."
        )
        return Problem(message, "Write all its numbers the same way.")
    factor = scale(numeral.unit) if numeral.unit else 1.0
    if factor is None:
        return Problem(f"The unit of {quoted(cell)} does not suit this column.", "Enter a plain number.")
    value = scaled_by(value, factor)
    return (
        value + 0.0 if math.isfinite(value) else Problem(f"{quoted(cell)} is too large.", "Check the unit.")
    )
