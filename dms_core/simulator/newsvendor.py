"""Stock and service of a policy, given the law of its overshoot O. All in lots.

Net stock at a period's end is s + O − X, with X the demand over the lead time and one period more,
independent of O. The best s is the p / (p + h) quantile of X − O (Lemma 2 of the paper).
"""

from typing import NamedTuple

import numpy as np

from dms_core.compiled import compiled, compiled_sum
from dms_core.model import Floats
from dms_core.simulator.kernel import LastDemand, dot, loss_at
from dms_core.simulator.lattice import Lattice

# Columns of what `measure` gives. A DROP is by how much one more lot of stock lowers the figure.
LEVEL, ON_HAND, BACKLOG, LATE, BACKLOG_DROP, LATE_DROP, FAST, MEASURES = range(8)
_COSTED_ROOMS = 48


class Exposure(NamedTuple):
    """What a stock level has to cover, as plain values that compiled code accepts."""

    start: int
    loss: Floats
    #: The same for one period less, whose backlog is there before this period's demand.
    earlier_start: float
    earlier_loss: Floats
    critical_ratio: float
    #: The most lots a period that may be served late.
    most_late: float
    #: One step of the stock level.
    step: float

    @classmethod
    def of(cls, lattice: Lattice, lead_time: int, critical_ratio: float, min_fill_rate: float) -> "Exposure":
        loss, earlier = lattice.loss(lead_time + 1), lattice.loss(lead_time)
        base = lattice.offset / lattice.lot
        most_late = (1 - min_fill_rate) * (base + lattice.mean) if min_fill_rate else np.inf
        step = lattice.step / lattice.lot
        return cls(
            loss.start, loss.table, earlier.start - base, earlier.table, critical_ratio, most_late, step
        )


@compiled_sum
def _shortfall(law: Floats, loss: Floats, level: int) -> float:
    """E[(X − O − level)⁺], with `level` counted from the start of the loss table."""
    result, first = 0.0, max(-level, 0)
    for overshoot in range(min(first, len(law))):
        result += law[overshoot] * (loss[0] - level - np.int32(overshoot))
    for index in range(min(len(law), len(loss) - level) - first):
        result += law[np.uint64(first + index)] * loss[np.uint64(first + level + index)]
    return result


@compiled
def _backlog(law: Floats, loss: Floats, level: float) -> float:
    below = int(np.floor(level))
    part = level - below
    result = _shortfall(law, loss, below)
    return result + part * (_shortfall(law, loss, below + 1) - result) if part else result


@compiled
def _late(law: Floats, exposure: Exposure, level: float) -> float:
    before = _backlog(law, exposure.earlier_loss, level - exposure.earlier_start)
    return max(_backlog(law, exposure.loss, level - exposure.start) - before, 0.0)


@compiled
def _best_level(law: Floats, exposure: Exposure, guess: int) -> float:
    """The cheapest level that meets the fill rate. The search widens from `guess`, then halves."""
    low, high, stride = -len(law), len(exposure.loss) - 1, 1
    middle = guess - exposure.start
    while high - low > 1:
        if not low < middle < high:
            middle, stride = (low + high) // 2, 0
        stockout = _shortfall(law, exposure.loss, middle) - _shortfall(law, exposure.loss, middle + 1)
        if stockout <= 1 - exposure.critical_ratio + 1e-12:
            high, middle = middle, middle - stride
        else:
            low, middle = middle, middle + stride
        stride *= 2
    level = float(exposure.start + high)
    if exposure.most_late == np.inf or _late(law, exposure, level) <= exposure.most_late:
        return level
    low, high = 0, int((len(exposure.loss) - high) / exposure.step) + 1
    while high - low > 1:
        middle = (low + high) // 2
        if _late(law, exposure, level + middle * exposure.step) <= exposure.most_late:
            high = middle
        else:
            low = middle
    return level + high * exposure.step


@compiled_sum
def measure(law: Floats, exposure: Exposure, guess: float, row: Floats) -> None:
    """Fill `row` with long-run averages at the best level, sought from `guess`. FAST is left alone."""
    level = row[LEVEL] = _best_level(law, exposure, int(guess))
    mean_overshoot = 0.0
    for overshoot in range(len(law)):
        mean_overshoot += np.int32(overshoot) * law[overshoot]
    above_start = level - exposure.start
    backlog = row[BACKLOG] = _backlog(law, exposure.loss, above_start)
    higher = _backlog(law, exposure.loss, above_start + 1)
    row[ON_HAND] = max(above_start + mean_overshoot - exposure.loss[0] + backlog, 0.0)
    row[LATE] = max(backlog - _backlog(law, exposure.earlier_loss, level - exposure.earlier_start), 0.0)
    later = max(higher - _backlog(law, exposure.earlier_loss, level + 1 - exposure.earlier_start), 0.0)
    row[BACKLOG_DROP], row[LATE_DROP] = backlog - higher, row[LATE] - later


def single_mode(exposure: Exposure, pack: int = 1) -> Floats:
    """One punctual mode overshoots only within a pack, and evenly so. Nothing is simulated."""
    row = np.zeros(MEASURES)
    measure(np.full(pack, 1 / pack), exposure, float(exposure.start), row)
    return row


def stock_cost(rows: Floats, critical_ratio: float) -> Floats:
    """Holding plus backorder cost, in units of h + p."""
    return (1 - critical_ratio) * rows[..., ON_HAND] + critical_ratio * rows[..., BACKLOG]


@compiled
def cost_by_room(rooms: int, last: LastDemand, exposure: Exposure, level: float) -> Floats:
    """Expected stock cost for each value of R, closely enough to tell how the cost of a histogram varies."""
    # R − D from the top down to `-below`. Without packs, all below 0 costs what 0 does.
    below = last.base + len(last.chances) if last.pack > 1 else 0
    cost, lowest = np.zeros(rooms + below), 0.0
    for left in range(-below, rooms):
        place = int(level) + (left if left >= 0 else left % last.pack) - exposure.start
        value = (1 - exposure.critical_ratio) * (place - exposure.loss[0]) + loss_at(exposure.loss, place)
        lowest = value if left == -below else lowest
        cost[rooms - 1 - left] = value - lowest
    result, stride, before = np.zeros(rooms), 1 + rooms // _COSTED_ROOMS * (last.pack == 1), 0
    for step in range(0, rooms + stride - 1, stride):
        room = min(step, rooms - 1)
        result[room] = lowest + dot(cost[rooms - 1 - room + last.base :], last.chances)
        rise = (result[room] - result[before]) / max(room - before, 1)
        for between in range(before + 1, room):
            result[between] = result[before] + rise * (between - before)
        before = room
    return result
