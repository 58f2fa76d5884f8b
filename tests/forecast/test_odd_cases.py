"""Each gets a sensible plan with a note: no crash, and no wild level."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from dms_core import DmsError, Planner, Target, backtest, calendar_table
from tests.instances import products, seasonal_sales, selling

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
HALF = Target.reduce(50)


def steady(count=8, periods=130):
    return seasonal_sales(count, periods, swing=0, seed=7)[0]


def planned(listed):
    """The notes, the plan, and each product's highest level of the coming year."""
    planner = Planner(listed, policy="forecast")
    plan = planner.solve(HALF)
    table = calendar_table(planner, plan)
    assert np.isfinite(table[["forecast", "expected_fast_order", "expected_slow_order"]]).all().all()
    highest = table.groupby("sku", sort=False)[["fast_base_stock", "slow_base_stock"]].max().max(axis=1)
    low, high = planner.emission_range(plan)
    assert 0 <= low <= plan.emission_tonnes_per_year <= high < np.inf
    return " ".join(planner.rule.notes), plan, highest.to_numpy()


@pytest.mark.parametrize("count", [1, 8])
@pytest.mark.parametrize(
    ("periods", "note"),
    [(1, "less than a year"), (3, "3 weeks"), (14, "no season"), (52, "each season once"), (53, "once")],
)
def test_a_short_history(count, periods, note):
    sales = steady(count, periods)
    notes, _, highest = planned(selling(sales))
    assert note in notes and "no dates" in notes
    assert (highest >= 2 * sales.mean(axis=1)).all() and (
        highest < (12 if periods > 3 else 25) * sales.mean(axis=1)
    ).all()


@pytest.mark.parametrize(
    ("where", "value", "note", "least", "most"),
    [
        (slice(0, 118), 0, "Began to sell", 0.7, 2.5),
        (slice(0, 129), 0, "", 0, 1.5),
        (slice(100, None), 0, "No sale for unusually long", 0, 0.35),
        (slice(None), 0, "Never sold", 0, 0),
        (slice(20, 90), np.nan, "Unobserved periods", 0.85, 1.2),
        (slice(110, None), np.nan, "Unobserved periods", 0.85, 1.2),
        (slice(40, 41), 1e5, "One huge order", 0.85, 1.25),
        (slice(129, None), 1e5, "One huge order", 0.85, 1.25),
    ],
)
def test_one_odd_product_among_ordinary_ones(where, value, note, least, most):
    sales = steady()
    usual = planned(selling(sales))[2]
    sales[0, where] = value
    notes, _, highest = planned(selling(sales))
    assert note in notes and (not note or "('P1')" in notes)
    assert least <= highest[0] / usual[0] <= most
    assert highest[1:] == pytest.approx(usual[1:], rel=0.2)


def test_a_product_that_is_not_in_the_history_is_planned_on_the_lists_demand():
    history = steady(3)
    history[0] = np.nan
    notes, plan, highest = planned(products(3, history=history, demand_mean=[20, *history[1:].mean(axis=1)]))
    exact = Planner(products()).solve(Target.carbon_price(plan.carbon_price_per_tonne)).products
    assert "list's own demand: 1 product" in notes
    assert plan.assortment.demand_mean[0] == pytest.approx(20, rel=0.03)
    assert highest[0] == pytest.approx(exact.slow_base_stock[0], rel=0.15)


def test_constant_sales_need_no_stock():
    _, plan, highest = planned(selling(np.full((2, 110), 10)))
    assert highest.tolist() == pytest.approx([60, 60], abs=1) and plan.products.on_hand.max() < 1


def test_fractions_of_a_unit_are_not_rounded_away():
    sales = steady(4)
    whole, small = (planned(selling(sales * unit))[2] for unit in (1, 0.001))
    assert 1000 * small == pytest.approx(whole, rel=0.1)


@pytest.mark.parametrize(
    "columns",
    [
        {"slow_lead_time": 1},
        {"fast_lead_time": 0, "slow_lead_time": 0},
        {"slow_lead_time": 200},
        {"has_fast": [True, False, True], "has_slow": [False, True, True]},
        {"backorder_cost": 0.02},
        {"backorder_cost": 1e4},
        {"period": "day", "slow_lead_time": 45},
    ],
    ids=str,
)
def test_any_lead_times_modes_and_service_level(columns):
    listed = selling(steady(3), **columns)
    highest = planned(listed)[2]
    assert (highest < 4 * (listed.slow_lead_time + 1) * listed.demand_mean).all()
    assert backtest(listed, HALF, policy="forecast", steer=True).realised_cost_per_year > 0


@settings(max_examples=25)
@given(
    arrays(
        float,
        st.tuples(st.integers(1, 3), st.integers(6, 40)),
        elements=st.sampled_from([0, 0, 1, 7, 0.25, 1e9, np.nan]),
    )
)
def test_any_history_gives_a_finite_plan(history):
    history[0, 0] = np.nan_to_num(history[0, 0])
    listed = selling(history, period="month", fast_lead_time=0, slow_lead_time=2)
    assert (planned(listed)[2] <= 100 * np.nanmax(history) + 5).all()
    for policy in ("forecast", "dual-index"):
        result = backtest(listed, HALF, policy=policy, steer=True)
        assert np.isfinite([result.realised_cost_per_year, *result.emission_range_tonnes_per_year]).all()


def test_with_no_history_and_no_forecast_it_says_what_it_needs(dms):
    with pytest.raises(DmsError, match="needs a sales history"):
        Planner(products(), policy="forecast")
    dms("generate --products 3 --out list.csv")
    code, said, messages = dms("solve list.csv --reduce 50 --policy forecast")
    assert (code, said) == (2, "") and "--history" in messages and "--forecast" in messages
