"""The true size, hidden rows, errors and uncomputed formulas of an xlsx sheet."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from dms_core.sheets.grid import UNCOMPUTED
from dms_core.sheets.sizes import MAX_WORKBOOK_CELLS, check_shape
from dms_core.sheets.workbooks.archives import attributes, blocks
from dms_core.sheets.workbooks.sheet_extras import Area, Extras, error_text

_TRUE = (b"1", b"true")
_XLSXWRITER_ENGINE = "124519"
_ROOT = re.compile(rb"<([\w.-]+:)?worksheet[\s>]")
_COLUMN = re.compile(rb"<col\s[^>]*>")
_ROW = re.compile(rb"<row(?=[\s/>])[^>]*>")
_ROW_NUMBER = re.compile(rb"""<row[^>]*?\sr=["'](\d+)""")
_CELL = re.compile(rb"<c(?=[\s/>])[^>]*>")
_CELL_PLACE = re.compile(rb"""<c[^>]*?\sr=["']([A-Z]{1,3})(\d+)""")
_PLACE = re.compile(rb"([A-Z]{1,3})\$?(\d+)")
_VALUE = re.compile(rb"<v(?:\s[^>]*)?>([^<]*)")
# Each of these starts with fixed text, which `re` finds far faster than one of several.
_FAR_CELL = re.compile(rb"""r=["']([A-Z]{2,3})\d+["'][^>/]*>""")
_HIDDEN = re.compile(rb"""h(?:idden=["'](?:1|true)|t=["']0(?:\.0*)?)["']""")
_FORMULA = rb"<f(?=[\s/>])([^>]*+)>(?:(?<=/>)|[^<]*+</f>)\s*+"
_WITHOUT_VALUE = re.compile(_FORMULA + rb"(?!<v(?:\s[^>]*)?>[^<]|<is[\s>])")
_WITH_ZERO = re.compile(_FORMULA + rb"<v>0</v>")
_WITH_RESULT = re.compile(_FORMULA + rb"<v(?:\s[^>]*)?>(?!0?<)")


class XlsxExtras:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members: dict[str, str] = {}
        self._by_library = False
        names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        parts = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        if not names.keys() >= set(parts):
            return
        book, links = (ElementTree.fromstring(archive.read(names[part])) for part in parts)
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for entry in book.iterfind(".//{*}sheet"):
            link = next((value for key, value in entry.items() if key.endswith("}id")), None)
            member = "xl/" + targets.get(link, "").lower().removeprefix("/").removeprefix("xl/")
            if member in names:
                self._members[entry.get("name", "")] = names[member]
        # A library asks for a calculation on loading. Excel may too, but then lists what it has calculated.
        self._by_library = "xl/calcchain.xml" not in names and any(
            entry.get("fullCalcOnLoad") in ("1", "true") or entry.get("calcId") == _XLSXWRITER_ENGINE
            for entry in book.iterfind("{*}calcPr")
        )

    def of(self, sheet: str) -> Extras:
        """Refuses a sheet with a far-flung cell, since calamine sets memory aside for the whole rectangle."""
        if sheet not in self._members:
            return Extras()
        scan = _SheetScan(self._by_library)
        for block in self._blocks(self._members[sheet]):
            scan.read(block)
        return scan.result()

    def _blocks(self, member: str) -> Iterator[bytes]:
        """Up to the end of the cells, and without a namespace prefix."""
        with self._archive.open(member) as file:
            root = _ROOT.search(file.read(4096))
        prefix = (root and root[1]) or b""
        for block in blocks(self._archive, member, b"<%brow" % prefix):
            if prefix:
                block = block.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
            cells, end, _ = block.partition(b"</sheetData>")
            yield cells
            if end:
                return


