"""Stated figures against exact values, and against the literal replay on fresh demand."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from benchmarks.timing import Row
from dms_core import Plan, Planner, Recipe, Target, generate
from dms_core.model import Approach
from dms_core.stress.fresh_demand import fresh_years, replay_plan
from tests.instances import products
from tests.reference.cases import EXACT, OPTIMAL, instance, simulated

_PERIODS = 1_000_000
#: Mean demand, its deviation and the slow lead time of lists whose products differ by under a thousandth.
_ALIKE = {"in lots": (400, 480, 3), "in whole units": (8, 6, 6), "that sell slowly": (0.5, 1, 4)}


def _within(measure: str, ratios: Iterable[float], limit: float) -> Row:
    worst = max(abs(ratio - 1) for ratio in ratios)
    return Row(measure, f"within {worst:.2%}", f"{100 * limit:g}%", worst <= limit)


def _cheapest(row: dict[str, str], policy: str) -> float:
    return Planner(instance(row), policy=policy).cheapest.cost_per_period


def _replayed(plan: Plan) -> tuple[float, float]:
    realised = replay_plan(plan, _PERIODS, seed=1)
    return realised.cost.sum(), realised.emission_kg.sum()


def _alike(count: int = 400) -> Iterator[Row]:
    """Chance cancels over such a list. What is left is bias, and the replay's own noise."""
    for name, (mean, deviation, lead_time) in _ALIKE.items():
        sizes = np.linspace(1, 1.001, count)
        demand = {"demand_mean": mean * sizes, "demand_std": deviation * sizes}
        plan = Planner(products(count, slow_lead_time=lead_time, fast_cost=6, **demand)).solve(
            Target.reduce(30)
        )
        cost, emission = _replayed(plan)
        apart = plan.cost_per_period / cost - 1, plan.emission_kg_per_period / emission - 1
        result = "cost {:+.3%}, emission {:+.3%}".format(*apart)
        yield Row(
            f"{count} alike products {name}, over the replay", result, "0.5%", max(map(abs, apart)) <= 0.005
        )


def _range_of_one_product() -> Row:
    """Noise is all of a lone product's range. Over a list it is a small part."""
    outside = []
    for gap, variation, dirtier in itertools.product((1, 3, 6, 10), (0.3, 1, 2), (3, 40)):
        demand = {"demand_mean": 100, "demand_std": 100 * variation, "period": "week"}
        prices = {"holding_cost": 0.1, "backorder_cost": 2, "fast_cost": 1.6, "slow_cost": 1}
        modes = {"fast_lead_time": 1, "slow_lead_time": 1 + gap, "fast_emission": dirtier, "slow_emission": 1}
        planner = Planner(products(**demand, **prices, **modes))
        for percent in (0, 50, 90):
            plan = planner.solve(Target.reduce(percent))
            (low, high), years = planner.emission_range(plan), fresh_years(plan).yearly_tonnes
            outside.append(((years < low).mean(), (years > high).mean()))
    median, most = np.median(outside, axis=0), np.max(outside, axis=0)
    return Row(
        f"Years below; above one product's range, {len(outside)} plans",
        "median {:.0%}; {:.0%}, at most {:.0%}; {:.0%}".format(*median, *most),
    )


def measure() -> Iterator[Row]:
    for policy in ("dual-index", "capped"):
        rows = [row for row in EXACT if row["policy"] == policy]
        ratios = [simulated(row)[0] / float(row["cost_per_period"]) for row in rows]
        yield _within(f"Cost of {len(rows)} {policy} policies, against their Markov chains", ratios, 0.005)
        best = [row for row in rows if row["is_optimal_in_family"] == "yes"]
        ratios = [_cheapest(row, policy) / float(row["cost_per_period"]) for row in best]
        yield _within(f"Best {policy} policy found, {len(best)} instances", ratios, 0.005)
    ratios = [_cheapest(row, "capped") / float(row["optimal_cost_per_period"]) for row in OPTIMAL]
    yield _within(f"Capped policy against the true optimum, {len(OPTIMAL)} instances", ratios, 0.015)

    planners = [Planner(generate(Recipe(kind))) for kind in (1, 2, 3)]
    for approach in Approach:
        plans = [
            planner.solve(Target.reduce(percent), approach) for planner in planners for percent in (0, 50)
        ]
        costs, emissions = np.transpose([_replayed(plan) for plan in plans])
        name = f"{approach.name} replayed, types 1 to 3 at 0% and 50%"
        yield _within(f"{name}: cost", costs / [plan.cost_per_period for plan in plans], 0.005)
        yield _within(f"{name}: emission", emissions / [plan.emission_kg_per_period for plan in plans], 0.005)
    plan = planners[0].solve(Target.reduce(50))
    errors = np.abs(replay_plan(plan, 2 * _PERIODS, seed=2).cost / plan.products.cost - 1)
    widest = float(plan.products.error.max())
    result = f"at most {widest:.2%}; replayed, 95% of products lie within {np.quantile(errors, 0.95):.2%}"
    yield Row("One product's 95% half-width", result, "1%", widest <= 0.01)

    yield from _alike()
    yield _range_of_one_product()

    for gap in (3, 6):
        listed = generate(Recipe(slow_lead_time=gap))
        listed = replace(listed, fast_cost=0.6 * listed.backorder_cost)
        plain, capped = (Planner(listed, policy=policy).cheapest for policy in ("dual-index", "capped"))
        stated, realised = (
            1 - capped.cost_per_period / plain.cost_per_period,
            1 - _replayed(capped)[0] / _replayed(plain)[0],
        )
        saving = f"Capping saves, gap {gap}, fast premium 0.6 p", f"{stated:.2%}; replayed {realised:.2%}"
        yield Row(*saving, "at least 1.8%", realised >= 0.018) if gap == 6 else Row(*saving)
