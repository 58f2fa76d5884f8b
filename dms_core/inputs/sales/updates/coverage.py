"""Which days a file of new sales evidently covers. Its lines on other days are strays.

No export states its range, so the lines are the evidence. Time that the list already holds is covered only
where the file names most of what was sold then. Other time is covered from the file's first line to its last,
but for a few lines that stand far from the rest. A step is a day, or a period in a file of totals.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from dms_core.inputs.sales.updates.sales_file import STRAY_SHARE, SalesFile
from dms_core.inputs.sales.updates.timeline import SATURDAY, Timeline, weekdays_of
from dms_core.model import Bools, Floats, Ints, Period, SaleLines

#: Silence is taken for chance up to this surprise, which is minus the logarithm of its chance.
_MOST_SURPRISE = 5.0
#: So many steps, or products on one day, are no handful of late bookings.
_MANY = 5
#: Fewer products on a day speak for it only if the list has them on that day too.
_SEVERAL = 3
#: A business may close for so many open days on end, and for so long at most before its dates are doubted.
_HOLIDAY_DAYS, LONGEST_CLOSURE_DAYS = 2, 28
#: A file with one line a day may show none for so many.
_LULL_DAYS = 20
#: What a Saturday or Sunday is expected to sell, beside another day.
_WEEKEND = 0.25
#: One date holds its period's totals with this share of the usual units; its first day, with so many days'.
_TOTALS_SHARE, _TOTALS_DAYS = 0.45, 2.3
#: The rows of some products hold their totals if they have this share of the stored units.
_NEARLY_ALL = 0.9
#: A day is given again, and not continued, if this share of its stored figures is there at least in full.
_RESTATED = 0.6


@dataclass(frozen=True, eq=False)
class Coverage:
    """Each array has an entry for each day of the timeline."""

    covered: Bools
    #: Whether the list had the day's sales before.
    held: Bools
    as_totals: bool


@dataclass(frozen=True, eq=False)
class _Evidence:
    """By step. All but `lines` count products."""

    lines: Ints
    held: Bools
    is_open: Bools
    #: Sold then according to the list: of all products, of those that the file names, and found in the file.
    stored: Floats
    expected: Floats
    found: Floats
    #: Found with the same units.
    same: Floats
    #: How unlikely it is that a file which covers the step shows nothing of it.
    surprise: Floats


def coverage_of(timeline: Timeline, file: SalesFile) -> Coverage:
    if not _holds_totals(timeline, file):
        evidence = _by_day(timeline, file)
        covered = _covered(evidence, LONGEST_CLOSURE_DAYS, _HOLIDAY_DAYS)
        covered |= _repeated_periods(timeline, file.lines)[timeline.period_of_day]
        return Coverage(_without_continued_day(timeline, file, covered, evidence), evidence.held, False)
    evidence = _by_period(timeline, file)
    if file.in_columns or (file.is_lone_date and len(file.lines) >= _SEVERAL):
        covered = evidence.lines > 0
    else:
        covered = _covered(evidence, max(int(LONGEST_CLOSURE_DAYS / timeline.period.days), 1), 0)
    return Coverage(covered[timeline.period_of_day], evidence.held[timeline.period_of_day], True)


def _holds_totals(timeline: Timeline, file: SalesFile) -> bool:
    """A few dates do not say whether each stands for its day or its period, but the units do."""
    if file.span or timeline.period is Period.DAY:
        return file.span == timeline.period and (file.in_columns or timeline.period is not Period.DAY)
    days, sizes = np.unique(file.days, return_counts=True)
    main = days[sizes > STRAY_SHARE * sizes.max()]
    weekdays = weekdays_of(main)
    numbers = timeline.calendar.numbers(main)
    if len(set(numbers.tolist())) < len(main) or (timeline.period is Period.WEEK and np.ptp(weekdays)):
        return False
    busiest = int(main[np.argmax(sizes[np.isin(days, main)])])
    number = int(timeline.calendar.numbers(np.array([busiest]))[0])
    units, by_day = float(np.nansum(file.lines.units[file.lines.day == busiest])), timeline.memory.trading
    stored = float(np.nansum(timeline.history[:, number]))
    usual = stored if timeline.observed[number] else _least_usual(timeline, number)
    on_first_day = busiest == timeline.calendar.start(number)
    if len(by_day) < _SEVERAL and number not in timeline.calendar.numbers(by_day):
        if on_first_day and not timeline.observed[number]:
            return file.in_columns or not 0 < units < _TOTALS_DAYS / timeline.period.days * usual
        of_named = np.nansum(timeline.history[timeline.named_in(file.lines), number])
        if on_first_day and len(file.lines) >= _SEVERAL and units >= _NEARLY_ALL * of_named:
            return True
        return file.in_columns or (units > 0 and units >= _TOTALS_SHARE * usual)

    # After sales by the day, a date is a day unless the units say otherwise.
    if file.in_columns:
        a_day = np.nansum(timeline.lines.units) / max(len(np.unique(timeline.lines.day)), 1)
        return units >= _TOTALS_SHARE * usual or (on_first_day and not a_day / 3 <= units <= 2 * a_day)
    that_day = np.nansum(timeline.lines.units[timeline.lines.day == busiest])
    is_many = np.count_nonzero(file.lines.day == busiest) >= _MANY
    return bool(on_first_day and is_many and 0 < 2 * that_day < units and 0 < _RESTATED * stored <= units)


def _least_usual(timeline: Timeline, number: int) -> float:
    """The latest periods' units, or those of a year before if a quiet season begins."""
    year_before = number - timeline.period.per_year
    then = float(np.nansum(timeline.history[:, year_before])) if year_before >= 0 else 0.0
    return min(then, timeline.usual_total) if then > 0 else timeline.usual_total


