"""Charts over all targets, with the current one marked."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from dms_core.analysis import Change, Comparison, Outcome
from dms_core.model import Approach, Frontier, Plan, TargetKind, currency_prefix, share_kinds
from dms_core.outputs.charts import style
from dms_core.outputs.charts.style import (
    APPROACH_COLOURS,
    APPROACH_DASHES,
    Chart,
    as_one,
    bars,
    clickable,
    dot,
    figure_of,
    label,
    line,
    marks,
)
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import result_text

_TARGET_AXIS = "Target, % of what can be cut"
_EMISSION_AXIS = "Emission, t CO2e a year (falling to the right)"
_SHARE_COLUMNS = {TargetKind.AIR_SHARE: "air_share_by_weight", TargetKind.FAST_SHARE: "fast_share_by_weight"}
_PERCENT = {"ticksuffix": "%", "rangemode": "tozero"}


def _emission_marks(outcome: Outcome, with_today: bool = False) -> dict[str, Any]:
    highest = max(outcome.scale.cheapest_kg, outcome.scale.baseline_kg)
    places = {result_text.target_mark(outcome): outcome.tonnes(min(outcome.target_kg, highest))}
    if with_today:
        places["Today"] = outcome.baseline.emission_tonnes_per_year
    return marks(x=places) | {"xaxis": {"autorange": "reversed"}, "yaxis": {"zeroline": True}}


def _yearly(frontier: Frontier, outcome: Outcome) -> dict[str, Any]:
    period = outcome.scale.period
    cost = frontier.cost_per_period * period.per_year
    cheapest = outcome.cheapest.cost_per_year
    cost[np.isclose(cost, cheapest, rtol=1e-13, atol=0)] = cheapest  # the two are summed in different orders
    return {
        "approach": frontier.approach.value,
        "reduce_percent": frontier.reduce_percent,
        "emission_tonnes_per_year": frontier.emission_kg_per_period * period.tonnes_per_year,
        "cost_per_year": cost,
        "extra_cost_per_year": cost - cheapest,
        "freight_cost_per_year": frontier.freight_cost_per_period * period.per_year,
        "fast_share": frontier.fast_share,
        "cost_over_baseline_per_year": cost
        - cheapest
        + Change.between(outcome.baseline, outcome.cheapest).extra_cost,
    }


def frontier_chart(frontiers: Sequence[Frontier], outcome: Outcome, plans: Sequence[Plan] = ()) -> Chart:
    """The efficient frontier of one or several approaches, with a dot for each of `plans`.

    Each point's `customdata` is its target, for a click.
    """
    currency, base = outcome.plan.assortment.currency, outcome.baseline
    hover = f"Emitting %{{x:,.4~r}} t a year changes the cost by {label(currency)} %{{y:+,.3~r}} a year"
    data, traces = [_yearly(frontier, outcome) for frontier in frontiers], []
    for frontier, table in zip(frontiers, data, strict=True):
        approach = frontier.approach
        x, y = table["emission_tonnes_per_year"], table["cost_over_baseline_per_year"]
        colour, dash = APPROACH_COLOURS[approach], APPROACH_DASHES[approach]
        trace = line(x, y, approach.label, colour, f"{hover} ({approach.name})", dash=dash)
        traces.append(clickable(trace, frontier.reduce_percent))
    if base.is_today:
        name = {"mode": "markers+text", "text": ["Today"], "textposition": "top center"}
        today = "Today's mix of modes emits %{x:,.4~r} t a year"
        traces.append(dot(base.emission_tonnes_per_year, 0.0, "Today", style.GREY, today) | name)
    for plan in reversed(plans or [outcome.plan]):
        extra, colour = Change.between(base, plan).extra_cost, APPROACH_COLOURS[plan.approach]
        traces.append(
            dot(plan.emission_tonnes_per_year, extra, "Your target", colour, f"{hover} (your target)")
        )
    y_title = f"{'Cost against today' if base.is_today else 'Extra cost'}, {label(currency)} a year"
    figure = figure_of(
        traces, _EMISSION_AXIS, y_title, height=400 if plans else 340, **_emission_marks(outcome)
    )
    if len(frontiers) > 1:
        table = pd.concat(map(pd.DataFrame, data))
        return Chart("frontiers", "Efficient frontiers of the three approaches", figure, table)
    title = (
        "Efficient frontier, at the steered plan"
        if outcome.is_steered
        else "Efficient frontier: click it to move the target"
    )
    return Chart("frontier", title, figure, pd.DataFrame(data[0]))


def fast_share_chart(frontier: Frontier, outcome: Outcome) -> Chart:
    """By weight where the list tells, and as the paper's mean over products."""
    plan, base, table = outcome.plan, outcome.baseline, _yearly(frontier, outcome)
    x, data = (
        table["emission_tonnes_per_year"],
        {name: table[name] for name in ("reduce_percent", "fast_share")},
    )
    shares = [
        (_SHARE_COLUMNS[kind], result_text.share_name(kind), f"of the weight goes {kind.by_mode}")
        for kind in reversed(share_kinds(plan.assortment))
    ]
    looks = [*[(style.FAST, "solid"), (style.SAND, "dash")][: len(shares)], (style.GREY, "dot")]
    shares.append(("fast_share", "Mean over products", "of the average product goes fast"))
    traces, dots = [], []
    # Each dot is smaller than the last, so that none hides another.
    for (column, name, words), (colour, dash), size in zip(shares, looks, (17, 13, 9), strict=False):
        hover, data[column] = f"%{{y:.3~r}}% {words}", getattr(frontier, column)
        along = line(x, 100 * data[column], name, colour, f"At %{{x:,.4~r}} t a year, {hover}", dash=dash)
        traces.append(along | {"showlegend": True})
        here = plan.emission_tonnes_per_year, 100 * getattr(plan, column)
        dots.append(dot(*here, "Your target", colour, f"At your target, {hover}", size=size))
        if base.is_today:
            today = base.emission_tonnes_per_year, 100 * getattr(base, column)
            dots.append(dot(*today, "Today", colour, f"Today, {hover}", size=size, symbol="diamond"))
    layout = _emission_marks(outcome, with_today=base.is_today)
    layout.update(yaxis=_PERCENT, showlegend=True)
    figure = figure_of([*traces, as_one(dots)], _EMISSION_AXIS, "Share of the freight", **layout)
    return Chart(
        "fast-share",
        "Fast-mode share at each target",
        figure,
        pd.DataFrame(data | {"emission_tonnes_per_year": x}),
    )


def freight_table(frontier: Frontier, outcome: Outcome) -> pd.DataFrame:
    table = pd.DataFrame(_yearly(frontier, outcome))
    return table[["reduce_percent", "emission_tonnes_per_year", "freight_cost_per_year"]]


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
    layout: dict[str, Any] = marks(
        x={result_text.target_mark(outcome): outcome.equivalents[TargetKind.REDUCE]}
    ) | {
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
