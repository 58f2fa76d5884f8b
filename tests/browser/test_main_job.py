"""Product list, slider, plots, policy file."""

import io

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from dms_core import Planner, Recipe, Target, generate, policy_table
from dms_core.analysis import Outcome
from dms_core.outputs.files import csv_bytes
from dms_core.outputs.text.result_text import headline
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
    slide,
    slider,
    type_into,
    use_file,
)
from tests.instances import AWKWARD_NAMES, followed_totals, grouped, products


def test_upload_slide_see_the_plots_change_and_download(page, server, list_file):
    planner = Planner(listed := generate(Recipe(3, 70)))
    open_page(page, server)
    assert answer(page).startswith("Cutting ") and "(made up)" in page.inner_text("body")
    use_file(page, list_file(listed))
    go_to(page, "Overview")
    before = plots(page)
    assert list(before) == ["frontier", "fast-share", "lorenz"]

    slide(page, "PageUp", "ArrowRight")
    assert slider(page).input_value() == "61"
    assert all(drawn and drawn != before[name] for name, drawn in plots(page).items())
    assert answer(page).startswith(headline(Outcome.of(planner, Target.reduce(61))))
    plan = planner.solve(Target.reduce(61))
    assert download(page, "Ordering policies") == csv_bytes(policy_table(plan))
    table = download_table(page, "Ordering policies")
    totals = table[["cost_per_period", "emission_kg_per_period"]].sum().to_numpy()
    assert totals == pytest.approx(followed_totals(plan, 50_000), rel=0.01)
    assert totals[1] <= plan.cap_kg_per_period

    # No waiting between the change and the click: the file is the one for what the page then says.
    slider(page).press("End")
    page.get_by_role("heading", name=headline(Outcome.of(planner, Target.reduce(100)))).wait_for()
    cleanest = listed.demand_mean * np.minimum(listed.fast_emission, listed.slow_emission)
    assert download_table(page, "Ordering policies")["emission_kg_per_period"].tolist() == pytest.approx(
        cleanest
    )

    slide(page, "PageDown")
    go_to(page, "Policies")
    page.get_by_text("One mode per product (SMS)").click()
    settle(page)
    page.reload()
    settle(page)
    assert slider(page).input_value() == "90"
    assert download(page, "Ordering policies") == csv_bytes(
        policy_table(planner.solve(Target.reduce(90), "sms"))
    )


def test_other_ways_to_state_the_target_and_one_that_is_out_of_reach(page, server, list_file):
    open_page(page, server, "products")
    use_file(page, list_file(products(weight_kg=1)))
    go_to(page, "Overview")
    choose(page, "State the target as", "Cap in tonnes")
    type_into(page, "Tonnes CO2e a year", 0.6)
    assert 0.59 < 0.052 * download_table(page, "Ordering policies")["emission_kg_per_period"].sum() <= 0.6
    type_into(page, "Tonnes CO2e a year", 0.1)
    assert "The lowest reachable emission is 0.52 t" in main_text(page)
    click(page, "Aim for the lowest reachable")
    assert slider(page).input_value() == "100"
    assert download_table(page, "Ordering policies")["strategy"].tolist() == ["slow only"]


def test_a_limit_is_added_binds_and_is_named_when_it_cannot_be_met(page, server, list_file):
    open_page(page, server, "products")
    use_file(page, list_file(listed := grouped(count=9)))
    go_to(page, "Limits")
    lowest = 0.052 * (listed.demand_mean * listed.slow_emission)[::3].sum()
    for tonnes, said in (
        (lowest / 2, "The nearest value that works is"),
        (lowest * 1.1, "1 of 1 limit binds"),
    ):
        type_into(page, "At most, t CO2e a year", f"{tonnes:.4f}")
        click(page, "Add limit")
        assert said in main_text(page)
    go_to(page, "Policies")
    by_group = download_table(page, "Ordering policies").groupby("group")["emission_kg_per_period"].sum()
    assert lowest < 0.052 * by_group["a"] <= lowest * 1.1 + 1e-4


def test_awkward_names_stay_text(page, server, list_file):
    names = (*AWKWARD_NAMES, "[a](http://127.0.0.1:1/) :red[b] :smile: -> www.example.test")
    listed = products(len(names), sku=names, carried={"**kind**": names})
    open_page(page, server, "products")
    use_file(page, list_file(listed, "**x** $1$.csv"))
    assert "**x** $1$.csv" in page.get_by_test_id("stSidebar").inner_text()

    go_to(page, "Limits")
    page.get_by_text("Lock to one mode").click()
    settle(page)
    page.get_by_role("combobox", name="Products").click()
    page.get_by_role("option", name="Select all").click()
    page.keyboard.press("Escape")
    settle(page)
    click(page, "Add limit")
    assert all(f"'{name}' slow only" in main_text(page) for name in names)
    assert not page.get_by_test_id("stMain").locator("a[href^=http], b, .katex").count()
    click(page, "Remove all")

    go_to(page, "Where to act")
    legend = page.locator(".st-key-chart-abatement-curve .legendtext")
    legend.first.wait_for()
    seen = {text.rpartition(": ")[0] for text in legend.all_text_contents()}
    assert len(seen) == 6 and seen - {*names} <= {"All others", f"{names[-1][:35]}…"}

    go_to(page, "Policies")
    book = CalamineWorkbook.from_filelike(io.BytesIO(download(page, "Workbook")))
    assert sorted(row[0] for row in book.get_sheet_by_name("Policies").to_python()[1:]) == sorted(names)


def test_the_report_opens_offline_with_its_charts(page, visitor, server, tmp_path):
    open_page(page, server)
    sentence = answer(page)
    (report := tmp_path / "report.html").write_bytes(download(page, "Report"))
    page = visitor(offline=True)
    page.goto(report.as_uri())
    assert page.inner_text(".answer") == sentence
    assert page.locator(".js-plotly-plot .cartesianlayer").count() == page.locator("figure").count() > 4
    page.emulate_media(media="print")
    assert (
        page.locator(".board").bounding_box()["height"] < (297 - 2 * 16) / 25.4 * 96
    )  # A4, less its margins


def test_long_work_shows_progress_and_another_list_cancels_it(page, server, list_file):
    open_page(page, server, "products")
    click(page, "Generate")
    page.get_by_label("Number of products").fill("100000")
    page.get_by_role("button", name="Generate and use").click()
    page.get_by_text("Simulating products: ").wait_for()
    page.keyboard.press("Escape")
    click(page, "Parts buyer")  # its wait is far shorter than simulating that list would take
    assert "60 products" in page.get_by_test_id("stSidebar").inner_text()
    assert not page.get_by_text("Simulating products: ").count()
