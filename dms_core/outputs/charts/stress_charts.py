"""The charts of a stress test."""

from collections.abc import Callable
from enum import Enum
from typing import Any

import numpy as np
import pandas as pd

from dms_core.model import KG_PER_TONNE, money, percent
from dms_core.outputs.charts import style
from dms_core.outputs.charts.style import Chart, Trace, label
from dms_core.outputs.tables import sensitivity_table
from dms_core.outputs.text import case_name, change_percent, limit_name, signed_percent, tonnes
from dms_core.stress import Case, Factor, FreshYears, HistoryReplay, Outcome, Sensitivity, over_limit

_BINS = 40


class Response(Enum):
    KEPT = "This plan kept"
    REPLANNED = "Plan made anew"

    def of(self, case: Case) -> Outcome | None:
        return case.kept if self is Response.KEPT else case.replanned


class Measure(Enum):
    COST = "cost"
    EMISSION = "emission"

    def of(self, outcome: Outcome | None) -> float:
        if outcome is None:
            return np.nan
        return outcome.cost_per_year if self is Measure.COST else outcome.emission_tonnes_per_year

    def today(self, result: Sensitivity) -> float:
        return result.plan.cost_per_year if self is Measure.COST else result.plan.emission_tonnes_per_year

    def axis(self, currency: str) -> str:
        return f"Cost ({label(currency)} a year)" if self is Measure.COST else "Emission (t CO2e a year)"

    def formatter(self, currency: str) -> Callable[[float], str]:
        return tonnes if self is Measure.EMISSION else lambda amount: label(money(amount, currency, 4))


def years_chart(test: FreshYears) -> Chart:
    """A histogram with an edge on the limit, so that each bar is wholly within it or over it."""
    yearly, limit, name = test.yearly_tonnes, test.limit_tonnes, limit_name(test)
    # With lumpy demand a few huge years would squeeze all others into one bar. They stay in the data.
    top = min(float(yearly.max()), max(1.25 * float(np.quantile(yearly, 0.99)), 1.25 * limit))
    width = max(top - float(yearly.min()), 1e-3 * top) / _BINS or 1e-3
    place = np.ceil((yearly - limit) / width)
    place = np.where(over_limit(yearly, limit), place, np.minimum(place, 0))
    places, counts = np.unique(place, return_counts=True)
    upper, share = limit + places * width, 100 * counts / test.years
    data = pd.DataFrame({"from_tonnes": upper - width, "to_tonnes": upper, "percent_of_years": share})
    hover = "%{y:.1f}% of years emit about %{x:,.4~r} t"
    sides = ((f"Within the {name}", style.BLUE, places <= 0), (f"Over the {name}", style.ORANGE, places > 0))
    shown = upper - width <= top
    traces = [
        style.bars(upper[rows] - width / 2, share[rows], side, colour, hover, width=0.9 * width)
        for side, colour, on_side in sides
        if (rows := on_side & shown).any()
    ]
    beyond = "" if shown.all() else f"<br>{percent(share[~shown].sum())} of years lie further right"
    marks = style.marks(x={f"{name.capitalize()}: {tonnes(limit)}": limit})
    marks["margin"] = {"l": 8, "r": 16, "t": 56, "b": 8}  # for the legend and the line's name
    figure = style.figure_of(
        traces, f"Emission in one year (t CO2e){beyond}", "Share of years (%)", barmode="overlay", **marks
    )
    return Chart("single-years", "Emission of a single year", figure, data)


def history_chart(history: HistoryReplay) -> Chart:
    period = history.plan.assortment.period
    number = np.arange(1, len(history.emission_kg) + 1)
    seen = np.isfinite(history.plan.assortment.history).any(axis=0)
    real, stated = (
        np.where(seen, kg / KG_PER_TONNE, np.nan) for kg in (history.emission_kg, history.stated_emission_kg)
    )
    hover = f"{period.capitalize()} %{{x}}: %{{y:,.3~r}} t"
    traces = [
        style.line(number, real, "On the true sales", style.BLUE, f"{hover} on the true sales"),
        style.line(number, stated, "Stated average", style.GREY, f"{hover} stated", dash="dash"),
    ]
    figure = style.figure_of(
        traces, f"{period.capitalize()} of the history", "Emission (t CO2e)", yaxis={"rangemode": "tozero"}
    )
    data = pd.DataFrame({period.value: number, "realised_tonnes": real, "stated_tonnes": stated})
    return Chart("history-replay", f"Emission {period} by {period} on the sales history", figure, data)


def _hover(result: Sensitivity, case: Case, response: Response, measure: Measure) -> str:
    outcome = response.of(case)
    if outcome is None:
        return f"With {case_name(case)}, no plan meets the limits"
    value, name = measure.of(outcome), "no change" if case.amount == 0 else case_name(case)
    amount = measure.formatter(result.plan.assortment.currency)(value)
    note = "<br>over the cap" if response is Response.KEPT else "<br>the cleanest plan, still over the cap"
    change = signed_percent(change_percent(value, measure.today(result)))
    return (
        f"With {name},<br>{measure.value} is {amount} a year ({change}){'' if outcome.within_cap else note}"
    )


