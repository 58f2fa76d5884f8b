"""What each pair of margins costs in stock and fast freight: a literal replay of the past, pooled.

A product's own best margins on its own past are mostly luck. So results are counted in units of the
forecast's error, and shared between products whose error is about the same share of their demand.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from dms_core.compiled import compiled
from dms_core.forecast.demand import TINY, Guide, faded, ratio
from dms_core.forecast.levels import stock_levels
from dms_core.model import Floats, Ints

_FAST = np.array(
    [-7, -5, -3.5, -2.5, -1.7, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3, 3.7, 4.6, 6, 8, 11, 16, 24.0]
)
_SLOW = np.array(
    [
        -1,
        -0.8,
        -0.6,
        -0.42,
        -0.28,
        -0.17,
        -0.08,
        0,
        0.4,
        0.8,
        1.2,
        1.6,
        2,
        2.5,
        3,
        3.7,
        4.6,
        6,
        8,
        11,
        16,
        24.0,
    ]
)
_FINER = 4
ON_HAND, BACKLOG, LATE, FAST, MEASURES = range(5)
#: Kinds of product: the logarithm of the slow window's error over its demand.
_KINDS = np.arange(np.log(0.01), np.log(20), 0.25)
_NEARNESS = 0.4
#: Periods of evidence that a kind needs before it stops borrowing from its neighbours.
_ENOUGH = 3000.0


def _finer(grid: Floats) -> Floats:
    return np.interp(np.arange((len(grid) - 1) * _FINER + 1) / _FINER, np.arange(len(grid)), grid)


#: The margins along a table's two axes. The first of each stands for never using that mode.
FAST_MARGINS, SLOW_MARGINS = (np.append(-np.inf, _finer(grid)) for grid in (_FAST, _SLOW))
_LANES = tuple(
    each.ravel() for each in np.meshgrid(np.append(-np.inf, _FAST), np.append(-np.inf, _SLOW), indexing="ij")
)


@dataclass(frozen=True, eq=False)
class Past:
    """Sales to replay, with the forecasts that were or would have been made, and how much each counts."""

    demand: Floats
    guide: Guide
    weight: Floats


@dataclass(frozen=True, eq=False)
class Pool:
    """Weighted sums by kind: each measure in each lane, and the error, demand and periods behind them."""

    sums: Floats
    sizes: Floats
    window: int

    def __add__(self, other: "Pool") -> "Pool":
        return Pool(self.sums + other.sums, self.sizes + other.sizes, self.window)

    def table(self, variability: float) -> Floats:
        """A measure, a fast margin and a slow margin. Stock is in errors; the rest in shares of demand.

        `variability` is the slow window's error over its demand.
        """
        distance = np.abs(_KINDS - np.clip(np.log(variability), _KINDS[0], _KINDS[-1]))
        enough = min(_ENOUGH, self.sizes[:, 2].sum() / 3)
        for width in _NEARNESS * 1.25 ** np.arange(24):
            weight = np.exp(-0.5 * (distance / width) ** 2)
            if (weight * self.sizes[:, 2]).sum() >= enough:
                break
        sums = np.einsum("k,kml->ml", weight, self.sums).reshape(MEASURES, len(_FAST) + 1, len(_SLOW) + 1)
        error, demand, _ = np.maximum(np.einsum("k,ks->s", weight, self.sizes), TINY)
        table = sums / error
        # Rush orders grow with the error, and the usual demand that is handed to the fast mode does not.
        handed = np.append(1.0, np.clip(-_SLOW, 0, 1))
        per_demand = variability * self.window
        table[FAST] = np.minimum(
            sums[FAST] * (per_demand / self.window + handed) / (error / self.window + handed * demand), 1
        )
        table[LATE] = np.minimum(table[LATE] * per_demand, 1.0)
        for axis, (coarse, fine) in enumerate(((_FAST, FAST_MARGINS), (_SLOW, SLOW_MARGINS)), 1):
            never, used = np.split(table, [1], axis=axis)
            places = np.arange(len(fine) - 1) / _FINER
            with np.errstate(all="ignore"):
                between = PchipInterpolator(np.arange(len(coarse)), np.sqrt(used), axis=axis)(places) ** 2
            table = np.concatenate((never, between), axis=axis)
        table[FAST, 0], table[FAST, :, 0] = 0.0, 1.0
        return table


def replay(past: Past, fast_lead: int, slow_lead: int, window: int, memory: float) -> Pool:
    """`window` is the slow window that the forecasts were made for; `memory` about half a year."""
    guide, seen = past.guide, np.isfinite(past.demand)
    active = seen & (guide.slow.error > TINY)
    # A product's kind and weight are those that were known beforehand, over all seasons.
    error, demand = (faded(each, active, memory) + each for each in (guide.slow.error, guide.slow.demand))
    kinds = np.searchsorted(_KINDS + 0.125, np.log(np.maximum(ratio(error, demand, 1.0), TINY)))
    started = np.cumsum(active, axis=1) > min(slow_lead + 2, active.shape[1] // 3)
    counted = past.weight * (active & started)
    usual = ratio((guide.slow.error * counted).sum(axis=1), counted.sum(axis=1))
    missed = ratio(
        (np.abs(np.nan_to_num(past.demand) - guide.slow.demand / window) * counted).sum(axis=1),
        counted.sum(axis=1),
    )
    # Each product counts alike, also one that sold far more than a tiny error scale allowed for.
    weight = ratio(counted, np.maximum(usual, missed)[:, None])
    kinds = np.minimum(kinds, len(_KINDS) - 1)
    sums = np.zeros((len(_KINDS), MEASURES, len(_LANES[0])))
    _replay(
        np.where(active | (past.demand > 0), past.demand, np.nan),
        guide.at(slice(None)),
        guide.step,
        fast_lead,
        slow_lead,
        _LANES[0],
        _LANES[1],
        kinds,
        weight,
        sums,
    )
    amounts = weight * guide.slow.error, weight * guide.slow.demand / window, counted
    sizes = np.column_stack([np.bincount(kinds.ravel(), each.ravel(), len(_KINDS)) for each in amounts])
    return Pool(sums, sizes.astype(float), window)


@compiled
def _replay(
    demand: Floats,
    figures: Floats,
    step: Floats,
    fast_lead: int,
    slow_lead: int,
    fast_margins: Floats,
    slow_margins: Floats,
    kinds: Ints,
    weight: Floats,
    sums: Floats,
) -> None:
    """Every lane of margins on every product. Unobserved periods are skipped."""
    lanes, ring = len(fast_margins), slow_lead + 1
    for row in range(len(demand)):
        arriving, nearing = np.zeros((ring, lanes)), np.zeros((ring, lanes))
        net, near, whole, now = np.zeros(lanes), np.zeros(lanes), np.zeros(lanes), 0
        for period in range(demand.shape[1]):
            sold, counts, known = demand[row, period], weight[row, period], figures[row, period]
            if np.isnan(sold):
                continue
            here, fast_due, slow_due = now % ring, (now + fast_lead) % ring, (now + slow_lead) % ring
            comes_near, totals = (now + slow_lead - fast_lead) % ring, sums[kinds[row, period]]
            for lane in range(1, lanes):
                fast_level, slow_level = stock_levels(
                    known, step[row], fast_margins[lane], slow_margins[lane]
                )
                if now == 0:
                    net[lane] = near[lane] = whole[lane] = max(fast_level, slow_level)
                fast = max(fast_level - near[lane] - nearing[here, lane], 0.0)
                slow = max(slow_level - whole[lane] - fast, 0.0)
                arriving[fast_due, lane] += fast
                arriving[slow_due, lane] += slow
                nearing[comes_near, lane] += slow
                net[lane] += arriving[here, lane] - sold
                near[lane] += nearing[here, lane] + fast - sold
                whole[lane] += fast + slow - sold
                arriving[here, lane] = nearing[here, lane] = 0.0
                owed = max(-net[lane], 0.0)
                totals[ON_HAND, lane] += counts * max(net[lane], 0.0)
                totals[BACKLOG, lane] += counts * owed
                totals[LATE, lane] += counts * min(owed, sold)
                totals[FAST, lane] += counts * fast
            now += 1
