import pytest

from dms_core import Planner, Target
from dms_core.model import Policy
from tests.instances import followed
from tests.reference.cases import EXACT, OPTIMAL, instance, simulated


@pytest.mark.parametrize("row", EXACT)
def test_the_kernel_matches_the_markov_chain(row):
    cost, fast = simulated(row)
    assert cost == pytest.approx(float(row["cost_per_period"]), rel=0.005)
    assert fast == pytest.approx(float(row["fast_units_per_period"]), rel=0.01)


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
