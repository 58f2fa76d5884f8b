"""The paper's figures, held against an independent implementation's; docs/validation.md has both."""

from dataclasses import fields

import pytest

from dms_core.paper import SWEEPS, reproduction
from dms_core.paper.experiments import reproduce
from dms_core.paper.published import Sweep
from dms_core.samples import Recipe

#: Mean and standard deviation over five assortments, for types 1, 2 and 3.
INDEPENDENT = {
    "sms_at_0": ((16.3, 0.8), (16.8, 0.7), (16.5, 0.7)),
    "sms_at_50": ((13.8, 0.6), (14.4, 0.5), (14.2, 0.4)),
    "bms_at_50": ((1.0, 0.1), (35.3, 1.5), (24.0, 2.1)),
    "top_fifth_by_cut": ((56, 3.5), (95, 2.0), (97, 0.9)),
    "top_fifth_by_ratio": ((50, 4.2), (94, 2.0), (97, 1.1)),
}
#: It gave no spread for these, and few digits.
INDEPENDENT_SWEEPS = {
    "bms_lead_time_4": (0.1, 7.8, 5.2),
    "sms_ratio_3": (19, 20, 20),
    "sms_ratio_99": (6, 4, 4),
    "bms_ratio_3": (1.9, 15, 11),
    "bms_ratio_99": (0.5, 177, 130),
}


@pytest.fixture(scope="module")
def base_case():
    return reproduce(
        range(5), percents=(0, 25, 50, 75, 95, 100), sweeps=[Sweep("emission_scale", "", (0.8, 1))]
    )


@pytest.fixture(scope="module")
def swept():
    sweeps = [Sweep("backorder_ratio", "", (3, 99)), Sweep("slow_lead_time", "", (3, 4))]
    return reproduce(range(3), percents=[50], sweeps=sweeps)


def means(result, key):
    table = reproduction.headlines(result)
    return table.loc[table["key"] == key, "mean"].tolist()


@pytest.mark.parametrize("key", INDEPENDENT)
def test_base_case_figures_are_within_two_deviations(base_case, key):
    assert means(base_case, key) == [pytest.approx(mean, abs=2 * spread) for mean, spread in INDEPENDENT[key]]


@pytest.mark.parametrize("key", INDEPENDENT_SWEEPS)
def test_sensitivity_figures_are_near(swept, key):
    """%BMS differs by 10 to 20% from one drawn assortment to the next."""
    rounding = 1 if key.startswith("sms") else 0.1
    assert means(swept, key) == pytest.approx(INDEPENDENT_SWEEPS[key], rel=0.2, abs=rounding)


def test_all_approaches_agree_at_the_deepest_cut(base_case):
    assert means(base_case, "sms_at_100") == means(base_case, "bms_at_100") == [0, 0, 0]


def test_dms_is_within_its_bound_and_never_beaten(base_case):
    checks = reproduction.solver_checks(base_case)
    assert checks["targets_solved"].tolist() == [5 * 3 * 6, 5 * 3 * 2]
    assert (checks["mean_gap_percent"] < 0.01).all()
    assert not checks[["dearer_than_sms", "dearer_than_bms", "plans_over_cap"]].any(axis=None)


def test_only_sms_leaves_much_of_the_cap_unused(base_case):
    unused = reproduction.unused_cap(base_case).set_index(["approach", "assortment_type"])["mean"]
    assert unused["dms"].max() < 0.005
    assert unused["bms"].max() < 1
    assert unused["sms", 1] > 10


def test_scaling_emission_leaves_the_cap_in_tonnes(base_case):
    """The gap between the modes shrinks to 0.8 and the cap allows 0.5 of it: a cut of 1 − 0.5 / 0.8."""
    targets = reproduction.sensitivity_runs(base_case).groupby("value")["reduce_percent"]
    assert [*targets.min(), *targets.max()] == pytest.approx([37.5, 50, 37.5, 50])


def test_every_parameter_of_the_test_bed_is_swept_around_its_base_value():
    defaults = {
        each.name: each.default for each in fields(Recipe) if each.name not in ("assortment_type", "seed")
    }
    assert {sweep.parameter for sweep in SWEEPS} == set(defaults)
    assert all(defaults[sweep.parameter] in sweep.values for sweep in SWEEPS)
