"""What each pair of margins costs in stock and fast freight: a literal replay of the past, pooled.

A product's own best margins on its own past are mostly luck. So results are counted in units of the
forecast's error, and shared between products whose error is about the same share of their demand.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from dms_core.forecast import SLOW_DEMAND, SLOW_ERROR, TINY, Guide, faded, ratio
from dms_core.model import Floats, Ints
from dms_core.model.supply import DelayChances, Timetable, Turns, delay_moments, mean_delay
from dms_core.rules.allowances import Allowance, usual_order, with_delays
from dms_core.rules.margin_replay import FAST, LATE, MEASURES, ON_HAND, Supplier, replay_lanes

_FAST = np.array(
    [-7, -5, -3.5, -2.5, -1.7, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3, 3.7, 4.6, 6, 8, 11, 16, 24.0]
)
_SLOW = np.array([
    -1, -0.8, -0.6, -0.42, -0.28, -0.17, -0.08, 0, 0.4, 0.8, 1.2, 1.6, 2, 2.5, 3, 3.7, 4.6, 6, 8, 11, 16, 24,
])  # fmt: skip
_BEYOND = np.array([36, 54, 80, 120, 180, 270, 400, 600, 900.0])
_FINER = 4
#: Kinds of product: the logarithm of the slow window's error over its demand.
_KINDS = np.arange(np.log(0.01), np.log(20), 0.25)
#: How far kinds borrow from each other. The longer windows of a timetable bring them closer together.
_NEARNESS, _NEARNESS_WITH_A_TIMETABLE = 0.4, 0.25
#: Periods of evidence that a kind needs before it stops borrowing from its neighbours.
_ENOUGH = 3000.0


def _finer(grid: Floats) -> Floats:
    return np.interp(np.arange((len(grid) - 1) * _FINER + 1) / _FINER, np.arange(len(grid)), grid)


@dataclass(frozen=True, eq=False)
class MarginGrid:
    """The margins that are replayed. In both properties, a first of −∞ stands for never using that mode."""

    fast: Floats
    slow: Floats

    @property
    def replayed(self) -> tuple[Floats, Floats]:
        return np.append(-np.inf, self.fast), np.append(-np.inf, self.slow)

    @property
    def axes(self) -> tuple[Floats, Floats]:
        """The margins along a table's two axes, which take in those between the replayed ones."""
        return np.append(-np.inf, _finer(self.fast)), np.append(-np.inf, _finer(self.slow))


USUAL_MARGINS = MarginGrid(_FAST, _SLOW)
#: For a high minimum fill rate. After a quiet stretch the error scale is small, so the next large sale
#: can be hundreds of times that.
WIDE_MARGINS = MarginGrid(np.append(_FAST, _BEYOND), np.append(_SLOW, _BEYOND))


@dataclass(frozen=True, eq=False)
class Past:
    """Sales to replay, with the forecasts that were or would have been made, and how much each counts."""

    demand: Floats
    guide: Guide
    weight: Floats
    #: What the supplier allowed in each period.
    turns: Turns

    def take(self, rows: Ints) -> "Past":
        return Past(self.demand[rows], self.guide.take(rows), self.weight[rows], self.turns)


@dataclass(frozen=True, eq=False)
class Pool:
    """Weighted sums by kind: each measure in each lane, and the error, demand and periods behind them."""

    sums: Floats
    sizes: Floats
    setting: "Setting"
    #: Mean and variance of the delay that the error takes in.
    delay: tuple[float, float]

    def __add__(self, other: "Pool") -> "Pool":
        return Pool(self.sums + other.sums, self.sizes + other.sizes, self.setting, self.delay)

    def table(self, variability: float) -> Floats:
        """A measure, a fast margin and a slow margin. Stock is in errors; the rest in shares of demand.

        `variability` is the slow window's error over its demand, without delays.
        """
        distance = np.abs(_KINDS - np.clip(np.log(variability), _KINDS[0], _KINDS[-1]))
        enough = min(_ENOUGH, self.sizes[:, 2].sum() / 3)
        nearness = _NEARNESS_WITH_A_TIMETABLE if self.setting.timetable else _NEARNESS
        for width in nearness * 1.25 ** np.arange(24):
            weight = np.exp(-0.5 * (distance / width) ** 2)
            if (weight * self.sizes[:, 2]).sum() >= enough:
                break
        grid, window = self.setting.grid, self.setting.window
        sums = np.einsum("k,kml->ml", weight, self.sums).reshape(MEASURES, *map(len, grid.replayed))
        error, demand, _ = np.maximum(np.einsum("k,ks->s", weight, self.sizes), TINY)
        table = sums / error
        # Rush orders grow with the error, and the usual demand that is handed to the fast mode does not.
        handed = np.append(1.0, np.clip(-grid.slow, 0, 1))
        figures = np.zeros(SLOW_ERROR + 1)
        figures[SLOW_DEMAND], figures[SLOW_ERROR] = window, variability * window
        per_demand = with_delays(figures, window, *self.delay)[SLOW_ERROR]
        table[FAST] = np.minimum(
            sums[FAST] * (per_demand / window + handed) / (error / window + handed * demand), 1
        )
        if waiting := self.setting.cycle_stock:
            # The stock that waits for the next order grows with demand, and not with the error.
            if not self.setting.timetable.production_time:
                waiting = waiting * (1 - table[FAST])
            corrected = table[ON_HAND] + waiting * (1 / per_demand - demand / error)
            table[ON_HAND] = np.clip(corrected, table[ON_HAND] / 2, 2 * table[ON_HAND])
        table[LATE] = np.minimum(table[LATE] * per_demand, 1.0)
        for axis, (coarse, fine) in enumerate(zip((grid.fast, grid.slow), grid.axes, strict=True), 1):
            never, used = np.split(table, [1], axis=axis)
            places = np.arange(len(fine) - 1) / _FINER
            with np.errstate(all="ignore"):
                between = PchipInterpolator(np.arange(len(coarse)), np.sqrt(used), axis=axis)(places) ** 2
            table = np.concatenate((never, between), axis=axis)
        table[FAST, 0], table[FAST, :, 0] = 0.0, 1.0
        return table


