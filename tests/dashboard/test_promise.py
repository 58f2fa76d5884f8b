"""One plan, one promise: on every page, in the report, the workbook and `--json`."""

import json
import re
from datetime import date

import pytest

from dms_core import Pathway, Planner, path_table, read_products
from dms_core.model import money
from tests.dashboard.company import (
    LIST,
    WEEKS,
    company_tab,
    cost_in,
    promise_of,
    report_of,
    sales,
    steering_tab,
    summary_of,
    tonnes_in,
)

PROMISE = "a cap of 39.25 t CO2e for the year to 2025-12-31"


def plan_of(tab):
    return tab.second_tab("overview").download_table("Ordering policies")


def add_limit(tab, kind, label, tonnes):
    tab.go_to("Limits")
    tab.choose("Kind of limit", kind)
    tab.type_into(label, tonnes, run=False)
    tab.click("Add limit")


def test_every_export_names_the_cap_that_was_set_what_is_emitted_and_where_the_year_ends(dms, tmp_path):
    tab = steering_tab()
    ends_at = re.search(r"The year then ends at about (\S+) t", tab.text)[1]
    said = (
        "The cap is 39.25 t CO2e for the year to 2025-12-31. With 28 t emitted up to 2025-06-29, the year"
        f" should end at about {ends_at} t."
    )
    tab.slide(3)
    tab.go_to("Overview")
    (board, whole), summary = report_of(tab), summary_of(tab)
    assert said in tab.text and said in board and summary["target"] == said
    assert set(re.findall(r"cap (?:of|is) (\S+) t", whole)) == {"39.25"}
    assert "steering as you went" in board and summary["cap_tonnes_per_year"] == 39.25

    tab.go_to("Scenarios")
    tab.type_into("Name for the current plan", "Steered")
    tab.click("Save scenario")
    (tmp_path / "steered.json").write_bytes(tab.download("Download"))
    figures = json.loads(dms("solve steered.json --json")[1])
    assert figures["cap_tonnes_per_year"] == figures["steering"]["cap_tonnes"] == 39.25
    for name in ("emission_tonnes_per_year", "cost_per_year"):
        assert figures[name] == pytest.approx(summary[name])
    assert figures["emission_tonnes_per_year"] == pytest.approx(tonnes_in(plan_of(tab)))


def test_no_slider_limit_or_upload_moves_the_promise():
    tab = steering_tab()
    steered = plan_of(tab)
    tab.slide(92)
    assert promise_of(tab) == PROMISE and plan_of(tab).equals(steered)
    assert "cap of 39.25 t" in tab.answer and "moves no page or export" in tab.sidebar_text
    add_limit(tab, "Ceiling on fast freight", "At most, tonnes of goods", 0.1)
    tab.go_to("Products")
    tab.upload({"ours-v2.csv": LIST.replace("1.7", "1.2")})
    tab.click("Use this list")
    assert promise_of(tab) == PROMISE and "Stop steering" in tab.buttons


def test_a_limit_that_the_steered_plan_meets_leaves_it_as_it_is():
    tab = steering_tab()
    before = plan_of(tab)
    add_limit(
        tab, "Emission cap for a group", "At most, t CO2e", 1.05 * tonnes_in(before.query("family == 'Bags'"))
    )
    assert "left the plan's cost and emission as they were" in tab.text and "cost nothing" in tab.text
    assert plan_of(tab).drop(columns="target").equals(before.drop(columns="target"))


def test_the_stress_test_is_of_the_steered_plan_and_offers_no_other_target():
    tab = steering_tab()
    tab.slide(3)
    tab.go_to("Stress test")
    assert "steering as you went" in tab.answer and "a cap of 39.25 t" in tab.answer
    assert "The cap is 39.25 t" in tab.text and "Use this tighter target" not in tab.buttons
    tab.click("Run the what-ifs")
    cases = tab.download_table("All cases as CSV").set_index(["factor", "amount"])
    dirtier = cases.loc[("emission", 20), "kept_emission_tonnes_per_year"]
    assert dirtier == pytest.approx(1.2 * tonnes_in(plan_of(tab)))


