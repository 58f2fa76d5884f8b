"""The shortest voyage between two ports, on searoute's network with the additions of data/places/sea.npz."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from dms_core.freight.places import PLACES_FOLDER, arc_km, km_between, points_of, rough_km, unit_vectors
from dms_core.freight.routes.graphs import Network
from dms_core.freight.routes.marnet import degrees, shipping_lanes
from dms_core.freight.routes.outlines import outline
from dms_core.model import Floats
from dms_core.model.supply import Path, Place

#: A point in the middle of each canal. The ports at its mouths stay open when it closes.
_MIDDLES = {"suez": (30.318, 32.382), "panama": (9.118, -79.741)}
#: The longitudes of the Americas.
_AMERICAS = (-170, -30)


@dataclass(frozen=True, eq=False)
class Voyage:
    km: float
    via: tuple[str, ...]
    points: Floats

    @cached_property
    def path(self) -> Path:
        return outline(self.points)


class _Chart:
    def __init__(self) -> None:
        with np.load(PLACES_FOLDER / "sea.npz") as added:
            own, lanes = np.cumsum(added["point_steps"]), shipping_lanes()
            numbers, ends = np.unique(np.concatenate([own[added["ends"].T], lanes]), return_inverse=True)
            extra_km = np.concatenate([added["extra_km"], np.zeros(len(lanes))])
            berths = np.searchsorted(numbers, own[added["berths"]])
            self.berths = dict(zip(added["ports"].astype(str).tolist(), berths.tolist(), strict=True))
        ends = np.sort(ends.reshape(-1, 2), axis=1)
        _, once = np.unique(ends[:, 0] * len(numbers) + ends[:, 1], return_index=True)
        self.points, self.ends = unit_vectors(*degrees(numbers)), ends[once]
        self.km = arc_km(self.points[self.ends[:, 0]], self.points[self.ends[:, 1]]) + extra_km[once]
        self.canals = {name: int((self.points @ unit_vectors(*at)).argmax()) for name, at in _MIDDLES.items()}

    def berth(self, port: Place) -> int:
        """A port without a known code gets the berth of the nearest known one."""
        if port.code in self.berths:
            return self.berths[port.code]
        nodes = list(self.berths.values())
        return nodes[(self.points[nodes] @ unit_vectors(port.latitude, port.longitude)).argmax()]


_chart = cache(_Chart)


@cache
def _network(closed: tuple[str, ...]) -> Network:
    chart = _chart()
    is_open = ~np.isin(chart.ends, [chart.canals[name] for name in closed]).any(axis=1)
    return Network(len(chart.points), chart.ends[is_open], chart.km[is_open])


@lru_cache(maxsize=4096)
def _shortest(start: Place, end: Place, closed: tuple[str, ...]) -> Voyage | None:
    chart, network = _chart(), _network(closed)
    if (nodes := network.path(chart.berth(start), chart.berth(end))) is None:
        return None
    quays = points_of(start, end)
    km = network.km(nodes) + float(arc_km(quays, chart.points[[nodes[0], nodes[-1]]]).sum())
    via = sorted(
        (name for name, node in chart.canals.items() if node in nodes),
        key=lambda name: nodes.index(chart.canals[name]),
    )
    if km < 1.01 * rough_km(start, end):
        km = max(km, km_between(start, end))  # the network is measured on a sphere
    return Voyage(km, tuple(via), np.vstack([quays[0], chart.points[nodes], quays[1]]))


def voyage(start: Place, end: Place, closed: tuple[str, ...] = ()) -> Voyage | None:
    """None if no water joins the two."""
    found = _shortest(start, end, ())
    if found is None or not set(closed) & set(found.via):
        return found
    # From north Asia to Europe, Panama is a little shorter than the Cape, yet the lines take the Cape.
    if "panama" not in found.via and not any(
        _AMERICAS[0] < port.longitude < _AMERICAS[1] for port in (start, end)
    ):
        closed = ("panama", "suez")
    return _shortest(start, end, closed)
