"""Against brute force, and against one integer program over all columns."""

from functools import reduce

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from dms_core import (
    ConflictingLimitsError,
    FastCeiling,
    GroupCap,
    MinFillRate,
    ModeLock,
    Planner,
    Target,
    UnreachableTargetError,
)
from tests.instances import products, tiny


def options(planner, one_mode=False):
    """For each product: the cost, emission and fast share of all its policies."""
    found = []
    for index in range(len(planner.assortment)):
        each = planner.options(index)
        kept = np.isnan(each.fast_base_stock + each.slow_base_stock) | (not one_mode)
        found.append(np.array([each.cost, each.emission_kg, each.fast_share])[:, kept])
    return found


def direct(planner, cap, limits, one_mode=False, integer=True, price=0.0):
    """The least cost, from SciPy and without the solver's rows or filters; None if infeasible."""
    a, found = planner.assortment, options(planner, one_mode)
    owner = np.repeat(np.arange(len(a)), [each.shape[1] for each in found])
    cost, emission, share = np.hstack(found)
    rows = [
        LinearConstraint(owner == np.arange(len(a))[:, None], 1, 1),
        LinearConstraint(emission, ub=cap + 1e-9),
    ]
    allowed = np.ones(len(cost))
    for limit in limits:
        if isinstance(limit, GroupCap):
            inside = np.array(a.carried["group"])[owner] == limit.value
            rows.append(LinearConstraint(emission * inside * 0.052, ub=limit.tonnes_per_year))
        elif isinstance(limit, FastCeiling):
            rows.append(
                LinearConstraint(
                    share * (a.demand_mean * a.weight_kg)[owner] * 0.052, ub=limit.tonnes_per_year
                )
            )
        elif isinstance(limit, ModeLock):
            allowed[(owner == a.position[limit.sku]) & (share != (limit.mode == "fast"))] = 0
    # HiGHS lets a row be missed by 1e-6, so the rows are scaled up.
    rows[1:] = [LinearConstraint(1e4 * row.A, ub=1e4 * row.ub) for row in rows[1:]]
    objective = cost + price * emission
    return milp(
        objective,
        constraints=rows,
        integrality=int(integer),
        bounds=Bounds(0, allowed),
        options={"mip_rel_gap": 0},
    ).fun


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("approach", ["dms", "sms"])
def test_plans_and_frontier_agree_with_brute_force(seed, approach):
    planner = Planner(tiny(seed))
    found = options(planner, approach == "sms")
    cost, emission = (reduce(np.add.outer, [each[row] for each in found]).ravel() for row in (0, 1))
    frontier = planner.frontier(approach)
    best = [cost[emission <= cap * (1 + 1e-14)].min() for cap in frontier.cap_kg_per_period]
    assert frontier.cost_per_period == pytest.approx(best, rel=1e-9)
    for percent in (0, 17, 50, 83, 100):
        assert planner.solve(Target.reduce(percent), approach).cost_per_period == pytest.approx(
            best[percent], rel=1e-9
        )


@pytest.mark.parametrize("seed", range(4))
def test_bms_and_the_carbon_price_decide_product_by_product(seed):
    planner, blanket, priced = Planner(tiny(seed)), 0, 0
    for cost, emission, _ in options(planner):
        budget = emission.min() + 0.4 * (emission[cost.argmin()] - emission.min())
        blanket += cost[emission <= budget].min()
        priced += cost[(cost + 0.7 * emission).argmin()]
    assert planner.solve(Target.reduce(60), "bms").cost_per_period == pytest.approx(blanket)
    plan = planner.solve(Target.carbon_price(700))
    assert (plan.cost_per_period, plan.cap_kg_per_period, plan.lower_bound) == (
        pytest.approx(priced),
        None,
        None,
    )


def limits_around(planner, seed):
    """Limits near what the plan at 40% uses, so that some bind and some conflict."""
    a, plan = planner.assortment, planner.solve(Target.reduce(40)).products
    scale = np.random.default_rng(seed).uniform(0.75, 1.2, 3)
    return [
        GroupCap("group", "a", plan.emission_kg[::2].sum() * 0.052 * scale[0]),
        GroupCap("group", "b", plan.emission_kg[1::2].sum() * 0.052 * scale[1] * 1.1),
        FastCeiling((plan.fast_share * a.demand_mean * a.weight_kg).sum() * 0.052 * scale[2]),
        ModeLock("P1", "slow"),
        MinFillRate("P2", 0.97),
    ]


@pytest.mark.parametrize("seed", range(16))
def test_limits_agree_with_a_direct_integer_program(seed):
    assortment = tiny(seed, 6)
    limits = limits_around(Planner(assortment), seed)
    free = Planner(assortment, limits=limits[-1:])
    if direct(free, np.inf, limits) is None:
        with pytest.raises(ConflictingLimitsError):
            Planner(assortment, limits=limits)
        return
    planner = Planner(assortment, limits=limits)
    assert direct(free, planner.scale.lowest_kg * (1 - 1e-6), limits) is None
    for percent in (0, 30, 70, 100):
        plan = planner.solve(Target.reduce(percent))
        cap = plan.cap_kg_per_period
        assert plan.cost_per_period == pytest.approx(direct(free, cap, limits), rel=1e-7)
        assert plan.lower_bound == pytest.approx(direct(free, cap, limits, integer=False), rel=1e-6)
        assert all(report.met for report in plan.limits)
        if (one_mode := direct(free, cap, limits, one_mode=True)) is None:
            with pytest.raises(
                (ConflictingLimitsError, UnreachableTargetError), match="one mode per product"
            ):
                planner.solve(plan.target, "sms")
        else:
            assert planner.solve(plan.target, "sms").cost_per_period == pytest.approx(one_mode, rel=1e-7)
    plan = planner.solve(Target.carbon_price(900))
    charged = plan.cost_per_period + 0.9 * plan.emission_kg_per_period
    assert charged == pytest.approx(direct(free, np.inf, limits, price=0.9), rel=1e-7)


def test_sms_solves_a_larger_knapsack_to_its_tolerance():
    draw = np.random.default_rng(5).uniform
    planner = Planner(
        products(60, slow_lead_time=1, fast_cost=draw(0.5, 1.4, 60), fast_emission=draw(1, 9, 60))
    )
    for percent in (10, 45, 80):
        plan = planner.solve(Target.reduce(percent), "sms")
        assert plan.cost_per_period == pytest.approx(
            direct(planner, plan.cap_kg_per_period, [], True), rel=3e-6
        )


def test_a_solve_that_hits_the_node_limit_still_gives_a_plan_within_the_limits(monkeypatch):
    monkeypatch.setattr("dms_core.solver.master._MOST_NODES", 1)
    draw = np.random.default_rng(0).uniform
    columns = {name: draw(1, 9, 40) for name in ("slow_emission", "weight_kg", "fast_cost")}
    assortment = products(40, fast_lead_time=3, fast_emission=0.1, **columns)
    plan = Planner(assortment, limits=[FastCeiling(90)]).solve(Target.reduce(90))
    assert plan.limits[0].met
    assert plan.emission_kg_per_period <= plan.cap_kg_per_period


def test_a_negative_position_gives_the_options_of_a_product_counted_from_the_end():
    planner = Planner(tiny(0))
    assert planner.options(-1).cost.tolist() == planner.options(3).cost.tolist()
    with pytest.raises(IndexError):
        planner.options(4)