def test_a_promise_that_a_limit_puts_out_of_reach_stands_and_gets_the_cleanest_plan():
    tab = steering_tab()
    tab.go_to("Limits")
    tab.choose("Kind of limit", "Lock to one mode")
    tab.choose("Products", "P4")
    tab.choose("Only by", "Fast mode")
    tab.click("Add limit")
    tab.go_to("Track the year")
    assert "cap of 39.25 t no longer covers even the cleanest plan" in tab.answer
    assert plan_of(tab)["fast_share"].tolist() == [0, 0, 0, 1]


def test_tonnes_so_far_are_asked_for_again_until_they_are_this_weeks():
    tab = steering_tab()
    tab.upload({"week.csv": sales(WEEKS, WEEKS + 1)})
    tab.reload()
    asked = "Enter what has been emitted up to 2025-07-06. The 28 t up to 2025-06-29 are out of date"
    assert asked in tab.text and tab.value("Emitted so far") == ""
    assert 28.3 < float(tab.metrics["Emitted so far"].split()[1]) < 29
    assert asked in tab.second_tab("policies").text
    assert "out of date" in summary_of(tab)["target"]
    tab.type_into("Emitted so far", 28)
    assert "out of date" not in tab.text and tab.metrics["Emitted so far"] == "28 t"


@pytest.mark.parametrize("by_button", [True, False])
def test_the_next_year_starts_from_nothing(by_button):
    tab = steering_tab()
    tab.upload({"rest.csv": sales(WEEKS, WEEKS + 27)})
    assert "The year to 2025-12-31 is over" in tab.answer
    assert "Steering is paused" in tab.second_tab("overview").text
    tab.click("Start the year to 2026-12-31") if by_button else tab.type_into(
        "The year ends on", "2026-12-31"
    )
    assert tab.metrics["Emitted so far"] == "0 t" and tab.answer.startswith("39.2 t of the cap of 39.25 t")


def test_a_mistyped_year_loses_no_tonnes():
    tab = steering_tab()
    before = tab.answer
    for end in ("2026-12-31", "2024-12-31", "2025-12-31"):
        tab.type_into("The year ends on", end)
    assert (tab.answer, tab.value("Emitted so far")) == (before, "28")


def test_an_old_scenario_does_not_count_the_weeks_since_twice():
    tab = steering_tab()
    tab.go_to("Scenarios")
    tab.type_into("Name for the current plan", "June")
    tab.click("Save scenario")
    tab.go_to("Track the year")
    tab.upload({"july.csv": sales(WEEKS, WEEKS + 4)})
    tab.type_into("Emitted so far", 30)
    assert "for the 22 weeks" in tab.answer
    tab.go_to("Scenarios")
    tab.click("Open this scenario")
    tab.go_to("Track the year")
    assert "for the 22 weeks" in tab.answer and "The history ends 4 weeks earlier" in tab.text


def test_tonnes_already_emitted_count_wherever_a_promise_is_judged(dms, tmp_path):
    tab = steering_tab(emitted=33)
    tab.click("Stop steering")
    said = "its chance of keeping the cap is under 5%"
    for title in ("Overview", "Stress test"):
        tab.go_to(title)
        assert said in tab.text and "Use this tighter target" not in tab.buttons
    tab.go_to("Scenarios")
    tab.type_into("Name for the current plan", "Unsteered")
    tab.click("Save scenario")
    (tmp_path / "plan.json").write_bytes(tab.download("Download"))
    assert said in dms("solve plan.json")[1]


