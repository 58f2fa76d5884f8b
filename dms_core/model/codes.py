"""Matching the product codes of one file to those of another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from dms_core.model.units import Ints


def match_loosely(codes: Iterable[str], candidates: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The place of each code that only one candidate fits, with that candidate. None is used twice.

    Letter case may differ, and leading zeros, which a spreadsheet drops.
    """
    alike = defaultdict(list)
    for candidate in candidates:
        alike[loosely(candidate)].append(candidate)
    for place, code in enumerate(codes):
        if len(found := alike.pop(loosely(code), [])) == 1:
            yield place, found[0]


def places_of(codes: Iterable[str], among: Sequence[str]) -> Ints:
    """Each code's place among the others, matched exactly or else loosely; -1 where it has none."""
    listed, free = list(codes), {code: place for place, code in enumerate(among)}
    places = np.array([free.pop(code, -1) for code in listed], dtype=np.int64)
    unmatched = np.flatnonzero(places < 0).tolist()
    for at, code in match_loosely((listed[index] for index in unmatched), list(free)):
        places[unmatched[at]] = free[code]
    return places


def loosely(code: str) -> str:
    return code.casefold().lstrip("0")
