"""The company's own forecast, from a file laid out like a sales history to the list's periods."""

import re
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from dms_core.inputs.aggregation import History
from dms_core.inputs.findings import Findings, named
from dms_core.inputs.history import history_columns, read_sales, sales_table
from dms_core.inputs.layout import Table
from dms_core.inputs.limits import MAX_CELLS, refusal
from dms_core.inputs.sales import SPANS_A_YEAR, Sales, span_numbers, span_of_days, span_starts
from dms_core.inputs.settings import FileOptions, Settings
from dms_core.inputs.tables import begin
from dms_core.model.codes import places_of
from dms_core.model.errors import InputError, Problem
from dms_core.model.periods import start_of
from dms_core.model.text import count
from dms_core.model.units import Floats, Ints, Period

SUBJECT = "forecast"
_FORECAST = re.compile(r"forecast(ed)?|fcst|prognose|prévision|prediction|predicted|yhat", re.IGNORECASE)
_PLAN = re.compile(r"\b(plan(ned)?|budget|expected)\b", re.IGNORECASE)
_NO_QUANTITY = re.compile(
    r"date|week|month|period|version|error|accuracy|revenue|value|lower|upper|[%$€£]", re.IGNORECASE
)
#: Years past the history's end that are kept. A plan looks one ahead, and later sales move it on.
_YEARS_AHEAD = 3


@dataclass(frozen=True, eq=False)
class OwnForecast:
    #: A row for each product of the list. Its columns are the history's and then coming periods.
    demand: Floats
    #: The first column's, where only the forecast has dates.
    first_day: date | None
    notes: tuple[str, ...]
    skipped: tuple[Problem, ...]


def forecast_table(content: bytes, options: FileOptions) -> Table:
    return sales_table(content, options, SUBJECT, _as_sales)


def forecast_columns(
    table: Table, options: FileOptions, findings: Findings
) -> tuple[dict[str, str], list[str]]:
    """As `history_columns`."""
    table, options = _as_sales(table, options)
    return history_columns(table, options.columns, findings)


def _as_sales(table: Table, options: FileOptions) -> tuple[Table, FileOptions]:
    """A column called Forecast is the quantity, also beside actual sales. So is 'Forecast Jan'."""
    for words in (_FORECAST, _PLAN):
        marked = [header for header in table.headers if words.search(header.name.replace("_", " "))]
        quantities = [
            header
            for header in marked
            if not _NO_QUANTITY.search(header.name) or header is marked[-1] is marked[0]
        ]
        if len(marked) > 2 and all(words.sub("", header.name).strip(" _-()") for header in marked):
            plain = {
                h.label: replace(h, name=words.sub("", h.name.replace("_", " ")).strip(" -()"))
                for h in marked
            }
            if (
                sum(bool(re.search(r"\d|^[A-Za-z]{3}$", header.name)) for header in plain.values())
                > len(marked) / 2
            ):
                others = (replace(h, name=re.sub(r"\d", "", h.name), below=()) for h in table.headers)
                return replace(table, headers=tuple(plain.get(h.label, h) for h in others)), options
        if quantities and "quantity" not in options.columns:
            return table, replace(options, columns={"quantity": quantities[0].label, **options.columns})
    return table, options


def read_forecast(
    table: Table, settings: Settings, period: Period, skus: list[str], history: History | None
) -> OwnForecast:
    findings = begin(table, SUBJECT)
    table, options = _as_sales(
        table,
        replace(settings.forecast, date_order=settings.forecast.date_order or settings.history.date_order),
    )
    sales = read_sales(table, replace(settings, history=options), findings)
    keep = ~findings.is_bad(sales.row) & np.isfinite(sales.quantity)
    places = places_of(skus, sales.names)
    if not (keep.any() and (places >= 0).any()):
        message = f"The forecast has no figure for any product of the list ({named(skus, 3)})."
        raise refusal(message, f"Its products are {named(sales.names, 3)}; use the same codes in both files.")
    if strangers := sorted(set(sales.names) - {"", *(sales.names[place] for place in places[places >= 0])}):
        findings.warn(
            f"In the forecast but not in the product list, so left out: {count(len(strangers), 'product')}"
            f" ({named(strangers, 10)})."
        )
    if (sales.quantity[keep] < 0).any():
        findings.warn("The forecast has negative figures. A period whose total is below zero counts as zero.")

    past = 0 if history is None else history.demand.shape[1]
    times, columns = np.unique(sales.time[keep], return_inverse=True)
    if max(len(sales.names) * len(times), len(skus) * (past + _YEARS_AHEAD * period.per_year)) > MAX_CELLS:
        raise refusal(
            f"The forecast passes the limit of {MAX_CELLS:,} values.", "Add it up by week or month first."
        )
    given = _by_time(sales, keep, columns, len(times))
    first_day = None if history is None else history.first_day
    if sales.dated:
        starts, ends, first_day = _dated(times, sales.span, period, first_day, past, findings)
    else:
        starts, ends = _numbered(times, sales, period, history, findings)
    demand = _spread(given, starts, ends, past + _YEARS_AHEAD * period.per_year)
    demand = np.where((places >= 0)[:, None], demand[places], np.nan)
    if not np.isfinite(demand[:, past:]).any():
        last = f", which ends before {start_of(first_day, period, past)}" if first_day else ""
        findings.warn(f"The forecast has no period after the sales history{last}. Check its dates.")
    if not np.isfinite(demand).any():
        raise InputError(
            [
                Problem(
                    "The forecast shares no period with the history or the years after it.",
                    "Check its dates.",
                )
            ]
        )
    used = np.flatnonzero(np.isfinite(demand).any(axis=0))[-1] + 1
    notes = tuple(note.replace("Sales history", "Forecast") for note in findings.notes)
    return OwnForecast(demand[:, :used], first_day, notes, tuple(findings.listed()))


