"""Excel and OpenDocument workbooks."""

import datetime
import io
import unicodedata
import zipfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dms_core.model import DmsError, refusal
from dms_core.sheets.grid import Cell, Grid, spread
from dms_core.sheets.sizes import MAX_WORKBOOK_CELLS, MEGABYTE, check_shape
from dms_core.sheets.workbooks.archives import is_bundle, open_archive
from dms_core.sheets.workbooks.ods_extras import CONTENT, OdsExtras
from dms_core.sheets.workbooks.xls_extras import XlsExtras
from dms_core.sheets.workbooks.xlsx_extras import XlsxExtras

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LARGE_ODS_BYTES = 8 * MEGABYTE


def is_workbook(content: bytes) -> bool:
    """By content: exports often carry the wrong extension. A broken zip counts, to be refused as damaged."""
    return content.startswith(_OLD_EXCEL) or (content.startswith(_ZIP) and not is_bundle(content))


class Workbook:
    def __init__(self, content: bytes) -> None:
        with _damage_explained():
            self._book, self._extras = _open(content)
        sheets = [each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        hidden = frozenset(each.name for each in sheets if each.visible != SheetVisibleEnum.Visible)
        self.hidden_sheets: frozenset[str] = hidden
        #: Hidden sheets come last.
        self.sheet_names = tuple(sorted((each.name for each in sheets), key=hidden.__contains__))

    def grid(self, name: str) -> Grid:
        """A cell with an error holds its text, such as #DIV/0!, and a formula never computed `UNCOMPUTED`."""
        with _damage_explained():
            extras = self._extras.of(name)
            sheet = self._book.get_sheet_by_name(name)
            height, width = (sheet.end[0] + 1, sheet.end[1] + 1) if sheet.end else (0, 0)
            # To calamine a marked cell may be blank, and so lie outside what it reads.
            height = max([height, *(area[1] for area, _ in extras.marks)])
            width = max([width, *(area[3] + 1 for area, _ in extras.marks)])
            if not height:
                return Grid(pd.DataFrame())
            check_shape(height, width, MAX_WORKBOOK_CELLS)
            rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
            corners = sheet.merged_cell_ranges or ()
        cells = _cells(rows, height, width)
        for (top, bottom, left, right), text in extras.marks:
            cells[top - 1 : bottom, left : right + 1] = text
        merged = [(top + 1, bottom + 1, left, right) for (top, left), (bottom, right) in corners]
        return Grid(
            pd.DataFrame(cells, index=np.arange(1, height + 1), dtype=object, copy=False),
            merged=tuple(sorted({*merged, *extras.merged})),
            hidden_rows=_below(extras.hidden_rows, height + 1),
            hidden_columns=_below(extras.hidden_columns, width),
        )


def _open(content: bytes) -> tuple[CalamineWorkbook, XlsxExtras | XlsExtras | OdsExtras]:
    if not content.startswith(_ZIP):
        book = _load(content)
        return book, XlsExtras(content, book.sheet_names)
    archive = open_archive(content)
    if CONTENT in archive.namelist():
        return _open_ods(content, archive)
    return _load(content), XlsxExtras(archive)


def _open_ods(content: bytes, archive: zipfile.ZipFile) -> tuple[CalamineWorkbook, OdsExtras]:
    """A small file is measured before calamine unfolds its repeated rows. A large one is loaded meanwhile,
    since the search takes about as long as the loading.
    """
    with ThreadPoolExecutor(1) as pool:
        is_large = archive.getinfo(CONTENT).file_size > _LARGE_ODS_BYTES
        loading = pool.submit(_load, content) if is_large else None
        extras = OdsExtras(archive)
    if mended := extras.with_every_sheet_named():
        return _load(mended), extras
    return loading.result() if loading else _load(content), extras


def _load(content: bytes) -> CalamineWorkbook:
    return CalamineWorkbook.from_filelike(io.BytesIO(content))


def _below(runs: list[range], stop: int) -> tuple[int, ...]:
    numbers = (run if run.stop <= stop else range(run.start, stop) for run in runs)
    return tuple(sorted(set(chain.from_iterable(numbers))))


def _cells(rows: Sequence[Sequence[object]], height: int, width: int) -> np.ndarray:
    """Filled up with blanks to the given shape."""
    values = np.fromiter(chain.from_iterable(rows), object)
    kinds = np.fromiter(map(type, values), object, len(values))
    is_truth = kinds == np.array(bool)
    # Each distinct value is converted once; True and False apart, because they equal 1 and 0.
    for chosen in (is_truth, (kinds != np.array(float)) & ~is_truth):
        codes, found = pd.factorize(values[chosen])
        values[chosen] = spread(codes, [_cell(value) for value in found])
    cells = values.reshape(len(rows), len(rows[0]) if rows else 0)
    if cells.shape == (height, width):
        return cells
    wider = np.full((height, width), "", dtype=object)
    wider[: cells.shape[0], : cells.shape[1]] = cells
    return wider


def _cell(value: object) -> Cell:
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
