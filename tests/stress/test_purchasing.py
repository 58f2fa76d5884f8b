import json
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from dms_core import (
    Closure,
    DmsError,
    Planner,
    Target,
    backtest,
    calendar_table,
    policy_table,
    timetable_value,
    trace_table,
)
from dms_core.analysis import orders_for
from dms_core.model import Stock, as_of
from dms_core.outputs.text import change_text, order_text, timetable_text, year_text
from dms_core.stress import Factor, fresh_years, sensitivity
from dms_core.stress.backtesting import Rehearsal
from dms_core.stress.fresh_demand import replay_plan
from tests.instances import products, seasonal_sales, selling, with_terms
from tests.reference.order_book import Supplier, placed

FIRST_DAY, PRICE = date(2024, 1, 1), Target.carbon_price(500)
CLOSED_WEEKS = [year * 52 + week for year in range(4) for week in (20, 21, 22, 23)]
RULES = ["forecast", "dual-index"]


def week(number):
    return FIRST_DAY + timedelta(weeks=number)


def with_all_three(listed):
    closed = tuple(Closure(week(number), week(number) + timedelta(6)) for number in CLOSED_WEEKS)
    return replace(listed, production_time=6, order_cycle=3, closed=closed, first_day=FIRST_DAY)


@pytest.fixture(scope="module")
def listed():
    return with_all_three(selling(seasonal_sales(40, seed=2)[0], fast_cost=1.2, fast_emission=1.0))


@pytest.fixture(scope="module")
def rehearsal(listed):
    return Rehearsal.of(listed, "forecast", 0, ())


def test_the_trace_is_what_an_order_book_gives_and_the_first_held_out_week_orders(listed, rehearsal):
    result = rehearsal.run(Target.reduce(20), "dms", steer=False)
    supplier = Supplier(1, 5, 6, 3, 104, frozenset(CLOSED_WEEKS))
    rows = trace_table(result).query("sku == 'P1'")
    net, arriving, readying = rows["slow_base_stock"].iloc[0], defaultdict(float), defaultdict(float)
    for now, row in enumerate(rows.itertuples(), result.first_period):
        step = rehearsal._schedule(result.plan.products, now).fast_level_step[0]
        orders = placed(
            supplier, now, (row.fast_base_stock, row.slow_base_stock), step, net, arriving, readying
        )
        readying.pop(now, 0)
        readying[supplier.ready(now)] += orders[0]
        arriving[now + 1] += orders[1]
        arriving[now + 5] += orders[2]
        net += arriving.pop(now, 0) - row.demand
        assert (row.purchase_order, row.fast_order, row.slow_order, row.net_stock) == (*orders, net)
    assert rows["fast_order"].sum() > 0
    assert result.trace.purchase_order[-52].any()


def test_no_order_knows_later_sales(listed, rehearsal):
    changed = listed.history.copy()
    changed[:, 130:] *= 3
    other = Rehearsal(replace(listed, history=changed), rehearsal.planner)
    first, second = (each.run(Target.reduce(50), "dms", steer=True).trace for each in (rehearsal, other))
    for name in ("purchase_order", "fast_order", "slow_order", "slow_base_stock"):
        assert np.array_equal(getattr(first, name)[:-25], getattr(second, name)[:-25], equal_nan=True)
    assert not np.array_equal(first.purchase_order, second.purchase_order)


@pytest.mark.parametrize("terms", [False, True], ids=["alone", "with delays and sizes"])
def test_the_forecast_rule_states_its_year_and_beats_longer_lead_times(listed, terms):
    true = with_terms(listed) if terms else listed
    longer = replace(true, production_time=0, order_cycle=1, closed=(), fast_lead_time=7, slow_lead_time=11)
    aware, blind = (
        Rehearsal(true, Planner(as_of(known, 104), policy="forecast")).run(PRICE, "dms", steer=False)
        for known in (true, longer)
    )
    low, high = aware.emission_range_tonnes_per_year
    assert low < aware.realised_emission_tonnes_per_year < high
    assert aware.realised_cost_per_year == pytest.approx(aware.stated_cost_per_year, rel=0.06)
    assert aware.realised_cost_per_year < blind.realised_cost_per_year
    assert aware.realised_emission_tonnes_per_year < blind.realised_emission_tonnes_per_year


def test_a_steered_year_keeps_its_cap(listed):
    result = backtest(replace(listed, fast_emission=5), Target.reduce(30), policy="forecast", steer=True)
    assert 0.85 < result.realised_emission_tonnes_per_year / result.cap_tonnes_per_year <= 1.01


