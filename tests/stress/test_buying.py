"""Late ships and order sizes in orders, the back-test, what-ifs and the buyer's answers."""

from dataclasses import replace

import numpy as np
import pytest

from dms_core import (
    DmsError,
    Planner,
    Target,
    backtest,
    calendar_table,
    carrier_value,
    minimum_order_table,
    trace_table,
)
from dms_core.analysis import orders_for
from dms_core.model import Stock, as_of, with_history
from dms_core.stress import Factor, fresh_years, sensitivity
from dms_core.stress.backtesting import Rehearsal
from tests.instances import (
    LATE,
    followed_totals,
    products,
    seasonal_sales,
    selling,
    with_terms,
    without_terms,
)

PRICE = Target.carbon_price(500)


@pytest.fixture(scope="module")
def planner():
    mean = np.geomspace(4, 900, 9)
    return Planner(with_terms(products(9, demand_mean=mean, demand_std=0.5 * mean + 1, slow_lead_time=5), 3))


@pytest.fixture(scope="module")
def seasonal():
    return with_terms(selling(seasonal_sales(40)[0]), 3)


def yearly(plan, world=None):
    """Money and tonnes from the literal replay, in the plan's own world or another."""
    plan = replace(plan, products=replace(plan.products, assortment=world or plan.assortment))
    return followed_totals(plan, 150_000) * (52, 0.052)


def test_the_plan_is_cheaper_than_one_that_ignores_the_terms(planner):
    blind = Planner(without_terms(planner.assortment)).solve(PRICE)
    aware, ignoring = (yearly(plan, planner.assortment) @ (1, 500) for plan in (planner.solve(PRICE), blind))
    assert aware < 0.99 * ignoring


def test_orders_now_are_raised_and_rounded_with_the_fast_one_first():
    plan = Planner(products(order_multiple=24, slow_minimum_order=50, fast_lead_time=1)).solve(
        Target.reduce(0)
    )
    levels = {"fast_base_stock": np.array([47.0]), "slow_base_stock": np.array([100.0])}
    plan = replace(plan, products=replace(plan.products, **levels))
    stocks = [Stock("P1", 10, due={3: 48}), Stock("P1", 10), Stock("P1", 99), Stock("P1", 0, 1, {1: 48})]
    placed = [(order.fast_order, order.slow_order) for order in orders_for(plan, stocks)]
    assert placed == [(48, 0), (48, 72), (0, 72), (0, 72)]


@pytest.mark.parametrize("policy", ["dual-index", "forecast"])
def test_the_calendar_holds_orders_that_can_be_placed_and_add_up(seasonal, policy):
    large = replace(seasonal, order_multiple=np.where(np.arange(40) % 2, 12_347, seasonal.order_multiple))
    large = with_history(large, large.history * np.where(np.arange(40) % 2, 1000, 1)[:, None])
    planner = Planner(large, policy=policy)
    table = calendar_table(planner, planner.solve(PRICE))
    sold, fast, slow = (table[name].to_numpy().reshape(40, 52) for name in table.columns[[2, 5, 6]])
    pack, minimum = large.order_multiple[:, None], large.slow_minimum_order[:, None]
    assert not (fast % pack).any()
    assert not (slow % pack).any()
    assert ((slow == 0) | (slow >= minimum)).all()
    assert (fast + slow).sum() == pytest.approx(sold.sum(), rel=0.03)


@pytest.mark.parametrize("policy", ["capped", "forecast"])
def test_a_back_test_can_be_audited_from_its_trace(seasonal, policy):
    result = backtest(seasonal, PRICE, policy=policy)
    table, caps = trace_table(result), np.nan_to_num(result.plan.products.slow_order_cap, nan=np.inf)
    for index, sku in enumerate(seasonal.sku):
        rows, terms = table[table["sku"] == sku], seasonal.terms(index)
        pack, due = terms.order_multiple, np.zeros(len(rows) + 9)
        net = np.nanmax(rows.iloc[0][["fast_base_stock", "slow_base_stock"]].to_numpy(float))
        for t, row in enumerate(rows.itertuples()):
            due[t + 1] += (
                fast := pack * np.ceil(np.fmax(row.fast_base_stock - net - due[t : t + 2].sum(), 0) / pack)
            )
            need = min(np.fmax(row.slow_base_stock - net - due[t:].sum(), 0), caps[index])
            slow = need and pack * np.ceil(max(need, terms.slow_minimum_order) / pack)
            due[t + 5 + row.slow_order_delay] += slow
            net += due[t] - row.demand
            assert (row.fast_order, row.slow_order, row.net_stock) == (fast, slow, net)
    delays = table["slow_order_delay"][table["slow_order"] > 0]
    assert np.bincount(delays) / len(delays) == pytest.approx(LATE, abs=0.05)


