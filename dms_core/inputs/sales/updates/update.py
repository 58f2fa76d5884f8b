"""The history after a file of new sales: covered days replaced, stray lines applied, whole periods added."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dms_core.inputs.sales.updates.coverage import Coverage, coverage_of
from dms_core.inputs.sales.updates.sales_file import SalesFile
from dms_core.inputs.sales.updates.timeline import Timeline, stretches
from dms_core.model import Bools, Floats, Ints, Period, SaleLines

#: Open days between two files count as days without a sale, unless that is less likely than this.
_LEAST_CHANCE = 0.002
#: An average day has less than this share of its week's units.
_LIKE_A_DAY = 0.25


@dataclass(frozen=True, eq=False)
class Update:
    """Arrays run over the timeline's products, periods and days."""

    timeline: Timeline
    file: SalesFile
    coverage: Coverage
    history: Floats
    #: The lines that are known by the day afterwards, and the days that files have covered or had lines on.
    lines: SaleLines
    known_days: Bools
    trading: Ints
    is_open: Bools
    #: Open days between this file and another, which count as days without a sale.
    skipped_days: Bools
    #: For each product and period: the file covers it in part, and it is stored as a total alone.
    undivided: Bools
    #: The file's stray lines: applied now, held already, and dated after or before all else.
    corrections: SaleLines
    repeats: SaleLines
    ahead: SaleLines
    too_early: SaleLines

    @property
    def observed(self) -> Bools:
        return np.isfinite(self.history).sum(axis=0) > 0

    @property
    def added(self) -> Bools:
        return self.observed & ~self.timeline.observed

    @property
    def touched(self) -> Bools:
        """The periods of which the file covers any day."""
        return self.timeline.by_period(self.coverage.covered) > 0

    @property
    def changed(self) -> Bools:
        """The periods that the list had, and that have other figures now."""
        same = np.isclose(np.nan_to_num(self.history), np.nan_to_num(self.timeline.history), rtol=1e-12)
        return self.timeline.observed & ~same.all(axis=0)

    @property
    def kept(self) -> slice:
        """The periods of the longer history."""
        numbers, stored = np.flatnonzero(self.observed), self.timeline.stored
        return slice(min(int(numbers[0]), stored.start), max(int(numbers[-1]) + 1, stored.stop))


def updated(timeline: Timeline, file: SalesFile) -> Update:
    coverage = coverage_of(timeline, file)
    covered, new = coverage.covered, file.lines
    named = timeline.named_in(new)
    inside = covered[timeline.place(new.day)]
    covered_days = np.unique(file.days[covered[timeline.place(file.days)]])
    new_trading = covered_days[:0] if coverage.as_totals else covered_days
    trading, is_open = np.union1d(timeline.memory.trading, new_trading), timeline.open_days(new_trading)

    by_day = np.isin(timeline.days, timeline.memory.covered) | (covered & (not coverage.as_totals))
    reached = by_day | covered | timeline.observed[timeline.period_of_day]
    idle_share = 0.0  # of the open days, those without a line
    if len(trading) and not coverage.as_totals:
        idle_share = 1 - len(trading) / max(int((by_day & is_open).sum()), len(trading))
    # A period of which no day is known may lack its file, also at Christmas.
    closed = timeline.holidays & (timeline.by_period(reached) > 0)[timeline.period_of_day]
    skipped = _gaps_by_chance(reached, is_open & ~closed, idle_share)
    reached |= skipped
    whole = _whole_periods(timeline, reached, is_open, idle_share) | _counted_as_whole(
        timeline, file, coverage
    )

    strays = new.only(~inside & (np.nan_to_num(new.units) != 0))
    first, last = timeline.days[reached][[0, -1]]
    ahead, too_early = strays.day > last, strays.day < first
    corrections, repeats = _not_yet_applied(timeline, strays.only(~ahead & ~too_early), coverage)

    # A stored total gives way only to all of its days. Where its days are known, each gives way by itself.
    in_full = (timeline.by_period(is_open & ~covered) == 0) & (timeline.by_period(covered) > 0)
    restated = named[:, None] & in_full
    stays_total = timeline.total_only & ~restated
    old_places = timeline.place(timeline.lines.day)
    replaced = covered[old_places] & (named[timeline.lines.product] | ~coverage.held[old_places])
    lines = timeline.lines.only(~replaced) + new.only(inside) + corrections
    lines = lines.only(~stays_total[timeline.cells(lines)])
    totals = timeline.totals(lines)

    history = timeline.history.copy()
    tracked = named | np.isfinite(history).any(axis=1)
    touched = timeline.by_period(covered) > 0
    added = whole & ~timeline.observed & (touched | (np.arange(timeline.periods) >= timeline.stored.start))
    from_lines = (
        (np.isfinite(history) & ~stays_total) | restated & timeline.observed | tracked[:, None] & added
    )
    np.copyto(history, totals, where=from_lines & ~np.isnan(totals))
    _correct_totals(timeline, history, corrections.only(stays_total[timeline.cells(corrections)]))
    # `with_lone_day` needs the lines of such a file.
    may_be_a_day = file.is_lone_date and added.any() and not by_day[covered].any()
    if coverage.as_totals and not may_be_a_day:
        lines = lines.only(~covered[timeline.place(lines.day)])
    return Update(
        timeline=timeline,
        file=file,
        coverage=coverage,
        history=history,
        lines=lines,
        known_days=by_day | (skipped & (not coverage.as_totals)),
        trading=trading,
        is_open=is_open,
        skipped_days=skipped & is_open,
        undivided=stays_total & named[:, None] & touched,
        corrections=corrections,
        repeats=repeats,
        ahead=strays.only(ahead),
        too_early=strays.only(too_early),
    )


