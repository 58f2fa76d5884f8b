"""Sales added up by product and period."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from dms_core.freight import MODES
from dms_core.inputs.sales.entries import NO_FILE, SPANS_A_YEAR, Sales, span_numbers, span_starts
from dms_core.inputs.sales.reversals import without_reversals
from dms_core.inputs.settings import Settings
from dms_core.model import (
    NOT_KEPT,
    Floats,
    Ints,
    Period,
    SalesDays,
    count,
    figure,
    moments,
    quoted,
    refusal,
    sku_order,
)
from dms_core.sheets import MAX_CELLS, Findings, Weight

_MOST_RETURNS = 0.5


@dataclass(frozen=True, eq=False)
class History:
    """Demand by product, sorted by `sku`."""

    sku: tuple[str, ...]
    #: A row a product and a column a `span`, oldest first; NaN where unobserved.
    demand: Floats
    #: Of all quantities read, returns and partial periods included.
    total: Floats
    #: Differs from `period` where the file's columns cannot be regrouped; the moments are then scaled.
    span: str
    period: Period
    #: Units by the transport mode that the file names, if it does.
    by_mode: Mapping[str, Floats]
    #: The first day of the first column's span; None without dates.
    first_day: date | None = None
    #: Without dates: the number that the file gives the first column, if its numbers run on evenly.
    first_number: int | None = None
    #: The weekday, from Monday as 0, that the file dates its weeks by; None if it is not by the week.
    weekday: int | None = None
    #: Its latest lines, if they are dated and finer than the period.
    days: SalesDays | None = None

    @cached_property
    def periods(self) -> Ints:
        return np.isfinite(self.demand).sum(axis=1)

    @property
    def _spans_a_period(self) -> float:
        return SPANS_A_YEAR[self.span] / self.period.per_year

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        return moments(self.demand)

    @property
    def mean(self) -> Floats:
        return self._moments[0] * self._spans_a_period

    @cached_property
    def deviation(self) -> Floats:
        """The sample's; with one observation, that of a Poisson law."""
        return np.round(np.sqrt(self._moments[1] * self._spans_a_period), 11).astype(float)

    @property
    def fastest_mode(self) -> str:
        return next((mode for mode in MODES if mode in self.by_mode), "fast")

    def fast_share(self, fast_mode: str) -> Floats:
        """Of the units whose mode is known; NaN for a product with none."""
        nothing = np.zeros(len(self.sku))
        known = sum(self.by_mode.values(), nothing)
        fast = sum((units for mode, units in self.by_mode.items() if mode in (fast_mode, "fast")), nothing)
        return np.minimum(fast / np.where(known > 0, known, np.nan), 1.0)


def aggregate(sales: Sales, settings: Settings, findings: Findings) -> History:
    """With no period set, monthly sales stay monthly."""
    sales = sales if settings.blanks_as_zero else _up_to_the_last_figure(sales, findings)
    used = np.flatnonzero(np.bincount(sales.product, minlength=len(sales.names))).tolist()
    used.sort(key=lambda place: sku_order(sales.names[place]))
    places = np.zeros(len(sales.names), dtype=np.int64)
    places[used] = np.arange(len(used))
    product, time, quantity = places[sales.product], sales.time, sales.quantity
    # Dated years fit no period better than another, so they get the usual one.
    coarse = SPANS_A_YEAR.get(sales.span, 365) <= 12 and not (sales.dated and sales.span == "year")
    period = settings.period or (Period.MONTH if coarse else Period.WEEK)
    span = _span(sales, period, findings)
    slot = (
        span_numbers(time, span)
        if sales.dated
        else (time - time.min()) // (7 if span != (sales.span or span) else 1)
    )
    slot = slot - slot.min()
    shape = len(used), int(slot.max()) + 1
    if shape[0] * shape[1] > MAX_CELLS:
        message = f"{shape[0]:,} products over {shape[1]:,} {span}s pass the limit of {MAX_CELLS:,} values."
        raise refusal(message, "Look for a mistyped year, or choose a longer period.")

    total = _sums(product, np.nan_to_num(quantity), shape[0])
    quantity = without_reversals(sales, slot, not settings.ignore_returns, findings)
    demand = sum_by_cell(product * shape[1] + slot, quantity, shape, settings, findings)
    doubt_outliers(sales, quantity, findings)
    whole = slice(None)
    if span != (sales.span or ("" if sales.dated else span)):
        whole = _whole_periods(time, sales.dated, span, shape[1], settings, findings)
    demand = demand[:, whole]
    doubt_silent_end(demand, span, findings)
    _describe(time, slot, sales.dated, span, demand.shape[1], findings)
    by_mode = {}
    if sales.mode is not None:
        for mode in sorted(set(sales.modes) - {""}):
            chosen = (np.array(sales.modes) == mode)[sales.mode] & (quantity > 0)
            by_mode[mode] = _sums(product[chosen], quantity[chosen], shape[0])
    first_day = None
    if sales.dated:
        first_day = date.fromordinal(
            int(span_starts(span_numbers(time.min(keepdims=True), span) + (whole.start or 0), span)[0])
        )
    weekday = int(time[0] - 1) % 7 if sales.dated and sales.span == "week" else None
    skus = tuple(sales.names[place] for place in used)
    return History(skus, demand, total, span, period, by_mode, first_day, sales.first_number, weekday)


