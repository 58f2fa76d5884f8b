"""The shipped lists, and what the Products page keeps of a list."""

import json
import runpy
from dataclasses import replace

import numpy as np
import pytest

from dms_core import Planner, Target
from dms_core.analysis.comparison import compare
from dms_core.inputs.conversion import convert
from dms_core.inputs.drafts import Draft, KeptFile, draft_of
from dms_core.inputs.edits import Edits
from dms_core.inputs.findings import WARNING
from dms_core.inputs.product_sheet import product_table
from dms_core.inputs.samples import DEFAULT_SAMPLE, SAMPLES, load_sample
from dms_core.inputs.settings import FileOptions, Settings
from dms_core.model.bounds import MODEL_COLUMNS
from dms_core.model.choice_of_rule import settings_for
from dms_core.model.past import as_of
from dms_core.model.policy import notes_under
from dms_core.model.settings import Settings as PlanSettings
from dms_core.model.target import Approach
from dms_core.resources import DATA_FOLDER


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


def test_edits_follow_one_another_and_keep_the_files_row_numbers():
    table = product_table(b"sku,annual_demand,price,weight\nA,52,x,1\nB,104,2,1\nC,1,1,1\n", FileOptions())
    new = {"sku": " D ", "annual_demand": 520, "price": "3", "weight": None}
    edits = Edits().followed_by(table, {2: {"price": "4"}}, [new, {}], [4])
    edits = edits.followed_by(table, {5: {"weight": 2}, 2: {"annual_demand": 156}}, [], [])
    assert edits.apply(table).rows.tolist() == [2, 3, 5]
    products = convert(edits.apply(table), None, Settings(lane="india-london"), "list").assortment
    assert products.sku == ("A", "B", "D")
    assert products.demand_mean.tolist() == [3, 2, 10]
    assert products.unit_value.tolist() == [4, 2, 3]


def test_a_draft_survives_json_and_an_unknown_source_gives_none():
    settings = Settings(
        period="month", defaults={"weight_kg": "5 g"}, products=FileOptions(columns={"sku": "A"})
    )
    draft = Draft(KeptFile("a.csv", "file-1", True), None, settings, Edits({3: {"A": 1.5, "B": "007"}}, (4,)))
    assert Draft.from_source(json.loads(json.dumps(draft.to_source()))) == draft
    assert Settings.from_dict(settings.to_dict()) == settings
    for source in (None, {"version": 99}, {"version": 1}, {"version": 1, "draft": {"products": 3}}):
        assert Draft.from_source(source) is None


@pytest.mark.parametrize(("key", "name"), [("apparel", None), ("parts", "Renamed"), ("type3", None)])
def test_any_list_can_be_reopened_for_editing(read, key, name):
    products, kept = load_sample(key), {}
    products = replace(products, name=name or products.name)
    draft = draft_of(products, kept.__setitem__)
    again = read(
        kept[draft.products.key], draft.history and kept[draft.history.key], **draft.settings.to_dict()
    )
    for column in (*MODEL_COLUMNS, "history", "current_fast_share", "emission_source"):
        np.testing.assert_array_equal(getattr(again, column), getattr(products, column))


def test_the_first_visit_shows_what_the_two_simpler_approaches_cost():
    products = load_sample(DEFAULT_SAMPLE)
    settings = settings_for(products, PlanSettings())
    compared = compare(Planner(products, policy=settings.policy), settings.target)
    assert settings.policy == "forecast" and products.past_periods == 156
    assert min(compared.extra_cost_percent(each) for each in (Approach.SMS, Approach.BMS)) >= 8


def test_a_new_list_gets_the_rule_that_suits_it_and_an_edited_one_keeps_its_own():
    seasonal, steady = load_sample("outdoor"), PlanSettings()
    following = settings_for(seasonal, steady, load_sample("type1"))
    assert following.policy == "forecast"
    assert settings_for(replace(seasonal, fast_cost=9.0), steady, seasonal) == steady
    for other in (load_sample("type1"), as_of(seasonal, 5)):
        assert settings_for(other, following, seasonal).policy == "dual-index"
