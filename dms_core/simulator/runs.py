"""Runs the kernel for a set of policies until its figures are precise enough."""

import math
from dataclasses import dataclass

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import MAX_PRODUCTS, Floats, Ints
from dms_core.simulator.histograms import REPLICATIONS, fast_error, measure_lanes, stock_error
from dms_core.simulator.kernel import (
    Course,
    Lanes,
    LastDemand,
    Supply,
    count_plain_room,
    count_room,
    fits_short,
)
from dms_core.simulator.lattice import Lattice
from dms_core.simulator.newsvendor import MEASURES, Exposure
from dms_core.simulator.noise import (
    CONTROL_COLUMNS,
    as_fraction,
    controls_for,
    cycle_demand,
    cycle_near,
    next_bits,
    powers_modulo,
    stratified_demand,
)
from dms_core.simulator.vectors import WIDTH

NO_CAP = 2**30
_SCATTER, _OTHER_SEED = 0xD1342543DE82EF95, 0x5851F42D4C957F2D
_MOST_PERIODS = 2**20  # for each replication
#: Under a `Supply`, a replication also stops at this over the precision squared, which bounds the time.
_MOST_UNDER_TERMS = 2.7
#: The controls steady fast volume alone. Stock cost is held to less, or it would lose by the shorter runs.
_STOCK_BESIDE_CONTROLS = 0.7
#: A cycle's bias grows with the gap over its length.
_LONGEST_GAP_IN_CYCLES, _CYCLE_PER_GAP = 16, 600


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
    reaches = lattice.chances[::-1].cumsum()[::-1].copy()
    if supply is None:
        loss = lattice.loss(1).table
        return LastDemand(lattice.chances, 0, 1, reaches, loss, loss[0])
    base, pack = round(lattice.offset / lattice.lot), supply.pack
    reaches = np.concatenate((np.ones(base), reaches))
    # One pack is flown if demand passes R, another if it passes R and a pack, and so on.
    by_packs = np.append(reaches[1:], np.zeros(1 + -len(reaches) % pack)).reshape(-1, pack)
    fast = pack * np.cumsum(by_packs[::-1], axis=0)[::-1].ravel()
    return LastDemand(lattice.chances, base, pack, reaches, fast, base + lattice.mean)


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
        self._cumulative = lattice.chances.cumsum()
        self._last = last or last_demand(lattice, supply)
        self._mean, self._lump, self._longest, events = lattice.mean, 0, gap, 1 - float(lattice.chances[0])
        self._most = _MOST_PERIODS
        if supply:
            self._most = min(int(_MOST_UNDER_TERMS / precision**2), _MOST_PERIODS)
            self._mean += lattice.offset / lattice.lot
            self._lump = (supply.minimum >> supply.halvings) + 2 * supply.pack
            self._longest += len(supply.cumulative_delay) - 1
            events = min(1.0 if lattice.offset else events, 4 * self._mean / self._lump)
            events = min(events, 16 * (1 - supply.cumulative_delay[0]) or 1.0)
        self._events = max(events, 1e-9)
        #: Long enough to see many pipelines turn over, and many sales, orders and delays.
        self.base_periods = int(min(max(4096, 192 * self._longest, 256 / self._events), 2**17))

    def estimate(self, deltas: Ints, caps: Ints, *, last_never_flies: bool = False) -> Estimate:
        """Figures to the set precision, each at its best fast level."""
        starts = self._histogram_starts(deltas)
        plain = not self._supply and bool((caps >= deltas).all())
        controls = np.zeros((len(deltas), CONTROL_COLUMNS))
        if plain and self.gap == 1:  # R is always Δ
            counts = np.zeros((1, starts[-1]), np.int32)
            counts[0, starts[1:] - 1] = 1
            return Estimate(self._rows(counts, starts, controls), 0.0)
        stock_precision = self._precision
        if plain and last_never_flies:
            controls = controls_for(self.lattice, self.gap, deltas)
            stock_precision *= _STOCK_BESIDE_CONTROLS
        run, wanted = self._run, self.base_periods
        if plain and self.gap <= _LONGEST_GAP_IN_CYCLES and fits_short(deltas, starts, len(self._cumulative)):
            run, wanted = self._run_cycles, self._shortest_cycle
        counts, done = np.zeros((REPLICATIONS, starts[-1] + WIDTH), np.int32), 0
        while True:
            self._seed += REPLICATIONS
            done += run(deltas, caps, starts, counts, wanted - done)
            # Fast volume is quicker to judge than stock, and usually the noisier.
            error, at_end = fast_error(counts, starts, self._last, controls), done >= self._most
            excess = error / self._precision
            if excess <= 1 or at_end:
                rows = self._rows(counts, starts, controls)
                of_stock = stock_error(counts, starts, self._last, self.exposure, rows)
                excess = max(excess, of_stock / stock_precision)
                if excess <= 1 or at_end:
                    return Estimate(rows, max(error, of_stock))
            wanted = min(int(done * min(max(excess**2, 1.3), 4)), self._most)

    def sketch(self, deltas: Ints, caps: Ints, periods: int) -> Floats:
        """Rough figures for a search. Calls in a row see the same demand, so they compare fairly."""
        starts = self._histogram_starts(deltas)
        counts = np.zeros((1, starts[-1] + WIDTH), np.int32)
        self._run(deltas, caps, starts, counts, periods)
        return self._rows(counts, starts, np.zeros((len(deltas), CONTROL_COLUMNS)))

    def _rows(self, counts: Lanes, starts: Ints, controls: Floats) -> Floats:
        rows = np.empty((len(controls), MEASURES))
        measure_lanes(counts, starts, self._last, self.exposure, controls, rows)
        return rows

    def _histogram_starts(self, deltas: Ints) -> Ints:
        """R is at most Δ and one order, and in a long pipeline far less: most of Δ is on its way."""
        lattice = self.lattice
        reach = len(lattice.chances) + 8 * lattice.deviation * math.sqrt(self._longest)
        if self._supply:
            reach += self._lump + (1 + self._longest - self.gap) * self._mean
        likely = np.maximum(deltas - (self.gap - 1) * self._mean, 0) + reach
        starts = np.zeros(len(deltas) + 1, np.int64)
        (np.minimum(deltas, likely.astype(np.int64)) + (self._lump + 1)).cumsum(out=starts[1:])
        return starts

    def _run(self, deltas: Ints, caps: Ints, starts: Ints, counts: Lanes, periods: int) -> int:
        """One replication for each row of `counts`. Returns its length."""
        if supply := self._supply:
            deltas, caps = deltas << supply.halvings, np.minimum(caps << supply.halvings, NO_CAP)
        seeds = np.array([(self._seed + row) * _SCATTER % 2**63 for row in range(len(counts))])
        _replicate(
            self._cumulative, seeds, periods, self.gap, self._mean, deltas, caps, starts, counts, supply
        )
        return periods

    @property
    def _shortest_cycle(self) -> int:
        """One long cycle errs less than two short ones, so it is chosen to be enough in most cases."""
        lumpiness = min(max((self.lattice.deviation / self.lattice.mean) ** 2, 1.0), 2.5)
        periods = max(_CYCLE_PER_GAP * self.gap * lumpiness, 256 / self._events)
        return cycle_near(periods * precision_for(MAX_PRODUCTS) / self._precision)

    def _run_cycles(self, deltas: Ints, caps: Ints, starts: Ints, counts: Lanes, periods: int) -> int:
        """The same with whole cycles, for policies that have no supply and no cap that binds."""
        prime = max(cycle_near(periods), self._shortest_cycle)
        times, seed = max(periods // prime, 1), self._seed * _SCATTER % 2**63
        _cycle(
            self._cumulative, seed, powers_modulo(prime), times, self.gap, self._mean, deltas, starts, counts
        )
        return times * prime


@compiled
def _cycle(
    cumulative: Floats,
    seed: int,
    powers: Lanes,
    times: int,
    gap: int,
    mean: float,
    deltas: Ints,
    starts: Ints,
    counts: Lanes,
) -> None:
    """Add so many cycles to each row of `counts`, each with its own root and shift."""
    state = np.uint64(seed)
    for turn in range(times * len(counts)):
        state, bits = next_bits(state)
        pick = np.int64(bits >> np.uint64(1))
        state, bits = next_bits(state)
        demand, constant = cycle_demand(cumulative, powers[pick % len(powers)], as_fraction(bits))
        row, warm_up = counts[turn % len(counts)], max(48 * gap, len(demand) // 32)
        count_plain_room(demand, warm_up, gap, mean, deltas, starts, row)
        for lane in range(len(deltas)):  # the missing window: R when demand never changes
            room = max(deltas[lane] - (gap - 1) * constant, (deltas[lane] + (pick >> 32) % gap) // gap)
            row[min(starts[lane] + room, starts[lane + 1] - 1)] += 1


@compiled
def _replicate(
    cumulative: Floats,
    seeds: Ints,
    periods: int,
    gap: int,
    mean: float,
    deltas: Ints,
    caps: Ints,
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
        warm_up = max(max(256, 24 * longest), len(demand) // 32)
        if supply is None:
            count_room(demand, warm_up, gap, mean, deltas, caps, starts, counts[row], None)
        else:
            course = _course(supply, demand, classes, seeds[row], (row + seeds[0] / 2.0**63) / len(seeds))
            count_room(demand, warm_up, gap, mean, deltas, caps, starts, counts[row], course)


@compiled
def _course(supply: Supply, demand: Lanes, classes: int, seed: int, phase: float) -> Course:
    """It also turns the draws in `demand` into ticks. The run opens at this `phase` of an order's life."""
    delays, rests = np.zeros(len(demand), np.int32), np.zeros(len(demand), np.int32)
    if len(supply.cumulative_delay) > 1:
        delays = stratified_demand(
            supply.cumulative_delay, classes, len(demand) // classes, seed ^ _OTHER_SEED
        )
    rest_of = np.zeros(len(supply.cumulative_demand), np.int32)
    rest = supply.base % supply.pack
    for value in range(len(rest_of)):
        rest_of[value], rest = rest, rest + 1 if rest + 1 < supply.pack else 0
    for period in range(len(demand)):
        rests[period] = rest_of[np.uint32(demand[period])]
        demand[period] = supply.scale * (supply.base + demand[period])
    # Stock that demand cannot work off exactly would stay for ever, and put the run in another orbit.
    opening = supply.stride * int(phase * max(supply.minimum, supply.pack) / supply.stride)
    return Course(supply, delays, rests, opening)
