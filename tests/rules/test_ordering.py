from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from dms_core import Closure, InputError, Planner
from dms_core.analysis import orders_for
from dms_core.model import ProductPlans, Stock, SupplyCalendar, steady_timetable
from dms_core.rules import Stockroom
from dms_core.rules.steady_levels import SteadyLevels
from dms_core.simulator.replay import draw_delays, replay
from tests.instances import LATE, products

MONDAY = date(2027, 1, 4)


def weeks(first, last):
    return Closure(MONDAY + timedelta(weeks=first), MONDAY + timedelta(weeks=last, days=6))


def at_levels(listed, fast, slow):
    fast, slow, none = (np.array([each], float) for each in (fast, slow, None))
    return ProductPlans(listed, fast, slow, *[none] * 6)


def followed(plans, sales, delays=None):
    """Rows of fast, slow, purchase, accepted demand and net stock. It opens with the usual level in stock."""
    calendar = SupplyCalendar(plans.assortment, 0, len(sales))
    levels, rows = SteadyLevels(calendar), []
    room = Stockroom(
        calendar, levels(plans, 0)._replace(fast=plans.fast_base_stock, slow=plans.slow_base_stock)
    )
    for period, sold in enumerate(sales):
        delay = 0 if delays is None else delays[period]
        orders, accepted = room.advance(levels(plans, period), np.array([float(sold)]), delay)
        rows.append(np.concatenate((*orders, accepted, room.net_stock)))
    return np.array(rows).T


@given(
    st.tuples(st.integers(0, 2), st.integers(0, 5)),
    st.tuples(st.integers(0, 4), st.integers(1, 4), st.integers(2, 9), st.integers(0, 4)),
    st.sampled_from([(25, 140), (60, 90), (None, 120), (70, None), (-5, 60)]),
    st.sampled_from([(0, 0, ()), (6, 0, LATE), (4, 70, ()), (0, 45, LATE)]),
    st.lists(st.integers(0, 40), min_size=20, max_size=24),
)
@example((1, 5), (3, 4, 4, 4), (60, 150), (0, 0, ()), [30] * 24)
def test_the_step_places_the_literal_replays_orders_and_keeps_the_timetable(
    leads, timing, levels, terms, sales
):
    (production, cycle, closes, length), (pack, minimum, chances) = timing, terms
    listed = products(
        demand_mean=12.3,
        fast_lead_time=leads[0],
        slow_lead_time=sum(leads),
        production_time=production,
        order_cycle=cycle,
        first_day=MONDAY,
        closed=(weeks(closes, closes + length),),
        order_multiple=pack or np.nan,
        slow_minimum_order=minimum,
        slow_delay_chances=chances,
    )
    plans, delays = (
        at_levels(listed, *levels),
        draw_delays(listed.terms(0), np.random.default_rng(0), len(sales)),
    )
    fast, slow, bought, _, net = followed(plans, sales, delays)
    literal = replay(
        plans.policy(0),
        leads[0],
        sum(leads),
        np.array(sales),
        0,
        listed.terms(0),
        delays,
        steady_timetable(listed, 0),
    )
    assert np.array_equal((fast, slow, net), (literal.fast_order, literal.slow_order, literal.net_stock))
    assert not (fast + slow)[closes : closes + length + 1].any()
    assert not (bought if production else slow)[np.arange(len(sales)) % cycle > 0].any()
    if production:
        open_periods = [period for period in range(99) if not closes <= period <= closes + length]
        ready = np.zeros(99)
        for period, units in enumerate(bought):
            ready[[each for each in open_periods if each >= period][production]] += units
        assert np.array_equal(fast + slow, ready[: len(sales)])


@pytest.mark.parametrize("production", [0, 2])
def test_an_ending_product_is_bought_while_goods_can_arrive_and_then_owes_nothing(production):
    listed = products(
        demand_mean=20 * 15 / 52,  # over the whole year
        production_time=production,
        first_day=MONDAY,
        last_sale_day=MONDAY + timedelta(weeks=14),
    )
    fast, slow, bought, accepted, net = followed(at_levels(listed, None, 130), [20] * 10 + [60] * 10)
    assert np.flatnonzero(bought if production else slow).max() <= 14 - 3 - production
    assert not fast.any() and not accepted[15:].any()
    assert accepted.sum() == 130 + slow.sum() < 200 + 5 * 60
    assert not net[14:].any()


def planned(fast, slow, **columns):
    plan = Planner(products(fast_lead_time=1, slow_lead_time=6, first_day=MONDAY, **columns)).cheapest
    return replace(plan, products=at_levels(plan.assortment, fast, slow))


@pytest.mark.parametrize(
    ("due", "ready", "expected"),
    [
        # The fast level of 110 covers 5 weeks, so the first 2 need 50. The ship comes too late for those.
        ({2: 90}, 80, (40, 40, 120)),
        # Here the fifth week is the shortest.
        ({1: 30, 5: 90}, 80, (70, 10, 90)),
        ({}, 25, (25, 0, 265)),
    ],
)
def test_the_largest_shortfall_flies_as_far_as_goods_are_ready(due, ready, expected):
    plan = planned(110, 400, production_time=8, order_cycle=4)
    (order,) = orders_for(plan, [Stock("P1", 10, due=due, in_production=100, ready=ready)])
    assert (order.fast_order, order.slow_order, order.purchase_order) == expected


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"order_day": MONDAY + timedelta(weeks=1)}, (80, 0, 0)),
        ({"closed": (weeks(0, 1),)}, (0, 0, 320)),
        ({"can_order": False}, (0, 80, 0)),
    ],
    ids=["no order week", "closed", "blocked"],
)
def test_this_periods_orders_keep_the_timetable(columns, expected):
    plan = planned(110, 400, production_time=8, order_cycle=4, **columns)
    (order,) = orders_for(plan, [Stock("P1", 0, ready=80)])
    assert (order.fast_order, order.slow_order, order.purchase_order) == expected


def test_ready_goods_of_a_product_without_production_time_are_refused():
    with pytest.raises(InputError, match="no production time"):
        orders_for(planned(40, 200), [Stock("P1", 0, ready=5)])
