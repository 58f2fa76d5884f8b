"""What a refusal offers as the lowest or nearest value can be solved."""

import re
from dataclasses import replace

import pytest

from dms_core import ConflictingLimitsError, FastCeiling, ModeLock, Planner, Target, UnreachableTargetError
from tests.instances import products, tiny


def refusal(planner, target, approach):
    with pytest.raises(UnreachableTargetError) as refused:
        planner.solve(target, approach)
    return refused.value


def printed(error, before):
    """As the command line reads a number."""
    return float(re.search(rf"{before} ([^\s%]+)", str(error))[1])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("approach", ["dms", "sms", "bms"])
@pytest.mark.parametrize("limits", [[], [FastCeiling(0.03)]])
def test_the_lowest_cap_can_be_typed_back(seed, approach, limits):
    listed = tiny(seed)
    heavy = replace(
        listed, fast_emission=3e3 * listed.fast_emission, slow_emission=2e4 * listed.slow_emission
    )
    planner = Planner(heavy, limits=limits)
    error = refusal(planner, Target.cap(0), approach)
    typed = Target.cap(printed(error, "emission (?:within the limits )?is"))
    for target in (typed, error.nearest_target, Target.cap(error.lowest_tonnes_per_year)):
        assert planner.solve(target, approach).emission_tonnes_per_year <= typed.value * (1 + 1e-9)
    refusal(planner, Target.cap(0.9999 * typed.value), approach)


def test_one_mode_per_product_is_offered_its_own_lowest_cap():
    """The fast mode is the cleaner, and the ceiling lets only half of the goods take it."""
    planner = Planner(products(weight_kg=1, fast_emission=0.1), limits=[FastCeiling(0.52)])
    assert refusal(planner, Target.cap(0), "dms").nearest_target == Target.reduce(100)
    for target in (Target.cap(0), Target.reduce(100)):
        assert refusal(planner, target, "sms").nearest_target == Target.cap(0.52)


@pytest.mark.parametrize("approach", ["dms", "sms", "bms"])
@pytest.mark.parametrize("kind", ["air-share", "fast-share"])
def test_under_a_share_the_nearest_target_is_the_lowest_share_and_not_the_cleanest_plan(approach, kind):
    listed = products(3, weight_kg=1, fast_mode=("air",) * 3, fast_emission=0.1)
    planner = Planner(listed, limits=[ModeLock("P1", "fast")])
    error = refusal(planner, Target(kind, 5), approach)
    assert error.nearest_target == Target(kind, printed(error, "less than")) == Target(kind, 33.4)
    assert planner.solve(error.nearest_target, approach).fast_share_by_weight <= 0.334


def test_the_nearest_limit_can_be_typed_back_also_in_thousands():
    listed, lock = products(weight_kg=1234.5678), ModeLock("P1", "fast")
    with pytest.raises(ConflictingLimitsError) as refused:
        Planner(listed, limits=[lock, FastCeiling(1)])
    typed = printed(refused.value, "works is")
    assert typed == pytest.approx(1.04 * 1234.5678, rel=1e-5)
    assert Planner(listed, limits=[lock, FastCeiling(typed)]).cheapest.limits[1].met
