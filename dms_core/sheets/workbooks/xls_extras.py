"""The hidden rows, errors and uncomputed formulas of an xls sheet, from its records (see MS-XLS)."""

import io
import re
import struct
from collections.abc import Iterator

import olefile

from dms_core.sheets.grid import UNCOMPUTED
from dms_core.sheets.workbooks.sheet_extras import Area, Extras

_BEGIN, _END, _SHEET, _WRITER, _ENGINE = 0x809, 0x0A, 0x85, 0x5C, 0x1C1
_ROW, _COLUMNS, _FORMULA, _BOOLEAN_OR_ERROR = 0x208, 0x7D, 0x06, 0x205
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
_ROW_HIDDEN, _CALCULATE_ON_LOAD = 0x20, 0x03
_EXCEL_97 = b"\x00\x06"


def _sized(sizes: range) -> bytes:
    return b"(?:%b)" % b"|".join(rb"\x%02x\x00.{%d}" % (size, size) for size in sizes)


# A run of records that say nothing new. Nearly all are such, and a loop over them would double the time.
_PLAIN = b"(?:%b)*+" % b"|".join(
    (
        rb"\xfd\x00\x0a\x00.{10}",  # text
        rb"\x7e\x02\x0a\x00.{10}",  # short number
        rb"\x03\x02\x0e\x00.{14}",  # number
        rb"\xbd\x00" + _sized(range(12, 256, 6)),  # several numbers
        rb"\x01\x02\x06\x00.{6}",  # blank
        rb"\xbe\x00" + _sized(range(8, 256, 2)),  # several blanks
        rb"\x08\x02\x10\x00.{6}[^\x00].{5}[\x00-\x1f\x40-\x5f\x80-\x9f\xc0-\xdf].{3}",  # visible row
    )
)
_PLAIN_RECORDS = re.compile(_PLAIN, re.DOTALL)


class XlsExtras:
    def __init__(self, content: bytes, sheet_names: list[str]) -> None:
        """`sheet_names` are all sheets of any kind, in the file's order."""
        with olefile.OleFileIO(io.BytesIO(content)) as file:
            self._stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
        starts = []
        self._by_library = self._stream[4:6] == _EXCEL_97
        for kind, data in self._records(0):
            if kind == _SHEET:
                starts.append(int.from_bytes(data[:4], "little"))
            # Excel names the engine that calculated the workbook, and LibreOffice signs as Calc.
            elif kind == _ENGINE or (kind == _WRITER and data[3:].rstrip() == b"Calc"):
                self._by_library = False
        self._starts = dict(zip(sheet_names, starts, strict=False))

    def of(self, sheet: str) -> Extras:
        extras = Extras()
        placeholders: list[Area] = []
        computed = not self._by_library
        for kind, data in self._records(self._starts[sheet]):
            if kind == _ROW and len(data) >= 16:
                row, height, flags = struct.unpack_from("<H4xH4xB", data)
                if flags & _ROW_HIDDEN or height == 0:
                    extras.hidden_rows.append(range(row + 1, row + 2))
            elif kind == _COLUMNS and len(data) >= 10:
                first, last, width, flags = struct.unpack_from("<3H2xH", data)
                if flags & 1 or width == 0:
                    extras.hidden_columns.append(range(first, last + 1))
            elif kind == _BOOLEAN_OR_ERROR and data[7]:
                extras.marks.append((_cell_area(data), _ERRORS.get(data[6], "#ERROR!")))
            elif kind == _FORMULA:
                result = data[6] if data[12:14] == b"\xff\xff" else None
                if result == _ERROR_RESULT:
                    extras.marks.append((_cell_area(data), _ERRORS.get(data[8], "#ERROR!")))
                if computed:
                    continue
                # The format has no way to leave the result out: xlwt stores "", and other libraries 0.
                if result == _EMPTY_RESULT or (not any(data[6:14]) and data[14] & _CALCULATE_ON_LOAD):
                    placeholders.append(_cell_area(data))
                else:
                    computed = True
        if not computed:
            extras.marks += [(area, UNCOMPUTED) for area in placeholders]
        return extras

    def _records(self, position: int) -> Iterator[tuple[int, bytes]]:
        """Those of the part that begins at `position`, without those of the charts within it."""
        stream, depth = self._stream, 0
        while plain := _PLAIN_RECORDS.match(stream, position):
            if plain.end() + 4 > len(stream):
                return
            kind, size = struct.unpack_from("<2H", stream, plain.end())
            position = plain.end() + 4 + size
            depth += (kind == _BEGIN) - (kind == _END)
            if depth <= 0:
                return
            if depth == 1:
                yield kind, stream[position - size : position]


def _cell_area(record: bytes) -> Area:
    row, column = struct.unpack_from("<2H", record)
    return row + 1, row + 1, column, column
