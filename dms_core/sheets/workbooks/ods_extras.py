"""The true size, merged cells, hidden rows, errors and uncomputed formulas of the sheets of an ods file."""

import html
import io
import re
import zipfile
from itertools import count

from dms_core.sheets.grid import UNCOMPUTED
from dms_core.sheets.sizes import MAX_WORKBOOK_CELLS, check_shape
from dms_core.sheets.workbooks.archives import IN_TAG, attributes, blocks
from dms_core.sheets.workbooks.sheet_extras import Area, Extras, error_text

CONTENT = "content.xml"
# Prefixes are taken as fixed, since calamine reads no file that has others.
_ROW = b"<table:table-row"
_TABLE = re.compile(rb"<table:table(%b)>" % IN_TAG)
_COLUMN = re.compile(rb"<table:table-column(%b)>" % IN_TAG)
_CELL = re.compile(rb"<table:(?:covered-)?table-cell(%b)>" % IN_TAG)
_STYLE = re.compile(rb"<style:style(\s[^>]*)>\s*<style:table-(?:row|column)-properties(\s[^>]*)>")
_NO_SIZE = re.compile(rb"""style:(?:row-height|column-width)=["']0(?:\.0*)?[a-z]*["']""")
_REPEATS = re.compile(rb"""columns-repeated=["'](\d+)""")
_NAME = re.compile(rb"""\stable:name=(?:""|'')""")
_COMMENT = re.compile(rb"<office:annotation[\s>].*?</office:annotation>", re.DOTALL)
_PARAGRAPH = re.compile(rb"<text:p(?:\s[^>]*)?/?>([^<]*)")
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_GENERATOR = re.compile(rb"<meta:generator>([^<]*)")
_SPREADSHEET_PROGRAM = re.compile(rb"(?i)office|gnumeric|calligra|kspread")
_VALUES = [b"office:%bvalue" % kind for kind in (b"", b"string-", b"date-", b"time-", b"boolean-")]


