"""What to offer for a text that is not understood. Each suggestion is itself understood."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import cache

from dms_core.freight.places.areas import country_meant, parts_of, regions_meant
from dms_core.freight.places.codes_of_places import by_iata, country_entry
from dms_core.freight.places.folding import name_key, words_of
from dms_core.freight.places.gazetteer import Entry, all_cities, countries, country_named, lists, region_name
from dms_core.freight.places.namesakes import namesakes
from dms_core.freight.places.phrases import readings

_MOST = 5
#: Smaller cities are offered only under their exact name: among so many, one is always nearly right.
_LEAST_INHABITANTS = 50_000


def label(entry: Entry) -> str | None:
    """A text that means just this place, if there is one."""
    place = entry.place
    texts = [str(place)]
    if place.kind == "city":
        country = countries()[place.country].place.name if place.country in countries() else place.country
        texts = [f"{place.name}, {country}", f"{place.name}, {region_name(entry)}, {country}"]
        texts = texts[::-1] if place.country == "US" else texts
    return next((text for text in texts if [each.place for each in readings(text)] == [place]), None)


@cache
def _keys_by_length() -> dict[int, list[str]]:
    keys = {name_key(each.place.name) for each in all_cities() if each.inhabitants >= _LEAST_INHABITANTS}
    found: dict[int, list[str]] = {}
    for key in sorted(keys | set(lists()["port_names"]) | set(lists()["country_names"])):
        if " " not in key:
            found.setdefault(len(key), []).append(key)
    return found


def _bearing(key: str) -> list[Entry]:
    return [country_entry(code)] if (code := country_named(key)) else [each.entry for each in namesakes(key)]


def _spelt_alike(key: str) -> list[Entry]:
    keys = [each for size in range(len(key) - 2, len(key) + 3) for each in _keys_by_length().get(size, ())]
    keys = [each for each in keys if key[0] in each[:2] or key[1:2] == each[1:2]]
    found = [each for near in get_close_matches(key, keys, 8, 0.75) for each in _bearing(near)[:2]]
    return sorted(
        found,
        key=lambda each: each.place.kind != "country" and not each.is_gateway and each.inhabitants < 500_000,
    )


def _guesses(text: str) -> Iterator[Entry]:
    if not (parts := parts_of(text)):
        return
    key, words = name_key(parts[0]), words_of(text)[:12]
    country = country_meant(parts[-1]) if len(parts) > 1 else None
    if regions := regions_meant(parts[0]):
        inside = [each for each in all_cities() if (each.place.country, each.region) in regions]
        for town in sorted(inside, key=lambda each: -each.inhabitants)[:3]:
            yield from (each.entry for each in namesakes(name_key(town.place.name)) if each.city == town)
        yield from (country_entry(code) for code, _ in regions if code in countries())
        return
    if len(key) == 5 and (airport := by_iata(key[2:])) and airport.place.country == key[:2].upper():
        yield airport
    alike = _bearing(key)[:3] + _spelt_alike(key)
    yield from sorted(alike, key=lambda each: each.place.country != country)[: _MOST - bool(country)]
    for size in (3, 2, 1):
        for start in range(len(words) - size + 1):
            if len(part := "".join(words[start : start + size])) > 3:
                yield from (
                    each
                    for each in _bearing(part)[:1]
                    if each.is_gateway
                    or each.inhabitants >= _LEAST_INHABITANTS
                    or each.place.kind == "country"
                )
    if country:
        yield country_entry(country)


def _labels(entries: Iterable[Entry]) -> tuple[str, ...]:
    found: dict[str, None] = {}
    for entry in entries:
        if text := label(entry):
            found[text] = None
        if len(found) == _MOST:
            break
    return tuple(found)


def suggestions(text: str) -> tuple[str, ...]:
    return _labels(readings(text) or _guesses(text[:200]))
