from dataclasses import replace

import numpy as np
import pytest

from dms_core import InputError, Planner, Target
from dms_core.analysis import (
    Abatement,
    Outcome,
    lorenz_curves,
    orders_for,
    transport_by_mode,
)
from dms_core.inputs import read_stock
from dms_core.model import Stock, TargetKind
from dms_core.simulator.replay import replay
from tests.instances import grouped, products


def test_lorenz_curves_and_the_abatement_curve(five):
    planner = Planner(five)
    plan = planner.solve(Target.reduce(100))
    by_cut, by_ratio = lorenz_curves(plan, planner.cheapest)
    assert by_cut.cut_share * 20 == pytest.approx([0, 10, 14, 17, 19, 20])
    assert by_ratio.cut_share * 20 == pytest.approx([0, 1, 3, 7, 10, 20])
    assert (by_cut.top_fifth, by_ratio.top_fifth) == pytest.approx((0.5, 0.05))
    assert lorenz_curves(planner.cheapest, planner.cheapest) is None
    abatement = Abatement(plan, planner.cheapest)
    assert abatement.cost_per_tonne[abatement.cheapest_first] == pytest.approx([100, 1000, 1000, 2000, 5000])
    assert abatement.short_list.tolist() == [4, 3, 2]
    totals = abatement.totals_by("group").set_index("group")["cut_tonnes_per_year"]
    assert totals.to_dict() == pytest.approx({"b": 170 * 0.052, "a": 30 * 0.052})


def test_tonne_km_by_mode(five):
    table = transport_by_mode(Planner(five).solve(Target.carbon_price(500))).set_index("mode")
    goods = 10 * 2 * 0.052
    expected = {"air": 4 * goods * 100, "sea": goods * 300, "road, before or after": goods * 10}
    assert table["tonne_km_per_year"].to_dict() == pytest.approx(expected)
    assert table["emission_tonnes_per_year"].sum() == pytest.approx(240 * 0.052)
    unknown = replace(five, weight_kg=np.array([2, 2, 2, 2, np.nan]))
    assert transport_by_mode(Planner(unknown).cheapest)["tonne_km_per_year"].isna().all()


@pytest.mark.parametrize("kind", TargetKind)
def test_each_way_of_stating_a_target_gives_the_same_plan(kind):
    planner = Planner(replace(grouped(), current_fast_share=0.2, fast_mode=("air",) * 70))
    outcome = Outcome.of(planner, Target.reduce(60))
    plan = planner.solve(outcome.restated(kind))
    if kind.is_share:  # the cheapest plan with that share by weight need not be the cleanest one
        assert plan.air_share_by_weight == pytest.approx(outcome.plan.air_share_by_weight, abs=1e-4)
        assert plan.cost_per_year <= outcome.plan.cost_per_year
    else:
        assert plan.emission_kg_per_period == pytest.approx(outcome.plan.emission_kg_per_period, rel=0.005)
    assert planner.solve(Outcome.of(planner, Target.reduce(100)).restated(kind)).fast_share < 0.001


@pytest.mark.parametrize("policy", ["dual-index", "capped"])
def test_orders_are_those_of_the_replay(policy):
    plan = Planner(products(fast_lead_time=2, slow_lead_time=7), policy=policy).cheapest
    assert (plan.products.policy(0).slow_order_cap is not None) == (policy == "capped")
    run = replay(plan.products.policy(0), 2, 7, np.random.default_rng(0).negative_binomial(2, 0.09, 200))
    assert run.fast_order.any()
    for now in range(10, 200):
        net = run.net_stock[now - 1] + run.fast_order[now - 2] + run.slow_order[now - 7]
        due = {wait: run.slow_order[now + wait - 7] for wait in range(1, 7)}
        due[1] += run.fast_order[now - 1]
        (order,) = orders_for(plan, [Stock("P1", max(net, 0), max(-net, 0), due)])
        assert (order.fast_order, order.slow_order) == (run.fast_order[now], run.slow_order[now])


def test_a_stock_table_is_read_with_notes_on_what_is_left_out():
    content = b"SKU;On hand;Backlog;Due in 1;due_in_3;In transit\r\n007;12,5;;4;6;10\r\nB;;;;;\r\n"
    stocks, notes = read_stock(content, "stock.csv")
    assert stocks == [Stock("007", 12.5, 0, {1: 4, 3: 6}, row=2)]
    assert ["'B'" in notes[0], "'in_transit'" in notes[1]] == [True, True]


def test_every_fault_in_a_stock_table_is_listed():
    with pytest.raises(InputError) as caught:
        read_stock(b"sku,on_hand,due_in_1\nA,-1,0\nB,,5\nC,1,0\nC,2,0\n", "stock.csv")
    assert [(each.row, each.column) for each in caught.value.problems] == [
        (2, "on_hand"),
        (3, "on_hand"),
        (4, "sku"),
        (5, "sku"),
    ]
    with pytest.raises(InputError) as caught:
        read_stock(b"sku,on_hand\nA,1\n,2\n,3\nB,4\n", "stock.csv")
    assert [(p.row, p.message) for p in caught.value.problems] == [
        (row, "The product is missing.") for row in (3, 4)
    ]
    with pytest.raises(InputError, match="Not in the product list"):
        orders_for(Planner(products()).cheapest, [Stock("other", 1)])


def test_a_stock_table_may_name_its_products_as_other_files_do():
    stocks, _ = read_stock(b"Article No.;Stock on hand\n101;3\nel-1;4\n07;5\n", "stock.csv")
    plan = Planner(products(sku=("00101", "EL-1", "07", "7", "008", "08"))).cheapest
    assert [order.sku for order in orders_for(plan, stocks)] == ["00101", "EL-1", "07"]
    for unclear in ([Stock("8", 1)], [Stock("00101", 1), Stock("101", 1)]):
        with pytest.raises(InputError, match="Not in the product list"):
            orders_for(plan, unclear)


@pytest.mark.parametrize("header", ["In transit", "Week 1", "On order"])
def test_open_shipments_under_another_header_are_not_overlooked(header):
    with pytest.raises(InputError, match="looks like open shipments"):
        read_stock(f"sku,on_hand,{header}\nA,3,900\n".encode(), "stock.csv")
