"""Runs the kernel for a set of policies until its figures are precise enough."""

import math
from dataclasses import dataclass

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats, Ints
from dms_core.simulator.kernel import (
    Course,
    Lanes,
    LastDemand,
    Supply,
    count_room,
    dot,
    overshoot_law,
    stratified_demand,
)
from dms_core.simulator.lattice import Lattice
from dms_core.simulator.newsvendor import FAST, MEASURES, Exposure, best_level, cost_by_room, measure

NO_CAP = 2**30
#: Below this share of demand, the half-width of fast volume may grow with 1 / √share.
_SMALL_SHARE = 0.15
_REPLICATIONS = 8
_STUDENT_T = 2.365
_OTHER_SEED = 0x5851F42D4C957F2D
_MOST_PERIODS = 2**20  # for each replication
#: Under a `Supply`, a replication also stops at this over the precision squared, which bounds the time.
_MOST_UNDER_TERMS = 2.7


def precision_for(products: int, has_terms: bool = False) -> float:
    """The 95% half-width to aim for, on stock cost and fast volume. Errors of many products cancel.

    Few large orders, some of them late, make a run several times as noisy.
    """
    short, medium, long = (0.003, 0.0045, 0.01) if has_terms else (0.0015, 0.003, 0.007)
    return short if products <= 8 else medium if products <= 64 else long


@dataclass(frozen=True)
class Estimate:
    """A row of `newsvendor.measure` for each policy, with the widest relative 95% half-width."""

    rows: Floats
    error: float


def last_demand(lattice: Lattice, supply: Supply | None) -> LastDemand:
    reversed_chances = lattice.chances[::-1].copy()
    if supply is None:
        loss = lattice.loss(1).table
        return LastDemand(reversed_chances, 0, 1, loss, loss[0])
    base, pack = round(lattice.offset / lattice.lot), supply.pack
    beyond = np.concatenate((np.ones(base), np.cumsum(reversed_chances)[-2::-1], [0.0]))
    # One pack is flown if demand passes R, another if it passes R and a pack, and so on.
    by_packs = np.append(beyond, np.zeros(-len(beyond) % pack)).reshape(-1, pack)
    fast = pack * np.cumsum(by_packs[::-1], axis=0)[::-1].ravel()
    return LastDemand(reversed_chances, base, pack, fast, base + lattice.mean)


class Simulation:
    """One product's demand, lead times and terms. Policies are pairs (Δ, cap) in lots.

    They are counted above the lattice's offset, unless there is a `supply`: that delays or rounds the whole
    of an order. Stock is measured against `exposure`, after the `last` demand.
    """

    def __init__(
        self,
        lattice: Lattice,
        gap: int,
        exposure: Exposure,
        seed: int,
        precision: float,
        supply: Supply | None = None,
        last: LastDemand | None = None,
    ) -> None:
        self.lattice, self.gap, self.exposure, self._supply = lattice, gap, exposure, supply
        self._seed, self._precision = seed, precision
        self._cumulative = np.cumsum(lattice.chances)
        self._last = last or last_demand(lattice, supply)
        self._mean, self._lump, self._longest, events = lattice.mean, 0, gap, 1 - lattice.chances[0]
        self._most = _MOST_PERIODS
        if supply:
            self._most = min(int(_MOST_UNDER_TERMS / precision**2), _MOST_PERIODS)
            self._mean += lattice.offset / lattice.lot
            self._lump = (supply.minimum >> supply.halvings) + 2 * supply.pack
            self._longest += len(supply.cumulative_delay) - 1
            events = min(1.0 if lattice.offset else events, 4 * self._mean / self._lump)
            events = min(events, 16 * (1 - supply.cumulative_delay[0]) or 1.0)
        #: Long enough to see many pipelines turn over, and many sales, orders and delays.
        self.base_periods = int(min(max(4096, 192 * self._longest, 256 / max(events, 1e-9)), 2**17))

    def estimate(self, deltas: Ints, caps: Ints, levels: Floats | None = None) -> Estimate:
        """Figures to the set precision, at the given fast levels or the best ones."""
        starts = self._histogram_starts(deltas)
        counts = np.zeros((_REPLICATIONS, starts[-1]), np.int32)
        error = 0.0
        if self.gap == 1 and (caps >= deltas).all() and not self._supply:  # R is always Δ
            counts[:, starts[1:] - 1] = 1
        else:
            done, wanted = 0, self.base_periods
            while wanted > done:
                self._seed += _REPLICATIONS
                self._run(deltas, caps, starts, counts, wanted - done)
                done = wanted
                error = _widest_error(counts, starts, self._last, self.exposure)
                if error > self._precision:
                    growth = min(max((error / self._precision) ** 2, 1.3), 4)
                    wanted = min(int(done * growth), self._most)
        return Estimate(self._rows(counts.sum(axis=0, dtype=np.int32), starts, levels), error)

    def sketch(self, deltas: Ints, caps: Ints, periods: int) -> Floats:
        """Rough figures for a search. Calls in a row see the same demand, so they compare fairly."""
        starts = self._histogram_starts(deltas)
        counts = np.zeros((1, starts[-1]), np.int32)
        self._run(deltas, caps, starts, counts, periods)
        return self._rows(counts[0], starts, None)

    def _histogram_starts(self, deltas: Ints) -> Ints:
        """R is at most Δ and one order, and in a long pipeline far less: most of Δ is on its way."""
        lattice = self.lattice
        reach = len(lattice.chances) + 8 * lattice.deviation * math.sqrt(self._longest)
        if self._supply:
            reach += self._lump + (1 + self._longest - self.gap) * self._mean
        likely = np.maximum(deltas - (self.gap - 1) * self._mean, 0) + reach
        return np.concatenate(([0], np.cumsum(np.minimum(deltas, likely.astype(np.int64)) + self._lump + 1)))

    def _run(self, deltas: Ints, caps: Ints, starts: Ints, counts: Lanes, periods: int) -> None:
        """One replication for each row of `counts`."""
        seeds = np.array([(self._seed + row) * 0xD1342543DE82EF95 % 2**63 for row in range(len(counts))])
        if supply := self._supply:
            deltas, caps = deltas << supply.halvings, np.minimum(caps << supply.halvings, NO_CAP)
        lanes = deltas.astype(np.int32), caps.astype(np.int32)
        _replicate(self._cumulative, seeds, periods, self.gap, self._mean, *lanes, starts, counts, supply)

    def _rows(self, counts: Lanes, starts: Ints, levels: Floats | None) -> Floats:
        if levels is None:
            levels = np.full(len(starts) - 1, np.nan)
        return _measure_lanes(counts, starts, self._last, self.exposure, levels)


