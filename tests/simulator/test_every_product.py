"""Every kind of product that the model allows gets figures that hold when its policy is followed."""

import numpy as np
import pytest
from scipy import stats

from dms_core import MinFillRate, Planner, Target
from dms_core.model import DemandLaw, Policy
from dms_core.simulator.lattice import Lattice
from dms_core.simulator.replay import replay
from tests.instances import followed, products

KINDS = {
    "fast lead time above 0": {"fast_lead_time": 2, "slow_lead_time": 5},
    "gap of 1": {"slow_lead_time": 1},
    "equal lead times": {"fast_lead_time": 3},
    "both lead times 0": {"slow_lead_time": 0},
    "fast is cheaper": {"fast_cost": 0.5},
    "fast is cleaner": {"fast_emission": 0.1},
    "equal emissions": {"fast_emission": 0.5},
    "demand of 0.02": {"demand_mean": 0.02, "demand_std": 0.15, "backorder_cost": 99},
    "demand of 5,000,000": {"demand_mean": 5e6, "demand_std": 3e6},
    "large and nearly certain": {"demand_mean": 5e6, "demand_std": 100},
    "variance below the mean": {"demand_mean": 50, "demand_std": 3, "fast_cost": 1.5},
    "least possible variance": {"demand_mean": 2.5, "demand_std": 0.1, "fast_cost": 1.5},
    "no variance": {"demand_std": 0, "fast_emission": 0.1},
    "no variance, a fraction": {"demand_mean": 2.345, "demand_std": 0, "fast_emission": 0.1},
    "gap of 60": {"fast_lead_time": 2, "slow_lead_time": 62, "fast_cost": 40},
    "backorders are cheap": {"backorder_cost": 0.3, "fast_cost": 1.2},
    "fractional history": {
        "history": np.array([0, 0, 1.5, 80.25, 33.3, 4.95]),
        "empirical": True,
        "demand_mean": 20,
    },
}


@pytest.mark.parametrize("policy", ["dual-index", "capped"])
@pytest.mark.parametrize("kind", KINDS)
def test_stated_figures_hold(kind, policy):
    one = products(**KINDS[kind])
    plan = Planner(one, policy=policy).solve(Target.reduce(40))
    periods, tolerance = (6_000_000, 0.012) if "0.02" in kind else (1_500_000, 0.005)
    cost, emission, share, fill_rate = followed(one, 0, plan.products.policy(0), periods)
    assert plan.cost_per_period == pytest.approx(cost, rel=tolerance)
    assert plan.emission_kg_per_period == pytest.approx(emission, rel=tolerance)
    assert (plan.fast_share, plan.products.fill_rate[0]) == pytest.approx((share, fill_rate), abs=0.004)
    assert plan.emission_kg_per_period <= plan.cap_kg_per_period
    assert plan.products.error[0] <= 0.01


def test_a_product_without_demand_costs_and_emits_nothing():
    plan = Planner(products(demand_mean=0, demand_std=0)).solve(Target.reduce(50))
    assert (plan.cost_per_period, plan.emission_kg_per_period, plan.gap_percent) == (0, 0, 0)
    assert plan.products.policy(0) == Policy(None, 0)


def test_slow_only_is_the_textbook_newsvendor():
    plan = Planner(products(demand_mean=4, demand_std=2, has_fast=False)).solve(Target.reduce(0))
    law, demand = stats.poisson(16), np.arange(200)
    level = law.ppf(0.9)
    cost = (law.pmf(demand) * np.maximum(level - demand, 9 * (demand - level))).sum() + 4
    assert plan.products.policy(0) == Policy(None, level)
    assert plan.cost_per_period == pytest.approx(cost, rel=1e-7)


@pytest.mark.parametrize("policy", ["dual-index", "capped"])
@pytest.mark.parametrize("mean", [1.5, 20, 50_000])
def test_a_minimum_fill_rate_is_met_when_followed(mean, policy):
    one = products(demand_mean=mean, demand_std=mean)
    plan = Planner(one, policy=policy, limits=[MinFillRate("P1", 0.98)]).solve(Target.reduce(50))
    cost, _, _, fill_rate = followed(one, 0, plan.products.policy(0), 1_500_000)
    assert Planner(one).solve(Target.reduce(50)).products.fill_rate[0] < 0.98 <= plan.products.fill_rate[0]
    assert fill_rate == pytest.approx(plan.products.fill_rate[0], abs=0.001)
    assert plan.cost_per_period == pytest.approx(cost, rel=0.005)


@pytest.mark.parametrize(
    ("mean", "deviation"), [(0.02, 0.5), (3, 1), (9.6, 3), (100, 10), (100, 900), (4e5, 5e5), (1e9, 2e4)]
)
def test_the_lattice_keeps_both_moments(mean, deviation):
    lattice = Lattice.of(DemandLaw.fit(mean, deviation), gap=3)
    assert lattice.offset + lattice.lot * lattice.mean == pytest.approx(mean, rel=2e-4)
    assert lattice.lot * lattice.deviation == pytest.approx(deviation, rel=2e-3)
    assert len(lattice.chances) < 3000


def test_the_replay_follows_a_case_worked_by_hand():
    run = replay(Policy(5, 12, 4), 0, 2, np.array([9, 1, 6, 0, 0]))
    assert run.fast_order.tolist() == [0, 2, 1, 2, 0]
    assert run.slow_order.tolist() == [0, 4, 3, 4, 0]
    assert run.net_stock.tolist() == [3, 4, -1, 5, 8]
