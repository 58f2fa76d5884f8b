"""What is implausible in new sales, and so needs the user's word before it is stored."""

import numpy as np

from dms_core.inputs.sales.updates.coverage import LONGEST_CLOSURE_DAYS
from dms_core.inputs.sales.updates.timeline import SATURDAY, day_range, stretches, weekdays_of
from dms_core.inputs.sales.updates.update import Update
from dms_core.model import Floats, Period, count, figure, quoted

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
#: A line that is so much older than the latest sales may have last year's number by mistake.
_ABOUT_A_YEAR_DAYS = 330
#: One product is doubted beyond this many times its best period, and these units.
_PRODUCT_TIMES, _PRODUCT_UNITS = 10, 100
#: An export that is given again lowers few figures: no more than this share of them.
_FEW_FIGURES = 0.125


def doubts_about(update: Update) -> list[str]:
    dates = _dates(update) or _old_dates(update)
    return [*dates, *(_totals(update) or _one_product(update) or _losses(update)), *_corrections(update)]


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


def _old_dates(update: Update) -> list[str]:
    """With a mistyped year, sales would be lost, or take the place of the stored ones."""
    timeline, replaced = update.timeline, update.touched & update.changed
    end = timeline.calendar.start(timeline.stored.stop)
    behind = end - int(update.file.days.max())
    moved = np.nansum(np.abs(update.history - timeline.history)[:, update.touched])
    share = moved / max(np.nansum(timeline.history[:, update.touched]), _FEWEST_UNITS)
    days = np.append(update.corrections.day, update.too_early.day)
    days = days[end - days > _ABOUT_A_YEAR_DAYS]
    if behind > _LONG_AGO_DAYS + timeline.period.days and share > _MORE_THAN_MENDED:
        said = f"The new sales would replace {timeline.names(replaced)}, long ago, with other figures"
    elif behind > _ABOUT_A_YEAR_DAYS and update.undivided.any():
        said = f"The new sales are of {day_range(update.file.days)}, about a year or more before the latest"
    elif len(days):
        said = f"{count(len(days), 'line')} dated {day_range(days)} would be far older than the latest sales"
    else:
        return []
    return [f"{said}. The year may be mistyped."]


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
    may_be_small -= set(np.flatnonzero(timeline.by_period(timeline.holidays) > timeline.period.days / 3))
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


def _one_product(update: Update) -> list[str]:
    """A slip in one figure hides in the total of a long list."""
    timeline = update.timeline
    if update.added.sum() > _FEW_PERIODS:
        return []
    before, after = np.nan_to_num(timeline.history), np.nan_to_num(update.history)
    best, now = before.max(axis=1), after.max(axis=1)
    is_known = (before > 0).sum(axis=1) >= _RECENT[timeline.period]
    times = np.where(is_known & (now >= _PRODUCT_UNITS), now / np.maximum(best, 1), 0.0)
    product = int(np.argmax(times))
    if times[product] <= _PRODUCT_TIMES:
        return []
    return [
        f"{quoted(timeline.sku[product])} would sell {figure(now[product])} units in"
        f" {timeline.name(int(np.argmax(after[product])))}, and has never sold over {figure(best[product])}."
    ]


def _losses(update: Update) -> list[str]:
    """Another store's export, one cut short, or a day taken for its period would take stored sales away."""
    timeline, file = update.timeline, update.file
    again = update.touched & timeline.observed
    before, after = np.nan_to_num(timeline.history) * again, np.nan_to_num(update.history) * again
    few = _FEW_FIGURES * np.count_nonzero(before[timeline.named_in(file.lines)])
    replaced = update.changed & again
    halved = (before.sum(axis=0) >= _FEWEST_UNITS) & (after.sum(axis=0) < before.sum(axis=0) / 2)
    if file.is_lone_date and update.coverage.as_totals and np.count_nonzero(after < before) > max(few, 1):
        cause = "The file has one date, and may hold that day's sales alone"
    elif halved.any():
        replaced, cause = halved, "The file may hold only some of them"
    elif np.count_nonzero(after < (1 - _MUCH) * before) > max(few, 2) or (
        replaced.sum() * timeline.period.days > _LONG_AGO_DAYS
        and np.abs(after - before).sum() > _MUCH * max(before.sum(), _FEWEST_UNITS)
    ):
        cause = "Many products get other figures, so the file may be another store's, or in another unit"
    else:
        return []
    old, new = before[:, replaced].sum(), after[:, replaced].sum()
    return [
        f"Sales in {timeline.names(replaced)} would {'fall' if new < old else 'go'} from {figure(old)} to"
        f" {figure(new)} units. {cause}."
    ]


def _corrections(update: Update) -> list[str]:
    timeline, lines = update.timeline, update.corrections
    numbers = timeline.calendar.numbers(lines.day)
    sizes = np.bincount(numbers, minlength=timeline.periods)
    moved = np.bincount(numbers, np.abs(lines.units), timeline.periods)
    heavy = timeline.observed & (sizes >= _MANY_LINES) & (moved > _MUCH * np.nansum(timeline.history, axis=0))
    cells = timeline.cells(lines)
    may_be_held = timeline.total_only[cells] & (lines.units > 0) & (lines.units <= timeline.history[cells])
    if len(lines) > 2 and may_be_held.all() and np.ptp(numbers) == 0 and not update.touched.any():
        heavy[numbers] = True  # as likely a quiet day's export as late bookings
    if not heavy.any():
        return []
    return [
        f"{count(int(sizes[heavy].sum()), 'line')} of {figure(moved[heavy].sum())} units would be added to"
        f" {timeline.names(heavy)} as corrections. If the history has them already, they would count twice."
    ]
