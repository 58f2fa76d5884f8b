"""The company's own forecast, from a file laid out like a sales history to the list's periods."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from dms_core.inputs.columns import as_sales
from dms_core.inputs.sales.aggregation import History
from dms_core.inputs.sales.entries import (
    SPANS_A_YEAR,
    Sales,
    span_numbers,
    span_of_days,
    span_starts,
    warn_of_strangers,
)
from dms_core.inputs.sales.history import Listed, read_sales
from dms_core.inputs.settings import Settings
from dms_core.model import (
    Floats,
    Ints,
    Period,
    Problem,
    count,
    named,
    places_of,
    refusal,
    start_of,
)
from dms_core.sheets import MAX_CELLS, Findings, Table

SUBJECT = "forecast"
_ACTUAL = re.compile(r"\b(actuals?|ist)\b", re.IGNORECASE)
_FRIDAY = 4
#: Years past the history's end that are kept. A plan looks one ahead, and later sales move it on.
_YEARS_AHEAD = 3


@dataclass(frozen=True, eq=False)
class OwnForecast:
    #: A row for each product of the list. Its columns are the history's and then coming periods.
    demand: Floats
    #: The first column's, where only the forecast has dates.
    first_day: date | None
    findings: Findings
    skipped: tuple[Problem, ...]


def read_forecast(
    tables: Sequence[Table], settings: Settings, skus: list[str], listed: Listed, history: History | None
) -> OwnForecast:
    """`settings` name the plan's period."""
    period = settings.period or Period.WEEK
    options = replace(
        settings.forecast, date_order=settings.forecast.date_order or settings.history.date_order
    )
    prepared = [as_sales(table, options) for table in tables]
    read = read_sales([table for table, _ in prepared], prepared[0][1], settings, SUBJECT, listed)
    table, sales, findings = tables[0], read.sales, read.findings
    keep = np.isfinite(sales.quantity)
    places = places_of(skus, sales.names)
    if not (keep.any() and (places >= 0).any()):
        message = f"The forecast has no figure for any product of the list ({named(skus, 3)})."
        raise refusal(message, f"Its products are {named(sales.names, 3)}; use the same codes in both files.")
    warn_of_strangers(sales.names, places, findings)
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
    length = past + _YEARS_AHEAD * period.per_year
    _warn_of_doubts(table, sales, keep, columns, history, findings)
    days = _days_of(times, sales, period, history, findings)
    if days is not None:
        starts, ends, first_day = _dated(
            days, "month" if sales.named_months else sales.span, period, first_day, past, findings
        )
        origin = span_numbers(np.array([first_day.toordinal()]), period)
        edges = span_starts(origin + np.arange(length + 1), period).astype(float)
    else:
        (starts, ends), edges = _numbered(times, sales, period, history, findings), np.arange(length + 1.0)
    demand = _spread(given, starts, ends, edges)
    if days is not None and not sales.dated:  # with no year to them, these are all periods to come
        demand[:, :past] = np.nan
    demand = np.where((places >= 0)[:, None], demand[places], np.nan)
    if not np.isfinite(demand[:, past:]).any():
        last = f", which ends before {start_of(first_day, period, past)}" if first_day else ""
        findings.warn(f"The forecast has no period after the sales history{last}. Check its dates.")
    if not np.isfinite(demand).any():
        raise refusal(
            "The forecast shares no period with the history or the years after it.", "Check its dates."
        )
    used = np.flatnonzero(np.isfinite(demand).any(axis=0))[-1] + 1
    return OwnForecast(demand[:, :used], first_day, findings, read.skipped)


def _warn_of_doubts(
    table: Table, sales: Sales, keep: np.ndarray, columns: Ints, history: History | None, findings: Findings
) -> None:
    cells = sales.product[keep] * (columns.max() + 1) + columns
    if repeats := len(cells) - len(np.unique(cells)):
        findings.warn(
            f"The forecast has a second figure for the same product and period {count(repeats, 'time')}, and"
            " they were added up. If they are versions of one forecast, keep only one."
        )
    if history is None and any(_ACTUAL.search(header.name) for header in table.headers):
        findings.warn(
            "The forecast's file seems to hold actual sales too. Give it as the sales history as well"
            " (--history)."
        )


