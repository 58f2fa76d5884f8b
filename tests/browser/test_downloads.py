"""A download is for what the screen shows, however soon after an input it is clicked."""

import os
from pathlib import Path

import pytest

from dms_core import Planner, Recipe, Target, generate, policy_table
from dms_core.analysis import Outcome
from dms_core.outputs.files import csv_bytes
from dms_core.outputs.text.result_text import headline
from tests.browser.driving import answer, follow_link, heading, slider, wait_for

#: How long the mouse button stays down, which decides where in the rerun the click lands.
HELD_MS = (0, 30, 100, 200, 400) * int(os.environ.get("DMS_DOWNLOAD_ROUNDS", "1"))
CAP, POLICIES = "Tonnes CO2e a year", "Ordering policies"


@pytest.fixture(scope="module")
def planner():
    return Planner(generate(Recipe(3, 12)))


def cap_at(planner, percent):
    return round(planner.solve(Target.reduce(percent)).emission_tonnes_per_year, 3)


def policies(planner, target, approach="dms"):
    return csv_bytes(policy_table(planner.solve(target, approach)))


@pytest.fixture(autouse=True)
def _on_the_overview_with_a_cap(tab, list_file, planner):
    tab.use_file(list_file(planner.assortment))
    tab.go_to("Overview")
    tab.choose("State the target as", "Cap in tonnes")


def field(page, label):
    return page.get_by_label(label, exact=True).and_(page.locator("input"))


def button(page):
    return page.get_by_role("button", name=POLICIES).first


def fetched(page, act):
    with page.expect_download(timeout=60_000) as pending:
        act()
    return Path(pending.value.path()).read_bytes()


def test_a_download_is_for_the_input_just_before_the_click(page, show, planner):
    show(page)
    arrived = []
    page.on("download", note := lambda each: arrived.append(each.suggested_filename))
    for turn, held in enumerate(HELD_MS):
        field(page, CAP).fill(str(cap := cap_at(planner, 10 + 17 * turn % 80)))
        content = fetched(page, lambda held=held: button(page).click(delay=held))
        assert content == policies(planner, Target.cap(cap)), held

    # The slider also changes how the target is stated, which the click must not change back.
    slider(page).press("End")
    assert fetched(page, button(page).click) == policies(planner, Target.reduce(100))

    # A new seed puts a progress bar's place above the button, which replaces it during the press.
    page.get_by_text("Ordering rule and seed").click()
    slider(page).press("PageDown")
    field(page, "Simulation seed").fill("7")
    reseeded = Planner(planner.assortment, seed=7)
    assert fetched(page, lambda: button(page).click(delay=400)) == policies(reseeded, Target.reduce(90))

    # The file's name changes with the approach. This click comes from the keyboard.
    follow_link(page, "Policies")
    before = button(page).element_handle()
    page.get_by_text("One mode per product (SMS)").click()
    assert fetched(page, lambda: button(page).press("Enter")) == policies(reseeded, Target.reduce(90), "sms")
    assert before.evaluate("button => button.isConnected"), "a button that is replaced loses the focus"
    page.remove_listener("download", note)
    assert arrived == ["dms-policies.csv"] * (len(HELD_MS) + 2) + ["sms-policies.csv"]


def test_a_download_waits_for_a_server_that_is_far_behind(visitor, show, planner):
    """Nothing reaches the server until the browser has sent both the input and what the click causes."""
    page, held, lines, stalled = visitor(), [], [], False

    def connect(socket):
        lines.append(line := socket.connect_to_server())
        socket.on_message(lambda message: held.append(message) if stalled else line.send(message))

    def click_before_the_server_hears():
        button(page).click()
        while len(held) < 2:
            page.evaluate("new Promise(requestAnimationFrame)")
        # The browser stays unaware, so what it sends next has the values from before the input.
        lines[-1].send(held[0])
        wait_for(page, heading(page, expected))
        nonlocal stalled
        stalled = False
        for message in held[1:]:
            lines[-1].send(message)

    page.route_web_socket("**/stream", connect)
    show(page)
    for target, enter in (
        (Target.cap(cap := cap_at(planner, 80)), lambda: field(page, CAP).fill(str(cap))),
        (Target.reduce(100), lambda: slider(page).press("End")),
    ):
        held.clear()
        stalled, expected = True, headline(Outcome.of(planner, target))
        enter()
        assert fetched(page, click_before_the_server_hears) == policies(planner, target)
        slider_before = slider(page).input_value()
        page.reload()
        wait_for(page, button(page))
        assert answer(page).startswith(expected) and slider(page).input_value() == slider_before
