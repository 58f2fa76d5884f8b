"""Databases of both releases open whole."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date

import pytest

from dms_core import ModeLock, Planner, Target, policy_table
from dms_core.outputs import Dossier
from dms_core.store import Draft, Shelf, View, Workspace
from dms_core.store.database import database_path
from tests.store.stored import list_in_use, saved_scenario, stored_view


@pytest.mark.parametrize(
    ("version", "saved_as"),
    [
        (1, "Board proposal"),
        (2, "Mid-year"),
        (3, "Two months"),
        (4, "Round the Cape"),
        (5, "Late and packed"),
    ],
)
def test_a_database_of_each_version_still_opens(version, saved_as):
    view = stored_view(f"version_{version}")
    assert [each.name for each in view.work.scenarios] == [saved_as]
    scenario, (products, _) = saved_scenario(view, saved_as), list_in_use(view)
    assert products.fingerprint == scenario.assortment.fingerprint
    settings = view.work.settings_in_force(products)
    year = settings.year and replace(settings.year, counted_to=None)
    assert replace(settings, year=year, promise=None) == scenario.settings
    assert settings.promise == scenario.promise


def test_a_list_stored_with_several_files_comes_back_with_them_and_its_answers():
    view = stored_view("version_3")
    products, source = list_in_use(view)
    shelf, draft = Shelf(view.keep, view.item), Draft.from_source(source)
    assert [file.name for file in (*draft.history, *draft.unused)] == [
        "march.csv",
        "february.csv",
        "notes.txt",
    ]
    again = shelf.reading(draft, shelf.tables(draft)).assortment
    assert again.demand_mean.tolist() == products.demand_mean.tolist() == [3.5, 7]
    assert again.carried["name"] == ("괸", "빗")


def test_every_part_of_a_workspace_is_taken_over():
    """The release's dashboard made it. The slider was moved while steering, and the page said 2.645 t."""
    view = stored_view("schema_1_every_part")
    work, (products, source) = view.work, list_in_use(view)
    assert (work.settings.target, work.settings.limits) == (Target.reduce(30), (ModeLock("P2", "slow"),))
    assert [each.name for each in work.scenarios] == ["Before steering", "Steered"]
    assert work.decimal_comma and work.path_fields["growth_percent"] == 3
    assert view.item(work.stock.file.key) == b"sku,on_hand\nP1,40\n"
    assert not work.stock.is_current(products, date.today())
    assert view.item(work.draft.products[0].key).startswith(b"Item,Annual demand")
    assert all(map(view.item, Draft.from_source(source).file_keys))

    settings = work.settings_in_force(products)
    assert settings.promise.cap_tonnes == pytest.approx(2.645, rel=0.01)
    assert (settings.year.emitted_tonnes, settings.year.year_end) == (2.4, date(2025, 12, 31))
    plan = Dossier.of(
        Planner(products, policy=settings.policy, limits=settings.limits), settings
    ).outcome.plan
    assert policy_table(plan)["slow_base_stock"].tolist() == pytest.approx([284, 199, 137], rel=0.02)
    assert View(view.workspace).work == work and not view.has_history


def test_a_damaged_part_costs_no_other_and_stays_in_the_database():
    workspace = stored_view("version_1").workspace
    other = Workspace.new()
    with closing(sqlite3.connect(database_path())) as database, database:
        key = workspace.latest().work.products.key
        copy = "INSERT INTO items SELECT ?, 'list', content FROM items WHERE key = ?"
        database.execute(copy, (other.id, key))
        database.execute("INSERT INTO items VALUES (?, 'settings', ?)", (other.id, b'{"format":"dms-set'))
    view = View(other)
    assert view.work.products.key == key and "damaged" in other.changes()[0].summary
    assert view.item("settings") == b'{"format":"dms-set'
