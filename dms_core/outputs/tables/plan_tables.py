"""Results as tables. Column names carry their unit, and are the same in every export."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields
from typing import Any

import numpy as np
import pandas as pd

from dms_core.analysis import Abatement, Comparison, Order, Outcome, ProductYear, coming_period_of
from dms_core.inputs.products import day_texts
from dms_core.model import Assortment, Baseline, Frontier, Ints, Plan, figure, labels, money, percent
from dms_core.model.supply import closures_text, delay_text
from dms_core.outputs.text import result_text, sentences

SOURCE_COLUMN = "emission_factors"


def product_table(
    assortment: Assortment, columns: Mapping[str, Any], rows: Ints | None = None
) -> pd.DataFrame:
    """`sku`, the carried columns, then these. A carried column gives way if its name is taken."""
    table: dict[str, Any] = {"sku": assortment.sku}
    for name, texts in assortment.carried.items():
        while name in table or name in columns or name == SOURCE_COLUMN:
            name = f"input_{name}"
        table[name] = texts
    whole = pd.DataFrame(table | dict(columns))
    return whole if rows is None else whole.iloc[rows].reset_index(drop=True)


def with_source(table: pd.DataFrame, assortment: Assortment) -> pd.DataFrame:
    """A table that leaves the product says which emission factors are behind it."""
    return table.assign(**{SOURCE_COLUMN: assortment.emission_source})


def policy_table(plan: Plan) -> pd.DataFrame:
    """Each product's ordering rule under `plan`, with what it costs and emits.

    Returns:
        A DataFrame with a row a product, in the list's order. Under the forecast rule the levels are the
        coming period's, and the averages the coming year's. Its columns:

        sku, then the list's carried columns: One whose name is taken gets the prefix "input_".
        strategy: "fast only", "slow only" or "both".
        fast_base_stock: Units. Order fast up to this, counting stock less backlog plus what arrives within
            the fast lead time. NaN: never order fast. Negative: wait until that much is owed.
        slow_base_stock: Then order slow up to this, counting everything on its way. NaN: never order slow.
        slow_order_cap: The largest slow order, in units. NaN: no cap.
        order_multiple, slow_minimum_order: Only if the list has any. A slow order that is due is raised to
            the minimum, and every order is rounded up to the multiple, the fast one first. NaN: none.
        fast_share, fill_rate: The shares of units that go fast, and that are served from stock; 0 to 1.
        cost_per_period: Money; the sum of holding_cost_per_period, backorder_cost_per_period and
            freight_cost_per_period.
        emission_kg_per_period: CO2e.
        mean_stock: Units on hand at a period's end.
        half_width_percent: The simulation's 95% half-width; 0 where exact, NaN under the forecast rule.
        fast_lead_time, slow_lead_time, period, currency, approach, target, emission_factors: What the row
            was made for. Lead times are in periods.
        slow_delay_chances: Only if the list has delays. As text: the chances of 0, 1, 2, … periods late.

        These come only where the list has them; docs/purchasing.md says how to follow them:

        production_time, order_cycle: In periods. With production time, a purchase order tops up to the slow
            level, or to the fast one if there is no other, and the fast level says how much of it flies.
        order_day: The start of the next order period; without dates, its number from 1.
        closed, last_sale_day: As in the list.
        can_order: 0 if the product is blocked, or no order could arrive by its last day of sale any more.
        fast_cover, fast_level_step: The periods that the fast level covers, and by how much it is lower for
            each one before the last.
        coming_fast_base_stock, coming_slow_base_stock: Steady levels as a closure or an ending moves them in
            the coming period.
    """
    products, assortment, delays = plan.products, plan.assortment, plan.assortment.slow_delay_chances
    columns = {
        "strategy": products.strategy,
        "fast_base_stock": products.fast_base_stock,
        "slow_base_stock": products.slow_base_stock,
        "slow_order_cap": products.slow_order_cap,
        **assortment.sizes,
        **_where_set(assortment, "production_time", "order_cycle"),
        **({"can_order": coming_period_of(products).is_bought.astype(int)} if assortment.has_endings else {}),
        "fast_share": products.fast_share,
        "fill_rate": products.fill_rate,
        "cost_per_period": products.cost,
        "emission_kg_per_period": products.emission_kg,
        "holding_cost_per_period": products.holding_cost,
        "backorder_cost_per_period": products.backorder_cost,
        "freight_cost_per_period": products.freight_cost,
        "mean_stock": products.on_hand,
        "half_width_percent": 100 * products.error,
        "fast_lead_time": assortment.fast_lead_time,
        "slow_lead_time": assortment.slow_lead_time,
        **({"slow_delay_chances": list(map(delay_text, delays))} if delays else {}),
        **_timetable_columns(plan),
        "period": assortment.period.value,
        "currency": assortment.currency,
        "approach": plan.approach.value,
        "target": plan.target.describe(assortment.currency),
    }
    return with_source(product_table(assortment, columns), assortment)


def _where_set(products: Assortment, *names: str) -> dict[str, Any]:
    return {name: values for name in names if np.isfinite(values := getattr(products, name)).any()}


def _timetable_columns(plan: Plan) -> dict[str, Any]:
    products, is_steady = plan.assortment, not plan.products.follows_forecast
    if not (products.has_timetables or products.has_endings):
        return {}
    coming, columns = coming_period_of(plan.products), dict[str, Any]()
    if (in_cycles := np.isfinite(products.order_cycle)).any():
        days = labels(products, products.past_periods, int(coming.order_period.max()) + 1)
        waits = zip((coming.order_period - products.past_periods).tolist(), in_cycles, strict=True)
        columns["order_day"] = [str(days[wait]) if has_one else "" for wait, has_one in waits]
    if products.closed:
        texts = {row: closures_text(row) for row in set(products.closed)}
        columns["closed"] = [texts[row] for row in products.closed]
    if products.last_sale_day:
        columns["last_sale_day"] = day_texts(products.last_sale_day)
    if products.has_timetables:
        columns["fast_cover"] = coming.usual_fast_cover if is_steady else coming.fast_cover
        columns["fast_level_step"] = coming.levels.fast_level_step
    if is_steady and (products.closed or products.has_endings):
        columns |= {
            "coming_fast_base_stock": coming.levels.fast,
            "coming_slow_base_stock": coming.levels.slow,
        }
    return columns


def frontier_table(frontiers: Iterable[Frontier]) -> pd.DataFrame:
    names = ("reduce_percent", "approach", "cost_per_period", "emission_kg_per_period", "fast_share")
    tables = [pd.DataFrame({name: getattr(frontier, name) for name in names}) for frontier in frontiers]
    return pd.concat(tables, ignore_index=True).astype({"approach": str})


def comparison_table(compared: Comparison) -> pd.DataFrame:
    rows = []
    for approach, plan in compared.plans.items():
        per_year = plan.assortment.period.per_year
        parts = {
            name: getattr(plan.products, name).sum()
            for name in ("holding_cost", "backorder_cost", "freight_cost")
        }
        rows.append(
            {
                "approach": approach.label,
                "cost_per_year": plan.cost_per_year,
                "extra_cost_percent": compared.extra_cost_percent(approach),
                "emission_tonnes_per_year": plan.emission_tonnes_per_year,
                "unused_cap_percent": plan.unused_cap_percent or 0.0,
                "fast_share": plan.fast_share,
            }
            | {f"{name}_per_year": amount * per_year for name, amount in parts.items()}
            | {
                "fast_share_by_weight": np.nan
                if plan.fast_share_by_weight is None
                else plan.fast_share_by_weight
            }
        )
    return pd.DataFrame(rows)


def shown_approaches(compared: Comparison) -> pd.DataFrame:
    """The part of `comparison_table` for a page."""
    table = comparison_table(compared)
    shown = pd.concat(
        [table.loc[:, :"unused_cap_percent"], table[["fast_share_by_weight", "fast_share"]]], axis=1
    )
    return shown.rename(columns={"fast_share": "mean_fast_share"}).dropna(axis=1, how="all")


def against_baseline(outcome: Outcome) -> pd.DataFrame:
    name = result_text.column_name(outcome.baseline)
    columns = {name: result_text.totals(outcome.baseline), "This plan": result_text.totals(outcome.plan)}
    return pd.DataFrame(columns).reset_index(names="Figure")


def abatement_table(abatement: Abatement, rows: Ints) -> pd.DataFrame:
    columns = {
        "cut_tonnes_per_year": abatement.cut_tonnes,
        "extra_cost_per_year": abatement.extra_cost,
        "cost_per_tonne": abatement.cost_per_tonne,
        "fast_share_before": abatement.before.products.fast_share,
        "fast_share_after": abatement.plan.products.fast_share,
        "running_share_of_cut": np.nan,
    }
    table = product_table(abatement.plan.assortment, columns, rows)
    return table.assign(running_share_of_cut=np.cumsum(abatement.share_of_cut(rows)))


def limits_table(plan: Plan) -> pd.DataFrame:
    rows = [
        (
            report.limit.name,
            sentences.limit_achieved(report),
            "broken" if not report.met else "binds" if report.binds else "met",
            np.nan if report.shadow_price is None else report.shadow_price,
            sentences.shadow_price_unit(report),
        )
        for report in plan.limits
    ]
    return pd.DataFrame(rows, columns=["limit", "achieved", "status", "shadow_price", "shadow_price_unit"])


def range_columns(range_tonnes: tuple[float, float] | None) -> dict[str, float]:
    """Nine years in ten lie between the two."""
    low, high = range_tonnes or (np.nan, np.nan)
    return {"emission_low_tonnes_per_year": low, "emission_high_tonnes_per_year": high}


def orders_table(orders: Iterable[Order], products: Assortment) -> pd.DataFrame:
    table = pd.DataFrame([asdict(order) for order in orders], columns=[each.name for each in fields(Order)])
    return table if products.has_production else table.drop(columns="purchase_order")


def stock_template(assortment: Assortment) -> pd.DataFrame:
    """The table to fill in for `orders_for`."""
    due = [f"due_in_{periods}" for periods in range(1, max(assortment.longest_lead_time, 1) + 1)]
    at_the_supplier = ["in_production", "ready"] if assortment.has_production else []
    columns = ["on_hand", "backlog", *at_the_supplier, *due]
    return pd.DataFrame({"sku": assortment.sku} | dict.fromkeys(columns, np.nan))


def figures_first(table: pd.DataFrame) -> pd.DataFrame:
    """For a screen: all but the first of the carried columns move behind the figures."""
    carried = [
        name
        for name in table.columns[1:]
        if name != "strategy" and not pd.api.types.is_numeric_dtype(table[name])
    ]
    return table[[name for name in table if name not in carried[1:]] + carried[1:]]


def rules_table(plan: Plan) -> pd.DataFrame:
    """The part of the policy table that a planner needs."""
    table = policy_table(plan).loc[:, :"emission_kg_per_period"]
    if plan.assortment.has_endings:
        is_bought = table.pop("can_order") == 1
        table["strategy"] = table["strategy"].where(is_bought, "not bought again")
        rule = ["fast_base_stock", "slow_base_stock", "fast_share", "fill_rate"]
        table.loc[~is_bought, rule] = np.nan
    return figures_first(
        table if table["slow_order_cap"].notna().any() else table.drop(columns="slow_order_cap")
    )


def before_and_after(plan: Plan, baseline: Baseline, index: int) -> pd.DataFrame:
    currency, columns = plan.assortment.currency, {}
    for title, each in ((result_text.column_name(baseline), baseline), ("This plan", plan)):
        year = ProductYear.of(each, index)
        columns[title] = {
            "Sent fast": percent(100 * year.fast_share),
            "Fill rate": f"{100 * year.fill_rate:.1f}%",
            "Average stock": f"{figure(year.stock_units)} units",
            "Stock value": "no unit value given"
            if year.stock_value is None
            else money(year.stock_value, currency),
            "Cost a year": money(year.cost, currency),
            "Emission a year": f"{figure(year.emission_tonnes)} t",
        }
    return pd.DataFrame(columns).reset_index(names="Figure")
