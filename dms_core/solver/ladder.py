"""Every cut that any product can make, cheapest first.

Under a single cap, the linear program's optimum takes the segments of all products' lower convex hulls
in order of cost a kg, and the last one in part. One sort thus serves every target.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dms_core.compiled import compiled
from dms_core.model import Floats, Ints
from dms_core.solver.columns import Choice, Columns


@dataclass(frozen=True)
class Rung:
    """The linear program's optimum at one cap."""

    cuts: int
    #: Within the cap: the last cut is made in full.
    under: Choice
    #: The same without that cut.
    over: Choice
    price_per_kg: float


class Ladder:
    def __init__(self, columns: Columns, dirtier: Floats) -> None:
        """`dirtier` is each product's emission if all goes fast, less that if all goes slow."""
        self.cheapest = columns.cheapest(np.zeros(columns.products), dirtier)
        # Only as much of these is written, and so takes memory, as there are corners.
        corner, price, cut = np.empty(size := len(columns.cost), np.int64), np.empty(size), np.empty(size)
        self._first = np.empty(columns.products + 1, np.int64)
        order = np.empty(np.diff(columns.starts).max(), np.int64)
        found = corner, self._first, price, cut
        _hulls(columns.starts, columns.cost, columns.share, dirtier, self.cheapest.column, order, *found)
        size = self._first[-1]
        self._corner, ranking = (
            corner[:size],
            np.argsort(price[:size], kind="stable")[: size - columns.products],
        )
        # One at a time, each taking the place of the last: on a long list these are large.
        self._price = price[ranking]
        del found, price
        self._cut_kg = np.cumsum(cut := cut[ranking], out=cut)
        self._rank = np.full(size, size, np.int32)
        self._rank[ranking] = np.arange(len(ranking), dtype=np.int32)
        self.cleanest = self.after(len(ranking))

    def after(self, cuts: int) -> Choice:
        """The plan that makes the first so many cuts."""
        column = np.empty(len(self._first) - 1, np.int64)
        _climb(self._first, self._rank, self._corner, cuts, column)
        return Choice.at(column)

    def cuts_for(self, cut_kg: float) -> int:
        """The fewest cuts that save this much from the cheapest plan."""
        return min(int(np.searchsorted(self._cut_kg, cut_kg)) + 1, len(self._price)) if cut_kg > 0 else 0

    def rung(self, cuts: int) -> Rung:
        price = float(self._price[cuts - 1]) if cuts else 0.0
        return Rung(cuts, self.after(cuts), self.after(max(cuts - 1, 0)), price)

    def around(self, rung: Rung) -> list[Choice]:
        """Its plan and those on either side, which pin the master's dual."""
        return [rung.under, rung.over, self.after(max(rung.cuts - 2, 0)), self.after(rung.cuts + 1)]


@compiled
def _hulls(
    starts: Ints,
    cost: Floats,
    share: Floats,
    dirtier: Floats,
    cheapest: Ints,
    order: Ints,
    corner: Ints,
    first: Ints,
    price: Floats,
    cut: Floats,
) -> None:
    """Corners from each product's cheapest column to its cleanest, with the price and size of each cut.

    A product's first corner is reached by no cut, and has an infinite price. `order` is room to work in.
    """
    size = 0
    for product in range(len(cheapest)):
        first[product], corner[size], price[size], cut[size] = size, cheapest[product], np.inf, 0.0
        size += 1
        # An insertion sort by share, which keeps ties in order. Read backwards, a curve is nearly sorted.
        count = starts[product + 1] - starts[product]
        for step in range(count):
            column, place = starts[product + 1] - 1 - step, step
            while place > 0 and share[order[place - 1]] > share[column]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = column
        for step in range(count):
            column = order[step if dirtier[product] < 0 else count - 1 - step]
            while True:
                last = corner[size - 1]
                saved = dirtier[product] * (share[last] - share[column])
                may_drop = size - 1 > first[product]
                if saved > 0:
                    slope = (cost[column] - cost[last]) / saved
                    if not may_drop or slope > price[size - 1]:
                        corner[size], price[size], cut[size] = column, slope, saved
                        size += 1
                        break
                elif not (may_drop and saved == 0 and cost[column] < cost[last]):
                    break
                size -= 1
    first[-1] = size


@compiled
def _climb(first: Ints, rank: NDArray[np.int32], corner: Ints, cuts: int, column: Ints) -> None:
    for product in range(len(column)):
        low, high = first[product], first[product + 1]
        while high - low > 1:
            middle = (low + high) // 2
            if rank[middle] < cuts:
                low = middle
            else:
                high = middle
        column[product] = corner[low]
