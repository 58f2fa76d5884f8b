"""One product's trade-off curve: its candidate policies, before any price or emission factor."""

import hashlib
from dataclasses import dataclass

import numpy as np

from dms_core.model import Assortment, DemandLaw, Floats, Ints, demand_law
from dms_core.simulator import newsvendor
from dms_core.simulator.lattice import Lattice
from dms_core.simulator.newsvendor import Exposure
from dms_core.simulator.runs import NO_CAP, Simulation, precision_for

# Columns of a curve's points, in the user's units. DELTA is 0 for fast only and infinite for slow only.
# LEVEL is S_f, or S_s for slow only. STEP is above 0 where every multiple of it between this point's
# DELTA and the next point's is a policy too, with figures on the straight line between them.
DELTA, CAP, LEVEL, ON_HAND, BACKLOG, FILL_RATE, FAST_SHARE, STEP = range(8)


@dataclass(frozen=True)
class CurveKey:
    """All that a curve depends on. Freight rates and emission factors are not in it."""

    law: DemandLaw
    fast_lead_time: int
    slow_lead_time: int
    critical_ratio: float
    min_fill_rate: float
    seed: int
    precision: float

    @classmethod
    def of(cls, assortment: Assortment, index: int, seed: int, min_fill_rate: float = 0.0) -> "CurveKey":
        holding, backorder = assortment.holding_cost[index], assortment.backorder_cost[index]
        return cls(
            demand_law(assortment, index),
            int(assortment.fast_lead_time[index]),
            int(assortment.slow_lead_time[index]),
            round(float(backorder / (holding + backorder)), 11),  # the same in any unit of money
            min_fill_rate,
            seed,
            precision_for(len(assortment)),
        )


@dataclass(frozen=True)
class Curve:
    """Dual-index points from fast only to slow only, then any capped ones."""

    points: Floats
    #: The widest relative 95% half-width of stock cost and fast volume along the curve.
    error: float = 0.0


class Product:
    """A curve key prepared for simulation. It turns rows in lots into points in units."""

    def __init__(self, key: CurveKey) -> None:
        self.key = key
        self.gap = key.slow_lead_time - key.fast_lead_time
        self.lattice = Lattice.of(key.law, self.gap)
        self.fast = Exposure.of(self.lattice, key.fast_lead_time, key.critical_ratio, key.min_fill_rate)
        self.slow = Exposure.of(self.lattice, key.slow_lead_time, key.critical_ratio, key.min_fill_rate)
        self.mean_demand = self.lattice.offset + self.lattice.lot * self.lattice.mean

    def simulation(self, stream: str) -> Simulation:
        """Its demand follows from the law and the seed alone, never from the product's name or place."""
        law = self.key.law
        text = f"{law.mean:.9e} {law.variance:.9e} {self.key.seed} {stream}"
        seed = int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest())
        return Simulation(self.lattice, self.gap, self.fast, seed, self.key.precision)

    def points(self, rows: Floats, deltas: Ints | Floats, caps: Ints | Floats) -> Floats:
        lattice = self.lattice
        points = np.zeros((len(rows), 8))
        points[:, DELTA] = self.gap * lattice.offset + lattice.lot * deltas
        points[:, CAP] = np.where(caps >= NO_CAP, np.inf, lattice.offset + lattice.lot * caps)
        points[:, LEVEL] = (self.key.fast_lead_time + 1) * lattice.offset + lattice.lot * rows[
            :, newsvendor.LEVEL
        ]
        points[:, ON_HAND] = lattice.lot * rows[:, newsvendor.ON_HAND]
        points[:, BACKLOG] = lattice.lot * rows[:, newsvendor.BACKLOG]
        points[:, FILL_RATE] = np.maximum(1 - lattice.lot * rows[:, newsvendor.LATE] / self.mean_demand, 0)
        points[:, FAST_SHARE] = lattice.lot * rows[:, newsvendor.FAST] / self.mean_demand
        return points

    def fast_only(self, level: float = np.nan) -> Floats:
        """The point at this level in lots, or at the best one."""
        point = self.points(newsvendor.single_mode(self.fast, level)[None], np.zeros(1), np.full(1, NO_CAP))
        point[0, [DELTA, FAST_SHARE]] = 0.0, 1.0
        return point

    def slow_only(self, level: float = np.nan) -> Floats:
        point = self.points(
            newsvendor.single_mode(self.slow, level)[None], np.full(1, np.inf), np.full(1, NO_CAP)
        )
        point[0, LEVEL] += self.gap * self.lattice.offset
        return point
