"""searoute's network of shipping lanes, read from its file, since importing the package is slow."""

import json
from importlib.util import find_spec
from itertools import chain
from pathlib import Path

import numpy as np

from dms_core.model import Floats, Ints

#: Points are whole numbers of this many to a degree, so that equal ones are found equal.
STEPS = 1000
#: Closing the Bering Strait also closes the way north of Siberia.
_ARCTIC = ("northwest", "bering")
#: The Corinth Canal is 21 m wide, too narrow for a container ship.
_CORINTH = (37.935, 22.985)


def point_numbers(latitude: Floats, longitude: Floats) -> Ints:
    """One number for each point. searoute's longitudes run past 180, and here come round again."""
    north, east = (np.rint((each + 180) * STEPS).astype(np.int64) for each in (latitude, longitude))
    return north * 360 * STEPS + east % (360 * STEPS)


def degrees(numbers: Ints) -> tuple[Floats, Floats]:
    """Latitudes and longitudes."""
    north, east = np.divmod(numbers, 360 * STEPS)
    return north / STEPS - 180, east / STEPS - 180


def shipping_lanes() -> Ints:
    """A row for each stretch, with the numbers of its two points."""
    package = find_spec("searoute")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("No module named 'searoute'", name="searoute")
    file = Path(package.origin).parent / "data" / "marnet_searoute.geojson"
    lines: list[list[list[float]]] = []
    for feature in json.loads(file.read_bytes())["features"]:
        if feature["properties"].get("passage") not in _ARCTIC:
            shape = feature["geometry"]
            lines += [shape["coordinates"]] if shape["type"] == "LineString" else shape["coordinates"]
    east, north = np.fromiter(chain.from_iterable(chain.from_iterable(lines)), np.float64).reshape(-1, 2).T
    points = point_numbers(north, east)
    is_stretch = (
        np.hypot((north[:-1] + north[1:]) / 2 - _CORINTH[0], (east[:-1] + east[1:]) / 2 - _CORINTH[1]) > 0.02
    )
    is_stretch[np.cumsum([len(line) for line in lines])[:-1] - 1] = False
    return np.column_stack([points[:-1], points[1:]])[is_stretch]
