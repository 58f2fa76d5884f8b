"""What is typed is what is used, or it gets a message."""

import re
from dataclasses import replace

import pytest

from dms_core import Planner, Target
from dms_core.analysis import Outcome
from dms_core.outputs.text.result_text import headline
from dms_core.samples import load_sample
from tests.dashboard.company import company_tab, tonnes_in
from tests.dashboard.driving import Tab
from tests.inputs.supply_files import listed
from tests.instances import grouped

WAYS, CAP = "State the target as", "Tonnes CO2e a year"
#: A lower share by air is not the cleanest plan here, since one fast mode is a truck that emits more.
MIXED = replace(
    grouped(count=6), fast_mode=("air",) * 5 + ("road",), slow_mode=("sea",) * 6, current_fast_share=0.6
)


def rules(tab):
    return tab.download_table("Ordering policies").drop(columns="target")


def test_a_cap_with_a_decimal_comma_is_read_and_one_that_is_no_number_stops_a_save():
    tab = company_tab()
    tab.choose(WAYS, "Cap in tonnes")
    tab.type_into(CAP, "35,5")
    assert tab.value(CAP) == "35.5" and 35.4 < tonnes_in(rules(tab)) <= 35.5
    tab.go_to("Scenarios")
    for typed in ("lots", "-3", "35.5.1", ""):
        tab.type_into(CAP, typed)
        assert "Not used." in tab.sidebar_text and "It is still 35.5" in tab.sidebar_text
    tab.type_into("Name for the current plan", "A")
    tab.click("Save scenario")
    assert "Nothing was done" in tab.text and "Saved" not in tab.text.replace("Saved scenarios", "")
    tab.slide(40)
    assert "Not used." not in tab.sidebar_text


def test_a_fill_rate_of_100_gets_a_message_and_adds_nothing():
    tab = company_tab("Limits")
    tab.choose("Kind of limit", "Minimum fill rate")
    tab.choose("Products", "P1")
    tab.type_into("At least", 100, run=False)
    tab.click("Add limit")
    assert "Type a number from 0 to 99.99" in tab.text and tab.answer.startswith("No limits are set")
    tab.type_into("At least", "99,25", run=False)
    tab.click("Add limit")
    assert "'P1' fill rate at least 99.25%" in tab.text


def test_stating_the_target_in_every_other_way_keeps_the_plan(tab_with):
    tab = tab_with(MIXED)
    tab.choose(WAYS, "Percent below the baseline")
    tab.type_into("Percent below the baseline", 72)
    before = rules(tab)
    for way in ("Share by air", "Cap in tonnes", "Carbon price", "Percent of what", "Share by the fast"):
        tab.choose(WAYS, way)
        assert rules(tab).equals(before), way
    assert "the target is still" in tab.sidebar_text
    tab.choose(WAYS, "Percent below the baseline")
    assert tab.value("Percent below the baseline") == "72" and rules(tab).equals(before)


def test_capping_slow_orders_on_and_off_leaves_the_rule_as_it_was():
    tab = company_tab("Method")
    for follows_forecast in (True, False):
        tab.toggle("Cap each slow order")
        tab.reload()
        tab.toggle("Cap each slow order")
        assert tab.value("Levels follow a forecast") is follows_forecast
        tab.toggle("Levels follow a forecast")


def test_the_lowest_reachable_can_be_typed_back(tab_with):
    tab = tab_with(MIXED)
    tonnes, percent = re.search(r"Lowest reachable: (\S+) t a year \((\S+)%", tab.sidebar_text).groups()
    for way, label, typed in (
        ("Cap in", CAP, tonnes),
        ("Percent below", "Percent below the baseline", percent),
    ):
        tab.choose(WAYS, way)
        tab.type_into(label, typed)
        assert tonnes_in(rules(tab)) == pytest.approx(float(tonnes), rel=0.02)


def test_the_lowest_reachable_under_an_air_share_is_the_lowest_air_share(tab_with):
    tab = tab_with(replace(MIXED, has_slow=[False] + [True] * 5))
    tab.choose(WAYS, "Share by air")
    tab.type_into("by air", 0)
    tab.click("Aim for the lowest reachable")
    assert tab.value(WAYS).startswith("Share by air") and rules(tab)["fast_share"].iloc[-1] > 0


def test_the_switch_for_writing_decimal_commas_changes_no_reading():
    tab = company_tab("Policies")
    tab.open_tab("What to order now")
    tab.toggle("Write CSV files with semicolons")
    tab.upload({"stock.csv": 'sku,on_hand\nP1,"1,200"\n'}, "stock table")
    tab.click("Point: 1,234.5")
    assert tab.tables[-1]["Stock and all arrivals"].tolist() == [1200]


def test_a_cut_too_small_to_speak_of_has_no_price_a_tonne():
    outcome = Outcome.of(Planner(load_sample("parts"), policy="forecast"), Target.below_baseline(0))
    assert headline(outcome).startswith("This plan emits the same as today")
    assert outcome.from_baseline.cost_per_tonne is None


def test_a_decimal_comma_in_a_row_and_a_bare_percentage_are_read_as_typed():
    tab = Tab("products")
    tab.upload({"ours.csv": listed("origin,destination", *["China,Hamburg"] * 3)})
    tab.open_tab("Edit rows")
    tab.edit_cell(0, "annual_demand", "52,0")
    tab.open_tab("Defaults")
    tab.type_into("Today's fast share, %", "1", run=False)
    tab.click("Use this list")
    first = tab.download_table("This list in model units").iloc[0]
    assert first[["demand_mean", "current_fast_share"]].tolist() == [1, 0.01]


def test_the_list_in_model_units_can_be_uploaded_again_and_changes_nothing():
    tab = company_tab()
    before = tab.download("Ordering policies")
    tab.go_to("Products")
    tab.use_file({"model-units.csv": tab.download("This list in model units")})
    tab.go_to("Overview")
    assert tab.download("Ordering policies") == before
