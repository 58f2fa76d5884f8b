"""Seeds for column generation under several rows, where no single ladder of cuts exists.

A second, tiny Dantzig-Wolfe master has whole plans for columns, so its size does not grow with the
assortment. It finds the duals, and the few plans in its optimal mix differ in few products.
"""

import highspy
import numpy as np

from dms_core.model import Floats
from dms_core.solver.columns import Choice, Columns
from dms_core.solver.highs_runs import Options, SolverError, finds_solution, on_own_thread, require
from dms_core.solver.rows import Rows

_CONVERGED = 1e-8
_MOST_ITERATIONS = 3000
#: Pricing stays near the best duals so far, which stops them from swinging (Wentges 1997).
_SMOOTHING = 0.7
_OPTIONS: Options = {"threads": 1, "presolve": "off", "primal_feasibility_tolerance": 1e-10}


def seed_plans(columns: Columns, rows: Rows) -> list[Choice] | None:
    """Plans of which some mix meets the rows at nearly the least cost; None if no mix can."""
    return on_own_thread(lambda: _seed_plans(columns, rows))


def _seed_plans(columns: Columns, rows: Rows) -> list[Choice] | None:
    mix = _Mix(columns, rows)
    if mix.optimise(with_cost=False) > 1e-9:
        return None
    mix.optimise(with_cost=True)
    return mix.plans()


class _Mix:
    """The first len(rows) variables let each row be overrun, in the first phase only."""

    def __init__(self, columns: Columns, rows: Rows) -> None:
        self._columns, self._rows, self._count = columns, rows, len(rows)
        self._free = columns.priced(np.zeros(columns.products), np.zeros(columns.products), cost_weight=0.0)
        cheapest = columns.cheapest(np.zeros(columns.products), rows.slope[0])
        self._least = columns.total(cheapest)
        self._money = max(float(columns.cost.mean()) - self._least / columns.products, 0.0) or 1.0
        #: For each plan: whether cost counted, and the duals. That is enough to make it again.
        self._recipes: list[tuple[bool, Floats]] = []
        self._costs: list[float] = []
        self._highs = highs = highspy.Highs()
        highs.silent()
        self._set(_OPTIONS)
        for row in range(self._count):
            require(highs.addRow(-highspy.kHighsInf, 0.0, 0, [], []))
            require(highs.addCol(1.0, 0.0, highspy.kHighsInf, 1, [row], [-1.0]))
        require(highs.addRow(1.0, 1.0, 0, [], []))
        self._add(True, np.zeros(self._count), counted=False)

    def _plan(self, with_cost: bool, duals: Floats) -> Choice:
        price = self._rows.price(duals * self._money / self._rows.unit)
        if with_cost:
            return self._columns.cheapest(price, self._rows.slope[0])
        cheapest = self._columns.cheapest(price, self._rows.slope[0])
        return cheapest.where(price != 0, self._free.cheapest(price, self._rows.slope[0]))

    def _add(self, with_cost: bool, duals: Floats, counted: bool) -> tuple[float, Floats]:
        plan = self._plan(with_cost, duals)
        cost = (self._columns.total(plan) - self._least) / self._money
        overrun = -self._rows.slack(plan.of(self._columns.share)) / self._rows.unit
        self._recipes.append((with_cost, duals))
        self._costs.append(cost)
        entries = np.append(overrun, 1.0)
        places = np.arange(len(entries))
        require(self._highs.addCol(cost * counted, 0.0, highspy.kHighsInf, len(entries), places, entries))
        return cost * counted, overrun

    def optimise(self, with_cost: bool) -> float:
        highs = self._highs
        if with_cost:
            for row, overrun in enumerate(highs.getSolution().col_value[: self._count]):
                require(highs.changeColBounds(row, 0.0, max(overrun, 0.0)))
            costs = np.array([0.0] * self._count + self._costs)
            require(highs.changeColsCost(len(costs), np.arange(len(costs)), costs))
        centre, bound, smoothing = np.zeros(self._count), 0.0, _SMOOTHING * with_cost
        close = (
            _CONVERGED * (abs(self._least) / self._money / self._columns.products + 1) if with_cost else 1e-10
        )
        for _ in range(_MOST_ITERATIONS):
            value = self._solve()
            if value - bound <= close:
                break
            duals = np.maximum(-np.array(highs.getSolution().row_dual[: self._count]), 0.0)
            tried = smoothing * centre + (1 - smoothing) * duals
            cost, overrun = self._add(with_cost, tried, counted=with_cost)
            if (found := cost + float((tried * overrun).sum())) > bound:
                centre, bound = tried, found
            useful = cost + float((duals * overrun).sum()) < value - close
            if not useful and not smoothing:
                break
            smoothing = _SMOOTHING * (with_cost and useful)
        return self._solve()

    def _solve(self) -> float:
        if not finds_solution(self._run):
            raise SolverError("it found no solution to a program that has one")
        return float(self._highs.getInfo().objective_function_value)

    def _run(self, more: Options) -> highspy.Highs:
        if more:
            self._highs.clearSolver()
            self._set(more)
        self._highs.run()
        return self._highs

    def _set(self, options: Options) -> None:
        for option, value in options.items():
            require(self._highs.setOptionValue(option, value))

    def plans(self) -> list[Choice]:
        weights = np.array(self._highs.getSolution().col_value[self._count :])
        used = np.argsort(-weights, kind="stable")[: max(int((weights > 0).sum()), 1)]
        return [self._plan(*self._recipes[index]) for index in used]
