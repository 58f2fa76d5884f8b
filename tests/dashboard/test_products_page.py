"""From a company's own file to the list in use."""

import pandas as pd
import pytest

from tests.dashboard.driving import Tab
from tests.inputs.supply_files import FOUR_ORIGINS, RATE_CARD

LIST = "Item;Annual demand;Unit cost (€);Weight (g)\nA;5200;12,5;200\nB;520;40;900\nC;52;8;100\n"


def list_in_use(tab):
    return tab.download_table("This list in model units", dtype={"sku": str}).set_index("sku")


def test_edits_to_an_upload_follow_one_another_and_survive_a_reload_and_a_restart(restart_server):
    tab = Tab("products")
    tab.upload({"ours.csv": LIST})
    assert "Choose a lane" in tab.text
    tab.choose("Lane", "Vietnam")
    tab.open_tab("Edit rows")
    tab.edit_cell(0, "Annual demand", 104)
    tab.edit_cell(1, "Annual demand", 156)
    assert "3 products, 312 units a year" in tab.text

    tab.reload()
    assert "3 products, 312 units a year" in tab.text
    tab.click("Use this list")
    restart_server()
    tab.reload()
    assert list_in_use(tab)["demand_mean"].to_dict() == {"A": 2, "B": 3, "C": 1}

    tab.click("Edit this list")
    tab.edit_cell(2, "Weight (g)", 1250.5)
    tab.click("Use this list")
    products = list_in_use(tab)
    assert products["weight_kg"].tolist() == [0.2, 0.9, 1.2505]
    assert products["demand_mean"].tolist() == [2, 3, 1]

    tab.upload({"ours-v2.csv": LIST.replace("5200", "2600")})
    assert "its settings were kept" in tab.text and "the edit of 'A'" in tab.text
    tab.click("Use this list")
    revised = list_in_use(tab)
    assert revised["demand_mean"].tolist() == [50, 3, 1]
    assert revised["slow_lead_time"].equals(products["slow_lead_time"])


def test_a_bad_file_leaves_the_list_in_use_and_can_be_mended_on_the_page():
    tab = Tab("products")
    tab.click("Test bed type 2")
    tab.upload({"bad.csv": 'sku,annual_demand,price\nA,"5,200",12\nB,**lots**,40\n'})
    tab.choose("Lane", "Vietnam")
    assert "Row 3, column 'annual_demand': '**lots**' is not a finite number" in tab.text
    assert "Test bed type 2" in tab.sidebar_text
    assert "Use this list" not in tab.buttons

    tab.click("Point: 1,234.5")
    tab.type_into("Weight of every product (kg a unit)", "350 g")
    tab.toggle("Go on without the bad rows")
    assert "Left out 1 bad row: 3" in tab.text

    tab.upload({"sales.csv": "Part,Day,Qty\nA,01/02/2025,30\nA,01/03/2025,20\n"})
    tab.click("Day first")
    tab.click("Use this list")
    assert list_in_use(tab).loc["A", ["demand_mean", "weight_kg"]].tolist() == [10, 0.35]


def test_all_files_are_dropped_at_once_and_what_is_in_doubt_is_asked_with_a_preview():
    def month(number):
        days = pd.date_range(f"2025-{number}-03", periods=28)
        rows = [f"K{at % 2},{day:%F},{at % 2 + 1},{at % 5 + 2}" for at, day in enumerate(days)]
        return "\n".join(["zq,wv,xa,xb", *rows])

    listed = "sku,name,unit_value,weight_kg\nK0,괸,5,1\nK1,빗,6,2\n".encode("cp949")
    tab = Tab("products")
    tab.upload({"b.csv": month(3), "a.csv": month(2), "c.csv": listed, "notes.txt": "Call the forwarder"})
    roles = [tab.value(name) for name in ("a.csv", "c.csv", "notes.txt")]
    assert roles == ["Sales history", "Product list", "Not used"]
    tab.choose("Lane", "Vietnam")
    assert "Which column is the quantity sold" in tab.text
    (preview,) = tab.tables
    assert {"xa", "xb"} <= set(preview.columns)
    tab.click("xa")
    assert "quantity from 'xa'" in tab.text
    tab.choose("Which of these reads right in the list?", "괸")
    tab.click("Use this list")
    products = list_in_use(tab)
    assert products["demand_mean"].to_dict() == {"K0": 3.5, "K1": 7}
    assert products["name"].tolist() == ["괸", "빗"]


def test_nothing_is_called_missing_while_a_column_may_hold_it():
    listed = (
        "Item,Annual demand,Std Cost (EUR),List Price (EUR),kg,zq\nA,520,5,12,1,China\nB,52,8,19,2,Vietnam\n"
    )
    tab = Tab("products")
    tab.upload({"list.csv": listed})
    tab.type_into("Destination", "Hamburg")
    assert "Is that where the goods come from?" in tab.text and "Nothing says" not in tab.text
    tab.click("zq")
    tab.click("Use this list")
    assert list_in_use(tab)["unit_value"].tolist() == [5, 8]


def test_a_new_user_gets_from_four_origins_to_quotes_a_map_and_a_closed_canal():
    tab = Tab("products")
    tab.upload({"ours.csv": FOUR_ORIGINS.replace("Vietnam", "Vietnamm"), "card.csv": RATE_CARD})
    assert "'Vietnamm' is not a known place" in tab.text
    tab.click("Vietnam")
    assert "estimates from the route" in tab.text

    tab.open_tab("Routes and quotes")
    tab.edit_cell(3, "Days", 70, nth=1)
    card = tab.download_table("A rate card to fill in").set_index(["origin", "mode"])["days"].dropna()
    assert card.to_dict() == {
        ("China", "air"): 6,
        ("China", "sea"): 61,
        ("India", "sea"): 48,
        ("Vietnam", "sea"): 70,
    }
    tab.open_tab("Delays and packs")
    tab.click("Plan for 55% on time")
    tab.type_into("Minimum slow order", "500")
    assert "55% on time, and the others 5 days late" in tab.text
    tab.click("Use this list")

    tab.go_to("Map of lanes")
    assert "Of 4 lanes, China to Hamburg emits the most" in tab.text
    lanes, legs = (tab.download_table(name, nth=0) for name in ("This table as CSV", "Every product's legs"))
    assert lanes["emission_tonnes_per_year"].sum() == pytest.approx(legs["emission_tonnes_per_year"].sum())

    tab.go_to("Where to act")
    assert "Going from 55% to 80% of slow orders on time saves" in tab.text
    assert "Keeping to the minimum order of 6 products costs" in tab.text

    tab.go_to("Stress test")
    tab.click("Close the Suez Canal")
    assert "the ships of 5 products sail up to" in tab.text


def test_a_real_spare_parts_workbook_reaches_a_plan(real_data):
    tab = Tab("products")
    tab.upload(real_data / "manufacturing_dataset.xlsx")
    tab.choose("Lane", "Stuttgart")
    tab.choose("Plan by the", "month")
    tab.choose("lead time", "Slow lead time, days")
    tab.type_into("Weight of every product (kg a unit)", "0.5")
    tab.click("Use this list")
    assert set(list_in_use(tab)["slow_lead_time"]) == {2, 4}
    tab.click("See the plan")
    policies = tab.download_table("Ordering policies")
    assert len(policies) == 3451
    assert policies["emission_kg_per_period"].sum() > 0
