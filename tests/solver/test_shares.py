"""Targets that are a share by weight."""

from dataclasses import replace
from functools import reduce

import numpy as np
import pytest

from dms_core import DmsError, GroupCap, ModeLock, Planner, Target, UnreachableTargetError, steer
from dms_core.model import PlanSettings, settings_for
from tests.instances import grouped, products, tiny
from tests.solver.test_small_cases import options

MODES = {"fast_mode": ("air", "air", "road", "air"), "slow_mode": ("sea",) * 4}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("approach", ["dms", "sms"])
@pytest.mark.parametrize(("kind", "counted"), [("air", [1, 1, 0, 1]), ("fast", [1, 1, 1, 1])])
def test_plans_agree_with_brute_force(seed, approach, kind, counted):
    listed = replace(tiny(seed), **MODES, slow_cost=1.5)
    planner, kg = Planner(listed), listed.demand_mean * listed.weight_kg
    found = options(planner, approach == "sms")
    cost = reduce(np.add.outer, [each[0] for each in found]).ravel()
    parts = kg * counted / kg.sum()
    share = reduce(np.add.outer, [each[2] * part for each, part in zip(found, parts, strict=True)]).ravel()
    for percent in (0, 1, 5, 20, 100):
        plan = planner.solve(Target(f"{kind}-share", percent), approach)
        assert plan.cost_per_period == pytest.approx(cost[share <= percent / 100 + 1e-14].min(), rel=1e-9)
        assert getattr(plan, f"{kind}_share_by_weight") == pytest.approx(plan.products.fast_share @ parts)


def test_every_approach_meets_the_share_and_dms_is_the_cheapest():
    planner = Planner(grouped())
    plans = [planner.solve(Target.fast_share(5), approach) for approach in ("dms", "sms", "bms")]
    assert planner.cheapest.fast_share_by_weight > 0.06
    assert all(plan.fast_share_by_weight <= 0.05 + 1e-12 for plan in plans)
    assert plans[0].fast_share_by_weight > 0.0499 and plans[0].gap_percent < 0.01
    assert plans[0].cost_per_year == min(plan.cost_per_year for plan in plans)


def test_the_share_holds_beside_a_group_cap():
    listed = grouped(count=12)
    tonnes = 0.052 * Planner(listed).solve(Target.reduce(90)).products.emission_kg[::3].sum()
    plan = Planner(listed, limits=[GroupCap("group", "a", tonnes)]).solve(Target.fast_share(8))
    assert plan.fast_share_by_weight == pytest.approx(0.08, abs=0.001)
    assert plan.limits[0].met and plan.limits[0].binds


def test_the_frontier_has_both_shares():
    planner = Planner(replace(tiny(0), **MODES))
    frontier, plan = planner.frontier(step=50), planner.solve(Target.reduce(50))
    assert frontier.air_share_by_weight[1] == pytest.approx(plan.air_share_by_weight)
    assert frontier.fast_share_by_weight[1] == pytest.approx(plan.fast_share_by_weight)
    assert np.isnan(Planner(products()).frontier(step=50).fast_share_by_weight).all()


def test_a_share_out_of_reach_names_the_lowest_which_then_works():
    planner = Planner(products(3, weight_kg=1, fast_mode=("air",) * 3), limits=[ModeLock("P1", "fast")])
    with pytest.raises(UnreachableTargetError, match=r"less than 33\.4% of the weight by air"):
        planner.solve(Target.air_share(5))
    assert planner.solve(Target.air_share(33.4)).air_share_by_weight <= 0.334


def test_a_list_that_cannot_tell_the_share_is_refused_with_the_cause():
    unweighed = products(2, weight_kg=np.array([1, np.nan]))
    with pytest.raises(DmsError, match="none is known for 'P2'"):
        Planner(unweighed).solve(Target.fast_share(5))
    with pytest.raises(DmsError, match="has air as a mode"):
        Planner(products(weight_kg=1)).solve(Target.air_share(5))
    with pytest.raises(DmsError, match="sets no cap to steer to"):
        steer(Planner(products(weight_kg=1)), Target.fast_share(5), 1, "2030-12-31", today="2030-06-01")
    assert settings_for(unweighed, PlanSettings(Target.fast_share(5))).target == Target.reduce(50)
