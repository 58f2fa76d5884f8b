"""UN/LOCODE, IATA and ISO codes."""

import re

from dms_core.freight.places.folding import name_key
from dms_core.freight.places.gazetteer import (
    Entry,
    airports,
    cargo_airports,
    city,
    countries,
    country_coded,
    lists,
    ports,
)

#: Each is a country and also a cargo airport elsewhere, but in freight nearly always one of the two.
_RATHER_COUNTRIES = ("BEL", "DOM", "DZA", "GEO", "IND")
_RATHER_AIRPORTS = ("ALA", "ASM", "BLR", "COK", "FRA", "LCA", "MCO", "TLS")


def country_entry(code: str) -> Entry:
    return Entry(countries()[code].place)


def by_locode(text: str) -> Entry | None:
    if not re.fullmatch(r"[A-Za-z]{2}[ -]?[A-Za-z2-9]{3}", text):
        return None
    code = name_key(text).upper()
    if code in lists()["inland_codes"]:
        return city(lists()["inland_codes"][code])
    if port := ports().get(lists()["port_codes"].get(code, code)):
        return port
    # A place with a large airport has that airport's code after its country's: DEMUC.
    airport = cargo_airports().get(lists()["airport_cities"].get(code[2:], code[2:]))
    return airport if airport and airport.place.country == code[:2] and text.isupper() else None


def by_iata(text: str) -> Entry | None:
    if not re.fullmatch(r"[A-Za-z]{3}", text):
        return None
    code = lists()["airport_cities"].get(text.upper(), text.upper())
    return cargo_airports().get(code) or airports().get(code)


def by_short_code(text: str) -> list[Entry]:
    """Two or three letters. A country comes before a small airport; PER is Peru or Perth."""
    if not re.fullmatch(r"[A-Za-z]{2,3}", text):
        return []
    code = text.upper()
    if not (country := country_coded(code)):
        return [airport] if (airport := by_iata(code)) else []
    airport = cargo_airports().get(code)
    if not airport or code in _RATHER_COUNTRIES:
        return [country_entry(country)]
    if code in _RATHER_AIRPORTS or airport.place.country == country:
        return [airport]
    return [country_entry(country), airport]


def in_the_manner_of(text: str, other: str) -> Entry | None:
    """A code that is a country and a cargo airport, read as the other end's: CHN to FRA, or CAN to AMS."""
    code, other = text.strip().upper(), other.strip().upper()
    country, airport = lists()["three_letters"].get(code), cargo_airports().get(code)
    if not (country and airport) or (other in lists()["three_letters"]) == (other in cargo_airports()):
        return None
    if other in lists()["three_letters"]:
        return country_entry(country)
    return None if code in _RATHER_COUNTRIES else airport
