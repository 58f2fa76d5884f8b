"""A year as tables: the coming one's calendar, and a held-out one's figures and trace."""

from collections.abc import Iterable
from dataclasses import fields

import numpy as np
import pandas as pd

from dms_core.analysis import OrderCalendar
from dms_core.model import Floats, Plan, labels
from dms_core.outputs.text import rule_name, tonnes_between
from dms_core.solver import Planner
from dms_core.stress import Backtest


def calendar_table(planner: Planner, plan: Plan) -> pd.DataFrame:
    """The coming year under `plan`, which must be one of `planner`'s, period by period.

    Returns:
        A DataFrame in units, with a row for each product and period, a product after another. Its columns:

        sku, period: The period's first day, as "2027-01-04"; without dates, its number from 1.
        forecast: Expected demand.
        fast_base_stock, slow_base_stock: As in `policy_table`. Under the forecast rule, later periods'
            levels are as they look now, and move as sales come in. Steady ones rise before a closure.
        expected_fast_order, expected_slow_order: What leaves by each mode. They are averages, for booking
            capacity, and take the pipeline to be in balance now. With a pack or a minimum, they are gathered
            into orders that can be placed.
        expected_purchase_order: Only if the list has production times: what goes into production.
    """
    products, calendar = plan.assortment, OrderCalendar.of(planner, plan)
    periods = labels(products, products.past_periods, products.past_periods + products.period.per_year)
    table = {
        "sku": np.repeat(np.array(products.sku, dtype=object), len(periods)),
        "period": periods * len(products),
    }
    sized = np.repeat(products.is_sized, len(periods))
    for each in fields(calendar):
        values = getattr(calendar, each.name).ravel()
        if each.name.endswith("base_stock"):
            table[each.name] = values
        else:  # rounding would break a pack
            table[each.name] = np.where(sized & each.name.endswith("order"), values, _four_digits(values))
    if not products.has_production:
        del table["expected_purchase_order"]
    return pd.DataFrame(table)


def _four_digits(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        scale = 10.0 ** np.clip(3 - np.floor(np.log10(values)), 0, 6)
    return np.round(values * scale) / scale


def trace_table(result: Backtest) -> pd.DataFrame:
    """What happened in every period of `result`, which comes from `backtest`.

    Returns:
        A DataFrame in units, with a row for each period and product, in time order. Its columns:

        sku, period: The period's first day, as "2027-01-04"; without dates, its number from 1.
        held_out: 1, or 0 in the lead-in, which is not counted.
        demand: 0 where the period was not observed. Of a product that is sold down, what could be sold.
        fast_base_stock, slow_base_stock: The levels that were followed; NaN for a mode that is not used.
        fast_order, slow_order: The units that leave by each mode in the period.
        net_stock: On hand less backlog, at the period's end.
        slow_order_delay: Only if the list has delays: the periods by which that slow order came late.
        purchase_order: Only if the list has production times: the units that go into production.
    """
    products, trace = result.products, result.trace
    periods = labels(products, result.first_period, products.past_periods)
    held_out = np.arange(len(periods)) >= len(periods) - result.held_out_periods
    table = {
        "sku": list(products.sku) * len(periods),
        "period": np.repeat(np.array(periods, dtype=object), len(products)),
        "held_out": np.repeat(held_out.astype(int), len(products)),
    }
    table |= {each.name: np.round(getattr(trace, each.name).ravel(), 9) for each in fields(trace)}
    if not products.slow_delay_chances:
        del table["slow_order_delay"]
    if not products.has_production:
        del table["purchase_order"]
    return pd.DataFrame(table).infer_objects()


def backtest_figures(result: Backtest) -> dict[str, object]:
    """What `dms backtest --json` prints."""
    names = (
        "stated_cost_per_year",
        "stated_emission_tonnes_per_year",
        "cap_tonnes_per_year",
        "emission_range_tonnes_per_year",
        "realised_cost_per_year",
        "realised_emission_tonnes_per_year",
        "realised_fill_rate",
        "realised_share_by_weight",
        "held_out_periods",
        "steered",
    )
    products = result.products
    return {name: getattr(result, name) for name in names} | {
        "lead_in_periods": len(result.trace.demand) - result.held_out_periods,
        "policy": result.policy.value,
        "approach": result.plan.approach.value,
        "period": products.period.value,
        "currency": products.currency,
        "emission_factors": products.emission_source,
    }


def backtest_table(results: Iterable[Backtest]) -> pd.DataFrame:
    """A row a rule. A target in percent is of each rule's own cheapest plan, so the caps can differ."""
    return pd.DataFrame(
        {
            "rule": rule_name(each),
            "realised_emission_tonnes_per_year": each.realised_emission_tonnes_per_year,
            "cap_tonnes_per_year": np.nan if each.cap_tonnes_per_year is None else each.cap_tonnes_per_year,
            "stated_range": tonnes_between(*each.emission_range_tonnes_per_year),
            "realised_cost_per_year": each.realised_cost_per_year,
            "stated_cost_per_year": each.stated_cost_per_year,
            "fill_rate": each.realised_fill_rate,
        }
        for each in results
    )
