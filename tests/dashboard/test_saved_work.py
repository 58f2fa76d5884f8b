"""Workspaces, scenarios, and pages opened by their address."""

import json
import sqlite3
from contextlib import closing

import pytest

from dms_core.store import read_scenario
from tests.browser.driving import PAGES
from tests.dashboard.driving import ROOT, Tab
from tests.instances import products


def save(tab, name):
    tab.type_into("Name for the current plan", name, run=False)
    tab.click("Save scenario")


@pytest.mark.parametrize("name", PAGES)
def test_each_page_opens_by_its_address(name):
    tab = Tab(name)
    assert tab.page == name and tab.value("Emission target") == 50 and tab.answer
    assert tab.title.startswith(name.replace("_", " ").capitalize())


def test_two_visitors_at_once_see_only_their_own(list_file):
    tabs = {"ours": Tab("products"), "theirs": Tab("products")}
    for name, tab in tabs.items():
        tab.use_file(list_file(products(sku=(name,)), f"{name}.csv"))
        tab.go_to("Scenarios")
    save(tabs["ours"], "Our secret")
    tabs["ours"].slide(0)
    tabs["theirs"].slide(100)
    tabs["theirs"].reload()
    assert "Our secret" in tabs["ours"].text
    assert "Our secret" not in tabs["theirs"].text + tabs["theirs"].sidebar_text
    for (name, tab), strategy in zip(tabs.items(), ("both", "slow only"), strict=True):
        tab.go_to("Overview")
        policies = tab.download_table("Ordering policies")
        assert policies[["sku", "strategy"]].to_numpy().tolist() == [[name, strategy]]


def test_a_link_a_cookie_and_a_second_tab_lead_to_the_same_work():
    first = Tab("method")
    first.slide(70)
    others = (
        first.second_tab(),
        Tab("method", workspace=first.workspace),
        Tab("method", cookie=first.workspace),
    )
    assert [tab.value("Emission target") for tab in others] == [70, 70, 70]
    assert Tab("method").value("Emission target") == 50
    first.open("method")
    assert first.value("Emission target") == 70


def test_scenarios_are_compared_exchanged_and_deleted_with_the_workspace(list_file):
    tab = Tab("products")
    tab.use_file(list_file(products(2, fast_cost=[4, 400])))
    tab.go_to("Scenarios")
    save(tab, "Half")
    tab.slide(100)
    save(tab, "**<i>All**")
    assert tab.answer.startswith("'**<i>All**' emits") and "policy differs: 1" in tab.text
    assert any(heading.endswith(". **<i>All**") for table in tab.tables for heading in table.columns)
    file = tab.download("Download")
    assert read_scenario(file).outcome.plan.products.strategy == ["slow only"] * 2

    deleted = tab.workspace
    tab.open_tab("Your workspace")
    tab.click("Delete this workspace")
    tab.click("Delete everything")
    tab.open("scenarios", deleted)
    assert "does not exist here" in tab.text and "Half" not in tab.text

    tab.upload({"all.json": file})
    assert "Open it below" in tab.text
    tab.click("Open")
    tab.click("Open this scenario")
    assert tab.value("Emission target") == 100 and "differs from its saved" not in tab.text
    assert "2 products" in tab.sidebar_text


def test_on_ones_own_machine_the_work_comes_back_without_link_or_cookie(restart_server):
    tab = Tab("scenarios", personal=True)
    tab.slide(60)
    save(tab, "Mine")
    restart_server()
    tab = Tab("scenarios", personal=True)
    assert tab.value("Emission target") == 60 and "Mine" in tab.text


def test_work_stored_in_format_1_keeps_its_sample_and_its_rule(tmp_path):
    """That release stored no list while its sample was in use."""
    old = ROOT / "tests" / "store" / "version_1" / "workspaces.sqlite3"
    (copy := tmp_path / "dms-data" / old.name).parent.mkdir()
    copy.write_bytes(old.read_bytes())
    with closing(sqlite3.connect(copy)) as database, database:
        database.execute("DELETE FROM items WHERE key != 'settings'")
        workspace, settings = database.execute("SELECT workspace, content FROM items").fetchone()
    assert json.loads(settings)["version"] == 1
    tab = Tab(workspace=workspace)
    assert "Apparel importer" in tab.sidebar_text
    assert "Stock levels stay the same all year" in tab.text