class OdsExtras:
    """Refuses a workbook with an oversized sheet, since calamine unfolds every sheet on opening."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        named = _GENERATOR.search(archive.read("meta.xml")) if "meta.xml" in archive.namelist() else None
        generator = named[1] if named else b""
        sizeless: set[bytes] = set()
        names: list[str] = []
        scans: list[_TableScan] = []
        for block in blocks(archive, CONTENT, _ROW):
            before, tables, links = block, [], b""
            # A table starts only after another ends, and that tag is the quicker one to find.
            if not scans or b":table>" in block:
                # The tables that hold what links to other programs last gave are no sheets.
                sheets, links, _ = block.partition(b"<table:dde-links")
                before, *tables = _TABLE.split(sheets)
            if scans:
                scans[-1].read(before)
            else:
                styles = (style for style, size in _STYLE.findall(before) if _NO_SIZE.search(size))
                sizeless.update(attributes(style)[b"style:name"] for style in styles)
            for tag, body in zip(tables[::2], tables[1::2], strict=True):
                names.append(html.unescape(attributes(tag).get(b"table:name", b"").decode()))
                scans.append(_TableScan(generator, sizeless))
                scans[-1].read(body)
            if links:
                break
        spare = (name for number in count(1) if (name := f"Sheet{number}") not in names)
        #: One for each table: the name given to it here, or "" if it has its own.
        self._given = ["" if name else next(spare) for name in names]
        self._scans = {
            name or given: scan for name, given, scan in zip(names, self._given, scans, strict=True)
        }

    def of(self, sheet: str) -> Extras:
        return self._scans[sheet].result() if sheet in self._scans else Extras()

    def with_every_sheet_named(self) -> bytes | None:
        """A copy for calamine, which passes over a table without a name; None if all have one."""
        if not any(self._given):
            return None
        given = iter(self._given)

        def name(tag: re.Match[bytes]) -> bytes:
            new = next(given, "").encode()
            return b'<table:table table:name="%b"%b>' % (new, _NAME.sub(b"", tag[1])) if new else tag[0]

        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for member in ("mimetype", "META-INF/manifest.xml"):
                archive.writestr(member, self._archive.read(member))
            with archive.open(CONTENT, "w") as file:
                for block in blocks(self._archive, CONTENT, _ROW):
                    file.write(_TABLE.sub(name, block))
        return copy.getvalue()


class _TableScan:
    def __init__(self, generator: bytes, sizeless_styles: set[bytes]) -> None:
        self._extras = Extras()
        self._sizeless = sizeless_styles
        self._by_library = not _SPREADSHEET_PROGRAM.search(generator)
        self._by_odfpy = generator.upper().startswith(b"ODFPY")
        #: Only a row that holds one of these is read cell by cell.
        self._signs = [b"s-spanned", b'"error"']
        if self._by_library:
            self._signs += [b"table:formula", b"'error'"]
        if not generator.startswith(b"LibreOffice"):
            self._signs += [b"<text:p>#", b"<text:p>Err:"]
        #: Formulas that give 0, while no formula of the sheet has shown that it was computed.
        self._placeholders: list[Area] | None = []
        #: Each merged range, and on how many rows in a row it stands.
        self._merged: list[tuple[Area, int]] = []
        self._row_kinds: dict[bytes, tuple[int, bool]] = {}
        self._columns = self._rows = self._height = self._width = self._longest = 0

    def read(self, block: bytes) -> None:
        before, *rows = block.split(_ROW)
        for tag in _COLUMN.findall(before):
            repeats, hidden = self._repeats_and_hidden(tag, b"columns")
            if hidden:
                self._extras.hidden_columns.append(range(self._columns, self._columns + repeats))
            self._columns += repeats
        signs = [sign for sign in self._signs if sign in block]
        for row in rows:
            tag = row[: row.find(b">")]
            repeats, hidden = self._row_kinds.get(tag) or self._new_row_kind(tag)
            first = self._rows + 1
            self._rows += repeats
            if hidden:
                self._extras.hidden_rows.append(range(first, first + repeats))
            if (last_value := row.rfind(b"value-type")) >= 0:
                self._height = self._rows
                end = row.find(b">", last_value)
                # Only a row that is the longest yet, or that repeats a cell, is likely to be the widest.
                if end > self._longest or row.find(b"ns-repeated", 0, end) >= 0:
                    self._measure(row[:end])
            if signs and repeats and any(sign in row for sign in signs):
                self._read_cells(row, first)
        check_shape(self._height, self._width, MAX_WORKBOOK_CELLS)

    def result(self) -> Extras:
        marks = self._extras.marks + [(area, UNCOMPUTED) for area in self._placeholders or ()]
        merged = [
            (top + down, bottom + down, left, right)
            for (top, bottom, left, right), repeats in self._merged
            for down in range(min(repeats, max(self._height - top + 1, 1)))
        ]
        return Extras(marks, merged, self._extras.hidden_rows, self._extras.hidden_columns)

    def _new_row_kind(self, tag: bytes) -> tuple[int, bool]:
        is_group = tag.startswith((b"-group", b"s"))
        self._row_kinds[tag] = (0, False) if is_group else self._repeats_and_hidden(tag, b"rows")
        return self._row_kinds[tag]

    def _repeats_and_hidden(self, tag: bytes, what: bytes) -> tuple[int, bool]:
        given = attributes(tag)
        shown = given.get(b"table:visibility", b"visible") == b"visible"
        hidden = not shown or given.get(b"table:style-name") in self._sizeless
        return int(given.get(b"table:number-%b-repeated" % what, 1)), hidden

    def _measure(self, filled: bytes) -> None:
        more = sum(int(repeats) - 1 for repeats in _REPEATS.findall(filled))
        self._width = max(self._width, filled.count(b"<table:") + more)
        self._longest = max(self._longest, len(filled))

    def _read_cells(self, row: bytes, first: int) -> None:
        _, *pieces = _CELL.split(row)
        column = 0
        for tag, body in zip(pieces[::2], pieces[1::2], strict=True):
            repeats = int(found[1]) if (found := _REPEATS.search(tag)) else 1
            if b"formula" in tag or b"spanned" in tag or b"error" in tag:
                self._read_cell(attributes(tag), body, (first, self._rows, column, column + repeats - 1))
            column += repeats

    def _read_cell(self, given: dict[bytes, bytes], body: bytes, area: Area) -> None:
        top, bottom, left, _ = area
        if merged := _spanned(given, b"table:number-%b-spanned", top, left):
            self._merged.append((merged, bottom - top + 1))
        paragraph = _PARAGRAPH.search(_COMMENT.sub(b"", body))
        shown = html.unescape(paragraph[1].decode()) if paragraph else ""
        is_formula = b"table:formula" in given
        kinds = given.get(b"calcext:value-type"), given.get(b"office:value-type")
        # OpenOffice stores an error as the number 0, and only its text tells.
        if b"error" in kinds or (is_formula and _ERROR.fullmatch(shown)):
            self._extras.marks.append((area, error_text(shown)))
        elif is_formula and self._by_library:
            area = _spanned(given, b"table:number-matrix-%b-spanned", top, left) or area
            value = next((given[name] for name in _VALUES if name in given), None)
            if value is None and not paragraph:
                self._extras.marks.append((area, UNCOMPUTED))
            elif value not in (b"0", b"0.0") or (paragraph and not self._by_odfpy):
                self._placeholders = None
            elif self._placeholders is not None:
                self._placeholders.append(area)


def _spanned(given: dict[bytes, bytes], attribute: bytes, top: int, left: int) -> Area | None:
    rows, columns = (int(given.get(attribute % what, 1)) for what in (b"rows", b"columns"))
    return (top, top + rows - 1, left, left + columns - 1) if rows * columns > 1 else None
