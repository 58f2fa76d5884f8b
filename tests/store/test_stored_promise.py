"""Format 6 and the second schema: a promise, dated tonnes, sales by the day, and a workspace's history."""

from datetime import date
from pathlib import Path

from dms_core import Pathway, Target, add_sales
from dms_core.model import Promise, YearSoFar
from dms_core.store import Draft, Shelf, read_scenario
from dms_core.store.actions import ReturnToOwnList
from tests.dashboard.company import WEEKS, sales
from tests.store.stored import list_in_use, saved_scenario, stored_view

FOLDER, END = "format_6_schema_2", date(2025, 12, 31)


def test_a_scenario_keeps_its_promise_its_dated_tonnes_and_the_corrections_that_it_has_had(tmp_path):
    opened = read_scenario((Path(__file__).parent / FOLDER / "scenario.json").read_bytes())
    settings = opened.settings
    assert (settings.target, settings.promise) == (Target.reduce(10), Promise(39.25, END))
    assert settings.year == YearSoFar(28, END, None, date(2025, 6, 30))
    assert settings.path == Pathway(42, 2019, 2030, base_tonnes=50, this_year=2026)
    (again := tmp_path / "again.csv").write_text(sales(WEEKS, WEEKS + 2) + "P1,2025-05-27,-3\n")
    longer = add_sales(opened.assortment, again)
    assert longer.history[:, :-1].tolist() == opened.assortment.history.tolist()


def test_a_workspace_keeps_the_list_that_was_set_aside_and_all_its_revisions():
    view = stored_view(FOLDER)
    assert len(list_in_use(view)[0]) == 2 and view.undoes.startswith("Tried Test bed")
    view.do(ReturnToOwnList())
    products, source = list_in_use(view)
    assert view.work.settings_in_force(products) == saved_scenario(view, "Promised").settings
    assert view.work.stock.is_current(products, view.work.stock.day)
    shelf, draft = Shelf(view.keep, view.item), Draft.from_source(source)
    assert shelf.reading(draft, shelf.tables(draft)).assortment.history.tolist() == products.history.tolist()
    while view.undoes:
        view.undo()
        assert all(map(view.item, view.work.item_keys))
    assert view.work.products is None
