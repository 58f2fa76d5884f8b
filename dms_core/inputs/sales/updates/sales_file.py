"""A file of new sales, read and placed in time beside a list's history."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from dms_core.inputs.columns import find_header, loose_codes
from dms_core.inputs.sales.aggregation import aggregate, doubt_outliers
from dms_core.inputs.sales.entries import SPANS_A_YEAR, span_numbers, span_starts, warn_of_strangers
from dms_core.inputs.sales.gathering import sales_tables, tables_in
from dms_core.inputs.sales.history import Listed, SalesReading, read_sales
from dms_core.inputs.sales.rows import carried_pack_sizes
from dms_core.inputs.sales.updates.timeline import Calendar
from dms_core.inputs.settings import Settings
from dms_core.model import Assortment, Floats, InputError, Ints, SaleLines, named, places_of, refusal
from dms_core.sheets import File, Findings, Question, Table

NEW_SALES = "new sales"
#: Stands in where nothing has a date. It begins both a week and a month.
_ANY_FIRST_DAY = date(2001, 1, 1).toordinal()
#: A day or period with under this share of the busiest one's lines holds only stray ones.
STRAY_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class SalesFile:
    #: Of the list's products, by their places there.
    lines: SaleLines
    #: The day of every line, also of the products that the list lacks.
    days: Ints
    #: Where the list's history begins on the same calendar.
    first_day: int
    dated: bool
    #: As in `Sales`.
    span: str
    in_columns: bool
    findings: Findings

    @property
    def is_lone_date(self) -> bool:
        """Whether all are rows of one date, which may stand for its day or for its period."""
        return not self.in_columns and bool(np.ptp(self.days) == 0)


def digest_of(read: SalesReading, settings: Settings) -> str:
    """The same for the same sales, whatever the file's name, format and order of rows."""
    sales = read.sales
    names = sorted(sales.names)
    lines = SaleLines(
        places_of(sales.names, names)[sales.product], sales.time, sales.quantity + 0.0
    ).in_order()
    choices = settings.keep_partial_periods, settings.ignore_returns, settings.blanks_as_zero
    digest = hashlib.sha256(ascii((names, sales.first_number, choices)).encode())
    for column in (lines.product, lines.day, np.nan_to_num(lines.units, nan=np.inf)):
        digest.update(column.astype("<f8").tobytes())
    return digest.hexdigest()[:24]


def read_new_sales(products: Assortment, files: Sequence[File], settings: Settings) -> SalesReading:
    options = replace(settings.history, sheet=None, header_row=None)
    tables = sales_tables(tables_in(files, options, NEW_SALES), options, NEW_SALES)

    def has(headers: str) -> bool:  # the choices were made for the history's own file
        return any(find_header(table, each) for table in tables for each in (headers, *headers.split("|")))

    columns = {part: header for part, header in options.columns.items() if has(header)}
    keep_rows = {header: kinds for header, kinds in options.keep_rows.items() if has(header)}
    settings = replace(settings, history=replace(options, columns=columns, keep_rows=keep_rows))
    try:
        return _read(products, tables, settings)
    except InputError as error:
        ambiguous = any(
            isinstance(each, Question) and each.setting == "date_order" for each in error.problems
        )
        if ambiguous and (found := _by_either_order(products, tables, settings)):
            return found
        raise


def _read(products: Assortment, tables: Sequence[Table], settings: Settings) -> SalesReading:
    listed = Listed(loose_codes(products.sku), carried_pack_sizes(products))
    return read_sales(tables, settings.history, settings, NEW_SALES, listed)


def _by_either_order(
    products: Assortment, tables: Sequence[Table], settings: Settings
) -> SalesReading | None:
    """A few dates seldom settle whether the day comes first. Only one reading may follow on the history."""
    if settings.history.date_order or not products.first_day:
        return None
    next_day = Calendar(products.first_day.toordinal(), products.period).start(products.past_periods)
    if products.sales_days and len(products.sales_days.covered):
        next_day = max(next_day, int(products.sales_days.covered[-1]) + 1)
    fitting = []
    for order in ("dmy", "mdy"):
        with suppress(InputError):
            read = _read(products, tables, settings.changed(("history", "date_order"), order))
            ahead = np.array([read.sales.time.min(), np.median(read.sales.time)]) - next_day
            if ((ahead >= -7) & (ahead < max(products.period.days, 7))).any():
                fitting.append(read)
    return fitting[0] if len(fitting) == 1 else None


