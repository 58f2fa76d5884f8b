from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dms_core import ConflictingLimitsError, FastCeiling, GroupCap, Planner, Target, policy_table
from dms_core.analysis import compare
from dms_core.solver import tonnes_per_year
from tests.instances import assortments

percents = st.integers(0, 100) | st.floats(0, 100)
policies = st.sampled_from(["dual-index", "capped"])


@given(assortments(), percents, policies)
def test_the_cap_holds_and_dms_is_cheapest(assortment, percent, policy):
    plans = compare(Planner(assortment, policy=policy), Target.reduce(percent)).plans
    assert plans["dms"].trace
    assert plans["dms"].lower_bound <= plans["dms"].cost_per_period
    for plan in plans.values():
        assert plan.emission_kg_per_period <= plan.cap_kg_per_period
        assert plans["dms"].cost_per_period <= plan.cost_per_period * (1 + 1e-12)
        assert (plan.products.fast_share[~assortment.has_fast] == 0).all()
        assert (plan.products.fast_share[~assortment.has_slow] == 1).all()


@given(assortments(), percents, percents)
def test_cost_never_falls_as_the_cap_tightens(assortment, one, other):
    planner = Planner(assortment)
    loose, tight = (planner.solve(Target.reduce(percent)) for percent in sorted((one, other)))
    assert loose.lower_bound <= tight.lower_bound * (1 + 1e-9)
    assert loose.cost_per_period <= tight.cost_per_period * (1 + 1e-6)
    for approach in ("dms", "sms", "bms"):
        cost = planner.frontier(approach, step=10).cost_per_period
        assert (np.diff(cost) >= -1e-12 * cost[1:]).all()


@given(assortments(), percents)
def test_capping_is_never_dearer(assortment, percent):
    plain = Planner(assortment).solve(Target.reduce(percent))
    capped = Planner(assortment, policy="capped").solve(
        Target.cap(plain.cap_kg_per_period * 0.052 * (1 + 1e-14))
    )
    assert capped.cost_per_period <= plain.cost_per_period * (1 + 1e-9)


@given(assortments(), percents, st.sampled_from([1 / 1024, 4096]))
def test_the_unit_of_money_changes_nothing(assortment, percent, rate):
    money = ("holding_cost", "backorder_cost", "fast_cost", "slow_cost")
    converted = replace(assortment, **{name: rate * getattr(assortment, name) for name in money})
    one, other = (Planner(each).solve(Target.reduce(percent)) for each in (assortment, converted))
    assert other.cost_per_period == pytest.approx(rate * one.cost_per_period, rel=1e-9)
    levels = ["fast_base_stock", "slow_base_stock", "emission_kg_per_period"]
    assert policy_table(one)[levels].equals(policy_table(other)[levels])


@given(assortments(), percents, st.randoms())
def test_the_row_order_changes_nothing(assortment, percent, random):
    shuffled = assortment.take(random.sample(range(len(assortment)), len(assortment)))
    one, other = (
        policy_table(Planner(each).solve(Target.reduce(percent))) for each in (assortment, shuffled)
    )
    assert one.equals(other)


@given(assortments(), percents, st.floats(0, 1.5), st.floats(0, 1.5))
def test_limits_are_met_or_refused(assortment, percent, group_share, fast_share):
    share, group = (
        Planner(assortment).cheapest.products.fast_share,
        GroupCap("group", assortment.carried["group"][0], 0),
    )
    limits = [
        replace(limit, tonnes_per_year=part * tonnes_per_year(limit, assortment, share))
        for limit, part in ((group, group_share), (FastCeiling(0), fast_share))
    ]
    try:
        planner = Planner(assortment, limits=limits)
    except ConflictingLimitsError as error:
        assert min(group_share, fast_share) < 1
        assert error.nearest > next(each for each in limits if each.name == error.limits[-1]).tonnes_per_year
        return
    plans = compare(planner, Target.reduce(percent)).plans
    assert plans["dms"].emission_kg_per_period <= plans["dms"].cap_kg_per_period
    for plan in plans.values():
        met = all(report.met for report in plan.limits)
        assert met or plan.approach == "bms"
        assert not met or plans["dms"].cost_per_period <= plan.cost_per_period * (1 + 1e-12)
