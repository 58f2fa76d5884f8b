"""The paper's 100-product assortments, and the medicines file."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dms_core import Planner, Recipe, Target, UnreachableTargetError, generate, policy_table, read_products
from dms_core.model import Policy
from dms_core.outputs.files import csv_bytes
from tests.instances import followed, followed_totals, products


@pytest.fixture(scope="module", params=[1, 2, 3])
def planner(request):
    return Planner(generate(Recipe(request.param)))


def test_a_cold_start_reaches_the_same_bound(planner):
    for percent in (0, 35, 80, 100):
        warm, cold = (planner.solve(Target.reduce(percent), cold_start=cold) for cold in (False, True))
        assert cold.lower_bound == pytest.approx(warm.lower_bound, rel=1e-9)
        assert cold.trace[-1].columns_added == warm.trace[-1].columns_added == 0
        assert cold.trace[-1].master_cost == pytest.approx(cold.lower_bound, rel=1e-9)
    cold = planner.solve(Target.reduce(35), cold_start=True)
    assert len(cold.trace) > 3
    assert (np.diff([each.master_cost for each in cold.trace]) <= 1e-9).all()


def test_gaps_are_small_and_the_frontier_is_the_solver_s(planner):
    frontier, plans = (
        planner.frontier(),
        [planner.solve(Target.reduce(percent)) for percent in range(0, 101, 5)],
    )
    assert np.mean([plan.gap_percent for plan in plans]) < 0.01
    assert [plan.cost_per_period for plan in plans] == pytest.approx(frontier.cost_per_period[::5], rel=1e-5)


def test_dms_is_never_dearer_and_every_cap_holds(planner):
    dms, sms, bms = (planner.frontier(approach) for approach in ("dms", "sms", "bms"))
    assert dms.reduce_percent.tolist() == list(range(101))
    for other in (dms, sms, bms):
        assert (dms.cost_per_period <= other.cost_per_period).all()
        assert (other.emission_kg_per_period <= other.cap_kg_per_period).all()
    assert np.mean(1 - bms.emission_kg_per_period / bms.cap_kg_per_period) < 0.01


def test_the_carbon_price_is_the_slope_of_the_frontier_and_leads_back_to_the_plan(planner):
    plan, (lower, higher) = (
        planner.solve(Target.reduce(50)),
        (planner.solve(Target.reduce(r)) for r in (49, 51)),
    )
    slope = (higher.cost_per_year - lower.cost_per_year) / (
        lower.emission_tonnes_per_year - higher.emission_tonnes_per_year
    )
    assert plan.carbon_price_per_tonne == pytest.approx(slope, rel=0.02)
    priced = planner.solve(Target.carbon_price(plan.carbon_price_per_tonne))
    assert priced.emission_kg_per_period == pytest.approx(plan.emission_kg_per_period, rel=0.005)


@pytest.mark.parametrize("approach", ["dms", "sms", "bms"])
def test_the_exported_rows_hold_on_fresh_demand(planner, approach):
    table = pd.read_csv(io.BytesIO(csv_bytes(policy_table(planner.solve(Target.reduce(50), approach)))))
    levels = table[["fast_base_stock", "slow_base_stock", "slow_order_cap"]].astype(object)
    policies = [Policy(*row) for row in levels.where(levels.notna(), None).to_numpy()]
    cost, emission, *_ = np.sum(
        [followed(planner.assortment, i, each, 100_000) for i, each in enumerate(policies)], axis=0
    )
    assert table["cost_per_period"].sum() == pytest.approx(cost, rel=0.005)
    assert table["emission_kg_per_period"].sum() == pytest.approx(emission, rel=0.005)
    assert table["half_width_percent"].max() <= 1


def test_capping_saves_at_a_long_gap_and_the_replay_confirms_it():
    assortment = generate(Recipe(slow_lead_time=6, fast_premium=0.1))
    assortment = replace(assortment, fast_cost=0.6 * assortment.backorder_cost)
    plain, capped = Planner(assortment), Planner(assortment, policy="capped")
    assert capped.cheapest.cost_per_period < 0.982 * plain.cheapest.cost_per_period
    followed_plain, followed_capped = (followed_totals(each.cheapest, 100_000) for each in (plain, capped))
    assert followed_capped[0] < 0.982 * followed_plain[0]
    assert (capped.cheapest.cost_per_period, capped.cheapest.emission_kg_per_period) == pytest.approx(
        followed_capped, rel=0.005
    )
    for cap in plain.frontier(step=10).cap_kg_per_period * 0.052:
        assert capped.solve(Target.cap(cap)).cost_per_period <= plain.solve(Target.cap(cap)).cost_per_period


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_medicines_file_gives_the_independent_figures(real_data, seed):
    planner = Planner(read_products(real_data / "medicines_products.csv", period="month"), seed=seed)
    plans = [
        planner.solve(each)
        for each in (Target.reduce(0), Target.cap(1300), Target.cap(1000), Target.reduce(100))
    ]
    assert [plan.cost_per_period for plan in plans] == pytest.approx(
        [3316e3, 3340e3, 3407e3, 3542e3], rel=0.003
    )
    assert plans[0].emission_tonnes_per_year == pytest.approx(1797, rel=0.015)
    assert plans[-1].emission_tonnes_per_year == pytest.approx(827.22, abs=0.005)


def test_an_unreachable_cap_names_a_lowest_value_that_works():
    planner = Planner(products(slow_emission=1 / 3))
    with pytest.raises(UnreachableTargetError, match=r"lowest reachable emission is 0\.346667 t"):
        planner.solve(Target.cap(0.3))
    assert planner.solve(Target.cap(0.346667)).products.strategy == ["slow only"]
    assert planner.solve(Target.cap(20 / 3 * 0.052)).products.strategy == ["slow only"]
