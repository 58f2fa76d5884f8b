"""A table of sales with its columns known, on its way to holding nothing but sales."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from dms_core.inputs.columns import MOST_COLUMNS, Parts
from dms_core.model import Bools, Floats, Ints
from dms_core.sheets import Findings, NumberReader, Table, distinct, some_rows


@dataclass(frozen=True, eq=False)
class Lines:
    table: Table
    parts: Parts
    #: The quantities as they stand, a row each; NaN for a blank or a bad cell, which is reported later.
    amounts: Floats
    #: What a row's quantities are multiplied by. 0 keeps its date, which shows how far the file reaches.
    factor: Floats

    @classmethod
    def of(cls, table: Table, parts: Parts, decimal: str | None) -> "Lines":
        labels = list(parts.periods) or [parts.columns["quantity"]]
        for label in (each for each in labels if each in table.merged_rows):  # one figure counts once
            table = table.with_cells(
                label, table.cells[label].mask(np.isin(table.rows, table.merged_rows[label]), "0")
            )
        values = NumberReader(table, decimal, Findings()).read(labels).values
        amounts = np.where(np.isfinite(values), values, np.nan).reshape(len(labels), -1).T
        return cls(table, parts, amounts, np.ones(len(table.rows)))

    @property
    def sku(self) -> str:
        return self.parts.columns["sku"]

    @property
    def date(self) -> str | None:
        return None if self.parts.periods else self.parts.columns["date"]

    @cached_property
    def others(self) -> list[str]:
        """The columns that play no part."""
        used = {*self.parts.columns.values(), *self.parts.periods}
        return [label for label in self.table.by_label if label not in used][:MOST_COLUMNS]

    @cached_property
    def units(self) -> Floats:
        """Of each row."""
        return np.nansum(self.amounts, axis=1)

    @cached_property
    def cell(self) -> Ints:
        """The same for the rows of one product on one day, or in one year; counted from 0."""
        products = distinct(self.table.cells[self.sku])[0]
        when = self.date or self.parts.columns.get("year")
        times = distinct(self.table.cells[when])[0] if when else 0
        return pd.factorize(times * (products.max() + 1) + products)[0]

    def only(self, rows: Bools) -> "Lines":
        if rows.all():
            return self
        return Lines(self.table.only(rows), self.parts, self.amounts[rows], self.factor[rows])

    def times(self, factor: Floats | Bools) -> "Lines":
        """A row that no longer counts goes, unless it tells of a product and a day."""
        scaled = replace(self, factor=self.factor * factor)
        if scaled.factor.all():
            return scaled
        if self.date is None:
            return scaled.only(scaled.factor != 0)
        return scaled.only((scaled.factor != 0) | ~(self.table.blank(self.sku) | self.table.blank(self.date)))

    def rows_named(self, chosen: Bools) -> str:
        return some_rows(self.table.rows[chosen])
