"""Charts over the products of one plan, and of one product."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dms_core.analysis import lorenz_curves
from dms_core.model import Approach, Baseline, Plan, ProductPlans, currency_prefix, percent
from dms_core.outputs.charts import style
from dms_core.outputs.charts.style import (
    APPROACH_COLOURS,
    Chart,
    as_one,
    bars,
    dot,
    figure_of,
    label,
    line,
    marks,
)
from dms_core.outputs.text import result_text
from dms_core.simulator import Replay

#: More points or bars than this cannot be told apart on a screen. The data behind a chart keeps them all.
_MOST_DRAWN = 200
_SHORT_LABELS = {
    Approach.DMS: "Both modes (DMS)",
    Approach.SMS: "One mode (SMS)",
    Approach.BMS: "Same cut (BMS)",
}


def lorenz_chart(plan: Plan, before: Plan | Baseline) -> Chart:
    axes: dict[str, Any] = {axis: {"ticksuffix": "%", "range": [0, 104]} for axis in ("xaxis", "yaxis")}
    layout: dict[str, Any]
    traces = [
        line([0, 100], [0, 100], "Even", style.GREY, "", dash="dot", showlegend=False, hoverinfo="skip")
    ]
    traces[0]["hovertemplate"] = None
    curves, columns = (
        lorenz_curves(plan, before),
        ["product_share", "cut_share_by_own_cut", "cut_share_by_ratio"],
    )
    if curves is None:
        note = {"text": "No product cuts at this target", "x": 50, "y": 85, "showarrow": False}
        layout, data = {"annotations": [note]}, pd.DataFrame(columns=columns)
    else:
        layout = marks(x={"Top 20%": 20})
        data = pd.DataFrame(
            dict(zip(columns, (curves[0].product_share, *(c.cut_share for c in curves)), strict=True))
        )
        drawn = np.unique(np.rint(np.linspace(0, 1, _MOST_DRAWN) ** 2 * len(plan.assortment)).astype(int))
        kinds = (
            ("Largest cut first", style.BLUE, "solid"),
            ("Most CO2e per freight premium first", style.SAND, "dash"),
        )
        hover = "The first %{x:.0f}% of products give %{y:.0f}% of the cut"
        dots = []
        for curve, (name, colour, dash) in zip(curves, kinds, strict=True):
            x, y, top = 100 * curve.product_share[drawn], 100 * curve.cut_share[drawn], 100 * curve.top_fifth
            traces.append(line(x, y, f"{name}: top 20% give {percent(top)}", colour, hover, dash=dash))
            dots.append(dot(20, top, "Top 20%", colour, hover))
        traces.append(as_one(dots))
    figure = figure_of(traces, "Share of products", "Share of the cut", **axes, **layout)
    return Chart("lorenz", "Lorenz curves: how few products make the cut", figure, data)


def tradeoff_chart(options: ProductPlans, plan: Plan, baseline: Baseline, index: int) -> Chart:
    period, currency = plan.assortment.period, plan.assortment.currency
    data = pd.DataFrame(
        {
            "fast_base_stock": options.fast_base_stock,
            "slow_base_stock": options.slow_base_stock,
            "slow_order_cap": options.slow_order_cap,
            "fast_share": options.fast_share,
            "cost_per_year": options.cost * period.per_year,
            "emission_tonnes_per_year": options.emission_kg * period.tonnes_per_year,
        }
    ).sort_values("fast_share", kind="stable")
    hover = f"%{{x:,.3~r}} t a year at {label(currency_prefix(currency))}%{{y:,.4~r}} a year"
    traces, capped = [], data["slow_order_cap"].notna()
    for name, part, dash in (("Possible rules", data[~capped], "solid"), ("With a cap", data[capped], "dot")):
        if len(part):
            x, y = part["emission_tonnes_per_year"].to_numpy(), part["cost_per_year"].to_numpy()
            share = 100 * part["fast_share"].to_numpy()
            traces.append(
                line(
                    x, y, name, style.SKY, f"%{{customdata:.1f}}% fast: {hover}", dash=dash, customdata=share
                )
            )
    for name, each, colour in (
        (result_text.column_name(baseline), baseline, style.GREY),
        ("Your target", plan, APPROACH_COLOURS[plan.approach]),
    ):
        x, y = (
            each.products.emission_kg[index] * period.tonnes_per_year,
            each.products.cost[index] * period.per_year,
        )
        traces.append(dot(x, y, name, colour, f"{name}: {hover}", showlegend=True))
    figure = figure_of(traces, "Emission, t CO2e a year", f"Cost, {label(currency)} a year")
    return Chart("trade-off", "Its trade-off between cost and emission", figure, data)


def approach_year_charts(years: Mapping[Approach, Replay], plan: Plan) -> list[Chart]:
    """The same year under each approach, on one scale."""
    heights = np.concatenate(
        [[0.0], *((*y.net_stock, *(y.fast_order + y.slow_order)) for y in years.values())]
    )
    room = 0.04 * (np.ptp(heights) or 1.0)
    scale = {"range": [float(heights.min() - room), float(heights.max() + room)]}
    return [
        replace(year_chart(year, plan, scale), name=f"year-{approach}", title=_SHORT_LABELS[approach])
        for approach, year in years.items()
    ]


def year_chart(year: Replay, plan: Plan, scale: Mapping[str, Any] | None = None) -> Chart:
    period = plan.assortment.period.value
    x = np.arange(1, len(year.demand) + 1)
    series = {name: getattr(year, name) for name in ("demand", "net_stock", "fast_order", "slow_order")}
    when = f"In {period} %{{x}}"
    traces = [
        bars(x, year.slow_order, "Slow", style.SLOW, f"{when}, %{{y:,}} units leave by the slow mode"),
        bars(x, year.fast_order, "Fast", style.FAST, f"{when}, %{{y:,}} units leave by the fast mode"),
        line(x, year.net_stock, "Stock", style.GREY, f"{when}, stock ends at %{{y:,}} units"),
    ]
    figure = figure_of(
        traces,
        period.capitalize(),
        "Units sent and in stock",
        barmode="stack",
        yaxis={"zeroline": True, **(scale or {})},
    )
    return Chart(
        "simulated-year",
        "A simulated year of stock and shipments",
        figure,
        pd.DataFrame({period: x} | series),
    )


def convergence_chart(plan: Plan) -> Chart:
    per_year, currency = plan.assortment.period.per_year, plan.assortment.currency
    data = pd.DataFrame(
        {
            "iteration": range(1, len(plan.trace) + 1),
            "columns": [each.columns for each in plan.trace],
            "columns_added": [each.columns_added for each in plan.trace],
            "master_cost_per_year": [each.master_cost * per_year for each in plan.trace],
            "lower_bound_per_year": [each.lower_bound * per_year for each in plan.trace],
            "carbon_price_per_tonne": [each.carbon_price_per_tonne for each in plan.trace],
        }
    )
    amount, x = f"{label(currency_prefix(currency))}%{{y:,.0f}} a year", data["iteration"].to_numpy()
    kinds = ("master_cost", "Best mix so far", style.BLUE), ("lower_bound", "Lower bound", style.GREY)
    traces = [
        line(
            x,
            data[f"{key}_per_year"].to_numpy(),
            name,
            colour,
            f"{name} in round %{{x}}: {amount}",
            mode="lines+markers",
        )
        for key, name, colour in kinds
    ]
    axis = {"dtick": max(1, len(x) // 12)}
    figure = figure_of(traces, "Round of column generation", f"Cost, {label(currency)} a year", xaxis=axis)
    return Chart("convergence", "Column generation from a cold start", figure, data)
