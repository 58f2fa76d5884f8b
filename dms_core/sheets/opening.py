"""A file to its tables: the one place where every reader starts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from dms_core.model import InputError, Problem, count, named, quoted, refusal, some
from dms_core.sheets.bundles import File
from dms_core.sheets.findings import WARNING, Findings
from dms_core.sheets.grid import cell_faults, distinct, texts
from dms_core.sheets.header_words import snake_case
from dms_core.sheets.layout import OVERLONG, KnownAs, find_table
from dms_core.sheets.number_columns import NumberReader
from dms_core.sheets.options import FileOptions
from dms_core.sheets.plain_text import decode, read_delimited
from dms_core.sheets.sizes import check_size
from dms_core.sheets.table import Table
from dms_core.sheets.workbooks import Workbook, is_workbook


def open_tables(file: File, role: KnownAs, options: FileOptions) -> tuple[Table, ...]:
    """The chosen sheet; or else every visible one that holds a table. Never none."""
    check_size(len(file.content))
    if not is_workbook(file.content):
        findings = Findings()
        text = decode(file.content, options.encoding, findings)
        grid = read_delimited(text, lambda header: role(header) is not None)
        table = find_table(grid, role, options.header_row)
        return (replace(table, notes=(*findings.notes, *table.notes), file=file.name, found=file.found),)
    book = Workbook(file.content)
    names = book.sheet_names
    tables: list[Table] = []
    errors = [refusal("The workbook has no worksheet.", "Give one with a table.")]
    for name in names if options.sheet is None else [_sheet_named(options.sheet, names)]:
        if tables and name in book.hidden_sheets:
            break
        try:
            table = find_table(book.grid(name), role, options.header_row)
        except InputError as error:
            errors.append(error)
            continue
        tables.append(replace(table, file=file.name, found=file.found, sheet=name, sheets=names))
    if not tables:
        raise errors[-1]
    return tuple(tables)


def _sheet_named(wanted: str, names: tuple[str, ...]) -> str:
    for name in (*(each for each in names if each == wanted), *names):
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise refusal(f"The workbook has no sheet {quoted(wanted)}.", f"Choose one of {named(names, 20)}.")


def begin(table: Table, subject: str = "", one_of_several: bool = False) -> Findings:
    """The findings that the table's layout already gives."""
    findings = Findings(subject, table.title if one_of_several else "")
    where = f" (In the {findings.place}.)" if subject else ""
    for note in table.notes:
        (findings.warn if note.startswith(WARNING) else findings.note)(note.removeprefix(WARNING) + where)
    if hidden := table.rows[np.isin(table.rows, table.hidden_rows)].tolist():
        findings.warn(
            f"The spreadsheet hides {count(len(hidden), 'row')}, read like the others: "
            f"{some(list(map(str, hidden)))}. Delete what should not count.{where}"
        )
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
    tables = open_tables(File(name, content), role, options)
    table = max(tables, key=lambda each: min(sum(bool(role(header.name)) for header in each.headers), 2))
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


def reject_faults(table: Table, label: str, findings: Findings) -> None:
    """In a column of text, a spreadsheet's error would pass for a name."""
    codes, cells = distinct(table.cells[label])
    if faults := cell_faults(cells):
        findings.reject(
            table.rows, np.isin(codes, list(faults)), lambda at: replace(faults[codes[at]], column=label)
        )
