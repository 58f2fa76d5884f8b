"""Shortest paths in a network on the globe."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from dms_core.cache import BoundedCache
from dms_core.model import Floats, Ints

_MM_PER_KM = 1e6
#: Each takes about 50 kB.
_MOST_TREES = 256


class Network:
    """Links run both ways, so one search from a node serves every path to or from it."""

    def __init__(self, nodes: int, ends: Ints, km: Floats) -> None:
        """`ends` has a row for each link, and no link twice."""
        a, b = ends.T.astype(np.int32)
        # Whole numbers add up exactly, and a few millimetres break ties, so both ends find one path.
        weights = np.tile(np.rint(km * _MM_PER_KM) + 1 + (a + b) % 97, 2)
        self.graph = csr_array(
            (weights, (np.concatenate([a, b]), np.concatenate([b, a]))), shape=(nodes, nodes)
        )
        self._trees: BoundedCache[Ints] = BoundedCache(_MOST_TREES)
        self._asked = np.zeros(nodes, int)

    def path(self, start: int, end: int, within_km: float = np.inf) -> list[int] | None:
        """None if there is none. A search `within_km` is much quicker, and is tried first."""
        if start == end:
            return [start]
        self._asked[[start, end]] += 1
        for reach in dict.fromkeys((within_km, np.inf)):
            # Search from the end that has been searched from, or else is the more often asked for.
            root = max(
                (end, start), key=lambda node: (self._trees.get((node, reach)) is not None, self._asked[node])
            )
            before = self._tree(root, reach)
            nodes = [start if root == end else end]
            if before[nodes[0]] >= 0:
                while nodes[-1] != root:
                    nodes.append(before.item(nodes[-1]))
                return nodes if root == end else nodes[::-1]
        return None

    def km(self, nodes: list[int]) -> float:
        return float(self.graph[nodes[:-1], nodes[1:]].sum()) / _MM_PER_KM if len(nodes) > 1 else 0.0

    def _tree(self, root: int, reach_km: float) -> Ints:
        return self._trees.get_or_make(
            (root, reach_km),
            lambda: dijkstra(self.graph, indices=root, return_predecessors=True, limit=reach_km * _MM_PER_KM)[
                1
            ],
        )