def _by_period(timeline: Timeline, file: SalesFile) -> _Evidence:
    sold, stated = timeline.history > 0, np.zeros(timeline.history.shape, dtype=bool)
    stated[timeline.cells(file.lines.only(file.lines.units >= 0))] = True
    expected = sold[timeline.named_in(file.lines)].sum(axis=0).astype(float)
    lines = np.bincount(timeline.calendar.numbers(file.days), minlength=timeline.periods)
    totals = timeline.totals(file.lines)
    is_slight = np.nansum(totals, axis=0) < STRAY_SHARE * np.nansum(timeline.history * stated, axis=0)
    return _Evidence(
        lines=lines,
        held=timeline.observed,
        is_open=np.ones(timeline.periods, dtype=bool),
        stored=sold.sum(axis=0).astype(float),
        expected=expected,
        found=np.where(is_slight & (lines < _MANY), 0.0, (sold & stated).sum(axis=0)),
        same=(sold & np.isclose(totals, timeline.history)).sum(axis=0).astype(float),
        surprise=np.where(expected > 0, np.inf, 0.0),
    )


def _daily(lines: SaleLines) -> SaleLines:
    """One line for each product and day with a sale or a stated zero."""
    lines = lines.only(lines.units >= 0)
    _, first, place = np.unique(_keys(lines), return_index=True, return_inverse=True)
    return SaleLines(lines.product[first], lines.day[first], np.bincount(place, lines.units).astype(float))


def _keys(lines: SaleLines) -> Ints:
    return lines.product * 10_000_000 + lines.day


def _units_in(new: SaleLines, old: SaleLines) -> Floats:
    """Both have a line a product and day. For each of `old`, the units in `new`; NaN where it has none."""
    return pd.Series(new.units, _keys(new)).reindex(_keys(old)).to_numpy(dtype=float)


def _by_day(timeline: Timeline, file: SalesFile) -> _Evidence:
    def per_day(lines: SaleLines, chosen: Bools) -> Floats:
        return np.bincount(timeline.place(lines.day[chosen]), minlength=len(timeline.days)).astype(float)

    named, is_open = timeline.named_in(file.lines), timeline.open_days(file.days)
    old, new = _daily(timeline.lines), _daily(file.lines)
    old = old.only(~timeline.total_only[timeline.cells(old)])
    again = _units_in(new, old)
    known = per_day(old, named[old.product])

    # Where only a total is stored, it says on about how many of the period's days the product was sold.
    weight = is_open * np.where(weekdays_of(timeline.days) >= SATURDAY, _WEEKEND, 1.0)
    sales = np.bincount(new.product, new.units > 0, len(named))
    a_day = np.bincount(new.product, new.units, len(named)) / np.maximum(sales, 1)
    totals = np.where(timeline.total_only, timeline.history, 0.0)
    a_day = np.where(a_day > 0, a_day, a_day[a_day > 0].mean() if a_day.any() else 1.0)
    selling_days = np.where(totals > 0, np.maximum(totals / a_day[:, None], 1), 0.0)
    chance = np.minimum(selling_days / np.maximum(timeline.by_period(weight), 1), 0.9)

    def spread(by_period: Floats) -> Floats:
        return by_period[timeline.period_of_day] * weight

    in_file = per_day(new, new.units >= 0)
    matched = per_day(old, ~np.isnan(again)) + per_day(new, totals[timeline.cells(new)] > 0)
    has_totals = (timeline.total_only.sum(axis=0) > 0)[timeline.period_of_day]
    had_lines = np.isin(timeline.days, np.intersect1d(timeline.memory.trading, timeline.memory.covered))
    return _Evidence(
        lines=np.bincount(timeline.place(file.days), minlength=len(timeline.days)),
        held=has_totals | had_lines,
        is_open=is_open,
        stored=per_day(old, old.units > 0) + spread(chance.sum(axis=0)),
        expected=known + spread(chance[named].sum(axis=0)),
        found=np.where(in_file >= _SEVERAL, in_file, matched),
        same=per_day(old, np.isclose(again, old.units)),
        surprise=np.where(known > 0, np.inf, spread(-np.log1p(-chance[named]).sum(axis=0))),
    )


