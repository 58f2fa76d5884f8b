"""Production times, order cycles, closures and blocked products, as they are entered on the Products page."""

import pytest

from dms_core.store import View, Workspace
from tests.dashboard.company import LIST, WEEKS, sales
from tests.dashboard.driving import Tab
from tests.store.stored import list_in_use, stored_view

WITH_SUPPLIERS = """\
sku,Supplier,origin,Production (days),Factory closed,holding_cost,backorder_cost,fast_lead_time,\
slow_lead_time,fast_cost,slow_cost,fast_emission,slow_emission,review_period
P1,**Hanoi** Knits,Vietnam,56,2025-08-04..2025-08-24,0.1,3,1,5,1.5,1,50,5,week
P2,**Hanoi** Knits,Vietnam,56,2025-08-04..2025-08-24,0.1,3,1,5,1.7,1,60,5,week
P3,Porto Bags,Portugal,,,0.1,3,1,5,1.3,1,40,5,week
P4,Porto Bags,Portugal,,,0.1,3,1,5,1.4,1,70,5,week
"""
HANOI, PORTO = 0, 1


def suppliers_tab(listed=WITH_SUPPLIERS):
    tab = Tab("products")
    tab.upload({"ours.csv": listed, "sold.csv": sales(WEEKS - 8)})
    tab.open_tab("Suppliers")
    return tab


def column(tab, heading):
    """As a reload shows it: the tab that typed an entry goes on showing it for one more run."""
    other = tab.second_tab()
    other.open_tab("Suppliers")
    return other.tables[0][heading].fillna("").tolist()


def in_use(tab):
    return list_in_use(View(Workspace.find(tab.workspace)))[0]


def test_two_tabs_type_into_the_table_and_undo_takes_back_one_entry():
    tab = suppliers_tab()
    assert tab.tables[0]["Production, days"].fillna("").tolist() == ["56", ""]
    other = tab.second_tab()
    other.open_tab("Suppliers")
    tab.edit_cell(HANOI, "Production, days", "41,5")
    other.edit_cell(PORTO, "Order every, days", 28)
    other.edit_cell(PORTO, "Closed", "2025-12-22 to 2026-01-04, 2025-08-04..2025-08-17")
    assert column(tab, "Closed")[PORTO] == "2025-08-04..2025-08-17, 2025-12-22..2026-01-04"
    other.click("Undo")
    assert "Undone: Changed the timetable of Porto Bags" in other.text
    other.click("Use this list")
    products = in_use(tab)
    assert (products.production_time[0], products.order_cycle[2], products.closed[2]) == (6, 4, ())


def test_a_bad_cell_says_what_is_wrong_and_changes_nothing():
    tab = suppliers_tab()
    tab.edit_cell(PORTO, "Production, days", 14)
    before = Workspace.find(tab.workspace).latest()
    for heading, typed, message in (
        ("Closed", "2026-02-01..", "Porto Bags: The closure '2026-02-01..' never ends"),
        ("Closed", "2026-02-20..2026-02-01", "ends before it begins"),
        ("Order every, days", "0", "Give more than 0"),
        ("An order day", "2026-02-02", "needs an order cycle"),
        ("Lunar new year", "two weeks", "as 10, 18"),
    ):
        tab.edit_cell(PORTO, heading, typed)
        assert any(message in each for each in tab.alerts), tab.alerts
    assert Workspace.find(tab.workspace).latest() == before


def test_the_lunar_new_year_is_offered_with_its_dates_and_can_be_made_longer():
    tab = suppliers_tab()
    assert "2026-02-12 to 2026-02-26: **Hanoi** Knits" in tab.text
    tab.click("Plan for the lunar new year")
    assert "Plan for the lunar new year" not in tab.buttons
    tab.edit_cell(HANOI, "Lunar new year", "7 before, 14 after")
    assert "2026-02-10 to 2026-03-03: **Hanoi** Knits" in tab.text
    tab.click("Use this list")
    hanoi, _, porto, _ = in_use(tab).closed
    assert "2026-02-10..2026-03-03" in map(str, hanoi) and not porto


def test_a_list_without_suppliers_has_one_row_and_its_order_weeks_stay_when_sales_are_added():
    tab = suppliers_tab(LIST)
    tab.edit_cell(0, "Order every, days", 28)
    tab.click("Use this list")
    tab.upload({"new.csv": sales(WEEKS, WEEKS + 1)})
    tab.click("Add it to the list in use")
    assert (column(tab, "Supplier"), column(tab, "An order day")) == (["All products"], ["2025-06-30"])


def test_a_product_is_blocked_and_ended_in_a_list_that_has_no_such_columns():
    tab = suppliers_tab(LIST)
    tab.open_tab("Edit rows")
    tab.edit_cell(1, "Can be ordered", "no")
    tab.edit_cell(2, "Last day of sale", "2025-12-31")
    tab.upload({"ours-v2.csv": LIST.replace("P4,Bags,3", "P4,Bags,4")})
    tab.click("Use this list")
    shown = tab.tables[0]
    assert shown["Still bought"].tolist() == ["yes", "no", "yes", "yes"]
    assert shown["Sold until"].tolist() == ["", "", "2025-12-31", ""]


@pytest.mark.parametrize(
    ("answer", "production", "slow"), [("Yes, and transit", 8, 6), ("whole time by the slow mode", None, 8)]
)
def test_a_lone_lead_time_is_settled_with_a_click(answer, production, slow):
    tab = Tab("products")
    tab.upload(
        {"ours.csv": "sku,annual_demand,unit_value,weight_kg,fast_lead_days,Lead time\nA,520,9,1,7,56\n"}
    )
    tab.choose("Lane", "Vietnam")
    tab.click(answer)
    tab.click("Use this list")
    products = in_use(tab)
    assert products.slow_lead_time.tolist() == [slow]
    assert (products.production_time[0] if products.has_production else None) == production


def test_work_from_before_is_offered_its_production_times():
    workspace = stored_view("version_6_production").workspace
    tab = Tab("products", workspace=workspace.id, cookie=workspace.id)
    assert "Not in the plan: the production times" in tab.text and "'Production (days)'" in tab.text
    tab.click("Plan with these columns")
    assert not in_use(tab).has_timetables
    tab.click("Use this list")
    assert in_use(tab).production_time.tolist() == [8, 8, 5]