def _by_time(sales: Sales, keep: np.ndarray, columns: Ints, width: int) -> Floats:
    """A time with no row for a product is 0 between its first and last rows, and unknown outside them."""
    cells, size = sales.product[keep] * width + columns, len(sales.names) * width
    order = np.argsort(sales.quantity[keep], kind="stable")
    given = np.maximum(np.bincount(cells[order], sales.quantity[keep][order], size), 0).reshape(-1, width)
    known = np.bincount(cells, minlength=size).reshape(-1, width) > 0
    if not np.isnan(sales.quantity).any():
        known = (
            np.logical_or.accumulate(known, axis=1)
            & np.logical_or.accumulate(known[:, ::-1], axis=1)[:, ::-1]
        )
    return np.where(known, given, np.nan)


def _dated(
    days: Ints, span: str, period: Period, first_day: date | None, past: int, findings: Findings
) -> tuple[Floats, Floats, date]:
    """Where each time begins and ends, in periods from the history's start; and that start."""
    span = span or (span_of_days(days) or "day" if len(days) > 1 else period.value)
    numbers = span_numbers(days, span)
    starts, ends = span_starts(numbers, span), span_starts(numbers + 1, span)
    if span == "day":  # a day with no figure between two that have one is a day without sales
        ends[:-1] = starts[1:]
    if first_day is None:
        opening = date.fromordinal(int(span_starts(span_numbers(starts[:1], period), period)[0]))
        first_day = start_of(opening, period, -past)
        before = "The history has no dates" if past else "There is no history"
        findings.note(
            f"{before}, so the forecast's first {period}, from {opening}, is taken as the coming one."
        )
    _note_span(span, period, findings)
    origin = span_numbers(np.array([first_day.toordinal()]), period)

    def in_periods(edges: Ints) -> Floats:
        number = span_numbers(edges, period)
        begin, end = span_starts(number, period), span_starts(number + 1, period)
        return np.asarray(number - origin + (edges - begin) / (end - begin), dtype=float)

    return (
        in_periods(starts),
        in_periods(starts + 1 if span == "day" and period is Period.DAY else ends),
        first_day,
    )


def _numbered(
    times: Ints, sales: Sales, period: Period, history: History | None, findings: Findings
) -> tuple[Floats, Floats]:
    """Without dates, the forecast follows the history, unless its numbers say otherwise."""
    span, first, past = (
        sales.span or period.value,
        sales.first_number,
        0 if history is None else history.demand.shape[1],
    )
    steps, length = times - sales.time[sales.time >= 0].min(), period.per_year / SPANS_A_YEAR[span]
    start = float(past)
    if history and history.first_day and first and sales.named_months:
        coming = start_of(history.first_day, period, past)
        starts = past + ((first + steps - coming.month) % 12 - (coming.day - 1) / 31) * length
        findings.note("The forecast's months have no year, so each is taken as the next month of that name.")
        _note_span(span, period, findings)
        return starts, starts + length
    if history and not history.first_day and None not in (first, history.first_number) and span == period:
        offset = (first or 0) - (history.first_number or 0)
        if 0 <= offset <= past <= offset + steps.max():
            start = offset
    where = "the coming one" if start == past else f"period {start + 1:g} of the history, going by its number"
    findings.note(f"The forecast has no dates, so its first {span} is taken as {where}.")
    _note_span(span, period, findings)
    return start + steps * length, start + (steps + 1) * length


def _note_span(span: str, period: Period, findings: Findings) -> None:
    if SPANS_A_YEAR[span] < period.per_year:
        findings.note(f"The forecast is by the {span}. Each figure was spread evenly over its {period}s.")


def _spread(given: Floats, starts: Floats, ends: Floats, length: int) -> Floats:
    """Each figure over the periods that it overlaps. A period that is less than half covered has none."""
    units, covered = np.zeros((2, len(given), length))
    known, amounts = np.isfinite(given), np.nan_to_num(given)
    for column, (start, end) in enumerate(zip(starts.tolist(), ends.tolist(), strict=True)):
        periods = np.arange(max(int(np.floor(start + 1e-9)), 0), min(int(np.ceil(end - 1e-9)), length))
        overlap = np.minimum(periods + 1, end) - np.maximum(periods, start)
        units[:, periods] += amounts[:, column, None] * overlap / (end - start)
        covered[:, periods] += known[:, column, None] * overlap
    return np.round(units / np.where(covered >= 0.5, np.minimum(covered, 1.0), np.nan), 9)
