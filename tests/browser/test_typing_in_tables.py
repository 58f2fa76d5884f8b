"""What only a browser shows: a table keeps its place while entries are made."""

from playwright.sync_api import expect

from tests.browser.driving import click, open_page, settle, type_into
from tests.browser.test_products_page import list_in_use, type_in_cell, upload
from tests.inputs.supply_files import listed

TOWNS = "Bangkok Busan Chennai Dhaka Hanoi Izmir Jakarta Karachi Manila Mumbai Ningbo Osaka Qingdao Shanghai"
RATE = 4


def test_the_quotes_table_keeps_focus_and_scroll_and_says_why_an_entry_was_refused(page, server):
    open_page(page, server, "products")
    upload(
        page, {"ours.csv": listed("origin,destination", *(f"{e},Hamburg" for e in TOWNS.split())).encode()}
    )
    click(page, "Routes and quotes", "tab")
    grid = page.get_by_test_id("stDataFrame").first

    def cell(row, column=RATE):
        return grid.get_by_test_id(f"glide-cell-{column}-{row}")

    def enter(row, text):
        expect(cell(row)).to_be_focused(timeout=30_000)
        page.keyboard.press("Enter")
        field = page.locator("#portal textarea")
        field.fill(text)
        settle(page, 100)
        field.press("Enter", delay=60)

    cell(0).wait_for(state="attached")
    grid.click(position={"x": 30, "y": 52})
    steps = [(0, column, "ArrowRight") for column in range(RATE)] + [
        (row, RATE, "ArrowDown") for row in range(11)
    ]
    for row, column, key in steps:
        expect(cell(row, column)).to_be_focused(timeout=30_000)
        page.keyboard.press(key)
    estimate = cell(12).text_content()
    enter(11, "2,5")
    expect(cell(11)).to_have_text("2.5", timeout=30_000)
    enter(12, "-3")
    page.get_by_text("out of range").wait_for()
    expect(cell(12)).to_have_text(estimate, timeout=30_000)
    expect(cell(13)).to_be_focused()
    assert grid.locator(".dvn-scroller").evaluate("box => box.scrollTop") > 0


def test_a_decimal_comma_in_a_row_and_a_bare_percentage_are_read_as_typed(page, server):
    open_page(page, server, "products")
    upload(page, {"ours.csv": listed("origin,destination", *["China,Hamburg"] * 3).encode()})
    click(page, "Edit rows", "tab")
    type_in_cell(page, 0, 2, "52,0")
    click(page, "Defaults", "tab")
    type_into(page, "Today's fast share, %", "1")
    click(page, "Result", "tab")
    assert list_in_use(page).loc["P1", ["demand_mean", "current_fast_share"]].tolist() == [1, 0.01]
