"""Every candidate policy of every product, reduced to what the solver needs: cost and fast share.

Emission, freight and tonnage are all linear in the fast share, so no limit needs more than that.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from dms_core.compiled import compiled
from dms_core.model import Assortment, Bools, Floats, Ints, ProductPlans
from dms_core.simulator import TradeOffs, curve

Steps = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Choice:
    """A policy for each product: a column, and how far it lies towards the next, from 0 to below 1."""

    column: Ints
    part: Floats

    @classmethod
    def at(cls, column: Ints) -> "Choice":
        return cls(column, np.zeros(len(column)))

    def of(self, values: Floats) -> Floats:
        """Each product's entry of an array that has one for every column."""
        result = np.empty(len(self.column))
        _between(values, self.column, self.part, result)
        return result

    def where(self, products: Bools | Ints, other: "Choice") -> "Choice":
        """The same, but with `other`'s policy for these products."""
        column, part = self.column.copy(), self.part.copy()
        column[products], part[products] = other.column[products], other.part[products]
        return Choice(column, part)


@dataclass(frozen=True, eq=False)
class Columns:
    """Product i's columns are those from `starts[i]` up to `starts[i + 1]`."""

    starts: Ints
    cost: Floats
    share: Floats
    #: The number of whole-unit policies from this column up to the next; 1 if none lies between.
    steps: Steps
    #: The column's row in the trade-off points.
    point: NDArray[np.int32]

    @classmethod
    def of(cls, assortment: Assortment, tradeoffs: TradeOffs, may_fast: Bools, may_slow: Bools) -> "Columns":
        size, demand = tradeoffs.starts[-1], assortment.demand_mean
        slow_freight, premium = (
            demand * assortment.slow_cost,
            demand * (assortment.fast_cost - assortment.slow_cost),
        )
        prices = assortment.holding_cost, assortment.backorder_cost, slow_freight, premium
        everything = cls(
            tradeoffs.starts,
            np.empty(size),
            np.empty(size),
            np.empty(size, np.float32),
            np.arange(size, dtype=np.int32),
        )
        allowed = np.empty(size, bool)
        for products, points in tradeoffs.in_parts():
            starts = tradeoffs.starts[products.start : products.stop + 1]
            rows, counts = slice(starts[0], starts[-1]), np.diff(starts)
            holding, backorder, slow, extra = (np.repeat(values[products], counts) for values in prices)
            fast_allowed, slow_allowed = (np.repeat(may[products], counts) for may in (may_fast, may_slow))
            share, delta = points[:, curve.FAST_SHARE], points[:, curve.DELTA]
            cost = (
                holding * points[:, curve.ON_HAND]
                + backorder * points[:, curve.BACKLOG]
                + slow
                + extra * share
            )
            with np.errstate(invalid="ignore", divide="ignore"):
                steps = np.rint(np.diff(delta, append=0.0) / points[:, curve.STEP])
            everything.cost[rows], everything.share[rows] = np.maximum(cost, 0.0), share
            everything.steps[rows] = np.where(np.isfinite(steps) & (steps > 1), steps, 1.0)
            allowed[rows] = (fast_allowed | np.isinf(delta)) & (slow_allowed | (delta == 0))
        return everything if may_fast.all() and may_slow.all() else everything.only(allowed)

    @property
    def products(self) -> int:
        return len(self.starts) - 1

    def product_of(self, columns: Ints) -> Ints:
        return np.searchsorted(self.starts, columns, side="right") - 1

    def only(self, kept: Bools) -> "Columns":
        rows = np.flatnonzero(kept)
        steps = np.where(np.diff(rows, append=-1) == 1, self.steps[rows], np.float32(1))
        return Columns(
            np.searchsorted(rows, self.starts), self.cost[rows], self.share[rows], steps, self.point[rows]
        )

    def single_mode(self) -> "Columns":
        ends = self.only((self.share == 0) | (self.share == 1))
        return replace(ends, steps=np.ones_like(ends.steps))

    def priced(self, fast: Floats, slow: Floats, cost_weight: float = 1.0) -> "Columns":
        """The same columns, each product also paying `fast` if all goes fast and `slow` if all goes slow."""
        counts = np.diff(self.starts)
        extra = np.repeat(slow, counts) + np.repeat(fast - slow, counts) * self.share
        return replace(self, cost=cost_weight * self.cost + extra)

    def adopt(self, choice: Choice, source: "Columns") -> Choice:
        """A choice among `source`'s columns, which must be a subset of these, as a choice among these."""
        return Choice(np.searchsorted(self.point, source.point[choice.column]), choice.part)

    def total(self, choice: Choice) -> float:
        return float(choice.of(self.cost).sum())

    def cheapest(self, price: Floats, dirtier: Floats) -> Choice:
        """Pricing: each product's column with the least cost + price × fast share.

        A tie goes to the fast mode if `dirtier`, its extra emission, is negative, and else to the slow.
        """
        chosen = np.empty(self.products, np.int64)
        _cheapest(self.starts, self.cost, self.share, price, dirtier, chosen)
        return Choice.at(chosen)

    def best_within(self, low: Floats, high: Floats) -> tuple[Choice, Floats]:
        """Each product's cheapest policy with a fast share in this range, and its cost (∞ if none)."""
        column, part, cost = np.empty(len(low), np.int64), np.empty(len(low)), np.empty(len(low))
        _best_within(self.starts, self.cost, self.share, self.steps, low, high, column, part, cost)
        return Choice(column, part), cost

    def near_best(self, price: Floats, best: Choice, margin: float) -> tuple[Ints, Floats]:
        """The other columns whose reduced cost is below `margin`, with those reduced costs."""
        return _near_best(self.starts, self.cost, self.share, price, best.column, margin)


