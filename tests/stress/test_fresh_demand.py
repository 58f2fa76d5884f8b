import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from dms_core.model import DmsError, Target, TargetKind
from dms_core.outputs.charts.stress_charts import years_chart
from dms_core.outputs.text.stress_text import replay_sentence, safe_target_sentence
from dms_core.samples import Recipe, generate
from dms_core.simulator import Effort
from dms_core.solver import Planner
from dms_core.stress import fresh_years, is_quick, safe_target
from dms_core.stress.fresh_demand import EFFORT, replay_plan

ROUGH = Effort(precision=0.01, wanted_years=1000, most_work=1e6)


def demand_over(periods):
    """The exact law of a typical product's demand: mean 10 and variance 36 a period."""
    return stats.nbinom(periods * 100 / 26, 10 / 36)


def slow_only_cost(level):
    demand = demand_over(4)
    stock = demand.expect(lambda d: np.maximum(level - d, 0) + 9 * np.maximum(d - level, 0))
    return stock + 10


def test_a_slow_only_plan_realises_the_newsvendor_cost(products_with, plan_with):
    realised = replay_plan(plan_with(products_with(2), slow=[40, 60]), 400_000, seed=1)
    assert realised.cost == pytest.approx([slow_only_cost(40), slow_only_cost(60)], rel=0.01)
    assert realised.emission_kg == pytest.approx([5, 5], rel=0.005)


def test_the_slow_order_cap_is_followed(products_with, plan_with):
    steady = products_with(demand_std=0.0)
    realised = replay_plan(plan_with(steady, fast=10, slow=40, cap=6), 100)
    assert (realised.slow_volume[0], realised.fast_volume[0]) == (6, 4)
    assert realised.emission_kg[0] == 4 * 5 + 6 * 0.5
    assert replay_plan(plan_with(steady, fast=10, slow=40), 99).fast_volume[0] == 0


def test_a_replay_needs_a_length(products_with, plan_with):
    with pytest.raises(DmsError, match="1 or more"):
        replay_plan(plan_with(products_with(), slow=40), 0)


def test_single_years_follow_the_exact_law_of_a_years_demand(products_with, plan_with):
    test = fresh_years(plan_with(products_with(), slow=55, cap_kg=0.5 * 560.5 / 52))
    year = demand_over(52)
    assert test.usual_range_tonnes == pytest.approx(year.ppf([0.05, 0.95]) * 0.5e-3, rel=0.01)
    low, high = test.chance_interval
    assert test.chance_over_limit == pytest.approx(year.sf(560), abs=high - low)
    wilson = stats.binomtest(round(test.chance_over_limit * test.years), test.years).proportion_ci(
        method="wilson"
    )
    assert (low, high) == pytest.approx(tuple(wilson), abs=1e-5)


def test_the_confidence_interval_covers_the_truth_as_often_as_it_says(products_with, plan_with):
    plan, truth = plan_with(products_with(), slow=55), 52 * slow_only_cost(55)
    costs = [fresh_years(plan, seed, effort=Effort(math.inf, 40, 1e6)).cost_per_year for seed in range(200)]
    assert 0.90 <= np.mean([abs(cost.realised - truth) <= cost.half_width for cost in costs]) <= 0.99


@pytest.mark.parametrize("policy", ["dual-index", "capped"])
def test_a_solved_plan_realises_what_it_states(planner, policy):
    test = fresh_years(Planner(planner.assortment, policy=policy).solve(Target.reduce(50)))
    for figure in (test.cost_per_year, test.emission_tonnes_per_year):
        assert abs(figure.difference_percent) < 0.5
        assert figure.half_width <= EFFORT.precision * figure.realised
    assert replay_sentence(test).startswith("The plan holds on average")


def test_a_plan_that_understates_its_emission_is_caught(planner):
    plan = planner.solve(Target.reduce(50))
    flattered = replace(plan, products=replace(plan.products, fast_share=0.9 * plan.products.fast_share))
    assert "misses its stated figures" in replay_sentence(fresh_years(flattered, effort=ROUGH))


