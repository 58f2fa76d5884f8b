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
    store,
    subtract,
)

Lanes = NDArray[np.int32]
_PERIODS_AT_ONCE = 16
_GOLDEN = 0x9E3779B1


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

    reversed_chances: Floats
    base: int
    pack: int
    fast_by_room: Floats
    mean: float


@compiled
def _next_bits(state: np.uint64) -> tuple[np.uint64, np.uint64]:
    """SplitMix64: the next state, and 64 random bits."""
    state += np.uint64(0x9E3779B97F4A7C15)
    bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, bits ^ (bits >> np.uint64(31))


@compiled
def stratified_demand(cumulative: Floats, classes: int, strata: int, seed: int) -> Lanes:
    """A Latin hypercube in time: every `classes`-th period covers evenly spaced quantiles, shuffled.

    Any `classes` consecutive periods are exactly independent, and the overall mix is nearly exact.
    """
    demand, shuffled = np.empty((strata, classes), np.int32), np.zeros(strata, np.int32)
    rises_to, state = np.empty(strata, np.int32), np.uint64(seed)
    for period in range(classes):
        state, bits = _next_bits(state)
        shift = np.int64(bits >> np.uint64(11)) / 2.0**53
        rises_to[:] = 0
        for value in range(len(cumulative) - 1):
            stratum = int(cumulative[value] * strata + shift)
            if stratum >= strata:
                break
            rises_to[np.uint64(stratum)] = value + 1
        value = 0
        for stratum in range(strata):
            value = max(value, rises_to[stratum])
            state, bits = _next_bits(state)
            swap = ((bits >> np.uint64(32)) * np.uint64(stratum + 1)) >> np.uint64(32)
            shuffled[stratum] = shuffled[swap]
            shuffled[swap] = value
        for stratum in range(strata):
            demand[stratum, period] = shuffled[stratum]
    return demand.reshape(-1)


@compiled
def count_room(
    demand: Lanes,
    warm_up: int,
    gap: int,
    mean: float,
    deltas: Lanes,
    caps: Lanes,
    starts: Ints,
    counts: Lanes,
    course: Course | None,
) -> None:
    """Add one run to `counts`, which holds lane j's histogram of R at `starts[j]:starts[j + 1]`.

    With a `course`, demand, Δ and the caps are in ticks.
    """
    # Lanes that only fill up a vector count into one spare place each, behind the histograms.
    tally, ring = np.zeros(len(counts) + WIDTH, np.int32), gap
    if course is not None:
        ring += len(course.supply.cumulative_delay) - 1
    for first in range(0, len(deltas), WIDTH):
        state, pipeline = np.zeros((6, WIDTH), np.int32), np.zeros((ring, WIDTH), np.int32)
        state[4] = np.arange(len(counts), len(tally))
        for place in range(min(WIDTH, len(deltas) - first)):
            lane = first + place
            if course is None:
                # An even pipeline is close to the steady state; an uneven one levels out only slowly.
                on_order = min(deltas[lane], int(gap * min(mean, caps[lane])))
                for age in range(gap):
                    pipeline[age, place] = (on_order + age) // gap
                free = deltas[lane] - on_order
                state[0, place], state[1, place] = free if caps[lane] > mean else 0, free
            else:
                pack, residue = course.supply.pack, course.opening % course.supply.pack
                state[0, place] = deltas[lane] + (residue - deltas[lane]) % pack + course.opening - residue
                state[1, place], state[5, place] = deltas[lane], deltas[lane] % pack
            state[2, place], state[3, place] = caps[lane], starts[lane + 1] - starts[lane] - 1
            state[4, place] = starts[lane]
        _run_vector(demand, warm_up, gap, state.reshape(-1), pipeline.reshape(-1), tally, course)
    for index in range(len(counts)):
        counts[index] += tally[index]


@compiled
def _run_vector(
    demand: Lanes, warm_up: int, gap: int, state: Lanes, pipeline: Lanes, tally: Lanes, course: Course | None
) -> None:
    """`free` is Δ less all open slow orders, and `odd` what Δ holds beyond whole packs.

    A histogram begins at `start` and has room for R up to `top`.
    """
    overshoot, free, cap = load(state, 0), load(state, 1), load(state, 2)
    top, start, odd, residue = load(state, 3), load(state, 4), load(state, 5), 0
    if course is not None:
        pack, minimum, halvings = course.supply.pack, course.supply.minimum, course.supply.halvings
        delays, rests, residue = course.delays, course.rests, course.opening % course.supply.pack
    # Places are counted a round later, so that the processor counts while it waits for the recursion.
    places = np.full(_PERIODS_AT_ONCE * WIDTH, len(tally) - 1, np.int32)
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


@compiled_sum
def overshoot_law(room: Floats, last: LastDemand) -> Floats:
    """The law of O from the law of R. It is R − D, raised by whole packs until it is 0 or more."""
    bottom, top, base, size = 0, len(room), last.base, len(last.reversed_chances)
    while top > 1 and room[top - 1] == 0:
        top -= 1
    while bottom < top and room[bottom] == 0:
        bottom += 1
    law, chances = np.zeros(max(top - base, last.pack)), last.reversed_chances[::-1].copy()
    lowest = bottom - base - size + 1
    for left in range(max(lowest, 1), top - base):
        law[left] = dot(room[left + base : top], chances)
    for left in range(lowest, min(top - base, 0) if last.pack > 1 else lowest):
        first = left + base
        law[left % last.pack] += dot(room[max(first, 0) : top], chances[max(-first, 0) :])
    law[0] = 0.0
    law[0] = max(1.0 - total(law), 0.0)
    return law


@compiled_sum
def total(values: Floats) -> float:
    result = 0.0
    for index in range(len(values)):
        result += values[index]
    return result


@compiled_sum
def dot(left: Floats, right: Floats) -> float:
    """Over the shorter of the two. BLAS would start threads of its own and change the rounding."""
    result = 0.0
    for index in range(min(len(left), len(right))):
        result += left[index] * right[index]
    return result
