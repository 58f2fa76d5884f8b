"""The place in free text, such as "Hetero Unit III Hyderabad IN", where most words name something else."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from dms_core.freight.places.areas import PART_OF, country_meant, lies_in, parts_of
from dms_core.freight.places.finding import known_place
from dms_core.freight.places.folding import name_key
from dms_core.freight.places.gazetteer import countries, country_coded, country_named, lists, regions_named
from dms_core.freight.places.namesakes import Namesake, leading, namesakes
from dms_core.freight.places.phrases import readings
from dms_core.model.supply import Place

_LONGEST_TEXT, _LONGEST_NAME = 400, 5
_EITHER = re.compile(r"(?i)\s(?:or|and|und|oder|ou|et)\s|[/&+]")
_LEGAL_FORMS = {
    "ab", "ag", "as", "bv", "co", "company", "corp", "corporation", "gmbh", "inc", "kg", "kk", "lc",
    "limited", "llc", "ltd", "nv", "oy", "plc", "pte", "pvt", "sa", "sarl", "se", "sl", "spa", "srl",
}  # fmt: skip
_STREETS = {
    "ave", "avenue", "blvd", "boulevard", "drive", "house", "lane", "rd", "road", "st", "street", "way",
}  # fmt: skip
_SITES = {
    "city", "dc", "depot", "district", "facility", "factory", "plant", "site", "unit", "warehouse", "works",
}  # fmt: skip
#: Towns whose names are everyday words in the names of firms and sites. They count only on their own.
_EVERYDAY = {
    "alliance", "bath", "bay", "best", "commerce", "deal", "delta", "eagle", "golden", "green", "hope",
    "imperial", "independence", "liberty", "male", "man", "marina", "mission", "mobile", "nagar", "nice",
    "orange", "paramount", "park", "phoenix", "police", "progress", "reading", "royal", "split", "spring",
    "star", "sun", "superior", "surprise", "victoria",
}  # fmt: skip
#: Without a country to confirm it, a smaller town's name is more likely a person's or a firm's.
_LEAST_UNCONFIRMED = 50_000
#: Among other words only so large a city counts: "Guilin OSD site" is in Guilin, "Toyota Motor" anywhere.
_LEAST_AMONG_WORDS = 1_000_000
#: States' initials that are far more often the country.
_RATHER_COUNTRIES = ("DE", "IN", "NL")


@dataclass(frozen=True)
class _Name:
    """Words that are the name of a town, a region or a country."""

    text: str
    #: The keys of the words that follow in its part of the address, up to a region or a country.
    after: tuple[str, ...]
    is_last: bool
    is_alone: bool

    @property
    def is_code(self) -> bool:
        return _is_code(self.text)

    @property
    def is_everyday(self) -> bool:
        key = name_key(self.text)
        return not self.is_alone and (key in _EVERYDAY or key in lists()["not_alone"])


def _is_code(text: str) -> bool:
    return len(name_key(text)) <= 3 and text.isascii()


def _is_area(text: str) -> bool:
    if not _is_code(text):
        return bool(country_named(text) or regions_named(text))
    return text.isupper() and bool(
        country_named(text) or (text.isalpha() and (country_coded(text) or regions_named(text)))
    )


def _names(text: str) -> Iterator[_Name]:
    """From the end, and the longest first, so that New Mexico is not Mexico."""
    is_last = True
    for part in reversed(parts_of(text)):
        words = [word for word in re.split(r"[\s-]+", part) if name_key(word) and not re.search(r"\d", word)]
        end = stop = len(words)
        while end:
            after = tuple(name_key(word) for word in words[end:stop])
            for start in range(max(end - _LONGEST_NAME, 0), end):
                name = " ".join(words[start:end])
                if (is_area := _is_area(name)) or namesakes(name_key(name)):
                    if not (after and after[0] in _STREETS):
                        yield _Name(name, after, is_last, len(words) == end - start)
                    stop = start if is_area else stop
                    break
            end, is_last = start, False


def _could_be(name: _Name, found: Namesake) -> bool:
    stands_clear = not name.after or name.after[0] in _SITES
    return bool(found.city or found.entry.size) and (
        stands_clear or found.entry.inhabitants >= _LEAST_AMONG_WORDS
    )


def _town(names: list[_Name], areas: list[str]) -> Place | None:
    for name in names:
        key = name_key(name.text)
        if name.text == areas[0] or country_named(key) or name.is_everyday:
            continue
        if name.is_code and (len(key) < 3 or not name.text.istitle()):
            continue
        inside = [each for each in namesakes(key) if all(lies_in(each.entry, area) for area in areas)]
        if len(found := leading(inside)) == 1 and _could_be(name, found[0]):
            return found[0].entry.place
    return None


def _country(area: _Name, names: list[_Name]) -> Place | None:
    """The country alone, unless its name or code may as well be something else."""
    code = country_meant(area.text)
    is_state = any(each[0] in ("US", "CA", "AU") for each in regions_named(area.text))
    if not code or (is_state and area.text not in _RATHER_COUNTRIES):
        return None
    if not country_named(area.text):
        if name_key(area.text) in _LEGAL_FORMS or (len(area.text) > 2 and not area.is_alone):
            return None
        # A city that is not in the country shows that the letters mean something else.
        alone = [name_key(name.text) for name in names if name.is_alone and name is not area]
        if any(each.weight >= 100_000 for key in alone for each in namesakes(key)):
            return None
    return countries()[code].place


def _within(names: list[_Name]) -> Place | None:
    """The text ends in a region or a country."""
    last, areas = names[0], [names[0].text]
    if len(names) > 1 and _is_area(inner := names[1].text):
        outer = country_meant(last.text)
        if PART_OF.get(country_named(inner) or "", "") == outer:
            last, areas = names[1], [inner]
        elif any(country == outer for country, _ in regions_named(inner)):
            areas.append(inner)
    return _town(names, areas) or _country(last, names)


def _closing_city(names: list[_Name]) -> Place | None:
    """The text ends in a well-known city, and names no other country."""
    last = names[0]
    if not last.is_last or last.is_everyday or last.is_code or len(found := readings(last.text)) != 1:
        return None
    named = {country_named(name.text) for name in names[1:] if not name.is_code} - {None}
    is_known = found[0].inhabitants >= _LEAST_UNCONFIRMED or found[0].size
    return found[0].place if is_known and named <= {found[0].place.country} else None


def _is_a_choice(text: str) -> bool:
    """As "Poland or China", "Ningbo / Shanghai" and "China, Vietnam" are."""
    sides = _EITHER.split(text)
    places = {place for side in sides if (place := _place_in(side))} if sides[1:] else set()
    named = {country_named(part) for part in parts_of(text) if not regions_named(part)}
    lands = {PART_OF.get(code, code) for code in named | {place.country for place in places} if code}
    return len(lands) > 1 or sum(place.kind != "country" for place in places) > 1


@lru_cache(maxsize=4096)
def place_in_address(text: str) -> Place | None:
    """The city, if the text names one in the country that it names; else the country. None, not a guess."""
    return _place_in(text) if readings(text) or not _is_a_choice(text[-_LONGEST_TEXT:]) else None


def _place_in(text: str) -> Place | None:
    if readings(text):
        return known_place(text)
    if name_key(text) == "na" or not (names := list(_names(text[-_LONGEST_TEXT:]))):
        return None
    last = names[0]
    ends_in_country = country_named(last.text) and set(last.after) <= _LEGAL_FORMS
    if ends_in_country or (last.is_last and _is_area(last.text)):
        return _within(names) or _closing_city(names)
    return _closing_city(names)
