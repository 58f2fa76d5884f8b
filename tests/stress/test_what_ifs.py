from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from dms_core.model import (
    MAX_AMOUNT,
    MAX_COST_RATIO,
    MAX_DEMAND,
    MAX_LEAD_TIME,
    MIN_AMOUNT,
    GroupCap,
    ModeLock,
    Target,
    demand_law,
)
from dms_core.outputs.charts.stress_charts import (
    Measure,
    Response,
    factor_charts,
    tornado_chart,
    tornado_charts,
)
from dms_core.outputs.tables import sensitivity_table
from dms_core.outputs.text.stress_text import obstacle_sentences, sensitivity_sentence
from dms_core.simulator import tradeoffs
from dms_core.solver import Planner
from dms_core.stress import Factor, sensitivity


@pytest.fixture(scope="module")
def swept(products_with):
    """Two products with both modes and one that can only go fast. No other test has these curves."""
    tradeoffs.CURVES.clear()  # a worker may set this up twice
    products = products_with(3, demand_mean=[9, 14, 11], has_slow=[True, True, False], period="month")
    planner = Planner(products, seed=4711)
    return sensitivity(planner, planner.solve(Target.reduce(30)))


def case_of(result, factor, amount):
    return next(case for case in result.of(factor) if case.amount == amount)


def test_only_what_a_factor_changes_is_simulated_again(swept):
    work = {(case.factor, case.simulated, case.replayed) for case in swept.cases if case.amount}
    assert work == {
        (Factor.DEMAND, 3, 3),
        (Factor.VARIABILITY, 3, 3),
        (Factor.SLOW_LEAD_TIME, 2, 2),
        (Factor.SERVICE, 3, 0),
        (Factor.FAST_PRICE, 0, 0),
        (Factor.EMISSION, 0, 0),
    }


def test_prices_and_emission_factors_never_reach_the_simulator(planner, monkeypatch):
    fresh = Planner(planner.assortment)
    monkeypatch.setattr(tradeoffs, "dual_index_curve", None)
    result = sensitivity(fresh, fresh.cheapest, [Factor.FAST_PRICE, Factor.EMISSION])
    assert len(result.cases) == 10


def test_a_kept_plan_pays_a_new_price_on_the_same_shipments(swept):
    plan = swept.plan
    fast_freight = 12 * 4 * (plan.assortment.demand_mean * plan.products.fast_share).sum()
    doubled = case_of(swept, Factor.FAST_PRICE, 100).kept
    assert doubled.cost_per_year == pytest.approx(plan.cost_per_year + fast_freight)
    assert doubled.emission_tonnes_per_year == plan.emission_tonnes_per_year
    dirtier = case_of(swept, Factor.EMISSION, 10).kept
    assert dirtier.emission_tonnes_per_year == pytest.approx(1.1 * plan.emission_tonnes_per_year)
    assert not dirtier.within_cap


def test_a_new_plan_is_no_dearer_than_a_kept_one_that_meets_the_cap(swept):
    comparable = [case for case in swept.cases if case.kept.within_cap]
    assert len(comparable) > 15
    for case in comparable:
        assert case.replanned.cost_per_year <= 1.005 * case.kept.cost_per_year


def test_the_cap_stays_in_tonnes_and_is_named_when_out_of_reach(swept):
    lowest = 12 * (0.5 * (9 + 14) + 5 * 11) / 1000
    for case in swept.cases:
        grown = lowest * (1 + case.amount / 100 * (case.factor in (Factor.DEMAND, Factor.EMISSION)))
        assert case.replanned.within_cap == (grown <= swept.cap_tonnes) == (not case.obstacle)
        if case.obstacle:
            assert case.replanned.emission_tonnes_per_year == pytest.approx(grown)
    assert "demand level +20%" in obstacle_sentences(swept)[0]
    assert "Even the cleanest plan" in sensitivity_sentence(swept)


def test_a_closed_canal_against_the_exact_newsvendor(products_with):
    planner = Planner(products_with(has_fast=False))
    result = sensitivity(planner, planner.cheapest, [Factor.SLOW_LEAD_TIME])
    delayed = stats.nbinom(6 * 100 / 26, 10 / 36)

    def cost(level):
        return 52 * (10 + delayed.expect(lambda d: np.maximum(level - d, 0) + 9 * np.maximum(d - level, 0)))

    case, today = case_of(result, Factor.SLOW_LEAD_TIME, 2), stats.nbinom(4 * 100 / 26, 10 / 36).ppf(0.9)
    assert case.kept.cost_per_year == pytest.approx(cost(today), rel=0.01)
    assert case.replanned.cost_per_year == pytest.approx(cost(delayed.ppf(0.9)), rel=1e-4)


