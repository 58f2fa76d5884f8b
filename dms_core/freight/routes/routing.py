"""A route: for each mode its gateways, its length and its estimates."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product

from dms_core.freight import closed_canals
from dms_core.freight.places import find_gateway, find_place, km_between, rough_km
from dms_core.freight.routes.estimates import dollars_per_kg, transit_days
from dms_core.freight.routes.gateways import Access, chosen_gateway, remoteness, usual_gateways
from dms_core.freight.routes.outlines import great_circle
from dms_core.freight.routes.overland import drive
from dms_core.freight.routes.seaways import voyage
from dms_core.model import InputError
from dms_core.model.supply import Path, Place, Route, Way

#: In choosing between coasts, a km by road weighs as this many at sea.
_ROAD_WEIGHT = 3
#: Another coast is taken only if it makes the way this much shorter than the usual one does.
_OTHER_COAST = 1.1
#: Sea and air make no sense if their road legs are this share of driving all the way.
_MOST_ROAD_SHARE = 0.8
#: A delivery within one place, and the haul to or from a city's rail terminal.
_LOCAL_KM, _TO_TERMINAL_KM = 20.0, 50.0
_SHORTEST_RAIL_KM = 200


def route(
    origin: str | Place,
    destination: str | Place,
    *,
    avoid: str | Iterable[str] = (),
    gateways: Iterable[str | Place] = (),
) -> Route:
    """The ways from one place to another by sea, air, road and rail, worked out offline.

    Args:
        origin, destination: A country, city, port or airport, by name or code: "Vietnam", "Austin, TX",
            "CNSHA" or "AMS". Or a place of an earlier route.
        avoid: The canals to take as closed: "suez", "panama" or both.
        gateways: Ports and airports to use. Each replaces the usual one of its kind at the end to which it is
            nearer. A city's name means its port; for the airport, give its code.

    Raises:
        InputError: A place is unknown or fits several, and the message suggests what to write. Or a canal is
            unknown, or no road leads to a gateway.

    Example:
        >>> usual, closed = route("Ningbo", "Hamburg"), route("Ningbo", "Hamburg", avoid="suez")
        >>> usual.sea.via, usual.air.end.code
        (('suez',), 'HAM')
        >>> closed.sea.km > usual.sea.km + 5000
        True
    """
    given = [gateways] if isinstance(gateways, str | Place) else list(gateways)
    steps = [partial(_end, origin, destination), partial(_end, destination, origin)]
    places, errors = [], []
    for step in steps + [partial(find_gateway, each) for each in given]:
        try:
            places.append(step())
        except InputError as error:
            errors.append(error)
    if errors:
        problems = dict.fromkeys(problem for error in errors for problem in error.problems)
        raise errors[0] if len(problems) == 1 else InputError(problems)
    return _route(places[0], places[1], closed_canals(avoid), tuple(places[2:]))


def _end(given: str | Place, other: str | Place) -> Place:
    return given if isinstance(given, Place) else find_place(given, other_end=str(other))


@lru_cache(maxsize=4096)
def _route(origin: Place, destination: Place, closed: tuple[str, ...], gateways: tuple[Place, ...]) -> Route:
    if closed:
        usual = _route(origin, destination, (), gateways)
        return replace(usual, sea=usual.sea and _diverted(usual.sea, closed), avoid=closed)
    road = _overland("road", origin, destination)
    sea = air = None
    ends = _ends(origin, destination, "port", gateways, _sailing_km, road)
    if ends and (sailed := voyage(ends[0].gateway, ends[1].gateway)):
        sea = _way("sea", sailed.km, *ends, sailed.path, sailed.via)
    if ends := _ends(origin, destination, "airport", gateways, rough_km, road):
        start, end = ends[0].gateway, ends[1].gateway
        air = _way("air", km_between(start, end), *ends, great_circle(start, end))
    rail = _overland("rail", origin, destination) if road and road.km >= _SHORTEST_RAIL_KM else None
    return Route(origin, destination, sea, air, road, rail)


def _diverted(usual: Way, closed: tuple[str, ...]) -> Way | None:
    """The gateways and the rate stay as they are."""
    if not set(closed) & set(usual.via):
        return usual
    if not (sailed := voyage(usual.start, usual.end, closed)):
        return None
    days = transit_days("sea", sailed.km, usual.road_km, usual.km)
    return replace(usual, km=round(sailed.km, 0), days=days, via=sailed.via, path=sailed.path)


def _sailing_km(start: Place, end: Place) -> float:
    found = voyage(start, end)
    return found.km if found else math.inf


def _ends(
    origin: Place,
    destination: Place,
    kind: str,
    gateways: tuple[Place, ...],
    main_km: Callable[[Place, Place], float],
    road: Way | None,
) -> tuple[Access, Access] | None:
    """The gateway at each end, chosen with every canal open. None where the mode makes no sense."""
    if origin == destination:
        return None
    asked: tuple[list[Place], list[Place]] = ([], [])
    for gateway in gateways:
        if gateway.kind == kind:
            asked[remoteness(destination, gateway) < remoteness(origin, gateway)].append(gateway)
    options = [
        [chosen_gateway(place, min(own, key=lambda each: remoteness(place, each)))]
        if own
        else usual_gateways(place, kind)
        for place, own in zip((origin, destination), asked, strict=True)
    ]
    best, least = None, math.inf
    for (i, start), (j, end) in product(enumerate(options[0]), enumerate(options[1])):
        legs, times = _ROAD_WEIGHT * (start.road_km + end.road_km), _OTHER_COAST ** (bool(i) + bool(j))
        # No way is shorter than the straight line, which saves working most of them out.
        if (rough_km(start.gateway, end.gateway) + legs) * times < least:
            weight = (main_km(start.gateway, end.gateway) + legs) * times
            best, least = ((start, end), weight) if weight < least else (best, least)
    if not best or best[0].gateway == best[1].gateway:
        return None
    return None if road and best[0].road_km + best[1].road_km >= _MOST_ROAD_SHARE * road.km else best


def _overland(mode: str, origin: Place, destination: Place) -> Way | None:
    if not (found := drive(origin, destination, mode)):
        return None
    # A port has its own rail terminal, and a country has no address to drive to.
    start, end = (
        Access(place, _TO_TERMINAL_KM if mode == "rail" and place.kind in ("city", "airport") else 0.0)
        for place in (origin, destination)
    )
    return _way(mode, max(found.km, _LOCAL_KM), start, end, found.path)


def _way(mode: str, km: float, start: Access, end: Access, path: Path, via: tuple[str, ...] = ()) -> Way:
    km, before_km, after_km = (round(each, 0) for each in (km, start.road_km, end.road_km))
    days, rate = (
        transit_days(mode, km, before_km + after_km, km),
        dollars_per_kg(mode, km, before_km + after_km),
    )
    return Way(mode, km, start.gateway, end.gateway, before_km, after_km, days, rate, via, path)
