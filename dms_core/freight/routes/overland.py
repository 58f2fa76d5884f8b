"""Distances by road and rail: the shortest chain of towns that stays on land, times a circuity factor."""

import math
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from scipy.sparse.csgraph import connected_components

from dms_core.freight.places import PLACES_FOLDER, arc_km, points_of, unit_vectors
from dms_core.freight.routes.graphs import Network
from dms_core.freight.routes.outlines import outline
from dms_core.model import Floats
from dms_core.model.supply import Path, Place

#: Road km for each km of the chain: on a short trip, on a long one, and the km over which it falls by 63%.
SHORT_CIRCUITY, LONG_CIRCUITY, _FALLING_KM = 1.3, 1.14, 1000
#: Rail km for each road km: 3,550 against 3,250 from Los Angeles to Chicago.
RAIL_CIRCUITY = 1.09
_NEARBY_KM = 1000
#: A long way round that is this many times the straight line is one that nobody drives.
_WORST_DETOUR, _LONG_WAY_KM = 4, 3000


@dataclass(frozen=True, eq=False)
class Drive:
    km: float
    points: Floats

    @cached_property
    def path(self) -> Path:
        return outline(self.points)


class _Land:
    def __init__(self) -> None:
        with np.load(PLACES_FOLDER / "land.npz") as file:
            self.points = unit_vectors(*file["hundredths"] / 100)
            ends = np.column_stack([file["start"], file["start"] + file["step"]]).astype(np.int64)
            rails = file["rails"]
            codes, first, count = np.unique(file["country"], return_index=True, return_counts=True)
        self.towns = {
            code.decode(): slice(at, at + size) for code, at, size in zip(codes, first, count, strict=True)
        }
        km = arc_km(self.points[ends[:, 0]], self.points[ends[:, 1]])
        self.networks = {
            "road": Network(len(self.points), ends, km),
            "rail": Network(len(self.points), ends[rails], km[rails]),
        }
        self.parts = {mode: connected_components(network.graph)[1] for mode, network in self.networks.items()}


_land = cache(_Land)


@lru_cache(maxsize=16384)
def _town(place: Place) -> int:
    """The network has enough towns that the nearest in a place's country is on its land mass."""
    towns = _land().towns.get(place.country, slice(0, None))
    return int(towns.start + (_land().points[towns] @ unit_vectors(place.latitude, place.longitude)).argmax())


def land_of(place: Place, mode: str = "road") -> int:
    """The same number for all places that this mode joins."""
    return int(_land().parts[mode][_town(place)])


def with_circuity(km: float) -> float:
    return km * (LONG_CIRCUITY + (SHORT_CIRCUITY - LONG_CIRCUITY) * math.exp(-km / _FALLING_KM))


@lru_cache(maxsize=8192)
def drive(start: Place, end: Place, mode: str = "road") -> Drive | None:
    """None if no land joins the two, or for rail no freight network."""
    if land_of(start, mode) != land_of(end, mode):
        return None
    land = _land()
    a, b = points_of(start, end)
    straight_km = float(arc_km(a, b))
    towns = land.networks[mode].path(
        _town(start), _town(end), _NEARBY_KM if straight_km < 0.7 * _NEARBY_KM else np.inf
    )
    assert towns
    # The places take the stead of their nearest towns, which may lie the wrong way.
    points = np.vstack([a, land.points[towns[1:-1]], b])
    km = with_circuity(float(arc_km(points[:-1], points[1:]).sum()))
    if km > max(_WORST_DETOUR * straight_km, _LONG_WAY_KM):
        return None
    return Drive(km * (RAIL_CIRCUITY if mode == "rail" else 1), points)
