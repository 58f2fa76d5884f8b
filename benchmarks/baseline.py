"""The paper's procedure as written, compiled with numba: every pricing step simulates every product.

It is given what a careful programmer would give it: the product's thread pool, demand drawn once and
reused, and exact convolutions. It shares no simulation or solver code with the product.
"""

from dataclasses import dataclass

import numba
import numpy as np
import pulp
from scipy import stats

from dms_core import Assortment
from dms_core.model import Floats, Ints
from dms_core.threads import in_threads

RUNS, WARM_UP, PERIODS = 10, 5000, 9500
_GOLDEN = 0.381966


@dataclass(frozen=True)
class Column:
    cost: float
    emission: float


@dataclass(frozen=True)
class Result:
    cost: float
    pricing_steps: int


@numba.njit(nogil=True, cache=True)
def _simulate(demand: Ints, gap: int, delta: int) -> tuple[Floats, float]:
    """The law of the overshoot, and the mean fast order."""
    counts, fast = np.zeros(delta + 1, np.int64), 0
    for run in range(RUNS):
        pipeline, overshoot, age = np.zeros(gap, np.int64), delta, 0
        for period in range(WARM_UP + PERIODS):
            room = overshoot + pipeline[age] - demand[run, period]
            overshoot, rushed = max(room, 0), max(-room, 0)
            pipeline[age] = demand[run, period] - rushed
            age = age + 1 if age + 1 < gap else 0
            if period >= WARM_UP:
                counts[overshoot] += 1
                fast += rushed
    return counts / (RUNS * PERIODS), fast / (RUNS * PERIODS)


@numba.njit(nogil=True, cache=True, fastmath=True)
def _backlog(law: Floats, loss: Floats, level: int) -> float:
    total = 0.0
    for overshoot in range(min(len(law), len(loss) - level)):
        total += law[overshoot] * loss[level + overshoot]
    return total


@numba.njit(nogil=True, cache=True)
def _stock_cost(law: Floats, loss: Floats, holding: float, backorder: float) -> float:
    """At the newsvendor level. `loss[s]` is the expected demand above s."""
    low, high = -1, len(loss) - 2
    while high - low > 1:
        middle = (low + high) // 2
        if _backlog(law, loss, middle) - _backlog(law, loss, middle + 1) <= holding / (holding + backorder):
            high = middle
        else:
            low = middle
    net = high + (law * np.arange(len(law))).sum() - loss[0]
    return holding * net + (holding + backorder) * _backlog(law, loss, high)


class _Product:
    def __init__(self, products: Assortment, index: int) -> None:
        self.mean, variance = products.demand_mean[index], products.demand_std[index] ** 2
        fast_lead, slow_lead = int(products.fast_lead_time[index]), int(products.slow_lead_time[index])
        size, chance = self.mean**2 / (variance - self.mean), self.mean / variance
        self.gap, self.index, self.products = slow_lead - fast_lead, index, products
        self.demand = np.random.default_rng(index).negative_binomial(size, chance, (RUNS, WARM_UP + PERIODS))
        self.widest = int(stats.nbinom.isf(1e-4, size * self.gap, chance))
        self.stock_costs = products.holding_cost[index], products.backorder_cost[index]

        def loss(periods: int) -> Floats:
            levels = np.arange(stats.nbinom.isf(1e-8, size * periods, chance))
            return np.cumsum(stats.nbinom.sf(levels, size * periods, chance)[::-1])[::-1].copy()

        self.loss = loss(fast_lead + 1)
        self.slow_only = self._column(_stock_cost(np.ones(1), loss(slow_lead + 1), *self.stock_costs), 0.0)
        self.fast_only = self._column(_stock_cost(np.ones(1), self.loss, *self.stock_costs), self.mean)

    def _column(self, stock_cost: float, fast: float) -> Column:
        products, index, slow = self.products, self.index, self.mean - fast
        return Column(
            stock_cost + products.fast_cost[index] * fast + products.slow_cost[index] * slow,
            products.fast_emission[index] * fast + products.slow_emission[index] * slow,
        )

    def best(self, price: float) -> Column:
        """A golden-section search over Δ."""
        tried: dict[int, Column] = {}

        def value(delta: int) -> float:
            if delta not in tried:
                law, fast = _simulate(self.demand, self.gap, delta)
                tried[delta] = self._column(_stock_cost(law, self.loss, *self.stock_costs), fast)
            return tried[delta].cost + price * tried[delta].emission

        low, high = 0, self.widest
        inner = round(_GOLDEN * high)
        while high - low > 2:
            side = high - inner if high - inner > inner - low else low - inner
            probe = inner + (round(_GOLDEN * side) or 1)
            better, worse = (probe, inner) if value(probe) < value(inner) else (inner, probe)
            low, high = (low, worse) if worse > better else (worse, high)
            inner = better
        candidates = (*tried.values(), self.slow_only, self.fast_only)
        return min(candidates, key=lambda column: column.cost + price * column.emission)


class Baseline:
    """Making one finds the cheapest plan, which every target is measured from."""

    def __init__(self, assortment: Assortment) -> None:
        self.products = in_threads(lambda index: _Product(assortment, index), range(len(assortment)))
        self.cheapest = self._price(0.0)
        self.cleanest = [
            min(each.slow_only, each.fast_only, key=lambda column: column.emission) for each in self.products
        ]

    def _price(self, price: float) -> list[Column]:
        return in_threads(lambda product: product.best(price), self.products)

    def solve(self, percent: float) -> Result:
        most, least = (sum(column.emission for column in plan) for plan in (self.cheapest, self.cleanest))
        cap = most - percent / 100 * (most - least)
        pool = [list(pair) for pair in zip(self.cheapest, self.cleanest, strict=True)]
        steps, added = 0, True
        while added:
            price = -_master(pool, cap, "Continuous").get_constraint_by_name("cap").pi
            steps, added = steps + 1, False
            for columns, column in zip(pool, self._price(price), strict=True):
                dual = min(each.cost + price * each.emission for each in columns)
                if column.cost + price * column.emission < dual * (1 - 1e-6):
                    columns.append(column)
                    added = True
        return Result(pulp.value(_master(pool, cap, "Integer").objective), steps)


def _master(pool: list[list[Column]], cap: float, kind: str) -> pulp.LpProblem:
    problem, pairs = pulp.LpProblem("master", pulp.LpMinimize), []
    for index, columns in enumerate(pool):
        chosen = [problem.add_variable(f"x{index}_{at}", 0, None, kind) for at in range(len(columns))]
        problem += pulp.lpSum(chosen) == 1
        pairs += list(zip(chosen, columns, strict=True))
    problem += pulp.lpSum(x * float(column.cost) for x, column in pairs)
    problem += pulp.lpSum(x * float(column.emission) for x, column in pairs) <= float(cap), "cap"
    problem.solve(pulp.HiGHS(msg=False, gapRel=1e-4))
    return problem
