import re
from dataclasses import replace

import numpy as np
import pytest

from dms_core import Planner, Target, backtest
from dms_core.analysis import compare, followed_year
from dms_core.outputs import Dossier
from dms_core.outputs.text import comparison_text
from tests.instances import LATE, products, seasonal_sales, selling


def test_why_the_gaps_are_as_they_are_in_a_case_worked_by_hand(five):
    """The first four products cut half, for $121 a week. BMS spares them half, and moves the fifth."""
    compared = compare(Planner(five), Target.reduce(50))
    dms, bms = (compared.plans[each].emission_tonnes_per_year for each in ("dms", "bms"))
    assert 0.3 < dms - bms < 0.4  # its steps are whole units
    assert re.fullmatch(
        "The gap to SMS is nil because the best plan keeps every product on one mode anyway; the gap to BMS"
        r" is large because it moves 2\.[4-6]\d* t of the cut from products where a tonne costs \$1,210 to"
        r" ones where it costs \$5,000, and cuts 0\.3\d* t more there\.",
        comparison_text.why(compared),
    )


def test_alike_products_lose_little_to_bms_and_much_to_sms():
    why = comparison_text.why(
        compare(Planner(products(5, demand_std=30, slow_lead_time=8)), Target.reduce(30))
    )
    assert "SMS is large because 5 of 5 products use the fast mode as a safety net" in why
    assert "stock and backorders" in why and "BMS is large" not in why


@pytest.mark.parametrize("policy", ["dual-index", "forecast"])
def test_the_three_years_meet_the_same_demand_on_one_scale(policy):
    sales = seasonal_sales(3)[0]
    listed = replace(selling(sales, fast_cost=1.5), slow_delay_chances=LATE)
    dossier = Dossier(Planner(listed, policy=policy), Target.reduce(20))
    charts, words = zip(*dossier.demonstration(index := dossier.telling_product), strict=True)
    dms, sms, bms = (chart.data for chart in charts)
    assert dms["demand"].tolist() == sms["demand"].tolist() == bms["demand"].tolist()
    assert (dms["demand"].tolist() == sales[index, -52:].tolist()) == (policy == "forecast")
    assert dms["fast_order"].any() and dms["slow_order"].any()
    assert words[0].startswith(f"{np.count_nonzero(dms['fast_order'])} fast orders")
    assert sms["fast_order"].any() != sms["slow_order"].any()
    ((low, high),) = {tuple(chart.figure["layout"]["yaxis"]["range"]) for chart in charts}
    assert all(low < year["net_stock"].min() and year["net_stock"].max() < high for year in (dms, sms, bms))


def test_a_shown_year_keeps_the_stock_balance():
    planner = Planner(selling(seasonal_sales(3)[0]), policy="forecast")
    year = followed_year(planner, planner.cheapest, 0)
    arrived = year.fast_order[4:-1] + year.slow_order[:-5]
    assert np.diff(year.net_stock)[4:] == pytest.approx(arrived - year.demand[5:])


def test_the_back_test_reports_a_share_by_weight():
    sales, weight = seasonal_sales(3)[0], np.array([1.0, 2, 7])
    result = backtest(selling(sales, weight_kg=weight), Target.fast_share(3), policy="forecast")
    flown = result.trace.fast_order[-52:].sum(axis=0) @ weight
    assert result.realised_share_by_weight == pytest.approx(flown / (sales[:, -52:].sum(axis=1) @ weight))
