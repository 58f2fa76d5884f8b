"""A chart handed to Streamlit as it is."""

import functools
from typing import Any

import plotly.graph_objects as go
import plotly.io

from dms_core.outputs.charts import Chart


class ReadyFigure(go.Figure):
    """Streamlit checks a dictionary in full, but only asks a `Figure` for `to_dict`.

    Building a real one copies the theme several times, which would be half of the work of a slider move.
    """

    def __init__(self, chart: Chart) -> None:
        self._ready = chart.with_layout(template=_theme(plotly.io.templates.default))

    def to_dict(self) -> dict[str, Any]:
        return self._ready


@functools.cache
def _theme(name: str) -> dict[str, Any]:
    """Without its defaults for each kind of trace: ours name their own colours."""
    return {"layout": plotly.io.templates[name].to_plotly_json()["layout"]}
