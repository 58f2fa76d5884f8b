"""The forecast against demand whose true mean is known, and the rule's figures against a literal replay."""

import io
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from dateutil.easter import easter
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook
from threadpoolctl import ThreadpoolController

from dms_core import (
    DmsError,
    FastCeiling,
    GroupCap,
    MinFillRate,
    ModeLock,
    Planner,
    Target,
    backtest,
    calendar_table,
    policy_table,
)
from dms_core.analysis import ProductForecast
from dms_core.forecast import prospect_of, stacking
from dms_core.forecast.prospect import PROSPECTS
from dms_core.outputs import Dossier
from dms_core.outputs.files import report_bytes, workbook_bytes
from dms_core.outputs.text import tonnes_between
from dms_core.rules.cohorts import POOLS
from dms_core.stress import Factor, fresh_years, sensitivity
from tests.instances import products, seasonal_sales, selling

HALF = Target.reduce(50)


def coming(listed):
    return prospect_of(listed).path[:, : listed.period.per_year]


def error(forecast, truth):
    return np.abs(forecast - truth).sum() / truth.sum()


@pytest.fixture(scope="module")
def planner():
    columns = {"weight_kg": 1.0, "fast_emission": [5, 5, 0.1] * 4, "carried": {"group": tuple("ab" * 6)}}
    return Planner(selling(seasonal_sales()[0], **columns), policy="forecast")


@pytest.mark.parametrize(("period", "year", "years"), [("week", 52, 3), ("month", 12, 4), ("week", 52, 1)])
def test_a_season_is_found(period, year, years):
    sales, means = seasonal_sales(20, (years + 1) * year, year)
    found = coming(selling(sales[:, :-year], period=period))
    assert error(found, means[:, -year:]) < 0.2  # a flat forecast is off by 0.44


def test_weights_are_fitted_on_one_thread_of_linear_algebra_and_the_callers_setting_comes_back(monkeypatch):
    blas, seen, nnls = ThreadpoolController().select(user_api="blas"), set(), stacking.nnls
    if not blas.info():
        pytest.skip("this linear algebra library has no setting for its threads")

    def watched(*given, **options):
        seen.update(each["num_threads"] for each in blas.info())
        return nnls(*given, **options)

    monkeypatch.setattr(stacking, "nnls", watched)
    with blas.limit(limits=2):
        Planner(selling(seasonal_sales(5, seed=81)[0]), policy="forecast")
        assert seen == {1} and {each["num_threads"] for each in blas.info()} == {2}


def test_where_nothing_can_be_forecast_the_forecast_is_the_mean():
    sales = np.random.default_rng(1).negative_binomial(2, 0.1, (60, 130))
    assert error(coming(selling(sales)), np.repeat(sales.mean(axis=1)[:, None], 52, axis=1)) < 0.03


def test_categories_lend_their_season_to_slow_sellers():
    random, time = np.random.default_rng(2), np.arange(156)
    means = 1.5 * (1 + 0.9 * np.sin(2 * np.pi * time / 52 + np.pi * (np.arange(60) % 2)[:, None]))
    sales, carried = random.poisson(means[:, :104]), {"noise": tuple("aabb" * 15), "line": tuple("xy" * 30)}
    grouped = selling(sales, carried=carried)
    assert prospect_of(grouped).forecaster.seasons.category == "line"
    assert error(coming(grouped), means[:, 104:]) < 0.8 * error(coming(selling(sales)), means[:, 104:])


def test_a_peak_keeps_its_date_through_a_year_of_53_weeks():
    mondays = [date(2019, 1, 7) + timedelta(weeks=week) for week in range(7 * 52)]
    means = np.array([[150.0 if day.isocalendar().week in (20, 21, 22) else 30.0 for day in mondays]] * 10)
    found = coming(selling(np.random.default_rng(3).poisson(means[:, :-52]), first_day=mondays[0]))
    assert set(np.argsort(found.sum(axis=0))[-3:]) == set(np.flatnonzero(means[0, -52:] > 100))


def test_a_peak_moves_with_easter():
    mondays = [
        date(2021, 1, 4) + timedelta(weeks=week) for week in range(5 * 52)
    ]  # 2025's is three weeks later
    means = np.array([[200.0 if (easter(day.year) - day).days == 6 else 30.0 for day in mondays]] * 10)
    sales = np.random.default_rng(4).poisson(means[:, :-52])
    # The same sales without dates, forecast first, must not lend theirs.
    assert coming(selling(sales, first_day=None)).sum(axis=0).argmax() != means[0, -52:].argmax()
    assert coming(selling(sales, first_day=mondays[0])).sum(axis=0).argmax() == means[0, -52:].argmax()


