"""Results as charts."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.outputs.charts import (
        frontier_charts,
        lane_maps,
        product_charts,
        stress_charts,
        style,
        target_charts,
        year_charts,
    )
    from dms_core.outputs.charts.style import Chart, Trace
    from dms_core.outputs.charts.year_charts import forecast_chart, track_chart

__getattr__ = on_first_use(__name__, __file__)
