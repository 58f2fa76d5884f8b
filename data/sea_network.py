"""places/sea.npz, added to searoute's network: each port's way out, and short cuts over open water."""

from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from data.earth import CELLS, Earth, cells, nearest_cell
from data.short_cuts import graph_of, short_cuts
from dms_core.freight.places.globe import EARTH_RADIUS_KM, arc_km, unit_vectors
from dms_core.freight.routes.marnet import degrees, point_numbers, shipping_lanes

#: A short cut is added where the network's way is this many times as long.
SEA_DETOUR = 1.1
SHORT_CUTS_KM = (40, 80, 160, 320, 640, 1280)
#: A port this near a shipping lane, but not near the sea, lies on a river or a lake that ships use.
RIVER_KM = 25


def way_out(earth: Earth, start: np.ndarray, targets: np.ndarray, km: float) -> tuple[int, float] | None:
    """The target within `km` that is nearest by water, and how far it is.

    Land counts tenfold but can be crossed, since the raster closes narrow inlets.
    """
    reach, (row, column) = min(int(km / 2), 150), cells(start)
    rows = np.arange(row - reach, row + reach + 1).clip(0, len(earth.sea) - 1)
    columns = np.arange(column - reach, column + reach + 1) % earth.sea.shape[1]
    price = np.where(earth.sea[np.ix_(rows, columns)], 1.0, 10.0).ravel()
    side = 2 * reach + 1
    grid = np.arange(side * side).reshape(side, side)
    at = unit_vectors((rows.repeat(side) + 0.5) / CELLS - 90, (np.tile(columns, side) + 0.5) / CELLS - 180)
    steps = [
        (grid[:, :-1], grid[:, 1:]),
        (grid[:-1], grid[1:]),
        (grid[:-1, :-1], grid[1:, 1:]),
        (grid[:-1, 1:], grid[1:, :-1]),
    ]
    a, b = (np.concatenate([step[end].ravel() for step in steps]) for end in (0, 1))
    graph = coo_array((arc_km(at[a], at[b]) * (price[a] + price[b]), (a, b)), shape=(side**2, side**2))
    cost, before = dijkstra(graph, directed=False, indices=grid[reach, reach], return_predecessors=True)
    down, across = cells(targets)
    down, across = down - row + reach, (across - column + reach) % earth.sea.shape[1]
    if not len(inside := np.flatnonzero((down >= 0) & (down < side) & (across < side))):
        return None
    ends = grid[down[inside], across[inside]]
    path = [ends[best := cost[ends].argmin()]]
    while before[path[-1]] >= 0:
        path.append(before[path[-1]])
    corners = at[[*path[::4], path[-1]]]
    return int(inside[best]), float(arc_km(corners[:-1], corners[1:]).sum())


def harbours(
    earth: Earth, ports: list[dict], points: np.ndarray, joined: np.ndarray
) -> tuple[dict, dict, dict, list]:
    """Joins each port to the `joined` nodes of the network.

    Gives the node of each new point, the km of each new link, each port's node, and the nodes offshore.
    """
    tree, added, berths, new, offings = KDTree(points[joined]), {}, {}, {}, []

    for port in ports:
        north, east = port["latitude"], port["longitude"]
        quay = unit_vectors(north, east)
        near = joined[tree.query(quay, 30)[1]]
        lane_km = arc_km(points[near[0]], quay)
        water = nearest_cell(earth.sea, north, east, 5)
        if not (water or port["size"] or lane_km < RIVER_KM or nearest_cell(earth.sea, north, east, 12)):
            continue
        number = point_numbers(*np.array(water or (north, east)))
        start = unit_vectors(*degrees(number))
        links = {}
        if water and (seen := next((each for each in near if earth.is_open(start, points[each])), None)):
            links[seen] = arc_km(start, points[seen])
        # From a narrow harbour, the only lane in sight may lie far off and the wrong way.
        if min(links.values(), default=np.inf) > 1.3 * lane_km + 15:
            if lane_km < RIVER_KM:
                links[near[0]] = arc_km(start, points[near[0]])
            elif link := way_out(earth, start, points[joined], 2 * lane_km + 60):
                links[joined[link[0]]] = max(link[1], arc_km(start, points[joined[link[0]]]))
        if not links and (water or port["size"]):
            links[near[0]] = arc_km(start, points[near[0]])
        if links:
            berths[port["code"]] = new.setdefault(int(number), len(points) + len(new))
            added |= {(target, berths[port["code"]]): km for target, km in links.items()}
        # Short cuts need a clear view, which a harbour seldom has.
        if water and port["size"] and len(outside := earth.offing(north, east)):
            at, km = way_out(earth, start, unit_vectors(*degrees(outside)), 90)
            offings.append(new.setdefault(int(outside[at]), len(points) + len(new)))
            if offings[-1] != berths[port["code"]]:
                added[tuple(sorted((berths[port["code"]], offings[-1])))] = km
    return new, added, berths, offings


def sea_network(earth: Earth, listed: list[dict], others: list[dict], file: Path) -> set[str]:
    """Gives the codes of the ports that ships reach."""
    numbers, pairs = np.unique(shipping_lanes(), return_inverse=True)
    pairs = np.sort(pairs.reshape(-1, 2), axis=1)
    points = unit_vectors(*degrees(numbers))
    lengths = dict(zip(map(tuple, pairs), arc_km(points[pairs[:, 0]], points[pairs[:, 1]]), strict=True))
    part = connected_components(graph_of(lengths, len(numbers)))[1]
    joined = np.flatnonzero(part == np.bincount(part).argmax())
    new, added, berths, offings = harbours(earth, listed + others, points, joined)
    network = len(numbers)
    numbers = np.concatenate([numbers, list(new)])
    norths, easts = degrees(numbers)
    points = unit_vectors(norths, easts)
    # No short cut enters the ice, and none ends at a minor port unless it begins there.
    usable = earth.sea[cells(points)] & (norths > -57) & (norths < np.where(np.abs(easts - 10) < 40, 72, 65))
    usable[:network] &= np.isin(np.arange(network), joined)
    major = np.arange(len(numbers)) < network
    major[[berths[port["code"]] for port in listed] + offings] = True
    tree = KDTree(points)

    def in_sight(a: int, b: int) -> bool:
        return earth.is_open(points[a], points[b])

    for reach in SHORT_CUTS_KM:
        graph = graph_of(lengths | added, len(numbers))
        for a in np.flatnonzero(usable & (major | (reach <= 320))):
            near = np.array(tree.query_ball_point(points[a], reach / EARTH_RADIUS_KM, return_sorted=True))
            near = near[usable[near] & major[near] & (near < a)]
            near = near[arc_km(points[near], points[a]) > reach / 2 - 20]
            for b, _ in short_cuts(graph, points, a, near, reach, SEA_DETOUR, partial(in_sight, a)):
                added[b, a] = arc_km(points[a], points[b])
    pairs = np.array(sorted(added))
    used, ends = np.unique(numbers[pairs], return_inverse=True)
    ends = ends.reshape(-1, 2)
    extra = np.array([added[a, b] for a, b in pairs]) - arc_km(points[pairs[:, 0]], points[pairs[:, 1]])
    np.savez_compressed(
        file,
        point_steps=np.diff(used, prepend=0),
        ends=ends.T.astype(np.int16, order="C"),
        extra_km=np.rint(extra.clip(0)).astype(np.int16),
        ports=np.array(list(berths), "S5"),
        berths=np.searchsorted(used, numbers[list(berths.values())]).astype(np.int16),
    )
    return set(berths)