def test_days_follow_the_weekdays():
    week = np.array([30, 20, 20, 20, 60, 0, 0])
    sales = np.random.default_rng(5).poisson(np.tile(week, (4, 20)))
    assert coming(selling(sales, period="day"))[:, :14].mean(axis=0) == pytest.approx(
        np.tile(week, 2), rel=0.1, abs=0.01
    )


@pytest.mark.parametrize("policy", ["forecast", "dual-index"])
def test_growth_is_a_years_worth(policy):
    listed = selling(seasonal_sales(4, swing=0)[0])
    flat, grown = (
        Planner(replace(listed, yearly_growth=growth), policy=policy).cheapest.assortment.demand_mean
        for growth in (np.nan, [0.2, -0.3, 0, np.nan])
    )
    assert grown / flat == pytest.approx([1.2, 0.7, 1, 1], rel=0.02)


def test_the_companys_forecast_takes_the_place_of_ours_where_it_has_one(planner):
    own = np.full((12, 156 + 10), np.nan)
    own[0, 156:] = 500
    theirs = Planner(replace(planner.assortment, forecast=own), policy="forecast")
    table = calendar_table(theirs, theirs.solve(HALF))
    first, ours = table[table["sku"] == "P1"], calendar_table(planner, planner.solve(HALF))
    assert first["forecast"].head(10).tolist() == [500] * 10
    assert table["forecast"][10:].tolist() == pytest.approx(ours["forecast"][10:].tolist())
    assert first["slow_base_stock"].iloc[0] >= 6 * 500


def test_past_forecasts_give_its_real_error_and_its_bias():
    random = np.random.default_rng(6)
    means = 50 * np.where(random.random((20, 208)) < 0.1, 6, 1)  # promotions, which only the company foresees
    blind = selling(random.poisson(means[:, :156]))
    untested = replace(blind, forecast=np.where(np.arange(208) < 156, np.nan, means))
    plans = [
        Planner(each, policy="forecast").solve(HALF) for each in (replace(blind, forecast=means), untested)
    ]
    assert plans[0].products.on_hand.sum() < 0.4 * plans[1].products.on_hand.sum()
    hopeful = Planner(replace(blind, forecast=1.25 * means), policy="forecast")
    assert hopeful.cheapest.assortment.demand_mean == pytest.approx(means[:, 156:].mean(axis=1), rel=0.02)
    assert "It ran high" in " ".join(hopeful.rule.notes)


def test_a_forecast_is_not_judged_by_one_week_nor_heeded_if_it_is_all_past(planner):
    listed, own = planner.assortment, np.full((12, 208), np.nan)
    own[:, 155:] = 500
    assert Planner(
        replace(listed, forecast=own), policy="forecast"
    ).cheapest.assortment.demand_mean == pytest.approx(500)
    stale = Planner(replace(listed, forecast=3 * listed.history[:, ::-1]), policy="forecast")
    assert stale.solve(HALF).cost_per_year == pytest.approx(planner.solve(HALF).cost_per_year)


def test_with_a_known_steady_forecast_the_figures_are_the_papers():
    listed = products(
        3, demand_mean=[20, 50, 200], demand_std=[15, 20, 60], slow_lead_time=4, fast_lead_time=1
    )
    known = replace(listed, forecast=np.repeat(listed.demand_mean[:, None], 80, axis=1))
    ours, exact = (
        Planner(known, policy=each).solve(Target.carbon_price(300)) for each in ("forecast", "dual-index")
    )
    assert ours.cost_per_year == pytest.approx(exact.cost_per_year, rel=0.04)
    fixed = replace(ours.products, fast_margin=np.empty(0), slow_margin=np.empty(0))
    replayed = fresh_years(replace(ours, products=fixed))
    assert replayed.cost_per_year.realised == pytest.approx(ours.cost_per_year, rel=0.04)
    assert replayed.emission_tonnes_per_year.realised == pytest.approx(
        ours.emission_tonnes_per_year, rel=0.06
    )


@pytest.mark.parametrize("percent", [0, 50, 90])
@pytest.mark.parametrize("fast_emission", [5.0, 0.1])
def test_a_long_list_costs_and_emits_what_was_stated(percent, fast_emission):
    result = backtest(
        selling(seasonal_sales(150, 208)[0], fast_emission=fast_emission),
        Target.reduce(percent),
        policy="forecast",
    )
    assert result.realised_cost_per_year == pytest.approx(result.stated_cost_per_year, rel=0.08)
    assert result.realised_emission_tonnes_per_year == pytest.approx(
        result.stated_emission_tonnes_per_year, rel=0.1
    )


