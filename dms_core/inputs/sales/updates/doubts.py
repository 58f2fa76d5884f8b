"""What is implausible in new sales, and so needs the user's word before it is stored."""

import numpy as np

from dms_core.inputs.sales.updates.coverage import LONGEST_CLOSURE_DAYS
from dms_core.inputs.sales.updates.timeline import SATURDAY, day_range, stretches, weekdays_of
from dms_core.inputs.sales.updates.update import Update
from dms_core.model import Floats, Period, count, figure

#: A total is doubted beyond this many times the most, or this fraction of the least, that is usual.
_TIMES = 8
#: Totals of fewer units vary too much to judge.
_FEWEST_UNITS = 20
#: What is usual is taken from so many periods before, and so many either side of the same time a year before.
_RECENT = {Period.DAY: 28, Period.WEEK: 8, Period.MONTH: 6}
_AROUND = {Period.DAY: 7, Period.WEEK: 2, Period.MONTH: 1}
#: Among more new periods than this, a quiet one in the middle is the business's own.
_FEW_PERIODS = 13
#: So many stray lines in one period, or this share of its units changed, are more than mending.
_MANY_LINES, _MUCH = 10, 0.25
#: Sales so long ago are seldom restated by more than this share.
_LONG_AGO_DAYS, _MORE_THAN_MENDED = 90, 0.1


def doubts_about(update: Update) -> list[str]:
    found = _dates(update), _other_sales(update), _totals(update), _losses(update), _corrections(update)
    return [doubt for doubts in found for doubt in doubts]


def _dates(update: Update) -> list[str]:
    timeline, doubts = update.timeline, []
    if len(update.ahead):
        doubts.append(
            f"{count(len(update.ahead), 'line')} dated {day_range(update.ahead.day)} would come well after"
            " all other sales, and would be left out. The date may be mistyped."
        )
    reached = update.observed | update.touched
    reached[timeline.stored] = True
    was_reached = np.flatnonzero(timeline.by_period(np.isin(timeline.days, timeline.memory.covered)))
    for gap in stretches(~reached):
        periods = gap.stop - gap.start
        is_long = periods > 1 and periods * timeline.period.days >= LONGEST_CLOSURE_DAYS
        is_known = (
            was_reached < gap.start if gap.stop <= timeline.stored.start else was_reached >= gap.stop
        ).any()
        if not is_long or gap.start == 0 or gap.stop == len(reached) or is_known:
            continue
        length = "more than a year" if periods > timeline.period.per_year else count(periods, timeline.period)
        if gap.stop <= timeline.stored.start:
            where = f"up to {timeline.name(gap.start - 1)} end {length} before the others begin"
        else:
            where = f"from {timeline.name(gap.stop)} begin {length} after the others end"
        doubts.append(f"The new sales {where}. The time between would count as not observed.")
    return doubts


def _other_sales(update: Update) -> list[str]:
    """A mistyped year, or another store's export, would put its sales in the place of the stored ones."""
    timeline, replaced = update.timeline, update.touched & update.changed
    if not replaced.any():
        return []
    again = update.touched & timeline.observed
    moved = np.nansum(np.abs(update.history - timeline.history)[:, again])
    share = moved / max(np.nansum(timeline.history[:, again]), _FEWEST_UNITS)
    behind = timeline.stored.stop - 1 - int(np.flatnonzero(update.touched)[-1])
    said = f"would replace {timeline.names(replaced)} with other figures"
    if behind * timeline.period.days > _LONG_AGO_DAYS and share > _MORE_THAN_MENDED:
        return [
            f"The new sales end {count(behind, timeline.period)} before the history does, and {said}."
            " The year may be mistyped."
        ]
    if replaced.sum() * timeline.period.days > _LONG_AGO_DAYS and share > _MUCH:
        return [f"The new sales {said}. They may be another store's, or in another unit."]
    return []


def _totals(update: Update) -> list[str]:
    """The first period that is far too large or too small. A part is judged by its share of the days."""
    timeline = update.timeline
    before = np.where(timeline.observed, np.nansum(timeline.history, axis=0), np.nan)
    after = np.where(update.observed, np.nansum(update.history, axis=0), np.nan)
    in_part = update.touched & ~update.observed
    units = np.where(in_part, np.nansum(timeline.totals(update.lines), axis=0), after)
    workdays = update.is_open & (weekdays_of(timeline.days) < SATURDAY)
    known_share = timeline.by_period(update.known_days & workdays) / np.maximum(
        timeline.by_period(update.is_open), 1
    )
    new = np.flatnonzero(update.added | in_part).tolist()
    may_be_small = set(new if len(new) <= _FEW_PERIODS else (new[0], new[-1]))
    for number in np.flatnonzero(update.added | update.changed | in_part).tolist():
        least, most = _usual(before, after, number, timeline.period)
        what = timeline.name(number)
        if in_part[number]:
            least, most = least * known_share[number] / 2, most * max(known_share[number], 0.25)
            what = f"the days so far of {what}"
        if units[number] > max(_TIMES * most, _TIMES * _FEWEST_UNITS):
            usual = f"{figure(most)} at most would be usual"
        elif number in may_be_small and least >= _FEWEST_UNITS and units[number] < least / _TIMES:
            usual = f"{figure(least)} at least would be usual"
        else:
            continue
        return [f"Sales in {what} would come to {figure(units[number])} units, where {usual}."]
    return []


def _usual(before: Floats, after: Floats, number: int, period: Period) -> tuple[float, float]:
    """The least and the most units that are usual at this time."""
    earlier = after[:number][np.isfinite(after[:number])][-_RECENT[period] :]
    if not len(earlier):
        earlier = before[np.isfinite(before)][: _RECENT[period]]
    year_before = number - period.per_year
    season = after[max(year_before - _AROUND[period], 0) : max(year_before + _AROUND[period] + 1, 0)]
    others = np.append(season, before[number])
    return (
        float(np.nanmin([np.quantile(earlier, 0.25), *others])),
        float(np.nanmax([*earlier, *others])),
    )


def _losses(update: Update) -> list[str]:
    """An export of one store, or one that was cut short, would take most of a stored period away."""
    timeline = update.timeline
    before, after = np.nansum(timeline.history, axis=0), np.nansum(update.history, axis=0)
    halved = update.touched & (before >= _FEWEST_UNITS) & (after < before / 2)
    if not halved.any():
        return []
    return [
        f"Sales in {timeline.names(halved)} would fall from {figure(before[halved].sum())} to"
        f" {figure(after[halved].sum())} units. The file may hold only some of them."
    ]


def _corrections(update: Update) -> list[str]:
    timeline, lines = update.timeline, update.corrections
    numbers = timeline.calendar.numbers(lines.day)
    sizes = np.bincount(numbers, minlength=timeline.periods)
    moved = np.bincount(numbers, np.abs(lines.units), timeline.periods)
    heavy = timeline.observed & (sizes >= _MANY_LINES) & (moved > _MUCH * np.nansum(timeline.history, axis=0))
    if not heavy.any():
        return []
    return [
        f"{count(int(sizes[heavy].sum()), 'line')} of {figure(moved[heavy].sum())} units would be added to"
        f" {timeline.names(heavy)} as corrections. If the history has them already, they would count twice."
    ]
