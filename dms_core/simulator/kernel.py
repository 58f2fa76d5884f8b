"""The overshoot recursion for many policies side by side, all in lots.

With R[t] = O[t-1] + q[t-l], the room that the slow mode has already paid for:

    O[t] = (R[t] − D[t-1])⁺        fast order = (D[t-1] − R[t])⁺
    q[t] = min(cap, Δ − O[t] − q[t-1] − ... − q[t-l+1])

R[t] is independent of D[t-1], so the kernel counts R only and the last demand is averaged exactly.
"""

import numpy as np
from numpy.typing import NDArray

from dms_core.compiled import compiled, compiled_sum
from dms_core.model.units import Floats, Ints

Lanes = NDArray[np.int32]
_GUIDE = 1024


@compiled
def stratified_demand(cumulative: Floats, classes: int, strata: int, seed: int) -> Lanes:
    """A Latin hypercube in time: every `classes`-th period covers all quantiles once, shuffled.

    Any `classes` consecutive periods are exactly independent, and the overall mix is nearly exact.
    """
    last = len(cumulative) - 1
    guide = np.empty(_GUIDE + 1, np.int32)
    value = 0
    for cell in range(_GUIDE + 1):
        while value < last and cumulative[value] <= cell / _GUIDE:
            value += 1
        guide[cell] = value
    demand = np.zeros(classes * strata, np.int32)
    state = np.uint64(seed)
    for stratum in range(strata):
        for period in range(classes):
            state += np.uint64(0x9E3779B97F4A7C15)  # SplitMix64
            bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
            bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
            bits ^= bits >> np.uint64(31)
            quantile = (stratum + np.int64(bits >> np.uint64(32)) / 2.0**32) / strata
            value = guide[int(quantile * _GUIDE)]
            while value < last and cumulative[value] <= quantile:
                value += 1
            swap = (np.int64(bits & np.uint64(0xFFFFFFFF)) * (stratum + 1)) >> 32
            demand[stratum * classes + period] = demand[swap * classes + period]
            demand[swap * classes + period] = value
    return demand


@compiled
def _advance(demand: int, overshoot: Lanes, free: Lanes, slot: Lanes, caps: Lanes, room: Lanes) -> None:
    """One period in every lane. `free` is Δ less all open slow orders; `slot` holds the oldest."""
    for lane in range(len(room)):
        here = np.int32(overshoot[lane] + slot[lane])
        over = max(np.int32(here - demand), np.int32(0))
        space = np.int32(free[lane] + slot[lane])
        order = min(np.int32(space - over), caps[lane])
        room[lane], overshoot[lane], slot[lane], free[lane] = here, over, order, np.int32(space - order)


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
) -> None:
    """Add one run to `counts`, which holds lane j's histogram of R at `starts[j]:starts[j + 1]`."""
    lanes = len(deltas)
    pipeline = np.empty((gap, lanes), np.int32)
    free, overshoot, room = deltas.copy(), np.zeros(lanes, np.int32), np.empty(lanes, np.int32)
    first, top = np.empty(lanes, np.uint32), np.empty(lanes, np.int32)
    for lane in range(lanes):
        first[lane], top[lane] = starts[lane], starts[lane + 1] - starts[lane] - 1
        # An even pipeline is close to the steady state; an uneven one levels out only slowly.
        total = min(deltas[lane], int(gap * min(mean, caps[lane])))
        for age in range(gap):
            pipeline[age, lane] = (total + age) // gap
        free[lane] -= total
        if caps[lane] > mean:
            overshoot[lane] = free[lane]
    age = 0
    for period in range(-warm_up, len(demand)):
        today = demand[period if period >= 0 else period % len(demand)]
        _advance(today, overshoot, free, pipeline[age], caps, room)
        age = age + 1 if age + 1 < gap else 0
        if period >= 0:
            for lane in range(lanes):
                room[lane] = min(room[lane], top[lane]) + first[lane]
            for lane in range(lanes):
                counts[np.uint32(room[lane])] += 1


@compiled_sum
def overshoot_law(room: Floats, reversed_chances: Floats) -> Floats:
    """The law of (R − D)⁺ from the law of R."""
    top = len(room)
    while top > 1 and room[top - 1] == 0:
        top -= 1
    law, size = np.zeros(top), len(reversed_chances)
    for level in range(1, top):
        weight = room[level]
        if weight > 0:
            span = min(level, size)
            target, source = law[level + 1 - span : level + 1], reversed_chances[size - span :]
            for index in range(span):
                target[index] += weight * source[index]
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