def test_the_range_of_steady_demand_holds_nine_years_in_ten():
    planner = Planner(with_all_three(products(20, demand_mean=np.linspace(20, 40, 20), fast_cost=2)))
    plan = planner.solve(Target.reduce(30))
    (low, high), years = planner.emission_range(plan), fresh_years(plan).yearly_tonnes
    assert 0.83 < np.mean((low <= years) & (years <= high)) < 0.97


@pytest.mark.parametrize("policy", RULES)
@pytest.mark.parametrize("production", [6, 0])
def test_the_calendar_keeps_the_timetable_and_buys_what_is_sold(listed, policy, production):
    planner = Planner(replace(as_of(listed.take(range(6)), 104), production_time=production), policy=policy)
    plan = planner.solve(Target.reduce(20))
    weekly = calendar_table(planner, plan).groupby("period").sum(numeric_only=True).reset_index(drop=True)
    leaving = weekly["expected_fast_order"] + weekly["expected_slow_order"]
    ordered = weekly["expected_purchase_order" if production else "expected_slow_order"]
    assert not leaving[20:24].any() and not ordered[weekly.index % 3 > 0].any()
    assert leaving.sum() == pytest.approx(weekly["forecast"].sum(), rel=0.08)
    assert weekly["expected_fast_order"].sum() == pytest.approx(
        52 * (plan.products.fast_share * plan.assortment.demand_mean).sum(), rel=0.01
    )
    if production:
        assert leaving[6:20].tolist() == pytest.approx(ordered[:14].tolist(), rel=1e-3)


def test_a_calendar_of_packs_holds_orders_that_can_be_placed():
    planner = Planner(with_all_three(products(order_multiple=12, slow_minimum_order=100, fast_cost=1.5)))
    table = calendar_table(planner, planner.cheapest)
    bought = table["expected_purchase_order"]
    assert not (table.filter(like="_order") % 12).to_numpy().any()
    assert bought[bought > 0].min() == 108
    assert bought.sum() == pytest.approx(20 * 52, abs=108)


@pytest.mark.parametrize("policy", RULES)
def test_blocked_and_ending_products_count_only_while_they_are_bought(policy):
    sales = np.tile(np.random.default_rng(0).poisson(30, 104), (3, 1))
    ends = (None, week(104 + 12), None)
    listed = selling(
        sales, first_day=FIRST_DAY, production_time=2, can_order=[True, True, False], last_sale_day=ends
    )
    planner = Planner(listed, policy=policy)
    plan = planner.solve(Target.reduce(100))
    assert plan.products.emission_kg / plan.products.emission_kg[0] == pytest.approx([1, 0.25, 0], abs=0.005)
    assert plan.products.cost / plan.products.cost[0] == pytest.approx([1, 0.25, 0], abs=0.03)
    bought = calendar_table(planner, plan)["expected_purchase_order"].to_numpy().reshape(3, 52)
    assert [np.flatnonzero(each).max(initial=-1) for each in bought] == [51, 5, -1]
    assert order_text.rule(plan, 2) == "It is blocked. Sell what is left, and order nothing."
    assert policy_table(plan)["can_order"].tolist() == [1, 1, 0]
    if policy == "dual-index":
        assert replay_plan(plan, 50_000).cost == pytest.approx(plan.products.cost, rel=0.02)


@pytest.mark.parametrize(
    ("closes", "said"), [(2, "No new order can leave"), (8, "Order by 2024-01-08"), (12, None)]
)
def test_a_closure_before_the_first_arrival_gets_a_plan_and_a_warning(closes, said):
    closed = (Closure(week(closes), week(closes + 3)),)
    planner = Planner(products(production_time=6, first_day=FIRST_DAY, closed=closed))
    assert planner.cheapest.cost_per_year > 0
    assert [note.startswith("Warning: ") and said in note for note in planner.rule.notes] == [True] * bool(
        said
    )


def test_a_what_if_follows_the_same_levels_under_the_timetable():
    planner = Planner(with_all_three(products(4, fast_cost=2)))
    plan = planner.solve(Target.reduce(30))
    later = sensitivity(planner, plan, [Factor.SLOW_LEAD_TIME]).cases[-1]
    world = replace(plan.products, assortment=replace(plan.assortment, slow_lead_time=6))
    assert later.kept.cost_per_year == pytest.approx(
        52 * replay_plan(replace(plan, products=world), 50_000).cost.sum(), rel=0.02
    )
    assert later.kept.cost_per_year > later.replanned.cost_per_year


