"""The overshoot recursion for many policies side by side, all in lots.

With R[t] = O[t-1] + q[t-l], the room that the slow mode has already paid for:

    O[t] = (R[t] − D[t-1])⁺        fast order = (D[t-1] − R[t])⁺
    q[t] = min(cap, Δ − O[t] − q[t-1] − ... − q[t-l+1])

R[t] is independent of D[t-1], so the kernel counts R only and the last demand is averaged exactly.

Packs, a minimum and delays fit the same recursion. Orders are whole packs, so what the position holds beyond
whole packs follows from demand alone. That *residue* is the same in every lane, and takes the place of 0 in
O[t]. A slow order that is due is rounded up, and enters R when it truly comes within the fast lead time.
Where there is no `Supply`, the compiler leaves those lines out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dms_core.compiled import compiled, compiled_sum
from dms_core.model import Floats, Ints
from dms_core.simulator.vectors import (
    WIDTH,
    add,
    halved,
    if_positive,
    least,
    load,
    most,
    repeated,
    repeated_short,
    store,
    subtract,
)

Lanes = NDArray[np.int32]
_PERIODS_AT_ONCE = 16
_DEMANDS_AT_ONCE = 4
_GOLDEN = 0x9E3779B1
# The vectors with which a run opens.
_OVERSHOOT, _FREE, _CAP, _TOP, _START, _ODD = range(6)


class Supply(NamedTuple):
    """A product's terms in ticks, of which 2 ** `halvings` make a lot."""

    cumulative_demand: Floats
    cumulative_delay: Floats
    #: Demand is `scale` times the sum of `base` and a draw.
    base: int
    scale: int
    #: Every demand is a multiple of this.
    stride: int
    pack: int
    minimum: int
    halvings: int


class Course(NamedTuple):
    """One run under a `Supply`: each period's delay, and its demand beyond whole packs."""

    supply: Supply
    delays: Lanes
    rests: Lanes
    #: Ticks above the slow level with which the run opens.
    opening: int


class LastDemand(NamedTuple):
    """What turns R into O, in lots: demand is `base` and a draw, and the fast order is whole packs."""

    chances: Floats
    base: int
    pack: int
    #: For each value of R, the chance that demand is that or more, and the mean fast order.
    reaches: Floats
    fast_by_room: Floats
    mean: float


@compiled
def count_room(
    demand: Lanes,
    warm_up: int,
    gap: int,
    mean: float,
    deltas: Ints,
    caps: Ints,
    starts: Ints,
    counts: Lanes,
    course: Course | None,
) -> None:
    """Add one run to `counts`, which holds lane j's histogram of R at `starts[j]:starts[j + 1]`.

    Behind the histograms it needs `WIDTH` spare places, for lanes that only fill up a vector. With a
    `course`, demand, Δ and the caps are in ticks.
    """
    ring = gap
    if course is not None:
        ring += len(course.supply.cumulative_delay) - 1
    for first in range(0, len(deltas), WIDTH):
        state, pipeline = np.zeros(6 * WIDTH, np.int32), np.zeros(ring * WIDTH, np.int32)
        for place in range(WIDTH):
            lane = first + place
            if lane >= len(deltas):
                state[_START * WIDTH + place] = starts[-1] + place
                continue
            delta = deltas[lane]
            if course is None:
                # An even pipeline is close to the steady state; an uneven one levels out only slowly.
                on_order = min(delta, int(gap * min(mean, float(caps[lane]))))
                for age in range(gap):
                    pipeline[age * WIDTH + place] = (on_order + age) // gap
                free = delta - on_order
                overshoot = free if caps[lane] > mean else 0
            else:
                pack, residue = course.supply.pack, course.opening % course.supply.pack
                overshoot, free = delta + (residue - delta) % pack + course.opening - residue, delta
                state[_ODD * WIDTH + place] = delta % pack
            state[_OVERSHOOT * WIDTH + place], state[_FREE * WIDTH + place] = overshoot, free
            state[_CAP * WIDTH + place], state[_START * WIDTH + place] = caps[lane], starts[lane]
            state[_TOP * WIDTH + place] = starts[lane + 1] - starts[lane] - 1
        _run_vector(demand, warm_up, gap, state, pipeline, counts, course)


