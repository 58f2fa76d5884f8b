"""Distances over the Earth's surface."""

import math

import numpy as np
from geographiclib.geodesic import Geodesic
from numpy.typing import ArrayLike

from dms_core.model import Floats
from dms_core.model.supply import Place

EARTH_RADIUS_KM = 6371.0088


def km_between(a: Place, b: Place) -> float:
    """The shortest line on the WGS84 ellipsoid."""
    return (
        Geodesic.WGS84.Inverse(a.latitude, a.longitude, b.latitude, b.longitude, Geodesic.DISTANCE)["s12"]
        / 1000
    )


def rough_km(a: Place, b: Place) -> float:
    """On a sphere: near enough to compare distances, and a hundred times as quick."""
    north_a, north_b = math.radians(a.latitude), math.radians(b.latitude)
    across = (
        math.cos(north_a) * math.cos(north_b) * math.sin(math.radians(a.longitude - b.longitude) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(math.sqrt(math.sin((north_a - north_b) / 2) ** 2 + across), 1))


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Points on a sphere, with x, y and z along the last axis. They know no date line."""
    north, east = np.radians(latitude), np.radians(longitude)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]).T


def points_of(*places: Place) -> Floats:
    return unit_vectors([each.latitude for each in places], [each.longitude for each in places])


def arc_km(a: Floats, b: Floats) -> Floats:
    """Great circles between unit vectors: within 0.6% of `km_between`, and many at once."""
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.sqrt(((a - b) ** 2).sum(axis=-1)) / 2, 1))
