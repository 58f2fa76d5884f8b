"""The figures of a rate card in days, km and money a kg. NaN: not quoted, or rejected."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from dms_core.freight import QUOTED_DELAYS
from dms_core.inputs.columns import RATE_COLUMNS, Parts, full_text, read_chances
from dms_core.inputs.shipments.freight_cells import (
    by_cell,
    currency_in_header,
    currency_of,
    kg_in_header,
    per_kg,
)
from dms_core.inputs.shipments.rates.rate_columns import NO_WEIGHT
from dms_core.model import Bools, Floats, Problem, count, quoted
from dms_core.sheets import (
    Cell,
    Findings,
    NumberReader,
    Table,
    Weight,
    read_numeral,
    some_rows,
    texts,
    wording,
)

_RANGE = re.compile(r"(\d+(?:[.,]\d+)?)\s*(?:-|–|—|~|to|bis|a|à)\s*(\d+(?:[.,]\d+)?)(\D*)", re.IGNORECASE)
_WORKING = re.compile(r"(?i)(?:working|business|work)[ _]?days?|werktagen?|arbeitstagen?|d[ií]as h[aá]biles")
_ABOUT = re.compile(r"(?i)^(?:ca\.?|approx\.?|about|~)\s*")
_UNQUOTED = re.compile(r"(?i)(on|upon) request|auf anfrage|a consultar|sur demande|tb[acd]|poa|no service")
_AFTER_THE_NUMBER = re.compile(r"(?i)\s*(?:/|\b(?:per|pro|je|por|par)\b).*")
#: A rate with no unit that is higher than this, in dollars or the like, is not for one kg.
_MOST_A_KG = {"air": 50.0, "road": 10.0, "rail": 5.0, "sea": 5.0}


class RateCells:
    def __init__(self, table: Table, parts: Parts, decimal: str | None, findings: Findings) -> None:
        self.table, self.columns, self.decimal, self.findings = table, parts.columns, decimal, findings
        self._none = np.full(len(table.rows), np.nan)

    def _header(self, part: str) -> str:
        header = self.table.by_label[self.columns[part]]
        return f"{full_text(header)} {header.group}"

    def _numbers(self, part: str, cells: list[Cell], kind: str) -> Floats:
        """In the unit of this kind that a cell names, or else that its header does."""
        label = self.columns[part]
        cells = ["" if isinstance(cell, str) and _UNQUOTED.fullmatch(cell) else cell for cell in cells]
        table = self.table.with_cells(label, pd.Series(cells, index=self.table.cells.index, dtype=object))
        numbers = NumberReader(table, self.decimal, self.findings).read(
            [label], lambda text: unit.size if (unit := wording(text).unit(kind)) else None
        )
        unit = wording(full_text(table.by_label[label])).unit(kind)
        if unit and unit.size != 1:
            self.findings.tell(f"{quoted(label)} was converted from {unit.name}s (× {unit.size:.6g}).")
        values = numbers.values * np.where(numbers.has_unit, 1.0, unit.size if unit else 1.0)
        return np.where(np.isfinite(values), values, np.nan)

    def _checked(self, part: str, values: Floats) -> Floats:
        column, label = RATE_COLUMNS[part], self.columns[part]
        may_be_0 = part.endswith(QUOTED_DELAYS)
        wrong = (values < 0 if may_be_0 else values <= 0) | (values > column.largest)
        least = "0 or more" if may_be_0 else "more than 0"
        remedy = f"Enter {least} and at most {column.largest:,.0f} ({column.kind.value}), or leave it blank."
        self.findings.reject(
            self.table.rows,
            wrong,
            lambda at: Problem(f"{values[at]:g} is out of range.", remedy, column=label),
        )
        return values

    def on_time(self, part: str) -> Floats:
        """A spreadsheet stores 55% as 0.55 whatever the header says, so the values decide."""
        if part not in self.columns:
            return self._none
        label = self.columns[part]
        cells = self.table.cells[label].mask(by_cell(self.table.cells[label], _UNQUOTED.fullmatch, bool), "")
        numbers = NumberReader(self.table.with_cells(label, cells), self.decimal, self.findings).read(
            [label], lambda text: 0.01 if wording(text).unit("percent") else None
        )
        values = np.where(np.isfinite(numbers.values), numbers.values, np.nan)
        bare = values[~numbers.has_unit & (values > 0)]
        in_percent = len(bare) and bare.min() >= 1 and bare.max() >= 2
        return self._checked(part, np.where(~numbers.has_unit & bool(in_percent), values / 100, values))

    def chances(self, part: str) -> pd.Series:
        """A tuple for each row that has them."""
        if part not in self.columns:
            return pd.Series(self._none, dtype=object)
        label = self.columns[part]
        read = [read_chances(text) for text in texts(self.table.cells[label])]
        faults = {at: replace(e, column=label) for at, e in enumerate(read) if isinstance(e, Problem)}
        self.findings.reject(self.table.rows, np.isin(range(len(read)), list(faults)), faults.__getitem__)
        return pd.Series([each if isinstance(each, tuple) else np.nan for each in read], dtype=object)

    def _rows(self, chosen: Bools) -> str:
        numbers = some_rows(self.table.rows[chosen])
        return f"{count(int(chosen.sum()), 'row')} ({numbers})"

    def km(self, part: str) -> Floats:
        if part not in self.columns:
            return self._none
        return self._checked(
            part, self._numbers(part, self.table.cells[self.columns[part]].tolist(), "distance")
        )

    def days(self, part: str) -> Floats:
        if part not in self.columns:
            return self._none
        label = self.columns[part]
        cells, written = self.table.cells[label].tolist(), texts(self.table.cells[label])
        working = np.array([bool(_WORKING.search(f"{text} {label}")) for text in written])
        ranged = np.zeros(len(cells), dtype=bool)
        ends: tuple[list[Cell], list[Cell]] = [], []
        for place, cell in enumerate(cells):
            cell = _WORKING.sub("days", _ABOUT.sub("", cell)) if isinstance(cell, str) else cell
            ranged[place] = bool(found := _RANGE.fullmatch(str(cell)))
            for end, side in enumerate(ends, 1):
                side.append(found[end] + found[3] if found else cell)
        days = (self._numbers(part, ends[0], "time") + self._numbers(part, ends[1], "time")) / 2
        if ranged.any():
            example = quoted(written[ranged][0])
            self.findings.tell(f"a range under {quoted(label)}, such as {example}, counts as its middle.")
        if working.any():
            self.findings.tell(f"five working days under {quoted(label)} count as seven days.")
        return self._checked(part, np.where(working, days * 7 / 5, days))

    def rates(self, part: str, modes: np.ndarray) -> tuple[Floats, np.ndarray]:
        """Also each rate's currency. A cell's own unit comes first, then the row's, then the header's."""
        table = self.table
        if part not in self.columns:
            return self._none, np.full(len(table.rows), "", dtype=object)
        label, header = self.columns[part], self._header(part)
        cells = table.cells[label].tolist()
        bare = [
            _AFTER_THE_NUMBER.sub("", e) if isinstance(e, str) and e[:1] not in "nN#" else e for e in cells
        ]
        kg = np.array(
            [_kg_of(str(cell)[len(str(number)) :]) for cell, number in zip(cells, bare, strict=True)]
        )
        stated = per_kg(header) or (0.0 if NO_WEIGHT.search(header) else np.nan)
        if np.isnan(stated) and not re.search(r"\d", header):
            stated = kg_in_header(header) or np.nan
        if basis := self.columns.get("basis"):
            of_row = by_cell(table.cells[basis], _kg_of, float)
            # A column of equipment beside "Rate per kg" only says what the goods travel in.
            equipment = stated > 0 and not (of_row > 0).any()
            kg = kg if equipment else np.where(np.isnan(kg), of_row, kg)
        kg = np.where(np.isnan(kg), stated, kg)
        amounts = self._numbers(part, bare, "")
        if (unfit := (kg == 0) & np.isfinite(amounts)).any():
            text = (
                f"the rate under {quoted(label)} is not by weight in {self._rows(unfit)}, and was not used."
            )
            self.findings.tell(f"{text} Divide it by the kg that you load, and give that a kg.", Weight.DOUBT)
        self._doubt_unitless(label, np.where(np.isnan(kg), amounts, np.nan), modes)
        if (converted := (kg > 0) & (kg != 1) & np.isfinite(amounts)).any():
            self.findings.tell(
                f"the rate under {quoted(label)} was converted to one a kg in {self._rows(converted)}."
            )
        rates = amounts / np.where(kg == 0, np.nan, np.nan_to_num(kg, nan=1.0))
        return self._checked(part, rates), self._currencies(header, bare)

    def _doubt_unitless(self, label: str, amounts: Floats, modes: np.ndarray) -> None:
        remedy = (
            "Say what it is for, as in 'Rate per kg' or '180 per tonne'. Divide a container's by its load."
        )
        self.findings.reject(
            self.table.rows,
            amounts > np.array([_MOST_A_KG.get(mode, np.inf) for mode in modes]),
            lambda at: Problem(
                f"{amounts[at]:g} has no unit, and is too high for one kg.", remedy, column=label
            ),
        )
        if np.isfinite(amounts).any():
            self.findings.tell(
                f"rates under {quoted(label)} name no unit, and were read as a kg's.", Weight.ROUGH
            )

    def _currencies(self, header: str, cells: list[Cell]) -> np.ndarray:
        found = np.array(
            [each.currency if (each := read_numeral(cell)) else "" for cell in cells], dtype=object
        )
        if label := self.columns.get("currency"):
            found = np.where(
                found == "", by_cell(self.table.cells[label], lambda e: currency_of(e) or e), found
            )
        return np.where(found == "", currency_in_header(header), found)


def _kg_of(basis: str) -> float:
    """The kg that a rate is for: 0 if it is for something else, and NaN if nothing is said."""
    if not basis:
        return np.nan
    return 0.0 if NO_WEIGHT.search(basis) else per_kg(basis) or per_kg(f"/{basis}") or 0.0
