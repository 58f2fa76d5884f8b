"""The buyer's answers as tables."""

import numpy as np
import pandas as pd

from dms_core.model import Assortment, Plan, some
from dms_core.outputs.text import timetable_text
from dms_core.solver import Planner
from dms_core.stress import MinimumCosts, TimetableValue, minimum_costs


def minimum_order_table(planner: Planner, plan: Plan) -> pd.DataFrame:
    """What each product's minimum order costs, against planning it with none.

    Args:
        planner: Its policy, seed, locks and fill rates hold on both sides.
        plan: One of its plans, whose carbon price holds on both sides.

    Returns:
        A DataFrame with a row for each product that has a minimum, the dearest first. Its columns:

        sku, slow_minimum_order: The minimum is in units.
        periods_of_demand: How long it lasts; NaN without demand.
        extra_cost_per_year: Holding, backorders and freight, in money.
        extra_tonnes_per_year: CO2e, to the kg. It may be negative: a larger stock needs fewer rush orders.
        extra_cost_with_carbon_per_year: The two together, at the plan's carbon price.
    """
    return minimums_table(minimum_costs(planner, plan))


def deadlines_table(value: TimetableValue, products: Assortment) -> pd.DataFrame:
    """A row for each closure and order date, with the suppliers and products that it is for."""
    rows = [
        (
            timetable_text.suppliers_of(each.skus, products),
            str(each.order_by or "too late"),
            str(each.first_day),
            str(each.last_day),
            len(each.skus),
            some(each.skus),
        )
        for each in value.deadlines
    ]
    table = pd.DataFrame(rows, columns=["suppliers", "order_by", "first_day", "last_day", "products", "skus"])
    return table if table["suppliers"].any() else table.drop(columns="suppliers")


def minimums_table(costs: MinimumCosts) -> pd.DataFrame:
    products = costs.assortment
    minimum, demand = products.slow_minimum_order[costs.rows], products.demand_mean[costs.rows]
    return pd.DataFrame(
        {
            "sku": [products.sku[row] for row in costs.rows],
            "slow_minimum_order": minimum,
            "periods_of_demand": minimum / np.where(demand > 0, demand, np.nan),
            "extra_cost_per_year": costs.cost_per_year,
            "extra_tonnes_per_year": np.round(costs.tonnes_per_year, 3) + 0.0,
            "extra_cost_with_carbon_per_year": costs.cost_with_carbon_per_year,
        }
    )
