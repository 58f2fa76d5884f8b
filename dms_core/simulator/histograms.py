"""From the kernel's counts of R to each policy's figures, and to how far those can be trusted.

`counts` has a row for each replication, and lane j lies at `starts[j]:starts[j + 1]` of each.
"""

import math

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats, Ints
from dms_core.simulator.kernel import Lanes, LastDemand, dot, overshoot_law
from dms_core.simulator.newsvendor import FAST, LEVEL, Exposure, cost_by_room, measure
from dms_core.simulator.noise import controlled_fast

REPLICATIONS = 8
_STUDENT_T = 2.365
#: Errors are judged at this many lanes, spread along the curve.
_PROBES = 5
#: Below this share of demand, the half-width of fast volume may grow with 1 / √share.
_SMALL_SHARE = 0.15


@compiled
def _chances(counts: Lanes, first: int, end: int, starts: Ints, lane: int) -> Floats:
    """The law of R in this lane, over the replications from `first` up to `end`."""
    start, size = starts[lane], starts[lane + 1] - starts[lane]
    seen, result, periods = np.zeros(size, np.int32), np.zeros(size), 0
    for replication in range(first, end):
        for index in range(size):
            seen[index] += counts[replication, np.uint64(start + index)]
    for index in range(size):
        periods += seen[index]
    scale = 1 / periods
    for index in range(size):
        result[index] = scale * seen[index]
    return result


@compiled
def measure_lanes(
    counts: Lanes, starts: Ints, last: LastDemand, exposure: Exposure, controls: Floats, rows: Floats
) -> None:
    """Fill `rows` with what `newsvendor.measure` gives for each lane, and its fast volume."""
    first: int = np.int64(0)  # type: ignore[assignment]  # a literal 0 would have `_chances` compiled twice
    never = _chances(counts, first, len(counts), starts, len(rows) - 1)
    for lane in range(len(rows)):
        room = _chances(counts, first, len(counts), starts, lane)
        guess = 2 * rows[lane - 1, LEVEL] - rows[lane - 2, LEVEL] if lane > 1 else float(exposure.start)
        measure(overshoot_law(room, last), exposure, guess, rows[lane])
        rows[lane, FAST] = controlled_fast(room, never, last, controls[lane])


@compiled
def _mean_and_half_width(values: Floats) -> tuple[float, float]:
    mean = squares = 0.0
    for replication in range(REPLICATIONS):
        mean += values[replication] / REPLICATIONS
    for replication in range(REPLICATIONS):
        squares += (values[replication] - mean) * (values[replication] - mean)
    return mean, _STUDENT_T * math.sqrt(squares / (REPLICATIONS - 1) / REPLICATIONS)


@compiled
def fast_error(counts: Lanes, starts: Ints, last: LastDemand, controls: Floats) -> float:
    """The widest relative half-width of fast volume."""
    lanes, error, fasts = len(starts) - 1, 0.0, np.zeros(_PROBES * REPLICATIONS)
    for replication in range(REPLICATIONS):
        never = _chances(counts, replication, replication + 1, starts, lanes - 1)
        for probe in range(_PROBES):
            lane = (2 * probe + 1) * lanes // (2 * _PROBES)
            room = _chances(counts, replication, replication + 1, starts, lane)
            fasts[probe * REPLICATIONS + replication] = controlled_fast(room, never, last, controls[lane])
    for probe in range(_PROBES):
        fast, spread = _mean_and_half_width(fasts[probe * REPLICATIONS : (probe + 1) * REPLICATIONS])
        if fast > 0:
            error = max(error, spread / math.sqrt(fast * max(fast, _SMALL_SHARE * last.mean)))
    return error


@compiled
def stock_error(counts: Lanes, starts: Ints, last: LastDemand, exposure: Exposure, rows: Floats) -> float:
    """The widest relative half-width of stock cost, at the levels in `rows`."""
    error, stocks = 0.0, np.zeros(REPLICATIONS)
    for probe in range(_PROBES):
        lane = (2 * probe + 1) * len(rows) // (2 * _PROBES)
        costs = cost_by_room(starts[lane + 1] - starts[lane], last, exposure, rows[lane, LEVEL])
        for replication in range(REPLICATIONS):
            stocks[replication] = dot(_chances(counts, replication, replication + 1, starts, lane), costs)
        stock, spread = _mean_and_half_width(stocks)
        if stock > 1e-12:
            error = max(error, spread / stock)
    return error
