"""Charts over all targets, with the current one marked."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from dms_core.analysis import Comparison, Outcome, Year, first_year_out_of_reach
from dms_core.model import Approach, Frontier, Plan, TargetKind, currency_prefix
from dms_core.outputs.charts import style
from dms_core.outputs.charts.style import (
    APPROACH_COLOURS,
    APPROACH_DASHES,
    Chart,
    bars,
    dot,
    figure_of,
    label,
    line,
    marks,
)
from dms_core.outputs.tables import plan_tables

_TARGET_AXIS = "Target, % of what can be cut"
_EMISSION_AXIS = "Emission, t CO2e a year (falling to the right)"
_PERCENT = {"ticksuffix": "%", "rangemode": "tozero"}


def _emission_marks(outcome: Outcome) -> dict[str, Any]:
    places = {
        "Target": outcome.tonnes(
            min(outcome.target_kg, max(outcome.scale.cheapest_kg, outcome.scale.baseline_kg))
        )
    }
    if outcome.scale.baseline_is_today:
        places["Today"] = outcome.tonnes(outcome.scale.baseline_kg)
    return marks(x=places) | {"xaxis": {"autorange": "reversed"}}


def _yearly(frontier: Frontier, outcome: Outcome) -> pd.DataFrame:
    period = outcome.scale.period
    cost = frontier.cost_per_period * period.per_year
    cheapest = outcome.cheapest.cost_per_year
    cost[np.isclose(cost, cheapest, rtol=1e-13, atol=0)] = cheapest  # the two are summed in different orders
    return pd.DataFrame(
        {
            "approach": frontier.approach.value,
            "reduce_percent": frontier.reduce_percent,
            "emission_tonnes_per_year": frontier.emission_kg_per_period * period.tonnes_per_year,
            "cost_per_year": cost,
            "extra_cost_per_year": cost - cheapest,
            "freight_cost_per_year": frontier.freight_cost_per_period * period.per_year,
            "fast_share": frontier.fast_share,
        }
    )


def frontier_chart(frontiers: Sequence[Frontier], outcome: Outcome, plans: Sequence[Plan] = ()) -> Chart:
    """The efficient frontier of one or several approaches, with a dot for each of `plans`."""
    currency = outcome.plan.assortment.currency
    hover = f"Emitting %{{x:,.4~r}} t a year costs {label(currency_prefix(currency))}%{{y:,.3~r}} a year more"
    data, traces = [_yearly(frontier, outcome) for frontier in frontiers], []
    for approach, table in zip((frontier.approach for frontier in frontiers), data, strict=True):
        x, y = table["emission_tonnes_per_year"].to_numpy(), table["extra_cost_per_year"].to_numpy()
        colour, dash = APPROACH_COLOURS[approach], APPROACH_DASHES[approach]
        traces.append(line(x, y, approach.label, colour, f"{hover} ({approach.name})", dash=dash))
    for plan in reversed(plans or [outcome.plan]):
        extra, colour = plan.cost_per_year - outcome.cheapest.cost_per_year, APPROACH_COLOURS[plan.approach]
        traces.append(
            dot(plan.emission_tonnes_per_year, extra, "Your target", colour, f"{hover} (your target)")
        )
    y_title = f"Extra cost, {label(currency)} a year"
    figure = figure_of(
        traces, _EMISSION_AXIS, y_title, height=400 if plans else 340, **_emission_marks(outcome)
    )
    if len(frontiers) > 1:
        return Chart("frontiers", "Efficient frontiers of the three approaches", figure, pd.concat(data))
    return Chart("frontier", "Efficient frontier: the least cost of each cut", figure, data[0])


def fast_share_chart(frontier: Frontier, outcome: Outcome) -> Chart:
    hover = "At a %{x:.0f}% target the average product sends %{y:.1f}% of its volume fast"
    target, colour = outcome.equivalents[TargetKind.REDUCE], APPROACH_COLOURS[outcome.plan.approach]
    traces = [
        line(frontier.reduce_percent, 100 * frontier.fast_share, "Fast share", style.FAST, hover),
        dot(target, 100 * outcome.plan.fast_share, "Your target", colour, hover),
    ]
    today = {"Today": 100 * outcome.scale.baseline_fast_share} if outcome.scale.baseline_is_today else {}
    layout: dict[str, Any] = marks(x={"Target": target}, y=today) | {"xaxis": _PERCENT, "yaxis": _PERCENT}
    figure = figure_of(traces, _TARGET_AXIS, "Sent fast, average product", **layout)
    data = _yearly(frontier, outcome)[["reduce_percent", "fast_share"]]
    return Chart("fast-share", "Fast-mode share at each target", figure, data)


def freight_chart(frontier: Frontier, outcome: Outcome) -> Chart:
    """Freight spend is the one cost that is known for today."""
    currency, colour = outcome.plan.assortment.currency, APPROACH_COLOURS[frontier.approach]
    hover = f"%{{x:,.4~r}} t a year with {label(currency_prefix(currency))}%{{y:,.3~r}} of freight"
    data = _yearly(frontier, outcome)[["reduce_percent", "emission_tonnes_per_year", "freight_cost_per_year"]]
    x, y = data["emission_tonnes_per_year"].to_numpy(), data["freight_cost_per_year"].to_numpy()
    name = "Today" if outcome.scale.baseline_is_today else "The cheapest plan"
    traces = [
        line(x, y, "Freight", colour, f"A plan emits {hover}"),
        dot(
            outcome.tonnes(outcome.scale.baseline_kg),
            outcome.baseline_freight_cost,
            name,
            style.GREY,
            f"{name}: {hover}",
        ),
        dot(
            outcome.plan.emission_tonnes_per_year,
            outcome.freight_cost,
            "Your target",
            colour,
            f"Your target: {hover}",
        ),
    ]
    y_title = f"Freight, {label(currency)} a year"
    figure = figure_of(traces, _EMISSION_AXIS, y_title, **_emission_marks(outcome))
    return Chart("freight", "Freight spend against today's", figure, data)


def surplus_chart(frontiers: Sequence[Frontier], outcome: Outcome) -> Chart:
    """%SMS and %BMS. The first frontier is DMS's."""
    base, traces = frontiers[0].cost_per_period, []
    data = pd.DataFrame({"reduce_percent": frontiers[0].reduce_percent})
    for frontier in frontiers[1:]:
        approach = frontier.approach
        surplus = 100 * (frontier.cost_per_period - base) / np.where(base > 0, base, np.inf)
        data[f"{approach}_extra_cost_percent"] = surplus
        hover = f"At a %{{x:.0f}}% target {approach.name} costs %{{y:.1f}}% more than DMS"
        colour, dash = APPROACH_COLOURS[approach], APPROACH_DASHES[approach]
        traces.append(line(frontier.reduce_percent, surplus, approach.label, colour, hover, dash=dash))
    layout: dict[str, Any] = marks(x={"Target": outcome.equivalents[TargetKind.REDUCE]}) | {
        "xaxis": _PERCENT,
        "yaxis": _PERCENT,
    }
    figure = figure_of(traces, _TARGET_AXIS, "Extra cost over DMS", **layout)
    return Chart("extra-cost", "What the simpler approaches cost extra (%SMS, %BMS)", figure, data)