def test_new_plans_keep_the_policy_kind_the_seed_the_limits_and_a_carbon_price(products_with):
    products, target = products_with(2, demand_mean=[10, 12]), Target.carbon_price(200)
    settings = {"policy": "capped", "seed": 3, "limits": [ModeLock("P0", "fast")]}
    planner = Planner(products, **settings)
    result = sensitivity(planner, planner.solve(target), [Factor.FAST_PRICE])
    direct = Planner(replace(products, fast_cost=2.0), **settings).solve(target)
    assert case_of(result, Factor.FAST_PRICE, -50).replanned.cost_per_year == direct.cost_per_year
    assert "kept_within_cap" not in sensitivity_table(result)
    assert len(tornado_charts(result)) == 4


def test_limits_that_can_no_longer_be_met_are_named(products_with):
    products = products_with(carried={"range": ("garden",)})
    planner = Planner(products, limits=[GroupCap("range", "garden", 1.05 * 52 * 5 / 1000)])
    result = sensitivity(planner, planner.cheapest, [Factor.EMISSION])
    assert [case.replanned is None for case in result.cases] == [False, False, False, True, True]
    assert "garden" in obstacle_sentences(result)[0]
    assert np.isnan(factor_charts(result, Factor.EMISSION)[1].figure["data"][1]["y"][-1])


def test_the_tornado_puts_the_widest_swing_first(swept):
    data = tornado_chart(swept, Response.KEPT, Measure.EMISSION).data
    swings = data.groupby("factor", sort=False)["change_in_tonnes_per_year"].agg(np.ptp)
    assert swings.is_monotonic_decreasing
    assert swings["emission"] == pytest.approx(0.4 * swept.plan.emission_tonnes_per_year)
    assert swings["fast-price"] == swings["service"] == 0


@pytest.mark.parametrize("sales", [[8, 10, 12, np.nan], [1, 2, 30, 3], [0, 0, 0, 0, 0, 1], [4, 4]])
@pytest.mark.parametrize("amount", [-30, 30])
def test_an_empirical_law_changes_by_the_stated_amount(products_with, sales, amount):
    mean, deviation, times = np.nanmean(sales), np.nanstd(sales), 1 + amount / 100
    products = products_with(demand_mean=mean, demand_std=deviation, history=[sales], empirical=True)
    for factor, wanted_mean in ((Factor.VARIABILITY, mean), (Factor.DEMAND, times * mean)):
        law = demand_law(factor.apply(products, amount), 0)
        assert law.mean == pytest.approx(wanted_mean)
        assert law.variance**0.5 == pytest.approx(times * deviation, rel=0.01)


@pytest.mark.parametrize("factor", [factor for factor in Factor if not factor.is_canal])
def test_changes_stop_at_the_models_bounds(products_with, factor):
    extreme = products_with(
        3,
        demand_mean=[MAX_DEMAND, MIN_AMOUNT, 1],
        demand_std=[MAX_DEMAND, MIN_AMOUNT, 1000],
        holding_cost=[MAX_AMOUNT, 1, 1],
        backorder_cost=[MAX_AMOUNT, 1 / MAX_COST_RATIO, MAX_COST_RATIO],
        slow_lead_time=[MAX_LEAD_TIME, 0, 3],
        fast_cost=[MAX_AMOUNT, MIN_AMOUNT, 0],
        fast_emission=[MAX_AMOUNT, MIN_AMOUNT, 0],
        slow_delay_chances=[(0, 1), (), (0.9, 0.1)],
    )
    changed = [factor.apply(extreme, amount) for amount in factor.amounts(extreme.period)]
    assert len({each.fingerprint for each in changed}) == len(changed)


def test_odd_products_go_through_every_factor(products_with):
    history = np.full((5, 4), np.nan)
    history[0] = 0, 0, 0, 8
    products = products_with(
        5,
        demand_mean=[2, 0, 5, 0.02, 10],
        demand_std=[12**0.5, 0, 0, 0.2, 6],
        slow_lead_time=[1, 3, 3, 1, 0],
        has_fast=[True, True, True, False, True],
        history=history,
        empirical=True,
        period="month",
    )
    planner = Planner(products)
    table = sensitivity_table(sensitivity(planner, planner.solve(Target.reduce(50)))).set_index("factor")
    assert np.isfinite(table.select_dtypes(float)).all(axis=None)
    assert table.loc["demand", "kept_emission_tonnes_per_year"].is_monotonic_increasing
    assert table.loc["variability", "replanned_cost_per_year"].is_monotonic_increasing


def test_a_list_with_no_demand_has_no_risk(products_with):
    planner = Planner(products_with(demand_mean=0.0, demand_std=0.0))
    result = sensitivity(planner, planner.cheapest)
    assert sensitivity_sentence(result).startswith("None of these changes")
    assert not tornado_charts(result)[0].data["change_in_tonnes_per_year"].any()
