"""What each further tonne costs, from the cheapest plan to the cleanest, and who supplies it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from dms_core.analysis.abatement import groups_of
from dms_core.model import MAX_TARGET, Floats, Plan, Target
from dms_core.solver import Planner
from dms_core.threads import Progress

ALL_PRODUCTS, OTHERS = "All products", "All others"
#: More colours than this cannot be told apart.
MOST_GROUPS = 6
#: Percents of the reducible emission between the plans that the curve is taken at.
_STEP = 5
_KNOWN: WeakKeyDictionary[Planner, dict[str | None, "MarginalCurve"]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class MarginalCurve:
    """Blocks of tonnes a year, cheapest first. Each is what one group cuts in a step of the carbon price."""

    groups: tuple[str, ...]
    tonnes: Floats
    cost_per_tonne: Floats

    @property
    def running_tonnes(self) -> Floats:
        return np.cumsum(self.tonnes)

    def price_at(self, tonnes: float) -> float:
        """The cost of the tonne that brings the cut to `tonnes`."""
        place = min(int(np.searchsorted(self.running_tonnes, tonnes)), len(self.tonnes) - 1)
        return float(self.cost_per_tonne[place]) if len(self.tonnes) else 0.0


def marginal_curve(
    planner: Planner, by: str | None = None, progress: Progress | None = None
) -> MarginalCurve:
    """`by` is one of `groupings`. Groups past the `MOST_GROUPS` that can cut the most are taken together."""
    known = _KNOWN.setdefault(planner, {})
    if by not in known:
        known[by] = _curve(planner, by, progress)
    return known[by]


def _curve(planner: Planner, by: str | None, progress: Progress | None) -> MarginalCurve:
    products, period = planner.assortment, planner.assortment.period
    named = [ALL_PRODUCTS] * len(products) if by is None else groups_of(products, by)
    group, names = pd.factorize(np.array(named, dtype=object))
    cleanest = planner.solve(Target.reduce(100))
    can_cut = np.bincount(group, planner.cheapest.products.emission_kg - cleanest.products.emission_kg)
    order = np.argsort(-can_cut, kind="stable")
    kept = len(names) if len(names) <= MOST_GROUPS else MOST_GROUPS - 1
    group, names = np.minimum(np.argsort(order), kept)[group], [*names[order[:kept]], OTHERS]

    def totals(plan: Plan) -> Floats:
        own = plan.products
        return np.array(
            [
                np.bincount(group, own.emission_kg) * period.tonnes_per_year,
                np.bincount(group, own.cost) * period.per_year,
            ]
        )

    blocks = [
        block
        for before, after in pairwise(_falling(map(totals, _plans(planner, cleanest, progress))))
        for block in _blocks(before[0] - after[0], after[1] - before[1], planner.chart_step == 1)
    ]
    price, places, tonnes = np.array(sorted(blocks)).reshape(-1, 3).T
    return MarginalCurve(tuple(names[int(place)] for place in places), tonnes, price)


def _plans(planner: Planner, cleanest: Plan, progress: Progress | None) -> Iterator[Plan]:
    """Under rising carbon prices. Unlike plans under caps, these get dearer by the tonne without fail."""
    prices = planner.frontier(step=planner.chart_step, progress=progress).carbon_price_per_tonne
    prices = np.unique(prices[:: _STEP if planner.chart_step == 1 else 1])
    yield planner.cheapest
    for done, price in enumerate(prices[prices > 0]):
        if progress:
            progress(done, len(prices))
        yield planner.solve(Target.carbon_price(min(price * (1 + 1e-9), MAX_TARGET)))
    yield cleanest


def _falling(totals: Iterator[Floats]) -> Iterator[Floats]:
    lowest = np.inf
    for each in totals:
        if each[0].sum() < lowest * (1 - 1e-11):
            lowest = each[0].sum()
            yield each


def _blocks(cut: Floats, extra: Floats, apart: bool) -> Iterator[tuple[float, int, float]]:
    """Under a shared limit, groups are not `apart`: one may emit more so that another can cut."""
    gross = np.maximum(cut, 0.0)
    for place in np.flatnonzero(gross > 1e-9 * gross.sum()).tolist():
        if apart:
            yield max(extra[place] / cut[place], 0.0), place, cut[place]
        else:
            yield max(extra.sum() / cut.sum(), 0.0), place, gross[place] * cut.sum() / gross.sum()