def _days_of(
    times: Ints, sales: Sales, period: Period, history: History | None, findings: Findings
) -> Ints | None:
    """A day within each time's span; None where the times can be placed by their order only."""
    if not (history and history.first_day):
        return times if sales.dated else None
    coming = start_of(history.first_day, period, history.demand.shape[1])
    if sales.dated:
        weekday = int(times[0] - 1) % 7
        if sales.span != "week" or weekday < _FRIDAY or weekday == history.weekday:
            return times
        # Such a date may open a week or close it. One just before the coming week can only sensibly open it.
        opens = 0 < coming.toordinal() - times[0] < 7
        findings.warn(
            f"The forecast dates its weeks by a {date.fromordinal(times[0]):%A}, which was taken as each"
            f" week's {'start' if opens else 'end'}. If that is wrong, date them by their Mondays."
        )
        return times + 7 * opens
    first, steps = sales.first_number, times - sales.time[sales.time >= 0].min()
    if first and sales.named_months:
        month = coming + timedelta(days=7)  # a month's last days are not what a forecast for it is about
        findings.note(
            f"The forecast's months have no year, so they are taken as the twelve from {month:%B %Y}."
        )
        now = span_numbers(np.array([month.toordinal()]), "month")
        return span_starts(now + (first + steps - month.month) % 12, "month")
    last = (first or 0) + int(steps.max())
    if first and sales.span == "week" and last <= 53 and (first > 1 or last >= 52):
        findings.warn(
            "The forecast's weeks have numbers and no year, so each is taken as the next calendar week of"
            " that number. If they count from now, give them dates."
        )
        weeks = {
            (day := coming + timedelta(weeks=ahead)).isocalendar().week: day for ahead in range(52, -1, -1)
        }
        return np.array(
            [weeks.get(first + step, coming - timedelta(weeks=1)).toordinal() for step in steps.tolist()]
        )
    return None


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
    """The day on which each time begins and the day after it ends; and the first day of the history."""
    span = span or (span_of_days(days) or "day" if len(days) > 1 else period.value)
    numbers = span_numbers(days, span)
    starts, ends = span_starts(numbers, span), span_starts(numbers + 1, span)
    if (
        span == "day" and period is not Period.DAY
    ):  # a day with no figure between two that have one is a day without sales
        ends[:-1] = starts[1:]
    if first_day is None:
        opening = date.fromordinal(int(span_starts(span_numbers(starts[:1], period), period)[0]))
        first_day = start_of(opening, period, -past)
        before = "The history has no dates" if past else "There is no history"
        findings.note(
            f"{before}, so the forecast's first {period}, from {opening}, is taken as the coming one."
        )
    _note_span(span, period, findings)
    return starts.astype(float), ends.astype(float), first_day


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


def _spread(given: Floats, starts: Floats, ends: Floats, edges: Floats) -> Floats:
    """Each figure over the periods between `edges` that it overlaps. One less than half covered has none."""
    units, covered = np.zeros((2, len(given), len(edges) - 1))
    known, amounts = np.isfinite(given), np.nan_to_num(given)
    for column, (start, end) in enumerate(zip(starts.tolist(), ends.tolist(), strict=True)):
        overlaps = np.minimum(edges[1:], end) - np.maximum(edges[:-1], start)
        periods = np.flatnonzero(overlaps > 1e-9)
        units[:, periods] += amounts[:, column, None] * overlaps[periods] / (end - start)
        covered[:, periods] += known[:, column, None] * overlaps[periods] / np.diff(edges)[periods]
    return np.round(units / np.where(covered >= 0.5, np.minimum(covered, 1.0), np.nan), 9)
