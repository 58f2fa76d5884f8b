"""The ports and airports through which a place's freight may go, each with its road leg."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from dms_core.freight.places import (
    Entry,
    airports,
    arc_km,
    cargo_airports,
    countries,
    ports,
    rough_km,
    unit_vectors,
)
from dms_core.freight.routes.overland import drive, land_of, with_circuity
from dms_core.model import Floats, Ints, quoted, refusal
from dms_core.model.supply import Place

#: A gateway counts as so many times as far, and so many km further, if it is no hub, or lies abroad.
_NO_HUB, _HUB_IN_SINGLE_MARKET, _ABROAD = (1.25, 40), (1.25, 50), (1.8, 200)
#: A place this far from its nearest port may as well use the country's other coast. So may one for which
#: that coast is only a little further.
_INLAND_KM, _LITTLE_FURTHER_KM = 400, 150
#: An island without an airport of its own uses a neighbouring one only this near.
_OFFSHORE_KM = 50


@dataclass(frozen=True)
class Access:
    gateway: Place
    road_km: float = 0.0


@dataclass(frozen=True)
class _Choice:
    entries: list[Entry]
    points: Floats
    lands: Ints


@cache
def _choice(kind: str, minor_too: bool) -> _Choice:
    table = ports() if kind == "port" else airports() if minor_too else cargo_airports()
    entries = [each for each in table.values() if minor_too or each.is_gateway]
    points = unit_vectors(
        [each.place.latitude for each in entries], [each.place.longitude for each in entries]
    )
    return _Choice(entries, points, np.array([land_of(each.place) for each in entries]))


def _in_single_market(place: Place) -> bool:
    return place.country in countries() and countries()[place.country].in_single_market


def _felt_km(place: Place, entry: Entry, km: float) -> float:
    if entry.size != "hub":
        km = _NO_HUB[0] * km + _NO_HUB[1]
    if entry.place.country != place.country:
        is_open = entry.size == "hub" and _in_single_market(place) and _in_single_market(entry.place)
        times, further = _HUB_IN_SINGLE_MARKET if is_open else _ABROAD
        km = times * km + further
    return km


def _by_road(place: Place, gateway: Place) -> Access | None:
    found = drive(place, gateway)
    return Access(gateway, found.km) if found else None


def _nearest(place: Place, kind: str) -> Access | None:
    """A small port or airport serves only where the land mass has no other."""
    at = unit_vectors(place.latitude, place.longitude)
    for minor_too in (False, True):
        choice = _choice(kind, minor_too)
        straight_km = arc_km(choice.points, at)
        joined = np.flatnonzero(choice.lands == land_of(place))
        best, least = None, np.inf
        for index in joined[np.argsort(straight_km[joined], kind="stable")]:
            entry, at_least = choice.entries[index], with_circuity(straight_km.item(index))
            if at_least >= least:
                break
            access = _felt_km(place, entry, at_least) < least and _by_road(place, entry.place)
            if access and (felt := _felt_km(place, entry, access.road_km)) < least:
                best, least = access, felt
        if best:
            return best
    if kind == "port":
        # Every inhabited island has a quay, though we may not know its code.
        return Access(replace(place, kind="port", code=""))
    index = int(straight_km.argmin())
    if straight_km[index] > _OFFSHORE_KM:
        return None
    return Access(choice.entries[index].place, with_circuity(straight_km.item(index)))


def _main_gateways(country: str, kind: str) -> list[Place]:
    if country not in countries():
        return []
    if kind == "port":
        return [ports()[code].place for code in countries()[country].ports]
    return [cargo_airports()[code].place for code in countries()[country].airports]


@lru_cache(maxsize=4096)
def usual_gateways(place: Place, kind: str) -> tuple[Access, ...]:
    """Of kind "port" or "airport". Where there are several, the other end decides; the usual one is first."""
    if place.kind == kind:
        return (Access(place),)
    main = _main_gateways(place.country, kind)
    is_own = any(each.country == place.country for each in main)
    if place.kind == "country" and is_own:
        return tuple(map(Access, main))
    if not is_own and (found := tuple(access for each in main if (access := _by_road(place, each)))):
        return found
    if not (nearest := _nearest(place, kind)):
        return ()
    if kind == "airport" or len(main) < 2:
        return (nearest,)
    furthest_km = np.inf if nearest.road_km > _INLAND_KM else nearest.road_km + _LITTLE_FURTHER_KM
    others = [
        _by_road(place, each)
        for each in main
        if each != nearest.gateway and rough_km(place, each) < furthest_km
    ]
    return (nearest, *(each for each in others if each and each.road_km < furthest_km))


def chosen_gateway(place: Place, gateway: Place) -> Access:
    """One that the user asked for."""
    if place == gateway or (place.kind == "country" and place.country == gateway.country):
        return Access(gateway)
    if access := _by_road(place, gateway):
        return access
    raise refusal(
        f"No road joins {quoted(place)} and the gateway {quoted(gateway)}.",
        "Choose one on the same land mass.",
    )


def remoteness(place: Place, gateway: Place) -> float:
    """A country is as near as can be to its own gateways."""
    km = rough_km(place, gateway)
    return km / 1000 if place.kind == "country" and place.country == gateway.country else km