def product_plans(
    assortment: Assortment, tradeoffs: TradeOffs, columns: Columns, choice: Choice
) -> ProductPlans:
    """The chosen policies in the user's units."""
    point, between = columns.point[choice.column].astype(np.int64), choice.part > 0
    here, part = tradeoffs.points[point], choice.part
    chosen = here.copy()
    with np.errstate(invalid="ignore"):
        change = part[between, None] * (tradeoffs.points[point[between] + 1] - here[between])
    whole, step = [curve.DELTA, curve.LEVEL], here[between, curve.STEP, None]
    change[:, whole] = step * np.rint(change[:, whole] / step)
    change[:, curve.CAP] = 0.0
    chosen[between] += change
    return ProductPlans(
        assortment,
        fast_share=choice.of(columns.share),
        fill_rate=chosen[:, curve.FILL_RATE],
        on_hand=chosen[:, curve.ON_HAND],
        backlog=chosen[:, curve.BACKLOG],
        **tradeoffs.policies(columns.product_of(choice.column), point, chosen),
    )


@compiled
def _between(values: Floats, column: Ints, part: Floats, result: Floats) -> None:
    for product in range(len(column)):
        result[product] = here = values[column[product]]
        if part[product] > 0:
            result[product] += part[product] * (values[column[product] + 1] - here)


@compiled
def _cheapest(
    starts: Ints, cost: Floats, share: Floats, price: Floats, dirtier: Floats, chosen: Ints
) -> None:
    for product in range(len(price)):
        best, least = starts[product], np.inf
        for column in range(np.uint64(starts[product]), np.uint64(starts[product + 1])):
            value = cost[column] + price[product] * share[column]
            if value < least or (value == least and (share[column] > share[best]) == (dirtier[product] < 0)):
                best, least = np.int64(column), value
        chosen[product] = best


@compiled
def _best_within(
    starts: Ints,
    cost: Floats,
    share: Floats,
    steps: Steps,
    low: Floats,
    high: Floats,
    chosen: Ints,
    parts: Floats,
    costs: Floats,
) -> None:
    for product in range(len(low)):
        best, best_part, least = starts[product], 0.0, np.inf
        bottom, top, before = low[product], high[product], 0
        for column in range(starts[product], starts[product + 1]):
            here = share[np.uint64(column)]
            side = int(here > top) - int(here < bottom)
            if side == 0 and cost[np.uint64(column)] <= least:
                best, best_part, least = column, 0.0, cost[column]
            if side != before and column > starts[product] and steps[column - 1] > 1:
                # The stretch from the last column crosses an end of the range. Cost is straight along it.
                first, count = share[column - 1], np.float64(steps[column - 1])
                rise = share[column] - first
                one, other = (bottom - first) / rise * count, (top - first) / rise * count
                nearest = max(np.ceil(min(one, other)), 1.0)
                farthest = min(np.floor(max(one, other)), count - 1)
                part = (farthest if cost[column] < cost[column - 1] else nearest) / count
                value = cost[column - 1] + part * (cost[column] - cost[column - 1])
                if nearest <= farthest and value < least:
                    best, best_part, least = column - 1, part, value
            before = side
        chosen[product], parts[product], costs[product] = best, best_part, least


@compiled
def _near_best(
    starts: Ints, cost: Floats, share: Floats, price: Floats, best: Ints, margin: float
) -> tuple[Ints, Floats]:
    columns, reduced, found = np.empty(len(cost), np.int64), np.empty(len(cost)), 0
    for product in range(len(price)):
        least = cost[best[product]] + price[product] * share[best[product]]
        for column in range(starts[product], starts[product + 1]):
            extra = cost[column] + price[product] * share[column] - least
            if extra < margin and column != best[product]:
                columns[found], reduced[found] = column, max(extra, 0.0)
                found += 1
    return columns[:found], reduced[:found]
