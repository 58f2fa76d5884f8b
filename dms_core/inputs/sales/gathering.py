"""Which tables of some files hold the sales."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from dms_core.inputs.columns import as_sales, hints, known_role, period_labels, sale_parts
from dms_core.inputs.sales.order_headers import with_order_headers
from dms_core.model import InputError, Problem, named, quoted, some
from dms_core.sheets import (
    WARNING,
    File,
    FileOptions,
    Findings,
    Question,
    Table,
    about,
    month_number,
    open_tables,
    snake_case,
)

#: As `open_file`, perhaps with a cache.
Opener = Callable[[File, FileOptions], tuple[Table, ...]]
_OTHER_SHEETS = {"forecast", "stock", "money", "price", "cost", "purchase", "returned"}


def sales_tables(tables: Sequence[Table], options: FileOptions, subject: str) -> list[Table]:
    """A file's best sheet and those laid out like it, such as one a year. A forecast has a single sheet."""
    chosen: list[Table] = []
    passed_over: list[Table] = []
    for _, of_file in groupby(with_order_headers(tables), lambda table: (table.file, table.sheets)):
        sheets = list(of_file)
        merits = {table: _merit(table, options, subject) for table in sheets if len(tables) > 1}
        best = max(sheets, key=lambda table: merits.get(table, 0))
        if best.found and merits.get(best, 1) < 1:
            passed_over.append(best)
            continue
        alike = _sheets_like(best, sheets, merits, subject) if best.sheet else sheets
        chosen += with_sheets_named(alike, options)
    if passed_over and chosen:
        titles = some([table.title for table in passed_over])
        chosen[0] = chosen[0].noted(f"{WARNING}Passed over, since no sales were found there: {titles}.")
    return chosen or passed_over[:1]


def _sheets_like(
    best: Table, sheets: Sequence[Table], merits: Mapping[Table, float], subject: str
) -> list[Table]:
    """Those with its layout, or of its series with most of its columns. A near miss is warned of."""
    if subject == "forecast":
        return [best]
    layout, series = layout_of(best), _series_of(best.sheet)
    alike, doubted = [], []
    for table in sheets:
        own = layout_of(table)
        shares_most = len(own & layout) > 0.5 * max(len(own), len(layout))
        if table is not best and (not shares_most or _is_other(table, subject)):
            continue
        if own == layout or (merits[table] and _series_of(table.sheet) == series):
            alike.append(table)
        else:
            doubted.append(table.sheet)
    if doubted:
        alike[0] = alike[0].noted(
            f"{WARNING}Not read, though laid out much like the sheet {quoted(best.sheet)}:"
            f" {named(doubted)}. If there are more sales there, give the sheets the same columns."
        )
    return alike


def with_sheets_named(read: Sequence[Table], options: FileOptions) -> list[Table]:
    """The tables of one workbook, the first with a note on the sheets that were and were not read."""
    first, names = read[0], [table.sheet for table in read]
    others = [name for name in first.sheets if name not in names]
    if not others or options.sheet is not None:
        return list(read)
    note = f"Read the sheet{'s' * (len(names) > 1)} {named(names)}; the workbook also has {named(others)}."
    return [replace(first, notes=(note, *first.notes)), *read[1:]]


def holds_sales(table: Table, options: FileOptions, subject: str) -> int:
    """2 if it can be read as sales, 1 if that needs an answer, else 0."""
    found = Findings(subject)
    if subject == "forecast":
        table, options = as_sales(table, options)
    sale_parts(table, options.columns, found)
    return 0 if not all(isinstance(each, Question) for each in found.problems) else 1 if found.problems else 2


def _merit(table: Table, options: FileOptions, subject: str) -> float:
    fit = holds_sales(table, options, subject)
    forecasts = subject == "forecast" and "forecast" in hints(table.sheet)
    sold = subject != "forecast" and bool(hints(table.sheet) & {"demand", "sold", "actual"})
    return fit and max(fit + 1.5 * (forecasts - _is_other(table, subject)) + 0.5 * sold, 1)


def _is_other(table: Table, subject: str) -> bool:
    return bool(hints(table.sheet) & _OTHER_SHEETS - {subject})


def _series_of(sheet: str) -> list[str]:
    """What is left of a name such as "Sales Jan 2025" without its period."""
    return [word for word in re.findall(r"[^\W\d_]+", sheet.casefold()) if not month_number(word)]


def layout_of(table: Table) -> frozenset[str]:
    periods = period_labels(table.headers, 1)
    others = (snake_case(label) for label in table.by_label if label not in periods)
    return frozenset(re.sub(r"\d+", "", label) for label in others) | {str(bool(periods))}


def tables_in(
    files: Sequence[File], options: FileOptions, subject: str = "", opener: Opener | None = None
) -> list[Table]:
    """Every table of the files. One that was merely found in a folder may be anything, and need not open."""
    tables: list[Table] = []
    problems: list[Problem] = []
    unread = []
    for file in files:
        try:
            tables += (opener or open_file)(file, options)
        except InputError as error:
            place = f"{subject or 'file'} {quoted(file.name)}" if len(files) > 1 else subject
            if file.found:
                unread.append(f"{WARNING}{quoted(file.name)} was passed over: {error.problems[0].message}")
            else:
                problems += [about(place, problem) for problem in error.problems]
    if problems or not tables:
        raise InputError(problems or [Problem(note.removeprefix(WARNING), "") for note in unread])
    return [tables[0].noted(*unread), *tables[1:]] if unread else tables


def open_file(file: File, options: FileOptions) -> tuple[Table, ...]:
    return open_tables(file, known_role, options)