@pytest.mark.parametrize(("periods", "delays"), [(0, LATE), (8, ()), (8, LATE)])
def test_the_forecast_rule_states_its_year_and_beats_one_that_ignores_the_terms(periods, delays):
    true = with_terms(selling(seasonal_sales(60, seed=3)[0]), periods, delays)
    aware, blind = (
        Rehearsal(true, Planner(as_of(known, 104), policy="forecast")).run(PRICE, "dms", steer=False)
        for known in (true, without_terms(true))
    )
    assert aware.realised_cost_per_year == pytest.approx(aware.stated_cost_per_year, rel=0.05)
    assert aware.realised_emission_tonnes_per_year == pytest.approx(
        aware.stated_emission_tonnes_per_year, rel=0.06
    )
    aware, blind = (
        each.realised_cost_per_year + 500 * each.realised_emission_tonnes_per_year for each in (aware, blind)
    )
    assert aware < blind


def test_the_range_holds_nine_years_in_ten(planner):
    plan = planner.solve(Target.reduce(30))
    (low, high), years = planner.emission_range(plan), fresh_years(plan).yearly_tonnes
    assert 0.85 < np.mean((low <= years) & (years <= high)) < 0.96


def test_a_better_carrier_saves_what_two_replays_differ_by(planner):
    plan = planner.solve(PRICE)
    value, today = carrier_value(planner, plan), yearly(plan)
    better = replace(planner.assortment, slow_delay_chances=(0.8, 0.4 / 3, 0.4 / 9, 0.2 / 9))
    assert (value.on_time_now, value.on_time_then) == pytest.approx((0.55, 0.8))
    saved = value.saved_cost_per_year, value.saved_tonnes_per_year
    assert saved == pytest.approx(today - yearly(plan, better), rel=0.15)
    replanned = (today - yearly(Planner(better).solve(PRICE))) @ (1, 500)
    assert value.saved_if_replanned_per_year == pytest.approx(replanned, rel=0.15)


def test_the_what_if_ends_at_the_punctual_list(planner):
    plan = planner.solve(PRICE)
    cases = sensitivity(planner, plan, [Factor.ON_TIME]).cases
    punctual = replace(planner.assortment, slow_delay_chances=())
    assert [case.change for case in cases][1::3] == ["55%", "100%"]
    assert cases[-1].replanned.cost_per_year == Planner(punctual).solve(PRICE).cost_per_year
    assert cases[-1].kept.emission_tonnes_per_year == pytest.approx(yearly(plan, punctual)[1], rel=0.01)
    assert not Factor.ON_TIME.bears_on(punctual)


def test_kept_margins_respond_to_the_carrier_as_the_back_test_does(seasonal):
    planner, target = Planner(as_of(seasonal, 104), policy="forecast"), Target.reduce(0)
    plans, said, seen = planner.solve(target).products, [], []
    for avoided in (-50, 100):
        said.append(
            planner.rule.kept(plans, Factor.ON_TIME.apply(planner.assortment, avoided))[0].emission_kg.sum()
        )
        seen.append(
            Rehearsal(Factor.ON_TIME.apply(seasonal, avoided), planner)
            .run(target, "dms", False)
            .emission_kg.mean()
        )
    assert seen[0] > 1.05 * seen[1]
    assert said[0] - said[1] == pytest.approx(seen[0] - seen[1], rel=0.3)


@pytest.mark.parametrize("share", [0.55, 0.3, 1.2, float("nan")])
def test_a_carrier_that_is_no_better_is_refused(planner, share):
    with pytest.raises(DmsError, match="more than today's 55%"):
        carrier_value(planner, planner.cheapest, share)


def test_minimums_are_ranked_by_what_they_add():
    # With constant demand and free freight, a minimum of n periods holds (n − 1) / 2 periods' demand.
    free = {"demand_std": 0, "fast_cost": 1e6, "slow_cost": 0, "backorder_cost": 1000}
    listed = products(4, demand_mean=10, slow_minimum_order=[30, np.nan, 110, 10], **free)
    planner = Planner(listed)
    table = minimum_order_table(planner, planner.solve(PRICE))
    assert table["sku"].tolist() == ["P3", "P1", "P4"]
    assert table["periods_of_demand"].tolist() == [11, 3, 1]
    assert table["extra_cost_with_carbon_per_year"].tolist() == pytest.approx(
        [52 * 50, 52 * 10, 0], rel=0.002
    )
