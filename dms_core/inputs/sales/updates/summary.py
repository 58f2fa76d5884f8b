"""What new sales do to a history, in words."""

import numpy as np

from dms_core.inputs.sales.updates.timeline import day_range
from dms_core.inputs.sales.updates.update import Update
from dms_core.model import Bools, Period, count, figure
from dms_core.sheets import Weight

Sentence = tuple[str, Weight]
#: With a line on this share of its open days, a business that shows none has a holiday or lacks a file.
_BUSY = 0.9


def summary_of(update: Update) -> list[Sentence]:
    parts = _added, _replaced, _undivided, _corrected, _left_out, _not_whole, _silent
    return [sentence for part in parts for sentence in part(update)]


def _units(value: float) -> str:
    return f"{figure(value)} {'unit' if value == 1 else 'units'}"


def _from_to(update: Update, periods: Bools) -> str:
    before, after = (np.nansum(each[:, periods]) for each in (update.timeline.history, update.history))
    return f"from {figure(before)} to {_units(after)}"


def _added(update: Update) -> list[Sentence]:
    timeline, numbers = update.timeline, np.flatnonzero(update.added).tolist()
    if not numbers:
        return []
    which = " to ".join(timeline.name(number) for number in sorted({numbers[0], numbers[-1]}))
    units = _units(np.nansum(update.history[:, numbers]))
    sentence = f"{count(len(numbers), timeline.period)} added: {which}, with {units}."
    known_days = timeline.by_period(update.known_days)[numbers[-1]]
    if update.file.is_lone_date and known_days <= 1 and timeline.period is not Period.DAY:
        sentence += f" The file has one date, which is taken for the whole {timeline.period}."
    return [(sentence, Weight.NOTE)]


def _replaced(update: Update) -> list[Sentence]:
    timeline, coverage, said = update.timeline, update.coverage, []
    corrected = np.isin(np.arange(timeline.periods), timeline.calendar.numbers(update.corrections.day))
    again = coverage.covered & coverage.held
    replaced = update.changed & (timeline.by_period(again) > 0) & ~(corrected & update.undivided.any(axis=0))
    if replaced.any():
        days = timeline.days[again & replaced[timeline.period_of_day]]
        what = count(int(replaced.sum()), timeline.period)
        if (timeline.by_period(update.is_open & ~coverage.covered)[replaced] > 0).any():
            what = f"{count(len(days), 'day')} ({day_range(days)})"
        said.append(f"{what} replaced: sales in {timeline.names(replaced)} go {_from_to(update, replaced)}.")
    if (others := update.changed & ~replaced & ~corrected).any():
        said.append(
            f"With the new days' sales and reversals, sales in {timeline.names(others)} go"
            f" {_from_to(update, others)}."
        )
    waiting = again & ~timeline.observed[timeline.period_of_day]
    before, after = (
        np.nansum(lines.units[waiting[timeline.place(lines.day)]]) for lines in (timeline.lines, update.lines)
    )
    if not coverage.as_totals and not np.isclose(before, after):
        days = timeline.days[waiting]
        said.append(
            f"{count(len(days), 'day')} ({day_range(days)}) replaced: from {figure(before)} to"
            f" {_units(after)}."
        )
    return [(sentence, Weight.NOTE) for sentence in said]


def _undivided(update: Update) -> list[Sentence]:
    timeline, lines = update.timeline, update.file.lines
    inside = update.coverage.covered[timeline.place(lines.day)]
    unused = lines.only(inside & update.undivided[timeline.cells(lines)])
    said = []
    for number in np.unique(timeline.calendar.numbers(unused.day)).tolist():
        part = unused.only(timeline.calendar.numbers(unused.day) == number)
        stored = np.nansum(timeline.history[update.undivided[:, number], number])
        said.append(
            (
                f"The history has {timeline.name(number)} as a total of {_units(stored)}, which is taken to"
                f" include the file's {figure(np.nansum(part.units))} of {day_range(part.day)}. To change it,"
                f" give the whole {timeline.period}.",
                Weight.DOUBT if np.nansum(part.units) > stored else Weight.NOTE,
            )
        )
    return said


def _corrected(update: Update) -> list[Sentence]:
    timeline, lines = update.timeline, update.corrections
    if not len(lines):
        return []
    periods = np.isin(np.arange(timeline.periods), timeline.calendar.numbers(lines.day))
    sentence = f"{count(len(lines), 'older line')} ({day_range(lines.day)}) applied as"
    sentence += " a correction" if len(lines) == 1 else " corrections"
    if (stored := periods & timeline.observed).any():
        return [
            (f"{sentence}: sales in {timeline.names(stored)} go {_from_to(update, stored)}.", Weight.NOTE)
        ]
    return [(f"{sentence} of {_units(lines.units.sum())}.", Weight.NOTE)]


def _left_out(update: Update) -> list[Sentence]:
    reasons = (
        (update.repeats, "the history has the same already", Weight.NOTE),
        (update.too_early, "the history begins later", Weight.NOTE),
        (update.ahead, "all other sales end well before", Weight.DOUBT),
    )
    return [
        (f"{count(len(lines), 'line')} ({day_range(lines.day)}) left out, since {reason}.", weight)
        for lines, reason, weight in reasons
        if len(lines)
    ]


def _not_whole(update: Update) -> list[Sentence]:
    timeline, said = update.timeline, []
    if not update.touched.any():
        return []
    numbers, last = np.arange(timeline.periods), int(np.flatnonzero(update.touched)[-1])
    since = min(timeline.stored.stop, int(np.flatnonzero(update.touched)[0]))
    unobserved = ~update.observed & (numbers >= max(since, update.kept.start)) & (numbers <= last)
    known = timeline.days[update.known_days]
    waits = unobserved[last] and len(known) and timeline.calendar.numbers(known[-1:])[0] == last
    if waits:
        unobserved[last] = False
        days = known[timeline.calendar.numbers(known) == last]
        units = _units(np.nansum(update.lines.units[update.lines.day >= days[0]]))
        said.append(
            (
                f"Sales of {day_range(days)} ({units}) are only part of a {timeline.period}. They are kept,"
                " and count once the rest is added.",
                Weight.NOTE,
            )
        )
    if unobserved.any():
        missing = timeline.days[unobserved[timeline.period_of_day] & update.is_open & ~update.known_days]
        lack = (
            f"Days are missing ({day_range(missing)})" if timeline.has_dates and len(missing) else "No sales"
        )
        said.append(
            (f"{lack} in {timeline.names(unobserved)}: not observed, until they are added.", Weight.DOUBT)
        )
    busy = len(update.trading) >= _BUSY * np.count_nonzero(
        update.known_days & update.is_open & ~update.skipped_days
    )
    if busy and update.skipped_days.any():
        days = timeline.days[update.skipped_days]
        said.append(
            (
                f"No file has a line for {day_range(days)}, which counts as no sales. If a file is missing,"
                " add it.",
                Weight.DOUBT,
            )
        )
    return said


def _silent(update: Update) -> list[Sentence]:
    timeline = update.timeline
    silent = np.isfinite(timeline.history).sum(axis=1) > 0
    silent[update.file.lines.product] = False
    if not (update.added.any() and silent.any()):
        return []
    silent &= ~(update.history[:, update.added] > 0).any(axis=1)
    if not silent.any():
        return []
    were_selling = (timeline.history[silent, timeline.stored.stop - 1] > 0).mean() > 0.8
    weight = Weight.DOUBT if silent.mean() > 0.5 and were_selling else Weight.NOTE
    return [(f"{count(int(silent.sum()), 'product')} with no row counted as not sold.", weight)]
