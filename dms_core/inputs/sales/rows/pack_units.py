"""Sales in eaches, cases and pallets, brought to one unit where the sizes are known."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd

from dms_core.inputs.columns import PACK, Parts, hints, measure_under, spare_figures
from dms_core.inputs.sales.rows.kinds import Kinds
from dms_core.inputs.sales.rows.lines import Lines
from dms_core.model import Assortment, Floats, count, loosely, named, quoted
from dms_core.sheets import Findings, Header, NumberReader, Table, Weight, as_text, distinct, texts, wording

_PACKS = ("pallet", "case", "pack")
_MEASURE = re.compile(r"height|width|length|depth|volume|cbm|\bcm\b|\bmm\b", re.IGNORECASE)
#: For "case", "pack" and "pallet": the units in one, by loose product code.
PackSizes = Mapping[str, Mapping[str, float]]


def pack_sizes(table: Table, parts: Parts) -> PackSizes:
    """From a product list's columns such as Case pack or Cases per pallet."""
    sizes: dict[str, dict[str, float]] = {}
    in_cases = False
    used = {label for name, label in parts.columns.items() if name != PACK or measure_under(table, label)}
    for label in spare_figures(table, {*used, *parts.periods}):
        said = hints(label)
        pack = next((each for each in _PACKS if each in said), None)
        measured = (
            said & {"price", "cost", "money", "weight", "code", "barcode", "stock"} or wording(label).units
        )
        if (
            pack
            and pack not in sizes
            and not measured
            and table.content(label).whole
            and not _MEASURE.search(label)
        ):
            values = NumberReader(table, None, Findings()).read([label]).values
            codes = map(loosely, texts(table.cells[parts.columns["sku"]]))
            sizes[pack] = {
                code: size for code, size in zip(codes, values.tolist(), strict=True) if 0 < size < np.inf
            }
            in_cases |= pack == "pallet" and "case" in said
    if in_cases:
        cases = sizes.get("case", {})
        sizes["pallet"] = {
            code: size * cases[code] for code, size in sizes["pallet"].items() if code in cases
        }
    if "case" not in sizes and "pack" in sizes:
        sizes["case"] = sizes["pack"]
    return sizes


def carried_pack_sizes(products: Assortment) -> PackSizes:
    """The same from a list that has been read."""
    columns = {"sku": products.sku, **{k: v for k, v in products.carried.items() if hints(k) & {*_PACKS}}}
    table = Table(tuple(Header(label, label) for label in columns), pd.DataFrame(columns))
    return pack_sizes(table, Parts({"sku": "sku"}))


def in_one_unit(lines: Lines, sizes: PackSizes, findings: Findings) -> Floats:
    """Each row's factor."""
    factor = np.ones(len(lines.factor))
    label = next((each for each in sorted(lines.others) if _holds_units(lines.table, each)), None)
    if label is None:
        return factor
    kinds = Kinds.of(lines.table, label)
    products, names = distinct(lines.table.cells[lines.sku])
    pairs, pair = np.unique(products * len(kinds.values) + kinds.codes, return_inverse=True)
    counted = np.bincount(pair, lines.factor != 0) > 0
    units: dict[int, dict[int, str]] = defaultdict(dict)
    for place, each in enumerate(pairs.tolist()):
        if counted[place] and (text := kinds.values[each % len(kinds.values)]):
            units[each // len(kinds.values)][place] = text
    times, converted, mixed = np.ones(len(pairs)), set(), {}
    for product, spelled in units.items():
        name = as_text(names[product])
        is_mixed = len({_unit(text) for text in spelled.values()}) > 1
        found = {place: _size(text, loosely(name), sizes, is_mixed) for place, text in spelled.items()}
        for place, size in found.items():
            times[place] = size or 1
            converted |= {spelled[place]} if size and size != 1 else set()
        if is_mixed and None in found.values():
            mixed[name] = {spelled[place] for place, size in found.items() if size is None}
    if converted:
        findings.tell(f"quantities in {named(sorted(converted))} were converted to single units.")
    if mixed:
        findings.tell(
            f"{quoted(label)} mixes units for {count(len(mixed), 'product')} ({named(sorted(mixed), 3)}), and"
            f" those in {named(sorted(set().union(*mixed.values())))} were added as if they were single"
            " units. Give the list a column such as Units per case or Units per pallet, or export in one"
            " unit.",
            Weight.GRAVE,
        )
    return times[pair]


def _holds_units(table: Table, label: str) -> bool:
    content, said = table.content(label), hints(label)
    if (
        content.numeric > 0.5
        or not 0 < len(content.values) <= 30
        or said & {"weight", "price", "party", "product", "name"}
    ):
        return False
    known = sum(_unit(value) in ("each", "dozen", *_PACKS) for value in content.values)
    return bool(known and "unit" in said) or (known == len(content.values) > 1) or (said == {"unit"})


@lru_cache(maxsize=1024)
def _unit(text: str) -> str:
    return next((each for each in (*_PACKS, "dozen", "each") if each in hints(text)), text.casefold())


def _size(text: str, code: str, sizes: PackSizes, is_mixed: bool) -> float | None:
    """A product that is always sold by the dozen is presumably listed by the dozen too."""
    unit = _unit(text)
    if unit == "each":
        return 1
    if is_mixed and unit in _PACKS and (stated := re.search(r"[1-9]\d*", text)):
        return int(stated[0])
    return 12 if is_mixed and unit == "dozen" else sizes.get(unit, {}).get(code)