def _covered(evidence: _Evidence, longest_closure: int, holiday: int) -> Bools:
    covered = _new_steps(evidence, longest_closure)
    new = covered & (evidence.lines > 0)
    least_share = np.where(evidence.found >= _SEVERAL, STRAY_SHARE, 0.5)
    restated = evidence.held & (evidence.found > least_share * evidence.expected)
    # Where few sales are expected, a thin day beside restated ones belongs to them.
    thin = (evidence.found > 0) & (evidence.expected < 2 * _MANY) & np.isfinite(evidence.surprise)
    runs: list[slice] = []
    for step in np.flatnonzero(restated | new | thin).tolist():
        if runs and evidence.surprise[runs[-1].stop : step].sum() <= _MOST_SURPRISE:
            runs[-1] = slice(runs[-1].start, step + 1)
        else:
            runs.append(slice(step, step + 1))
    exports = [run for run in runs if restated[run].any() and _is_export(evidence, run, restated, new)]
    for run in exports:
        covered[run] = True
    for earlier, later in pairwise(exports):
        between = slice(earlier.stop, later.start)
        open_steps = evidence.is_open[between].sum()
        if open_steps <= holiday or 2 * np.count_nonzero(evidence.lines[between]) > open_steps:
            covered[between] = True
    return covered


def _is_export(evidence: _Evidence, run: slice, restated: Bools, new: Bools) -> bool:
    """Whether a run of steps gives their sales again, rather than a few late bookings."""
    found, same = evidence.found[run][evidence.held[run]].sum(), evidence.same[run].sum()
    is_long = restated[run].sum() >= _MANY and 2 * found > evidence.expected[run].sum()
    if is_long or (same > 1 and 2 * same > found):
        return True
    later_steps = new[run] & (np.cumsum(restated[run]) > 0)
    stands_apart = not later_steps.any() and 2 * evidence.lines[run].sum() <= evidence.lines.sum()
    return bool(2 * found > evidence.stored[run].sum() and (found >= _MANY or not stands_apart))


def _new_steps(evidence: _Evidence, longest_closure: int) -> Bools:
    """Of the steps that the list does not hold, those that the file covers."""
    steps = np.flatnonzero(evidence.lines)
    sizes, opened, held = evidence.lines[steps], np.cumsum(evidence.is_open), np.cumsum(evidence.held)
    silences = np.maximum(np.diff(opened[steps]) - 1, 0)
    passes_held = held[steps[1:] - 1] > held[steps[:-1]]
    usual_size = float(np.median(np.repeat(sizes, sizes)))
    usual_silence = float(np.median(silences)) if len(silences) >= _MANY else 0.0
    # With few lines a day, days without any are common.
    by_chance = max(_HOLIDAY_DAYS, 10 * usual_silence, min(_LULL_DAYS / usual_size**2, longest_closure))
    last_held = int(np.flatnonzero(evidence.held).max(initial=0))
    groups = [
        group
        for group in np.split(steps, np.flatnonzero((silences > by_chance) | passes_held) + 1)
        if (group[0] > last_held and opened[group[0]] - opened[last_held] <= by_chance)
        or not _is_stray(int(evidence.lines[group].sum()), int(sizes.sum()), usual_size)
    ]
    covered = np.zeros(len(evidence.lines), dtype=bool)
    for group in groups:
        covered[group[0] : group[-1] + 1] = True
    for earlier, later in pairwise(groups):
        between = slice(earlier[-1] + 1, later[0])
        covered[between] = later[0] - earlier[-1] <= longest_closure + 1 and not evidence.held[between].any()
    return covered & ~evidence.held


def _is_stray(lines: int, of_all: int, usual_size: float) -> bool:
    return lines < STRAY_SHARE * usual_size or (lines <= 2 and lines < STRAY_SHARE * of_all)


def _repeated_periods(timeline: Timeline, lines: SaleLines) -> Bools:
    """Those stored as totals that the lines add up to, for every product."""
    equal = np.isclose(timeline.totals(lines), np.nan_to_num(timeline.history)).all(axis=0)
    return equal & (timeline.total_only.sum(axis=0) > 0)


def _without_continued_day(timeline: Timeline, file: SalesFile, covered: Bools, evidence: _Evidence) -> Bools:
    """An export may begin at the hour when the last one ended. Its lines of that day are then more sales."""
    overlap = np.flatnonzero(covered & evidence.held)
    if len(overlap) != 1 or not covered[overlap[0] + 1 :].any():
        return covered
    day = timeline.days[overlap[0]]
    old = _daily(timeline.lines.only(timeline.lines.day == day))
    again = _units_in(_daily(file.lines.only(file.lines.day == day)), old)
    if not len(old) or (again >= old.units).all() or np.isclose(again, old.units).mean() >= _RESTATED:
        return covered
    return covered & (timeline.days != day)