def placed(products: Assortment, read: SalesReading, settings: Settings) -> SalesFile:
    """Raises if the sales are of other products, or too coarse for the list's period."""
    sales, findings, period = read.sales, read.findings, products.period
    if not np.isfinite(sales.quantity).any():
        raise refusal("The new sales have no quantity.", "Enter the units sold.")
    if SPANS_A_YEAR[sales.span or "day"] < period.per_year:
        raise _other_span(sales.span, products)
    first_day = products.first_day or (products.sales_days and products.sales_days.assumed_first_day)
    if not sales.dated:
        return _undated(products, read, settings, first_day.toordinal() if first_day else _ANY_FIRST_DAY)
    doubt_outliers(sales, sales.quantity, findings)
    lines = SaleLines(sales.product, sales.time, sales.quantity).renumbered(
        _places_in_list(products, sales.names, findings)
    )
    begins = first_day.toordinal() if first_day else _first_day_before(products, lines)
    days = sales.time if settings.blanks_as_zero else sales.time[np.isfinite(sales.quantity)]
    return SalesFile(lines, days, begins, True, sales.span, sales.in_columns, findings)


def _other_span(span: str, products: Assortment) -> InputError:
    return refusal(
        f"The new sales are by the {span} and the plan by the {products.period}.",
        f"Give them by the {products.period} or by the day.",
    )


def _places_in_list(products: Assortment, names: Sequence[str], findings: Findings) -> Ints:
    """Each of the file's products' place in the list, or -1."""
    in_file = places_of(products.sku, names)
    if (in_file < 0).all():
        message = (
            f"No product of the new sales ({named(names, 3)}) is in the list ({named(products.sku, 3)})."
        )
        raise refusal(message, "Use the same codes in both files.")
    warn_of_strangers(names, in_file, findings)
    places = np.full(len(names), -1)
    places[in_file[in_file >= 0]] = np.flatnonzero(in_file >= 0)
    return places


def _undated(products: Assortment, read: SalesReading, settings: Settings, first_day: int) -> SalesFile:
    """Its periods follow the history, after any that repeat the history's last."""
    new = aggregate(read.sales, replace(settings, keep_partial_periods=True), read.findings)
    if new.span != products.period:
        raise _other_span(new.span, products)
    places = _places_in_list(products, new.sku, read.findings)
    sold = np.full((len(products), new.demand.shape[1]), np.nan)
    sold[places[places >= 0]] = new.demand[places >= 0]
    product, column = np.nonzero(
        np.isin(np.arange(len(sold)), places)[:, None] & np.isfinite(sold).any(axis=0)
    )
    days = Calendar(first_day, products.period).starts(_first_period(products, sold) + column)
    if not len(days):
        raise refusal("The new sales have no quantity.", "Enter the units sold.")
    return SalesFile(
        SaleLines(product, days, sold[product, column]), days, first_day, False, new.span, True, read.findings
    )


def _first_day_before(products: Assortment, lines: SaleLines) -> int:
    """Where a history without dates must begin, for these lines to follow it as undated ones would."""
    numbers = span_numbers(lines.day, products.period)
    distinct, sizes = np.unique(numbers, return_counts=True)
    main = distinct[sizes >= STRAY_SHARE * sizes.max()]
    inside = (numbers >= main[0]) & (numbers <= main[-1])
    sold = np.zeros((len(products), main[-1] - main[0] + 1))
    np.add.at(sold, (lines.product[inside], numbers[inside] - main[0]), lines.units[inside])
    return int(span_starts(main[:1] - _first_period(products, sold), products.period)[0])


def _first_period(products: Assortment, sold: Floats) -> int:
    past = products.past_periods
    for repeated in range(min(past, sold.shape[1]), 0, -1):
        old, again = products.history[:, past - repeated :], sold[:, :repeated]
        both = np.isfinite(old + again)
        if (old[both] > 0).sum() >= 3 and (old == again)[both & (old + again > 0)].mean() > 0.9:
            return past - repeated
    return past
