"""Delays, case packs and minimum orders in the simulator: against exact chains, and the literal replay."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dms_core import InputError, MinFillRate, Planner, Target
from dms_core.model import Policy, SupplyCalendar
from dms_core.model.supply import Terms, delays_from, mean_delay, settled, with_on_time
from dms_core.rules import Levels, Stockroom
from dms_core.simulator.replay import draw_delays, replay
from dms_core.stress.fresh_demand import replay_plan
from tests.instances import LATE, every_size, followed, followed_totals, products, selling, with_terms
from tests.reference.chain import Case, exact

CASES = {
    "delays": Case((0, 1, 1, 3), 0, 2, delays=(0.5, 0.3, 0.2)),
    "packs": Case((0, 1, 2, 5), 1, 3, pack=3),
    "minimum": Case((0, 1, 2, 5), 0, 3, minimum=4),
    "all three": Case((0, 1, 2, 7), 0, 2, pack=2, minimum=3, delays=(0.6, 0.25, 0.15)),
    "demand in fours": Case((4, 8, 12), 0, 1, pack=6, minimum=7, delays=(0.7, 0.3)),
    "constant demand": Case((3,), 1, 2, minimum=7, delays=(0.5, 0.0, 0.5)),
}


def listed(case):
    columns = {"fast_lead_time": case.fast_lead, "slow_lead_time": case.slow_lead, "holding_cost": 1.0}
    prices = {"backorder_cost": 9.0, "fast_cost": 3.0, "slow_cost": 0.0}
    terms = {
        "order_multiple": case.pack,
        "slow_minimum_order": case.minimum,
        "slow_delay_chances": case.delays,
    }
    return selling([case.sales], empirical=True, **columns, **prices, **terms)


def whole(policy):
    return [None if level is None else round(level) for level in astuple(policy)]


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_every_policy_on_offer_has_the_figures_of_its_markov_chain(case):
    options, mean = Planner(listed(case), policy="capped").options(0), np.mean(case.sales)
    assert len(options.cost) > 4
    for index in range(len(options.cost)):
        on_hand, owed, flown = exact(case, *whole(options.policy(index)))
        assert options.cost[index] == pytest.approx(on_hand + 9 * owed + 3 * flown, rel=0.005)
        assert options.fast_share[index] == pytest.approx(flown / mean, rel=0.01, abs=3e-4)


@pytest.mark.parametrize("name", ["delays", "packs", "minimum", "all three"])
@pytest.mark.parametrize("price", [0, 2000])
def test_no_pair_of_levels_beats_the_plan(name, price):
    case, unit_cost = CASES[name], 3 + 4.5 * price / 1000

    def cost(*levels):
        on_hand, owed, flown = exact(case, *levels)
        return on_hand + 9 * owed + unit_cost * flown

    pairs = [(low, low + delta) for low in range(-4, 10) for delta in range(1, 19)]
    singles = [pair for level in range(25) for pair in ((level, None), (None, level))]
    plan = Planner(listed(case)).solve(Target.carbon_price(price))
    assert cost(*whole(plan.products.policy(0))) <= 1.002 * min(cost(*pair) for pair in pairs + singles)


def test_the_replay_matches_the_markov_chain():
    case = CASES["all three"]
    on_hand, owed, flown = exact(case, 3, 9, 4)
    cost, _, share, _ = followed(listed(case), 0, Policy(3, 9, 4), 1_000_000)
    assert (cost, share) == pytest.approx((on_hand + 9 * owed + 3 * flown, flown / 2.5), rel=0.005)


def test_a_late_order_is_overtaken_and_seen_only_within_the_fast_lead_time():
    terms, delays = Terms(5, 8), np.array([0, 3, 0, 0, 0, 0, 0])
    run = replay(Policy(4, 20), 1, 2, np.array([3, 11, 9, 15, 0, 0, 0]), 0, terms, delays)
    # The slow orders are due in periods 6, 4, 5 and 6. In period 4 the first is not yet near, so 5 are flown.
    assert run.slow_order.tolist() == [0, 10, 10, 10, 10, 0, 0]
    assert run.fast_order.tolist() == [0, 0, 0, 0, 5, 0, 0]
    assert run.net_stock.tolist() == [17, 6, -3, -18, -8, 7, 27]


@pytest.mark.parametrize(
    ("policy", "approach"), [("dual-index", "dms"), ("dual-index", "sms"), ("capped", "bms")]
)
def test_a_list_of_every_size_costs_and_emits_what_it_states(policy, approach):
    plan = Planner(with_terms(every_size(), periods=2), policy=policy).solve(Target.reduce(40), approach)
    stated = plan.cost_per_period, plan.emission_kg_per_period
    assert followed_totals(plan, 200_000) == pytest.approx(stated, rel=0.01)


@pytest.mark.parametrize(
    ("mean", "deviation", "pack", "minimum", "delays"),
    [
        (1000, 400, 997, 0, ()),  # no whole lot goes into this pack
        (1000, 400, 7, 4001, ()),  # a lot holds several packs
        (100_000, 316, 24, 400_000, LATE),  # swings of hundreds of deviations
        (100_000, 5000, 50_000, 0, ()),
        (15, 1.5, 2, 60, (0.99, 0, 0, 0.01)),  # a staircase
        (1, 0.5, np.nan, 26.95, ()),  # the fractions add up
        (100, 50, 12, 50_000, LATE),  # ten years' demand
    ],
)
def test_lots_hide_no_pack_and_no_step_of_the_curve(mean, deviation, pack, minimum, delays):
    terms = {"order_multiple": pack, "slow_minimum_order": minimum, "slow_delay_chances": delays}
    product = products(
        demand_mean=mean, demand_std=deviation, slow_lead_time=8, fast_cost=0, slow_cost=0, **terms
    )
    options = Planner(product).options(0)
    for index in np.linspace(0, len(options.cost) - 1, 9).astype(int):
        cost, _, share, _ = followed(product, 0, options.policy(index), 400_000)
        assert cost == pytest.approx(options.cost[index], rel=0.01)
        assert share == pytest.approx(options.fast_share[index], rel=0.015, abs=5e-4)


def test_a_minimum_that_lasts_for_ever_is_still_planned():
    options = Planner(products(slow_minimum_order=1e9, slow_delay_chances=LATE)).options(0)
    # Net stock is spread evenly over the minimum, and is owed for a tenth of the time.
    assert options.on_hand[-1] == pytest.approx(1e9 * 0.9**2 / 2, rel=1e-3)
    assert options.fast_share.tolist() == [1, 0]


def test_with_equal_lead_times_the_slow_mode_still_pays_for_its_delays():
    product = products(fast_lead_time=1, slow_lead_time=1, slow_delay_chances=LATE, order_multiple=6)
    options = Planner(product).options(0)
    assert options.cost[-1] == pytest.approx(followed(product, 0, options.policy(1), 500_000)[0], rel=0.005)
    assert options.error[0] == 0 < options.error[-1]


def test_a_fill_rate_is_kept():
    product = with_terms(products(demand_mean=900, demand_std=500))
    plan = Planner(product, limits=[MinFillRate("P1", 0.99)]).solve(Target.reduce(50))
    assert followed(product, 0, plan.products.policy(0), 500_000)[3] == pytest.approx(0.99, abs=6e-4)


def test_terms_that_change_no_order_change_no_plan():
    plain = products(2, demand_mean=[3, 400])
    idle = replace(plain, order_multiple=1, slow_minimum_order=[1, 0], slow_delay_chances=(1, 0))
    Planner(plain)
    assert Planner(idle).products_simulated == 0


sizes = st.sampled_from([0, 1, 4, 7])


@given(
    st.lists(st.sampled_from([0, 0.1, 1, 2.5, 9]), min_size=1, max_size=40),
    st.sampled_from([(2, 9, None), (None, 6, None), (5, None, None), (-1, 20, 28)]),
    st.sampled_from([(0, 0), (0, 2), (2, 3)]),
    sizes,
    sizes,
    st.sampled_from([(), LATE]),
)
def test_the_stockroom_places_the_replays_orders_and_each_can_be_placed(
    sales, policy, leads, pack, minimum, law
):
    product = products(
        fast_lead_time=leads[0],
        slow_lead_time=leads[1],
        order_multiple=pack or np.nan,
        slow_minimum_order=minimum,
        slow_delay_chances=law,
    )
    delays = draw_delays(product.terms(0), np.random.default_rng(0), len(sales))
    expected = replay(Policy(*policy), *leads, np.array(sales), 0, product.terms(0), delays)
    levels = Levels(*(np.array([level], dtype=float) for level in (*policy, 0)))
    room = Stockroom(SupplyCalendar(product, 0, len(sales)), levels)
    for period, sold in enumerate(sales):
        ((fast,), (slow,), _), _ = room.advance(levels, np.array([sold]), delays[period])
        assert (fast, slow, room.net_stock[0]) == pytest.approx(
            (expected.fast_order[period], expected.slow_order[period], expected.net_stock[period]), abs=1e-6
        )
        assert slow == 0 or slow >= minimum
        assert not pack or fast % pack == slow % pack == 0


@given(st.floats(0, 0.99), st.floats(0.02, 60))
def test_a_share_on_time_and_a_mean_delay_are_both_kept(on_time, late):
    chances = delays_from(on_time, late)
    assert sum(chances) == pytest.approx(1, abs=1e-12)
    assert mean_delay(chances) == pytest.approx((1 - on_time) * late, rel=0.002, abs=2e-3)
    assert chances[0] == pytest.approx(1 - (1 - on_time) * min(late, 1), abs=1e-4)
    assert settled(chances) == chances


def test_a_better_carrier_has_fewer_late_orders_that_are_as_late():
    assert with_on_time((0.6, 0.3, 0.1), 0.8) == (0.8, 0.15, 0.05)
    assert with_on_time((0.6, 0.3, 0.1), 1) == ()


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("order_multiple", 0, "cannot hold 0"),
        ("order_multiple", 2.5, "not a whole number"),
        ("slow_minimum_order", -1, "negative"),
        ("slow_delay_chances", (0.5, 0.3), "add up to 0.8"),
        ("slow_delay_chances", (1.5, -0.5), "between 0 and 1"),
    ],
)
def test_bad_terms_are_refused(column, value, words):
    with pytest.raises(InputError, match=f"Product 'P1', column '{column}': .*{words}"):
        products(**{column: value})


def test_terms_stay_with_their_product():
    both = products(sku=("B", "A"), order_multiple=[6, np.nan], slow_delay_chances=[[0.5, 0.5], [1]])
    assert (both.terms(0), both.take([1]).terms(0)) == (Terms(), Terms(6, 0, (0.5, 0.5)))


@pytest.mark.parametrize("minimum", [30_000, 1e7])
def test_a_replay_that_is_short_beside_an_order_sees_the_middle_of_its_life(minimum):
    product = products(slow_minimum_order=minimum, has_fast=False, backorder_cost=1000)
    plan = Planner(product).cheapest
    assert replay_plan(plan, 2000).on_hand == pytest.approx(plan.products.on_hand, rel=0.03)
