"""What only a browser draws: grids, maps, the report, and names that look like markup.

The `page` and `visitor` fixtures fail any script error, and any request that leaves the machine.
"""

from playwright.sync_api import expect

from tests.browser.driving import follow_link, main_text, wait_for
from tests.dashboard.driving import Tab
from tests.inputs.supply_files import FOUR_ORIGINS, RATE_CARD
from tests.instances import AWKWARD_NAMES, products

LIST = "Item;Annual demand;Unit cost (€);Weight (g)\nA;5200;12,5;200\nB;520;40;900\nC;52;8;100\n"
#: A4 less its margins, in pixels.
PRINTED_HEIGHT = (297 - 2 * 16) / 25.4 * 96


def type_in_cell(page, row, column, text, first_column=1):
    """`row` counts from 0; `column` from the grid's `first_column`, which is 1 where rows can be ticked."""
    grid = page.get_by_test_id("stDataFrame").first
    # The grid draws and takes the focus some frames late, and drops what is sent before then.
    cells = [grid.get_by_test_id(f"glide-cell-{index + first_column}-{row}") for index in range(column + 1)]
    cells[-1].wait_for(state="attached")
    grid.click(position={"x": 60, "y": grid.bounding_box()["height"] * (row + 1.5) / 5})
    for cell, key in zip(cells, ("ArrowRight",) * column + ("Enter",), strict=True):
        expect(cell).to_be_focused()
        page.keyboard.press(key)
    field = page.locator("#portal input, #portal textarea")
    field.fill(text)
    field.press("Enter", delay=60)


def land_drawn(page):
    page.locator(".geolayer .land path[d^=M]").nth(1).wait_for()
    return page.locator(".geolayer .js-line").count()


def test_edits_in_the_grid_of_rows_follow_one_another(page, tab, show):
    tab.upload({"ours.csv": LIST})
    tab.choose("Lane", "Vietnam")
    show(page)
    page.get_by_role("tab", name="Edit rows").click()
    wait_for(page, "Double-click a cell")
    type_in_cell(page, 0, 2, "104")
    wait_for(page, "3 products, 676 units a year")
    type_in_cell(page, 1, 2, "156")
    wait_for(page, "3 products, 312 units a year")


def test_a_quote_is_typed_in_its_grid_and_the_map_is_drawn_also_in_the_report(page, tab, show, tmp_path):
    tab.upload({"ours.csv": FOUR_ORIGINS, "card.csv": RATE_CARD})
    show(page)
    page.get_by_role("tab", name="Routes and quotes").click()
    wait_for(page, "Double-click a figure")
    type_in_cell(page, 3, 7, "70", first_column=0)
    source = page.get_by_test_id("stDataFrame").first.get_by_test_id("glide-cell-9-3")
    expect(source).to_contain_text("quote")
    tab.reload()
    tab.open_tab("Routes and quotes")
    card = tab.download_table("A rate card to fill in").set_index(["origin", "mode"])
    assert card.loc[("Vietnam", "sea"), "days"] == 70

    tab.click("Use this list")
    tab.go_to("Map of lanes")
    show(page)
    assert land_drawn(page) >= 8
    tab.go_to("Overview")
    (report := tmp_path / "report.html").write_bytes(tab.download("Report"))
    page.goto(report.as_uri())
    assert land_drawn(page) >= 8


def test_the_report_opens_offline_with_its_charts(visitor, tmp_path):
    tab = Tab()
    (report := tmp_path / "report.html").write_bytes(tab.download("Report"))
    page = visitor(offline=True)
    page.goto(report.as_uri())
    assert page.inner_text(".answer") == tab.answer
    assert page.locator(".js-plotly-plot .cartesianlayer").count() == page.locator("figure").count() > 4
    page.emulate_media(media="print")
    assert page.locator(".board").bounding_box()["height"] < PRINTED_HEIGHT


def test_awkward_names_stay_text(page, tab, show, list_file):
    names = (*AWKWARD_NAMES, "[a](http://127.0.0.1:1/) :red[b] :smile: -> www.example.test")
    tab.use_file(list_file(products(len(names), sku=names, carried={"**kind**": names}), "**x** $1$.csv"))
    tab.go_to("Limits")
    tab.choose("Kind of limit", "Lock to one mode")
    tab.choose("Products", *names)
    tab.click("Add limit")
    show(page)
    assert "**x** $1$.csv" in page.get_by_test_id("stSidebar").inner_text()
    assert all(f"'{name}' slow only" in main_text(page) for name in names)
    assert not page.get_by_test_id("stMain").locator("a[href^=http], b, .katex").count()
    page.get_by_role("button", name="Remove all").click()
    page.get_by_role("button", name="Remove all").wait_for(state="detached")

    follow_link(page, "Where to act")
    legend = page.locator(".st-key-chart-abatement-curve .legendtext")
    legend.first.wait_for()
    seen = {text.rpartition(": ")[0] for text in legend.all_text_contents()}
    assert len(seen) == 6 and seen - {*names} <= {"All others", f"{names[-1][:35]}…"}
