"""The best whole plan under a single cap: a multiple-choice knapsack.

It is SMS's own problem, gives the frontier its points, and hands the integer master a strong start.
Products enter a dynamic program in order of how near their alternatives are to the carbon price, and
states that cannot beat the best plan so far are dropped, after Pisinger's expanding core.
"""

from dataclasses import dataclass

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats, Ints
from dms_core.solver.columns import Choice, Columns
from dms_core.solver.ladder import Ladder, Rung
from dms_core.solver.rows import MARGIN, Rows, best_allowed, fill_slack, lagrangian_bound

_FEW_PRODUCTS = 12
#: States that one search may make. A count, unlike a time limit, gives the same plan on any machine.
_MOST_STATES = 400_000
_MOST_STATES_KEPT = 2_000


def tolerance(columns: Columns) -> float:
    """The relative gap at which a search stops. Short lists are solved to the end."""
    return 1e-12 if columns.products <= _FEW_PRODUCTS else 2e-6


@dataclass(frozen=True)
class Packing:
    choice: Choice
    lower_bound: float
    rung: Rung


def pack(columns: Columns, ladder: Ladder, cap: Rows) -> Packing:
    """`cap` is one row that the ladder's cleanest plan meets."""
    cuts = ladder.cuts_for(-float(cap.slack(ladder.cheapest.of(columns.share))[0]))
    rung = ladder.rung(cuts)
    while not cap.allow(rung.under.of(columns.share)):  # the running sum of cuts has rounding in it
        cuts += 1
        rung = ladder.rung(cuts)
    duals = np.array([rung.price_per_kg])
    bound = lagrangian_bound(columns, cap, duals, rung.under)
    choice = fill_slack(columns, cap, rung.under) if cuts else rung.under
    margin = columns.total(choice) - bound - tolerance(columns) * bound
    if margin > 0:
        searched = fill_slack(columns, cap, _search(columns, cap, rung, margin))
        choice = best_allowed(columns, cap, (choice, searched)) or choice
    return Packing(choice, bound, rung)


def _search(columns: Columns, cap: Rows, rung: Rung, margin: float) -> Choice:
    """The cheapest plan that is less than `margin` above the bound, or the rung's own."""
    base, price = rung.under, rung.price_per_kg
    options, reduced = columns.near_best(price * cap.slope[0], base, margin)
    product = columns.product_of(options)
    weight = cap.slope[0][product] * (columns.share[options] - columns.share[base.column[product]])
    moves = weight != 0
    options, reduced, product, weight = options[moves], reduced[moves], product[moves], weight[moves]
    distance = np.full(columns.products, np.inf)
    np.minimum.at(distance, product, reduced / np.abs(weight))
    order = np.lexsort((product, distance[product]))
    stages = np.flatnonzero(np.diff(product[order], prepend=-1, append=-1))
    slack = max(float(cap.slack(base.of(columns.share))[0] - MARGIN * cap.limit[0]), 0.0)
    nearness = np.append(distance[product[order][stages[:-1]]], np.inf)
    taken = order[_expand(stages, reduced[order], weight[order], nearness, price, slack, margin)]
    column = base.column.copy()
    column[product[taken]] = options[taken]
    return Choice.at(column)


@compiled
def _expand(
    stages: Ints, reduced: Floats, weight: Floats, nearness: Floats, price: float, slack: float, margin: float
) -> Ints:
    """The options to take. A plan's cost above the bound is its reduced costs plus price × slack."""
    lefts, losses = np.empty(_MOST_STATES), np.empty(_MOST_STATES)
    parents, options = np.empty(_MOST_STATES, np.int64), np.empty(_MOST_STATES, np.int64)
    lefts[0], losses[0] = slack, 0.0
    alive, merged = np.empty(_MOST_STATES, np.int64), np.empty(_MOST_STATES, np.int64)
    before = np.empty(_MOST_STATES_KEPT, np.int64)
    alive[0], made, count, best = 0, 1, 1, 0
    for stage in range(len(stages) - 1):
        near = nearness[stage + 1]
        sources = min(count, _MOST_STATES_KEPT)
        for index in range(sources):  # an even sample, if there are too many
            before[index] = alive[index] = alive[index * count // sources]
        count = sources
        for option in range(stages[stage], stages[stage + 1]):
            if sources == 0 or made + sources > _MOST_STATES:
                break
            # Both lists run from most slack to least; a state stays only if it is cheaper than all before.
            old = new = kept = 0
            cheapest = np.inf
            while old < count or new < sources:
                shifted = lefts[before[new]] - weight[option] if new < sources else -np.inf
                if old < count and lefts[alive[old]] >= shifted:
                    state = alive[old]
                    old += 1
                else:
                    state = made
                    lefts[state], losses[state] = shifted, losses[before[new]] + reduced[option]
                    parents[state], options[state] = before[new], option
                    new += 1
                left, loss = lefts[state], losses[state]
                excess = loss + price * left
                if excess >= cheapest:
                    continue
                cheapest = excess
                improves = left >= 0 and excess < margin
                if improves:
                    best, margin = state, excess
                hope = min(excess, loss + near * left) if left > 0 else loss - near * left if left else loss
                if hope < margin:
                    merged[kept] = state
                    kept += 1
                if state == made and (improves or hope < margin):
                    made += 1
            alive, merged, count = merged, alive, kept
    taken, found = np.empty(len(stages), np.int64), 0
    while best:
        taken[found], best = options[best], parents[best]
        found += 1
    return taken[:found]