def test_the_result_depends_on_the_seed_and_not_on_the_threads(planner, monkeypatch):
    def years(threads, seed):
        monkeypatch.setenv("DMS_THREADS", threads)
        effort = Effort(math.inf, 10_000, 1e7)
        return fresh_years(planner.cheapest, seed, effort=effort).yearly_tonnes.tobytes()

    assert years("1", 0) == years("3", 0) != years("3", 1)


def test_work_is_bounded_on_a_long_list(plan_with):
    plan = plan_with(generate(Recipe(products=2000)), slow=700)
    test = fresh_years(plan, effort=Effort(precision=1e-9, wanted_years=1000, most_work=4e6))
    assert 20 <= test.years <= 4e6 / (2000 * 52)
    assert not is_quick(plan)


def test_the_histogram_splits_the_years_at_the_cap(planner):
    test = fresh_years(planner.solve(Target.reduce(50)), effort=ROUGH)
    bins = years_chart(test).data
    over = bins.loc[bins["from_tonnes"] >= test.limit_tonnes * (1 - 1e-12), "percent_of_years"].sum()
    assert over == pytest.approx(100 * np.mean(test.yearly_tonnes > test.limit_tonnes))
    assert bins["percent_of_years"].sum() == pytest.approx(100)


@pytest.mark.parametrize("target", [Target.reduce(30), Target.below_baseline(15), Target.carbon_price(100)])
def test_the_tighter_target_holds_in_nine_years_of_ten_and_no_more(planner, target):
    test = fresh_years(planner.solve(target), effort=ROUGH)
    safe = safe_target(planner, test)
    assert test.chance_over_limit > 0.3
    assert safe.reached and safe.extra_cost_per_year > 0
    assert (safe.plan.target.kind is TargetKind.REDUCE) == (target.kind is TargetKind.REDUCE)
    again = fresh_years(planner.solve(safe.plan.target), seed=99, effort=Effort(math.inf, 8000, 1e7))
    assert 0.895 <= np.mean(again.yearly_tonnes <= test.limit_tonnes) <= 0.94


def test_it_says_so_when_even_the_cleanest_plan_cannot(planner):
    safe = safe_target(planner, fresh_years(planner.solve(Target.reduce(99)), effort=ROUGH))
    assert not safe.reached
    assert safe.plan.emission_kg_per_period == pytest.approx(planner.scale.lowest_kg)
    assert "Even the cleanest plan" in safe_target_sentence(safe)


@pytest.mark.parametrize("demand", [{"demand_std": 0.0}, {"demand_mean": 0.0, "demand_std": 0.0}])
def test_certain_demand_needs_no_margin(products_with, demand):
    planner = Planner(products_with(**demand))
    test = fresh_years(planner.solve(Target.reduce(50)))
    assert test.chance_over_limit == 0
    assert test.cost_per_year.difference_percent == pytest.approx(0, abs=1e-9)
    assert not safe_target(planner, test).needed
    assert years_chart(test).data["percent_of_years"].tolist() == [100]


def test_raising_in_the_progress_callback_cancels_the_search(planner):
    def cancel(done, total):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        safe_target(planner, fresh_years(planner.cheapest, effort=ROUGH), cancel)


def test_a_few_huge_years_do_not_squeeze_the_histogram(products_with):
    plan = Planner(products_with(demand_std=60.0, period="month")).solve(Target.reduce(50))
    chart = years_chart(fresh_years(plan, effort=ROUGH))
    drawn = np.concatenate([trace["y"] for trace in chart.figure["data"]])
    assert 99 <= drawn.sum() < 100 == pytest.approx(chart.data["percent_of_years"].sum())
    assert "further right" in chart.figure["layout"]["xaxis"]["title"]["text"]
