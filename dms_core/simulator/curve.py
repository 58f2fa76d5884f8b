"""One product's trade-off curve: its candidate policies, before any price or emission factor."""

import hashlib
from dataclasses import dataclass, field

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import MAX_PRODUCTS, Assortment, DemandLaw, Floats, Ints, demand_law, steady_timetable
from dms_core.model.supply import SteadyTimetable, Terms
from dms_core.simulator import newsvendor
from dms_core.simulator.kernel import LastDemand
from dms_core.simulator.lattice import Lattice
from dms_core.simulator.newsvendor import Exposure
from dms_core.simulator.runs import NO_CAP, Estimate, Simulation, precision_for
from dms_core.simulator.supply_lattice import SupplyLattice, binding

# Columns of a curve's points, in the user's units. DELTA is 0 for fast only and infinite for slow only.
# LEVEL is S_f, or S_s for slow only. STEP is above 0 where every multiple of it between this point's
# DELTA and the next point's is a policy too, with figures on the straight line between them.
DELTA, CAP, LEVEL, ON_HAND, BACKLOG, FILL_RATE, FAST_SHARE, STEP, COLUMNS = range(9)
_NO_TERMS = Terms()
_FAST_ONLY, _SLOW_ONLY = np.zeros(1), np.full(1, np.inf)


@dataclass(frozen=True, slots=True)
class CurveKey:
    """All that a curve depends on. Freight rates and emission factors are not in it."""

    law: DemandLaw
    fast_lead_time: int
    slow_lead_time: int
    critical_ratio: float
    min_fill_rate: float
    seed: int
    precision: float
    terms: Terms = _NO_TERMS
    timetable: SteadyTimetable | None = None
    _hash: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        """A key is looked up several times, and a law with a table of values is slow to hash."""
        settings = (
            self.fast_lead_time,
            self.slow_lead_time,
            self.critical_ratio,
            self.min_fill_rate,
            self.seed,
        )
        object.__setattr__(self, "_hash", hash((self.law, settings, self.terms, self.timetable)))

    def __hash__(self) -> int:
        return self._hash

    @property
    def in_long_list(self) -> bool:
        return self.precision == precision_for(MAX_PRODUCTS, bool(self.terms) and not self.timetable)

    def stream_seed(self, stream: str) -> int:
        """Demand follows from the law and the seed alone, never from the product's name or place."""
        text = f"{self.law.mean:.9e} {self.law.variance:.9e} {self.seed} {stream}"
        return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest())

    @classmethod
    def of(cls, assortment: Assortment, index: int, seed: int, min_fill_rate: float = 0.0) -> "CurveKey":
        holding, backorder = assortment.holding_cost.item(index), assortment.backorder_cost.item(index)
        law = demand_law(assortment, index)
        terms = binding(assortment.terms(index), law)
        timetable = steady_timetable(assortment, index) if law.mean else None
        return cls(
            law,
            int(assortment.fast_lead_time[index]),
            int(assortment.slow_lead_time[index]),
            round(backorder / (holding + backorder), 11),  # the same in any unit of money
            min_fill_rate,
            seed,
            precision_for(len(assortment), bool(terms) and not timetable),
            terms or _NO_TERMS,
            timetable,
        )


@dataclass(frozen=True, slots=True)
class Curve:
    """Dual-index points from fast only to slow only, then any capped ones."""

    points: Floats
    #: The widest relative 95% half-width of stock cost and fast volume along the curve.
    error: float = 0.0
    #: The same for slow only, which is exact unless there are delays, a minimum order or a timetable.
    slow_error: float = 0.0
    #: The same for fast only, which is exact unless there is a timetable.
    fast_error: float = 0.0


