"""The links that would most shorten a network, on land or at sea."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import dijkstra

from dms_core.freight.places.globe import arc_km


def sectors(origin: np.ndarray, others: np.ndarray, count: int) -> np.ndarray:
    east = np.array([-origin[1], origin[0], 0])
    bearing = np.arctan2(others @ east, others @ np.cross(origin, east))
    return (bearing / (2 * np.pi) * count + count).astype(int) % count


def graph_of(lengths: dict[tuple[int, int], float], nodes: int) -> csr_array:
    a, b = np.array(list(lengths)).T
    graph = coo_array((np.maximum(list(lengths.values()), 1e-3), (a, b)), shape=(nodes, nodes)).tocsr()
    return graph.maximum(graph.T)


def short_cuts(
    graph: csr_array,
    points: np.ndarray,
    a: int,
    near: np.ndarray,
    reach: float,
    detour: float,
    passable: Callable[[int], Any],
) -> Iterator[tuple[int, Any]]:
    """In each direction from `a`, the passable line that saves most, with what `passable` said of it."""
    direct = arc_km(points[near], points[a])
    by_network = np.minimum(dijkstra(graph, indices=a, limit=3 * reach)[near], 3 * reach)
    worth = np.flatnonzero(by_network > detour * direct + 5)
    worth = worth[np.argsort((direct / (by_network + 1))[worth], kind="stable")]
    tries = np.zeros(8, int)
    for b, sector in zip(near[worth], sectors(points[a], points[near[worth]], 8), strict=True):
        if tries[sector] < 10:
            tries[sector] += 1
            if answer := passable(b):
                tries[sector] = 10
                yield b, answer
