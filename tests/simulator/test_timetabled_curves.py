from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from dms_core import Closure, MinFillRate, Plan, Planner, Target, policy_table
from dms_core.stress.fresh_demand import replay_plan
from tests.instances import every_size, products, with_terms
from tests.reference.order_book import Supplier, long_run

CHANCES = (0.5, 0.25, 0.25)
APRIL = (Closure(date(2027, 4, 1), date(2027, 4, 30)),)
FEBRUARY = (Closure(date(2027, 2, 1), date(2027, 2, 28)),)


def small(production, cycle, closed):
    """Monthly, selling 0, 1 or 2, with January 2027 as the coming period. Also as the reference has it."""
    listed = products(
        demand_mean=0.75,
        demand_std=0.83,
        slow_lead_time=2,
        fast_cost=1.8,
        history=[[0, 0, 1, 2]],
        empirical=True,
        period="month",
        first_day=date(2026, 9, 1),
        production_time=production,
        order_cycle=cycle,
        closed=APRIL if closed else (),
    )
    return listed, Supplier(0, 2, production, cycle, 0, frozenset([3] if closed else []), year=12)


def cost_of(net_law, flown, raised=0):
    stock = sum(chance * max(net + raised, -9 * (net + raised)) for net, chance in net_law.items())
    return stock + 0.75 + 0.8 * flown


@pytest.mark.parametrize("timetable", [(1, 1, False), (0, 2, True), (1, 2, True), (0, 1, True)], ids=str)
def test_every_policy_of_the_csv_has_its_exact_figures_and_the_plan_is_the_best_of_all_levels(timetable):
    listed, supplier = small(*timetable)
    planner, best = Planner(listed), np.inf
    options, plan = planner.options(0), planner.solve(Target.carbon_price(0))
    assert len(options.cost) > 2
    for place in range(len(options.cost)):
        levels = {name: getattr(options, name)[[place]] for name in ("fast_base_stock", "slow_base_stock")}
        row = policy_table(replace(plan, products=replace(plan.products, **levels))).iloc[0].to_dict()
        net_law, flown = long_run(supplier, row, CHANCES, years=3)
        assert options.cost[place] == pytest.approx(cost_of(net_law, flown), rel=0.005)
        assert 0.75 * options.fast_share[place] == pytest.approx(flown, abs=0.002)
    usual = {"fast_cover": min(supplier.cycle if supplier.production else 1, 2), "fast_level_step": 0.75}
    for fast, slow in [(0, np.nan), (np.nan, 0), *((0, gap) for gap in range(1, 8))]:
        exact = long_run(supplier, usual | {"fast_base_stock": fast, "slow_base_stock": slow}, CHANCES, 3)
        best = min(best, *(cost_of(*exact, raised) for raised in range(-3, 12)))
    assert plan.cost_per_period == pytest.approx(best, rel=0.005)


def misses(plan: Plan, periods):
    seen = replay_plan(plan, periods, seed=1)
    return (
        seen.cost.sum() / plan.cost_per_period - 1,
        seen.emission_kg.sum() / plan.emission_kg_per_period - 1,
    )


def with_all_three(listed):
    return replace(listed, production_time=8, order_cycle=4, closed=FEBRUARY, first_day=date(2026, 10, 5))


@pytest.mark.parametrize("terms", [False, True], ids=["alone", "with delays and sizes"])
def test_forty_products_of_every_size_do_what_is_stated(terms):
    planner = Planner(with_all_three(with_terms(every_size()) if terms else every_size()))
    for percent, approach in ((0, "sms"), (30, "dms"), (60, "bms")):
        assert misses(planner.solve(Target.reduce(percent), approach), 60_000) == pytest.approx(
            (0, 0), abs=0.01
        )


def test_constant_demand_holds_just_the_stock_between_two_orders():
    plan = Planner(products(demand_std=0, production_time=5, order_cycle=4, fast_cost=99)).cheapest
    assert plan.products.slow_base_stock[0] == 20 * (5 + 4 + 3)
    assert (plan.products.on_hand[0], plan.products.backlog[0]) == pytest.approx((30, 0), abs=1e-6)


@pytest.mark.parametrize(
    "columns",
    [
        {"demand_mean": 3e9, "demand_std": 6e4},
        {"demand_mean": 2.5, "demand_std": 0},
        {"demand_mean": 0.1, "demand_std": 0.35},
        {"slow_lead_time": 0},
        {"has_slow": False, "slow_minimum_order": 300},
        {"order_cycle": 60, "production_time": 0},
    ],
    ids=str,
)
def test_an_odd_product_does_what_is_stated(columns):
    plan = Planner(replace(with_all_three(products()), **columns)).cheapest
    assert misses(plan, 390_000) == pytest.approx((0, 0), abs=0.03)


def test_a_fill_rate_is_kept_through_a_closure():
    plan = Planner(with_all_three(products()), limits=[MinFillRate("P1", 0.99)]).cheapest
    assert replay_plan(plan, 200_000).fill_rate[0] == pytest.approx(0.99, abs=0.002)


def test_the_capped_rule_says_that_it_sets_no_cap():
    planner = Planner(products(order_cycle=2), policy="capped")
    assert np.isnan(planner.options(0).slow_order_cap).all()
    assert "get no cap" in planner.rule.notes[0]
