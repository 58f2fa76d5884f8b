"""`dms backtest` keeps its contract, and the forecast rule earns its place by it."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dms_core import Planner, Target, backtest, read_products
from dms_core.model import Policy, SupplyCalendar, with_history
from dms_core.rules import Levels, Stockroom
from dms_core.simulator.replay import replay
from dms_core.stress.backtesting import held_out_periods
from tests.instances import list_without_demand, products, sales_file, seasonal_sales, selling

SALES = seasonal_sales(5, 130)[0]
PRICE = Target.carbon_price(500)
LEVELS = ["fast_base_stock", "slow_base_stock"]


@pytest.fixture
def dms(dms):
    list_without_demand("list.csv", 5)
    sales_file("sales.csv", SALES)
    sales_file("earlier.csv", SALES[:, :-52])
    return dms


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--policy capped",
        "--empirical",
        "--default demand_mean=50",
        "--policy forecast",
        "--policy forecast --approach sms --growth 5%",
        "--policy forecast --approach bms --lock P2=fast",
    ],
)
def test_the_plan_is_that_of_solve_and_the_trace_adds_up(dms, flags):
    if "demand_mean" in flags:
        pd.read_csv("list.csv").assign(demand_mean=50).to_csv("list.csv", index=False)
    code, said, _ = dms(f"backtest list.csv --history sales.csv --reduce 40 {flags} --json --out trace.csv")
    result, trace = json.loads(said), pd.read_csv("trace.csv")
    solved = json.loads(
        dms(f"solve list.csv --history earlier.csv --reduce 40 {flags} --json --out policies.csv")[1]
    )
    assert (code, result["held_out_periods"]) == (0, 52)
    for name in ("cost_per_year", "emission_tonnes_per_year"):
        assert result[f"stated_{name}"] == solved[name]
    for name in ("cap_tonnes_per_year", "emission_range_tonnes_per_year"):
        assert result[name] == solved[name]

    assert list(trace) == [
        "sku",
        "period",
        "held_out",
        "demand",
        *LEVELS,
        "fast_order",
        "slow_order",
        "net_stock",
    ]
    assert trace["period"].is_monotonic_increasing and trace["held_out"].tolist() == [0] * 130 + [1] * 260
    held = trace[trace["held_out"] == 1]
    np.testing.assert_array_equal(held.head(5)[LEVELS], pd.read_csv("policies.csv")[LEVELS])
    np.testing.assert_array_equal(held["demand"], SALES[:, -52:].T.ravel())
    for _, rows in trace.groupby("sku"):
        fast, slow = rows["fast_order"], rows["slow_order"]
        arrived = fast.shift(1, fill_value=0) + slow.shift(5, fill_value=0)
        np.testing.assert_allclose(rows["net_stock"].diff()[1:], (arrived - rows["demand"])[1:], atol=1e-6)
        before = rows["net_stock"] + rows["demand"]  # the period's arrivals are in
        near = before + slow.shift(4, fill_value=0)
        np.testing.assert_allclose(fast, (rows["fast_base_stock"] - near).clip(lower=0).fillna(0), atol=1e-6)
    sold, flown, net = held["demand"].sum(), held["fast_order"].sum(), held["net_stock"]
    cost = 0.1 * net.clip(lower=0).sum() - 3 * net.clip(upper=0).sum() + sold + flown
    assert result["realised_cost_per_year"] == pytest.approx(cost)
    assert result["realised_emission_tonnes_per_year"] == pytest.approx((0.5 * sold + 4.5 * flown) / 1000)
    assert result["realised_fill_rate"] == pytest.approx(
        1 - np.minimum(held["demand"], -net.clip(upper=0)).sum() / sold
    )


@pytest.mark.parametrize("policy", ["dual-index", "forecast"])
@pytest.mark.parametrize("steer", [False, True])
@pytest.mark.parametrize(("period", "times"), [(78, 3.0), (100, 50.0), (115, 0.0)])
def test_nothing_looks_ahead(policy, steer, period, times):
    listed, changed = selling(SALES), SALES.copy()
    changed[:, period:] = SALES[:, period:] * times + 0.5
    one, other = (
        backtest(each, Target.reduce(50), policy=policy, steer=steer)
        for each in (listed, with_history(listed, changed))
    )
    known = period - one.first_period + 1
    for name in ("fast_order", "slow_order", *LEVELS):
        np.testing.assert_array_equal(getattr(one.trace, name)[:known], getattr(other.trace, name)[:known])
    assert one.emission_range_tonnes_per_year == other.emission_range_tonnes_per_year
    assert not np.array_equal(one.trace.slow_order, other.trace.slow_order)


@given(
    st.integers(0, 3),
    st.integers(0, 4),
    st.sampled_from([(12, 40, None), (12, 40, 7), (None, 30, None), (15, None, None), (-3, 9, None)]),
    st.lists(st.integers(0, 25), min_size=1, max_size=30),
)
def test_the_stockroom_is_the_literal_replay(fast_lead, gap, policy, demand):
    expected = replay(Policy(*policy), fast_lead, fast_lead + gap, np.array(demand))
    levels = Levels(*(np.array([level], dtype=float) for level in (*policy, 0)))
    product = products(fast_lead_time=fast_lead, slow_lead_time=fast_lead + gap)
    room = Stockroom(SupplyCalendar(product, 0, len(demand)), levels)
    for period, sold in enumerate(demand):
        (fast, slow, _), _ = room.advance(levels, np.array([sold]))
        assert (fast, slow, room.net_stock) == (
            expected.fast_order[period],
            expected.slow_order[period],
            expected.net_stock[period],
        )


@pytest.mark.parametrize(("periods", "held"), [(6, 2), (30, 10), (52, 17), (91, 39), (104, 52), (300, 52)])
def test_a_short_history_holds_out_less(periods, held):
    assert held_out_periods(selling(np.ones((1, periods)))) == held


def test_part_of_a_year_is_scaled_up_and_said_to_be(dms):
    sales_file("sales.csv", np.full((5, 30), 10))
    code, said, _ = dms("backtest list.csv --history sales.csv --reduce 100")
    assert code == 0 and "for the last 10 weeks: 1.3 t a year" in said and "scaled up" in said


def test_unobserved_periods_count_as_no_demand_and_are_owned_up_to(dms):
    sales = np.full((5, 104), 10.0)
    sales[0, 52:] = np.nan
    sales_file("sales.csv", sales)
    assert (
        "20% of the stated emission falls on unobserved"
        in dms("backtest list.csv --history sales.csv --reduce 100")[1]
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--reduce 50 --default demand_mean=5 --default demand_std=3", "needs a sales history"),
        ("--history sales.csv --carbon-price 100 --steer", "no cap to steer to"),
        ("--history sales.csv --cap 0.001", "lowest reachable"),
        ("--history sales.csv", "exactly one target"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(dms, flags, cause):
    code, said, messages = dms(f"backtest list.csv {flags} --out trace.csv")
    assert (code, said) == (2, "") and cause in messages and not Path("trace.csv").exists()


def share_of_steady(listed):
    forecast, steady = (backtest(listed, PRICE, policy=each) for each in ("forecast", "dual-index"))
    return np.divide(
        *(
            each.realised_cost_per_year + 500 * each.realised_emission_tonnes_per_year
            for each in (forecast, steady)
        )
    )


def test_a_forecast_pays_on_seasons_and_does_no_harm_on_noise():
    random = np.random.default_rng(8)
    assert share_of_steady(selling(seasonal_sales(30)[0])) < 0.75
    assert share_of_steady(selling(random.negative_binomial(2, 0.1, (60, 130)))) < 1.03
    assert (
        share_of_steady(selling((random.random((100, 156)) < 0.08) * random.geometric(0.1, (100, 156))))
        < 1.03
    )


@pytest.mark.parametrize(
    ("name", "most"),
    [("retail", 0.46), ("departments", 0.44), ("beer", 0.49), ("carparts", 0.74), ("steady", 1.02)],
)
def test_real_years(real_data, name, most):
    folder = real_data.parent / "years"
    if not folder.is_dir():
        pytest.skip("the folder of real years is absent")
    listed = read_products(folder / f"{name}_products.csv", history=folder / f"{name}_sales.csv")
    assert share_of_steady(listed) <= most
    assert any("--policy forecast" in note and note.startswith("Warning") for note in listed.notes) == (
        name != "steady"
    )
    steered = backtest(listed, Target.reduce(70), policy="forecast", steer=True)
    assert steered.realised_emission_tonnes_per_year <= 1.01 * steered.cap_tonnes_per_year


def test_steady_levels_stay_the_default_with_a_warning_that_names_the_remedy(dms):
    _, said, messages = dms("solve list.csv --history sales.csv --reduce 50 --json")
    assert (
        json.loads(said)["policy"] == "dual-index"
        and "Warning: Seasonality" in messages
        and "--policy forecast" in messages
    )
    assert "Warning" not in dms("solve list.csv --history sales.csv --reduce 50 --policy forecast")[2]
    with pytest.warns(UserWarning, match='policy="forecast"'):
        Planner(read_products("list.csv", history="sales.csv"))


def test_stress_leaves_out_what_has_no_meaning_for_a_forecast(dms):
    code, said, _ = dms(
        "stress list.csv --history sales.csv --reduce 50 --policy forecast --vary fast-price --out run"
    )
    assert (
        code == 0
        and said.startswith("Had you followed this plan last year")
        and "simulated years" not in said
    )
    assert not [path for path in Path("run").iterdir() if "replay" in path.name or "single" in path.name]
    rules = pd.read_csv("run/backtest-totals.csv")["rule"].tolist()
    assert rules == ["Levels follow a forecast", "Levels follow a forecast, steered", "Steady levels"]
