"""From a company's own file to the list in use."""

import pandas as pd
from playwright.sync_api import expect

from dms_ui.markdown import plain
from tests.browser.driving import click, download_table, main_text, open_page, settle, type_into

LIST = "Item;Annual demand;Unit cost (€);Weight (g)\nA;5200;12,5;200\nB;520;40;900\nC;52;8;100\n"


def role_of(page, name):
    return page.get_by_role("combobox", name=plain(name), exact=True)


def upload(page, files):
    page.get_by_test_id("stFileUploader").locator("input").set_input_files(
        [
            {"name": name, "mimeType": "application/octet-stream", "buffer": each}
            for name, each in files.items()
        ]
    )
    role_of(page, next(iter(files))).wait_for()
    settle(page)


def pick(page, label, option):
    box = page.get_by_role("combobox", name=label)
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option).first.click()
    settle(page)


def list_in_use(page):
    return download_table(page, "This list in model units", dtype={"sku": str}).set_index("sku")


def type_in_cell(page, row, column, text, first_column=1):
    """`row` counts from 0; `column` from the grid's `first_column`, which is 1 where rows can be ticked."""
    grid = page.get_by_test_id("stDataFrame").first
    # The grid draws and takes the focus some frames late, and drops what is sent before then.
    cells = [grid.get_by_test_id(f"glide-cell-{index + first_column}-{row}") for index in range(column + 1)]
    cells[-1].wait_for(state="attached")
    grid.click(position={"x": 60, "y": grid.bounding_box()["height"] * (row + 1.5) / 5})
    for cell, key in zip(cells, ("ArrowRight",) * column + ("Enter",), strict=True):
        expect(cell).to_be_focused(timeout=30_000)
        page.keyboard.press(key)
    field = page.locator("#portal input, #portal textarea")
    field.fill(text)
    field.press("Enter", delay=60)
    settle(page)


def test_edits_to_an_upload_follow_one_another_and_survive_a_reload_and_a_restart(page, server):
    open_page(page, server, "products")
    upload(page, {"ours.csv": LIST.encode()})
    assert "Choose a lane" in main_text(page)
    pick(page, "Lane", "Vietnam")
    click(page, "Edit rows", "tab")
    type_in_cell(page, 0, 2, "104")
    type_in_cell(page, 1, 2, "156")
    assert "3 products, 312 units a year" in main_text(page)

    page.reload()
    settle(page)
    assert "3 products, 312 units a year" in main_text(page)
    click(page, "Use this list")
    address = page.url
    page.goto("about:blank")
    server.restart()
    page.goto(address)
    settle(page)
    assert list_in_use(page)["demand_mean"].to_dict() == {"A": 2, "B": 3, "C": 1}

    click(page, "Edit this list")
    type_in_cell(page, 2, 4, "1250.5")
    click(page, "Use this list")
    products = list_in_use(page)
    assert products["weight_kg"].tolist() == [0.2, 0.9, 1.2505]
    assert products["demand_mean"].tolist() == [2, 3, 1]

    upload(page, {"ours-v2.csv": LIST.replace("5200", "2600").encode()})
    assert "its settings were kept" in main_text(page)
    click(page, "Use this list")
    revised = list_in_use(page)
    assert revised["demand_mean"].tolist() == [50, 10, 1]
    assert revised["slow_lead_time"].equals(products["slow_lead_time"])


def test_a_bad_file_leaves_the_list_in_use_and_can_be_mended_on_the_page(page, server):
    open_page(page, server, "products")
    click(page, "Test bed type 2")
    file = b'sku,annual_demand,price\nA,"5,200",12\nB,**lots**,40\n'
    upload(page, {"bad.csv": file})
    pick(page, "Lane", "Vietnam")
    assert "Row 3, column 'annual_demand': '**lots**' is not a finite number" in main_text(page)
    assert "Test bed type 2" in page.get_by_test_id("stSidebar").inner_text()
    assert not page.get_by_role("button", name="Use this list").count()

    click(page, "Point: 1,234.5")
    type_into(page, "Weight of every product (kg a unit)", "350 g")
    page.get_by_text("Go on without the bad rows").click()
    settle(page)
    assert "Left out 1 bad row: 3" in main_text(page)

    sales = b"Part,Day,Qty\nA,01/02/2025,30\nA,01/03/2025,20\n"
    upload(page, {"sales.csv": sales})
    click(page, "Day first")
    click(page, "Use this list")
    assert list_in_use(page).loc["A", ["demand_mean", "weight_kg"]].tolist() == [10, 0.35]


def test_all_files_are_dropped_at_once_and_what_is_in_doubt_is_asked_with_a_preview(page, server):
    def month(number):
        days = pd.date_range(f"2025-{number}-03", periods=28)
        rows = [f"K{at % 2},{day:%F},{at % 2 + 1},{at % 5 + 2}" for at, day in enumerate(days)]
        return "\n".join(["zq,wv,xa,xb", *rows]).encode()

    listed = "sku,name,unit_value,weight_kg\nK0,괸,5,1\nK1,빗,6,2\n".encode("cp949")
    open_page(page, server, "products")
    upload(page, {"b.csv": month(3), "a.csv": month(2), "c.csv": listed, "notes.txt": b"Call the forwarder"})
    roles = [role_of(page, name).input_value() for name in ("a.csv", "c.csv", "notes.txt")]
    assert roles == ["Sales history", "Product list", "Not used"]
    pick(page, "Lane", "Vietnam")
    assert "Which column is the quantity sold" in main_text(page)
    assert page.get_by_test_id("stDataFrame").count() == 1
    click(page, "xa")
    assert "quantity from 'xa'" in main_text(page)
    pick(page, "Which of these reads right in the list?", "괸")
    click(page, "Use this list")
    products = list_in_use(page)
    assert products["demand_mean"].to_dict() == {"K0": 3.5, "K1": 7}
    assert products["name"].tolist() == ["괸", "빗"]


def test_nothing_is_called_missing_while_a_column_may_hold_it(page, server):
    listed = (
        "Item,Annual demand,Std Cost (EUR),List Price (EUR),kg,zq\nA,520,5,12,1,China\nB,52,8,19,2,Vietnam\n"
    )
    open_page(page, server, "products")
    upload(page, {"list.csv": listed.encode()})
    type_into(page, "Destination", "Hamburg")
    assert "Is that where the goods come from?" in main_text(page) and "Nothing says" not in main_text(page)
    click(page, "zq")
    click(page, "Use this list")
    assert list_in_use(page)["unit_value"].tolist() == [5, 8]


def test_a_real_spare_parts_workbook_reaches_a_plan(page, server, real_data):
    open_page(page, server, "products")
    name = "manufacturing_dataset.xlsx"
    upload(page, {name: (real_data / name).read_bytes()})
    pick(page, "Lane", "Stuttgart")
    pick(page, "Order every", "month")
    pick(page, "lead time", "Slow lead time, days")
    type_into(page, "Weight of every product (kg a unit)", "0.5")
    click(page, "Use this list")
    assert set(list_in_use(page)["slow_lead_time"]) == {2, 4}
    click(page, "See the plan", "link")
    policies = download_table(page, "Ordering policies")
    assert len(policies) == 3451
    assert policies["emission_kg_per_period"].sum() > 0