class _SheetScan:
    def __init__(self, by_library: bool) -> None:
        self._extras = Extras()
        #: Formulas that give 0 or "", while no formula of the sheet has shown that it was computed.
        self._placeholders: list[Area] | None = [] if by_library else None
        self._row = 0
        self._letters = {b"A"}

    def read(self, block: bytes) -> None:
        if not self._row:
            self._read_columns(block)
        block = self._numbered(block)
        self._letters.update(_FAR_CELL.findall(block))
        if (last_value := block.rfind(b"</c>")) >= 0:
            width = max(map(_column, self._letters)) + 1
            check_shape(_row_at(block, last_value), width, MAX_WORKBOOK_CELLS)
        for found in _HIDDEN.finditer(block):
            if row := _ROW_NUMBER.match(block, block.rfind(b"<", 0, found.start())):
                number = int(row[1])
                self._extras.hidden_rows.append(range(number, number + 1))
        self._read_errors(block)
        if b"<f" in block:
            self._read_formulas(block)

    def result(self) -> Extras:
        self._extras.marks += [(area, UNCOMPUTED) for area in self._placeholders or ()]
        return self._extras

    def _read_columns(self, block: bytes) -> None:
        for column in map(attributes, _COLUMN.findall(block)):
            if column.get(b"hidden") in _TRUE or float(column.get(b"width") or 1) == 0:
                first = int(column.get(b"min", 1))
                self._extras.hidden_columns.append(range(first - 1, int(column.get(b"max", first))))

    def _numbered(self, block: bytes) -> bytes:
        """With a number on every row; the format lets a writer leave them out."""

        def number(tag: re.Match[bytes]) -> bytes:
            given = _ROW_NUMBER.match(tag[0])
            self._row = int(given[1]) if given else self._row + 1
            return tag[0] if given else b'<row r="%d"%b' % (self._row, tag[0][4:])

        rows = block.count(b"<row")
        if rows != block.count(b'<row r="'):
            return _ROW.sub(number, block)
        if rows:
            self._row = _row_at(block, len(block))
        return block

    def _read_errors(self, block: bytes) -> None:
        for kind in (b't="e"', b"t='e'") if b"'" in block else (b't="e"',):
            at = 0
            while (at := block.find(kind, at + 1)) > 0:
                tag = _CELL.match(block, block.rfind(b"<", 0, at))
                if not tag or tag[0].endswith(b"/>"):
                    continue
                if (value := _VALUE.search(block, at, block.find(b"</c>", at))) and value[1]:
                    text = error_text(value[1].decode(errors="replace"))
                    self._extras.marks.append((_cell_area(block, tag.start()), text))

    def _read_formulas(self, block: bytes) -> None:
        if self._placeholders is not None and _WITH_RESULT.search(block):
            self._placeholders = None
        for formula in _WITHOUT_VALUE.finditer(block):
            tag = block[block.rfind(b"<c", 0, formula.start()) : formula.start()]
            gives_empty_text = b"str" in tag and block.startswith(b"<v", formula.end())
            if not gives_empty_text:
                self._extras.marks.append((_formula_area(block, formula), UNCOMPUTED))
            elif self._placeholders is not None:
                self._placeholders.append(_formula_area(block, formula))
        if self._placeholders is not None:
            self._placeholders += [_formula_area(block, each) for each in _WITH_ZERO.finditer(block)]


def _formula_area(block: bytes, formula: re.Match[bytes]) -> Area:
    """An array formula stands in its first cell only, while a shared one has a tag in each."""
    if b"array" in formula[1] and (corners := _PLACE.findall(attributes(formula[1]).get(b"ref", b""))):
        (left, top), (right, bottom) = corners[0], corners[-1]
        return int(top), int(bottom), _column(left), _column(right)
    return _cell_area(block, block.rfind(b"<c", 0, formula.start()))


def _cell_area(block: bytes, start: int) -> Area:
    if place := _CELL_PLACE.match(block, start):
        row, column = int(place[2]), _column(place[1])
    else:
        row, column = _row_at(block, start), 0
        for tag in _CELL.findall(block, block.rfind(b"<row", 0, start), start):
            place = _CELL_PLACE.match(tag)
            column = (_column(place[1]) if place else column) + 1
    return row, row, column, column


def _row_at(block: bytes, position: int) -> int:
    row = _ROW_NUMBER.match(block, block.rfind(b"<row", 0, position))
    return int(row[1]) if row else 0


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - 64
    return number - 1
