"""A look inside a zipped workbook for what calamine does not tell: its true size, and its error cells."""

import io
import re
import zipfile
from xml.etree import ElementTree

from dms_core.model import refusal
from dms_core.sheets.sizes import MAX_UNPACKED_BYTES, MAX_WORKBOOK_CELLS, MEGABYTE, check_shape

_ROW = re.compile(rb'row r="(\d{1,9})"')
_FAR_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
_ERROR_CELL = re.compile(
    rb' r="([A-Z]{1,3})(\d{1,9})"[^>]*? t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>(#[!-;?-Z]{1,20})<'
)
_OVERLAP_BYTES = 10_000


class Archive:
    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            message = f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE:,} MB."
            raise refusal(message, "Save the one sheet that is needed as CSV.")

    def inspect(self, sheet: str) -> dict[tuple[int, int], str]:
        """An xlsx sheet's cells such as #DIV/0!, by row and column from 0; calamine reads them as blank.

        Refuses a sheet with a far-flung cell, since calamine sets memory aside for the whole rectangle.
        """
        errors, rows, letters, tail = {}, 0, {b"A"}, b""
        if (member := self._member(sheet)) is None:
            return {}
        with self._zip.open(member) as file:
            while piece := file.read(4 * MEGABYTE):
                block, tail = tail + piece, piece[-_OVERLAP_BYTES:]
                letters.update(_FAR_CELL.findall(block))
                last_value = max(block.rfind(b"</c>"), block.rfind(b":c>"), 0)
                if last_row := _ROW.match(block, max(block.rfind(b'row r="', 0, last_value), 0)):
                    rows = max(rows, int(last_row[1]))
                for column, row, text in _ERROR_CELL.findall(block) if b' t="e"' in block else ():
                    errors[int(row) - 1, _column_number(column) - 1] = text.decode()
        check_shape(rows, max(map(_column_number, letters)), MAX_WORKBOOK_CELLS)
        return errors

    def _member(self, sheet: str) -> str | None:
        parts = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        names = set(self._zip.namelist())
        if not names.issuperset(parts):
            return None
        book, links = (ElementTree.fromstring(self._zip.read(part)) for part in parts)
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for entry in book.iterfind(".//{*}sheet"):
            link = next((value for key, value in entry.items() if key.endswith("}id")), None)
            member = "xl/" + targets.get(link, "").removeprefix("/").removeprefix("xl/")
            if entry.get("name") == sheet and member in names:
                return member
        return None


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
