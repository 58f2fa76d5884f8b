"""Charts along a year: a back-test, the path to the cap, and one product's forecast."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from dms_core.analysis import ProductForecast
from dms_core.model import KG_PER_TONNE, Plan, labels
from dms_core.outputs.charts import style
from dms_core.outputs.charts.style import Chart, dot, figure_of, line, marks
from dms_core.outputs.text import rule_name
from dms_core.stress import Backtest, Steering

_SO_FAR = "Emitted so far, t CO2e"
_FROM_ZERO: dict[str, Any] = {"yaxis": {"rangemode": "tozero"}}


def backtest_chart(results: Sequence[Backtest]) -> Chart:
    """The first is the plan in use, whose stated path and cap are drawn."""
    first, products = results[0], results[0].products
    x = labels(products, products.past_periods - first.held_out_periods, products.past_periods)
    data = pd.DataFrame({"period": x, "stated_tonnes": np.cumsum(first.stated_kg) / KG_PER_TONNE})
    traces = [
        line(
            x,
            data["stated_tonnes"].to_numpy(),
            "As stated",
            style.GREY,
            "By %{x} the plan stated %{y:,.3~r} t",
            dash="dash",
        )
    ]
    for result in results:
        name, tonnes = rule_name(result), np.cumsum(result.emission_kg) / KG_PER_TONNE
        colour = (
            style.SKY
            if result.steered
            else style.BLUE
            if result.plan.products.follows_forecast
            else style.SAND
        )
        data[f"{result.policy}{'_steered' * result.steered}_tonnes".replace("-", "_")] = tonnes
        traces.append(
            line(
                x,
                tonnes,
                name,
                colour,
                f"{name}: %{{y:,.3~r}} t by %{{x}}",
                dash="dot" if result.steered else "solid",
            )
        )
    cap = first.cap_tonnes_per_year
    guide = {} if cap is None else {"Cap": cap * first.held_out_periods / products.period.per_year}
    figure = figure_of(traces, products.period.capitalize(), _SO_FAR, **_FROM_ZERO, **marks(y=guide))
    return Chart("backtest", "Emission as the back-test runs", figure, data)


def track_chart(steering: Steering, entered: bool = True) -> Chart:
    """Until the emission so far is `entered`, only the planned path is drawn."""
    emitted, passed, period = (
        steering.so_far_tonnes,
        steering.planned_past_tonnes,
        steering.plan.assortment.period,
    )
    planned = np.cumsum([0.0, *passed, *steering.planned_rest_tonnes])
    end, now = steering.year.year_end, len(passed)
    x = [str(end - timedelta(days=round(period.days * back))) for back in range(len(planned) - 1, -1, -1)]
    kept, steered = (
        emitted + np.cumsum([0.0, *each]) for each in (steering.unsteered_path_tonnes, steering.path_tonnes)
    )
    traces = [
        line(x, planned, "Planned path", style.GREY, "By %{x} the plan allows for %{y:,.3~r} t", dash="dash"),
        line(x[now:], kept, "Plan unchanged", style.SAND, "Unchanged, %{y:,.3~r} t by %{x}", dash="dot"),
        line(x[now:], steered, "Steered", style.BLUE, "Steered, %{y:,.3~r} t by %{x}"),
        dot(x[now], emitted, "Emitted so far", style.BLUE, "%{y:,.4~r} t emitted by %{x}", showlegend=True),
    ]
    guides = marks(x={"Now": x[now]}, y={"Cap": steering.cap_tonnes})
    figure = figure_of(traces if entered else traces[:1], "", _SO_FAR, height=380, **_FROM_ZERO, **guides)
    before = np.full(now, np.nan)
    data = {
        "date": x,
        "planned_tonnes": planned,
        "unchanged_tonnes": np.append(before, kept),
        "steered_tonnes": np.append(before, steered),
    }
    return Chart(
        "year-path",
        "The year against its planned path",
        figure,
        pd.DataFrame(data).iloc[:, : None if entered else 2],
    )


def forecast_chart(forecast: ProductForecast, plan: Plan) -> Chart:
    products = plan.assortment
    x, now = (
        labels(products, forecast.first, forecast.first + len(forecast.sales)),
        products.past_periods - forecast.first,
    )
    when = "%{x}" if products.first_day else f"{products.period} %{{x}}"
    edge: dict[str, Any] = {"line": {"width": 0}, "hoverinfo": "skip", "hovertemplate": None}
    traces = [
        line(x, forecast.high, "", style.BLUE, "", showlegend=False) | edge,
        line(
            x,
            forecast.low,
            f"Four {products.period}s in five",
            style.BLUE,
            "",
            fill="tonexty",
            fillcolor="rgba(31,131,196,0.18)",
        )
        | edge,
        style.bars(x, forecast.sales, "Sales", style.GREY, f"In {when}, %{{y:,}} units were sold"),
        line(x, forecast.demand, "Forecast", style.BLUE, f"For {when} the forecast is %{{y:,.3~r}} units"),
    ]
    for name, levels, colour in (
        ("Fast", forecast.fast_base_stock, style.FAST),
        ("Slow", forecast.slow_base_stock, style.SLOW),
    ):
        if np.isfinite(levels).any():
            traces.append(
                line(
                    x,
                    levels,
                    f"{name} level",
                    colour,
                    f"In {when} the {name.lower()} level is %{{y:,}} units",
                    yaxis="y2",
                )
            )
    # The slow level covers many periods of demand, and on one axis would flatten the sales.
    panels: dict[str, Any] = {
        "yaxis": {"domain": [0, 0.55], "rangemode": "tozero"},
        "yaxis2": {
            "domain": [0.62, 1],
            "title": {"text": "Level, units"},
            "rangemode": "tozero",
            "automargin": True,
        },
    }
    title = f"Units a {products.period}"
    figure = figure_of(
        traces, products.period.capitalize(), title, height=480, **panels, **marks(x={"Now": x[now]})
    )
    names = {"sales": "sales", "forecast": "demand", "forecast_low": "low", "forecast_high": "high"}
    columns = names | {name: name for name in ("fast_base_stock", "slow_base_stock")}
    data = pd.DataFrame({"period": x} | {column: getattr(forecast, name) for column, name in columns.items()})
    return Chart("forecast", "Its sales, forecast and stock levels", figure, data)
