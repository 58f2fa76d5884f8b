"""The airport that "Frankfurt Airport" or "Tan Son Nhat International Airport" means."""

from functools import cache

from dms_core.freight.places.folding import words_of
from dms_core.freight.places.gazetteer import Entry, airport_rows, airports, cargo_airports, lists
from dms_core.freight.places.globe import rough_km
from dms_core.model.supply import Place

#: How far from a city an airport lies that bears its name, and one that only serves it.
_NAMED_KM, _SERVING_KM = 100, 60


@cache
def _words() -> dict[str, set[str]]:
    return {row["iata"]: set(words_of(f"{row['name']} {row['city']}")) for row in airport_rows()}


def _rank(airport: Entry) -> tuple[bool, bool, bool]:
    return airport.size == "hub", airport.is_gateway, "International" in airport.place.name


def airports_named(name: str, town: Place | None) -> list[Entry]:
    """Several if the name leaves it open. `town` is the place of that name, if there is one."""
    wanted = set(words_of(name))
    found = [airports()[code] for code, words in _words().items() if wanted and wanted <= words]
    if town and town.kind != "airport":
        near = [each for each in found if rough_km(each.place, town) < _NAMED_KM]
        if not near and (cargo := [each for each in found if each.is_gateway]):
            return cargo  # named after a person, like a town elsewhere
        usual = set(words_of(town.name))
        near = near or [
            airport
            for code, words in _words().items()
            if usual <= words and rough_km((airport := airports()[code]).place, town) < _NAMED_KM
        ]
        near = near or [
            each
            for each in cargo_airports().values()
            if each.place.country == town.country and rough_km(each.place, town) < _SERVING_KM
        ]
        return sorted(near, key=lambda each: (_rank(each), -rough_km(each.place, town)))[-1:]
    return [each for each in found if each.is_gateway] or found


@cache
def _cargo_words() -> list[tuple[str, set[str], set[str]]]:
    return [
        (code, set(words_of(town)), set(words_of(f"{town} {name}")) - {"international"})
        for code, (town, name) in lists()["airport_words"].items()
    ]


def cargo_airports_called(text: str) -> list[Entry]:
    """By its city and a part of its name, without the word airport: "Paris Charles de Gaulle"."""
    given = set(words_of(text))
    return [cargo_airports()[code] for code, town, whole in _cargo_words() if town < given <= whole]


def cargo_airports_titled(name: str) -> list[Entry]:
    """Those with just this name. It may also be a town's elsewhere: Bole, in Addis Ababa and in China."""
    title = [*words_of(name), "international", "airport"]
    return [each for each in cargo_airports().values() if words_of(each.place.name) == title]
