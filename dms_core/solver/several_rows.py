"""Plans under any set of rows: the cheapest, the one that uses least, and whether there is one at all."""

from collections.abc import Sequence

import numpy as np

from dms_core.model import Floats
from dms_core.solver.columns import Choice, Columns
from dms_core.solver.generation import Solution, generate_columns
from dms_core.solver.rows import Rows, best_allowed
from dms_core.solver.warm_start import seed_plans


def minimise(columns: Columns, rows: Rows, rivals: Sequence[Choice] = ()) -> Solution | None:
    """Column generation under any rows. None if no plan is found that meets them."""
    known = best_allowed(columns, rows, rivals)
    seeds = seed_plans(columns, rows)
    solution = generate_columns(columns, rows, seeds, rivals) if seeds else None
    if not solution and known:  # at the very edge of what is possible, a mix can miss by rounding
        solution = generate_columns(columns, rows, [known])
    return solution


def least_use(
    columns: Columns, rows: Rows, fast: Floats, slow: Floats, rivals: Sequence[Choice] = ()
) -> Choice | None:
    """The plan within the rows that uses least of something, of which products use `fast` or `slow`."""
    use = columns.priced(fast, slow, cost_weight=0.0)
    lightest = use.cheapest(np.zeros(columns.products), fast - slow)
    if rows.allow(lightest.of(columns.share)):
        return lightest
    solution = minimise(use, rows, rivals)
    return solution.choice if solution else None


def meet_in_turn(columns: Columns, rows: Rows, start: Choice) -> tuple[Choice, int | None]:
    """A plan within all rows, and None. Or the first row that cannot join those before it, with the plan
    that comes nearest; that row's use in this plan is then a limit that this search does meet.
    """
    choice = start
    for row in range(len(rows)):
        if not rows.take([row]).allow(choice.of(columns.share)):
            choice = (
                least_use(columns, rows.take(range(row)), rows.fast[row], rows.slow[row], [choice]) or choice
            )
            if not rows.take([row]).allow(choice.of(columns.share)):
                return choice, row
    return choice, None
