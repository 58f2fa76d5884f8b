"""Nine years in ten."""

import numpy as np
import pytest

from dms_core import Planner, Recipe, Target, backtest, generate
from dms_core.stress import fresh_years
from tests.instances import products, seasonal_sales, selling


@pytest.mark.parametrize(
    "listed", [products(), generate(Recipe(1, 20)), generate(Recipe(3, 20))], ids=["one", "dirty", "mixed"]
)
def test_without_a_history_it_holds_the_years_of_the_literal_replay(listed):
    planner = Planner(listed)
    plan = planner.solve(Target.reduce(40))
    (low, high), years = planner.emission_range(plan), fresh_years(plan).yearly_tonnes
    assert 0.84 < ((low <= years) & (years <= high)).mean() < 0.97


@pytest.mark.parametrize("policy", ["forecast", "dual-index"])
def test_with_a_history_it_holds_years_that_all_products_stray_in_together(policy):
    inside, widths = [], []
    for seed in range(12):
        random = np.random.default_rng(seed)
        means = seasonal_sales(10, 60, 12, seed)[1] * np.exp(np.cumsum(random.normal(0, 0.025, 60)))
        listed = selling(random.poisson(means), period="month", fast_lead_time=0, slow_lead_time=2)
        result = backtest(listed, Target.reduce(50), policy=policy)
        low, high = result.emission_range_tonnes_per_year
        inside.append(low <= result.realised_emission_tonnes_per_year <= high)
        widths.append(high / low)
    assert sum(inside) >= 9 and np.median(widths) < 2.2 and max(widths) <= 4


def test_steady_levels_on_seasonal_sales_are_said_to_emit_more_than_stated():
    result = backtest(selling(seasonal_sales(20)[0]), Target.reduce(50))
    high = result.emission_range_tonnes_per_year[1]
    assert 1.3 * result.stated_emission_tonnes_per_year < result.realised_emission_tonnes_per_year < high
