"""Sixteen steady policies of one product, followed side by side under its supplier's timetable.

Net stock after the fast lead time is today's *near position*, which is net stock plus what arrives by then,
less the demand in between. That demand is convolved exactly, so the kernel only counts near positions.
They are in units above the usual fast level, which can therefore be chosen afterwards.
"""

from typing import Any, NamedTuple

import numpy as np

from dms_core.compiled import compiled, compiled_inline
from dms_core.model import Bools, Floats, Ints
from dms_core.model.supply import HAIR
from dms_core.simulator.kernel import Lanes
from dms_core.simulator.noise import stratified_demand
from dms_core.simulator.vectors import (
    WIDTH,
    add,
    divide,
    if_positive,
    least,
    load,
    most,
    multiply,
    repeated_float,
    round_up,
    store,
    store_rounded_down,
    subtract,
)

#: Rows of the table of policies. ONLY_FLIES is 1 or 0. A position at FIRST_BIN falls into a histogram's first
#: bin, and the kernel adds the units that fly to FLOWN.
FAST_LEVEL, SLOW_LEVEL, ONLY_FLIES, FIRST_BIN, FLOWN, POLICY_ROWS = range(6)
#: The golden ratio of 2**32, whose multiples spread evenly over any stretch of periods.
_GOLDEN_STEP = 0x9E3779B9
#: Turns neighbouring numbers into seeds that lie far apart.
_SCATTER = 0x5851F42D4C957F2D


class Round(NamedTuple):
    """A timetable that repeats, as plain values. The first seven have an entry for each of its periods."""

    orders: Bools
    flies: Bools
    ready_in: Ints
    #: The periods beyond the fast lead time that a flight has to cover.
    stretch: Ints
    #: Units by which a closure raises the fast level and the slow one.
    fast_raise: Floats
    slow_raise: Floats
    #: The same for the one level of a policy that only flies.
    air_raise: Floats
    #: Mean demand over 0, 1, 2, … periods.
    demand_over: Floats
    has_production: bool
    #: The slow lead time less the fast one.
    gap: int
    pack: float
    minimum: float
    #: Neighbouring periods have much the same position and counting is slow, so only every so many count. The
    #: number shares no factor with the round's length, so each of its periods comes up equally often.
    count_every: int


class Draws(NamedTuple):
    """What the runs' demand and delays are drawn from. Demand is `offset` plus a number of `lot`s."""

    cumulative_demand: Floats
    offset: float
    lot: float
    cumulative_delay: Floats
    #: Any so many periods in a row are independent.
    classes: int
    seed: int


@compiled
def follow_runs(
    draws: Draws,
    warm_up: int,
    one_round: Round,
    policies: Floats,
    lot: float,
    counts: Lanes,
    shares_flown: Floats,
    demand: Floats,
    rings: Floats,
) -> None:
    """Fill a row of `counts` and of `shares_flown` for each run, which is as long as the scratch `demand`.

    It is one call for all runs, since after each call a thread has to queue for the GIL.
    """
    strata, bins_now = len(demand) // draws.classes + 1, np.zeros(WIDTH, np.int32)
    delays, offset, demand_lot = np.zeros(len(demand), np.int32), draws.offset, draws.lot
    for run in range(len(counts)):
        seed = (draws.seed + run) * _SCATTER
        lots, sold = stratified_demand(draws.cumulative_demand, draws.classes, strata, seed), 1e-300
        for period in range(len(demand)):
            demand[period] = offset + demand_lot * lots[period]
            sold += demand[period]
        if len(draws.cumulative_delay) > 1:
            delays = stratified_demand(draws.cumulative_delay, draws.classes, strata, seed ^ _SCATTER)
        for place in range(rings.shape[1]):
            rings[0, place] = rings[1, place] = 0.0
        store(policies, FLOWN, repeated_float(0.0))
        _count_positions(
            demand, delays, warm_up, one_round, policies, lot, counts[run], rings[0], rings[1], bins_now
        )
        for lane in range(WIDTH):
            shares_flown[run, lane] = policies[FLOWN * WIDTH + lane] / sold


@compiled_inline
def _placeable(need: Any, pack: float, minimum: float) -> Any:
    order = most(need, repeated_float(0.0))
    if minimum:
        order = if_positive(subtract(order, repeated_float(HAIR)), most(order, repeated_float(minimum)))
    if pack:
        packs = round_up(divide(subtract(order, repeated_float(HAIR)), repeated_float(pack)))
        order = multiply(packs, repeated_float(pack))
    return order


