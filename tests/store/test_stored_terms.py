"""Case packs, minimum orders and delays in scenario files and workspaces, and work from before them."""

from dataclasses import replace
from pathlib import Path

import pytest

from dms_core import Planner, Target
from dms_core.analysis import Outcome
from dms_core.freight import Quote
from dms_core.inputs import Settings
from dms_core.inputs.products import TERMS_IGNORED
from dms_core.model import PlanSettings
from dms_core.model.supply import Terms
from dms_core.sheets import File
from dms_core.store import Draft, Scenario, Shelf, read_scenario, reopened_draft, scenario_bytes
from tests.inputs.products.terms.test_late_ships import WEEKS, report
from tests.inputs.supply_files import listed
from tests.store.stored import list_in_use, stored_view

HERE = Path(__file__).parent
TERMS = [Terms(12, 240, (0.5, 0.3, 0.2)), Terms(0, 400, (0.6, 0.4)), Terms(6)]


def with_terms(shelf):
    """Delays from a row, from a quote, and none."""
    text = listed("origin,Case pack,MOQ,Delay chances", "China,12,240,.5 .3 .2", "India,,400,", "Vietnam,6,,")
    draft, _ = shelf.dropped([File("list.csv", text.encode())], Draft(), None)
    quote = Quote("India", "Hamburg", "sea", on_time=0.6, delay_days=7)
    draft = replace(draft, settings=Settings(defaults={"destination": "Hamburg"}, quotes=(quote,)))
    plan = PlanSettings(Target.reduce(50))
    outcome = Outcome.of(Planner(read_draft(shelf, draft)), plan.target)
    return Scenario("Late and packed", plan, outcome, draft.to_source())


def read_draft(shelf, draft):
    return shelf.reading(draft, shelf.tables(draft)).assortment


def stored(folder):
    view = stored_view(folder)
    products, source = list_in_use(view)
    return products, Shelf(view.keep, view.item), Draft.from_source(source)


def test_a_scenario_keeps_its_terms():
    opened = read_scenario((HERE / "version_5" / "scenario.json").read_bytes())
    again = read_scenario(scenario_bytes(opened)).assortment
    assert [again.terms(index) for index in range(3)] == TERMS
    assert (again.fingerprint, again.slow_service[1].on_time) == (opened.assortment.fingerprint, 0.6)


def test_a_workspace_gives_its_terms_from_its_files_or_without_them():
    products, shelf, draft = stored("version_5")
    for each in (draft, reopened_draft(shelf, products, None)):
        again = read_draft(shelf, each)
        assert [again.terms(index) for index in range(3)] == TERMS


def test_a_version_1_scenario_with_a_column_of_minimums_has_its_old_figures():
    opened = read_scenario((HERE / "version_1_moq" / "scenario.json").read_bytes())
    products, settings = opened.assortment, opened.settings
    assert products.fingerprint.startswith("f5ace1820738663b") and not products.has_terms
    assert settings.limits[0].column == "MOQ"
    again = Outcome.of(Planner(products, limits=settings.limits), settings.target).plan
    assert again.cost_per_period == pytest.approx(461.15278, rel=1e-3)


def test_a_version_1_workspace_is_offered_its_minimums_and_not_given_them():
    products, shelf, draft = stored("version_1_moq")
    assert reopened_draft(shelf, products, draft) == draft
    again = read_draft(shelf, draft)
    assert not again.has_terms and any(note.startswith(TERMS_IGNORED) for note in again.notes)
    assert not read_draft(shelf, reopened_draft(shelf, products, None)).has_terms
    accepted = read_draft(shelf, draft.with_setting(("ignore_terms",), False))
    assert accepted.slow_minimum_order.tolist() == [2400, 400, 2400] and accepted.slow_delay_chances
    assert not draft.with_another_list([replace(draft.products[0], name="other.csv")]).settings.ignore_terms


def test_a_version_4_draft_takes_no_delays_from_its_report(shelf):
    sent = report(*(("P1", "Shanghai", 42 + 7 * weeks) for weeks in WEEKS))
    files = [File("list.csv", listed("supplier", "a").encode()), File("sent.csv", sent.encode())]
    draft, _ = shelf.dropped(files, Draft(), None)
    assert read_draft(shelf, Draft.from_source(draft.to_source())).has_terms
    assert not read_draft(shelf, Draft.from_source(draft.to_source() | {"version": 4})).has_terms
