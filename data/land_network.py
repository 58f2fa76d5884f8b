"""places/land.npz: towns about 90 km apart, and the links that stay on land and cross open borders."""

from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from data.earth import Earth, cells, nearest_cell
from data.short_cuts import graph_of, short_cuts
from dms_core.freight.places.globe import EARTH_RADIUS_KM, arc_km, unit_vectors

#: Towns on a shore lie closer, so that a way round a bay or a lake has one at its corner.
TOWN_SPACING_KM, SHORE_SPACING_KM = 90, 35
ROAD_LINKS_KM = (50, 75, 110, 140, 180, 250, 350, 500, 900)
#: A short cut is added where the network's way is this many times as long.
ROAD_DETOUR = 1.05

Spot = tuple[float, float, str]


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
