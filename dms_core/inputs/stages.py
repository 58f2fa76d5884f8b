"""From files to an assortment, in stages that never go back: open, sort, join, choose columns, convert."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from dms_core.inputs.columns import period_labels
from dms_core.inputs.products import Reading, convert, facts_of, holds_suppliers, one_list, without_results
from dms_core.inputs.sales import (
    SALES_HISTORY,
    HistoryReading,
    Opener,
    open_file,
    read_history,
    sales_tables,
    tables_in,
)
from dms_core.inputs.sales.rows import HOLDS_FORECAST
from dms_core.inputs.settings import Settings
from dms_core.inputs.shipments import holds_shipments
from dms_core.inputs.sorting import Role, roles_of
from dms_core.model import MAX_PRODUCTS, InputError, Problem, refusal, some
from dms_core.sheets import WARNING, File, FileOptions, Table

_DEMAND = {"annual_demand", "demand_mean"}


@dataclass(frozen=True)
class Files:
    #: The list, and any files whose role is to be worked out.
    products: tuple[File, ...]
    history: tuple[File, ...] = ()
    forecast: tuple[File, ...] = ()
    shipments: tuple[File, ...] = ()
    rates: tuple[File, ...] = ()


@dataclass(frozen=True)
class Tables:
    #: None where a shipment report stands in for the list.
    products: Table | None
    history: tuple[Table, ...] = ()
    forecast: tuple[Table, ...] = ()
    shipments: tuple[Table, ...] = ()
    rates: tuple[Table, ...] = ()
    #: Timetables with a row a supplier or an origin.
    suppliers: tuple[Table, ...] = ()


def read_files(files: Files, settings: Settings) -> Reading:
    return read_tables(tables_of(files, settings), settings)


def read_tables(tables: Tables, settings: Settings) -> Reading:
    beside = tables.forecast, tables.shipments, tables.rates, tables.suppliers
    return convert(tables.products, tables.history, settings, *beside)


def read_history_files(files: Sequence[File], settings: Settings) -> HistoryReading:
    options = settings.history
    return read_history(
        sales_tables(tables_in(files, options, SALES_HISTORY), options, SALES_HISTORY), settings
    )


def tables_of(files: Files, settings: Settings, opener: Opener = open_file) -> Tables:
    """Raises the problems of all files that do not open."""
    opened: dict[tuple, tuple[Table, ...]] = {}

    def open_once(file: File, options: FileOptions) -> tuple[Table, ...]:
        key = file, options.sheet, options.header_row, options.encoding
        if key not in opened:
            opened[key] = without_results(opener(file, options))
        return opened[key]

    found: dict[Role, list[Table]] = {}
    problems: list[Problem] = []
    for role in Role:
        try:
            given = getattr(files, role)
            found[role] = tables_in(given, getattr(settings, role), role.subject, open_once) if given else []
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    suppliers = [] if settings.ignore_timetables else _sheets_of_suppliers(found)
    others = {role: [table for table in tables if table not in suppliers] for role, tables in found.items()}
    return replace(_sorted(others, suppliers, files, settings, open_once), suppliers=tuple(suppliers))


def _sheets_of_suppliers(found: Mapping[Role, Sequence[Table]]) -> list[Table]:
    """They come with the list's files or as a rate card. The only table of a list is that list."""
    lists = found[Role.PRODUCTS]
    beside = [table for table in lists if holds_suppliers(table)] if len(lists) > 1 else []
    return [*(beside if len(beside) < len(lists) else []), *filter(holds_suppliers, found[Role.RATES])]


