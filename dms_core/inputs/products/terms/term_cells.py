"""One column of packs, minimums or delays, read strictly if the user named it and else with forbearance."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dms_core.inputs.columns import TERM_COLUMNS, is_own_name
from dms_core.inputs.products.column_values import read_column
from dms_core.inputs.products.product_sheet import ProductSheet
from dms_core.inputs.products.sources import Sources
from dms_core.model import Bools, Floats, Period, quoted
from dms_core.sheets import NumberReader, texts


def is_meant(sheet: ProductSheet, name: str) -> bool:
    """Whether the user said what the column is, by its header or by mapping it."""
    return name in sheet.chosen or is_own_name(name, sheet.mapping[name])


def read_cells(
    sheet: ProductSheet, reader: NumberReader, name: str, cells: np.ndarray, period: Period, header: str = ""
) -> Floats:
    """These `cells` in place of the column's own, and under this `header` if one is given."""
    label = sheet.mapping[name]
    table = sheet.table.with_cells(label, pd.Series(cells, index=sheet.table.cells.index, dtype=object))
    if header:
        headers = (replace(e, name=header, below=()) if e.label == label else e for e in table.headers)
        table = replace(table, headers=tuple(headers))
    own = NumberReader(table, reader.decimal, reader.findings, reader.codes)
    return read_column(TERM_COLUMNS[name], label, own, period)


def pass_over(sheet: ProductSheet, sources: Sources, name: str, rows: Bools, why: str, remedy: str) -> None:
    """Warns of cells that give nothing."""
    if rows.any():
        label = sheet.mapping[name]
        example = min(texts(sheet.table.cells[label])[rows])
        sources.findings.warn(
            f"{quoted(label)} was not used for {sources.which(rows)}: {quoted(example)} {why}. {remedy}"
        )
