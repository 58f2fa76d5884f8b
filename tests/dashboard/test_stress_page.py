import re

import pytest

from dms_core import Planner, Target, backtest, read_products, trace_table
from dms_core.outputs.files import csv_bytes
from dms_core.outputs.text.year_text import backtest_sentence
from dms_core.samples import load_sample
from tests.dashboard.driving import Tab

PRODUCTS = """\
sku,demand_mean,demand_std,holding_cost,backorder_cost,fast_lead_time,slow_lead_time,fast_cost,slow_cost,\
fast_emission,slow_emission
A,10,6,1,9,0,3,4,1,5,0.5
B,14,7,1,9,0,3,3,1,5,0.5
"""


def test_from_the_answer_to_a_safer_target(tmp_path):
    (path := tmp_path / "two.csv").write_text(PRODUCTS)
    plan = Planner(read_products(path)).solve(Target.reduce(50))
    stated = f"against {plan.emission_tonnes_per_year:.4g} t stated"
    tab = Tab("products")
    tab.use_file(path)
    tab.go_to("Stress test")
    assert tab.answer.startswith("The plan holds on average") and stated in tab.text
    assert "Add a sales history" in tab.text

    tab.slide(51)
    assert stated not in tab.text
    tab.slide(50)
    assert "largest risk" not in tab.text and stated in tab.text

    tab.click("Run the what-ifs")
    assert "largest risk" in tab.text
    tab.choose("One factor in depth", "Slow lead time")
    assert "Slow lead time: emission" in tab.text
    cases = tab.download_table("All cases as CSV").set_index(["factor", "amount"])
    dirtier = cases.loc[("emission", 20), "kept_emission_tonnes_per_year"]
    assert dirtier == pytest.approx(1.2 * plan.emission_tonnes_per_year)

    limit, offered = re.search(r"within (\S+ t) in 90% of years, set the target to (\d+)%", tab.text).groups()
    tab.click("Use this tighter target")
    assert int(offered) > 50 and tab.value("Emission target") == int(offered)
    assert "largest risk" not in tab.text
    tab.reload()
    assert f"No tighter target is needed: this plan stays within {limit}" in tab.text


def test_the_sample_opens_with_its_back_test_under_either_rule():
    forecast, steady = (
        backtest(load_sample("outdoor"), Target.reduce(50), policy=each)
        for each in ("forecast", "dual-index")
    )
    tab = Tab("stress_test")
    assert tab.answer.startswith(backtest_sentence(forecast)) and "true order" not in tab.text
    assert tab.download("Every order of the back-test") == csv_bytes(trace_table(forecast))

    tab.toggle("Levels follow a forecast")
    assert tab.answer.startswith(backtest_sentence(steady)) and "plan holds" not in tab.text
    said = re.search(r"in its true order, the plan emits ([\d.]+) t", tab.text)[1]
    totals = tab.download_table("Totals", nth=0).set_index("demand")
    assert totals.loc["true order", "emission_tonnes_per_year"] == pytest.approx(float(said), rel=1e-3)

    tab.go_to("Overview")
    assert "Your sales are not steady" in tab.text and tab.alerts
    tab.click("Follow a forecast")
    assert "Stock levels follow a forecast" in tab.text and not tab.alerts
