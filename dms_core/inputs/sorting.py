"""Which of a company's tables is the product list, and which are sales, a forecast, shipments or rates."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from pathlib import PurePosixPath

from dms_core.inputs.columns import (
    MOST_COLUMNS,
    PLACE_COLUMNS,
    TERM_COLUMNS,
    TIMETABLE_COLUMNS,
    hints,
    period_labels,
    spare_figures,
)
from dms_core.inputs.products import facts_of, holds_suppliers
from dms_core.inputs.sales import NEW_SALES, SALES_HISTORY, Opener, holds_sales, open_file, with_order_headers
from dms_core.inputs.shipments import RATE_CARD, SHIPMENTS, holds_rates, holds_shipments
from dms_core.model import InputError
from dms_core.sheets import File, FileOptions, Table

#: What an export of sales may hold beside its quantities, and a list holds too.
_ALSO_IN_SALES = {"unit_value", "demand_mean"}


class Role(StrEnum):
    """The value is the file's field in `Files` and in `Settings`."""

    PRODUCTS = "products"
    HISTORY = "history"
    FORECAST = "forecast"
    SHIPMENTS = "shipments"
    RATES = "rates"

    @property
    def subject(self) -> str:
        """As `Findings` and `Question` name the file."""
        named = {
            Role.PRODUCTS: "",
            Role.HISTORY: SALES_HISTORY,
            Role.SHIPMENTS: SHIPMENTS,
            Role.RATES: RATE_CARD,
        }
        return named.get(self, self.value)


def roles_of(tables: Sequence[Table]) -> dict[Table, Role | None]:
    """Order lines come back joined to their headers. None: the table seems to be about something else."""
    roles = {table: _role(table) for table in with_order_headers(tables)}
    lists = {table: facts_of(table) for table, role in roles.items() if role is Role.PRODUCTS}
    plain = {name for parts, facts in lists.values() if not parts.periods for name in facts}
    for table, (parts, facts) in lists.items():  # sales by period, with a price that the list has too
        if parts.periods and facts <= plain:
            roles[table] = _sales_or_forecast(table)
    return roles


def _role(table: Table) -> Role | None:
    if holds_shipments(table):
        return Role.SHIPMENTS
    if holds_rates(table):
        return Role.RATES
    parts, facts = facts_of(table)
    key = table.content(parts.columns["sku"]) if "sku" in parts.columns else None
    one_row_each = key is not None and key.repeats <= 0.2 * len(key.codes)
    labels = [label for label in table.by_label if label not in parts.periods][:MOST_COLUMNS]
    dated = any(table.content(label).dates >= 0.6 for label in labels)
    sells = holds_sales(
        table, FileOptions(), "forecast" if _sales_or_forecast(table) is Role.FORECAST else ""
    )
    counts = any(hints(label) & {"quantity", "demand", "forecast"} for label in labels)
    if one_row_each and facts and not (dated and sells and counts and facts <= _ALSO_IN_SALES):
        return Role.PRODUCTS
    if key and len(period_labels(table.headers, 1)) == 1 and holds_sales(table, FileOptions(), NEW_SALES):
        return _sales_or_forecast(table)  # too short for a history, but it can be added to one
    if (sells and (dated or parts.periods or not one_row_each)) or (
        key and (dated or (counts and not one_row_each))
    ):
        return _sales_or_forecast(table)
    tells_more = one_row_each and (
        spare_figures(table, ()) or parts.columns.keys() & {*PLACE_COLUMNS, *TERM_COLUMNS, *TIMETABLE_COLUMNS}
    )
    return Role.PRODUCTS if key and (facts or tells_more) else None


def _sales_or_forecast(table: Table) -> Role:
    name = hints(table.sheet if len(table.sheets) > 1 else PurePosixPath(table.file).stem)
    said = [hints(f"{header.group} {header.name}") for header in table.headers[:MOST_COLUMNS]]
    sold = any(each & {"actual", "quantity", "demand"} and "forecast" not in each for each in said)
    ahead = any("forecast" in each and not each & {"date", "shipped", "price", "cost"} for each in said)
    return (
        Role.FORECAST
        if ("forecast" in name and "actual" not in name) or (ahead and not sold)
        else Role.HISTORY
    )


def sort_files(files: Sequence[File], opener: Opener = open_file) -> list[Role | None]:
    """Each file's role. A workbook that holds the list and more counts as the list, as do its suppliers."""
    own: dict[str, list[Table]] = {}
    for place, file in enumerate(files):
        with suppress(InputError):
            own[f"{place}/{file.name}"] = [
                replace(each, file=f"{place}/{file.name}") for each in opener(file, FileOptions())
            ]
    roles = roles_of([table for tables in own.values() for table in tables])
    roles |= {table: Role.PRODUCTS for table in roles if holds_suppliers(table)}
    found: list[Role | None] = []
    for place, file in enumerate(files):
        has = {role for table, role in roles.items() if table.file == f"{place}/{file.name}"}
        # Order headers have been joined to their lines, and so have no role of their own.
        joined_away = not has and f"{place}/{file.name}" in own
        found.append(Role.HISTORY if joined_away else next((role for role in Role if role in has), None))
    return found
