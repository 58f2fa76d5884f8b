"""A file to a table: the one place where every reader starts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from dms_core.model import InputError, Problem, named, quoted, refusal
from dms_core.sheets.decoding import decode
from dms_core.sheets.delimited import read_delimited
from dms_core.sheets.findings import Findings
from dms_core.sheets.grid import texts
from dms_core.sheets.header_words import snake_case
from dms_core.sheets.layout import OVERLONG, Role, Table, find_table
from dms_core.sheets.number_columns import NumberReader
from dms_core.sheets.options import FileOptions
from dms_core.sheets.sizes import check_size
from dms_core.sheets.workbooks import Workbook, is_workbook


def read_table(content: bytes, role: Role, options: FileOptions, merit: Callable[[Table], int]) -> Table:
    """Without a chosen sheet, a workbook gives the first of its sheets with the highest `merit`, 0 to 2."""
    check_size(len(content))
    if not is_workbook(content):
        findings = Findings()
        text = decode(content, options.encoding, findings)
        grid = read_delimited(text, lambda header: role(header) is not None)
        table = find_table(grid, role, options.header_row)
        return replace(table, notes=(*findings.notes, *table.notes))
    book = Workbook(content)
    names = book.sheet_names
    tables, errors = [], [refusal("The workbook has no worksheet.", "Give one with a table.")]
    for name in names if options.sheet is None else [_sheet_named(options.sheet, names)]:
        try:
            table = find_table(book.grid(name), role, options.header_row)
        except InputError as error:
            errors.append(error)
            continue
        tables.append((merit(table), replace(table, sheet=name, sheets=names)))
        if tables[-1][0] >= 2:
            break
    if not tables:
        raise errors[-1]
    table = max(tables, key=lambda pair: pair[0])[1]
    if len(names) > 1 and options.sheet is None:
        others = named(name for name in names if name != table.sheet)
        note = f"Read the sheet {quoted(table.sheet)}; the workbook also has {others}."
        return replace(table, notes=(note, *table.notes))
    return table


def _sheet_named(wanted: str, names: tuple[str, ...]) -> str:
    for name in (*(each for each in names if each == wanted), *names):
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise refusal(f"The workbook has no sheet {quoted(wanted)}.", f"Choose one of {named(names, 20)}.")


def begin(table: Table, subject: str = "") -> Findings:
    """The findings that the table's layout already gives."""
    findings = Findings(subject)
    for note in table.notes:
        findings.note(f"{note} (In the {subject}.)" if subject else note)
    findings.reject(table.rows, np.isin(table.rows, table.overlong_rows), lambda _: OVERLONG)
    if not len(table.rows):
        findings.refuse(Problem("The table has a header but no rows.", "Add a row for each product."))
    return findings


def read_plain_table(
    content: bytes,
    name: str,
    *,
    text_columns: Callable[[str], bool],
    number_columns: Callable[[str], bool],
    decimal: str | None = None,
) -> pd.DataFrame:
    """A small side table with lower_snake_case headers and the spreadsheet's row numbers as its index.

    The predicates pick columns by that header; others are dropped. Blanks are "" or NaN. `decimal`
    is "." or ",". `name` is the file's, for messages.
    """

    def role(header: str) -> str | None:
        key = snake_case(header)
        return key if text_columns(key) or number_columns(key) else None

    options = FileOptions(decimal=decimal)
    table = read_table(content, role, options, lambda each: sum(bool(role(h.name)) for h in each.headers))
    findings = begin(table, f"file {quoted(name)}")
    reader = NumberReader(table, options.decimal, findings)
    columns = {}
    for header in table.headers:
        key = role(header.name)
        if key in columns:
            findings.refuse(Problem("Two columns have this name.", "Remove one of them.", column=key))
        elif key is not None:
            is_text = text_columns(key)
            columns[key] = texts(table.cells[header.label]) if is_text else reader.read([header.label]).values
    findings.settle(table.rows, skip_bad_rows=False)
    return pd.DataFrame(columns, index=table.rows)