@settings(max_examples=15)
@given(st.floats(0, 100))
def test_every_approach_keeps_its_cap_and_dms_is_the_cheapest(planner, percent):
    dms, *others = (planner.solve(Target.reduce(percent), each) for each in ("dms", "sms", "bms"))
    for plan in (dms, *others):
        assert plan.emission_kg_per_period <= plan.cap_kg_per_period * (1 + 1e-12)
        assert dms.cost_per_period <= plan.cost_per_period * (1 + 1e-9)
    assert set(others[0].products.strategy) <= {"fast only", "slow only"}


def test_limits_hold(planner):
    limits = [
        ModeLock("P1", "fast"),
        ModeLock("P3", "slow"),
        MinFillRate("P2", 0.999),
        FastCeiling(6),
        GroupCap("group", "b", 7.5),
    ]
    plan = Planner(planner.assortment, policy="forecast", limits=limits).solve(Target.reduce(20))
    assert all(report.met for report in plan.limits)
    assert [plan.products.strategy[index] for index in (0, 2)] == ["fast only", "slow only"]
    assert plan.products.fill_rate[1] >= 0.999 > planner.solve(Target.reduce(20)).products.fill_rate[1]


def test_the_calendar_starts_at_the_policies_and_adds_up_to_them(planner):
    plan = planner.solve(HALF)
    policies, by_product = (
        policy_table(plan).set_index("sku"),
        calendar_table(planner, plan).groupby("sku", sort=False),
    )
    levels = ["fast_base_stock", "slow_base_stock"]
    assert by_product.head(1).set_index("sku")[levels].equals(policies[levels])
    year, listed = by_product.sum(), plan.assortment
    kg = year["forecast"] * listed.slow_emission + year["expected_fast_order"] * (
        listed.fast_emission - listed.slow_emission
    )
    assert kg.sum() / 1000 == pytest.approx(plan.emission_tonnes_per_year, rel=0.01)
    assert (year["expected_fast_order"] + year["expected_slow_order"]).tolist() == pytest.approx(
        year["forecast"].tolist(), rel=0.06
    )
    assert policies["half_width_percent"].isna().all()


def test_new_prices_forecast_nothing_again_and_threads_change_nothing(planner, monkeypatch):
    listed, expected = planner.assortment, policy_table(planner.solve(HALF))
    Planner(listed, policy="forecast")
    assert (
        Planner(replace(listed, fast_cost=9.0, holding_cost=0.3), policy="forecast").products_simulated == 0
    )
    PROSPECTS.clear()
    POOLS.clear()
    monkeypatch.setenv("DMS_THREADS", "1")
    again = Planner(listed, policy="forecast")
    assert again.products_simulated == 12 and policy_table(again.solve(HALF)).equals(expected)


def test_what_ifs_keep_the_margins():
    planner = Planner(selling(seasonal_sales(8)[0]), policy="forecast")
    plan = planner.solve(HALF)
    cases = sensitivity(
        planner, plan, [Factor.DEMAND, Factor.VARIABILITY, Factor.SLOW_LEAD_TIME, Factor.EMISSION]
    ).cases
    kept = {(case.factor.value, case.amount): case.kept for case in cases}
    times = {key: each.emission_tonnes_per_year / plan.emission_tonnes_per_year for key, each in kept.items()}
    assert times["emission", 20] == pytest.approx(1.2)
    assert times["demand", 20] == pytest.approx(1.2, abs=0.05)  # the levels follow, so nothing more is rushed
    assert 1.2 < times["slow-lead-time", 1] < times["slow-lead-time", 3]
    assert kept["variability", -30].cost_per_year < plan.cost_per_year < kept["variability", 30].cost_per_year


def test_moving_levels_are_not_replayed_as_fixed_ones(planner):
    with pytest.raises(DmsError, match="follow a forecast"):
        fresh_years(planner.cheapest)


def test_the_workbook_and_the_report_carry_the_calendar_and_the_range(planner):
    dossier = Dossier(planner, HALF)
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook_bytes(dossier)))
    assert len(book.get_sheet_by_name("Calendar").to_python()) == 1 + 12 * 52
    summary = dict(book.get_sheet_by_name("Summary").to_python())
    low, high = planner.emission_range(dossier.outcome.plan)
    assert [summary[f"emission_{end}_tonnes_per_year"] for end in ("low", "high")] == pytest.approx(
        [low, high]
    )
    report = report_bytes(dossier).decode()
    assert tonnes_between(low, high) in report and "no trend or season" not in report


def test_a_products_band_holds_four_in_five_of_its_coming_sales():
    sales = seasonal_sales(12, 208)[0]
    planner = Planner(selling(sales[:, :156]), policy="forecast")
    charts = [ProductForecast.of(planner, planner.solve(HALF), index) for index in range(12)]
    low, high = (np.array([getattr(each, edge)[-52:] for each in charts]) for edge in ("low", "high"))
    assert 0.72 < ((low <= sales[:, 156:]) & (sales[:, 156:] <= high)).mean() < 0.9