class Product:
    """A curve key prepared for simulation. It turns rows in lots into points in units."""

    def __init__(self, key: CurveKey, *, simulated: bool = True) -> None:
        self.key = key
        self.gap = key.slow_lead_time - key.fast_lead_time
        counted = SupplyLattice.of(key.law, key.terms, max(self.gap, 1) * simulated) if key.terms else None
        self.lattice = lattice = counted.lattice if counted else Lattice.of(key.law, self.gap)
        self.supply = counted.supply if counted else None
        self._shift = counted.shift if counted else 0.0
        #: Lots in a pack.
        self.pack = counted.supply.pack if counted else 1
        #: Units a period that the kernel leaves out of demand and orders, and the mean lots that it sees.
        self.left_out = 0.0 if counted else lattice.offset
        self.ordered = lattice.mean + (lattice.offset - self.left_out) / lattice.lot
        #: Of those, the lots that every period's demand has.
        self.base = round(self.ordered - lattice.mean)
        leads = key.fast_lead_time, key.slow_lead_time
        lattice.convolve(
            *leads, *(lead + 1 for lead in leads), self.gap, 0 if counted else max(self.gap - 1, 0)
        )
        self.fast = Exposure.of(lattice, key.fast_lead_time, key.critical_ratio, key.min_fill_rate)
        self.slow = Exposure.of(lattice, key.slow_lead_time, key.critical_ratio, key.min_fill_rate)
        #: Fast only at its best level, in lots.
        self.fast_row = newsvendor.single_mode(self.fast, self.pack)
        self.mean_demand = lattice.offset + lattice.lot * lattice.mean
        self._slow_estimate: Estimate | None = None

    def simulation(self, stream: str) -> Simulation:
        return Simulation(
            self.lattice, self.gap, self.fast, self.key.stream_seed(stream), self.key.precision, self.supply
        )

    def never_fast(self, gap: int, share: float = 1e-8) -> int:
        """A Δ at which less than this share goes fast, even if every slow order is as late as can be."""
        periods = gap + self.key.terms.longest_delay
        loss = self.lattice.loss(periods)
        return periods * self.base + loss.first_within(share * self.ordered)

    @property
    def slow_estimate(self) -> Estimate:
        """Slow only at its best level, as one row in lots."""
        # Python 3.11's `cached_property` would make all threads wait for one product.
        self._slow_estimate = self._slow_estimate or self._estimate_slow()
        return self._slow_estimate

    def _estimate_slow(self) -> Estimate:
        """With a gap of one period and no fast order, R is Δ and the orders' excess, less the late ones.

        That is all that has to be simulated: demand over the lead time is convolved exactly.
        """
        if not (self.key.terms.slow_minimum_order or self.key.terms.slow_delay_chances):
            return Estimate(newsvendor.single_mode(self.slow, pack=self.pack)[None], 0.0)
        delta = self.pack * (self.never_fast(1) // self.pack + 1)
        none = LastDemand(np.ones(1), 0, 1, np.ones(1), np.zeros(1), 0.0)
        simulation = Simulation(
            self.lattice,
            1,
            self.slow,
            self.key.stream_seed("slow"),
            0.7 * self.key.precision,
            self.supply,
            none,
        )
        estimate = simulation.estimate(np.array([delta]), np.array([NO_CAP]))
        estimate.rows[:, newsvendor.LEVEL] += delta
        return estimate

    def points(self, rows: Floats, deltas: Ints | Floats, caps: Ints | None = None) -> Floats:
        lattice, points = self.lattice, np.zeros((len(rows), COLUMNS))
        bases = self.gap * self.left_out, (self.key.fast_lead_time + 1) * lattice.offset
        _in_units(points, rows, np.asarray(deltas, float), lattice.lot, self.mean_demand, *bases)
        if caps is not None:
            points[:, CAP] = np.where(caps >= NO_CAP, np.inf, self.left_out + lattice.lot * caps)
        if deltas is _SLOW_ONLY:  # its level is the slow one
            points[0, LEVEL] += self.gap * lattice.offset
        if self.supply:
            points[:, [DELTA, CAP]] = lattice.step * np.rint(points[:, [DELTA, CAP]] / lattice.step)
            points[:, FAST_SHARE] = np.minimum(points[:, FAST_SHARE], 1 - 1e-9)
            steps = (points[:, LEVEL] - self._shift) / lattice.step
            points[:, LEVEL] = lattice.step * np.ceil(steps - (1e-6 if self.key.min_fill_rate else 0.499))
        return points

    def fast_only(self) -> Floats:
        point = self.points(self.fast_row[None], _FAST_ONLY)
        point[0, DELTA], point[0, FAST_SHARE] = 0.0, 1.0
        return point

    def slow_only(self) -> Floats:
        return self.points(self.slow_estimate.rows, _SLOW_ONLY)


@compiled
def _in_units(
    points: Floats,
    rows: Floats,
    deltas: Floats,
    lot: float,
    demand: float,
    delta_base: float,
    level_base: float,
) -> None:
    for row in range(len(rows)):
        points[row, DELTA], points[row, CAP] = delta_base + lot * deltas[row], np.inf
        points[row, LEVEL] = level_base + lot * rows[row, newsvendor.LEVEL]
        points[row, ON_HAND] = lot * rows[row, newsvendor.ON_HAND]
        points[row, BACKLOG] = lot * rows[row, newsvendor.BACKLOG]
        points[row, FILL_RATE] = max(1 - lot * rows[row, newsvendor.LATE] / demand, 0.0)
        points[row, FAST_SHARE] = lot * rows[row, newsvendor.FAST] / demand
