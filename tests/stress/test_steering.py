"""The rest of the year on what is left of the cap."""

import json
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dms_core import Planner, Target, backtest, steer
from dms_core.model import YearSoFar
from tests.instances import list_without_demand, products, sales_file, seasonal_sales, selling

#: The history ends with 29 June 2025.
SALES = seasonal_sales(8, 130)[0]
SOLVE = "list.csv --history sales.csv --policy forecast --cap 11"


@pytest.fixture
def dms(dms):
    list_without_demand("list.csv", 8)
    sales_file("sales.csv", SALES)
    return dms


@pytest.fixture(scope="module")
def planner():
    return Planner(selling(SALES, first_day=date(2023, 1, 2)), policy="forecast")


@pytest.mark.parametrize(
    ("columns", "end", "today", "rest"),
    [
        ({"first_day": date(2025, 1, 6)}, date(2025, 12, 31), None, (0, 41)),
        ({"first_day": date(2025, 1, 6)}, date(2025, 3, 17), None, (0, 1)),
        ({"first_day": date(2025, 1, 6)}, date(2025, 12, 31), date(2025, 4, 16), (4, 41)),
        ({"first_day": date(2025, 1, 1), "period": "month"}, date(2025, 12, 31), None, (0, 2)),
        ({"first_day": date(2023, 12, 22), "period": "day"}, date(2024, 12, 31), None, (0, 366)),
        ({}, date(2025, 12, 31), date(2025, 12, 4), (0, 4)),
    ],
)
def test_the_periods_that_are_left(columns, end, today, rest):
    assert YearSoFar(0, end, today).rest(selling(np.ones((1, 10)), **columns)) == rest


def test_the_more_was_emitted_the_cleaner_the_rest(planner):
    results = [steer(planner, Target.cap(11), emitted, "2025-12-31") for emitted in (2, 8.2, 8.35, 12)]
    percents = [each.plan.target.value for each in results]
    assert percents == sorted(set(percents)) and (percents[0], percents[-1]) == (0, 100)
    assert all(each.expected_year_tonnes <= 11 and each.chance_under_cap > 0.7 for each in results[:3])
    assert results[2].unsteered_chance_under_cap < results[2].chance_under_cap
    cleanest = 0.0005 * planner.rule.prospect.path[:, :26].sum()
    assert (results[3].shortfall_tonnes, results[3].chance_under_cap) == (pytest.approx(1 + cleanest), 0)


def test_the_planned_path_is_seasonal(planner):
    result = steer(planner, Target.reduce(100), 5, "2025-12-31")
    past, rest = result.planned_past_tonnes, result.planned_rest_tonnes
    assert past.sum() + rest.sum() == pytest.approx(result.cap_tonnes)
    assert past.sum() / result.cap_tonnes == pytest.approx(
        0.5 + 0.7 / np.pi, abs=0.04
    )  # the sine's first half


def test_without_a_history_the_year_is_even():
    result = steer(Planner(products()), Target.reduce(100), 0.1, date(2025, 12, 31), today="2025-10-02")
    assert result.periods_left == 13 and result.planned_past_tonnes.sum() == pytest.approx(0.75 * 0.52)


@pytest.mark.parametrize("policy", ["forecast", "dual-index"])
@pytest.mark.parametrize(
    ("approach", "fast_emission"), [("dms", 5.0), ("bms", 5.0), ("dms", [5.0, 0.1] * 10)]
)
def test_a_year_that_would_break_its_cap_is_steered_under_it(policy, approach, fast_emission):
    sales = seasonal_sales(20)[0]
    sales[:, 104:] *= np.where(np.arange(52) % 13 == 3, 1.8, 1.0)  # promotions that nothing foretold
    listed = selling(np.rint(sales), fast_emission=fast_emission, backorder_cost=6.0, holding_cost=0.2)
    kept, steered = (
        backtest(listed, Target.reduce(50), policy=policy, approach=approach, steer=each)
        for each in (False, True)
    )
    assert kept.realised_emission_tonnes_per_year > 1.03 * kept.cap_tonnes_per_year
    assert 0.88 < steered.realised_emission_tonnes_per_year / steered.cap_tonnes_per_year <= 1.01


def test_solve_and_orders_steer_alike_and_a_scenario_remembers(dms):
    year = "--emitted 8.3 --year-end 2025-12-31"
    code, said, messages = dms(f"solve {SOLVE} {year} --json --out steered.csv --save plan.json")
    figures, unsteered = json.loads(said), json.loads(dms(f"solve {SOLVE} --json")[1])
    assert code == 0 and "counted from 2025-06-30" in messages
    assert (figures["steering"]["periods_left"], figures["steering"]["left_tonnes"]) == (
        26,
        pytest.approx(2.7),
    )
    assert figures["emission_tonnes_per_year"] < unsteered["emission_tonnes_per_year"]
    assert dms("solve plan.json --json")[1:] == (said, messages[messages.index("Note: The rest") :])

    level = pd.read_csv("steered.csv").loc[0, "slow_base_stock"]
    assert dms(f"orders {SOLVE} {year} --sku P1 --on-hand {level - 9} --out orders.csv")[0] == 0
    assert pd.read_csv("orders.csv").loc[0, ["fast_order", "slow_order"]].tolist() == [0, 9]
    messages = dms(f"orders {SOLVE} {year} --sku P1 --on-hand 0 --backlog 5000 --out orders.csv")[2]
    assert (
        "than the rest of the year can spare" in messages
        and pd.read_csv("orders.csv").loc[0, "fast_order"] == 0
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--emitted 12 --year-end 2025-12-31", "t over."),
        ("--emitted 5", "needs both"),
        ("--year-end 2025-12-31", "needs both"),
        ("--emitted -1 --year-end 2025-12-31", "Give a number from 0"),
        ("--emitted nan --year-end 2025-12-31", "Give a number from 0"),
        ("--emitted 5 --year-end 31.12.2025", "Cannot read the date"),
        ("--emitted 5 --year-end 2024-12-31", "The year ended"),
        ("--emitted 5 --year-end 2026-12-31", "more than a year away"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(dms, flags, cause):
    code, said, messages = dms(f"solve {SOLVE} {flags} --out policies.csv")
    assert (code, said) == (2, "") and cause in messages and not Path("policies.csv").exists()