def _span(sales: Sales, period: Period, findings: Findings) -> str:
    """The period itself if the sales can be regrouped into it, else the span that they come in."""
    given = sales.span or ("day" if sales.dated else period.value)
    finer = SPANS_A_YEAR[given] >= period.per_year
    if given == period or (finer and sales.dated) or (given, period) == ("day", Period.WEEK):
        if (given, period) == ("week", Period.MONTH):
            findings.tell("each week counts in the month of its date, so a month has 4 or 5.")
        return period.value
    advice = f" To use it as it is, plan by the {given} (--period {given})." if given in list(Period) else ""
    findings.warn(
        f"The sales history is by the {given} and the plan by the {period}. Its mean and deviation were "
        f"scaled as for independent periods, and {NOT_KEPT}, forecast or back-tested.{advice}"
    )
    return given


def _sums(places: Ints, quantity: Floats, size: int) -> Floats:
    """The same to the last bit whatever the order of the rows."""
    if not (quantity % 1).any():
        return np.bincount(places, quantity, size).astype(float)
    order = np.argsort(quantity)
    return np.round(np.bincount(places[order], quantity[order], size), 9).astype(float) + 0.0


def sum_by_cell(
    cell: Ints, quantity: Floats, shape: tuple[int, int], settings: Settings, findings: Findings
) -> Floats:
    """`cell` is each entry's place in a table of `shape`. No sum is below zero; only blanks give NaN."""
    blank, returned = np.isnan(quantity), quantity < 0
    counts = ~blank & ~returned if settings.ignore_returns else ~blank
    demand = _sums(cell[counts], quantity[counts], shape[0] * shape[1])
    if returned.any():
        units = (
            f"{count(int(returned.sum()), 'return')} of {figure(-math.fsum(quantity[returned]))} units in all"
        )
        below = int((demand < 0).sum())
        floored = f"; {count(below, 'period')} that fell below zero counted as zero" if below else ""
        done = "left out" if settings.ignore_returns else f"taken off the sales of the same period{floored}"
        findings.tell(f"{units}, {done}.")
        if (
            not settings.ignore_returns
            and -quantity[returned].sum() > _MOST_RETURNS * quantity[quantity > 0].sum()
        ):
            findings.tell(
                "returns come to over half of the sales. If the file also holds receipts or corrections of"
                " stock, keep only the rows that are demand (--keep-rows).",
                Weight.GRAVE,
            )
        np.maximum(demand, 0, out=demand)
    if blank.any():
        meaning = "zero" if settings.blanks_as_zero else "not observed, rather than zero"
        findings.tell(f"{count(int(blank.sum()), 'blank cell')} counted as {meaning}.")
    if blank.any() and not settings.blanks_as_zero:
        unobserved = np.zeros(len(demand), dtype=bool)
        unobserved[cell[blank]] = True
        unobserved[cell[~blank]] = False
        demand[unobserved] = np.nan
        if blank.mean() > 0.05 and not (quantity == 0).any():
            findings.warn(
                "The sales history has many blanks and no zeros. If a blank means that nothing was sold, "
                "count blanks as zero (--blanks-as-zero), or demand comes out too high."
            )
    return demand.reshape(shape)


