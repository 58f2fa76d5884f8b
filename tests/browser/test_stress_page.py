import re

import pytest

from dms_core import Planner, Target, backtest, read_products, trace_table
from dms_core.outputs.files import csv_bytes
from dms_core.outputs.text.year_text import backtest_sentence
from dms_core.samples import load_sample
from tests.browser import driving
from tests.browser.driving import answer, click, go_to, main_text, open_page, settle, slide, slider, use_file

PRODUCTS = """\
sku,demand_mean,demand_std,holding_cost,backorder_cost,fast_lead_time,slow_lead_time,fast_cost,slow_cost,\
fast_emission,slow_emission
A,10,6,1,9,0,3,4,1,5,0.5
B,14,7,1,9,0,3,3,1,5,0.5
"""


def test_from_the_answer_to_a_safer_target(page, server, tmp_path):
    (path := tmp_path / "two.csv").write_text(PRODUCTS)
    plan = Planner(read_products(path)).solve(Target.reduce(50))
    stated = f"against {plan.emission_tonnes_per_year:.4g} t stated"
    open_page(page, server, "products")
    use_file(page, path)
    go_to(page, "Stress test")
    assert answer(page).startswith("The plan holds on average") and stated in main_text(page)
    assert "Add a sales history" in main_text(page)

    slide(page, "ArrowRight")
    assert stated not in main_text(page)

    # Moving the slider cancels the what-ifs, and they do not start again unasked.
    page.get_by_role("button", name="Run the what-ifs").click()
    page.get_by_test_id("stMain").get_by_role("button", name="Stop", exact=True).wait_for()
    slide(page, "ArrowLeft")
    assert "largest risk" not in main_text(page) and stated in main_text(page)

    click(page, "Run the what-ifs")
    assert "largest risk" in main_text(page)
    page.get_by_role("radiogroup").get_by_text("Slow lead time").click()
    settle(page)
    assert "Slow lead time: emission" in main_text(page)
    cases = driving.download_table(page, "All cases as CSV").set_index(["factor", "amount"])
    dirtier = cases.loc[("emission", 20), "kept_emission_tonnes_per_year"]
    assert dirtier == pytest.approx(1.2 * plan.emission_tonnes_per_year)

    limit, offered = re.search(
        r"within (\S+ t) in 90% of years, set the target to (\d+)%", main_text(page)
    ).groups()
    click(page, "Use this tighter target")
    assert int(offered) > 50 and slider(page).input_value() == offered
    assert "largest risk" not in main_text(page)
    page.reload()
    settle(page)
    assert f"No tighter target is needed: this plan stays within {limit}" in main_text(page)


def test_the_sample_opens_with_its_back_test_under_either_rule(page, server):
    forecast, steady = (
        backtest(load_sample("outdoor"), Target.reduce(50), policy=each)
        for each in ("forecast", "dual-index")
    )
    open_page(page, server, "stress_test")
    assert answer(page).startswith(backtest_sentence(forecast)) and "true order" not in main_text(page)
    trace = driving.download(page, "Every order of the back-test")
    assert trace == csv_bytes(trace_table(forecast))

    page.get_by_text("Ordering rule and seed").click()
    page.get_by_test_id("stSidebar").get_by_text("Levels follow a forecast").click()
    settle(page)
    assert answer(page).startswith(backtest_sentence(steady)) and "plan holds" not in main_text(page)
    said = re.search(r"in its true order, the plan emits ([\d.]+) t", main_text(page))[1]
    totals = driving.download_table(page, "Totals").set_index("demand")
    assert totals.loc["true order", "emission_tonnes_per_year"] == pytest.approx(float(said), rel=1e-3)

    go_to(page, "Overview")
    assert "Your sales are not steady" in main_text(page)
    click(page, "Follow a forecast")
    assert "Stock levels follow a forecast" in main_text(page)
    assert not page.get_by_test_id("stAlert").count()
