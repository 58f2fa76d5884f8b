"""The target and the limits, and the plan that the pages and downloads then give."""

import io
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from dms_core import Pathway, Planner, Recipe, Target, generate, path_table, policy_table
from dms_core.analysis import Outcome
from dms_core.outputs import Dossier
from dms_core.outputs.files import csv_bytes
from dms_core.outputs.text import comparison_text
from dms_core.outputs.text.result_text import headline
from tests.dashboard.driving import Tab
from tests.instances import AWKWARD_NAMES, followed_totals, grouped, products

BY_AIR_AND_SEA = replace(
    grouped(count=6), fast_mode=("air",) * 6, slow_mode=("sea",) * 6, current_fast_share=0.4
)


def sheet(tab, name):
    """The rows under its headings."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(tab.download("Workbook")))
    return book.get_sheet_by_name(name).to_python()[1:]


def test_a_new_visitor_is_led_from_the_sample_to_their_own_files(list_file):
    tab = Tab()
    assert tab.text.startswith("Freight emission planner\nOverview") and "Start here" in tab.text
    assert tab.answer.startswith("Cutting ") and "(made up)" in tab.sidebar_text
    tab.click("Use my own files")
    assert tab.page == "products"
    tab.use_file(list_file(BY_AIR_AND_SEA))
    tab.go_to("Overview")
    assert "Start here" not in tab.text


def test_the_slider_moves_the_answer_the_charts_and_the_policies(tab_with):
    planner = Planner(listed := generate(Recipe(3, 70)))
    tab = tab_with(listed)
    before = tab.charts
    assert list(before) == ["frontier", "fast-share", "lorenz"]

    tab.slide(61)
    assert all(tab.charts[name] != drawn for name, drawn in before.items())
    assert tab.answer.startswith(headline(Outcome.of(planner, Target.reduce(61))))
    plan = planner.solve(Target.reduce(61))
    assert tab.download("Ordering policies") == csv_bytes(policy_table(plan))
    table = tab.download_table("Ordering policies")
    totals = table[["cost_per_period", "emission_kg_per_period"]].sum().to_numpy()
    assert totals == pytest.approx(followed_totals(plan, 50_000), rel=0.01)
    assert totals[1] <= plan.cap_kg_per_period

    tab.slide(100)
    assert tab.answer.startswith(headline(Outcome.of(planner, Target.reduce(100))))
    cleanest = listed.demand_mean * np.minimum(listed.fast_emission, listed.slow_emission)
    assert tab.download_table("Ordering policies")["emission_kg_per_period"].tolist() == pytest.approx(
        cleanest
    )

    tab.slide(90)
    tab.go_to("Policies")
    tab.choose("Approach", "One mode per product (SMS)")
    tab.reload()
    assert tab.value("Emission target") == 90
    assert tab.download("Ordering policies") == csv_bytes(
        policy_table(planner.solve(Target.reduce(90), "sms"))
    )


def test_a_cap_in_tonnes_and_one_that_is_out_of_reach(tab_with):
    tab = tab_with(products(weight_kg=1))
    tab.choose("State the target as", "Cap in tonnes")
    tab.type_into("Tonnes CO2e a year", 0.6)
    assert 0.59 < 0.052 * tab.download_table("Ordering policies")["emission_kg_per_period"].sum() <= 0.6
    tab.type_into("Tonnes CO2e a year", 0.1)
    assert "The lowest reachable emission is 0.52 t" in tab.text
    tab.click("Aim for the lowest reachable")
    assert tab.value("Emission target") == 100
    assert tab.download_table("Ordering policies")["strategy"].tolist() == ["slow only"]


def test_a_share_by_air_is_met_compared_and_tracked(tab_with):
    tab = tab_with(BY_AIR_AND_SEA)
    tab.choose("State the target as", "Share by air")
    tab.type_into("At most this % of the weight by air", 3)
    kg = BY_AIR_AND_SEA.demand_mean * BY_AIR_AND_SEA.weight_kg
    assert 0.029 < tab.download_table("Ordering policies")["fast_share"] @ kg / kg.sum() <= 0.03

    tab.go_to("Compare approaches")
    assert comparison_text.why(Dossier(Planner(BY_AIR_AND_SEA), Target.air_share(3)).comparison) in tab.text
    assert list(tab.charts)[:3] == ["year-dms", "year-sms", "year-bms"]

    tab.go_to("Track the year")
    tab.click("Track that cap")
    assert tab.answer.startswith("By now the plan allows")


def test_a_path_and_an_own_price_survive_a_reload_and_reach_the_workbook(tab_with):
    planner, tab = Planner(BY_AIR_AND_SEA), tab_with(BY_AIR_AND_SEA, "Scenarios")
    tab.open_tab("A path over years")
    tab.type_into("Base year", 2040)
    assert "Give a target year after the base year" in tab.text
    tab.type_into("Target year", 2042)
    tab.toggle("Put this path in the report")
    tab.type_into("Growth in demand, % a year", 5)

    tab.go_to("Where to act")
    tab.type_into("Your own carbon price", 250)
    tab.reload()
    tab.click("Make that the target")
    tab.go_to("Overview")
    assert tab.answer == headline(Dossier(planner, Target.carbon_price(250)).outcome)
    path = path_table(planner, Pathway(42, 2040, 2042, 5, this_year=date.today().year))
    assert np.array(sheet(tab, "Path")) == pytest.approx(path.to_numpy())


def test_a_limit_is_added_binds_and_is_named_when_it_cannot_be_met(tab_with):
    tab = tab_with(listed := grouped(count=9), "Limits")
    lowest = 0.052 * (listed.demand_mean * listed.slow_emission)[::3].sum()
    for tonnes, said in (
        (lowest / 2, "The nearest value that works is"),
        (lowest * 1.1, "1 of 1 limit binds"),
    ):
        tab.type_into("At most, t CO2e a year", f"{tonnes:.4f}")
        tab.click("Add limit")
        assert said in tab.text
    tab.go_to("Policies")
    by_group = tab.download_table("Ordering policies").groupby("group")["emission_kg_per_period"].sum()
    assert lowest < 0.052 * by_group["a"] <= lowest * 1.1 + 1e-4


def test_awkward_names_reach_the_workbook_as_they_are(tab_with):
    names = (*AWKWARD_NAMES, "[a](http://127.0.0.1:1/) :red[b] :smile: -> www.example.test")
    tab = tab_with(products(len(names), sku=names, carried={"**kind**": names}), "Policies")
    assert sorted(row[0] for row in sheet(tab, "Policies")) == sorted(names)
