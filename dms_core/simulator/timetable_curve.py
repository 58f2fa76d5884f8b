"""The trade-off curve of a product with a production time, an order cycle or a closure.

Its levels are those of a usual period. A closure raises each by the mean demand of the periods that it adds.
The coming year's closures are taken to come back every year.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import MAX_PRODUCTS, Bools, Family, Floats, Ints
from dms_core.model.supply import SteadyTimetable, Terms, Timetable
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
from dms_core.simulator.runs import precision_for
from dms_core.simulator.stepped_curve import LONGEST_CYCLE, may_hide_steps, supply_curve
from dms_core.simulator.timetable_kernel import (
    FAST_LEVEL,
    FIRST_BIN,
    ONLY_FLIES,
    POLICY_ROWS,
    SLOW_LEVEL,
    Draws,
    Round,
    follow_runs,
)
from dms_core.simulator.vectors import WIDTH

#: Periods to simulate, by the precision that the length of the list asks for, and for a pilot run.
_PERIODS = {precision_for(1): 360_000, precision_for(64): 190_000, precision_for(MAX_PRODUCTS): 34_000}
_PILOT_PERIODS, _MOST_PERIODS = 1200, 2_400_000
_LONGER_WITH_TERMS = 2
#: Those periods suit a pipeline of this many periods. A longer one needs more of them.
_USUAL_PIPELINE = 24
_REPLICATIONS, _STUDENT_T = 6, 2.57
#: A histogram's bins in a standard deviation of demand, and the most bins.
_BINS_IN_A_DEVIATION, _MOST_BINS = 10, 8192
#: Demand over many periods seldom exceeds its mean by so many deviations plus one large period's. Of a fitted
#: law's values, which reach far into the tail, that is this share.
_TAIL_DEVIATIONS, _LIKELY_REACH = 4.0, 0.4
#: A policy that flies more than this share is fast only in all but name.
_MOST_SHARE = 0.995
#: Every other policy has to predict those between this closely. All of them then do about ten times better.
_SMOOTH, _SMOOTH_WITH_TERMS = 0.05, 0.02
#: Below this share of demand, an error in the fast volume is measured against the share.
_SMALL_SHARE = 0.03
_FAST_ONLY, _SLOW_ONLY = 0.0, np.inf


def timetable_curve(key: CurveKey, timetable: SteadyTimetable) -> Curve:
    if key.terms and key.terms.least_slow_order > LONGEST_CYCLE * key.law.mean:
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


class _Product:
    """Policies are named by Δ in units, with 0 for fast only and infinity for slow only."""

    def __init__(self, key: CurveKey, timetable: SteadyTimetable) -> None:
        self.key, law, terms = key, key.law, key.terms
        self._one_round = one_round = _round_of(key, timetable)
        year = timetable.year
        self._production, self._cycle = year.production_time, year.order_cycle
        closure = max(len(year.fast_closed), len(year.slow_closed))
        if closure and not self._production:
            closure += self._cycle  # an order period may be skipped
        #: The periods that an order's effect lasts, in a usual stretch and at most.
        self._pipeline = self._production + self._cycle + key.slow_lead_time + terms.longest_delay
        self._longest = self._pipeline + closure
        self._lump = max(terms.slow_minimum_order, terms.order_multiple) + terms.order_multiple
        self._draws = draws = Lattice.of(law, self._pipeline)
        self.step = draws.step
        #: The units by which demand over that time may exceed its mean, but for once in a long while.
        one_period = (
            draws.lot * (len(draws.chances) - 1) * (1.0 if law.family is Family.TABLE else _LIKELY_REACH)
        )
        self._tail = _TAIL_DEVIATIONS * math.sqrt(law.variance * self._longest) + one_period
        between_sales = 1 / max(1 - float(draws.chances[0]) * (draws.offset == 0), 1e-9)
        self._memory = max(self._pipeline, between_sales, self._lump / law.mean / 4)

        swing = self._cycle - 1 + 2 * closure + terms.longest_delay + int(one_round.stretch.max())
        span = 2 * (law.mean * swing + 1.5 * self._tail + 2 * self._lump)
        wide = max(math.sqrt(law.variance) / _BINS_IN_A_DEVIATION, span / _MOST_BINS)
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
        on_its_way -= mean * int(self._one_round.stretch.min())
        bend = max(on_its_way - self._tail / 3 - self._lump, lowest)
        highest = max(on_its_way + self._tail + mean * key.terms.longest_delay, bend + step)
        places = self._whole_steps(np.interp(np.arange(WIDTH), (0, 4, WIDTH - 1), (lowest, bend, highest)))
        flown, _, _ = self._follow(places, "pilot", 1, _PILOT_PERIODS, 1)
        roots = np.minimum.accumulate(np.minimum(flown[0], _MOST_SHARE) ** 0.25)
        least = (LEAST_SHARE / 2) ** 0.25
        first = max(int((roots >= _MOST_SHARE**0.25).sum()) - 1, 0)
        end = min(int((roots > least).sum()) + 1, len(roots))
        if places[end - 1] - places[first] < count * step:
            return places[first] + step * np.arange(count)
        wanted = np.interp(np.arange(count), (0, count - 1), (roots[first], max(roots[end - 1], least)))
        return self._whole_steps(np.interp(-wanted, -roots[first:end], places[first:end]))

    def _whole_steps(self, units: Floats) -> Floats:
        """Rounded, in order and without repeats."""
        return self.step * np.array(sorted(set(np.rint(units / self.step).tolist())))

    def measure(self, deltas: Floats) -> tuple[Floats, Floats]:
        """For each policy, a row of `newsvendor.measure` in lots, and its relative 95% half-width."""
        periods = _PERIODS[self.key.precision] * (_LONGER_WITH_TERMS if self.key.terms else 1)
        rows, errors = np.zeros((len(deltas), newsvendor.MEASURES)), np.zeros(len(deltas))
        for first in range(0, len(deltas), WIDTH):
            lanes = slice(first, first + WIDTH)
            flown, counts, first_bins = self._follow(
                deltas[lanes], "curve", _REPLICATIONS, periods, self._bins
            )
            _measure_lanes(counts, flown, self._exposure, rows[lanes], errors[lanes], np.empty(self._bins))
            rows[lanes, newsvendor.LEVEL] -= np.rint(first_bins / self.lot)
        rows[:, newsvendor.FAST] *= self.mean_lots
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

    def _follow(
        self, deltas: Floats, stream: str, runs: int, periods: int, bins: int
    ) -> tuple[Floats, Lanes, Floats]:
        """For up to sixteen policies: the share flown and the histograms by run, and their first bins.

        The runs last about `periods` in all, and longer where the pipeline is long or sales or orders rare.
        """
        one_round, lattice = self._one_round, self._draws
        periods = int(min(periods * max(self._memory / _USUAL_PIPELINE, 1.0), _MOST_PERIODS))
        whole_rounds = len(one_round.orders) * one_round.count_every
        demand = np.empty(whole_rounds * math.ceil(periods / runs / whole_rounds))
        cumulative_delay = np.cumsum(self.key.terms.slow_delay_chances or (1.0,))
        seed, classes = self.key.stream_seed(stream) // 4, max(self._pipeline, 8)
        draws = Draws(
            lattice.chances.cumsum(),
            float(lattice.offset),
            float(lattice.lot),
            cumulative_delay,
            classes,
            seed,
        )
        rings = np.empty((2, WIDTH << max(self._longest, int(one_round.ready_in.max())).bit_length()))
        counts, flown = np.zeros((runs, WIDTH * bins), np.int32), np.empty((runs, WIDTH))
        policies, warm_up = self._policies(deltas), 6 * self._longest + 30
        follow_runs(draws, warm_up, one_round, policies.ravel(), self.lot, counts, flown, demand, rings)
        return flown[:, : len(deltas)], counts.reshape(runs, WIDTH, bins), policies[FIRST_BIN, : len(deltas)]

    def _policies(self, deltas: Floats) -> Floats:
        """The kernel's table. Lanes that are left over repeat fast only, and are not looked at."""
        policies = np.zeros((POLICY_ROWS, WIDTH))
        policies[SLOW_LEVEL, : len(deltas)], policies[FIRST_BIN] = deltas, np.nan
        for lane, delta in enumerate(policies[SLOW_LEVEL].tolist()):
            if delta == _SLOW_ONLY:
                policies[FAST_LEVEL, lane], policies[SLOW_LEVEL, lane] = -np.inf, 0.0
            elif delta == _FAST_ONLY and self._production:
                # Its one level is that of the purchase order, and all that is ready flies.
                policies[ONLY_FLIES, lane], policies[FAST_LEVEL, lane] = 1.0, np.inf
            elif delta == _FAST_ONLY:
                policies[ONLY_FLIES, lane], policies[SLOW_LEVEL, lane] = 1.0, -np.inf
        return policies


