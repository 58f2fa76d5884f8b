from dataclasses import replace

import numpy as np
import pytest

from dms_core import (
    ConflictingLimitsError,
    FastCeiling,
    GroupCap,
    InputError,
    MinFillRate,
    ModeLock,
    Planner,
    Target,
    UnreachableTargetError,
)
from dms_core.analysis import compare
from dms_core.outputs import Dossier
from tests.instances import grouped, products


@pytest.mark.parametrize("limit", [GroupCap("group", "a", 80), FastCeiling(25)])
def test_a_shadow_price_is_what_easing_the_limit_saves(limit):
    def plan(tonnes):
        return Planner(grouped(), limits=[replace(limit, tonnes_per_year=tonnes)]).solve(Target.reduce(0))

    tonnes = limit.tonnes_per_year
    (report,) = plan(tonnes).limits
    assert report.binds
    assert report.achieved == pytest.approx(tonnes, rel=1e-3)
    assert report.shadow_price == pytest.approx(
        plan(tonnes - 0.5).cost_per_year - plan(tonnes + 0.5).cost_per_year, rel=0.03
    )
    (loose,) = plan(1e6).limits
    assert (loose.met, loose.binds, loose.shadow_price) == (True, False, 0)


@pytest.mark.parametrize(
    "limit", [ModeLock("P003", "fast"), ModeLock("P003", "slow"), MinFillRate("P003", 0.99)]
)
def test_a_product_s_limit_costs_what_dropping_it_saves(limit):
    target = Target.cap(280)
    held, free = Planner(grouped(), limits=[limit]).solve(target), Planner(grouped()).solve(target)
    assert held.limits[0].binds
    assert held.limits[0].shadow_price == pytest.approx(held.cost_per_year - free.cost_per_year, rel=0.1)


def test_the_reachable_range_and_the_frontier_respect_the_limits():
    assortment = grouped(2)
    free, held = (
        Planner(assortment),
        Planner(assortment, limits=[FastCeiling(200), GroupCap("group", "b", 220)]),
    )
    assert free.scale.lowest_kg < held.scale.lowest_kg < held.scale.cheapest_kg < free.scale.cheapest_kg
    assert held.scale.baseline_kg == free.scale.cheapest_kg
    frontier = held.frontier(step=25)
    plans = [held.solve(Target.reduce(percent)) for percent in frontier.reduce_percent]
    assert frontier.cost_per_period == pytest.approx([plan.cost_per_period for plan in plans], rel=2e-4)
    for plan in plans:
        assert (
            plan.products.fast_share * assortment.demand_mean * assortment.weight_kg
        ).sum() * 0.052 <= 200 + 1e-9
        assert plan.products.emission_kg[1::3].sum() * 0.052 <= 220 + 1e-9
        assert plan.gap_percent < 0.05


def test_sms_obeys_a_group_cap_and_bms_says_that_it_does_not():
    plans = compare(Planner(grouped(), limits=[GroupCap("group", "a", 60)]), Target.reduce(5)).plans
    assert {str(approach): plan.limits[0].met for approach, plan in plans.items()} == {
        "dms": True,
        "sms": True,
        "bms": False,
    }


def test_a_conflict_names_the_limits_in_the_way_and_a_value_that_works():
    assortment = grouped(2)
    limits = [GroupCap("group", "c", 1e5), GroupCap("group", "a", 100), FastCeiling(10)]
    with pytest.raises(ConflictingLimitsError, match="nearest value") as caught:
        Planner(assortment, limits=limits)
    assert caught.value.limits == (limits[1].name, limits[2].name)
    nearest = caught.value.nearest
    assert Planner(assortment, limits=[*limits[:2], FastCeiling(nearest * 1.00001)]).cheapest.limits[2].met
    with pytest.raises(ConflictingLimitsError):
        Planner(assortment, limits=[*limits[:2], FastCeiling(nearest * 0.995)])


def test_a_lock_that_fills_the_ceiling_is_named():
    limits = [ModeLock("P1", "fast"), ModeLock("P2", "slow"), FastCeiling(1)]
    with pytest.raises(ConflictingLimitsError) as caught:
        Planner(products(3, weight_kg=2.0), limits=limits)
    assert caught.value.limits == (limits[0].name, limits[2].name)
    assert caught.value.nearest == pytest.approx(20 * 2 * 0.052)
    assert (
        Planner(products(3, weight_kg=2.0), limits=[*limits[:2], FastCeiling(2.08)]).cheapest.fast_share
        == 1 / 3
    )


def test_opposite_locks_conflict():
    with pytest.raises(ConflictingLimitsError, match="'P1' fast only and 'P1' slow only"):
        Planner(products(), limits=[ModeLock("P1", "fast"), ModeLock("P1", "slow")])


def test_limits_that_do_not_fit_the_list_are_all_reported():
    limits = [
        GroupCap("colour", "red", 1),
        GroupCap("group", "z", 1),
        FastCeiling(1),
        ModeLock("P9", "slow"),
        ModeLock("P1", "fast"),
    ]
    with pytest.raises(InputError) as caught:
        Planner(
            products(has_fast=np.array([False, True]), count=2, carried={"group": ("a", "b")}), limits=limits
        )
    causes = [
        "no column 'colour'",
        "no product is in that group",
        "no weight",
        "no such product",
        "no fast mode",
    ]
    assert [
        cause in problem.message for cause, problem in zip(causes, caught.value.problems, strict=True)
    ] == [True] * 5


def test_a_target_that_a_limit_puts_out_of_reach_says_so():
    free, held = Planner(products()), Planner(products(), limits=[ModeLock("P1", "fast")])
    assert free.solve(Target.cap(1)).emission_tonnes_per_year <= 1
    with pytest.raises(UnreachableTargetError, match=r"within your limits.* 5\.2 t a year.*ease a limit"):
        held.solve(Target.cap(1))
    with pytest.raises(UnreachableTargetError, match=r"^No choice of modes gets down"):
        free.solve(Target.cap(0.1))


def test_the_limits_together_cost_what_the_plan_saves_without_them():
    held = Dossier(Planner(products(), limits=[ModeLock("P1", "fast")]), Target.reduce(0))
    extra = held.outcome.plan.cost_per_year - Planner(products()).cheapest.cost_per_year
    assert held.cost_of_limits().startswith(f"Your limits cost ${round(extra, -1):,.0f} a year")
    idle = Dossier(Planner(products(weight_kg=1.0), limits=[FastCeiling(1e6)]), Target.carbon_price(50))
    assert idle.cost_of_limits() == "Your limits cost nothing at this target."
