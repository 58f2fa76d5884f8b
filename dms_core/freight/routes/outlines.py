"""A way's line on a map, with few points."""

import heapq

import numpy as np

from dms_core.freight.places import arc_km, points_of
from dms_core.model import Floats
from dms_core.model.supply import Path, Place

MOST_POINTS = 40
#: In square degrees. A corner that cuts off less cannot be seen.
_LEAST_AREA = 0.01
_FLIGHT_STEP_KM = 800


def _degrees(points: Floats) -> tuple[list[float], list[float]]:
    x, y, z = points.T
    east, north = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).round(2).tolist()
    return east, north


def outline(points: Floats) -> Path:
    """Drops the corner that cuts off the least area, until few are left (Visvalingam and Whyatt)."""
    east, north = _degrees(points)
    last = len(east) - 1
    before, after = list(range(-1, last)), list(range(1, last + 2))

    def area(at: int) -> float:
        a, b = before[at], after[at]
        to_a, to_b = (east[a] - east[at] + 180) % 360 - 180, (east[b] - east[at] + 180) % 360 - 180
        return abs(to_a * (north[b] - north[at]) - to_b * (north[a] - north[at])) / 2

    areas = {at: area(at) for at in range(1, last)}
    queue = sorted((size, at) for at, size in areas.items())
    while queue:
        size, at = heapq.heappop(queue)
        if areas.get(at) != size:
            continue
        if len(areas) + 2 <= MOST_POINTS and size >= _LEAST_AREA:
            break
        del areas[at]
        after[before[at]], before[after[at]] = after[at], before[at]
        for neighbour in (before[at], after[at]):
            if neighbour in areas:
                areas[neighbour] = area(neighbour)
                heapq.heappush(queue, (areas[neighbour], neighbour))
    return tuple((east[at], north[at]) for at in (0, *areas, last))


def great_circle(start: Place, end: Place) -> Path:
    a, b = points_of(start, end)
    share = np.linspace(0, 1, int(arc_km(a, b) / _FLIGHT_STEP_KM) + 2)[:, None]
    angle = max(float(np.arccos(np.clip(a @ b, -1, 1))), 1e-9)
    return tuple(zip(*_degrees(np.sin((1 - share) * angle) * a + np.sin(share * angle) * b), strict=True))
