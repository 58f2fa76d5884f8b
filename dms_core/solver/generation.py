"""Column generation: restricted master, duals, pricing, and at the end the integer master."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dms_core.model import KG_PER_TONNE, Floats, Iteration
from dms_core.solver.columns import Choice, Columns
from dms_core.solver.knapsack import tolerance
from dms_core.solver.master import Master
from dms_core.solver.rows import Rows, best_allowed, fill_slack, lagrangian_bound

_CONVERGED = 1e-10
_MOST_ITERATIONS = 200
#: With several rows, the integer master is offered this many more columns, in turn, until it is close.
_CORE_SIZES = (0, 120, 1200)
_CLOSE_WITH_LIMITS = 1e-4


@dataclass(frozen=True)
class Solution:
    choice: Choice
    lower_bound: float
    duals: Floats
    trace: tuple[Iteration, ...] = ()


def generate_columns(
    columns: Columns, rows: Rows, seeds: Sequence[Choice], rivals: Sequence[Choice] = ()
) -> Solution | None:
    """The cheapest plan within the rows, whose first is the cap; None if none is found.

    The pool starts from the policies of `seeds`, some mix of which must meet the rows. The answer is
    never dearer than a seed or a rival that meets them.
    """
    master = Master(columns, rows, seeds[0])
    for seed in seeds[1:]:
        master.add(seed)
    trace: list[Iteration] = []
    bound = -np.inf
    for _ in range(_MOST_ITERATIONS):
        relaxed = master.relax()
        if relaxed is None:
            break
        price = rows.price(relaxed.duals)
        priced = columns.cheapest(price, rows.slope[0])
        reduced = priced.of(columns.cost) + price * priced.of(columns.share) - relaxed.product_duals
        if (found := lagrangian_bound(columns, rows, relaxed.duals, priced)) >= bound - _CONVERGED * abs(
            bound
        ):
            bound, duals, best = found, relaxed.duals, priced
        size = len(master)
        added = master.add(priced, np.flatnonzero(reduced < -_CONVERGED * abs(relaxed.cost) / len(reduced)))
        trace.append(Iteration(size, added, relaxed.cost, bound, KG_PER_TONNE * float(relaxed.duals[0])))
        if not added:
            break
    if not trace:
        return None
    choice = _integer_plan(master, columns, rows, Solution(best, bound, duals), [*seeds, *rivals])
    return Solution(choice, min(bound, columns.total(choice)), duals, tuple(trace)) if choice else None


def _integer_plan(
    master: Master, columns: Columns, rows: Rows, relaxed: Solution, known: list[Choice]
) -> Choice | None:
    """A column whose reduced cost exceeds the gap is in no better plan, so only the rest are offered."""
    exact = tolerance(columns) < 1e-9
    gap = abs(relaxed.lower_bound) * (tolerance(columns) if exact or len(rows) == 1 else _CLOSE_WITH_LIMITS)
    choice = best_allowed(columns, rows, known)
    if choice:
        master.add(choice)
    for size in _CORE_SIZES if len(rows) > 1 else _CORE_SIZES[:1]:
        margin = columns.total(choice) - relaxed.lower_bound if choice else np.inf
        offered = 0
        if size:
            if margin <= gap or (choice and not exact and size == _CORE_SIZES[-1]):
                break
            near, reduced = columns.near_best(rows.price(relaxed.duals), relaxed.choice, margin)
            offered = master.add(relaxed.choice)
            offered += master.add_policies(Choice.at(near[np.argsort(reduced, kind="stable")[:size]]))
        if size and not offered:
            break
        found = [master.decide(gap)]
        if not found[0] and not choice:
            found = [relaxed.choice]  # one move may mend it
        improved = [fill_slack(columns, rows, each) for each in found if each]
        choice = best_allowed(columns, rows, [each for each in (choice, *improved) if each])
    return choice