@compiled
def _replicate(
    cumulative: Floats,
    seeds: Ints,
    periods: int,
    gap: int,
    mean: float,
    deltas: Lanes,
    caps: Lanes,
    starts: Ints,
    counts: Lanes,
    supply: Supply | None,
) -> None:
    """One call for all replications: after each call, a thread has to queue for the GIL."""
    longest = gap
    if supply is not None:
        cumulative, longest = supply.cumulative_demand, gap + len(supply.cumulative_delay) - 1
    classes = max(longest, 8)
    for row in range(len(seeds)):
        demand = stratified_demand(cumulative, classes, periods // classes + 1, seeds[row])
        warm_up = max(256, 24 * longest, len(demand) // 32)
        if supply is None:
            count_room(demand, warm_up, gap, mean, deltas, caps, starts, counts[row], None)
        else:
            course = _course(supply, demand, classes, seeds[row], (row + seeds[0] / 2.0**63) / len(seeds))
            count_room(demand, warm_up, gap, mean, deltas, caps, starts, counts[row], course)


@compiled
def _course(supply: Supply, demand: Lanes, classes: int, seed: int, phase: float) -> Course:
    """It also turns the draws in `demand` into ticks. The run opens at this `phase` of an order's life."""
    delays, rests = np.zeros_like(demand), np.zeros_like(demand)
    if len(supply.cumulative_delay) > 1:
        delays = stratified_demand(
            supply.cumulative_delay, classes, len(demand) // classes, seed ^ _OTHER_SEED
        )
    rest_of = np.empty(len(supply.cumulative_demand), np.int32)
    rest = supply.base % supply.pack
    for value in range(len(rest_of)):
        rest_of[value], rest = rest, rest + 1 if rest + 1 < supply.pack else 0
    for period in range(len(demand)):
        rests[period] = rest_of[np.uint32(demand[period])]
        demand[period] = supply.scale * (supply.base + demand[period])
    # Stock that demand cannot work off exactly would stay for ever, and put the run in another orbit.
    opening = supply.stride * int(phase * max(supply.minimum, supply.pack) / supply.stride)
    return Course(supply, delays, rests, opening)


@compiled
def _chances(counts: Lanes) -> Floats:
    result = np.empty(len(counts))
    periods = 0
    for index in range(len(counts)):
        periods += counts[index]
    for index in range(len(counts)):
        result[index] = counts[index] / periods
    return result


@compiled
def _measure_lanes(
    counts: Lanes, starts: Ints, last: LastDemand, exposure: Exposure, levels: Floats
) -> Floats:
    rows = np.empty((len(levels), MEASURES))
    for lane in range(len(levels)):
        room = _chances(counts[starts[lane] : starts[lane + 1]])
        row = measure(overshoot_law(room, last), exposure, levels[lane])
        row[FAST] = dot(room, last.fast_by_room)
        for column in range(MEASURES):
            rows[lane, column] = row[column]
    return rows


@compiled
def _mean_and_half_width(rooms: Floats, value_by_room: Floats) -> tuple[float, float]:
    mean = squares = 0.0
    for replication in range(_REPLICATIONS):
        value = dot(rooms[replication], value_by_room)
        change = value - mean
        mean += change / (replication + 1)
        squares += change * (value - mean)
    return mean, _STUDENT_T * np.sqrt(squares / (_REPLICATIONS - 1) / _REPLICATIONS)


@compiled
def _widest_error(counts: Lanes, starts: Ints, last: LastDemand, exposure: Exposure) -> float:
    """The widest relative half-width of stock cost and fast volume, over lanes spread along the curve."""
    lanes = len(starts) - 1
    error = 0.0
    probes = min(lanes, 5)
    for probe in range(probes):
        lane = (2 * probe + 1) * lanes // (2 * probes)
        size = starts[lane + 1] - starts[lane]
        rooms, pooled = np.empty((_REPLICATIONS, size)), np.zeros(size)
        for replication in range(_REPLICATIONS):
            room = _chances(counts[replication, starts[lane] : starts[lane + 1]])
            for index in range(size):
                rooms[replication, index] = room[index]
                pooled[index] += room[index] / _REPLICATIONS
        level = best_level(overshoot_law(pooled, last), exposure)
        stock, spread = _mean_and_half_width(rooms, cost_by_room(pooled, last, exposure, level))
        if stock > 1e-12:
            error = max(error, spread / stock)
        fast, spread = _mean_and_half_width(rooms, last.fast_by_room)
        if fast > 0:
            error = max(error, spread / np.sqrt(fast * max(fast, _SMALL_SHARE * last.mean)))
    return error
