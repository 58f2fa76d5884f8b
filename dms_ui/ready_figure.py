"""A chart handed to Streamlit as it is."""

import math
from typing import Any

import plotly.graph_objects as go

from dms_core.outputs.charts import Chart

#: Margins in pixels, for the dashboard's font. Where they fall short, Plotly draws the chart a second time.
_ROOM_FOR_AXES, _ROOM_FOR_LEGEND, _LEGEND_LINE = {"l": 70, "r": 8, "b": 50}, 35, 19
#: About so many letters make a line of a legend in half of a laptop's page. A symbol takes the room of seven.
_LEGEND_LETTERS, _SYMBOL_LETTERS = 72, 7


class ReadyFigure(go.Figure):
    """Streamlit checks a dictionary in full, but only asks a `Figure` for `to_dict`.

    Building a real one would be half of the work of a slider move. Its template is empty: our traces name
    their own colours, and the browser adds the page's theme.
    """

    def __init__(self, chart: Chart) -> None:
        self._ready = chart.with_layout(template={"layout": {}}, margin=_margin(chart))

    def to_dict(self) -> dict[str, Any]:
        return self._ready


def _margin(chart: Chart) -> dict[str, int]:
    layout = chart.figure["layout"]
    margin: dict[str, int] = layout["margin"]
    if "xaxis" not in layout:
        return margin
    names = [each.get("name", "") for each in chart.figure["data"] if each.get("showlegend", True)]
    lines = math.ceil(sum(len(name) + _SYMBOL_LETTERS for name in names) / _LEGEND_LETTERS)
    top = _ROOM_FOR_LEGEND + _LEGEND_LINE * min(lines, 2) if layout["showlegend"] else 0
    return margin | _ROOM_FOR_AXES | {"t": max(margin["t"], top)}
