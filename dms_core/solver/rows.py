"""The constraints that products share: the cap, group caps and the ceiling on fast freight."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats
from dms_core.solver.columns import Choice, Columns

#: Slack that is never spent, as a share of the limit, so that rounding cannot break it.
MARGIN = 1e-13
_FILL_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Rows:
    """Product i uses `fast[r, i]` of row r if all of it goes fast, and `slow[r, i]` if all goes slow."""

    fast: Floats
    slow: Floats
    limit: Floats

    @classmethod
    def one(cls, fast: Floats, slow: Floats, limit: float) -> "Rows":
        return cls(fast[None], slow[None], np.array([limit], dtype=float))

    @classmethod
    def joined(cls, parts: Iterable["Rows"]) -> "Rows":
        arrays = zip(*((part.fast, part.slow, part.limit) for part in parts), strict=True)
        return cls(*(np.concatenate(each) for each in arrays))

    def take(self, rows: Iterable[int]) -> "Rows":
        kept = list(rows)
        return Rows(self.fast[kept], self.slow[kept], self.limit[kept])

    def __len__(self) -> int:
        return len(self.limit)

    @cached_property
    def slope(self) -> Floats:
        return self.fast - self.slow

    @cached_property
    def unit(self) -> Floats:
        """A typical product's effect on each row; the linear programs count in it."""
        effect = np.abs(self.slope)
        mean = effect.sum(axis=1) / np.maximum((effect > 0).sum(axis=1), 1)
        return np.where(mean > 0, mean, 1.0)

    def used(self, share: Floats) -> Floats:
        """Summed as a plan sums its emission, to the last digit."""
        each = np.empty(self.fast.shape)
        _blend(np.ascontiguousarray(self.fast), np.ascontiguousarray(self.slow), share, each)
        return np.add.reduce(each, axis=1)

    def slack(self, share: Floats) -> Floats:
        """Negative where a limit is broken."""
        return self.limit - self.used(share)

    def allow(self, share: Floats) -> bool:
        return _holds(self.slack(share))

    def price(self, duals: Floats) -> Floats:
        """What each product pays for its fast share at these duals."""
        return (duals[:, None] * self.slope).sum(axis=0)


def lagrangian_bound(columns: Columns, rows: Rows, duals: Floats, best: Choice) -> float:
    """A lower bound on every plan within the rows, if `best` is the cheapest choice at these duals."""
    return columns.total(best) - float((duals * rows.slack(best.of(columns.share))).sum())


def fill_slack(columns: Columns, rows: Rows, choice: Choice) -> Choice:
    """Spend what is left of the limits, each time on the one product that saves most with it.

    If `choice` breaks a limit, the first move is the cheapest that mends it, where one product can.
    """
    share = choice.of(columns.share)
    slack, low, high = rows.slack(share), np.empty(len(share)), np.empty(len(share))
    for _ in range(_FILL_ROUNDS + len(rows) - 1):
        _reach(rows.slope, slack, rows.limit, share, low, high)
        cost, (moves, costs) = choice.of(columns.cost), columns.best_within(low, high)
        saving, least = cost - costs, 1e-10 * float(cost.sum())
        if not _holds(slack):
            saving, least = np.where((rows.slope[slack < 0] != 0).all(axis=0), saving, -np.inf), -np.inf
        product = saving.argmax(axis=0, keepdims=True)
        if saving[product[0]] <= least:
            break
        moved = choice.where(product, moves)
        share = moved.of(columns.share)
        if not _holds(slack := rows.slack(share)):
            break
        choice = moved
    return choice


def best_allowed(columns: Columns, rows: Rows, choices: Iterable[Choice]) -> Choice | None:
    by_cost = sorted(choices, key=columns.total)
    return next((choice for choice in by_cost if rows.allow(choice.of(columns.share))), None)


def _holds(slack: Floats) -> bool:
    return all(each >= 0 for each in slack.tolist())


@compiled
def _blend(fast: Floats, slow: Floats, share: Floats, each: Floats) -> None:
    """`model.blend` for every row, with the same rounding."""
    for row in range(len(each)):
        for product in range(len(share)):
            one, other, part = fast[row, product], slow[row, product], share[product]
            each[row, product] = min(one, other) + abs(one - other) * (part if one >= other else 1 - part)


@compiled
def _reach(slope: Floats, slack: Floats, limit: Floats, share: Floats, low: Floats, high: Floats) -> None:
    """The fast shares between which each product may move, if no other does."""
    for product in range(len(share)):
        down, up = -np.inf, np.inf
        for row in range(len(slack)):
            spare = slack[row] - MARGIN * limit[row]
            reach = (spare if slack[row] < 0 else max(spare, 0.0)) / slope[row, product]
            if slope[row, product] < 0:
                down = max(down, reach)
            elif slope[row, product] > 0:
                up = min(up, reach)
        low[product], high[product] = share[product] + down, share[product] + up
