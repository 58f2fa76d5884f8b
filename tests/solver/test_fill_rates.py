"""A minimum fill rate is met, or refused with a value that works."""

import re
from dataclasses import replace

import numpy as np
import pytest

from dms_core import ConflictingLimitsError, MinFillRate, ModeLock, Planner, Target, backtest, steer
from tests.instances import seasonal_sales, selling, with_terms

HISTORIES = {
    "fading": [20, 25, 18, 22, 30, 15, 21, 19, 0, 0, 0, 0],
    "lumpy": [0, 40, 0, 0, 3, 0, 0, 90, 0, 2, 0, 0],
    "short": [5, 9, 2],
    "seasonal": seasonal_sales(1, periods=104)[0][0],
}
#: No margin covers sales like these in full.
ONE_SALE = [0, 0, 0, 0, 0, 0, 0, 5000, 0, 0, 0, 0]


def planned(history, rate, *more):
    return Planner(selling(history), policy="forecast", limits=[MinFillRate("P1", rate), *more])


@pytest.mark.parametrize("history", HISTORIES)
@pytest.mark.parametrize("policy", ["forecast", "dual-index", "capped"])
@pytest.mark.parametrize("has_terms", [False, True])
def test_every_rule_and_approach_meets_it(history, policy, has_terms):
    listed = selling(HISTORIES[history])
    planner = Planner(
        with_terms(listed) if has_terms else listed, policy=policy, limits=[MinFillRate("P1", 0.999)]
    )
    assert planner.options(0).fill_rate.min() >= 0.999 - 1e-9
    for approach in ("dms", "sms", "bms"):
        plan = planner.solve(Target.reduce(100), approach)
        assert plan.limits[0].met and plan.products.fast_share[0] == 0


def test_a_higher_rate_takes_more_stock_and_a_delay_still_lowers_it():
    planners = [planned(HISTORIES["lumpy"], rate) for rate in (0.98, 0.99, 0.999)]
    plans = [each.solve(Target.reduce(100)).products for each in planners]
    assert np.diff([plan.slow_base_stock[0] for plan in plans]).min() > 0
    delayed, _ = planners[-1].rule.kept(plans[-1], replace(planners[-1].assortment, slow_lead_time=9))
    assert 0.99 < delayed.fill_rate[0] < 0.999


def test_a_limit_on_one_product_changes_no_other():
    histories = [HISTORIES["lumpy"], HISTORIES["lumpy"]]
    limited, free = planned(histories, 0.999), Planner(selling(histories), policy="forecast")
    assert limited.options(0).slow_margin[-1] > 24
    assert np.array_equal(limited.options(1).cost, free.options(1).cost)


@pytest.mark.parametrize("locks", [[], [ModeLock("P1", "fast")], [ModeLock("P1", "slow")]])
def test_a_rate_out_of_reach_is_refused_with_the_highest_that_works(locks):
    with pytest.raises(ConflictingLimitsError) as refused:
        planned(ONE_SALE, 0.9999, *locks)
    error = refused.value
    assert error.limits == (*(lock.name for lock in locks), "'P1' fill rate at least 99.99%")
    typed = float(re.search(r"works is ([0-9.]+)%", str(error))[1]) / 100
    assert typed == pytest.approx(error.nearest)
    planner = planned(ONE_SALE, typed, *locks)
    for approach in ("dms", "sms", "bms"):
        for percent in (0, 50, 100):
            assert planner.solve(Target.reduce(percent), approach).products.fill_rate[0] >= typed - 1e-9
    with pytest.raises(ConflictingLimitsError):
        planned(ONE_SALE, typed + 0.0001, *locks)


def test_the_back_test_and_steering_work_with_wide_margins():
    planner = planned(HISTORIES["lumpy"], 0.999)
    result = backtest(
        planner.assortment, Target.reduce(50), policy="forecast", steer=True, limits=planner.limits
    )
    assert result.plan.limits[0].met and result.realised_fill_rate == 1
    steering = steer(planner, Target.reduce(50), 0.1, "2030-12-31", today="2030-06-01")
    assert steering.plan.limits[0].met


def test_a_back_test_lowers_a_rate_that_only_the_whole_history_allows():
    limits, target = [MinFillRate("P1", 0.9999)], Target.reduce(50)
    listed = selling([*ONE_SALE, 400, 300, 500, 400, 450, 350])
    assert Planner(listed, policy="forecast", limits=limits).cheapest.limits[0].met
    result = backtest(listed, target, policy="forecast", limits=limits)
    assert "is out of reach, so" in result.notes[0] and result.plan.limits[0].limit.fill_rate < 0.9999
