"""A sales history, from its tables to demand by product and period."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from dms_core.inputs.columns import IN_HEADERS, doubt_codes, find_header, period_labels, sale_parts
from dms_core.inputs.sales.aggregation import History, aggregate
from dms_core.inputs.sales.entries import Sales
from dms_core.inputs.sales.merging import Export, merged
from dms_core.inputs.sales.patterns import flag_patterns
from dms_core.inputs.sales.period_columns import read_period_columns
from dms_core.inputs.sales.recent_days import recent_days
from dms_core.inputs.sales.rows import PackSizes, sold_lines
from dms_core.inputs.sales.times import Timing
from dms_core.inputs.sales.transactions import read_product_columns, read_transactions
from dms_core.inputs.settings import Settings
from dms_core.model import InputError, Period, Problem, named, quoted, refusal, some
from dms_core.sheets import FileOptions, Findings, NumberReader, Question, Table, begin

SALES_HISTORY = "sales history"


@dataclass(frozen=True)
class Listed:
    """What the product list knows that helps to read sales."""

    codes: frozenset[str] = frozenset()
    packs: PackSizes = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class SalesReading:
    sales: Sales
    findings: Findings
    #: What was wrong with the rows that were left out.
    skipped: tuple[Problem, ...]


@dataclass(frozen=True, eq=False)
class HistoryReading:
    history: History
    findings: Findings
    skipped: tuple[Problem, ...]

    @property
    def notes(self) -> list[str]:
        return self.findings.notes


def read_history(
    tables: Sequence[Table], settings: Settings, listed: Listed | None = None, period: Period | None = None
) -> HistoryReading:
    """`period` is the plan's, which the settings need not name."""
    read = read_sales(tables, settings.history, settings, SALES_HISTORY, listed or Listed())
    history = add_up(read.sales, replace(settings, period=period or settings.period), read.findings)
    return HistoryReading(history, read.findings, read.skipped)


def read_sales(
    tables: Sequence[Table], options: FileOptions, settings: Settings, subject: str, listed: Listed
) -> SalesReading:
    """In any layout. Raises the problems of all tables together, unless every bad row may be skipped."""
    options = replace(options, decimal=options.decimal or settings.products.decimal)
    several, together = len(tables) > 1, Findings(subject)
    for header in options.keep_rows:
        if not any(find_header(table, header) for table in tables):
            raise refusal(
                f"No header is called {quoted(header)}.", f"The headers are {named(tables[0].by_label, 40)}."
            )
    exports: list[Export] = []
    problems: list[Problem] = []
    skipped: list[Problem] = []
    for table in tables:
        if several and not len(table.rows):
            continue
        own = options_for(table, tables, options)
        try:
            export, findings = _export(table, own, settings, subject, listed, several)
        except InputError as error:
            problems += error.problems
            continue
        exports.append(export)
        together.take_remarks(findings)
        skipped += findings.listed()
    if problems or not exports:
        raise InputError(
            _asked_once(problems) or [Problem("The files have headers but no rows.", "Add the sales.")]
        )
    if several:
        together.tell(f"read {some([each.table.title for each in exports], 8)} as one.")
    sales = merged(exports, options.overlap, together)
    together.settle(sales.row[:0], False)
    doubt_codes(
        [name for name in sales.names if name], exports[0].parts.columns.get("sku", IN_HEADERS), together
    )
    return SalesReading(sales, together, tuple(skipped))


def options_for(table: Table, tables: Sequence[Table], options: FileOptions) -> FileOptions:
    """Among several files, a chosen header counts where it is, and one file's dates explain another's.

    Files that call one column differently have their headers given as one, with | between them.
    """
    columns = {}
    for part, text in options.columns.items():
        headers = [text, *text.split("|")]
        if own := next((header for header in headers if find_header(table, header)), None):
            columns[part] = own
        elif not any(find_header(other, header) for other in tables for header in headers):
            columns[part] = text
    order = options.date_order or (_date_order([table]) or _date_order(tables) if tables[1:] else None)
    return replace(options, columns=columns, date_order=order)


def _date_order(tables: Sequence[Table]) -> str | None:
    """The one order that the dates allow, going by a sample."""
    cells = []
    for table in tables:
        cells += period_labels(table.headers)
        labels = list(table.by_label)[:40]
        cells += [
            text
            for label in labels
            if table.content(label).dates > 0.6
            for text in table.content(label).values
        ]
    leading = [found for cell in cells if (found := re.match(r"(\d\d?)[/-](\d\d?)[/-]\d\d", cell))]
    day_first, month_first = (any(int(found[place]) > 12 for found in leading) for place in (1, 2))
    return None if day_first == month_first else "dmy" if day_first else "mdy"


def _asked_once(problems: Sequence[Problem]) -> list[Problem]:
    asked = {(each.setting, each.entry): each for each in reversed(problems) if isinstance(each, Question)}
    return [
        each for each in problems if not isinstance(each, Question) or asked[each.setting, each.entry] is each
    ]


def _export(
    table: Table, options: FileOptions, settings: Settings, subject: str, listed: Listed, several: bool
) -> tuple[Export, Findings]:
    findings = begin(table, subject, several)
    findings.heading = subject  # what holds for every file of a series is told once
    parts = sale_parts(table, options.columns, findings, listed.codes)
    _stop_if_blocked(findings)
    factor = np.ones(len(table.rows))
    if not parts.products:
        lines = sold_lines(table, parts, options, listed.packs, findings)
        table, factor = lines.table, lines.factor
        _stop_if_blocked(findings)
    reader = NumberReader(table, options.decimal, findings, [parts.columns.get("sku", "")])
    # Months or weeks with no year can only be placed among other files by the name of their own.
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", table.sheet) or re.findall(
        r"(?<!\d)(?:19|20)\d\d(?!\d)", table.file
    )
    timing = Timing(
        options.date_order, int(years[0]) if several and len(years) == 1 else None, settings.period
    )
    if parts.periods:
        sales = read_period_columns(table, parts, factor, reader, timing)
    elif parts.products:
        sales = read_product_columns(table, parts, reader, timing)
    else:
        sales = read_transactions(table, parts, factor, reader, timing)
    findings.settle(table.rows, settings.skip_bad_rows)
    return Export(table, parts, sales.only(~findings.is_bad(sales.row))), findings


def _stop_if_blocked(findings: Findings) -> None:
    if findings.blocked:
        raise InputError(findings.listed())


def add_up(sales: Sales, settings: Settings, findings: Findings) -> History:
    history = aggregate(sales, settings, findings)
    flag_patterns(history, findings)
    if sales.dated and history.span == history.period != sales.span:
        return replace(history, days=recent_days(sales, history.period))
    return history


def demand_table(history: History, fast_mode: str | None = None) -> pd.DataFrame:
    """One row a product; with `fast_mode`, also the share of units that came by it.

    It reads back as a product list, so it names any period but the week.
    """
    table = pd.DataFrame(
        {
            "sku": history.sku,
            "demand_mean": history.mean,
            "demand_std": history.deviation,
            "periods": history.periods,
            "total": history.total,
        }
    )
    table = table.assign(current_fast_share=history.fast_share(fast_mode)) if fast_mode else table
    return table if history.period is Period.WEEK else table.assign(demand_period=history.period.value)
