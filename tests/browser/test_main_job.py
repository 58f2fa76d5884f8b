"""Product list, slider, plots, policy file; and the work that a user cuts short."""

import re

from playwright.sync_api import expect

from dms_core import Planner, Recipe, Target, generate, policy_table
from dms_core.analysis import Outcome
from dms_core.outputs.files import csv_bytes
from dms_core.outputs.text.result_text import headline
from tests.browser.driving import download, follow_link, heading, main_text, plots, slider, wait_for

_PLACE_OF_POINT = """({_fullLayout: {xaxis, yaxis}, calcdata}, at) => ({
    x: xaxis._offset + xaxis.c2p(calcdata[0][at].x), y: yaxis._offset + yaxis.c2p(calcdata[0][at].y),
})"""
_ALL_REDRAWN = """before => Object.entries(before).every(([name, old]) => {
    const data = document.querySelector(`.st-key-chart-${name} .js-plotly-plot`)?.data;
    return data && JSON.stringify(data) !== old;
})"""


def answer_at(planner, percent):
    return headline(Outcome.of(planner, Target.reduce(percent)))


def test_upload_slide_see_the_plots_change_and_download(page, server, list_file):
    planner = Planner(listed := generate(Recipe(3, 20)))
    page.goto(server.url)
    wait_for(page, heading(page, "Cutting "))
    page.get_by_role("link", name="Use my own files").click()
    wait_for(page, heading(page, "You are planning for"))
    page.get_by_test_id("stFileUploader").locator("input").set_input_files(list_file(listed))
    page.get_by_role("button", name="Use this list").click()
    wait_for(page, heading(page, "You are planning for list.csv"))
    follow_link(page, "Overview")
    before = plots(page)
    assert list(before) == ["frontier", "fast-share", "lorenz"] and all(before.values())

    slider(page).press("PageUp")
    slider(page).press("ArrowRight")
    wait_for(page, heading(page, answer_at(planner, 61)))
    assert slider(page).input_value() == "61"
    page.wait_for_function(_ALL_REDRAWN, arg=before)
    assert download(page, "Ordering policies") == csv_bytes(policy_table(planner.solve(Target.reduce(61))))


def test_a_click_on_the_frontier_moves_the_target_there(page, tab, show, list_file):
    planner = Planner(listed := generate(Recipe(3, 6)))
    tab.use_file(list_file(listed))
    tab.go_to("Overview")
    show(page)
    plot = page.locator(".st-key-chart-frontier .js-plotly-plot")
    for percent in (70, 20, 70):
        plot.locator(".scatterlayer .trace").first.wait_for(state="attached")
        before, place = slider(page).input_value(), plot.evaluate(_PLACE_OF_POINT, percent)
        plot.hover(position=place, force=True)
        page.locator(".hovertext").wait_for()
        plot.click(position=place, force=True)
        expect(slider(page)).not_to_have_value(before)
        moved = int(slider(page).input_value())
        assert abs(moved - percent) <= 2  # a few pixels
        wait_for(page, heading(page, answer_at(planner, moved)))


def test_long_work_shows_progress_and_another_list_cancels_it(page, show):
    show(page)
    page.get_by_role("button", name="Generate").click()
    page.get_by_label("Number of products").fill("100000")
    page.get_by_role("button", name="Generate and use").click()
    page.get_by_text("Simulating products: ").wait_for()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Parts buyer").click()
    # The wait for this is far shorter than simulating that list would take.
    wait_for(page, heading(page, re.compile("You are planning for .*Parts buyer")))
    assert "60 products" in page.get_by_test_id("stSidebar").inner_text()
    assert not page.get_by_text("Simulating products: ").count()


def test_the_slider_cancels_the_what_ifs_and_they_do_not_start_again_unasked(page, tab, show, list_file):
    planner = Planner(listed := generate(Recipe(3, 20)))
    tab.use_file(list_file(listed))
    tab.go_to("Stress test")
    show(page)
    start = page.get_by_role("button", name="Run the what-ifs")
    start.click()
    page.get_by_test_id("stMain").get_by_role("button", name="Stop", exact=True).wait_for()
    slider(page).press("PageDown")
    wait_for(page, f"against {planner.solve(Target.reduce(40)).emission_tonnes_per_year:.4g} t stated")
    assert start.is_visible() and "largest risk" not in main_text(page)
