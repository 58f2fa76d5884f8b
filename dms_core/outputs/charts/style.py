"""One look for every chart. Text and grid colours come from the page, so both themes work."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from dms_core.model import Approach, shortened

# The Okabe-Ito palette, which people with any common colour blindness can tell apart.
BLUE, ORANGE, PURPLE, GREEN, RED, SKY = "#1f83c4", "#e69f00", "#cc79a7", "#009e73", "#d55e00", "#56b4e9"
GREY, SAND = "#8a9199", "#b8a24a"
APPROACH_COLOURS = {Approach.DMS: BLUE, Approach.SMS: ORANGE, Approach.BMS: PURPLE}
APPROACH_DASHES = {Approach.DMS: "solid", Approach.SMS: "dash", Approach.BMS: "dot"}
FAST, SLOW = RED, GREEN
MODE_COLOURS = {"air": FAST, "road": SKY, "rail": SAND, "sea": SLOW}

#: Plain dictionaries in Plotly's format: making its own objects costs more than solving a plan.
Trace = dict[str, Any]
Figure = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Chart:
    """A figure with the table behind it. `name` is safe in a file name; `title` is plain text."""

    name: str
    title: str
    figure: Figure
    data: pd.DataFrame

    def with_layout(self, **layout: Any) -> Figure:
        return self.figure | {"layout": self.figure["layout"] | layout}


def label(text: str, longest: int = 60) -> str:
    """Users' text for a figure: Plotly would read tags, %{...} and $...$ in it."""
    short = shortened(text, longest)
    return html.escape(short, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def figure_of(traces: list[Trace], x_title: str, y_title: str, *, height: int = 340, **layout: Any) -> Figure:
    """`xaxis` and `yaxis` in `layout` add to the defaults."""
    for axis, title in (("xaxis", x_title), ("yaxis", y_title)):
        base = {
            "title": {"text": title, "standoff": 16 if axis == "yaxis" else 8},
            "automargin": True,
            "zeroline": False,
        }
        layout[axis] = base | {"exponentformat": "B", "separatethousands": True} | layout.get(axis, {})
    defaults = {
        "height": height,
        "margin": {"l": 8, "r": 16, "t": 24, "b": 8},
        # Anchored to the frame, a legend that wraps on a phone pushes the plot down and covers nothing.
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yref": "container",
            "yanchor": "top",
            "traceorder": "normal",
            "borderwidth": 7,  # unseen; it keeps the legend off the names of the guide lines
            "bordercolor": "rgba(0,0,0,0)",
        },
        "showlegend": sum(trace.get("showlegend", True) for trace in traces) > 1,
        "hovermode": "closest",
        "dragmode": False,
    }
    return {"data": traces, "layout": defaults | layout}


def line(x: Any, y: Any, name: str, colour: str, hover: str, *, dash: str = "solid", **more: Any) -> Trace:
    """`hover` is a sentence in Plotly's template language."""
    style = {"color": colour, "width": 2.5, "dash": dash}
    trace = {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style}
    return trace | {"hovertemplate": f"{hover}<extra></extra>"} | more


def dot(
    x: float | str,
    y: float,
    name: str,
    colour: str,
    hover: str,
    *,
    size: int = 13,
    symbol: str = "circle",
    **more: Any,
) -> Trace:
    marker = {"color": colour, "size": size, "symbol": symbol, "line": {"color": "white", "width": 1.5}}
    trace = {"type": "scatter", "mode": "markers", "x": [x], "y": [y], "name": name, "marker": marker}
    return (
        trace | {"hovertemplate": f"{hover}<extra></extra>", "showlegend": False, "cliponaxis": False} | more
    )


def as_one(dots: Sequence[Trace]) -> Trace:
    """Several results of `dot` in one trace, which a browser draws as quickly as one of them."""
    markers = [each["marker"] for each in dots]
    marker = markers[0] | {key: [each[key] for each in markers] for key in ("color", "size", "symbol")}
    places = {axis: [each[axis][0] for each in dots] for axis in "xy"}
    hovers = [each["hovertemplate"] for each in dots]
    # With a list of sizes Plotly sees bubbles, and makes them translucent.
    return dots[0] | places | {"marker": marker | {"opacity": 1}, "hovertemplate": hovers}


def clickable(trace: Trace, values: Any) -> Trace:
    """Only a line with markers can be selected, so it gets unseen ones. One drawn is enough."""
    unseen = {"marker": {"opacity": 0}}
    markers = {"mode": "lines+markers", "marker": {"opacity": 0, "maxdisplayed": 1}}
    return trace | markers | {"customdata": values.tolist(), "selected": unseen, "unselected": unseen}


def bars(x: Any, y: Any, name: str, colour: str, hover: str, **more: Any) -> Trace:
    trace = {"type": "bar", "x": x, "y": y, "name": name, "marker": {"color": colour}}
    return trace | {"hovertemplate": f"{hover}<extra></extra>"} | more


def marks(*, x: Mapping[str, float | str] | None = None, y: dict[str, float] | None = None) -> dict[str, Any]:
    """Layout for named guide lines: upright at each `x`, level at each `y`."""
    shapes: list[Trace] = []
    notes: list[Trace] = []
    style = {"type": "line", "line": {"color": GREY, "width": 1.5, "dash": "dash"}, "layer": "below"}
    for order, (text, place) in enumerate((x or {}).items()):
        shapes.append(style | {"x0": place, "x1": place, "yref": "paper", "y0": 0, "y1": 1})
        anchor = {"yanchor": "bottom"} if order == 0 else {"yanchor": "top", "xanchor": "left"}
        notes.append({"text": text, "x": place, "yref": "paper", "y": 1, "showarrow": False} | anchor)
    for text, place in (y or {}).items():
        shapes.append(style | {"y0": place, "y1": place, "xref": "paper", "x0": 0, "x1": 1})
        anchor = {"xanchor": "left", "yanchor": "bottom"}
        notes.append({"text": text, "y": place, "xref": "paper", "x": 0, "showarrow": False} | anchor)
    return {"shapes": shapes, "annotations": notes}
