"""How well each column would do as the product's code."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from dms_core.inputs.columns.choosing import MARGIN
from dms_core.inputs.columns.topics import has_other_words, hints
from dms_core.model import loosely, named, quoted, sku_order
from dms_core.sheets import Content, Findings, Table, Weight

_OTHER_THINGS = {"party", "document", "group", "parent"}
_FIGURES = {"date", "year", "month", "week", "day", "quantity", "money", "price", "cost", "weight", "unit"}
_FULL_MATCH, _MATCH_OF_SMALL_NUMBERS = 10.0, 4.0
MOST_COLUMNS = 300


def code_merits(table: Table, labels: Iterable[str], ranks: Mapping[str, int]) -> dict[str, float]:
    """From its header and its cells alone. `ranks` has the headers that are known to name a product."""
    merits = {}
    for label in labels:
        merit = _by_header(table, label, ranks)
        content = table.content(label)
        figures = content.numeric > 0.9
        if merit < 3 and (content.dates > 0.5 or not content.filled or (figures and not _are_codes(content))):
            continue
        small = figures and len(content.known) and np.median(np.abs(content.known)) < 1000
        spaced, digits = content.share(lambda text: " " in text), content.share(re.compile(r"\d").search)
        looks = -0.3 if small else 0.5 if figures else 0.8 + 0.3 * digits * (1 - spaced)
        odd = 3 * (content.running and merit < 3) + 5 * (figures and content.cents and not content.whole)
        merits[label] = merit + looks - 5 * (1 - content.filled) ** 2 - odd
    return merits


def _are_codes(content: Content) -> bool:
    rounded = content.share(is_rounded_code) > 0.5
    plain = not (content.currency or content.unit)
    return bool((content.whole or rounded) and content.known.min() >= 0 and plain)


def _by_header(table: Table, label: str, ranks: Mapping[str, int]) -> float:
    if label == table.heading:
        return 5.8
    name = table.by_label[label].name
    said, unclear = hints(name), has_other_words(name)
    if "sku" in said:
        merit = 10.0
    elif "product" in said:
        merit = (
            9 if "code" in said and "name" not in said else 5.5 if "name" in said else 4.5 if unclear else 7.5
        )
    else:
        merit = (
            7 if "barcode" in said else 4 - unclear if "code" in said else (3.5 - unclear) * ("name" in said)
        )
    if label in ranks:
        return max(merit, 3) + MARGIN * (ranks[label] == min(ranks.values()) and merit > 4)
    about_products = bool(said & {"sku", "product", "barcode"})
    if said & _FIGURES or (said & (_OTHER_THINGS | {"demand", "stock"}) and not about_products):
        return -4
    return -1 if "group" in said and "sku" not in said else merit - 3.5 * bool(said & _OTHER_THINGS)


def as_row_keys(table: Table, merits: Mapping[str, float]) -> dict[str, float]:
    """For a table with one row a product, where a code seldom repeats."""
    repeated = {
        label: table.content(label).repeats / max(int(table.content(label).has.sum()), 1) for label in merits
    }
    return {label: merit - min(20 * repeated[label], 5) for label, merit in merits.items()}


def loose_codes(texts: Iterable[str]) -> frozenset[str]:
    return frozenset(map(loosely, texts)) - {""}


def match_merit(codes: frozenset[str], others: frozenset[str]) -> float:
    """For appearing in both files. Small numbers also meet by chance."""
    shared = codes & others
    by_chance = all(code.isdigit() and len(code) < 4 for code in shared)
    weight = _MATCH_OF_SMALL_NUMBERS if by_chance else _FULL_MATCH
    return weight * len(shared) / max(min(len(codes), len(others)), 1)


def name_the_same(first: Content, second: Content) -> bool:
    """Such as a code and its description."""
    as_full = (first.has < second.has).sum() <= 0.02 * len(first.has)
    return bool(as_full) and first.decides(second) and second.decides(first)


def is_rounded_code(text: str) -> bool:
    return bool(re.fullmatch(r"\d([.,]\d{1,9})?E\+\d\d", text))


def doubt_codes(codes: Sequence[str], label: str, findings: Findings) -> None:
    """Warns of distinct codes that are probably not what the company's system holds."""
    if rounded := [code for code in codes if "E+" in code and is_rounded_code(code)]:
        findings.warn(
            f"A spreadsheet has rounded long codes under {quoted(label)} ({named(sorted(rounded), 3)}), so"
            " different products may have merged. Export the file again, and give it without opening it, or"
            " with that column as text.",
            Weight.GRAVE,
        )
    times = Counter(map(str.casefold, codes))
    if len(times) < len(codes):
        twins = sorted((code for code in codes if times[code.casefold()] > 1), key=sku_order)
        findings.warn(
            f"Codes under {quoted(label)} that differ only in letter case were kept apart: {named(twins, 6)}."
            " If they are one product, spell them alike."
        )