@compiled
def _run_vector(
    demand: Lanes, warm_up: int, gap: int, state: Lanes, pipeline: Lanes, tally: Lanes, course: Course | None
) -> None:
    """`free` is Δ less all open slow orders, and `odd` what Δ holds beyond whole packs.

    A histogram begins at `start` and has room for R up to `top`.
    """
    overshoot, free, cap = load(state, _OVERSHOOT), load(state, _FREE), load(state, _CAP)
    top, start, odd, residue = load(state, _TOP), load(state, _START), load(state, _ODD), 0
    if course is not None:
        pack, minimum, halvings = course.supply.pack, course.supply.minimum, course.supply.halvings
        delays, rests, residue = course.delays, course.rests, course.opening % course.supply.pack
    # Places are counted a round later, so that the processor counts while it waits for the recursion.
    places = np.zeros(_PERIODS_AT_ONCE * WIDTH, np.int32)
    for period in range(_PERIODS_AT_ONCE):
        store(places, period, repeated(len(tally) - 1))
    ring, age, done = len(pipeline) // WIDTH, 0, -warm_up
    while done < len(demand):
        begin = done % len(demand)  # the warm-up is the end of the same demand
        periods = demand[begin : begin + _PERIODS_AT_ONCE]
        for period in range(len(periods)):
            arriving = load(pipeline, age)
            room, free = add(overshoot, arriving), add(free, arriving)
            if course is not None:
                now = np.uint64(begin + period)
                residue -= rests[now]
                residue += pack * (residue < 0)
            overshoot = most(subtract(room, repeated(periods[period])), repeated(residue))
            need = subtract(free, overshoot)
            if course is None:
                order = least(need, cap)
                store(pipeline, age, order)
            else:
                ahead = subtract(odd, repeated(residue))
                packs = add(subtract(need, ahead), if_positive(ahead, repeated(pack)))
                order = if_positive(need, least(most(packs, repeated(minimum)), cap))
                store(pipeline, age, repeated(0))
                due = age + gap + delays[now]
                due -= ring * (due >= ring)
                store(pipeline, due, add(load(pipeline, due), order))
                # From ticks to lots, rounded up as often as keeps the mean.
                chance = ((begin + period) * _GOLDEN & 0xFFFFFFFF) >> (32 - halvings)
                room = halved(add(room, repeated(chance)), repeated(halvings))
            free = subtract(free, order)
            if done >= 0:
                for lane in range(WIDTH):
                    tally[np.uint32(places[np.uint64(period * WIDTH + lane)])] += 1
                store(places, period, add(least(room, top), start))
            age = age + 1 if age + 1 < ring else 0
        done += len(periods)
    for index in range(len(places)):
        tally[np.uint32(places[index])] += 1


def fits_short(deltas: Ints, starts: Ints, largest_demand: int) -> bool:
    """Whether `count_plain_room` has bits enough for these lanes."""
    if max(int(deltas.max()), largest_demand) >= 2**15:
        return False
    return bool(starts[-1] < 2**16 or np.diff(starts[::WIDTH], append=starts[-1]).max() < 2**16)


