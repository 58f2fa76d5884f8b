import csv
from pathlib import Path

import numpy as np
import pytest

from dms_core import Planner, Target
from dms_core.model.policy import Policy
from dms_core.simulator import curve
from dms_core.simulator.curve import CurveKey, Product
from dms_core.simulator.dual_index import anchored_estimate
from dms_core.simulator.runs import NO_CAP
from tests.instances import followed, products


def rows(name):
    with (Path(__file__).parents[1] / "reference" / name).open() as file:
        return list(csv.DictReader(file))


EXACT, OPTIMAL = rows("exact_values.csv"), rows("optimal_costs.csv")


def instance(row):
    names = ("fast_lead_time", "slow_lead_time", "fast_cost", "slow_cost", "holding_cost", "backorder_cost")
    columns, words = {name: float(row[name]) for name in names}, row["demand"].split()
    if words[0] == "uniform":
        return products(demand_mean=2, demand_std=2**0.5, history=np.arange(5.0), empirical=True, **columns)
    mean = float(words[words.index("mean") + 1])
    return products(demand_mean=mean, demand_std=float(words[-1]) if "std" in words else mean**0.5, **columns)


@pytest.mark.parametrize("row", EXACT)
def test_the_kernel_matches_the_markov_chain(row):
    one = instance(row)
    product = Product(CurveKey.of(one, 0, seed=0))
    lot, cap = product.lattice.lot, row["slow_order_cap"]
    deltas, caps = np.array([int(row["delta"]) / lot]), np.array([int(cap) / lot if cap else NO_CAP])
    assert deltas % 1 == caps % 1 == 0
    estimate = anchored_estimate(product, deltas.astype(int), caps.astype(int))
    (point,) = product.points(estimate.rows, deltas, caps)
    fast = point[curve.FAST_SHARE] * one.demand_mean
    cost = one.holding_cost * point[curve.ON_HAND] + one.backorder_cost * point[curve.BACKLOG]
    cost += one.fast_cost * fast + one.slow_cost * (one.demand_mean - fast)
    assert cost[0] == pytest.approx(float(row["cost_per_period"]), rel=0.005)
    assert fast[0] == pytest.approx(float(row["fast_units_per_period"]), rel=0.01)


@pytest.mark.parametrize("row", EXACT[::3])
def test_the_replay_matches_the_markov_chain(row):
    level, delta = int(row["fast_base_stock"]), int(row["delta"])
    policy = Policy(level, level + delta, int(row["slow_order_cap"]) if row["slow_order_cap"] else None)
    assert followed(instance(row), 0, policy, 1_000_000)[0] == pytest.approx(
        float(row["cost_per_period"]), rel=0.005
    )


@pytest.mark.parametrize("row", [row for row in EXACT if row["is_optimal_in_family"] == "yes"])
def test_the_best_policy_of_each_family_is_found(row):
    plan = Planner(instance(row), policy=row["policy"]).solve(Target.reduce(0))
    assert plan.cost_per_period == pytest.approx(float(row["cost_per_period"]), rel=0.005)


@pytest.mark.parametrize("row", OPTIMAL)
def test_the_capped_policy_is_near_the_true_optimum(row):
    cost = Planner(instance(row), policy="capped").solve(Target.reduce(0)).cost_per_period
    assert 0.997 < cost / float(row["optimal_cost_per_period"]) < 1.015
