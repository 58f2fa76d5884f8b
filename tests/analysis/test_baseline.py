"""The one reference: today with the best levels for its shares, or else the cheapest plan."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from dms_core import ModeLock, Planner, Target
from dms_core.analysis import Outcome
from dms_core.outputs.text import result_text
from dms_core.simulator.replay import replay
from tests.instances import products, tiny


def headline(listed, target, **options):
    return result_text.headline(Outcome.of(Planner(listed, **options), target))


def test_without_today_the_headline_counts_from_the_cheapest_plan(five):
    change = Outcome.of(Planner(five), Target.reduce(100)).from_baseline
    assert (change.cut_tonnes, change.extra_cost) == pytest.approx((200 * 0.052, 621 * 52))
    assert headline(five, Target.reduce(100)) == (
        "Cutting 10.4 t a year (80%) costs $32.3k a year more (1,242%), or $3,100 a tonne."
    )
    assert headline(five, Target.reduce(0)).startswith("The cheapest plan meets this target")


def test_limits_do_not_move_the_reference(five):
    locked = headline(five, Target.reduce(0), limits=[ModeLock("P5", "slow")])
    assert locked == "Cutting 5.2 t a year (40%) costs $26k a year more (1,000%), or $5,000 a tonne."


@pytest.mark.parametrize(
    ("today", "percent", "sentence"),
    [
        # 150 kg and $550 a week today; the cleanest plan has 50 kg and $671.
        (
            [1, 1, 1, 1, 0],
            100,
            "Cutting 5.2 t a year (67%) from today costs at most $6,290 a year more (22%),"
            " or $1,210 a tonne.",
        ),
        (
            [1, 1, 1, 1, 0],
            0,
            "This plan emits 5.2 t a year more than today (67%), and saves at least $26k a year (91%).",
        ),
        ([1, 1, 1, 1, 1], 0, "This plan emits the same as today, 13 t a year, and costs no more."),
        # 200 kg and $300 today. The first four products cut 100 kg for $121.
        (
            [1, 1, 1, 1, 0.5],
            50,
            "Cutting 2.6 t a year (25%) from today also saves at least $6,710 a year (43%),"
            " or $2,580 a tonne.",
        ),
    ],
)
def test_with_today_a_cost_is_a_most_and_a_saving_a_least(five, today, percent, sentence):
    assert headline(replace(five, current_fast_share=np.array(today)), Target.reduce(percent)) == sentence


def test_a_product_without_a_share_counts_as_in_the_cheapest_plan_and_is_named(five):
    planner = Planner(replace(five, current_fast_share=np.array([0, 0, 0, np.nan, 0.5])))
    assert (planner.scale.baseline_kg, planner.scale.baseline_freight) == pytest.approx((140, 111 + 10 + 260))
    assert result_text.baseline(Outcome.of(planner, Target.reduce(0))).endswith("cheapest plan: 1 product.")


@pytest.mark.parametrize("policy", ["dual-index", "capped"])
@pytest.mark.parametrize("seed", range(3))
def test_today_costs_the_least_that_any_mix_of_policies_with_its_share_can(seed, policy):
    share = np.array([0, 1, *np.random.default_rng(seed).random(2) ** 2])
    planner = Planner(replace(tiny(seed), current_fast_share=share), policy=policy)
    for index, cost in enumerate(planner.baseline.products.cost):
        each = planner.options(index)
        least = linprog(each.cost, A_eq=[each.fast_share, np.ones(len(each.cost))], b_eq=[share[index], 1])
        assert cost == pytest.approx(least.fun, rel=1e-7)


def test_a_plan_taken_as_today_saves_nothing_on_itself():
    listed = products(4, fast_emission=np.arange(2.0, 6), unit_value=30)
    plan = Planner(listed).solve(Target.carbon_price(500))
    today = Planner(replace(listed, current_fast_share=plan.products.fast_share)).baseline
    assert plan.fast_share > 0.01
    assert (today.cost_per_year, today.stock_value) == pytest.approx((plan.cost_per_year, plan.stock_value))


def test_stock_value_and_fill_rate_are_those_of_the_replay():
    listed = products(2, demand_mean=np.array([20, 60]), unit_value=np.array([50, 2]), fast_lead_time=1)
    plan, random, totals = Planner(listed).cheapest, np.random.default_rng(0), np.zeros(4)
    for index, (mean, value) in enumerate([(20, 50), (60, 2)]):
        demand = random.negative_binomial(mean**2 / (225 - mean), mean / 225, 300_000)
        run = replay(plan.products.policy(index), 1, 3, demand, 1000)
        on_its_way = run.fast_order.mean() + 3 * run.slow_order.mean()
        totals += value * run.on_hand.mean(), value * on_its_way, run.served_late.mean(), run.demand.mean()
    assert (plan.stock_value, plan.transit_value) == pytest.approx(totals[:2], rel=0.01)
    assert plan.fill_rate == pytest.approx(1 - totals[2] / totals[3], abs=0.002)
    assert Planner(replace(listed, unit_value=np.array([50, np.nan]))).cheapest.stock_value is None


def test_the_overview_names_the_modes_and_under_an_air_target_the_air_share():
    modes = {"fast_mode": ("air", "road", "rail"), "slow_mode": ("sea",) * 3, "has_fast": [True, True, False]}
    listed = products(3, **modes, weight_kg=[1, 2, 1], current_fast_share=[0.4, 0.1, 0])
    assert result_text.modes(listed) == "Fast is by air or road, slow by sea."
    assert result_text.modes(products()) is None
    by_air, by_cap = (Outcome.of(Planner(listed), each) for each in (Target.air_share(0), Target.reduce(50)))
    shown = result_text.key_figures(by_air)["Air share by weight"]
    assert (shown.value, shown.note) == ("0%", "today's mix: 10%")
    assert "not the emission" in result_text.share_caution(by_air) and not result_text.share_caution(by_cap)


@pytest.mark.parametrize(
    ("column", "title"),
    [("Material Description", "P1 · Lamp"), ("Artikelbezeichnung", "P1 · Lamp"), ("Supplier name", "P1")],
)
def test_a_product_is_titled_with_its_own_name_only(column, title):
    assert products(carried={column: ("Lamp",)}).title("P1") == title
