"""The cities and ports that bear one name, and whether one of them is clearly the one meant."""

from dataclasses import dataclass, replace
from functools import lru_cache

from dms_core.freight.places.folding import name_key
from dms_core.freight.places.gazetteer import Entry, cities_also_named, cities_named, lists, ports
from dms_core.freight.places.globe import rough_km

#: A port and a city of one name that are this near are one place.
SAME_PLACE_KM = 70
#: For each size of port: the least inhabitants that it counts as, and how many times they count.
_PORT_WEIGHT = {"hub": (500_000, 4), "gateway": (150_000, 2), "listed": (50_000, 1), "": (5_000, 1)}
#: A city's other names include historic ones and nicknames, so they count for less.
_OTHER_NAME_SHARE = 0.25
#: How many times its rival a place must weigh. A rival that is itself a large city takes more.
_LEAD, _LEAD_OVER_LARGE, _LARGE = 5, 8, 250_000


@dataclass(frozen=True)
class Namesake:
    """A city, a port, or a city with its port."""

    city: Entry | None
    port: Entry | None
    is_own_name: bool = True

    @property
    def entry(self) -> Entry:
        """A city stands for its port only where liners call there: Hamburg, but not Paris."""
        if self.city and self.port and self.port.is_gateway:
            return replace(self.port, region=self.city.region, inhabitants=self.city.inhabitants)
        found = self.city or self.port
        assert found
        return found

    @property
    def weight(self) -> float:
        least, times = _PORT_WEIGHT[self.port.size if self.port else ""]
        return max(self.entry.inhabitants, least) * times * (1 if self.is_own_name else _OTHER_NAME_SHARE)


def _ports_named(key: str) -> list[Entry]:
    return [ports()[code] for code in lists()["port_names"].get(key, "").split()]


def are_one(a: Entry, b: Entry, km: float = SAME_PLACE_KM) -> bool:
    return a.place.country == b.place.country and rough_km(a.place, b.place) < km


@lru_cache(maxsize=4096)
def namesakes(key: str) -> tuple[Namesake, ...]:
    """The weightiest first."""
    own, harbours = list(cities_named(key)), _ports_named(key)
    found: list[Namesake] = []
    for town in sorted(own, key=lambda each: -each.inhabitants) + cities_also_named(key):
        near = [each for each in harbours + _ports_named(name_key(town.place.name)) if are_one(each, town)]
        port = max(near, key=lambda each: _PORT_WEIGHT[each.size], default=None)
        found.append(Namesake(town, port, town in own or bool(port and port.size and port in harbours)))
    found += [
        Namesake(None, port)
        for port in harbours
        if not any(are_one(port, each.city) for each in found if each.city)
    ]
    # GeoNames lists some cities twice, and some districts under their city's name.
    distinct: list[Namesake] = []
    for each in sorted(found, key=lambda each: (not each.is_own_name, -each.weight)):
        if not any(
            are_one(each.entry, other.entry, 25) and each.weight <= other.weight for other in distinct
        ):
            distinct = [other for other in distinct if not are_one(each.entry, other.entry, 25)] + [each]
    return tuple(sorted(distinct, key=lambda each: -each.weight))


def leading(found: list[Namesake]) -> list[Namesake]:
    """The first alone if it clearly dominates, else all."""
    if len(found) < 2:
        return found
    first, second = found[:2]
    container_ports = {each.port for each in found if each.port and each.port.size and each.is_own_name}
    outranked = not first.is_own_name and any(each.is_own_name and each.weight >= 100_000 for each in found)
    lead = _LEAD_OVER_LARGE if second.weight >= _LARGE else _LEAD
    return (
        [first]
        if first.weight >= lead * second.weight and len(container_ports) < 2 and not outranked
        else found
    )