@pytest.mark.parametrize("share", [0.93, 0.99])
def test_a_limit_that_binds_while_steering_never_seems_to_save_money(share):
    tab = steering_tab()
    before = plan_of(tab)
    bags = tonnes_in(before.query("family == 'Bags'"))
    add_limit(tab, "Emission cap for a group", "At most, t CO2e", share * bags)
    rise = money(cost_in(plan_of(tab)) - cost_in(before), "$")
    assert f"raised the cost by {rise} a year" in tab.text and f"Your limits cost {rise} a year" in tab.text


def test_a_stock_table_holds_for_its_own_week_only():
    tab = company_tab("Policies")
    tab.open_tab("What to order now")
    tab.upload({"stock.csv": "sku,on_hand\nP1,0\nP2,9000\n"}, "stock table")
    assert [each[:55] for each in tab.alerts] == ["For the week of 2025-06-30, order 1 of the 2 products i"]
    tab.upload({"week.csv": sales(WEEKS, WEEKS + 1)}, "Add new sales")
    tab.reload()
    tab.open_tab("What to order now")
    assert tab.alerts == [
        "Upload the stock for the week of 2025-07-07. The last table, stock.csv,"
        " was for the week of 2025-06-30."
    ]
    tab.upload({"empty.csv": b""}, "stock table")
    assert "empty" in tab.alerts[0].lower()


def test_a_limit_keeps_the_tonnes_and_costs_what_adding_it_changed():
    tab = company_tab("Limits")
    before = plan_of(tab)
    bags = tonnes_in(before[before["family"] == "Bags"])
    assert float(re.search(r"In the current plan: (\S+) t", tab.text)[1]) == pytest.approx(bags, rel=6e-4)

    add_limit(tab, "Ceiling on fast freight", "At most, tonnes of goods", 1000)
    assert plan_of(tab).drop(columns="target").equals(before.drop(columns="target"))
    tab.click("Remove")
    tab.slide(50)
    add_limit(tab, "Emission cap for a group", "At most, t CO2e", round(0.9 * bags, 3))
    after = plan_of(tab)
    rise = money(cost_in(after) - cost_in(before), "$")
    assert 0.995 * tonnes_in(before) < tonnes_in(after) < 1.001 * tonnes_in(before)
    assert f"Your limits cost {rise} a year" in tab.text and f"raised the cost by {rise} a year" in tab.text
    tab.go_to("Overview")
    assert re.search(rf"family 'Bags' at most .* Your limits cost {re.escape(rise)}", report_of(tab)[0])


def test_each_cut_in_the_workbook_says_what_it_counts_from_and_a_second_cap_is_explained():
    tab = company_tab()
    summary = summary_of(tab)
    items = list(summary)
    for name in ("cut_tonnes_per_year", "cut_from_baseline_tonnes_per_year"):
        assert "count from the cheapest plan" in summary[items[items.index(name) - 1]]
    assert "That cap is what the same percent came to on the sales known then" in report_of(tab)[0]


def test_a_path_from_a_past_year_asks_for_its_tonnes_and_grows_from_today(tmp_path):
    tab, this_year = company_tab("Scenarios"), date.today().year
    tab.open_tab("A path over years")
    tab.type_into("Growth in demand", 5)
    tab.type_into("Base year", 2019)
    assert "Give the tonnes CO2e that this freight emitted in 2019" in tab.text and not tab.charts
    tab.type_into("Emitted in 2019", 150)
    tab.toggle("Put this path in the report")
    for name, text in (("list.csv", LIST), ("sold.csv", sales())):
        (tmp_path / name).write_text(text)
    planner = Planner(read_products(tmp_path / "list.csv", history=tmp_path / "sold.csv"), policy="forecast")
    path = Pathway(42, 2019, int(tab.value("Target year")), 5, base_tonnes=150, this_year=this_year)
    years = path_table(planner, path)
    assert years["year"].iloc[0] == this_year and years["cap_tonnes_per_year"].iloc[-1] == pytest.approx(87)
    assert tab.tables[-1]["t CO2e a year"].tolist() == pytest.approx(
        years["emission_tonnes_per_year"].tolist()
    )
