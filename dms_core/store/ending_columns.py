"""The columns in which any list's products can be blocked or given a last day, though its file has none."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from dms_core.inputs import Settings, Understood
from dms_core.inputs.columns import BUYING, CAN_ORDER, LAST_SALE_DAY
from dms_core.inputs.products import Edits
from dms_core.sheets import Table

ENDING_COLUMNS = (CAN_ORDER, LAST_SALE_DAY)
#: What they hold until something is typed.
_USUAL = {CAN_ORDER: "yes", LAST_SALE_DAY: ""}


def with_ending_columns(listed: Understood, edits: Edits) -> Table:
    """The list's table, with each of the two columns that it lacks."""
    has = listed.parts.columns.keys()
    lacking = [
        name for name, like in ((CAN_ORDER, BUYING), (LAST_SALE_DAY, [LAST_SALE_DAY])) if not has & {*like}
    ]
    return _with_columns(with_edited_columns(listed.table, edits), lacking)


def with_edited_columns(table: Table, edits: Edits) -> Table:
    """With each of the two columns in which something was typed."""
    return _with_columns(table, _typed_in(edits))


def reading_edited_columns(settings: Settings, edits: Edits) -> Settings:
    """What was typed counts even where the file's own timetables are left out."""
    if not settings.ignore_timetables:
        return settings
    columns = {name: name for name in _typed_in(edits)} | settings.products.columns
    return replace(settings, products=replace(settings.products, columns=columns))


def _typed_in(edits: Edits) -> list[str]:
    return [name for name in ENDING_COLUMNS if any(name in row for row in edits.cells.values())]


def _with_columns(table: Table, labels: Iterable[str]) -> Table:
    for label in labels:
        if label not in table.by_label:
            table = table.with_cells(label, np.full(len(table.rows), _USUAL[label], dtype=object))
    return table
