import numpy as np
import pytest

from dms_core.model import DmsError, Target
from dms_core.outputs.charts.stress_charts import history_chart
from dms_core.outputs.tables.stress_tables import history_products_table
from dms_core.outputs.text.stress_text import history_sentence
from dms_core.solver import Planner
from dms_core.stress import replay_history

NAN = np.nan


def test_a_short_history_worked_by_hand(products_with, plan_with):
    """With a gap of 1 the fast mode carries what demand exceeds Δ = 10 by: 0, 5, 0 and 20."""
    products = products_with(slow_lead_time=1, history=[[5, 15, 10, 30]])
    history = replay_history(plan_with(products, fast=12, slow=22))
    assert history.emission_kg == pytest.approx([2.5, 30, 5, 105])
    assert history.true_order.fast_share == pytest.approx(25 / 60)
    assert history.true_order.emission_tonnes_per_year == pytest.approx(142.5 / 4 * 52 / 1000)


def test_unobserved_periods_are_not_zeros(products_with, plan_with):
    def replayed(sales):
        return replay_history(plan_with(products_with(history=[sales]), fast=12, slow=35))

    gappy, closed = replayed([NAN, 5, NAN, 25, 10, NAN]), replayed([5, 25, 10])
    assert gappy.true_order == closed.true_order
    assert gappy.true_order.demand_per_year == pytest.approx(52 * 40 / 3)
    assert np.isnan(history_chart(gappy).data["realised_tonnes"]).tolist() == [1, 0, 1, 0, 0, 1]


def test_a_history_shorter_than_the_lead_time_does_not_live_off_the_opening_stock(products_with, plan_with):
    products = products_with(slow_lead_time=8, history=[[10, 10, 10]])
    history = replay_history(plan_with(products, slow=95))
    assert history.products.on_hand[0] == 95 - 9 * 10
    assert history.products.slow_volume[0] == 10


def test_products_without_a_history_are_left_out_of_both_sides(products_with):
    products = products_with(2, demand_mean=[10, 1000], history=[[8, 12], [NAN, NAN]])
    plan = Planner(products).cheapest
    history = replay_history(plan)
    assert history.stated.cost_per_year == pytest.approx(52 * plan.products.cost[0])
    assert history_products_table(history)["sku"].tolist() == ["P0"]
    assert "Only 1 of 2 products have a history" in history_sentence(history)


def test_the_order_of_sales_is_told_apart_from_their_amounts(products_with):
    sales = np.random.default_rng(0).negative_binomial(100 / 26, 10 / 36, (20, 400)).astype(float)

    def replayed(history):
        columns = {"demand_mean": sales.mean(axis=1), "demand_std": sales.std(axis=1)}
        products = products_with(20, **columns, history=history, empirical=True)
        return replay_history(Planner(products).solve(Target.reduce(20)))

    independent, trending = replayed(sales), replayed(np.sort(sales))
    stated = independent.stated
    for totals, within in (
        (independent.shuffled, 0.01),
        (trending.shuffled, 0.01),
        (independent.true_order, 0.04),
    ):
        assert totals.cost_per_year == pytest.approx(stated.cost_per_year, rel=within)
        assert totals.emission_tonnes_per_year == pytest.approx(stated.emission_tonnes_per_year, rel=within)
    assert trending.true_order.fast_share > 1.5 * stated.fast_share
    assert trending.true_order.demand_per_year == pytest.approx(52 * sales.mean(axis=1).sum())


def test_no_history_is_a_clear_error(products_with, plan_with):
    with pytest.raises(DmsError, match="no sales history"):
        replay_history(plan_with(products_with(), slow=50))


def test_sales_in_no_particular_order_show_no_effect_of_order(products_with, plan_with):
    """Twelve periods with one peak: the start-up and the seams must not favour either side."""
    sales = np.tile([2.0, 4, 5, 5, 6, 7, 8, 9, 10, 11, 13, 40], (1500, 1))
    products = products_with(1500, history=np.random.default_rng(0).permuted(sales, axis=1))
    history = replay_history(plan_with(products, fast=14, slow=50))
    assert history.true_order.cost_per_year == pytest.approx(history.shuffled.cost_per_year, rel=0.005)
    assert history.true_order.fast_share == pytest.approx(history.shuffled.fast_share, rel=0.02)
