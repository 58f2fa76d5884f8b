"""Natural Earth's countries, lakes and coasts as rasters, on which the networks are drawn."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from dms_core.freight.places.globe import arc_km, unit_vectors
from dms_core.freight.routes.marnet import point_numbers

CELLS = 50  # to a degree: 2.2 km
SAMPLE_KM = 1.2
UNNUMBERED = {
    "Somaliland": "SO",
    "Kosovo": "XK",
    "N. Cyprus": "CY",
    "Baikonur": "KZ",
    "Siachen Glacier": "IN",
}


def outlines(file: str, layer: str) -> Iterator[tuple[dict[str, Any], np.ndarray]]:
    """Each shape of a TopoJSON layer with an outer ring, in longitudes that do not jump at the date line."""
    topology = json.loads(Path(file).read_bytes())
    scale, shift = (topology["transform"][each] for each in ("scale", "translate"))
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    for shape in topology["objects"][layer]["geometries"]:
        for polygon in [shape["arcs"]] if shape["type"] == "Polygon" else shape.get("arcs", []):
            ring = np.concatenate([arcs[each] if each >= 0 else arcs[~each][::-1] for each in polygon[0]])
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)
            yield shape, ring


def painted(rings: list[tuple[int, np.ndarray]]) -> np.ndarray:
    """Large shapes first, so that Lesotho is not painted over."""
    image = Image.new("L", (360 * CELLS, 180 * CELLS))
    pen = ImageDraw.Draw(image)
    for colour, ring in sorted(rings, key=lambda each: -np.ptp(each[1], axis=0).prod()):
        for turn in (-180, 180, 540):
            pen.polygon(
                [tuple(point) for point in np.floor((ring + np.array([turn, 90])) * CELLS)], fill=colour
            )
    return np.asarray(image)


def cells(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x, y, z = points.T
    north, east = np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))
    return ((north + 90) * CELLS).astype(int), ((east + 180) * CELLS).astype(int) % (360 * CELLS)


def along(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cells under a great circle."""
    share = np.linspace(0, 1, int(arc_km(a, b) / SAMPLE_KM) + 2)[:, None]
    return cells(a + share * (b - a))


def nearest_cell(where: np.ndarray, north: float, east: float, reach: int) -> tuple[float, float] | None:
    """The middle of the nearest cell that is set, at most `reach` cells away."""
    row, column = int((north + 90) * CELLS), int((east + 180) * CELLS)
    rows = np.arange(max(row - reach, 0), min(row + reach + 1, len(where)))
    columns = np.arange(column - reach, column + reach + 1) % where.shape[1]
    down, across = np.nonzero(where[np.ix_(rows, columns)])
    if not len(down):
        return None
    norths, easts = (rows[down] + 0.5) / CELLS - 90, (columns[across] + 0.5) / CELLS - 180
    best = arc_km(unit_vectors(norths, easts), unit_vectors(north, east)).argmin()
    return float(norths[best]), float(easts[best])


class Earth:
    """Rasters of the countries, the land masses and the sea."""

    def __init__(self, countries_file: str, lakes_file: str, codes: dict[int, str]) -> None:
        self.codes = ["", "?", *sorted(set(codes.values()))]
        rings = []
        for shape, ring in outlines(countries_file, "countries"):
            code = codes.get(int(shape.get("id", -1))) or UNNUMBERED.get(shape["properties"]["name"], "?")
            rings.append((self.codes.index(code), ring))
        self.country = painted(rings)
        self.land = self.country > 0
        # Water no wider than about 5 km is taken to have a bridge or a ferry.
        self.mass = ndimage.label(ndimage.binary_dilation(self.land))[0]
        lakes = painted([(1, ring) for _, ring in outlines(lakes_file, "lakes")]) > 0
        # A road that clips a shore is hardly longer for going round.
        self.drivable = ndimage.binary_dilation(self.land, iterations=2)
        self.drivable &= ~ndimage.binary_erosion(lakes, iterations=5)
        waters = ndimage.label(~self.land)[0]
        seas = waters[cells(unit_vectors([0, 35, 43, 40.75, 58, 46], [-30, 18, 34, 28.2, 20, 36.5]))]
        self.sea = np.isin(waters, seas)

    def is_near(self, north: float, east: float, code: str) -> bool:
        """Natural Earth draws some territories as part of their state, and leaves out small islands."""
        row, column = int((north + 90) * CELLS), int((east + 180) * CELLS)
        around = self.country[max(row - 25, 0) : row + 25, max(column - 25, 0) : column + 25]
        return bool((around == self.codes.index(code)).any())

    def is_coastal(self, north: float, east: float) -> bool:
        return nearest_cell(self.sea, north, east, 6) is not None

    def is_open(self, a: np.ndarray, b: np.ndarray) -> bool:
        return bool(self.sea[along(a, b)].all())

    def dry_line(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, ...] | None:
        """The cells of a line on land. The largest bend makes it 4% longer than the straight one."""
        line = along(a, b)
        if (dry := self.drivable[line]).all():
            return line
        for bend in (0.07, -0.07, 0.15, -0.15) if dry.mean() > 0.4 else ():
            corner = (a + b) / 2 + bend * np.cross(a, b)
            line = tuple(
                np.concatenate(halves) for halves in zip(along(a, corner), along(corner, b), strict=True)
            )
            if self.drivable[line].all():
                return line
        return None

    def offing(self, north: float, east: float) -> np.ndarray:
        """The points near a harbour that are some 9 km from any land."""
        row, column = int((north + 90) * CELLS), int((east + 180) * CELLS)
        rows, columns = np.arange(row - 40, row + 41), np.arange(column - 40, column + 41) % self.sea.shape[1]
        down, across = np.nonzero(ndimage.binary_erosion(self.sea[np.ix_(rows, columns)], np.ones((9, 9))))
        return point_numbers((rows[down] + 0.5) / CELLS - 90, (columns[across] + 0.5) / CELLS - 180)

    def ashore(self, north: float, east: float) -> tuple[float, float]:
        if self.land[cells(unit_vectors(north, east))]:
            return north, east
        return nearest_cell(self.land, north, east, 6) or (north, east)
