"""The paper's figures, drawn from our runs: one panel for each assortment type."""

from collections.abc import Iterator, Sequence

import pandas as pd

from dms_core.model import Approach
from dms_core.outputs.charts import Chart, Trace, style
from dms_core.outputs.files import chart_page
from dms_core.paper import reproduction
from dms_core.paper.experiments import Reproduction
from dms_core.paper.published import CITATION, SWEEP_TARGET, SWEEPS
from dms_core.samples import TYPE_NAMES

_BENCHMARKS = (Approach.SMS, Approach.BMS)
_TARGET = "Target (% of the reducible emission)"
_EXTRA = "Extra cost over DMS (%)"


def figures(result: Reproduction) -> list[Chart]:
    base, charts = reproduction.base_case(result), []
    for name, title, figure, axis, approaches in (
        ("frontier", "Efficient frontier", "cost_index", "Cost (cheapest plan = 100)", tuple(Approach)),
        ("extra-cost", "%SMS and %BMS", "extra_cost_percent", _EXTRA, _BENCHMARKS),
        ("fast-share", "%F under DMS", "fast_percent", "Mean fast share (%)", (Approach.DMS,)),
    ):
        for kind, panel, rows in _panels(base):
            traces = [
                trace for each in approaches for trace in _approach(rows, each, "reduce_percent", figure)
            ]
            charts.append(
                Chart(f"{name}-{kind}", f"{title}. {panel}", style.figure_of(traces, _TARGET, axis), rows)
            )
    for kind, panel, rows in _panels(reproduction.lorenz(result)):
        traces = [
            *_with_band(rows, "product_percent", "by_cut_percent", "By own cut", style.BLUE, "dash"),
            *_with_band(rows, "product_percent", "by_ratio_percent", "By the ratio", style.GREEN, "solid"),
        ]
        lorenz = style.figure_of(traces, "Products (%)", "Share of the cut (%)", **style.marks(x={"20%": 20}))
        charts.append(Chart(f"lorenz-{kind}", f"Lorenz curves at {SWEEP_TARGET}%. {panel}", lorenz, rows))
    swept = reproduction.sensitivity(result)
    for sweep in SWEEPS:
        scale = "log" if sweep.parameter == "backorder_ratio" else "linear"
        for kind, panel, rows in _panels(swept[swept["parameter"] == sweep.parameter]):
            traces = [
                trace
                for each in _BENCHMARKS
                for trace in _approach(rows, each, "value", "extra_cost_percent")
            ]
            axes = {"xaxis": {"tickvals": sweep.values, "type": scale}, "yaxis": {"rangemode": "tozero"}}
            chart = style.figure_of(traces, sweep.label, _EXTRA, height=300, **axes)
            charts.append(Chart(f"{sweep.parameter}-{kind}", f"{sweep.label}. {panel}", chart, rows))
    return charts


def figures_page(result: Reproduction) -> bytes:
    seeds = ", ".join(map(str, result.seeds))
    paragraphs = (
        f"The experiments of {CITATION}, run on made-up assortments.",
        f"Lines are means over the seeds ({seeds}); bands reach one standard deviation to each side. "
        f"The sensitivity panels are at the {SWEEP_TARGET}% target.",
    )
    return chart_page("The paper, reproduced", paragraphs, figures(result))


def _panels(table: pd.DataFrame) -> Iterator[tuple[int, str, pd.DataFrame]]:
    for kind, rows in table.groupby("assortment_type"):
        yield kind, f"Type {kind}, {TYPE_NAMES[kind]}", rows.reset_index(drop=True)


def _approach(rows: pd.DataFrame, approach: Approach, x: str, figure: str) -> Sequence[Trace]:
    look = style.APPROACH_COLOURS[approach], style.APPROACH_DASHES[approach]
    return _with_band(rows[rows["approach"] == approach], x, figure, approach.name, *look)


def _with_band(rows: pd.DataFrame, x: str, figure: str, name: str, colour: str, dash: str) -> Sequence[Trace]:
    places, mean, spread = rows[x].tolist(), rows[f"{figure}_mean"], rows[f"{figure}_std"].fillna(0)
    band = {
        "type": "scatter",
        "x": places + places[::-1],
        "y": (mean + spread).tolist() + (mean - spread).tolist()[::-1],
        "mode": "none",
        "fill": "toself",
        "fillcolor": colour,
        "opacity": 0.2,
        "hoverinfo": "skip",
        "showlegend": False,
    }
    return band, style.line(places, mean.tolist(), name, colour, f"{name} is %{{y:.1f}} at %{{x}}", dash=dash)
