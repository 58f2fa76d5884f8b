"""The regions and countries that follow a name, as in "Portland, Oregon, USA"."""

import re
from collections.abc import Iterator, Sequence

from dms_core.freight.places.folding import name_key
from dms_core.freight.places.gazetteer import Entry, country_coded, country_named, lists, regions_named

_PARTING = re.compile(r"[,;/|()\[\]、]|\s[-–—:]\s|(?<=^[A-Z]{2})[-:]|(?<=^[A-Z]{5})[-:]")
_TITLE = re.compile(r"(?i) (?:city|province|prefecture|state|shi|sheng)$|^(?:city of|tp\.?) |[市省]$")
#: Territories that addresses put under another country.
PART_OF = {
    "HK": "CN", "MO": "CN", "TW": "CN", "PR": "US", "GU": "US", "VI": "US", "RE": "FR",
    "GP": "FR", "MQ": "FR",
}  # fmt: skip


def without_title(name: str) -> str:
    """Ningbo for "Ningbo City", and Zhejiang for "Zhejiang Province"."""
    return _TITLE.sub("", name)


def parts_of(text: str) -> list[str]:
    return [part.strip(" .") for part in _PARTING.split(text) if name_key(part)]


def country_meant(text: str) -> str | None:
    return country_named(text) or country_coded(text)


def regions_meant(text: str) -> list[tuple[str, str]]:
    return regions_named(text) or regions_named(without_title(text))


def lies_in(entry: Entry, area: str) -> bool:
    """CA is both Canada and California."""
    country = entry.place.country
    meant = country_meant(area)
    shared = lists()["shared_names"].get(name_key(area), "").split()
    return (
        country in (meant, *shared)
        or PART_OF.get(country, "") == meant
        or (country, entry.region) in regions_meant(area)
    )


def _is_area(text: str) -> bool:
    return bool(country_meant(text) or regions_meant(text) or name_key(text) in lists()["shared_names"])


def _as_areas(words: Sequence[str]) -> list[str] | None:
    """The words as the names of regions and countries, one after another."""
    if not words:
        return []
    for end in range(len(words), 0, -1):
        if _is_area(area := " ".join(words[:end])) and (rest := _as_areas(words[end:])) is not None:
            return [area, *rest]
    return None


def splits(parts: list[str]) -> Iterator[tuple[str, list[str]]]:
    """A name and the areas in which it should lie; the longest name first."""
    words = " ".join(parts).split()
    for end in range(len(words), 0, -1):
        if (areas := _as_areas(words[end:])) is not None:
            yield " ".join(words[:end]), areas
    if len(parts) > 1 and country_meant(parts[0]):
        yield parts[-1], parts[:-1]
    if len(words) > 1 and len(words[0]) == 2 and words[0].isupper() and country_coded(words[0]):
        yield " ".join(words[1:]), words[:1]
    if len(parts) > 2 and (country := country_meant(parts[-1])):
        # A county or a province's initials, which we do not know and so cannot hold against the name.
        known = [
            part
            for part in parts[1:-1]
            if country_named(part) or any(each[0] == country for each in regions_meant(part))
        ]
        yield parts[0], [*known, parts[-1]]