@compiled
def _count_positions(
    demand: Floats,
    delays: Lanes,
    warm_up: int,
    one_round: Round,
    policies: Floats,
    lot: float,
    counts: Lanes,
    nearing: Floats,
    ready: Floats,
    bins_now: Lanes,
) -> None:
    """Add near positions to each policy's histogram in `counts`, whose bins are a `lot` wide.

    `demand` lasts a multiple of `count_every` rounds, and its end serves as the warm-up. Where FIRST_BIN is
    NaN, it is set so that the first position falls into the middle bin. `nearing` and `ready` are empty
    rings, a power of two long.
    """
    # Unpacked once: each use of an array in a tuple would count a reference.
    orders, flies, ready_in, stretches, fast_raise, slow_raise, air_raises, demand_over = one_round[:8]
    has_production, gap, pack, minimum, count_every = one_round[8:]
    bins, ring = len(counts) // WIDTH, len(nearing) // WIDTH - 1
    nothing, only_flies = repeated_float(0.0), load(policies, ONLY_FLIES)
    per_lot, next_count = repeated_float(1 / lot), warm_up
    near = whole = most(load(policies, SLOW_LEVEL), nothing)
    period, turn = -warm_up % len(demand), -warm_up % len(orders)
    for now in range(warm_up + len(demand)):
        fast, air_raise = nothing, air_raises[turn]
        if flies[turn]:
            # The lowest that stock would come within the stretch, against the level for its end.
            stretch = stretches[turn]
            arrived = add(near, load(nearing, now & ring))
            position = add(arrived, repeated_float(demand_over[stretch]))
            for later in range(1, stretch + 1):
                arrived = add(arrived, load(nearing, (now + later) & ring))
                position = least(position, add(arrived, repeated_float(demand_over[stretch - later])))
            level = _raised(load(policies, FAST_LEVEL), fast_raise[turn], air_raise, only_flies)
            fast = _placeable(subtract(level, position), pack, 0.0)
        slow = nothing
        if not has_production:
            whole = add(whole, fast)
        if orders[turn]:
            level = _raised(load(policies, SLOW_LEVEL), slow_raise[turn], air_raise, only_flies)
            order = _placeable(subtract(level, whole), pack, minimum)
            whole, due = add(whole, order), (now + ready_in[turn]) & ring
            store(ready, due, add(load(ready, due), order))
        if flies[turn] or not has_production:
            slow = load(ready, now & ring)
            store(ready, now & ring, nothing)
            if has_production:
                fast = least(fast, slow)
                slow = subtract(slow, fast)
            due = (now + gap + delays[period]) & ring
            store(nearing, due, add(load(nearing, due), slow))
        near = add(add(near, fast), load(nearing, now & ring))
        store(nearing, now & ring, nothing)

        if now == warm_up and np.isnan(policies[FIRST_BIN * WIDTH]):
            in_lots = subtract(round_up(divide(near, repeated_float(lot))), repeated_float(bins // 2))
            store(policies, FIRST_BIN, multiply(in_lots, repeated_float(lot)))
        if now >= warm_up and flies[turn]:
            store(policies, FLOWN, add(load(policies, FLOWN), fast))
        if now == next_count:
            next_count += count_every
            # A position between two bins falls into either, so that its mean is kept.
            dither = (now * _GOLDEN_STEP & 0xFFFFFFFF) / 2.0**32
            place = multiply(subtract(near, load(policies, FIRST_BIN)), per_lot)
            place = least(most(add(place, repeated_float(dither)), nothing), repeated_float(bins - 1))
            store_rounded_down(bins_now, place)
            for lane in range(WIDTH):
                counts[np.uint64(lane * bins + bins_now[lane])] += 1

        sold = repeated_float(demand[np.uint64(period)])
        near, whole = subtract(near, sold), subtract(whole, sold)
        period = period + 1 if period + 1 < len(demand) else 0
        turn = turn + 1 if turn + 1 < len(orders) else 0


@compiled_inline
def _raised(levels: Any, usually: float, if_it_only_flies: float, only_flies: Any) -> Any:
    extra = multiply(only_flies, repeated_float(if_it_only_flies - usually))
    return add(add(levels, repeated_float(usually)), extra)
