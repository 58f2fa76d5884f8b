"""The trade-off curve of a product with a production time, an order cycle or a closure.

Its levels are those of a usual period. A closure raises each by the mean demand of the periods that it adds.
The coming year's closures are taken to come back every year.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import MAX_PRODUCTS, Bools, Floats, Ints
from dms_core.model.supply import SteadyTimetable, Terms
from dms_core.simulator import newsvendor
from dms_core.simulator.curve import (
    BACKLOG,
    CAP,
    COLUMNS,
    DELTA,
    FAST_SHARE,
    FILL_RATE,
    LEVEL,
    ON_HAND,
    STEP,
    Curve,
    CurveKey,
)
from dms_core.simulator.dual_index import LEAST_SHARE
from dms_core.simulator.interpolation import refine, smooth_stretches
from dms_core.simulator.kernel import Lanes
from dms_core.simulator.lattice import Lattice
from dms_core.simulator.newsvendor import Exposure
from dms_core.simulator.noise import stratified_demand
from dms_core.simulator.runs import precision_for
from dms_core.simulator.stepped_curve import LONGEST_CYCLE, may_hide_steps, supply_curve
from dms_core.simulator.timetable_kernel import (
    FAST_LEVEL,
    FIRST_BIN,
    FLOWN,
    ONLY_FLIES,
    POLICY_ROWS,
    SLOW_LEVEL,
    Round,
    count_positions,
)
from dms_core.simulator.vectors import WIDTH

#: Periods to simulate, by the precision that the length of the list asks for, and for a pilot run.
_PERIODS = {precision_for(1): 450_000, precision_for(64): 250_000, precision_for(MAX_PRODUCTS): 42_000}
_PILOT_PERIODS, _MOST_PERIODS = 2000, 2_400_000
_LONGER_WITH_TERMS = 2
#: Those periods suit a pipeline of this many periods. A longer one needs more of them.
_USUAL_PIPELINE = 24
_REPLICATIONS, _STUDENT_T = 6, 2.57
#: A histogram's bins in a standard deviation of demand, and the most bins.
_BINS_IN_A_DEVIATION, _MOST_BINS = 10, 8192
#: A policy that flies more than this share is fast only in all but name.
_MOST_SHARE = 0.995
#: Every other policy has to predict those between this closely. All of them then do about ten times better.
_SMOOTH, _SMOOTH_WITH_TERMS = 0.05, 0.02
#: Below this share of demand, an error in the fast volume is measured against the share.
_SMALL_SHARE = 0.03
_FAST_ONLY, _SLOW_ONLY = 0.0, np.inf


def timetable_curve(key: CurveKey, timetable: SteadyTimetable) -> Curve:
    if key.terms.least_slow_order > LONGEST_CYCLE * key.law.mean:
        return _seldom_ordered(key, timetable)
    product = _Product(key, timetable)
    deltas = product.spread_deltas() if key.slow_lead_time > key.fast_lead_time else np.empty(0)
    rows, errors = product.measure(np.concatenate(([_FAST_ONLY, _SLOW_ONLY], deltas)))
    ends = product.points(rows[:2], np.array([_FAST_ONLY, _SLOW_ONLY]))
    ends[:, FAST_SHARE] = 1.0, 0.0
    share = rows[2:, newsvendor.FAST] / product.mean_lots
    used = (share >= LEAST_SHARE) & (share <= _MOST_SHARE)
    points = product.with_points_between(deltas[used], rows[2:][used])
    enough = points[:, FILL_RATE] >= key.min_fill_rate - 1e-12
    points[:-1, STEP] *= enough[1:]
    if key.min_fill_rate:  # rounding the level between two points could break the fill rate
        points[:-1, STEP] *= points[:-1, LEVEL] == points[1:, LEVEL]
    error = float(errors[2:][used].max(initial=0.0))
    return Curve(np.vstack((ends[0], points[enough], ends[1])), error, float(errors[1]), float(errors[0]))


def _seldom_ordered(key: CurveKey, timetable: SteadyTimetable) -> Curve:
    """Beside an order that lasts for decades, the timetable only makes the lead times a little longer."""
    production, wait = timetable.year.production_time, timetable.year.order_cycle // 2

    def plain(lead_time: int, terms: Terms) -> Floats:
        later = replace(key, slow_lead_time=lead_time + production + wait, terms=terms, timetable=None)
        return supply_curve(later).points

    fast_only, slow_only = plain(key.slow_lead_time, key.terms)
    if production:  # the minimum then holds for what flies too
        fast_only = plain(key.fast_lead_time, replace(key.terms, slow_delay_chances=()))[-1]
        fast_only[DELTA], fast_only[FAST_SHARE] = _FAST_ONLY, 1.0
    return Curve(np.vstack((fast_only, slow_only)))


@dataclass(frozen=True, eq=False)
class _Run:
    """One replication's demand in units, and the delay of each period's slow shipment."""

    demand: Floats
    delays: Lanes


class _Product:
    """Policies are named by Δ in units, with 0 for fast only and infinity for slow only."""

    def __init__(self, key: CurveKey, timetable: SteadyTimetable) -> None:
        self.key, law, terms = key, key.law, key.terms
        self._course = course = _round_of(key, timetable)
        year = timetable.year
        self._production, self._cycle = year.production_time, year.order_cycle
        closure = max(len(year.fast_closed), len(year.slow_closed))
        if closure and not self._production:
            closure += self._cycle  # an order period may be skipped
        #: The periods that an order's effect lasts, in a usual stretch and at most.
        self._pipeline = self._production + self._cycle + key.slow_lead_time + terms.longest_delay
        self._longest = self._pipeline + closure
        self._lump = terms.least_slow_order + terms.order_multiple
        self._draws = draws = Lattice.of(law, self._pipeline)
        self.step = draws.step
        #: The units by which demand over that time may exceed its mean, but for once in a long while.
        beyond = draws.loss(self._longest).first_within(1e-5 * draws.mean) - self._longest * draws.mean
        self._tail = draws.lot * max(beyond, 0.0)

        swing = self._cycle - 1 + 2 * closure + terms.longest_delay + int(course.stretch.max())
        span = 2 * (law.mean * swing + 1.5 * self._tail + 2 * self._lump)
        wide = max(math.sqrt(law.variance) / _BINS_IN_A_DEVIATION, span / _MOST_BINS, draws.lot)
        self.lot = self.step * max(math.floor(wide / self.step + 1e-9), 1)
        self._bins = 2 * math.ceil(span / self.lot / 2) + 8
        self._lattice = Lattice.aligned(law, self.lot, self.step)
        self._exposure = Exposure.of(self._lattice, key.fast_lead_time, key.critical_ratio, key.min_fill_rate)
        self.mean_lots = law.mean / self.lot

    def spread_deltas(self) -> Floats:
        """Values of Δ that step evenly through the fourth root of the fast volume, in a pilot run."""
        key, mean, step = self.key, self.key.law.mean, self.step
        # The two single modes take the first two lanes.
        count = 2 * WIDTH - 2 if key.terms else WIDTH - 2
        # Up to about `on_its_way`, part of the usual demand flies. Beyond it, only surprises do.
        lowest = max(mean * self._production - self._tail / 2 - self._lump, step)
        on_its_way = mean * (self._pipeline - key.terms.longest_delay - key.fast_lead_time - 1)
        on_its_way -= mean * int(self._course.stretch.min())
        bend = max(on_its_way - self._tail / 3 - self._lump, lowest)
        highest = max(on_its_way + self._tail + mean * key.terms.longest_delay, bend + step)
        places = np.concatenate(
            (np.linspace(lowest, bend, 4, endpoint=False), np.linspace(bend, highest, WIDTH - 4))
        )
        places = step * np.unique(np.rint(places / step))
        pilot = self._runs(_PILOT_PERIODS, 1, "pilot")
        flown, _, _ = self._follow(places, pilot, 1)
        roots = np.minimum.accumulate(np.minimum(flown[0], _MOST_SHARE) ** 0.25)
        least = (LEAST_SHARE / 2) ** 0.25
        first = max(int((roots >= _MOST_SHARE**0.25).sum()) - 1, 0)
        end = min(int((roots > least).sum()) + 1, len(roots))
        if places[end - 1] - places[first] < count * step:
            return places[first] + step * np.arange(count)
        wanted = np.linspace(roots[first], max(roots[end - 1], least), count)
        return step * np.unique(np.rint(np.interp(-wanted, -roots[first:end], places[first:end]) / step))

    def measure(self, deltas: Floats) -> tuple[Floats, Floats]:
        """For each policy, a row of `newsvendor.measure` in lots, and its relative 95% half-width."""
        periods = _PERIODS[self.key.precision] * (_LONGER_WITH_TERMS if self.key.terms else 1)
        runs = self._runs(periods, _REPLICATIONS, "curve")
        rows, errors = np.zeros((len(deltas), newsvendor.MEASURES)), np.zeros(len(deltas))
        for first in range(0, len(deltas), WIDTH):
            lanes = slice(first, first + WIDTH)
            flown, counts, first_bins = self._follow(deltas[lanes], runs, self._bins)
            costs = np.empty(flown.shape)
            _measure_lanes(counts, self._exposure, rows[lanes], costs, np.empty(self._bins))
            rows[lanes, newsvendor.LEVEL] -= np.rint(first_bins / self.lot)
            rows[lanes, newsvendor.FAST] = self.mean_lots * flown.mean(axis=0)
            spreads = (
                costs.std(axis=0, ddof=1) / np.maximum(costs.mean(axis=0), 1e-12),
                flown.std(axis=0, ddof=1) / np.maximum(flown.mean(axis=0), _SMALL_SHARE),
            )
            errors[lanes] = _STUDENT_T * np.maximum(*spreads) / math.sqrt(_REPLICATIONS)
        return rows, errors

    def with_points_between(self, deltas: Floats, rows: Floats) -> Floats:
        """The simulated policies, and those between them wherever the curve is smooth."""
        key, step = self.key, self.step
        if len(deltas) < 6 or np.diff(deltas).max() < 1.5 * step:
            return self.points(rows, deltas)
        tolerance = _SMOOTH_WITH_TERMS if key.terms else _SMOOTH
        smooth: Bools = smooth_stretches(deltas, rows, key.critical_ratio, self.mean_lots, tolerance)
        smooth &= ~may_hide_steps(key, deltas, self._pipeline / self._cycle, self._draws)
        smooth = np.append(smooth, False)
        finer, fine = refine(deltas / self.lot, rows, self._exposure, key.in_long_list)
        finer = step * np.rint(finer * self.lot / step)
        stretch = np.searchsorted(deltas, finer + step / 2) - 1
        points = self.points(fine, finer)
        points[:, STEP] = step * smooth[stretch]
        return points[smooth[stretch] | (np.abs(finer - deltas[stretch]) < step / 2)]

    def points(self, rows: Floats, deltas: Floats) -> Floats:
        """From rows in lots to a curve's points in units."""
        lot, points = self.lot, np.zeros((len(rows), COLUMNS))
        level = (self.key.fast_lead_time + 1) * self._lattice.offset + lot * rows[:, newsvendor.LEVEL]
        points[:, DELTA], points[:, CAP] = deltas, np.inf
        points[:, LEVEL] = self.step * np.rint(level / self.step)
        points[:, ON_HAND] = lot * rows[:, newsvendor.ON_HAND]
        points[:, BACKLOG] = lot * rows[:, newsvendor.BACKLOG]
        points[:, FILL_RATE] = np.maximum(1 - rows[:, newsvendor.LATE] / self.mean_lots, 0.0)
        points[:, FAST_SHARE] = np.minimum(rows[:, newsvendor.FAST] / self.mean_lots, _MOST_SHARE)
        return points

    def _runs(self, periods: int, replications: int, stream: str) -> list[_Run]:
        """Longer than `periods` in all where the pipeline is long, or sales or orders are rare."""
        draws, chances = self._draws, self.key.terms.slow_delay_chances
        between_sales = 1 / max(1 - float(draws.chances[0]) * (draws.offset == 0), 1e-9)
        memory = max(self._pipeline, between_sales, self._lump / self.key.law.mean / 4)
        periods = int(min(periods * max(memory / _USUAL_PIPELINE, 1.0), _MOST_PERIODS))
        round_length, classes = len(self._course.orders) * self._course.count_every, max(self._pipeline, 8)
        length = round_length * math.ceil(periods / replications / round_length)
        cumulative, strata, runs = draws.chances.cumsum(), length // classes + 1, []
        for number in range(replications):
            seed = self.key.stream_seed(f"{stream} {number}") // 2
            demand = draws.offset + draws.lot * stratified_demand(cumulative, classes, strata, seed)[:length]
            delays = np.zeros(length, np.int32)
            if chances:
                delays = stratified_demand(np.cumsum(chances), classes, strata, seed // 2)[:length]
            runs.append(_Run(demand, delays))
        return runs

    def _follow(self, deltas: Floats, runs: list[_Run], bins: int) -> tuple[Floats, Lanes, Floats]:
        """For up to sixteen policies: the share flown and the histograms by run, and their first bins."""
        lanes = np.resize(deltas, WIDTH)
        fast_only, slow_only = lanes == _FAST_ONLY, lanes == _SLOW_ONLY
        policies = np.zeros((POLICY_ROWS, WIDTH))
        policies[ONLY_FLIES], policies[FIRST_BIN] = fast_only, np.nan
        policies[SLOW_LEVEL] = np.where(slow_only, 0.0, lanes)
        policies[FAST_LEVEL, slow_only] = -np.inf
        if self._production:  # its one level is that of the purchase order, and all that is ready flies
            policies[FAST_LEVEL, fast_only] = np.inf
        else:
            policies[SLOW_LEVEL, fast_only] = -np.inf
        furthest = max(self._longest, int(self._course.ready_in.max()))
        rings = np.zeros((2, WIDTH << furthest.bit_length()))
        counts, flown = np.zeros((len(runs), WIDTH * bins), np.int32), np.empty((len(runs), WIDTH))
        warm_up, bins_now = 8 * self._longest + 30, np.zeros(WIDTH, np.int32)
        for number, run in enumerate(runs):
            policies[FLOWN] = rings[:] = 0.0
            count_positions(
                run.demand, run.delays, warm_up, self._course, policies.ravel(), self.lot, counts[number],
                rings[0], rings[1], bins_now,
            )  # fmt: skip
            flown[number] = policies[FLOWN] / max(run.demand.sum(), 1e-300)
        used = len(deltas)
        return flown[:, :used], counts.reshape(len(runs), WIDTH, bins), policies[FIRST_BIN, :used]


def _round_of(key: CurveKey, timetable: SteadyTimetable) -> Round:
    fast_lead, slow_lead = key.fast_lead_time, key.slow_lead_time
    turns, usual = timetable.repeating()
    windows, usual_windows = turns.windows(fast_lead, slow_lead), usual.windows(fast_lead, slow_lead)
    raised = (
        timetable.demand_over(window - usual_window[0])
        for window, usual_window in zip(windows, usual_windows, strict=True)
    )
    stretch: Ints = windows.fast - fast_lead - 1
    fast_raise, slow_raise, air_raise, _ = raised
    return Round(
        turns.orders,
        turns.flies,
        turns.ready_in,
        stretch,
        fast_raise,
        slow_raise,
        air_raise,
        timetable.demand_over(np.arange(stretch.max() + 1)),
        timetable.year.production_time > 0,
        slow_lead - fast_lead,
        float(key.terms.order_multiple),
        float(key.terms.slow_minimum_order),
        next(every for every in (3, 5, 7, 11, 13, 17, 19) if len(turns.orders) % every),
    )


@compiled
def _measure_lanes(counts: Lanes, exposure: Exposure, rows: Floats, costs: Floats, law: Floats) -> None:
    """Fill `rows` from all runs' histograms together, and `costs` with each run's own stock cost."""
    runs, _, bins = counts.shape
    ratio, one_run = exposure.critical_ratio, np.empty(newsvendor.MEASURES)
    for lane in range(len(rows)):
        low, high, total = bins, 0, 0.0
        for place in range(bins):
            law[place] = 0.0
            for run in range(runs):
                law[place] += counts[run, lane, place]
            if law[place]:
                low, high, total = min(low, place), place + 1, total + law[place]
        for place in range(low, high):
            law[place] /= total
        newsvendor.measure(law[low:high], exposure, float(exposure.start - (high - low) // 4), rows[lane])
        for run in range(runs):
            for place in range(low, high):
                law[place] = counts[run, lane, place] * (runs / total)
            newsvendor.measure(law[low:high], exposure, rows[lane, newsvendor.LEVEL], one_run)
            costs[run, lane] = (1 - ratio) * one_run[newsvendor.ON_HAND] + ratio * one_run[newsvendor.BACKLOG]
        rows[lane, newsvendor.LEVEL] -= low