def breakdown_chart(compared: Comparison) -> Chart:
    data, currency = plan_tables.comparison_table(compared), compared.plans[Approach.DMS].assortment.currency
    names = [approach.name for approach in compared.plans]
    parts = {
        "freight": ("Freight", style.SKY),
        "holding": ("Holding stock", style.GREY),
        "backorder": ("Backorders", style.SAND),
    }
    amount = f"{label(currency_prefix(currency))}%{{y:,.3~r}} a year"
    traces = [
        bars(
            names,
            data[f"{part}_cost_per_year"].to_numpy(),
            name,
            colour,
            f"Under %{{x}}, {name.lower()}: {amount}",
        )
        for part, (name, colour) in parts.items()
    ]
    figure = figure_of(traces, "Approach, at your target", f"Cost, {label(currency)} a year", barmode="stack")
    return Chart("cost-breakdown", "Where the money goes", figure, data)


def pathway_chart(years: Sequence[Year]) -> Chart:
    data = plan_tables.pathway_table(years)
    x, emission = data["year"].to_numpy(), data["emission_tonnes_per_year"].to_numpy()
    shortfall = data["shortfall_tonnes_per_year"].to_numpy()
    traces = [
        bars(
            x,
            emission - shortfall,
            "Emission within the cap",
            style.BLUE,
            "In %{x} the plan emits %{y:,.4~r} t within the cap",
        ),
        line(
            x,
            data["cap_tonnes_per_year"].to_numpy(),
            "Cap",
            style.GREY,
            "The cap for %{x} is %{y:,.4~r} t",
            dash="dash",
        ),
    ]
    if first_year_out_of_reach(list(years)):
        hover = "In %{x}, %{y:,.3~r} t must be cut by other means"
        traces.insert(1, bars(x, shortfall, "Beyond mode choice", style.SAND, hover))
    axis = {"tickformat": "d", "dtick": max(1, len(years) // 8), "separatethousands": False}
    figure = figure_of(traces, "Year", "t CO2e a year", barmode="stack", xaxis=axis)
    return Chart("path", "The cap and the plan, year by year", figure, data)