def _whole_periods(
    time: Ints, dated: bool, span: str, periods: int, settings: Settings, findings: Findings
) -> slice:
    """Without a first or last period that the file covers only in part."""
    days = np.unique(time)
    if dated:
        first, last = partial_ends(days, span)
        last |= bool(periods == 1 and span != "day" and days[-1] - days[0] < 0.5 * 365 / SPANS_A_YEAR[span])
    else:
        first, last = False, bool((days[-1] - days[0] + 1) % 7)
    if not (first or last):
        return slice(None)
    which = " and ".join(["first"] * first + ["last"] * last)
    said = f"the file covers only part of its {which if periods > 1 else 'only'} {span}"
    if settings.keep_partial_periods:
        findings.tell(f"{said}; every {span} was counted as whole.", Weight.ROUTINE)
        return slice(None)
    if periods - first - last < 2:
        findings.tell(
            f"{said}. With so little else, each partial {span} was counted as whole, so demand may be too"
            " low.",
            Weight.DOUBT,
        )
        return slice(None)
    findings.tell(f"{said}; the mean and the deviation are of whole {span}s only.", Weight.ROUTINE)
    return slice(int(first), periods - last)


def _up_to_the_last_figure(sales: Sales, findings: Findings) -> Sales:
    """A sheet for the whole year is blank for the months that are yet to come."""
    known = ~np.isnan(sales.quantity)
    if known.all() or not known.any() or not (later := sales.time > sales.time[known].max()).any():
        return sales
    findings.tell("the periods after the last figure are blank for every product, and were left out.")
    return sales.only(~later | ~np.isin(sales.product, sales.product[~later]))


def doubt_silent_end(demand: Floats, span: str, findings: Findings) -> None:
    selling = (demand > 0).sum(axis=0)
    active = int(np.flatnonzero(selling).max(initial=-1)) + 1
    silent = demand.shape[1] - active
    if active and selling[:active].min() > 0 and selling[:active].mean() * silent >= 6:
        findings.tell(
            f"nothing at all was sold in the last {count(silent, span)}, which lowers every mean. If that"
            " time is yet to come, remove it or leave it blank.",
            Weight.GRAVE,
        )


def partial_ends(days: Ints, span: str) -> tuple[bool, bool]:
    """Whether these distinct, sorted days of sale cover only part of their first and their last span."""
    return _is_partial(days, span, -1), _is_partial(days, span, 1)


def _is_partial(days: Ints, span: str, step: int) -> bool:
    """Whether more trading days are missing at one end than this file would skip by chance."""
    weekdays = np.unique(days % 7)
    edge = days[:1] if step < 0 else days[-1:]
    near = edge + np.arange(-366, 367)
    trading = near[(span_numbers(near, span) == span_numbers(edge, span)) & np.isin(near % 7, weekdays)]
    missing = int((step * (trading - edge) > 0).sum())
    usual_gap = np.isin(np.arange(days[0], days[-1] + 1) % 7, weekdays).sum() / len(days) - 1
    return bool(missing > max(2 * usual_gap, 0.1 * len(trading)))


def _describe(time: Ints, slot: Ints, dated: bool, span: str, periods: int, findings: Findings) -> None:
    first, last = int(time.min()), int(time.max())
    extent = f" from {date.fromordinal(first)} to {date.fromordinal(last)}" if dated else ""
    findings.tell(f"{count(periods, span)}{extent}. A {span} with no sale counts as zero.", Weight.ROUTINE)
    silence = int(np.diff(np.flatnonzero(np.bincount(slot))).max(initial=1)) - 1
    if silence > max(periods, SPANS_A_YEAR[span]) / 2 and not any(
        NO_FILE in each for each in findings.remarks
    ):
        findings.warn(
            f"No product has a sale for {count(silence, span)} on end, which lowers every mean. "
            "Look for a mistyped date.",
            Weight.GRAVE,
        )


def doubt_outliers(sales: Sales, quantity: Floats, findings: Findings) -> None:
    """One figure that outweighs all the rest of its product, and much of the file."""
    sold = np.nan_to_num(quantity)
    largest = int(np.argmax(sold))
    own = sold[(sales.product == sales.product[largest]) & (sold > 0)]
    if len(own) > 4 and sold[largest] > max(
        100 * np.median(own), 0.7 * own.sum(), 0.2 * sold[sold > 0].sum()
    ):
        findings.tell(
            f"row {sales.row[largest]} has {figure(sold[largest])} units of"
            f" {quoted(sales.names[sales.product[largest]])}, which usually sells"
            f" {figure(float(np.median(own)))} at a time. If that is a slip, correct it.",
            Weight.GRAVE,
        )
