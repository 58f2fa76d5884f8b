"""A product list as a table in model units, which reads back to the same numbers."""

from typing import Any

import numpy as np
import pandas as pd

from dms_core.inputs.columns import (
    CHANCES,
    DELAY_COLUMNS,
    DELAY_DAYS,
    TERM_COLUMNS,
    UNUSED,
    is_timetable_name,
    names_a_term,
    term_parts,
)
from dms_core.inputs.products.conversion import AS_GIVEN
from dms_core.inputs.products.timetable import timetable_columns
from dms_core.model import (
    FLAG_COLUMNS,
    MODEL_COLUMNS,
    OPTIONAL_COLUMNS,
    SIZE_COLUMNS,
    TEXT_COLUMNS,
    Assortment,
    Period,
    spreadsheet_safe,
)
from dms_core.model.supply import delay_text
from dms_core.sheets import Findings, Header, NumberReader, Table, texts

_RESULT_SHEETS = {"Summary", "Policies", "Frontier", "Assumptions"}


def model_table(assortment: Assortment) -> pd.DataFrame:
    """The list in model units. Written with `exact_csv`, it reads back to the same numbers, bit for bit."""
    columns: dict[str, Any] = {name: getattr(assortment, name) for name in ("sku", *MODEL_COLUMNS)}
    for name in FLAG_COLUMNS:
        if not (flags := getattr(assortment, name)).all():
            columns[name] = np.where(flags, "yes", "no")
    columns |= {name: modes for name in TEXT_COLUMNS if any(modes := getattr(assortment, name))}
    columns |= {
        name: each for name in OPTIONAL_COLUMNS if np.isfinite(each := getattr(assortment, name)).any()
    }
    if np.isfinite(growth := assortment.yearly_growth).any():
        columns["yearly_growth"] = ["" if each != each else f"{100 * each:.12g}%" for each in growth.tolist()]
    columns |= _terms(assortment) | timetable_columns(assortment)
    for name, value, usual in (
        ("review_period", assortment.period.value, Period.WEEK),
        ("currency", assortment.currency, "$"),
        ("emission_source", assortment.emission_source, AS_GIVEN),
    ):
        if value != usual:
            columns[name] = value
    taken = {*columns, *TERM_COLUMNS, *filter(is_timetable_name, assortment.carried)}
    carried = {UNUSED + name if name in taken else name: text for name, text in assortment.carried.items()}
    return pd.DataFrame(columns | carried)


def carried_terms(assortment: Assortment) -> dict[str, str]:
    """The carried columns that read as packs, minimums or delays, by the name of what they would give."""
    own = {name: text for name, text in assortment.carried.items() if name not in TERM_COLUMNS}
    if not any(map(names_a_term, own)):
        return {}
    table = Table(tuple(Header(name, name) for name in own), pd.DataFrame(own))
    return term_parts(table, list(own), {}, Findings())


def _terms(assortment: Assortment) -> dict[str, Any]:
    """Also those that the list lacks, if a carried column would otherwise be read in their place."""
    lookalikes = carried_terms(assortment)
    columns: dict[str, Any] = {
        name: getattr(assortment, name)
        for name in SIZE_COLUMNS
        if name in assortment.sizes or name in lookalikes
    }
    if assortment.slow_delay_chances or lookalikes.keys() & DELAY_COLUMNS:
        rows = assortment.slow_delay_chances or ((),) * len(assortment)
        written = {row: delay_text(row) for row in set(rows)}
        columns[CHANCES] = [written[row] for row in rows]
    if np.isfinite(assortment.slow_delay_days).any():
        columns[DELAY_DAYS] = assortment.slow_delay_days
    return columns


def exact_csv(table: pd.DataFrame) -> bytes:
    """UTF-8, numbers in full, and no text that a spreadsheet would run as a formula."""
    safe = table.rename(columns=spreadsheet_safe)
    for name, cells in safe.items():
        if not pd.api.types.is_numeric_dtype(cells):
            safe[name] = cells.map(lambda cell: spreadsheet_safe(cell) if isinstance(cell, str) else cell)
    return safe.to_csv(index=False, lineterminator="\n").encode()


def without_results(sheets: tuple[Table, ...]) -> tuple[Table, ...]:
    """Of a plan's workbook only the list. Its other sheets would pass for rate cards and more columns."""
    inputs = tuple(each for each in sheets if each.sheet == "Inputs" and {*each.sheets} >= _RESULT_SHEETS)
    return inputs or sheets


def was_exported_from(table: Table, assortment: Assortment) -> bool:
    """Whether `table` has the columns of the list's `model_table`, and mostly the list's products."""
    if not {"sku", *MODEL_COLUMNS} <= table.by_label.keys():
        return False
    shared = set(texts(table.cells["sku"])) & set(assortment.sku)
    return 2 * len(shared) > len(table.rows) and set(model_table(assortment)) <= table.by_label.keys()


def is_export_of(table: Table, assortment: Assortment) -> bool:
    """Whether `table` is the list's `model_table` with every cell as it was, in any order of rows."""
    exported = model_table(assortment)
    if set(table.by_label) != set(exported) or len(table.rows) != len(exported):
        return False
    places = pd.Index(exported["sku"]).get_indexer(pd.Index(texts(table.cells["sku"])))
    if len(set(places.tolist()) - {-1}) < len(exported):
        return False
    reader = NumberReader(table, None, Findings(), ["sku"])
    for label, cells in exported.iloc[places].items():
        if pd.api.types.is_numeric_dtype(cells):
            # A spreadsheet keeps 15 digits.
            same = np.allclose(reader.read([str(label)]).values, cells, rtol=1e-14, atol=0, equal_nan=True)
        else:
            same = texts(table.cells[label]).tolist() == cells.tolist()
        if not same:
            return False
    return True
