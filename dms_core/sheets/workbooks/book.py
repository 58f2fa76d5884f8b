"""Excel and OpenDocument workbooks."""

import datetime
import io
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dms_core.model import DmsError, refusal
from dms_core.sheets.grid import Cell, Grid
from dms_core.sheets.sizes import MAX_WORKBOOK_CELLS, check_shape
from dms_core.sheets.workbooks.archives import Archive

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """By content: exports often carry the wrong extension."""
    return content.startswith((_ZIP, _OLD_EXCEL))


class Workbook:
    def __init__(self, content: bytes) -> None:
        with _damage_explained():
            self._archive = Archive(content) if content.startswith(_ZIP) else None
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        sheets.sort(key=lambda each: each.visible != SheetVisibleEnum.Visible)
        #: Hidden sheets come last.
        self.sheet_names = tuple(each.name for each in sheets)

    def grid(self, name: str) -> Grid:
        with _damage_explained():
            errors = self._archive.inspect(name) if self._archive else {}
            sheet = self._book.get_sheet_by_name(name)
            if sheet.end is None:
                return Grid(pd.DataFrame())
            check_shape(sheet.end[0] + 1, sheet.end[1] + 1, MAX_WORKBOOK_CELLS)
            rows = sheet.to_python(skip_empty_area=False)
        cells = np.frompyfunc(_cell, 1, 1)(np.array(rows, dtype=object))
        for (row, column), text in errors.items():
            if row < cells.shape[0] and column < cells.shape[1]:
                cells[row, column] = text
        return Grid(pd.DataFrame(cells, index=np.arange(1, len(rows) + 1), dtype=object))


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.strip())
    if isinstance(value, int) and not isinstance(value, bool):
        return float(value)
    return value.isoformat()[:10] if isinstance(value, datetime.date) else str(value)


@contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except (DmsError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # calamine reports some damage as a Rust panic, which is no Exception
        message = "The workbook is damaged, protected by a password, or another kind of file."
        raise refusal(message, "Open it in a spreadsheet and save it again as xlsx or CSV.") from None