def test_the_buyers_answers_are_what_replays_differ_by():
    listed = with_all_three(products(4, fast_cost=2, demand_mean=[20, 25, 30, 35]))

    def replayed(world):
        seen = replay_plan(Planner(world).solve(PRICE), 104_000)
        return 52 * (seen.cost + seen.emission_kg / 2).sum()

    planner, now = Planner(listed), replayed(listed)
    value = timetable_value(planner, plan := planner.solve(PRICE))
    assert value.closure_cost_per_year == pytest.approx(now - replayed(replace(listed, closed=())), rel=0.15)
    assert value.production_saving_per_year == pytest.approx(
        now - replayed(replace(listed, production_time=4)), rel=0.2
    )
    # The order of week 12 is ready in week 18; that of week 15 would be in week 21, which is closed.
    assert [(len(each.skus), each.order_by) for each in value.deadlines] == [(4, week(12))]
    assert f"order by {week(12)}." in timetable_text.buyer_sentences(value, plan)[0]
    with pytest.raises(DmsError, match="no production time"):
        timetable_value(plain := Planner(products()), plain.cheapest)


def test_the_back_test_says_how_much_it_left_out_as_blocked():
    result = backtest(selling([[30] * 12, [10] * 12], can_order=[True, False]), PRICE)
    assert not result.trace.slow_order[:, 1].any() and not result.trace.net_stock[:, 1].any()
    assert "left out, which is 25% of the units sold" in year_text.backtest_detail(result)


def test_the_rule_in_words_has_the_levels_of_the_csv():
    plan = Planner(with_all_three(products(fast_cost=2, fast_lead_time=1, slow_lead_time=6))).cheapest
    row, text = policy_table(plan).iloc[0], order_text.rule(plan, 0)
    assert f"on order up to {row['slow_base_stock']:.0f} units" in text
    assert f"within 3 weeks up to {row['fast_base_stock']:.0f} units" in text
    assert f"within 1 week must reach {row['fast_base_stock'] - 40:.0f} units, and 20 more" in text
    assert f"closed from {week(20)}" in text


@pytest.mark.parametrize(
    ("columns", "said", "noted"),
    [
        ({"order_day": week(1)}, f"next order day is in the week of {week(1)}", "No order is due before"),
        (
            {"closed": (Closure(week(0), week(2)),)},
            "closed, so nothing can leave",
            "closed, so nothing leaves",
        ),
        ({"can_order": False}, "It is blocked", "Choose the mode yourself"),
        (
            {"last_sale_day": week(7)},
            "No order could arrive by its last day of sale",
            "Choose the mode yourself",
        ),
    ],
)
def test_this_periods_orders_say_why_nothing_is_bought_or_sent(columns, said, noted):
    listed = replace(with_all_three(products(slow_lead_time=9)), **columns)
    plan, stocks = Planner(listed).solve(Target.reduce(100)), [Stock("P1", 0, backlog=5, ready=50)]
    orders = orders_for(plan, stocks)
    assert said in order_text.order(plan, orders[0])
    assert [noted in note for note in order_text.notes_on_orders(plan, stocks, orders)] == [True]


def test_a_new_list_says_which_timetables_it_changes():
    old = with_all_three(products(3))
    new = replace(old, production_time=[6, 0, 4], closed=())
    assert change_text.replaced_list(old, new)[1:] == [
        "What changes at the suppliers: production time for 2 products; closures for 3 products."
    ]


def test_the_command_line_plans_orders_and_answers_the_buyer(dms, list_file, tmp_path):
    planned = f"{list_file(products(fast_cost=2))} --reduce 0 --production-days 56 --order-cycle-days 28"
    code, out, _ = dms(f"buyer {planned} --json")
    assert (code, json.loads(out)["timetable"]["periods_less"]) == (0, 2)
    assert dms(f"solve {planned} --out policy.csv")[0] == 0
    policy = pd.read_csv(tmp_path / "policy.csv").iloc[0]
    assert (policy["production_time"], policy["order_cycle"], policy["fast_cover"]) == (8, 4, 3)
    (tmp_path / "stock.csv").write_text("sku,on_hand,in_production,ready\nP1,0,100,20\n")
    for stock in ("--stock stock.csv", "--sku P1 --on-hand 0 --in-production 100 --ready 20"):
        assert dms(f"orders {planned} {stock} --out orders.csv")[0] == 0
        order = pd.read_csv(tmp_path / "orders.csv").iloc[0]
        assert (order["purchase_order"], order["fast_order"]) == (policy["slow_base_stock"] - 120, 20)
    assert "far too large" in dms(f"orders {planned} --sku P1 --on-hand 0")[2]
