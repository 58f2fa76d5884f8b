"""Today's cost, a share target, the own carbon price and the path, in scenarios and workspaces."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from dms_core import Pathway, Planner, Target
from dms_core.analysis import Outcome
from dms_core.model import PlanSettings
from dms_core.outputs.tables import scenario_tables
from dms_core.store import Scenario, read_scenario, scenario_bytes
from tests.instances import products
from tests.store.stored import saved_scenario, stored_view

HERE = Path(__file__).parent
SETTINGS = PlanSettings(Target.air_share(5), own_carbon_price=120, path=Pathway(42, 2026, 2030, 4, -2, -1))


def from_today():
    columns = {"weight_kg": np.array([1.0, 2, 3]), "unit_value": 40, "current_fast_share": 0.3}
    planner = Planner(products(3, fast_mode=("air",) * 3, slow_mode=("sea",) * 3, **columns))
    return Scenario("Five percent by air", SETTINGS, Outcome.of(planner, SETTINGS.target))


def test_a_scenario_reopens_to_the_same_figures():
    saved = from_today()
    opened = read_scenario(scenario_bytes(saved))
    assert opened.settings == SETTINGS
    assert scenario_tables.side_by_side([opened]).equals(scenario_tables.side_by_side([saved]))
    assert opened.outcome.from_baseline == saved.outcome.from_baseline != saved.outcome.from_cheapest


def test_the_stored_examples_open_whole():
    view = stored_view("version_6")
    assert view.work.settings == SETTINGS
    for opened in (
        read_scenario((HERE / "version_6" / "scenario.json").read_bytes()),
        saved_scenario(view, "Five percent by air"),
    ):
        assert opened.settings == SETTINGS and opened.outcome.baseline.is_today
        assert opened.outcome.baseline.cost_per_year == pytest.approx(
            from_today().outcome.baseline.cost_per_year, rel=0.01
        )


@pytest.mark.parametrize("folder", ["version_1", "version_2", "version_4", "version_5"])
def test_an_older_scenario_is_compared_with_its_cheapest_plan_and_says_so(folder):
    opened = read_scenario((HERE / folder / "scenario.json").read_bytes())
    for each in (opened, read_scenario(scenario_bytes(replace(opened, name="Again")))):
        assert each.outcome.from_baseline == each.outcome.from_cheapest
        shown = scenario_tables.side_by_side([each]).set_index("Figure").iloc[:, 0]
        assert shown["Compared with"] == "the cheapest plan"
