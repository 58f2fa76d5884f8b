"""Matching the product codes of one file to those of another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator


def match_loosely(codes: Iterable[str], candidates: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The place of each code that only one candidate fits, with that candidate. None is used twice.

    Letter case may differ, and leading zeros, which a spreadsheet drops.
    """
    alike = defaultdict(list)
    for candidate in candidates:
        alike[_loosely(candidate)].append(candidate)
    for place, code in enumerate(codes):
        if len(found := alike.pop(_loosely(code), [])) == 1:
            yield place, found[0]


def _loosely(code: str) -> str:
    return code.casefold().lstrip("0")
