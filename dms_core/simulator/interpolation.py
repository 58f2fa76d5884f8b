"""The policies between the simulated ones, all in lots."""

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Bools, Floats
from dms_core.simulator.newsvendor import (
    BACKLOG,
    BACKLOG_DROP,
    FAST,
    LATE,
    LATE_DROP,
    LEVEL,
    MEASURES,
    ON_HAND,
    Exposure,
    stock_cost,
)

#: Points from one lane to the next. They are most of a long list's memory and of its solver's work.
_SPLIT, _SPLIT_IN_LONG_LISTS = 8, 5
#: Below this share of demand, a miss in the fast volume is measured against the share.
_SMALL_SHARE = 0.03


def refine(places: Floats, rows: Floats, exposure: Exposure, in_long_list: bool) -> tuple[Floats, Floats]:
    """Add points at whole units between the simulated ones."""
    split = _SPLIT_IN_LONG_LISTS if in_long_list else _SPLIT
    finer = np.empty((len(places) - 1) * split + 1)
    finer = finer[: _split(places, split, exposure.step, finer)]
    # Cost is smooth in Δ even where the level, and with it the split into stock and backlog, jumps. So it
    # takes the place of the stock on hand while the cubic is drawn.
    ratio, table = exposure.critical_ratio, rows.copy()
    table[:, ON_HAND] = (1 - ratio) * rows[:, ON_HAND] + ratio * rows[:, BACKLOG]
    fine = np.empty((len(finer), MEASURES))
    _cubic(places, table, finer, fine)
    _to_whole_levels(fine, exposure.step, ratio, exposure.most_late)
    return finer, fine


def smooth_stretches(
    places: Floats, rows: Floats, critical_ratio: float, mean_demand: float, tolerance: float
) -> Bools:
    """For each stretch between two simulated policies: whether every other one predicts both its ends."""
    table = np.column_stack((rows[:, FAST], stock_cost(rows, critical_ratio)))
    scale = np.maximum(table, (_SMALL_SHARE * mean_demand, 1e-12))
    predicted = table.copy()
    for first in (0, 1):
        inner = slice(first + 1, -1, 2)
        predicted[inner] = monotone_cubic(places[first::2], table[first::2], places[inner])
    close = (np.abs(predicted - table) / scale).max(axis=1) <= tolerance
    return close[:-1] & close[1:]


def monotone_cubic(x: Floats, table: Floats, wanted: Floats) -> Floats:
    """Fritsch-Butland interpolation of each column. Building SciPy's object costs more than a product."""
    result = np.empty((len(wanted), table.shape[1]))
    _cubic(x.copy(), table.copy(), wanted.copy(), result)
    return result


@compiled
def _split(places: Floats, split: int, step: float, finer: Floats) -> int:
    """Fill `finer` with multiples of `step` that split each stretch evenly, and return how many differ."""
    count = 0
    for index in range(len(finer)):
        node = min(index // split, len(places) - 2)
        part = (index - node * split) / split
        place = step * np.rint((places[node] + part * (places[node + 1] - places[node])) / step)
        if count == 0 or place > finer[count - 1]:
            finer[count], count = place, count + 1
    return count


@compiled
def _cubic(x: Floats, table: Floats, wanted: Floats, result: Floats) -> None:
    nodes, columns = table.shape
    slopes = np.zeros(nodes * columns)
    for column in range(columns):
        left = slopes[column] = (table[1, column] - table[0, column]) / (x[1] - x[0])
        for node in range(1, nodes - 1):
            before, after = x[node] - x[node - 1], x[node + 1] - x[node]
            right = (table[node + 1, column] - table[node, column]) / after
            if left * right > 0:
                weights = (2 * after + before) * right + (after + 2 * before) * left
                slopes[node * columns + column] = 3 * (before + after) * left * right / weights
            left = right
        slopes[(nodes - 1) * columns + column] = left
    node = 0
    for index in range(len(wanted)):
        while node < nodes - 2 and wanted[index] > x[node + 1]:
            node += 1
        width = x[node + 1] - x[node]
        t = (wanted[index] - x[node]) / width
        rise, leaving, arriving = t * t * (3 - 2 * t), width * t * (1 - t) * (1 - t), width * t * t * (1 - t)
        for column in range(columns):
            here, at = table[node, column], node * columns + column
            bend = leaving * slopes[at] - arriving * slopes[at + columns]
            result[index, column] = here + (table[node + 1, column] - here) * rise + bend


@compiled
def _to_whole_levels(fine: Floats, step: float, ratio: float, most_late: float) -> None:
    """Round each level, upwards near a minimum fill rate. ON_HAND comes in as the stock cost."""
    for row in range(len(fine)):
        level, cost = fine[row, LEVEL] / step, fine[row, ON_HAND]
        raised = fine[row, LATE] > 0.8 * most_late
        shift = step * ((np.ceil(level - 1e-6) if raised else np.rint(level)) - level)
        if raised:
            cost += shift * (1 - ratio - fine[row, BACKLOG_DROP])
        backlog = min(max(fine[row, BACKLOG] - shift * fine[row, BACKLOG_DROP], 0.0), cost / ratio)
        fine[row, LEVEL] += shift
        fine[row, LATE] = max(fine[row, LATE] - shift * fine[row, LATE_DROP], 0.0)
        fine[row, ON_HAND], fine[row, BACKLOG] = max(cost - ratio * backlog, 0.0) / (1 - ratio), backlog
