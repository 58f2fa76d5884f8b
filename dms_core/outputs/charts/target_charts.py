"""Charts of what other targets would bring: each further tonne, and a path over years."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dms_core.analysis import OTHERS, MarginalCurve, Outcome, Year, first_year_out_of_reach
from dms_core.model import Baseline, currency_prefix, figure, money
from dms_core.outputs.charts import style
from dms_core.outputs.charts.style import Chart, Trace, bars, dot, figure_of, label, line, marks
from dms_core.outputs.tables import target_tables
from dms_core.outputs.text import result_text

_GROUP_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE, style.SKY, style.RED)
#: The last tonnes are so dear that they would flatten the rest. The axis shows at least this share in full.
_SHARE_IN_VIEW = 0.8


def abatement_chart(curve: MarginalCurve, outcome: Outcome, own_price: float | None) -> Chart:
    data, currency = target_tables.curve_table(curve), outcome.plan.assortment.currency
    hover = f": %{{customdata:,.3~r}} t a year at {label(currency_prefix(currency))}%{{y:,.3~r}} a tonne"
    groups, traces = np.array(curve.groups, dtype=object), []
    largest = sorted(
        dict.fromkeys(curve.groups), key=lambda name: (name == OTHERS, -curve.tonnes[groups == name].sum())
    )
    for name, colour in zip(largest, _GROUP_COLOURS, strict=False):
        own, text = groups == name, label(name or "None given", 36)
        width, middle = curve.tonnes[own], (curve.running_tonnes - curve.tonnes / 2)[own]
        trace = bars(
            middle, curve.cost_per_tonne[own], f"{text}: {figure(width.sum())} t", colour, text + hover
        )
        look = {"color": style.GREY if name == OTHERS else colour, "line": {"width": 0}}
        traces.append(trace | {"width": width, "customdata": width, "marker": look})
    target, whole = max(outcome.from_cheapest.cut_tonnes, 0.0), float(curve.tonnes.sum())
    dearest, in_view = curve.price_at(whole), max(_SHARE_IN_VIEW * whole, min(target, 0.98 * whole))
    top = 1.3 * max(curve.price_at(in_view), own_price or 0.0) or 1.0
    own_mark = {f"Your carbon price: {label(money(own_price, currency))}": own_price} if own_price else {}
    layout = marks(x={result_text.target_mark(outcome): target}, y=own_mark)
    for shape in layout["shapes"]:
        shape["layer"] = "above"
    title = "Cut from the cheapest plan, t CO2e a year"
    if dearest > top:
        above = curve.cost_per_tonne > top
        mean = money(np.average(curve.cost_per_tonne[above], weights=curve.tonnes[above]), currency)
        note = f"Off the top: the last {figure(curve.tonnes[above].sum())} t average {mean} a tonne"
        title += f"<br><span style='font-size: 0.8em'>{label(note, 80)}</span>"
    axes: dict[str, Any] = {"xaxis": {"range": [0, whole or 1.0]}, "yaxis": {"range": [0, top]}}
    drawn = figure_of(
        traces, title, f"Cost, {label(currency)} a tonne", height=400, barmode="overlay", **axes, **layout
    )
    return Chart("abatement-curve", "Abatement curve: the cost of each further tonne", drawn, data)


def path_chart(years: Sequence[Year]) -> Chart:
    data = target_tables.years_table(years)
    x, emission, shortfall = (
        data[name].to_numpy() for name in ("year", "emission_tonnes_per_year", "shortfall_tonnes_per_year")
    )
    caps, base = {year.year: year.cap_tonnes for year in years}, years[0].base
    if base:
        caps = {base.year: base.tonnes} | caps
    unchanged = [year.unchanged_tonnes for year in years]
    traces = [
        bars(
            x,
            emission - shortfall,
            "The plan",
            style.BLUE,
            "In %{x} the plan emits %{y:,.4~r} t within the cap",
        ),
        line(
            list(caps),
            list(caps.values()),
            "Cap",
            style.GREY,
            "The cap for %{x} is %{y:,.4~r} t",
            dash="dash",
        ),
        line(
            x,
            unchanged,
            "With no change of modes",
            style.RED,
            "With no change of modes, %{x} emits %{y:,.4~r} t",
            mode="lines" if len(years) > 1 else "markers",
        ),
    ]
    if first_year_out_of_reach(years):
        hover = "In %{x}, %{y:,.3~r} t must be cut by other means"
        traces.insert(1, bars(x, shortfall, "Beyond mode choice", style.SAND, hover))
    if base and base.year < years[0].year:
        hover = "The cut counts from the %{y:,.4~r} t of %{x}"
        traces.append(dot(base.year, base.tonnes, f"Emitted in {base.year}", style.GREY, hover))
    span = max(caps) - min(caps) + 1
    axis = {"tickformat": "d", "dtick": max(1, span // 8), "separatethousands": False}
    drawn = figure_of(traces, "Year", "t CO2e a year", barmode="stack", xaxis=axis)
    return Chart("path", "The cap and the plan, year by year", drawn, data)


def contributions_chart(years: Sequence[Year], baseline: Baseline) -> Chart:
    last = years[-1]
    steps = [last.baseline_tonnes, *last.effects.values(), last.emission_tonnes]
    trace: Trace = {
        "type": "waterfall",
        "x": [result_text.column_name(baseline), "Demand", "Factors", "Mode choice", f"In {last.year}"],
        "y": steps,
        "measure": ["absolute", "relative", "relative", "relative", "total"],
        "text": [
            f"{'+' * (0 < place < 4 and step > 0)}{figure(step)} t".replace("-", "−")
            for place, step in enumerate(steps)
        ],
        "textposition": "outside",
        "cliponaxis": False,
        "hovertemplate": "%{x}: %{text} a year<extra></extra>",
        "increasing": {"marker": {"color": style.ORANGE}},
        "decreasing": {"marker": {"color": style.SKY}},
        "totals": {"marker": {"color": style.BLUE}},
        "connector": {"line": {"color": style.GREY, "width": 1}},
    }
    drawn = figure_of([trace], "", "t CO2e a year")
    return Chart(
        "path-contributions",
        f"What each contributes by {last.year}",
        drawn,
        target_tables.years_table([last]),
    )
