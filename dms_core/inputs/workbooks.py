"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dms_core.inputs.grid import Cell, Grid
from dms_core.inputs.limits import MAX_UNPACKED_BYTES, MAX_WORKBOOK_CELLS, MEGABYTE, check_shape, refusal
from dms_core.model.errors import DmsError

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ROW = re.compile(rb'row r="(\d{1,9})"')
_FAR_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')


def is_workbook(content: bytes) -> bool:
    """By content: exports often carry the wrong extension."""
    return content.startswith((_ZIP, _OLD_EXCEL))


class Workbook:
    def __init__(self, content: bytes) -> None:
        with _damage_explained():
            if content.startswith(_ZIP):
                _check_archive(content)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        sheets.sort(key=lambda each: each.visible != SheetVisibleEnum.Visible)
        #: Hidden sheets come last.
        self.sheet_names = tuple(each.name for each in sheets)

    def grid(self, name: str) -> Grid:
        with _damage_explained():
            sheet = self._book.get_sheet_by_name(name)
            if sheet.end is None:
                return Grid(pd.DataFrame())
            check_shape(sheet.end[0] + 1, sheet.end[1] + 1, MAX_WORKBOOK_CELLS)
            rows = sheet.to_python(skip_empty_area=False)
        cells = np.frompyfunc(_cell, 1, 1)(np.array(rows, dtype=object))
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


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            message = f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE:,} MB."
            raise refusal(message, "Save the one sheet that is needed as CSV.")
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                check_shape(*_extent(archive, name), MAX_WORKBOOK_CELLS)


def _extent(archive: zipfile.ZipFile, name: str) -> tuple[int, int]:
    """The last row and column in use. Calamine would set memory aside for the whole rectangle."""
    rows, letters, tail = 0, {b"A"}, b""
    with archive.open(name) as sheet:
        while piece := sheet.read(4 * MEGABYTE):
            block, tail = tail + piece, piece[-200:]
            letters.update(_FAR_CELL.findall(block))
            last_value = max(block.rfind(b"</c>"), block.rfind(b":c>"))
            if last_value >= 0 and (row := _ROW.match(block, max(block.rfind(b'row r="', 0, last_value), 0))):
                rows = max(rows, int(row[1]))
    widest = max(letters, key=lambda each: (len(each), each))
    return rows, sum((letter - 64) * 26**power for power, letter in enumerate(reversed(widest)))
