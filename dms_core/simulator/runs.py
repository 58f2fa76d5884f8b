"""Runs the kernel for a set of policies until its figures are precise enough."""

import math
from dataclasses import dataclass

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats, Ints
from dms_core.simulator.kernel import Lanes, count_room, dot, overshoot_law, stratified_demand
from dms_core.simulator.lattice import Lattice
from dms_core.simulator.newsvendor import FAST, MEASURES, Exposure, best_level, cost_by_room, measure

NO_CAP = 2**30
#: Below this share of demand, the half-width of fast volume may grow with 1 / √share.
_SMALL_SHARE = 0.15
_REPLICATIONS = 8
_STUDENT_T = 2.365
_MOST_PERIODS = 2**20  # for each replication


def precision_for(products: int) -> float:
    """The 95% half-width to aim for, on stock cost and fast volume. Errors of many products cancel."""
    return 0.0015 if products <= 8 else 0.003 if products <= 64 else 0.007


@dataclass(frozen=True)
class Estimate:
    """A row of `newsvendor.measure` for each policy, with the widest relative 95% half-width."""

    rows: Floats
    error: float


class Simulation:
    """One product's demand and lead times. Policies are pairs (Δ, cap) in lots above the offset."""

    def __init__(self, lattice: Lattice, gap: int, exposure: Exposure, seed: int, precision: float) -> None:
        self.lattice, self.gap, self.exposure = lattice, gap, exposure
        self._seed, self._precision = seed, precision
        self._cumulative = np.cumsum(lattice.chances)
        self._reversed = lattice.chances[::-1].copy()
        self._loss = lattice.loss(1).table
        #: Long enough to see many pipelines turn over, and many periods with a sale.
        self.base_periods = int(min(max(4096, 192 * gap, 256 / max(1 - lattice.chances[0], 1e-9)), 2**17))

    def estimate(self, deltas: Ints, caps: Ints, levels: Floats | None = None) -> Estimate:
        """Figures to the set precision, at the given fast levels or the best ones."""
        starts = self._histogram_starts(deltas)
        counts = np.zeros((_REPLICATIONS, starts[-1]), np.int32)
        error = 0.0
        if self.gap == 1 and (caps >= deltas).all():  # R is always Δ
            counts[:, starts[1:] - 1] = 1
        else:
            done, wanted = 0, self.base_periods
            while wanted > done:
                self._seed += _REPLICATIONS
                self._run(deltas, caps, starts, counts, wanted - done)
                done = wanted
                error = _widest_error(counts, starts, self._reversed, self._loss, self.exposure)
                if error > self._precision:
                    growth = min(max((error / self._precision) ** 2, 1.3), 4)
                    wanted = min(int(done * growth), _MOST_PERIODS)
        return Estimate(self._rows(counts.sum(axis=0, dtype=np.int32), starts, levels), error)

    def sketch(self, deltas: Ints, caps: Ints, periods: int) -> Floats:
        """Rough figures for a search. Calls in a row see the same demand, so they compare fairly."""
        starts = self._histogram_starts(deltas)
        counts = np.zeros((1, starts[-1]), np.int32)
        self._run(deltas, caps, starts, counts, periods)
        return self._rows(counts[0], starts, None)

    def _histogram_starts(self, deltas: Ints) -> Ints:
        """R is at most Δ, and in a long pipeline far less: most of Δ is on its way."""
        lattice = self.lattice
        reach = len(lattice.chances) + 8 * lattice.deviation * math.sqrt(self.gap)
        likely = np.maximum(deltas - (self.gap - 1) * lattice.mean, 0) + reach
        return np.concatenate(([0], np.cumsum(np.minimum(deltas, likely.astype(np.int64)) + 1)))

    def _run(self, deltas: Ints, caps: Ints, starts: Ints, counts: Lanes, periods: int) -> None:
        """One replication for each row of `counts`."""
        seeds = np.array([(self._seed + row) * 0xD1342543DE82EF95 % 2**63 for row in range(len(counts))])
        lanes = deltas.astype(np.int32), caps.astype(np.int32)
        _replicate(self._cumulative, seeds, periods, self.gap, self.lattice.mean, *lanes, starts, counts)

    def _rows(self, counts: Lanes, starts: Ints, levels: Floats | None) -> Floats:
        if levels is None:
            levels = np.full(len(starts) - 1, np.nan)
        return _measure_lanes(counts, starts, self._reversed, self._loss, self.exposure, levels)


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
) -> None:
    """One call for all replications: after each call, a thread has to queue for the GIL."""
    classes = max(gap, 8)
    for row in range(len(seeds)):
        demand = stratified_demand(cumulative, classes, periods // classes + 1, seeds[row])
        warm_up = max(256, 24 * gap, len(demand) // 32)
        count_room(demand, warm_up, gap, mean, deltas, caps, starts, counts[row])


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
    counts: Lanes, starts: Ints, reversed_chances: Floats, loss: Floats, exposure: Exposure, levels: Floats
) -> Floats:
    rows = np.empty((len(levels), MEASURES))
    for lane in range(len(levels)):
        room = _chances(counts[starts[lane] : starts[lane + 1]])
        row = measure(overshoot_law(room, reversed_chances), exposure, levels[lane])
        row[FAST] = dot(room, loss)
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
def _widest_error(
    counts: Lanes, starts: Ints, reversed_chances: Floats, loss: Floats, exposure: Exposure
) -> float:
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
        level = best_level(overshoot_law(pooled, reversed_chances), exposure)
        stock, spread = _mean_and_half_width(rooms, cost_by_room(size, reversed_chances, exposure, level))
        if stock > 1e-12:
            error = max(error, spread / stock)
        fast, spread = _mean_and_half_width(rooms, loss)
        if fast > 0:
            error = max(error, spread / np.sqrt(fast * max(fast, _SMALL_SHARE * loss[0])))
    return error
