"""The land and sea networks of data/places, drawn on Natural Earth's coasts. make_places.py calls this.

land.npz  towns about 90 km apart, and the links between them that stay on land and cross open borders
sea.npz   what is added to searoute's network: each port's way out, and short cuts over open water
"""

import json
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from dms_core.freight.places.globe import EARTH_RADIUS_KM, arc_km, unit_vectors
from dms_core.freight.routes.marnet import degrees, point_numbers, shipping_lanes

CELLS = 50  # to a degree: 2.2 km
SAMPLE_KM = 1.2
#: Towns on a shore lie closer, so that a way round a bay or a lake has one at its corner.
TOWN_SPACING_KM, SHORE_SPACING_KM = 90, 35
ROAD_LINKS_KM = (50, 75, 110, 140, 180, 250, 350, 500, 900)
#: A short cut is added where the network's way is this many times as long.
ROAD_DETOUR, SEA_DETOUR = 1.05, 1.1
SHORT_CUTS_KM = (40, 80, 160, 320, 640, 1280)
#: A port this near a shipping lane, but not near the sea, lies on a river or a lake that ships use.
RIVER_KM = 25
UNNUMBERED = {
    "Somaliland": "SO",
    "Kosovo": "XK",
    "N. Cyprus": "CY",
    "Baikonur": "KZ",
    "Siachen Glacier": "IN",
}

Spot = tuple[float, float, str]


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


def towns_on_land(earth: Earth, towns: list[Spot], served: list[Spot], fixed: list[Spot]) -> list[Spot]:
    """Enough towns that the nearest one in a place's country is on that place's land mass."""
    points = unit_vectors(*np.array([town[:2] for town in towns]).T)
    tree, chosen = KDTree(points), list(fixed)
    codes, water = np.array([town[2] for town in towns]), ~earth.drivable
    spacing = np.array(
        [SHORE_SPACING_KM if nearest_cell(water, *town[:2], 11) else TOWN_SPACING_KM for town in towns]
    )
    covered = np.zeros(len(towns), bool)
    for index, town in enumerate(towns):
        if not covered[index]:
            chosen.append(town)
            near = np.array(tree.query_ball_point(points[index], TOWN_SPACING_KM / EARTH_RADIUS_KM))
            covered[
                near[(codes[near] == town[2]) & (arc_km(points[near], points[index]) < spacing[near])]
            ] = True
    chosen = [(round(north, 2), round(east, 2), code) for north, east, code in chosen]

    def described(spot: Spot) -> tuple[np.ndarray, int]:
        return unit_vectors(*spot[:2]), earth.mass[cells(unit_vectors(*earth.ashore(*spot[:2])))]

    for code in sorted({spot[2] for spot in served}):
        own = [described(spot) for spot in chosen if spot[2] == code]
        wanting = [(spot, *described(spot)) for spot in served if spot[2] == code]
        count = -1
        while count != len(own):
            count, at = len(own), np.array([each[0] for each in own]).reshape(-1, 3)
            for spot, point, mass in wanting:
                km = arc_km(at, point)
                if (
                    not own
                    or km.min() > 2 * TOWN_SPACING_KM
                    or (km.min() > 1 and own[km.argmin()][1] != mass)
                ):
                    chosen.append((round(spot[0], 2), round(spot[1], 2), code))
                    own.append((point, mass))
                    at = np.vstack([at, point])
    return chosen


def land_network(
    earth: Earth, towns: list[Spot], served: list[Spot], rules: dict[str, Any], file: Path
) -> None:
    crossings = [
        (each, kind == "fixed_links")
        for kind in ("fixed_links", "lorry_links")
        for each in rules[kind].values()
    ]
    ends = [(each[at + 1], each[at + 2], each[at]) for each, _ in crossings for at in (0, 3)]
    nodes = towns_on_land(earth, towns, served, ends)
    codes = np.array([node[2] for node in nodes])
    points = unit_vectors(*np.array([earth.ashore(*node[:2]) for node in nodes]).T)
    mass = np.where(np.isin(codes, rules["roadless"].split()), 0, earth.mass[cells(points)])
    closed = {frozenset(pair.split("-")) for pair in rules["closed_borders"].split()}
    railways = [set(group.split()) for group in rules["railways"]]

    def has_rails(countries: list[str]) -> bool:
        return any(set(countries) <= group for group in railways)

    links = {
        (2 * at, 2 * at + 1): rails and has_rails([each[0], each[3]])
        for at, (each, rails) in enumerate(crossings)
    }

    def crossed(a: int, b: int) -> list[str] | None:
        """The countries on the way, if a lorry could take it straight or with one slight bend."""
        if (line := earth.dry_line(points[a], points[b])) is None:
            return None
        under = earth.country[line]
        passed = [earth.codes[each] for each in under[np.diff(under, prepend=0) != 0] if each > 1]
        passed = [codes[a], *passed, codes[b]]
        return None if closed & {frozenset(pair) for pair in pairwise(passed)} else passed

    tree = KDTree(points)
    for reach in ROAD_LINKS_KM:
        graph = graph_of({link: arc_km(*points[list(link)]) for link in links}, len(nodes))
        for a in np.flatnonzero(mass):
            near = np.array(tree.query_ball_point(points[a], reach / EARTH_RADIUS_KM, return_sorted=True))
            near = near[(mass[near] == mass[a]) & (near > a)]
            # A long link is for empty country: a small gain would only skip the bends that roads have too.
            detour = ROAD_DETOUR if reach <= 500 else 1.25
            for b, passed in short_cuts(graph, points, a, near, reach, detour, partial(crossed, a)):
                links[a, b] = has_rails(passed)
    # A town behind a fjord or on a spit sees no other, and is joined to the nearest of its country.
    while True:
        part = connected_components(graph_of(dict.fromkeys(links, 1.0), len(nodes)))[1]
        sizes, joins = np.bincount(part), {}
        for a in np.flatnonzero((mass > 0) & (sizes[part] < 50)):
            if len(others := np.flatnonzero((mass == mass[a]) & (codes == codes[a]) & (part != part[a]))):
                km = arc_km(points[others], points[a])
                joins[part[a]] = min(joins.get(part[a], (np.inf,)), (km.min(), a, others[km.argmin()]))
        if not joins:
            break
        links |= {(min(a, b), max(a, b)): has_rails([codes[a]]) for _, a, b in joins.values()}
    # Neighbours with neighbouring numbers compress well.
    position = np.rint(100 * np.array([node[:2] for node in nodes])).astype(np.int16)
    order = np.lexsort((position[:, 1], position[:, 0] // 300, codes))
    pairs = np.sort(np.argsort(order)[np.array(list(links))], axis=1)
    rows = np.lexsort(pairs.T[::-1])
    np.savez_compressed(
        file,
        hundredths=position[order].T.copy(),
        country=codes[order].astype("S2"),
        start=pairs[rows, 0].astype(np.int16),
        step=np.diff(pairs[rows]).ravel().astype(np.int16),
        rails=np.array(list(links.values()))[rows],
    )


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
