"""A sales history, from its file to demand by product and period."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from dms_core.inputs.columns import HISTORY
from dms_core.inputs.sales.aggregation import History, aggregate
from dms_core.inputs.sales.entries import Sales
from dms_core.inputs.sales.patterns import flag_patterns
from dms_core.inputs.sales.period_columns import period_labels, read_period_columns
from dms_core.inputs.sales.transactions import guess_by_content, read_transactions
from dms_core.inputs.settings import Settings
from dms_core.model import InputError, Problem, named
from dms_core.sheets import FileOptions, Findings, NumberReader, Table, about, begin, read_table

SUBJECT = "sales history"
_NEEDED = ("sku", "date", "quantity")


@dataclass(frozen=True)
class HistoryReading:
    history: History
    notes: tuple[str, ...]
    #: What was wrong with the rows that were left out.
    skipped: tuple[Problem, ...]


def history_table(content: bytes, options: FileOptions) -> Table:
    return sales_table(content, options, SUBJECT)


def sales_table(
    content: bytes,
    options: FileOptions,
    subject: str,
    prepare: Callable[[Table, FileOptions], tuple[Table, FileOptions]] = lambda *both: both,
) -> Table:
    """The table in a file of quantities by product and time, as it reads after `prepare`."""

    def merit(table: Table) -> int:
        found, (table, chosen) = Findings(subject), prepare(table, options)
        history_columns(table, chosen.columns, found)
        return 0 if found.problems else 2

    try:
        return read_table(content, HISTORY.role, options, merit)
    except InputError as error:
        raise InputError(about(subject, problem) for problem in error.problems) from None


def history_columns(
    table: Table, chosen: Mapping[str, str], findings: Findings
) -> tuple[dict[str, str], list[str]]:
    """Column name to header, and the headers of the periods if there is one column a period."""
    mapping = HISTORY.resolve(table, chosen, findings)
    fewest = (
        2 if findings.subject in ("", SUBJECT) else 1
    )  # one period is no history, but may be added to one
    periods = period_labels(table.headers, [mapping.get("sku", ""), *chosen.values()], fewest)
    if periods and not ("date" in mapping and "quantity" in mapping):
        if "sku" in mapping or table.key not in periods:
            return {"sku": mapping.get("sku", table.key)}, periods
        mapping = {}
    for name in ("date", "quantity"):
        if name not in {*mapping, *chosen} and (
            label := guess_by_content(table, name, list(mapping.values()))
        ):
            mapping[name] = label
    for name in _NEEDED:
        if name not in mapping and not chosen.get(name):
            flag = (
                f"--forecast-column {name}=HEADER" if findings.subject == "forecast" else f"--{name}-column"
            )
            remedy = f"Choose it ({flag}) from {named(table.by_label, 40)}."
            findings.refuse(Problem(f"No {name} column was recognised.", remedy))
    return mapping, []


def read_history(table: Table, settings: Settings) -> HistoryReading:
    findings = begin(table, SUBJECT)
    history = add_up(read_sales(table, settings, findings), settings, findings)
    return HistoryReading(history, tuple(findings.notes), tuple(findings.listed()))


def read_sales(table: Table, settings: Settings, findings: Findings) -> Sales:
    """In either layout. Raises unless every bad row may be skipped."""
    options = settings.history
    mapping, periods = history_columns(table, options.columns, findings)
    if findings.blocked:
        raise InputError(findings.listed())
    reader = NumberReader(table, options.decimal or settings.products.decimal, findings)
    if periods:
        sales = read_period_columns(table, mapping["sku"], periods, reader, options.date_order)
    else:
        sales = read_transactions(table, mapping, reader, options.date_order)
    findings.settle(table.rows, settings.skip_bad_rows)
    return sales


def add_up(sales: Sales, settings: Settings, findings: Findings) -> History:
    """The history of the rows that are not bad."""
    history = aggregate(sales, ~findings.is_bad(sales.row), settings, findings)
    flag_patterns(history, findings)
    return history


def demand_table(history: History, fast_mode: str | None = None) -> pd.DataFrame:
    """One row a product; with `fast_mode`, also the share of units that came by it."""
    table = pd.DataFrame(
        {
            "sku": history.sku,
            "demand_mean": history.mean,
            "demand_std": history.deviation,
            "periods": history.periods,
            "total": history.total,
        }
    )
    return table.assign(current_fast_share=history.fast_share(fast_mode)) if fast_mode else table
