"""The tables of data/places. Each is read on first use, and a city only when it is asked for."""

import csv
import gzip
import json
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from dms_core.freight.places.folding import country_key, name_key
from dms_core.model.supply import Place
from dms_core.resources import DATA_FOLDER

PLACES_FOLDER = DATA_FOLDER / "places"


@dataclass(frozen=True)
class Entry:
    place: Place
    #: GeoNames' code of its state or province, within the country; "" if unknown.
    region: str = ""
    inhabitants: int = 0
    #: "hub" or "gateway" for a port or airport that is chosen unasked, "listed" for another container port.
    size: str = ""

    @property
    def is_gateway(self) -> bool:
        return self.size in ("hub", "gateway")


@dataclass(frozen=True)
class Country:
    #: It lies at the country's main city.
    place: Place
    #: The codes of its main gateways, the usual one first. The ports may be a neighbour's.
    ports: tuple[str, ...]
    airports: tuple[str, ...]
    in_single_market: bool


@cache
def lists() -> dict[str, Any]:
    """The small tables, as data/make_places.py describes them."""
    return json.loads(gzip.decompress((PLACES_FOLDER / "countries.json.gz").read_bytes()))


@cache
def _lines(name: str) -> list[str]:
    return gzip.decompress((PLACES_FOLDER / f"{name}.tsv.gz").read_bytes()).decode().split("\n")


@cache
def countries() -> dict[str, Country]:
    return {
        code: Country(Place(name, "country", code, code, *position), tuple(by_sea), tuple(by_air), market)
        for code, (name, position, by_sea, by_air, market) in lists()["countries"].items()
    }


def country_named(text: str) -> str | None:
    """The code of a country with this name. Its ISO codes are not names."""
    names = lists()["country_names"]
    return names.get(name_key(text)) or names.get(country_key(text))


def country_coded(text: str) -> str | None:
    code = name_key(text).upper()
    return code if code in countries() else lists()["three_letters"].get(code)


def regions_named(text: str) -> list[tuple[str, str]]:
    """Country and region code of each state or province with this name or abbreviation."""
    return [(each[:2], each[2:]) for each in lists()["region_keys"].get(name_key(text), "").split()]


def region_name(entry: Entry) -> str:
    return lists()["region_names"].get(entry.place.country + entry.region, "")


@cache
def ports() -> dict[str, Entry]:
    """By UN/LOCODE."""
    rows = (line.split("\t") for line in _lines("ports"))
    return {
        code: Entry(Place(name, "port", code[:2], code, float(north), float(east)), region, 0, size)
        for code, name, north, east, region, size in rows
    }


@cache
def cargo_airports() -> dict[str, Entry]:
    """By IATA code."""
    return {
        code: Entry(Place(name, "airport", country, code, north, east), size=size)
        for code, (name, country, north, east, size) in lists()["cargo_airports"].items()
    }


@cache
def airport_rows() -> list[dict[str, str]]:
    with files("airportsdata").joinpath("airports.csv").open(encoding="utf-8") as file:
        rows = csv.reader(file)
        header = next(rows)
        iata = header.index("iata")
        return [dict(zip(header, row, strict=True)) for row in rows if row[iata]]


@cache
def airports() -> dict[str, Entry]:
    """All that have an IATA code."""
    return {
        row["iata"]: Entry(
            Place(row["name"], "airport", row["country"], row["iata"], float(row["lat"]), float(row["lon"]))
        )
        for row in airport_rows()
    } | cargo_airports()


@cache
def city(row: int) -> Entry:
    name, country, region, north, east, thousands = _lines("cities")[row].split("\t")
    return Entry(
        Place(name, "city", country, "", int(north) / 100, int(east) / 100), region, 1000 * int(thousands)
    )


def _first_cell(line: str) -> str:
    return line.partition("\t")[0]


def _city_key(line: str) -> str:
    return name_key(_first_cell(line))


def cities_named(key: str) -> Iterator[Entry]:
    lines = _lines("cities")
    row = bisect_left(lines, key, key=_city_key)
    while row < len(lines) and _city_key(lines[row]) == key:
        yield city(row)
        row += 1


def cities_also_named(key: str) -> list[Entry]:
    lines = _lines("other_names")
    row = bisect_left(lines, key, key=_first_cell)
    found, *rows = lines[min(row, len(lines) - 1)].split("\t")
    return [city(int(each)) for each in rows] if found == key else []


def all_cities() -> list[Entry]:
    return [city(row) for row in range(len(_lines("cities")))]
