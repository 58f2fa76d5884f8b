"""What a new user meets: the way to their files, a click on the frontier, a share by air, a path."""

import io
from dataclasses import replace

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from dms_core import Pathway, Planner, Target, path_table
from dms_core.outputs import Dossier
from dms_core.outputs.text import comparison_text, result_text
from tests.browser.driving import (
    answer,
    choose,
    click,
    download,
    download_table,
    go_to,
    main_text,
    open_page,
    plots,
    settle,
    slider,
    type_into,
    use_file,
)
from tests.instances import grouped

LISTED = replace(grouped(count=6), fast_mode=("air",) * 6, slow_mode=("sea",) * 6, current_fast_share=0.4)
_PLACE_OF_POINT = """({_fullLayout: {xaxis, yaxis}, calcdata}, at) => ({
    x: xaxis._offset + xaxis.c2p(calcdata[0][at].x), y: yaxis._offset + yaxis.c2p(calcdata[0][at].y),
})"""


def click_frontier(page, percent):
    plot, before = page.locator(".st-key-chart-frontier .js-plotly-plot"), answer(page)
    place = plot.evaluate(_PLACE_OF_POINT, percent)
    plot.hover(position=place, force=True)
    page.locator(".hovertext").wait_for()
    plot.click(position=place, force=True)
    page.get_by_role("heading", name=before).wait_for(state="detached")
    settle(page)


def test_from_the_sample_to_a_target_a_path_and_an_own_price(page, server, list_file):
    planner = Planner(LISTED)
    open_page(page, server)
    assert main_text(page).startswith("Freight emission planner") and page.inner_text("h1") == "Overview"
    click(page, "Use my own files", "link")
    use_file(page, list_file(LISTED))
    go_to(page, "Overview")
    assert "Start here" not in main_text(page)

    for percent in (70, 20, 70):
        click_frontier(page, percent)
        assert abs((moved := int(slider(page).input_value())) - percent) <= 2  # a few pixels
        assert answer(page) == result_text.headline(Dossier(planner, Target.reduce(moved)).outcome)

    choose(page, "State the target as", "Share by air")
    type_into(page, "At most this % of the weight by air", 3)
    kg = LISTED.demand_mean * LISTED.weight_kg
    assert 0.029 < download_table(page, "Ordering policies")["fast_share"] @ kg / kg.sum() <= 0.03

    go_to(page, "Compare approaches")
    assert comparison_text.why(Dossier(planner, Target.air_share(3)).comparison) in main_text(page)
    assert list(plots(page))[:3] == ["year-dms", "year-sms", "year-bms"]

    go_to(page, "Track the year")
    click(page, "Track that cap")
    assert answer(page).startswith("By now the plan allows")

    go_to(page, "Scenarios")
    click(page, "A path over years", "tab")
    type_into(page, "Base year", 2040)
    assert "Give a target year after the base year" in main_text(page)
    type_into(page, "Target year", 2042)
    page.get_by_text("Put this path in the report").click()
    settle(page)
    type_into(page, "Growth in demand, % a year", 5)

    go_to(page, "Where to act")
    type_into(page, "Your own carbon price", 250)
    page.reload()
    settle(page)
    click(page, "Make that the target")
    go_to(page, "Overview")
    assert answer(page) == result_text.headline(Dossier(planner, Target.carbon_price(250)).outcome)
    book = CalamineWorkbook.from_filelike(io.BytesIO(download(page, "Workbook")))
    rows = book.get_sheet_by_name("Path").to_python()[1:]
    assert np.array(rows) == pytest.approx(path_table(planner, Pathway(42, 2040, 2042, 5)).to_numpy())
