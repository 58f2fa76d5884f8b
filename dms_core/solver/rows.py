"""The constraints that products share: the cap, group caps and the ceiling on fast freight."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dms_core.model import Floats, blend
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

    def slack(self, share: Floats) -> Floats:
        """Negative where a limit is broken. Summed as a plan sums its emission, to the last digit."""
        return self.limit - np.array(
            [blend(f, s, share).sum() for f, s in zip(self.fast, self.slow, strict=True)]
        )

    def allow(self, share: Floats) -> bool:
        return bool((self.slack(share) >= 0).all())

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
    for _ in range(_FILL_ROUNDS + len(rows) - 1):
        share, cost = choice.of(columns.share), choice.of(columns.cost)
        slack = rows.slack(share)
        broken = bool((slack < 0).any())
        spare = np.where(slack < 0, slack - MARGIN * rows.limit, np.maximum(slack - MARGIN * rows.limit, 0.0))
        with np.errstate(divide="ignore", invalid="ignore"):
            reach = spare[:, None] / rows.slope
        low = share + np.where(rows.slope < 0, reach, -np.inf).max(axis=0)
        high = share + np.where(rows.slope > 0, reach, np.inf).min(axis=0)
        moves, costs = columns.best_within(low, high)
        saving = np.where((rows.slope[slack < 0] != 0).all(axis=0), cost - costs, -np.inf)
        product = np.argmax(saving, keepdims=True)
        if saving[product] <= (-np.inf if broken else 1e-10 * cost.sum()):
            break
        moved = choice.where(product, moves)
        if not rows.allow(moved.of(columns.share)):
            break
        choice = moved
    return choice


def best_allowed(columns: Columns, rows: Rows, choices: Iterable[Choice]) -> Choice | None:
    allowed = (choice for choice in choices if rows.allow(choice.of(columns.share)))
    return min(allowed, key=columns.total, default=None)
