"""A timetable for the whole file, from `Settings.defaults`."""

import numpy as np
import pandas as pd

from dms_core.inputs.columns import DEFAULT_COLUMNS, TIMETABLE_COLUMNS
from dms_core.inputs.products.column_values import bad_default
from dms_core.inputs.products.timetable.blocked import read_can_order
from dms_core.inputs.products.timetable.sheet_cells import SheetCells
from dms_core.inputs.products.timetable.stated import Stated
from dms_core.inputs.settings import Settings
from dms_core.model import Period
from dms_core.sheets import Findings, Header, Table, as_text


def stated_for_all(settings: Settings, count: int, period: Period, findings: Findings) -> Stated:
    """Each value is read and checked as a cell would be, and stands for all `count` products."""
    given = {
        name: [cell.strip() if isinstance(cell, str) else as_text(float(cell))]
        for name, cell in settings.defaults.items()
        if name in TIMETABLE_COLUMNS and name in DEFAULT_COLUMNS
    }
    if not given:
        return Stated.of(count)
    table, own = (
        Table(tuple(Header(name, name) for name in given), pd.DataFrame(given, dtype=object)),
        Findings(),
    )
    order = settings.products.date_order or settings.history.date_order
    cells = SheetCells(table, {name: name for name in given}, given, period, order, own)
    stated = cells.stated().before(Stated.of(1, can_order=read_can_order(cells)))
    for problem in own.problems:
        findings.refuse(bad_default(problem.column or next(iter(given)), problem.message, problem.remedy))
    return stated.take(np.zeros(count, dtype=np.int64))
