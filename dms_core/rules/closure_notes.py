"""The closures that lie ahead of a list, and what a plan has to say of them and of its endings."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from dms_core.model import Assortment, Ints, count, share_on_sale, some_of, start_of, timetables_of
from dms_core.model.supply import Closure, Closures, Timetable, closed_periods


@dataclass(frozen=True, eq=False)
class ComingClosure:
    """A closure that begins or lasts in the coming year, for the products that share its deadline."""

    closure: Closure
    #: Their positions in the list.
    rows: Ints
    #: The first day of the last order period whose goods leave before it. None if that has passed.
    order_by: date | None
    #: Whether it begins before the first order of the plan could arrive by the slow mode.
    is_before_first_arrival: bool


def coming_closures(products: Assortment) -> list[ComingClosure]:
    """By date. Closures that are too short to close a period are left out, as are products not bought."""
    start, now, year = products.calendar_start, products.past_periods, products.period.per_year
    if not (products.closed and start):
        return []
    timetables = timetables_of(products)
    sharing: dict[tuple[Closures, int, int], list[int]] = {}
    for index in np.flatnonzero(share_on_sale(products) > 0).tolist():
        key = products.closed[index], timetables.place.item(index), products.slow_lead_time.item(index)
        sharing.setdefault(key, []).append(index)
    found: dict[tuple[Closure, date | None, bool], list[int]] = {}
    for (closures, place, slow_lead), rows in sharing.items():
        for closure in closures:
            periods = closed_periods([closure], start, products.period)
            if not periods or periods[-1] < now or periods[0] >= now + year:
                continue
            last_order, first_ready = _orders_before(timetables.distinct[place], now, periods[0])
            order_by = None if last_order is None else start_of(start, products.period, last_order)
            found.setdefault((closure, order_by, periods[0] < first_ready + slow_lead), []).extend(rows)
    coming = [ComingClosure(key[0], np.array(sorted(rows)), *key[1:]) for key, rows in found.items()]
    return sorted(coming, key=lambda each: (each.closure.first_day, each.order_by or date.min))


def _orders_before(timetable: Timetable, now: int, closes: int) -> tuple[int | None, int]:
    """From `now`: the last order period that is ready before period `closes`, and when the first is."""
    turns = timetable.turns(now, max(closes, now + 1))
    periods = now + np.arange(len(turns.orders))
    in_time = periods[turns.orders & (periods + turns.ready_in < closes)]
    first_ready = now + int(turns.ready_in[0] if turns.orders[0] else turns.next_ready[0])
    return (int(in_time[-1]) if len(in_time) else None), first_ready


def _closure_warnings(products: Assortment) -> Iterator[str]:
    """For each closure that begins before the first order could arrive."""
    early: dict[Closure, list[ComingClosure]] = {}
    for each in coming_closures(products):
        if each.is_before_first_arrival:
            early.setdefault(each.closure, []).append(each)
    for closure, groups in early.items():
        number = sum(len(each.rows) for each in groups)
        too_late = sum(len(each.rows) for each in groups if not each.order_by)
        advice = []
        if too_late:
            who = "" if too_late == number else f" for {too_late:,} of them"
            advice.append(
                f"No new order can leave before it{who}: check that stock and open orders cover it."
            )
        if deadlines := [each.order_by for each in groups if each.order_by]:
            advice.append(
                f"Order {'the others ' if too_late else ''}by {min(deadlines)}, for goods to leave before it."
            )
        yield (
            f"The closure from {closure.first_day} to {closure.last_day} begins before the first order could"
            f" arrive, for {count(number, 'product')}. {' '.join(advice)}"
        )


def notes_on_supply(products: Assortment) -> Iterator[str]:
    """A sentence each."""
    yield from (f"Warning: {text}" for text in _closure_warnings(products))
    if products.has_endings:
        share = share_on_sale(products)
        for ending, what in (
            (share == 0, "Not in the plan's cost and emission, since they are no longer bought"),
            ((share > 0) & (share < 1), "In the plan's figures only until their last day of sale"),
        ):
            if ending.any():
                yield f"{what}: {some_of(products.sku[index] for index in np.flatnonzero(ending))}."
