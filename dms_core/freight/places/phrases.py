"""Every place that a text may mean: by a code, by a name, or by a name with its region and country."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

from dms_core.freight.places.airport_names import airports_named, cargo_airports_called, cargo_airports_titled
from dms_core.freight.places.areas import lies_in, parts_of, splits, without_title
from dms_core.freight.places.codes_of_places import by_iata, by_locode, by_short_code, country_entry
from dms_core.freight.places.folding import name_key, words_of
from dms_core.freight.places.gazetteer import (
    Entry,
    cargo_airports,
    countries,
    country_coded,
    country_named,
    lists,
    regions_named,
)
from dms_core.freight.places.globe import rough_km
from dms_core.freight.places.namesakes import Namesake, are_one, leading, namesakes

_LONGEST_TEXT, _MOST_WORDS = 200, 14
_POSTCODE = re.compile(
    r"\b(?:[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d|\d{4} ?[A-Z]{2}(?= [A-Z][a-z])"
    r"|(?:[A-Z]{1,2}-)?\d{2,}(?:-\d+)?)\b"
)
_PORT = re.compile(
    r"(?i)\b(?:(?:sea ?)?port (?:of|de)|puerto de|porto d[ei]|(?:sea ?)?port|harbou?r|hafen|pt)\b|港$"
)
_AIRPORT = re.compile(
    r"(?i)\b(?:(?:international|int'?l\.?) )?"
    r"(?:airport(?: of)?|apt|flughafen|a[eé]ro(?:port|puerto)(?: de)?)\b|(?:国际)?机场$"
)
_TERMS = re.compile(r"(?i)^(?:made in|exw|fca|fob|cfr|cif|cip|dap|ddp) (?=\w{2})(?!airport)")
#: An empty cell, not Namibia.
_NOT_AVAILABLE = re.compile(r"(?i)\W*n\W+a\W*|[^\w(]+na\W*")
#: A code and a name agree if their places are this near.
_AGREEING_KM = 150


def _bearers(name: str, areas: list[str]) -> list[Namesake]:
    key = name_key(name)
    every = namesakes(key) or namesakes(name_key(without_title(name)))
    found = [each for each in every if all(lies_in(each.entry, area) for area in areas)]
    if len(found) > 1 and key in lists()["prevailing"]:
        code_or_name, _, country = lists()["prevailing"][key].partition(", ")
        for each in found:
            place = each.entry.place
            if place.code == code_or_name or (place.name, place.country) == (code_or_name, country):
                return [each]
    if areas or not found:
        return leading(found)
    # "Florida" is not the town in Cuba, but "Osaka" is the city in the prefecture.
    regions = regions_named(name) if len(key) > 3 else []
    is_city = not regions or any(
        each.weight >= 200_000
        or (each.is_own_name and (each.entry.place.country, each.entry.region) in regions)
        for each in found
    )
    return leading(found) if is_city and key not in lists()["not_alone"] else []


def _named(name: str, areas: list[str], wants_port: bool) -> list[Entry]:
    if (country := country_named(name)) and all(lies_in(country_entry(country), area) for area in areas):
        # Singapore and Hong Kong are ports too.
        own = [each.port for each in namesakes(name_key(name))] if wants_port else []
        return [each for each in own if each and each.size and each.place.country == country][:1] or [
            country_entry(country)
        ]
    if found := _bearers(name, areas):
        return [each.port if wants_port and each.port else each.entry for each in found]
    airport = cargo_airports().get(lists()["prevailing"].get(name_key(name), ""))
    return [airport] if airport and all(lies_in(airport, area) for area in areas) else []


def _by_name(parts: list[str], wants_port: bool) -> list[Entry]:
    return next((found for name, areas in splits(parts) if (found := _named(name, areas, wants_port))), [])


def _agrees(coded: Entry, named: Entry) -> bool:
    if named.place.kind == "country":
        return lies_in(coded, named.place.code)
    return rough_km(coded.place, named.place) < _AGREEING_KM


def _by_code_and_name(parts: list[str]) -> list[Entry]:
    """As in "Shanghai (CNSHA)" or "CN - China". Where the two disagree, both."""
    words = " ".join(parts).split()
    choices = [(part, parts[:at] + parts[at + 1 :]) for at, part in enumerate(parts)]
    choices += [(words[0], [" ".join(words[1:])]), (words[-1], [" ".join(words[:-1])])]
    for code, others in choices:
        rest = ", ".join(others)
        if not code.isupper() or not rest:
            continue
        if (country := country_coded(code)) and country_named(rest) == country:
            return [country_entry(country)]
        if not (coded := by_locode(code) or by_iata(code)):
            continue
        if len(code) > 3 and not coded.size and (country_named(code) or namesakes(name_key(code))):
            continue
        named = [*readings(rest), *(each.entry for each in namesakes(name_key(others[0])))]
        own, given = set(words_of(coded.place.name)), set(words_of(rest))
        if (
            own == given
            or (coded.place.kind == "airport" and given <= own)
            or any(_agrees(coded, each) for each in named)
        ):
            return [coded]
        if coded.place.kind != "airport":
            return [coded, *named]
    return []


def _by_neighbour(parts: list[str]) -> list[Entry]:
    """A place with another name for it, or with its city: "Mumbai (Bombay)" or "Yantian, Shenzhen"."""
    near = readings(", ".join(parts[1:]))
    if len(near) != 1 or near[0].place.kind == "country":
        return []
    found = (each.entry for each in namesakes(name_key(parts[0])))
    return [each for each in found if are_one(each, near[0])][:1]


def _airport(rest: str) -> list[Entry]:
    parts = parts_of(rest)
    if parts and len(parts[0]) == 3 and parts[0].isupper() and (coded := by_iata(parts[0])):
        return [coded] if all(lies_in(coded, area) for area in parts[1:]) else []
    towns = _by_name(parts, False)
    if len(towns) == 1 and towns[0].place.kind == "country":
        return [cargo_airports()[code] for code in countries()[towns[0].place.code].airports]
    for name, areas in splits(parts):
        if len(towns) > 1:
            found = [each for town in towns[:5] for each in airports_named(name, town.place)]
        else:
            found = airports_named(name, towns[0].place if towns else None)
            found += [] if areas else cargo_airports_titled(name)
        # An airport's region is not known, and where a town was found, that has been checked.
        if found := [each for each in found if towns or all(lies_in(each, area) for area in areas)]:
            return list(dict.fromkeys(found))
    return []


def _whole(text: str, wants_port: bool) -> list[Entry]:
    """The text as one code or one name. "CHINA", "Cavan" and "Goa" are not codes, though they look it."""
    key = name_key(text)
    if country_named(text):
        return _named(text, [], wants_port)
    if key in lists()["shared_names"]:
        return [country_entry(code) for code in lists()["shared_names"][key].split()]
    if key in lists()["not_alone"]:
        return []
    coded = by_short_code(text) or ([port] if (port := by_locode(text)) else [])
    is_major = bool(coded) and (coded[0].size != "" or coded[0].place.kind == "country")
    if is_major and (text.isupper() or coded[0].place.kind == "country"):
        return coded
    named = _named(text, [], wants_port) if len(key) > 2 or not key.isascii() else []
    if not (coded and named):
        return named or ([] if text.istitle() and len(key) == 3 and regions_named(text) else coded)
    if not (text.isupper() or (is_major and len(key) == 3)):
        return named
    if _agrees(coded[0], named[0]):
        return coded if text.isupper() else named
    return coded if text.isupper() and len(key) == 3 and named[0].inhabitants < 100_000 else named + coded


def _tidied(text: str) -> str:
    with suppress(UnicodeError):
        text = text.encode("latin-1").decode()  # UTF-8 that was read as Latin-1, as in "CÃ´te d'Ivoire"
    return _TERMS.sub("", " ".join(unicodedata.normalize("NFKC", text).split()))


@lru_cache(maxsize=4096)
def readings(text: str, wants_port: bool = False) -> tuple[Entry, ...]:
    """Empty for an unknown place, several for an ambiguous one. `wants_port` takes a city for its port."""
    text = _tidied(text)
    if len(text) > _LONGEST_TEXT or len(text.split()) > _MOST_WORDS or _NOT_AVAILABLE.fullmatch(text):
        return ()
    if found := _whole(text, wants_port):
        return tuple(found)
    bare = _POSTCODE.sub(" ", text)
    if not (parts := parts_of(bare)):
        return ()
    if _AIRPORT.search(bare):
        return tuple(_by_code_and_name(parts) or _airport(_AIRPORT.sub(" ", bare)))
    found = _by_name(parts, wants_port) or _by_code_and_name(parts) or _by_neighbour(parts)
    if not found and _PORT.search(bare):
        found = _by_name(parts_of(_PORT.sub(" ", bare, count=1)), True)
        # "Port Arthur" is not the town of Arthur.
        if re.match(r"(?i)port (?!of )", bare):
            found = [each for each in found if each.size]
    return tuple(found or cargo_airports_called(bare))
