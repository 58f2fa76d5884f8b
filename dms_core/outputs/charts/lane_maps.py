"""The lanes on a map. The outline of the land is shipped, so that Plotly fetches nothing."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dms_core.analysis import Flow, Load
from dms_core.model import figure
from dms_core.model.supply import Path, Place, Service
from dms_core.outputs.charts import style
from dms_core.outputs.charts.map_frames import Frame
from dms_core.outputs.charts.style import Chart, Trace, label

#: Each is a trace of its own, since a trace has one width.
MOST_LINES = 80
_THINNEST, _WIDEST = 1.0, 11.0
_MOST_NAMES = 10
#: Dark on white, so that a name can be read over the lanes, in either theme.
_NAME_COLOUR, _HALO = "#1f2328", ", ".join(f"{x}px {y}px 1px white" for x in (-1, 1) for y in (-1, 1))


def maps(flows: Sequence[Flow], baseline_name: str) -> list[Chart]:
    """The baseline and the plan, with one frame and one scale of widths. None if no lane can be drawn."""
    drawn = [flow for flow in flows if flow.service and _line(flow.service)]
    weighed = all(
        np.isfinite([flow.baseline.goods_tonnes, flow.planned.goods_tonnes]).all() for flow in drawn
    )

    def size(load: Load) -> float:
        return load.goods_tonnes if weighed else load.emission_tonnes

    drawn = sorted(drawn, key=lambda flow: -max(size(flow.baseline), size(flow.planned)))[:MOST_LINES]
    if not drawn:
        return []
    largest = max(size(drawn[0].baseline), size(drawn[0].planned)) or 1.0
    services = [flow.service for flow in drawn if flow.service]
    frame = Frame.around(
        [point for each in services for point in (*_with_middles(_line(each)), *_ends(each))]
    )
    tonnes = [max(size(flow.baseline), size(flow.planned)) for flow in drawn]
    charts, towns = [], _towns(services, tonnes, frame)
    for when, title in (("baseline", baseline_name.capitalize()), ("planned", "This plan")):
        loads = [(flow, getattr(flow, when)) for flow in drawn if size(getattr(flow, when)) > 0]
        traces = [_key(mode) for mode in style.MODE_COLOURS if any(flow.mode == mode for flow in drawn)]
        for flow, load in sorted(
            loads, key=lambda pair: pair[0].mode in ("road", "rail")
        ):  # short, so on top
            # By the root, or the little that flies would not show beside what sails.
            traces += _traces(flow, load, _THINNEST + (_WIDEST - _THINNEST) * (size(load) / largest) ** 0.5)
        layout = {
            "height": 310,
            "margin": {"l": 0, "r": 0, "t": 30, "b": 0},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top"},
            "showlegend": True,
            "dragmode": False,
            "geo": frame.geo(),
        }
        drawing = {"data": [*traces, towns], "layout": layout}
        charts.append(Chart(f"map-{when}", title, drawing, _data(flows, when)))
    return charts


def _at(place: Place) -> tuple[float, float]:
    return place.longitude, place.latitude


def _ends(service: Service) -> Path:
    """A country stands where its goods leave or arrive."""
    way, ends = service.way, (service.origin.place, service.destination.place)
    gateways = (way.start, way.end) if way else ends
    legs = (way.road_before_km, way.road_after_km) if way else (0, 0)
    return tuple(
        _at(place if km else gateway or place)
        for place, gateway, km in zip(ends, gateways, legs, strict=True)
        if place
    )


def _line(service: Service) -> Path:
    line = (service.way and service.way.path) or _ends(service)
    return line if len(line) > 1 else ()


def _scatter(points: Sequence[tuple[float | None, float | None]], **more: object) -> Trace:
    longitudes, latitudes = zip(*points, strict=True)
    return {
        "type": "scattergeo",
        "mode": "lines",
        "lon": longitudes,
        "lat": latitudes,
        "showlegend": False,
    } | more


def _key(mode: str) -> Trace:
    line = {"color": style.MODE_COLOURS[mode], "width": 4}
    return _scatter([(None, None)], name=mode.capitalize(), line=line, showlegend=True, legendgroup=mode)


def _traces(flow: Flow, load: Load, width: float) -> list[Trace]:
    assert flow.service
    colour, line, way = style.MODE_COLOURS.get(flow.mode, style.GREY), _line(flow.service), flow.service.way
    goods = f"{figure(load.goods_tonnes)} t of goods a year, which emit " * bool(
        np.isfinite(load.goods_tonnes)
    )
    hover = (
        f"{label(flow.lane, 80)}, by {flow.mode}:<br>{goods}{figure(load.emission_tonnes)} t"
        " CO2e<extra></extra>"
    )
    look = {"name": flow.mode, "legendgroup": flow.mode, "opacity": 0.8, "hovertemplate": hover}
    traces = [_scatter(_with_middles(line), line={"color": colour, "width": round(width, 2)}, **look)]
    if way and way.road_km:
        start, end = _ends(flow.service)
        legs = [start, line[0], (None, None), line[-1], end]
        road = {"color": style.MODE_COLOURS["road"], "width": 1.5}
        traces.append(_scatter(legs, line=road, hoverinfo="skip", legendgroup=flow.mode))
    return traces


def _with_middles(line: Path) -> Path:
    """Only a point can be hovered over, and a short way has but two. More are put on its great circle."""
    if len(line) > 2:
        return line
    (longitudes, latitudes), steps = np.radians(line).T, np.linspace(0, 1, 13)[:, None]
    ends = np.array(
        [np.cos(latitudes) * np.cos(longitudes), np.cos(latitudes) * np.sin(longitudes), np.sin(latitudes)]
    ).T
    x, y, z = ((1 - steps) * ends[0] + steps * ends[1]).T
    return tuple(
        map(tuple, np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).T.round(2).tolist())
    )


def _towns(services: Sequence[Service], tonnes: Sequence[float], frame: Frame) -> Trace:
    """Every place has a dot, and those with the most `tonnes` a name."""
    points: dict[str, tuple[float, float]] = {}
    handled: dict[str, float] = defaultdict(float)
    for each, load in zip(services, tonnes, strict=True):
        for end, point in zip((each.origin, each.destination), _ends(each), strict=True):
            points.setdefault(name := label(end.title, 24), point)
            handled[name] += load
    towns = {name: points[name] for name in sorted(points, key=lambda name: -handled[name])}
    sides = frame.sides_for_names(towns, _MOST_NAMES)
    return _scatter(
        list(towns.values()),
        mode="markers+text",
        text=[name if name in sides else "" for name in towns],
        hovertext=list(towns),
        textposition=[sides.get(name, "top center") for name in towns],
        textfont={"size": 11, "weight": 600, "color": _NAME_COLOUR, "shadow": _HALO},
        marker={
            "size": [7 if name in sides else 4 for name in towns],
            "color": [_NAME_COLOUR if name in sides else style.GREY for name in towns],
            "opacity": 1,
            "line": {"width": 1, "color": "white"},
        },
        hovertemplate="%{hovertext}<extra></extra>",
    )


def _data(flows: Sequence[Flow], when: str) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "lane": flow.lane,
            "mode": flow.mode,
            "goods_tonnes_per_year": getattr(flow, when).goods_tonnes,
            "emission_tonnes_per_year": getattr(flow, when).emission_tonnes,
        }
        for flow in flows
    )