def with_first_sales(timeline: Timeline, file: SalesFile, unsold: Bools) -> Timeline:
    """In a history of lines, a product that had none sold nothing. `unsold` have no demand so far."""
    first_sold = unsold & np.isin(np.arange(len(unsold)), file.lines.product)
    first_sold &= ~np.isfinite(timeline.history).any(axis=1)
    if not (len(timeline.memory.trading) and first_sold.any()):
        return timeline
    return replace(timeline, history=np.where(first_sold[:, None] & timeline.observed, 0.0, timeline.history))


def with_lone_day(timeline: Timeline, file: SalesFile) -> Timeline:
    """One date's lines were taken for their period's totals. Next days that sell alike show otherwise."""
    number, memory = timeline.calendar.numbers(file.days).min(), timeline.memory
    old, new = (
        each.only(timeline.calendar.numbers(each.day) == number) for each in (timeline.lines, file.lines)
    )
    day, next_days = np.unique(old.day), np.unique(new.day)
    if len(day) != 1 or not len(new) or next_days[0] <= day[0] or file.span == timeline.period:
        return timeline
    is_all = np.allclose(timeline.totals(old)[:, number], np.nan_to_num(timeline.history[:, number]))
    is_repeat = np.allclose(timeline.totals(new), timeline.totals(old))
    if not is_all or is_repeat or np.nansum(new.units) / len(next_days) < _LIKE_A_DAY * old.units.sum():
        return timeline
    by_day = replace(memory, covered=np.union1d(memory.covered, day), trading=np.union1d(memory.trading, day))
    return replace(timeline, memory=by_day)


def _gaps_by_chance(reached: Bools, is_open: Bools, idle_share: float) -> Bools:
    """The days between files that need no file: closed days, one more, or a lull that is usual here."""
    skipped = np.zeros(len(reached), dtype=bool)
    for gap in stretches(~reached):
        missing = int(is_open[gap].sum())
        if gap.start > 0 and gap.stop < len(reached):
            skipped[gap] = missing <= 1 or idle_share**missing > _LEAST_CHANCE
    return skipped


def _whole_periods(timeline: Timeline, reached: Bools, is_open: Bools, idle_share: float) -> Bools:
    """The first and the last may lack as many days as they may in a history that is read at once."""
    missing, open_days = timeline.by_period(is_open & ~reached), timeline.by_period(is_open)
    first, last = np.flatnonzero(reached)[[0, -1]]
    places = np.arange(len(reached))
    outside = timeline.by_period(is_open & ((places < first) | (places > last)))
    usual_gap = idle_share / max(1 - idle_share, 1e-9)
    by_chance = (missing == outside) & (missing <= np.maximum(2 * usual_gap + 1e-9, 0.1 * open_days))
    return by_chance & (timeline.by_period(reached) > 0)


def _counted_as_whole(timeline: Timeline, file: SalesFile, coverage: Coverage) -> Bools:
    """By the user's choice; or totals on each period's first day, after a history by the day."""
    touched = timeline.by_period(coverage.covered) > 0
    if timeline.settings.keep_partial_periods:
        return touched
    days, lines = np.unique(file.days), file.lines
    one_row_each = len(np.unique(np.column_stack([lines.product, lines.day]), axis=0)) == len(lines)
    on_first_days = (timeline.calendar.starts(timeline.calendar.numbers(days)) == days).all()
    if timeline.period is Period.DAY or not (on_first_days and one_row_each):
        return np.zeros_like(touched)
    return touched & (np.nansum(timeline.totals(lines), axis=0) >= 0.6 * timeline.usual_total)


def _not_yet_applied(
    timeline: Timeline, strays: SaleLines, coverage: Coverage
) -> tuple[SaleLines, SaleLines]:
    """The strays that are new, and those that the list has: the same product, day and units.

    A late booking in a file of new days only may well equal another sale, and counts beside it.
    """
    only_new_days = coverage.covered.any() and not (coverage.covered & coverage.held).any()
    held = timeline.lines.only(timeline.lines.units < 0) if only_new_days else timeline.lines
    held = held.only(np.isin(held.day, strays.day))
    repeated = _among(strays, timeline.corrections) | _among(strays, held)
    return strays.only(~repeated), strays.only(repeated)


def _among(lines: SaleLines, others: SaleLines) -> Bools:
    """Each of `others` accounts for one equal line."""

    def numbered(each: SaleLines) -> pd.MultiIndex:
        table = pd.DataFrame({"product": each.product, "day": each.day, "units": each.units})
        return pd.MultiIndex.from_frame(table.assign(turn=table.groupby(list(table)).cumcount()))

    if not (len(lines) and len(others)):
        return np.zeros(len(lines), dtype=bool)
    return np.asarray(numbered(lines).isin(numbered(others)))


def _correct_totals(timeline: Timeline, history: Floats, corrections: SaleLines) -> None:
    if timeline.settings.ignore_returns:
        corrections = corrections.only(corrections.units > 0)
    cells = timeline.cells(corrections.in_order())
    np.add.at(history, cells, corrections.in_order().units)
    history[cells] = np.maximum(np.round(history[cells], 9), 0.0)
