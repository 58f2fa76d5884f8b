"""What only a browser shows of the tables that take entries: their focus, and a click right after typing."""

import os

from playwright.sync_api import expect

from tests.browser.driving import wait_for
from tests.inputs.supply_files import listed

#: How long the mouse button stays down, which decides where in the rerun the click lands.
HELD_MS = (0, 250) * int(os.environ.get("DMS_DOWNLOAD_ROUNDS", "1"))
TOWNS = "Bangkok Busan Chennai Dhaka Hanoi Izmir Jakarta Karachi Manila Mumbai Ningbo Osaka Qingdao Shanghai"
RATE = 4


def cell(page, row, column=RATE):
    return page.get_by_test_id("stDataFrame").first.get_by_test_id(f"glide-cell-{column}-{row}")


def go_to_rate(page, row):
    page.get_by_role("tab", name="Routes and quotes").click()
    wait_for(page, "Double-click a figure")
    cell(page, 0).wait_for(state="attached")
    page.get_by_test_id("stDataFrame").first.click(position={"x": 30, "y": 52})
    steps = [(0, column, "ArrowRight") for column in range(RATE)] + [
        (at, RATE, "ArrowDown") for at in range(row)
    ]
    for at, column, key in steps:
        expect(cell(page, at, column)).to_be_focused()
        page.keyboard.press(key)


def type_rate(page, row, text):
    """Without Enter."""
    expect(cell(page, row)).to_be_focused()
    page.keyboard.press("Enter")
    (field := page.locator("#portal textarea")).fill(text)
    expect(field).to_have_value(text)
    return field


def test_the_quotes_table_keeps_focus_and_scroll_and_says_why_an_entry_was_refused(page, tab, show):
    tab.upload({"ours.csv": listed("origin,destination", *(f"{each},Hamburg" for each in TOWNS.split()))})
    show(page)
    go_to_rate(page, 11)
    estimate = cell(page, 12).text_content()
    type_rate(page, 11, "2,5").press("Enter", delay=60)
    expect(cell(page, 11)).to_have_text("2.5")
    type_rate(page, 12, "-3").press("Enter", delay=60)
    page.get_by_text("out of range").wait_for()
    expect(cell(page, 12)).to_have_text(estimate)
    expect(cell(page, 13)).to_be_focused()
    assert page.locator(".dvn-scroller").first.evaluate("box => box.scrollTop") > 0


def test_a_quote_typed_without_enter_is_used_by_the_next_click_or_stops_it(page, tab, show):
    tab.upload({"ours.csv": listed("origin,destination", "China,Hamburg")})
    show(page)
    use = page.get_by_role("button", name="Use this list")
    for rate, held in enumerate(HELD_MS, 11):
        go_to_rate(page, 0)
        type_rate(page, 0, str(rate))
        use.click(delay=held)
        wait_for(page, "You are planning for ours.csv")
        tab.reload()
        assert tab.download_table("This list in model units")["fast_cost"].tolist() == [2 * rate], held
        page.get_by_role("button", name="Edit this list").click()
        wait_for(page, use)
    go_to_rate(page, 0)
    type_rate(page, 0, "lots")
    use.click()
    wait_for(page, "Nothing was done")
