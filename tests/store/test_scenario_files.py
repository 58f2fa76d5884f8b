import json
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dms_core import DmsError, FastCeiling, GroupCap, MinFillRate, ModeLock, Planner, Target, policy_table
from dms_core.analysis import Outcome
from dms_core.model import PlanSettings, YearSoFar
from dms_core.outputs import Dossier
from dms_core.outputs.tables import scenario_tables
from dms_core.store import Scenario, read_scenario, scenario_bytes
from dms_core.store.documents import _seal
from tests.instances import AWKWARD_NAMES, assortments, products, seasonal_sales, selling

VERSION_1 = Path(__file__).parent / "version_1" / "scenario.json"
VERSION_2 = Path(__file__).parent / "version_2" / "scenario.json"
STORED = sorted(Path(__file__).parent.glob("*/scenario.json"))


def solved(name, assortment, chosen, source=None):
    planner = Planner(assortment, policy=chosen.policy, seed=chosen.seed, limits=chosen.limits)
    return Scenario(name, chosen, Outcome.of(planner, chosen.target), source)


def with_everything():
    history = np.array([[3, np.nan, 0, 8.5]] * 6) * np.arange(1, 7)[:, None]
    assortment = products(
        sku=AWKWARD_NAMES,
        weight_kg=2.0,
        current_fast_share=0.4,
        has_fast=np.arange(6) > 0,
        fast_mode=("air",) * 6,
        carried={"supplier": tuple("aabbcc"), "colour": tuple("rgbrgb")},
        history=history,
        period="month",
        currency="€",
        notes=("A note.",),
    )
    limits = (
        GroupCap("supplier", "b", 0.4),
        FastCeiling(0.3),
        ModeLock("NA", "slow"),
        MinFillRate("007", 0.98),
    )
    return solved("Board proposal", assortment, PlanSettings(Target.below_baseline(65), "capped", 7, limits))


def test_a_scenario_reopens_whole_and_solves_to_the_same_numbers():
    saved = replace(with_everything(), source={"version": 1, "nested": {"b": [1], "a": None}})
    content = scenario_bytes(saved)
    opened = read_scenario(content)
    assert (opened.name, opened.settings, opened.source) == (saved.name, saved.settings, saved.source)
    assert opened.assortment.fingerprint == saved.assortment.fingerprint
    assert opened.outcome.plan.limits == saved.outcome.plan.limits
    assert policy_table(opened.outcome.plan).equals(policy_table(saved.outcome.plan))
    assert scenario_bytes(solved(opened.name, opened.assortment, opened.settings, opened.source)) == content


@given(assortments())
def test_any_list_survives_the_file(assortment):
    saved = solved("x", assortment, PlanSettings())
    opened = read_scenario(scenario_bytes(saved))
    assert opened.assortment.fingerprint == assortment.fingerprint
    assert opened.drift(saved.outcome.plan) is None


def test_a_version_1_file_still_opens():
    opened = read_scenario(VERSION_1.read_bytes())
    assert (opened.name, opened.settings) == ("Board proposal", with_everything().settings)
    assert sorted(opened.assortment.sku) == sorted(AWKWARD_NAMES)
    assert np.nansum(opened.assortment.history) == 11.5 * 21
    again = solved("again", opened.assortment, opened.settings).outcome.plan
    assert again.cost_per_period == pytest.approx(opened.outcome.plan.cost_per_period, rel=0.005)


def steered_on_a_forecast():
    sales, means = seasonal_sales(4, 48, 12)
    columns = {"period": "month", "first_day": date(2023, 7, 1), "yearly_growth": [0.1, -0.2, np.nan, 0]}
    listed = selling(sales[:, :36], forecast=np.where(np.arange(48) < 24, np.nan, np.rint(means)), **columns)
    chosen = PlanSettings(Target.cap(1.4), "forecast", year=YearSoFar(0.85, date(2026, 12, 31)))
    dossier = Dossier(Planner(listed, policy="forecast"), chosen.target, year=chosen.year)
    return Scenario("Mid-year", chosen, dossier.outcome)


@pytest.mark.parametrize("stored", [False, True], ids=["fresh", "version 2"])
def test_a_steered_forecast_reopens_whole(stored):
    saved = steered_on_a_forecast()
    opened = read_scenario(VERSION_2.read_bytes() if stored else scenario_bytes(saved))
    assert (opened.settings, opened.assortment.fingerprint) == (saved.settings, saved.assortment.fingerprint)
    assert (
        opened.outcome.plan.target != opened.settings.target and opened.outcome.plan.products.follows_forecast
    )
    assert opened.outcome.plan.cost_per_year == pytest.approx(saved.outcome.plan.cost_per_year, rel=0.05)
    if not stored:
        assert policy_table(opened.outcome.plan).equals(policy_table(saved.outcome.plan))
        assert opened.outcome.range_tonnes == saved.outcome.range_tonnes


def test_a_different_result_is_reported():
    saved = solved("x", products(), PlanSettings())
    assert "differs from its saved figures" in saved.drift(Planner(products()).cheapest)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda content: content[:-40], "damaged"),
        (lambda content: content.replace(b'"seed":7', b'"seed":8'), "damaged"),
        (lambda content: content.replace(b'"version":1', b'"version":99'), "newer release"),
        (lambda content: b"sku,demand_mean", "not a scenario file"),
        (lambda content: b"[" * 100_000, "not a scenario file"),
        (lambda content: b"", "not a scenario file"),
    ],
)
def test_a_bad_file_gets_a_clear_message(change, message):
    with pytest.raises(DmsError, match=message):
        read_scenario(change(VERSION_1.read_bytes()))


@settings(max_examples=300)
@given(st.data())
def test_any_content_under_a_right_checksum_opens_or_is_refused(data):
    content = place = json.loads(data.draw(st.sampled_from(STORED)).read_bytes())["content"]
    while True:
        key = data.draw(st.sampled_from(list(place) if isinstance(place, dict) else range(len(place))))
        if not (isinstance(place[key], dict | list) and place[key] and data.draw(st.integers(0, 4))):
            break
        place = place[key]
    place[key] = data.draw(
        st.sampled_from([None, "", "x", -1, 0, 1e308, 10**400, float("nan"), [], [[]], {}, True])
    )
    try:
        opened = read_scenario(_seal("scenario", content))
    except DmsError as error:
        assert "damaged" in str(error)
    else:
        assert len(scenario_tables.side_by_side([opened])) > 5


def test_scenarios_are_compared_product_by_product():
    one = solved("One", products(3), PlanSettings(Target.reduce(0)))
    other = solved("Other", products(2), PlanSettings(Target.reduce(0), limits=(ModeLock("P2", "slow"),)))
    differences = scenario_tables.differences([one, other])
    assert differences["sku"].tolist() == ["P2", "P3"]
    assert differences["2. Other"].tolist()[1] == "not in the list"
    assert scenario_tables.verdict([one, other]).startswith("'Other' emits")
