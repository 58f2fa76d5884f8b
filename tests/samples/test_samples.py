"""The shipped lists."""

import runpy
from dataclasses import replace

import numpy as np
import pytest

from dms_core import Planner, Target
from dms_core.analysis import compare
from dms_core.model import Approach, PlanSettings, as_of, notes_under, settings_for
from dms_core.resources import DATA_FOLDER
from dms_core.samples import DEFAULT_SAMPLE, SAMPLES, load_sample
from dms_core.sheets import WARNING


@pytest.mark.parametrize("key", SAMPLES)
def test_a_sample_is_marked_as_made_up_and_needs_no_warning(key):
    products = load_sample(key)
    assert products.name.endswith("(made up)")
    assert not any(
        note.startswith(WARNING)
        for note in notes_under(settings_for(products, PlanSettings()).policy, products.notes)
    )
    assert (
        products.has_history
        == np.isfinite(products.current_fast_share).all()
        == (key in ("outdoor", "apparel", "parts"))
    )


def test_the_cheapest_apparel_plan_flies_a_believable_share():
    assert 0.10 < Planner(load_sample("apparel")).solve(Target.reduce(0)).fast_share < 0.25


def test_the_shipped_templates_are_those_of_the_schema(tmp_path):
    runpy.run_path(str(DATA_FOLDER / "make_samples.py"))["write_all"](tmp_path)
    made = sorted(tmp_path.glob("templates/*.csv"))
    assert len(made) == 3
    assert all(path.read_text() == (DATA_FOLDER / "templates" / path.name).read_text() for path in made)


def test_the_first_visit_shows_what_the_two_simpler_approaches_cost():
    products = load_sample(DEFAULT_SAMPLE)
    settings = settings_for(products, PlanSettings())
    compared = compare(Planner(products, policy=settings.policy), settings.target)
    assert settings.policy == "forecast" and products.past_periods == 156
    assert products.has_production and np.isfinite(products.order_cycle).all() and products.closed
    assert min(compared.extra_cost_percent(each) for each in (Approach.SMS, Approach.BMS)) >= 8


def test_a_new_list_gets_the_rule_that_suits_it_and_an_edited_one_keeps_its_own():
    seasonal, steady = load_sample("outdoor"), PlanSettings()
    following = settings_for(seasonal, steady, load_sample("type1"))
    assert following.policy == "forecast"
    assert settings_for(replace(seasonal, fast_cost=9.0), steady, seasonal) == steady
    for other in (load_sample("type1"), as_of(seasonal, 5)):
        assert settings_for(other, following, seasonal).policy == "dual-index"
