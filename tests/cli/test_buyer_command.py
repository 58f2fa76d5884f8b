import io
import json
import math

import numpy as np
import pandas as pd
import pytest

LIST = """sku,demand_mean,demand_std,holding_cost,backorder_cost,fast_lead_time,slow_lead_time,fast_cost,\
slow_cost,fast_emission,slow_emission,Case pack,MOQ,slow_delay_chances
<b>A</b>,30,20,1,19,1,4,6,1,9,1,12,100,0.55 0.3 0.1 0.05
B,400,150,0.1,2,0,3,0.5,0.1,2,0.1,,900,0.6 0.4
C,2,2,4,70,1,5,20,2,30,2,6,,
"""


@pytest.fixture(autouse=True)
def _list(tmp_path):
    (tmp_path / "list.csv").write_text(LIST)


def follow(row, product, periods=80_000):
    """Cost and emission a period, for someone who has only the policy CSV's row and the list's prices."""
    random, mean = np.random.default_rng(0), product.demand_mean
    chance = mean / product.demand_std**2
    demand = random.negative_binomial(mean * chance / (1 - chance), chance, periods).tolist()
    chances = [float(each) for each in str(row.slow_delay_chances).split()]
    delays = random.choice(len(chances), periods, p=chances).tolist()
    pack, minimum = np.nan_to_num([row.order_multiple, row.slow_minimum_order], nan=[1, 0]).tolist()
    due, net, stock_cost, flown = [0.0] * (periods + 20), 0.0, 0.0, 0.0
    holding, backorder = float(product.holding_cost), float(product.backorder_cost)
    for t, sold in enumerate(demand):
        if (need := row.fast_base_stock - net - sum(due[t : t + row.fast_lead_time + 1])) > 0:
            due[t + row.fast_lead_time] += pack * math.ceil(need / pack)
            flown += pack * math.ceil(need / pack)
        if (need := row.slow_base_stock - net - sum(due[t : t + 20])) > 0:
            due[t + row.slow_lead_time + delays[t]] += pack * math.ceil(max(need, minimum) / pack)
        net += due[t] - sold
        stock_cost += holding * max(net, 0) + backorder * max(-net, 0)
    fast = flown / periods
    return (
        stock_cost / periods + fast * product.fast_cost + (mean - fast) * product.slow_cost,
        fast * product.fast_emission + (mean - fast) * product.slow_emission,
    )


def test_the_policy_csv_carries_all_that_it_takes_to_follow_the_rule(dms):
    code, text, _ = dms("solve list.csv --reduce 30 --out -")
    policies, listed = (pd.read_csv(io.StringIO(each)).set_index("sku") for each in (text, LIST))
    totals = np.sum([follow(row, listed.loc[row.Index]) for row in policies.itertuples()], axis=0)
    assert code == 0
    assert totals == pytest.approx(policies[["cost_per_period", "emission_kg_per_period"]].sum(), rel=0.01)


def test_the_buyer_is_answered_in_words_and_figures(dms):
    _, words, _ = dms("buyer list.csv --reduce 30 --to-on-time 90 --out minimums.csv")
    figures = json.loads(dms("buyer list.csv --reduce 30 --to-on-time 90 --json")[1])
    assert words.startswith("Going from 60% to 90% of slow orders on time saves $")
    assert figures["carrier"]["saved_if_replanned_per_year"] > 0
    ranked = [row["sku"] for row in figures["minimum_orders"]]
    assert ranked == pd.read_csv("minimums.csv")["sku"].tolist()
    assert sorted(ranked) == ["<b>A</b>", "B"]
    assert f"The dearest: {ranked[0]} ($" in words


def test_the_workbook_and_the_report_answer_the_buyer_too(dms, tmp_path):
    assert dms("solve list.csv --reduce 30 --approach bms --workbook plan.xlsx --report plan.html")[0] == 0
    sheets, page = (
        pd.read_excel("plan.xlsx", None, engine="calamine"),
        (tmp_path / "plan.html").read_text("utf-8"),
    )
    assert len(sheets["Minimum orders"]) == 2
    assert sheets["Policies"]["rule_in_words"][0].endswith(
        "at least 100 units, and round every order up to whole packs of 12."
    )
    assert "For 2 products, 60% of slow orders" in sheets["Assumptions"].set_index("item")["value"]["Delays"]
    assert "to 80% of slow orders on time" in page
    assert "<b>A</b>" not in page


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("buyer list.csv --reduce 0 --to-on-time 40", "more than today's 55%"),
        ("buyer plain.csv --reduce 0", "no delays and no minimum orders"),
        ("stress plain.csv --reduce 0 --vary on-time", "--slow-on-time"),
    ],
)
def test_a_question_without_an_answer_is_refused(dms, tmp_path, line, words):
    pd.read_csv(io.StringIO(LIST)).iloc[:, :11].to_csv(tmp_path / "plain.csv", index=False)
    code, _, messages = dms(line)
    assert code == 2
    assert words in messages


def test_a_delay_of_days_is_asked_about_in_the_carriers_own_share(dms, tmp_path):
    pd.read_csv(io.StringIO(LIST)).iloc[:, :11].to_csv(tmp_path / "plain.csv", index=False)
    late = "--slow-delay-days 5 --slow-on-time"
    dms(f"check plain.csv {late} 55% --out checked.csv")
    dms("solve checked.csv --carbon-price 100 --save stored.json")
    value = json.loads(dms("buyer stored.json --json")[1])["carrier"]
    today, then = (
        json.loads(dms(f"solve plain.csv {late} {share} --carbon-price 100 --json")[1])
        for share in ("55%", "80%")
    )
    assert (value["on_time_now"], value["on_time_then"]) == pytest.approx((0.55, 0.8))
    assert value["saved_if_replanned_per_year"] == pytest.approx(
        sum(today[name] - then[name] for name in ("cost_per_year", "carbon_charge_per_year"))
    )
