"""The restricted master problem, in PuLP on HiGHS.

    minimise    Σ cost[j] x[j]
    subject to  Σ x[j] = 1 over each product's policies        (convexity)
                Σ usage[r, j] x[j] ≤ limit[r] for each row r   (the cap and shared limits)

A product with one policy in the pool has nothing to decide, and enters as a constant.
"""

from dataclasses import dataclass
from itertools import pairwise

import highspy
import numpy as np
import pulp

from dms_core.model import Floats, Ints
from dms_core.solver.columns import Choice, Columns
from dms_core.solver.highs_runs import Options, SolverError, finds_solution, on_own_thread
from dms_core.solver.rows import Rows

_MOST_NODES = 300
_FEASIBILITY = 1e-9


@dataclass(frozen=True)
class Relaxed:
    cost: float
    #: 0 or more for each row, in money for one unit of it.
    duals: Floats
    #: The convexity duals: the least cost + price × fast share that each product has in the pool.
    product_duals: Floats


class Master:
    def __init__(self, columns: Columns, rows: Rows, start: Choice) -> None:
        self._columns, self._rows, self._base = columns, rows, start
        self._others: set[tuple[int, float]] = set()

    def __len__(self) -> int:
        return self._columns.products + len(self._others)

    def add(self, choice: Choice, products: Ints | None = None) -> int:
        """Put this plan's policies, or only these products', in the pool. Returns how many were new."""
        differ = np.flatnonzero((choice.column != self._base.column) | (choice.part != self._base.part))
        differ = differ if products is None else np.intersect1d(differ, products)
        return self.add_policies(Choice(choice.column[differ], choice.part[differ]))

    def add_policies(self, policies: Choice) -> int:
        before = len(self._others)
        self._others.update(zip(policies.column.tolist(), policies.part.tolist(), strict=True))
        return len(self._others) - before

    def relax(self) -> Relaxed | None:
        """The linear program's optimum; None if the pool holds no mix within the rows."""
        program = _Program(self._columns, self._rows, self._base, self._others, integer=False)
        if not program.solve():
            return None
        duals = program.duals()
        price = self._rows.price(duals)
        least = self._base.of(self._columns.cost) + price * self._base.of(self._columns.share)
        priced = program.pool.of(self._columns.cost) + price[program.product] * program.pool.of(
            self._columns.share
        )
        np.minimum.at(least, program.product, priced)
        return Relaxed(program.cost(), duals, least)

    def decide(self, gap: float) -> Choice | None:
        """The integer master: one policy a product, to within `gap` in money. The rows are checked anew."""
        for margin in (0.0, 100 * _FEASIBILITY):
            program = _Program(
                self._columns, self._rows, self._base, self._others, integer=True, margin=margin
            )
            if not program.solve(gap):
                return None
            choice = program.choice()
            if self._rows.allow(choice.of(self._columns.share)):
                return choice
        return None


class _Program:
    """Counted as changes from the base plan, and scaled, so that HiGHS sees numbers near 1."""

    def __init__(
        self,
        columns: Columns,
        rows: Rows,
        base: Choice,
        others: set[tuple[int, float]],
        *,
        integer: bool,
        margin: float = 0.0,
    ) -> None:
        listed = sorted(others)
        self.pool = Choice(np.array([c for c, _ in listed], dtype=np.int64), np.array([p for _, p in listed]))
        self.product = columns.product_of(self.pool.column)
        self._base, self._base_cost, self._integer = base, columns.total(base), integer
        base_share = base.of(columns.share)
        self._extra = self.pool.of(columns.cost) - base.of(columns.cost)[self.product]
        usage = rows.slope[:, self.product] * (self.pool.of(columns.share) - base_share[self.product])
        self._money, self._unit = _typical(self._extra), np.array([_typical(row) for row in usage])
        self._slack = rows.slack(base_share) / self._unit
        self._problem = pulp.LpProblem("master", pulp.LpMinimize)
        kind = "Integer" if integer else "Continuous"
        self._x = [
            self._problem.add_variable(f"x{j:07}", 0, 1 if integer else None, kind)
            for j in range(len(listed))
        ]
        self._problem += self._sum(self._extra / self._money)
        self._posed = usage.any(axis=1)
        for row in np.flatnonzero(self._posed).tolist():
            room = float(self._slack[row] - margin)
            self._problem += self._sum(usage[row] / self._unit[row]) <= room, f"row{row}"
        edges = np.flatnonzero(np.diff(self.product, prepend=-1, append=-1)).tolist()
        for first, end in pairwise(edges):
            self._problem += pulp.lpSum(self._x[first:end]) <= 1, f"product{first}"  # the base takes the rest

    def _sum(self, weights: Floats) -> pulp.LpAffineExpression:
        return pulp.lpSum([x * weight for x, weight in zip(self._x, weights.tolist(), strict=True) if weight])

    def solve(self, gap: float = 0.0) -> bool:
        if (self._slack[~self._posed] < 0).any():
            return False
        self._values = np.zeros(len(self._x))
        if not self._x:
            return True
        # A failed solve still returns numbers, and PuLP's own status differs between its versions.
        if not on_own_thread(lambda: finds_solution(lambda more: self._run(gap, more))):
            return False
        self._values = np.array([x.varValue or 0.0 for x in self._x])
        return True

    def _run(self, gap: float, more: Options) -> highspy.Highs:
        options = {"primal_feasibility_tolerance": _FEASIBILITY, "dual_feasibility_tolerance": _FEASIBILITY}
        if self._integer:
            options |= {"mip_feasibility_tolerance": _FEASIBILITY, "mip_max_nodes": _MOST_NODES}
        solver = pulp.HiGHS(msg=False, gapRel=0, gapAbs=gap / self._money, threads=1, **{**options, **more})
        try:
            self._problem.solve(solver)
        except KeyError as error:  # PuLP has no name for some ends, such as "node limit reached"
            if not isinstance(error.args[0], highspy.HighsModelStatus):
                raise
        except IndexError as error:  # nor does it notice that HiGHS refused a row
            raise SolverError("it refused a part of the problem") from error
        return self._problem.solverModel

    def cost(self) -> float:
        return self._base_cost + float((self._values * self._extra).sum())

    def duals(self) -> Floats:
        duals = np.zeros(len(self._unit))
        for row in np.flatnonzero(self._posed).tolist():
            duals[row] = max(-(self._problem.get_constraint_by_name(f"row{row}").pi or 0.0), 0.0)
        return duals * self._money / self._unit + 0.0

    def choice(self) -> Choice:
        taken = self._values > 0.5
        column, part = self._base.column.copy(), self._base.part.copy()
        column[self.product[taken]], part[self.product[taken]] = (
            self.pool.column[taken],
            self.pool.part[taken],
        )
        return Choice(column, part)


def _typical(values: Floats) -> float:
    """The geometric middle of the largest and the median size, which keeps both in HiGHS's range."""
    sizes = np.abs(values[values != 0])
    return float(np.sqrt(sizes.max() * max(np.median(sizes), 1e-10 * sizes.max()))) if len(sizes) else 1.0