@lru_cache(256)
def _extra_periods(year: Timetable, periods_a_year: int, fast_lead: int, slow_lead: int) -> tuple[Ints, Ints]:
    """For each period of a round: its stretch, and what closures add to the fast, slow and air window."""
    windows, usual = (
        each.repeating(periods_a_year).windows(fast_lead, slow_lead) for each in (year, year.usual)
    )
    return windows.fast - fast_lead - 1, np.array(windows[:3]) - np.array(usual[:3])[:, :1]


def _round_of(key: CurveKey, timetable: SteadyTimetable) -> Round:
    fast_lead, slow_lead = key.fast_lead_time, key.slow_lead_time
    turns = timetable.year.repeating(timetable.periods_a_year)
    stretch, extra = _extra_periods(timetable.year, timetable.periods_a_year, fast_lead, slow_lead)
    fast_raise, slow_raise, air_raise = timetable.demand_over(extra)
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
def _measure_lanes(
    counts: Lanes, flown: Floats, exposure: Exposure, rows: Floats, errors: Floats, law: Floats
) -> None:
    """Fill `rows` from all runs together, with FAST as a share, and `errors` from how the runs differ."""
    runs, _, bins = counts.shape
    ratio, one_run, costs = exposure.critical_ratio, np.empty(newsvendor.MEASURES), np.empty(runs)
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
            costs[run] = (1 - ratio) * one_run[newsvendor.ON_HAND] + ratio * one_run[newsvendor.BACKLOG]
        rows[lane, newsvendor.LEVEL] -= low
        rows[lane, newsvendor.FAST], of_volume = _mean_and_error(flown[:, lane], _SMALL_SHARE)
        errors[lane] = max(of_volume, _mean_and_error(costs, 1e-12)[1])


@compiled
def _mean_and_error(by_run: Floats, least: float) -> tuple[float, float]:
    """The error is the 95% half-width, as a share of the mean or of `least` if that is more."""
    mean = squares = 0.0
    for value in by_run:
        mean += value / len(by_run)
    for value in by_run:
        squares += (value - mean) ** 2
    return mean, _STUDENT_T * math.sqrt(squares / (len(by_run) - 1) / len(by_run)) / max(mean, least)
