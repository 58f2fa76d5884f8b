"""From a pooled table of margins to one product's efficient policies."""

from dataclasses import dataclass

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats, Ints
from dms_core.rules.margin_replay import BACKLOG, FAST, LATE, MEASURES, ON_HAND
from dms_core.rules.pooling import MarginGrid

#: The columns of a policy are the measures, then the fast and the slow margin.
FAST_MARGIN = MEASURES
#: A pair that flies less than this share, or all but this share, is a single mode in all but name.
_LEAST_SHARE, _MOST_SHARE = 1e-4, 0.97


@dataclass(frozen=True, eq=False)
class Options:
    """A pooled table as a list of policies: its measures and the two margins, a column each."""

    fast_only: Floats
    both: Floats
    slow_only: Floats

    @classmethod
    def of(cls, table: Floats, grid: MarginGrid) -> "Options":
        cells = np.concatenate((table, np.meshgrid(*grid.axes, indexing="ij")))
        both = cells[:, 1:, 1:].reshape(len(cells), -1).T
        both = both[(both[:, FAST] > _LEAST_SHARE) & (both[:, FAST] < _MOST_SHARE)]
        return cls(cells[:, 1:, 0].T, both[np.argsort(-both[:, FAST], kind="stable")], cells[:, 0, 1:].T)

    def curve(self, critical_ratio: float, min_fill_rate: float, points: int) -> Floats:
        """From fast only to slow only: the policies that are cheapest at some price on fast volume.

        A single mode that cannot reach the fill rate is there all the same, as near to it as it comes.
        """

        def stock_cost(rows: Floats) -> Floats:
            return (1 - critical_ratio) * rows[:, ON_HAND] + critical_ratio * rows[:, BACKLOG]

        def best(rows: Floats) -> Floats:
            enough = rows[:, LATE] <= max(1 - min_fill_rate, rows[:, LATE].min())
            return rows[enough][np.argmin(stock_cost(rows[enough]))]

        both = self.both[self.both[:, LATE] <= 1 - min_fill_rate]
        rows = np.vstack((best(self.fast_only), both, best(self.slow_only)))
        corners = rows[_lower_hull(np.ascontiguousarray(rows[:, FAST]), stock_cost(rows))]
        inner = corners[1:-1]
        if len(inner) > 1 and points:
            # Cost is flat near its minimum and emission is not, so small shares need small steps.
            roots = inner[::-1, FAST] ** (1 / 3)
            shares = np.linspace(roots[0], roots[-1], points)[::-1] ** 3
            inner = np.column_stack([np.interp(shares, inner[::-1, FAST], each[::-1]) for each in inner.T])
        return np.vstack((corners[0], inner if points else inner[:0], corners[-1]))


@compiled
def _lower_hull(share: Floats, cost: Floats) -> Ints:
    """`share` falls from row to row."""
    hull, size = np.empty(len(share), np.int64), 0
    for row in range(len(share)):
        while size > 1:
            first, last = hull[size - 2], hull[size - 1]
            along, across = share[first] - share[last], share[first] - share[row]
            if (cost[last] - cost[first]) * across < (cost[row] - cost[first]) * along:
                break
            size -= 1
        hull[size] = row
        size += 1
    return hull[:size]
