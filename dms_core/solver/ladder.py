"""Every cut that any product can make, cheapest first.

Under a single cap, the linear program's optimum takes the segments of all products' lower convex hulls
in order of cost a kg, and the last one in part. One sort thus serves every target.
"""

from dataclasses import dataclass

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats, Ints
from dms_core.solver.columns import Choice, Columns


@dataclass(frozen=True)
class Rung:
    """The linear program's optimum at one cap."""

    #: Within the cap: the last cut is made in full.
    under: Choice
    #: The same without that cut.
    over: Choice
    price_per_kg: float


class Ladder:
    def __init__(self, columns: Columns, dirtier: Floats) -> None:
        """`dirtier` is each product's emission if all goes fast, less that if all goes slow."""
        self._columns = columns
        self.cheapest = columns.cheapest(np.zeros(columns.products), dirtier)
        # Hull corners are found from the slow end to the fast end; a stable sort keeps ties in order.
        order = _by_share(columns.starts, columns.share)
        self._corner, self._first, price, cut = _hulls(
            columns.starts, order, columns.cost, columns.share, dirtier, self.cheapest.column
        )
        ranking = np.argsort(price, kind="stable")[: len(price) - columns.products]
        self._rank = np.full(len(price), len(price))
        self._rank[ranking] = np.arange(len(ranking))
        self._price, self._cut_kg = price[ranking], np.cumsum(cut[ranking])
        self.cleanest = self.after(len(ranking))

    def after(self, cuts: int) -> Choice:
        """The plan that makes the first so many cuts."""
        return Choice.at(self._corner[_climb(self._first, self._rank, cuts)])

    def cuts_for(self, cut_kg: float) -> int:
        """The fewest cuts that save this much from the cheapest plan."""
        return min(int(np.searchsorted(self._cut_kg, cut_kg)) + 1, len(self._price)) if cut_kg > 0 else 0

    def rung(self, cuts: int) -> Rung:
        return Rung(
            self.after(cuts), self.after(max(cuts - 1, 0)), float(self._price[cuts - 1]) if cuts else 0.0
        )


@compiled
def _by_share(starts: Ints, share: Floats) -> Ints:
    """Insertion sort within each product. Read backwards, a curve is nearly in order already."""
    order = np.empty(len(share), np.int64)
    for product in range(len(starts) - 1):
        first, end = starts[product], starts[product + 1]
        for place in range(first, end):
            column = end - 1 - (place - first)
            while place > first and share[order[place - 1]] > share[column]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = column
    return order


@compiled
def _hulls(
    starts: Ints, order: Ints, cost: Floats, share: Floats, dirtier: Floats, cheapest: Ints
) -> tuple[Ints, Ints, Floats, Floats]:
    """Corners from each product's cheapest column to its cleanest, with the price and size of each cut.

    A product's first corner is reached by no cut, and has an infinite price.
    """
    corner, first = np.empty(len(cost), np.int64), np.empty(len(starts), np.int64)
    price, cut, size = np.empty(len(cost)), np.empty(len(cost)), 0
    for product in range(len(cheapest)):
        first[product], corner[size], price[size], cut[size] = size, cheapest[product], np.inf, 0.0
        size += 1
        for step in range(starts[product + 1] - starts[product]):
            column = order[starts[product] + step if dirtier[product] < 0 else starts[product + 1] - 1 - step]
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
    return corner[:size].copy(), first, price[:size], cut[:size]


@compiled
def _climb(first: Ints, rank: Ints, cuts: int) -> Ints:
    places = np.empty(len(first) - 1, np.int64)
    for product in range(len(places)):
        low, high = first[product], first[product + 1]
        while high - low > 1:
            middle = (low + high) // 2
            if rank[middle] < cuts:
                low = middle
            else:
                high = middle
        places[product] = low
    return places