def _sorted(
    found: Mapping[Role, list[Table]],
    suppliers: Sequence[Table],
    files: Files,
    settings: Settings,
    opener: Opener,
) -> Tables:
    products, history, forecast, shipments, rates = found.values()
    lists = products
    if len(products) != 1 or holds_shipments(products[0]):
        roles = roles_of(products)
        lists, sales, reports, cards = (
            [table for table in roles if roles[table] is role]
            for role in (Role.PRODUCTS, Role.HISTORY, Role.SHIPMENTS, Role.RATES)
        )
        # A file that is named as the history stays that.
        shipments = shipments or [
            each for each in reports if _place(each) not in map(_place, history) or not lists
        ]
        rates = rates or cards
        if shipments and not lists and (reports or len(products) != 1):
            return _gathered(None, history or sales, forecast, shipments, rates, settings)
        lists = lists or products[:1]
    if not lists:
        raise refusal("No product list was given.", "Give one, or a shipment report (--shipments).")
    listed = one_list(lists, settings.products, not settings.ignore_timetables)
    if len(listed.rows) > MAX_PRODUCTS:
        message = f"The list has {len(listed.rows):,} rows; the limit is {MAX_PRODUCTS:,} products."
        raise refusal(message, "Plan it in parts. If these are sales, give the file as the sales history.")
    if len(files.products) > 1 or len(listed.sheets) > 1:
        beside = _beside_the_list(files.products, listed, settings, opener)
        beside = {
            table: role for table, role in beside.items() if _place(table) not in map(_place, suppliers)
        }
        listed, history, forecast = _with_beside(listed, beside, history, forecast, settings)
    # One workbook may be given as both list and history.
    sales = [
        each for each in history if _place(each) != _place(listed) or period_labels(each.headers)
    ] or history
    return _gathered(listed, sales, forecast, shipments, rates, settings)


def _gathered(
    listed: Table | None,
    sales: Sequence[Table],
    forecast: Sequence[Table],
    shipments: Sequence[Table],
    rates: Sequence[Table],
    settings: Settings,
) -> Tables:
    return Tables(
        listed,
        tuple(sales_tables(sales, settings.history, SALES_HISTORY)),
        tuple(sales_tables(forecast, settings.forecast, "forecast")),
        tuple(shipments),
        tuple(rates),
    )


def _place(table: Table) -> tuple[str, str]:
    return table.file, table.sheet


def _beside_the_list(
    files: Sequence[File], listed: Table, settings: Settings, opener: Opener
) -> dict[Table, Role | None]:
    """The roles of the other tables among the list's files, opened as sales are."""
    tables: list[Table] = []
    for file in files:
        with suppress(InputError):
            tables += opener(file, settings.history)
    roles = roles_of(tables)
    # Sheets that each hold the list and one year of its sales.
    years = [each for each, role in roles.items() if role is Role.PRODUCTS and period_labels(each.headers)]
    if len(years) > 1:
        return roles | dict.fromkeys(years, Role.HISTORY)
    return {table: role for table, role in roles.items() if _place(table) != _place(listed)}


def _with_beside(
    listed: Table,
    beside: Mapping[Table, Role | None],
    history: list[Table],
    forecast: list[Table],
    settings: Settings,
) -> tuple[Table, list[Table], list[Table]]:
    """Other files are used. Other sheets of the list's workbook only where it has no demand of its own."""
    parts, facts = facts_of(listed, settings.products.columns)
    sales, ahead, strange = (
        [table for table in beside if beside[table] is role] for role in (Role.HISTORY, Role.FORECAST, None)
    )
    own_sheet_too = any(_place(table) == _place(listed) for table in sales)
    lacks_demand = not (facts & _DEMAND or parts.periods) or own_sheet_too or settings.history.sheet
    used = [] if history else [table for table in sales if table.file != listed.file or lacks_demand]
    expected = (
        [] if forecast else [table for table in ahead if table.file != listed.file or settings.forecast.sheet]
    )
    if sales and not (used or history):
        listed = listed.noted(
            f"{WARNING}There seem to be sales in {sales[0].title}, but the list's own demand was used. To"
            " plan on them, give the same file as the sales history (--history)."
        )
    if ahead and not (expected or forecast):
        listed = listed.noted(
            f"There seems to be a forecast in {ahead[0].title}. {HOLDS_FORECAST} (--forecast)."
        )
    if titles := [table.title for table in strange if table.file != listed.file]:
        listed = listed.noted(
            f"{WARNING}Passed over, being no product list, sales, shipments or rates: {some(titles)}."
        )
    return listed, history or used, forecast or expected