@compiled
def count_plain_room(
    demand: Lanes, warm_up: int, gap: int, mean: float, deltas: Ints, starts: Ints, counts: Lanes
) -> None:
    """As `count_room` for lanes without a cap or a supply, in 16 bits, which is a quarter quicker.

    The slow order is then min(R[t], D[t-1]). The warm-up is the end of the same demand, and not longer.
    """
    for first in range(0, len(deltas), WIDTH):
        lanes, tally = min(len(deltas) - first, WIDTH), counts[starts[first] :]
        state, pipeline = np.zeros(6 * WIDTH, np.int16), np.zeros(gap * WIDTH, np.int16)
        for place in range(lanes):
            lane = first + place
            on_order = min(deltas[lane], int(gap * mean))
            for age in range(gap):
                pipeline[age * WIDTH + place] = (on_order + age) // gap
            state[_OVERSHOOT * WIDTH + place] = deltas[lane] - on_order
            state[_TOP * WIDTH + place] = starts[lane + 1] - starts[lane] - 1
        for place in range(WIDTH):
            state[_START * WIDTH + place] = starts[first + min(place, lanes)] - starts[first]
        overshoot, top, start = load(state, _OVERSHOOT), load(state, _TOP), load(state, _START)
        # Counting lags a round behind. So it begins with the warm-up's last round: the demand's last.
        places, age = np.zeros(_PERIODS_AT_ONCE * WIDTH, np.int16), 0
        for period in range(-warm_up, len(demand)):
            turn = period & (_PERIODS_AT_ONCE - 1)
            room = add(overshoot, load(pipeline, age))
            order = least(room, repeated_short(demand[period]))
            overshoot = subtract(room, order)
            store(pipeline, age, order)
            if period >= 0:
                for lane in range(WIDTH // 2):
                    tally[np.uint16(places[turn * WIDTH + lane])] += 1
                if lanes > WIDTH // 2:
                    for lane in range(WIDTH // 2, WIDTH):
                        tally[np.uint16(places[turn * WIDTH + lane])] += 1
            store(places, turn, add(least(room, top), start))
            age = age + 1 if age + 1 < gap else 0


@compiled_sum
def overshoot_law(room: Floats, last: LastDemand) -> Floats:
    """The law of O from the law of R. It is R − D, raised by whole packs until it is 0 or more.

    This convolution is most of the work outside the recursion. Single precision halves it, and no chance is
    found as a difference, so each keeps seven digits.
    """
    bottom, top, base, size = 0, len(room), last.base, len(last.chances)
    while top > 1 and room[top - 1] == 0:
        top -= 1
    while bottom < top and room[bottom] == 0:
        bottom += 1
    draws = max(min(size, top - base), 0)
    rooms, chances = (
        np.zeros(top + _DEMANDS_AT_ONCE, np.float32),
        np.zeros(draws + _DEMANDS_AT_ONCE, np.float32),
    )
    for index in range(top):
        rooms[index] = room[index]
    for index in range(draws):
        chances[index] = last.chances[index]
    above = np.zeros(top, np.float32)
    for draw in range(0, draws, _DEMANDS_AT_ONCE):
        a, b, c, d = chances[draw], chances[draw + 1], chances[draw + 2], chances[draw + 3]
        # Unsigned places spare the check for negative ones, which keeps a loop from being vectorised.
        taken, first = np.uint64(base + draw), max(bottom - base - draw - _DEMANDS_AT_ONCE, 0)
        for left in range(np.uint64(first), np.uint64(top) - taken):
            at = left + taken
            nearer = a * rooms[at] + b * rooms[at + np.uint64(1)]
            above[left] += nearer + c * rooms[at + np.uint64(2)] + d * rooms[at + np.uint64(3)]
    law = np.zeros(max(top - base, last.pack))
    for left in range(top - base):
        law[left] = above[left]
    if last.pack == 1:
        law[0] = dot(room, last.reaches)
    else:
        for left in range(bottom - base - size + 1, min(top - base, 0)):
            first = left + base
            law[left % last.pack] += dot(room[max(first, 0) : top], last.chances[max(-first, 0) :])
    return law


@compiled_sum
def dot(left: Floats, right: Floats) -> float:
    """Over the shorter of the two. BLAS would start threads of its own and change the rounding."""
    result = 0.0
    for index in range(min(len(left), len(right))):
        result += left[index] * right[index]
    return result


@compiled
def loss_at(table: Floats, place: int) -> float:
    """The loss at any place counted from the table's start, also outside it."""
    return table[min(place, len(table) - 1)] if place >= 0 else table[0] - place