@dataclass(frozen=True)
class Setting:
    """The lead times and terms of one replay."""

    fast_lead: int
    #: The slow window in an average period, as the forecasts were made for it.
    window: float
    allowance: Allowance
    #: What slow orders truly do, which a what-if sets apart from what the levels allow for.
    slow_lead: int
    delay_chances: DelayChances
    timetable: Timetable
    #: In periods of demand: the mean stock that is held only because goods do not come in every period.
    cycle_stock: float
    grid: MarginGrid = USUAL_MARGINS


def variability_of(past: Past) -> Floats:
    """Each product's slow error over its slow demand, on the whole."""
    slow, weight = past.guide.slow, past.weight * np.isfinite(past.demand)
    return ratio((slow.error * weight).sum(axis=1), (slow.demand * weight).sum(axis=1), 1.0)


def replay(past: Past, setting: Setting, memory: float, random: np.random.Generator) -> Pool:
    """`memory` is about half a year."""
    guide, seen, window = past.guide, np.isfinite(past.demand), setting.window
    active = seen & (guide.slow.error > TINY)
    # A product's kind and weight are those that were known beforehand, over all seasons.
    error, demand = (faded(each, active, memory) + each for each in (guide.slow.error, guide.slow.demand))
    kinds = np.searchsorted(_KINDS + 0.125, np.log(np.maximum(ratio(error, demand, 1.0), TINY)))
    wait = int(np.median(past.turns.next_goods))
    lead_in = setting.slow_lead + wait + 1 + round(2 * mean_delay(setting.allowance.delay_chances))
    counted = past.weight * (active & (np.cumsum(active, axis=1) > min(lead_in, active.shape[1] // 3)))

    def mean_of(values: Floats) -> Floats:
        return ratio((values * counted).sum(axis=1), counted.sum(axis=1))

    delay = delay_moments(setting.allowance.delay_chances)
    figures = with_delays(guide.figures(), guide.slow.length, *delay)
    missed = mean_of(np.abs(np.nan_to_num(past.demand) - guide.slow.demand_a_period))
    # Each product counts alike, also one that sold far more than a tiny error scale allowed for.
    weight = ratio(counted, np.maximum(mean_of(figures[..., SLOW_ERROR]), missed)[:, None])
    kinds = np.minimum(kinds, len(_KINDS) - 1)
    margins = setting.grid.replayed
    sums = np.zeros((len(_KINDS), MEASURES, len(margins[0]) * len(margins[1])))
    usual = usual_order(mean_of(guide.slow.demand) / window, mean_of(guide.slow.error), window)
    supplier = Supplier(
        setting.fast_lead,
        setting.slow_lead
        + np.searchsorted(np.cumsum(setting.delay_chances)[:-1], _evenly(random, seen.shape)),
        guide.step,
        *setting.allowance.sizes(usual, guide.step),
        _evenly(random, usual.shape),
        setting.timetable.production_time > 0,
        past.turns.orders,
        past.turns.flies,
        past.turns.ready_in,
        guide.fast.length[0] - setting.fast_lead - 1,
    )
    sold = np.where(active | (past.demand > 0), past.demand, np.nan)
    replay_lanes(sold, figures, supplier, margins, kinds, weight, sums)
    amounts = weight * figures[..., SLOW_ERROR], weight * guide.slow.demand_a_period, counted
    sizes = np.column_stack([np.bincount(kinds.ravel(), each.ravel(), len(_KINDS)) for each in amounts])
    return Pool(sums, sizes.astype(float), setting, delay)


def _evenly(random: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """Evenly spread between 0 and 1, in random order."""
    count = int(np.prod(shape))
    return (random.permutation(count).reshape(shape) + random.random()) / count