def tornado_chart(result: Sensitivity, response: Response, measure: Measure) -> Chart:
    """Each factor's lowest and highest value, the widest swing on top. A hatched bar is over the cap."""
    today, currency = measure.today(result), result.plan.assortment.currency

    def change(case: Case) -> float:
        return measure.of(response.of(case)) - today

    def over(case: Case) -> bool:
        outcome = response.of(case)
        return outcome is None or not outcome.within_cap

    ends = [(result.of(factor)[0], result.of(factor)[-1]) for factor in result.factors]
    ends.sort(key=lambda pair: float(np.ptp(np.nan_to_num([0.0, *map(change, pair)]))))
    names = [f"{low.factor.label}<br>{low.change} to {high.change}" for low, high in ends]
    traces: list[Trace] = []
    for side, (name, colour) in enumerate((("Low end", style.SKY), ("High end", style.PURPLE))):
        cases = [pair[side] for pair in ends]
        # A legend takes its swatch from the first bar, which may be hatched.
        traces.append(style.bars([None], names[:1], name, colour, "", orientation="h"))
        pattern = {"shape": ["/" if over(case) else "" for case in cases], "fillmode": "overlay"}
        more: dict[str, Any] = {
            "orientation": "h",
            "showlegend": False,
            "width": 0.7 - 0.2 * side,  # both ends may lie on one side
            "marker": {"color": colour, "pattern": pattern},
            "customdata": [_hover(result, case, response, measure) for case in cases],
        }
        traces.append(
            style.bars([change(case) for case in cases], names, name, colour, "%{customdata}", **more)
        )
    if any(over(case) for pair in ends for case in pair):
        hatched = {"color": style.GREY, "pattern": {"shape": "/", "fillmode": "overlay"}}
        traces.append(
            style.bars([None], names[:1], "Over the cap", style.GREY, "", orientation="h", marker=hatched)
        )
    unit = f"{label(currency)} a year" if measure is Measure.COST else "t CO2e a year"
    figure = style.figure_of(
        traces,
        f"Change ({unit})",
        "",
        height=110 + 44 * len(ends),
        barmode="overlay",
        yaxis={"type": "category", "categoryorder": "array", "categoryarray": names},
        **style.marks(x={"": 0.0}),
    )
    data = pd.DataFrame(
        {
            "factor": case.factor.value,
            "amount": case.amount,
            f"change_in_{'cost' if measure is Measure.COST else 'tonnes'}_per_year": change(case),
            "over_cap": over(case),
        }
        for pair in reversed(ends)
        for case in pair
    )
    name = f"tornado-{response.name.lower()}-{measure.value}"
    return Chart(name, f"{response.value}: change in {measure.value}", figure, data)


def factor_chart(result: Sensitivity, factor: Factor, measure: Measure) -> Chart:
    """Both responses along one factor. An open marker is over the cap."""
    cases, currency = result.of(factor), result.plan.assortment.currency
    amounts, traces = [case.amount for case in cases], []
    for response, colour, dash in (
        (Response.KEPT, style.ORANGE, "dot"),
        (Response.REPLANNED, style.BLUE, "solid"),
    ):
        outcomes = [response.of(case) for case in cases]
        symbols = ["circle" if outcome and outcome.within_cap else "circle-open" for outcome in outcomes]
        more: dict[str, Any] = {
            "mode": "lines+markers",
            "marker": {"symbol": symbols, "size": 9, "line": {"width": 2, "color": colour}},
            "customdata": [_hover(result, case, response, measure) for case in cases],
        }
        values = [measure.of(outcome) for outcome in outcomes]
        traces.append(style.line(amounts, values, response.value, colour, "%{customdata}", dash=dash, **more))
    cap = result.cap_tonnes if measure is Measure.EMISSION else None
    figure = style.figure_of(
        traces,
        "Mean service level aimed for" if factor is Factor.SERVICE else factor.label,
        measure.axis(currency),
        xaxis={"tickvals": amounts, "ticktext": [case.change for case in cases]},
        yaxis={"rangemode": "tozero" if measure is Measure.EMISSION else "normal"},
        **style.marks(x={"": 0.0}, y=None if cap is None else {"Cap": cap}),
    )
    table = sensitivity_table(result)
    data = table[table["factor"] == factor.value].reset_index(drop=True)
    return Chart(f"{factor}-{measure.value}", f"{factor.label}: {measure.value}", figure, data)


def tornado_charts(result: Sensitivity) -> list[Chart]:
    """Under a cap a new plan's emission is the cap, which needs no chart."""
    views = [
        (Response.KEPT, Measure.EMISSION),
        (Response.KEPT, Measure.COST),
        (Response.REPLANNED, Measure.COST),
    ]
    if result.cap_tonnes is None:
        views.append((Response.REPLANNED, Measure.EMISSION))
    return [tornado_chart(result, *view) for view in views]


def factor_charts(result: Sensitivity, factor: Factor) -> list[Chart]:
    return [factor_chart(result, factor, measure) for measure in (Measure.EMISSION, Measure.COST)]
