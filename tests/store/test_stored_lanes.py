"""Places, quotes and shipments in scenario files and workspaces."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from dms_core import Planner, Target, leg_table
from dms_core.analysis import Outcome
from dms_core.freight import Quote
from dms_core.inputs import Settings
from dms_core.model import PlanSettings
from dms_core.sheets import File
from dms_core.store import Draft, Scenario, Shelf, documents, read_scenario, scenario_bytes
from tests.inputs.supply_files import FOUR_ORIGINS, RATE_CARD, REPORT, listed
from tests.store.stored import list_in_use, stored_view

HERE = Path(__file__).parent


def supplied(shelf):
    """Four origins with a rate card, a typed quote, a report on two products, and Suez closed."""
    report = REPORT.replace("\nA,", "\nC-300,").replace("\nB,", "\nB-200,")
    texts = {"list.csv": FOUR_ORIGINS, "card.csv": RATE_CARD, "report.csv": report}
    draft, _ = shelf.dropped([File(name, text.encode()) for name, text in texts.items()], Draft(), None)
    chosen = Settings(avoid="suez", quotes=(Quote("China", "Hamburg", "sea", days=70),))
    draft = replace(draft, settings=chosen)
    products = shelf.reading(draft, shelf.tables(draft)).assortment
    plan = PlanSettings(Target.reduce(50))
    return Scenario("Round the Cape", plan, Outcome.of(Planner(products), plan.target), draft.to_source())


def test_a_scenario_keeps_its_lanes_and_legs(shelf):
    saved = supplied(shelf)
    opened = read_scenario(scenario_bytes(saved))
    assert opened.assortment.slow_service == saved.assortment.slow_service
    assert Draft.from_source(opened.source) == Draft.from_source(saved.source)
    assert leg_table(opened.outcome.plan).equals(leg_table(saved.outcome.plan))


def test_a_stored_scenario_has_the_lanes_that_it_was_saved_with():
    opened = read_scenario((HERE / "version_4" / "scenario.json").read_bytes())
    china = opened.assortment.slow_service[0]
    assert (china.lane, china.days, china.cost_per_kg) == ("China to Hamburg", 70, 0.42)
    assert (china.way.via, china.way.km) == ((), pytest.approx(26_000, rel=0.05))
    assert leg_table(opened.outcome.plan)["emission_tonnes_per_year"].sum() == pytest.approx(
        opened.outcome.plan.emission_tonnes_per_year
    )


def test_a_list_of_an_earlier_format_gets_the_factors_that_it_names(read):
    products = read(listed("supplier", "Acme"), lane="vietnam-rotterdam", factors={"year": 2025})
    content = json.loads(documents.list_bytes(products, None))["content"]
    earlier = {key: each for key, each in content.items() if key not in ("factors", "services", "service_of")}
    assert documents.read_list(documents._seal("list", earlier))[0].factors == products.factors != ()


def test_a_stored_workspace_keeps_its_report_card_and_quotes():
    view = stored_view("version_4")
    products, source = list_in_use(view)
    shelf, draft = Shelf(view.keep, view.item), Draft.from_source(source)
    assert [file.name for file in (*draft.shipments, *draft.rates)] == ["report.csv", "card.csv"]
    again = shelf.reading(draft, shelf.tables(draft)).assortment
    assert again.slow_service[0].days == products.slow_service[0].days == 70
    assert again.current_fast_share[again.sku.index("C-300")] == pytest.approx(100 / 1100)
