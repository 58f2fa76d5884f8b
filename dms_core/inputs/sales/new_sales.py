"""Later sales, added to the history that a list already has."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from dms_core.inputs.columns import find_header, loose_codes
from dms_core.inputs.sales.aggregation import History, aggregate, partial_ends
from dms_core.inputs.sales.entries import warn_of_strangers
from dms_core.inputs.sales.gathering import sales_tables, tables_in
from dms_core.inputs.sales.history import Listed, read_sales
from dms_core.inputs.sales.rows import carried_pack_sizes
from dms_core.inputs.settings import Settings
from dms_core.model import (
    Assortment,
    Floats,
    InputError,
    Period,
    coming_period,
    count,
    named,
    number_of,
    places_of,
    refusal,
    start_of,
    with_history,
)
from dms_core.sheets import File, Findings, Question, Table, Weight

SUBJECT = "new sales"
#: So many days with no sale at either end of a period are more than a weekend.
_CLOSED_DAYS = 3
_PREFIX = "New sales: "
#: Earlier uploads' notes are stored as text alone.
_OF_NEW_SALES = re.compile(f"{_PREFIX}|\\(In the {SUBJECT}")


def with_new_sales(products: Assortment, files: Sequence[File], settings: Settings) -> Assortment:
    """The files hold one period or many. Where they overlap the history, their figures replace the old ones.

    `settings` are those that the history was read with. The result's last notes say what was done.
    """
    period, past = products.period, products.past_periods
    if not products.has_history:
        raise refusal(
            f"The list has no sales history by the {period} to add to.",
            "Give the file as its history (--history).",
        )
    new, findings = _read(products, files, settings)
    places = places_of(products.sku, new.sku)
    if (places < 0).all():
        message = (
            f"No product of the new sales ({named(new.sku, 3)}) is in the list ({named(products.sku, 3)})."
        )
        raise refusal(message, "Use the same codes in both files.")
    warn_of_strangers(new.sku, places, findings)
    sold = np.where((places >= 0)[:, None], new.demand[places], np.nan)
    start = _start(products, new, sold)
    if not 0 <= start <= past + period.per_year:
        where = "before the history does" if start < 0 else "more than a year after the history ends"
        raise refusal(
            f"The new sales begin on {new.first_day}, {where}.",
            "Check their dates, or give them as the whole history.",
        )
    history = np.full((len(products), max(past, start + sold.shape[1])), np.nan)
    history[:, :past] = products.history
    # A product that the file does not name sold nothing in the new periods, and keeps its old ones.
    silent = (places < 0) & np.isfinite(products.history).any(axis=1)
    history[silent, max(start, past) :] = 0.0
    span = slice(start, start + sold.shape[1])
    history[:, span] = np.where(np.isnan(sold), history[:, span], sold)
    if start > past:
        findings.warn(
            f"{_PREFIX}{count(start - past, period)} between the history and them count as not observed."
        )
    if silent.any() and history.shape[1] > past:
        say = (
            findings.warn
            if silent.mean() > 0.5 and (products.history[silent, -1] > 0).mean() > 0.8
            else findings.note
        )
        say(f"{_PREFIX}{count(int(silent.sum()), 'product')} with no row counted as not sold.")
    longer = with_history(products, history)
    added, again = history.shape[1] - max(start, past), max(min(span.stop, past) - start, 0)
    done = [f"{count(n, period)} {what}" for n, what in ((added, "added"), (again, "replaced")) if n]
    findings.note(f"{_PREFIX}{' and '.join(done)}. The plan begins with {coming_period(longer)}.")
    said = [note for note in findings.notes if findings.remarks.get(note) is not Weight.ROUTINE]
    return replace(
        longer, notes=(*(note for note in products.notes if not _OF_NEW_SALES.search(note)), *said)
    )


def _read(products: Assortment, files: Sequence[File], settings: Settings) -> tuple[History, Findings]:
    """The whole periods in the files, with what there is to say of them."""
    options = replace(settings.history, sheet=None, header_row=None)
    tables = sales_tables(tables_in(files, options, SUBJECT), options, SUBJECT)

    def has(header: str) -> bool:  # the choices were made for the history's own file
        return any(find_header(table, header) for table in tables)

    columns = {part: header for part, header in options.columns.items() if has(header)}
    keep_rows = {header: kinds for header, kinds in options.keep_rows.items() if has(header)}
    settings = replace(
        settings, period=products.period, history=replace(options, columns=columns, keep_rows=keep_rows)
    )
    try:
        return _whole_periods(products, tables, settings)
    except InputError as error:
        ambiguous = any(
            isinstance(each, Question) and each.setting == "date_order" for each in error.problems
        )
        if ambiguous and (found := _by_either_order(products, tables, settings)):
            return found
        raise


def _by_either_order(
    products: Assortment, tables: Sequence[Table], settings: Settings
) -> tuple[History, Findings] | None:
    """A few dates seldom settle whether the day comes first. Only one reading may follow on the history."""
    if settings.history.date_order or not products.first_day:
        return None
    fitting = []
    for order in ("dmy", "mdy"):
        with suppress(InputError):
            new, findings = _whole_periods(
                products, tables, settings.changed(("history", "date_order"), order)
            )
            start = number_of(products.first_day, products.period, new.first_day or products.first_day)
            if start == products.past_periods:
                fitting.append((new, findings))
    return fitting[0] if len(fitting) == 1 else None


def _whole_periods(
    products: Assortment, tables: Sequence[Table], settings: Settings
) -> tuple[History, Findings]:
    codes = loose_codes(products.sku)
    read = read_sales(
        tables, settings.history, settings, SUBJECT, Listed(codes, carried_pack_sizes(products))
    )
    sales, findings, period = read.sales, read.findings, products.period
    new = aggregate(sales, replace(settings, keep_partial_periods=True), findings)
    if not np.isfinite(new.demand).any():
        raise refusal("The new sales have no quantity.", "Enter the units sold.")
    if new.span != period:
        raise refusal(
            f"The new sales are by the {new.span} and the plan by the {period}.",
            f"Give them by the {period} or by the day.",
        )
    days = np.unique(sales.time)
    totals = len(days) == 1 and len(set(sales.product.tolist())) == len(sales.product)  # one row a product
    if (
        not new.first_day
        or sales.span == period
        or period is Period.DAY
        or totals
        or settings.keep_partial_periods
    ):
        return new, findings
    first, last = partial_ends(days, new.span)
    if days[-1] - days[0] < 14:  # too few days to show which of them the business is open on
        after = start_of(new.first_day, new.period, new.demand.shape[1]).toordinal()
        first = bool(days[0] - new.first_day.toordinal() >= _CLOSED_DAYS)
        last = bool(after - 1 - days[-1] >= _CLOSED_DAYS)
    if first + last >= new.demand.shape[1]:
        raise refusal(
            f"The new sales cover only part of a {period}.",
            f"Add them once the {period} is over, or count it as whole (--keep-partial-periods).",
        )
    if first or last:
        findings.tell(f"a {period} that the file covers only in part was left out.")
    whole = new.demand[:, int(first) : new.demand.shape[1] - last]
    return replace(new, demand=whole, first_day=start_of(new.first_day, new.period, int(first))), findings


def _start(products: Assortment, new: History, sold: Floats) -> int:
    """The new sales' first period: by date, or else after any periods that repeat the history's last."""
    past = products.past_periods
    if products.first_day and new.first_day:
        return number_of(products.first_day, products.period, new.first_day)
    for repeated in range(min(past, sold.shape[1]), 0, -1):
        old, again = products.history[:, past - repeated :], sold[:, :repeated]
        both = np.isfinite(old + again)
        if (old[both] > 0).sum() >= 3 and (old == again)[both & (old + again > 0)].mean() > 0.9:
            return past - repeated
    return past
