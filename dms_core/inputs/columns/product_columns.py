"""Which columns of a product list play which part."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from dms_core.inputs.columns.choosing import Parts, ask_which, choose
from dms_core.inputs.columns.period_headers import period_labels
from dms_core.inputs.columns.product_codes import (
    MOST_COLUMNS,
    as_row_keys,
    code_merits,
    loose_codes,
    match_merit,
    name_the_same,
)
from dms_core.inputs.columns.qualifiers import guess_qualifiers
from dms_core.inputs.columns.schema import PLACE_COLUMNS, PRODUCT_COLUMNS, SPEEDS, TERM_COLUMNS
from dms_core.inputs.columns.term_columns import term_parts
from dms_core.inputs.columns.timetable_columns import timetable_parts
from dms_core.inputs.columns.topics import has_other_words, hints, span_hinted
from dms_core.inputs.columns.vocabulary import PRODUCTS, full_text
from dms_core.model import Problem, named, quoted
from dms_core.sheets import Findings, Table, as_text, distinct, wording

#: A list cannot do without these, so they are also sought under headers that are not the usual ones.
_SOUGHT = ("unit_value", "weight_kg", "annual_demand")
#: The merit of a header of which only the unit or the currency is understood.
_BY_UNIT = 0.9
#: Begins the name of a carried column that would otherwise be read as one of the planner's.
UNUSED = "unused "
_OF_MANY = {"total", "stock", "yearly", "case", "pallet", "quantity", "demand", "emission", "forecast"}
#: What a column's header may hint at, in words, with the columns that it could be.
_LIKELY = {
    "lead": ("a lead time", ("slow_lead_days", "fast_lead_days"), "lead_time"),
    "freight": ("a freight rate", ("slow_cost_per_kg", "fast_cost_per_kg"), "cost"),
    "distance": ("a distance", ("slow_distance_km", "fast_distance_km"), "emission"),
    "emission": ("an emission", ("slow_emission", "fast_emission"), "distance_km"),
    "service": ("a service level", ("service_level",), "backorder_cost"),
    "growth": ("next year's growth", ("yearly_growth",), ""),
}


def list_parts(
    table: Table, chosen: Mapping[str, str], findings: Findings, sold: Sequence[frozenset[str]] = ()
) -> Parts:
    """`chosen` is the user's say, and `sold` the history's `likely_codes`. Doubts are refused."""
    qualifiers = {k: label for k, label in guess_qualifiers(table).items() if label not in chosen.values()}
    chosen = {**qualifiers, **chosen}
    columns = PRODUCTS.chosen(table, chosen, findings)
    ranks = PRODUCTS.ranks([header for header in table.headers if header.label not in columns.values()])
    for name, ranked in ranks.items():
        if name not in (*chosen, "sku", *_SOUGHT, *TERM_COLUMNS):
            columns |= _by_header(table, name, ranked, findings)
    free = [header for header in table.headers if header.label not in columns.values()]
    periods = period_labels(free)
    labels = [header.label for header in free if header.label not in periods][:MOST_COLUMNS]
    columns |= term_parts(table, labels, chosen, findings)
    labels = [label for label in labels if label not in columns.values()]
    columns |= timetable_parts(table, labels, chosen, findings)
    labels = [label for label in labels if label not in columns.values()]
    merits = {
        name: _value_merits(table, name, labels, ranks.get(name, {}), _is_needed(name, columns))
        for name in _SOUGHT
        if name not in chosen
    }
    # No column is pressed into one of these parts: a default or a history may serve instead.
    if "sku" not in chosen:
        taken = {label for each in merits.values() for label, merit in each.items() if merit > 2}
        merits["sku"] = _key_merits(table, [e for e in labels if e not in taken], ranks.get("sku", {}), sold)

    def is_rival(name: str, best: str, other: str) -> bool:
        ranked, first, second = ranks.get(name, {}), table.content(best), table.content(other)
        if best in ranked and ranked.get(other, -1) > ranked[best]:
            return False
        return not (name_the_same(first, second) if name == "sku" else (first.texts == second.texts).all())

    choice = choose(merits, is_rival)
    doubts = dict(choice.doubts)
    unexplained = [
        e for e in spare_figures(table, {*columns.values(), *choice.best.values(), *periods}) if not hints(e)
    ]
    for name in _SOUGHT:
        # Cells alone cannot tell a cost from a price, nor that no other column matters.
        if name in choice.best and merits[name][choice.best[name]] <= 1 and unexplained:
            doubts.setdefault(name, [choice.best[name], *unexplained[:4]])
    if is_selling_price(price := choice.best.get("unit_value", "")) and (
        costs := [label for label in unexplained if _may_be_cost(table, label, price)]
    ):
        doubts.setdefault("unit_value", [*costs[:4], price])
    for name, candidates in doubts.items():
        ask_which(name, candidates, table, findings)
    if "sku" not in {*columns, *choice.best} and not chosen.get("sku"):
        remedy = f"Add it, or choose it (--column sku=HEADER) from {named(table.by_label, 20)}."
        findings.refuse(Problem("No column of product codes was recognised.", remedy, column="sku"))
    columns |= {name: label for name, label in choice.best.items() if name not in doubts}
    for speed in SPEEDS:  # a header's own unit of time counts, whichever column it was mapped to
        label = columns.get(f"{speed}_lead_time")
        if label and names_time(table, label) and f"{speed}_lead_days" not in columns:
            columns[f"{speed}_lead_days"] = columns.pop(f"{speed}_lead_time")
    return Parts({name: columns[name] for name in PRODUCT_COLUMNS if name in columns}, tuple(periods))


def names_time(table: Table, label: str) -> bool:
    return wording(full_text(table.by_label[label])).unit("time") is not None


def is_selling_price(label: str) -> bool:
    return "selling" in hints(label) and not hints(label) & {"purchase", "cost"}


def is_known_by_unit(label: str) -> bool:
    """Such as a word in another language with (kg) after it."""
    words = wording(label)
    return bool(words.currency or words.unit("mass")) and has_other_words(label) and not hints(label)


def spare_figures(table: Table, used: Collection[str]) -> list[str]:
    """The other columns that hold numbers."""
    others = [label for label in table.by_label if label not in used and not label.startswith(UNUSED)]
    return [label for label in others[:MOST_COLUMNS] if len(table.content(label).known)]


def name_unused(table: Table, parts: Parts, chosen: Collection[str], findings: Findings) -> None:
    """Warns of columns that seem to hold what the plan takes from elsewhere."""
    for label in spare_figures(table, {*parts.columns.values(), *parts.periods, *parts.judged}):
        said = hints(f"{table.by_label[label].group} {label}")
        if not (
            said & {"cost", "price", "money"} or wording(label).currency or wording(label).unit("per mass")
        ):
            said -= {"freight"}
        for topic in (topic for topic in _LIKELY if topic in said):
            what, names, instead = _LIKELY[topic]
            have = {*parts.columns, *chosen}
            if open_ := [e for e in names if not have & {e, instead, f"{e[:4]}_{instead}"}]:
                flags = " or ".join(f"--column {name}=HEADER" for name in open_)
                findings.warn(
                    f"{quoted(label)} looks like {what}, but was not used. To use it, map it to "
                    f"{' or '.join(open_)} ({flags})."
                )
            break


def _by_header(table: Table, name: str, ranks: Mapping[str, int], findings: Findings) -> dict[str, str]:
    if PRODUCT_COLUMNS[name].kind.is_number:  # "Service" may hold a carrier's name
        ranks = {label: rank for label, rank in ranks.items() if not rank or not _holds_words(table, label)}
    if name in PLACE_COLUMNS:  # "From" may hold a date, and a list that needs no places is not asked of them
        worded = [
            label
            for label in sorted(ranks, key=lambda label: (ranks[label], label))
            if table.content(label).share(re.compile(r"[^\W\d]").search) > 0.5 > table.content(label).dates
        ]
        return {name: worded[0]} if worded else {}
    labels = [label for label, rank in ranks.items() if rank == min(ranks.values())]
    if any(not table.cells[labels[0]].equals(table.cells[other]) for other in labels):
        ask_which(name, labels, table, findings)
    return {name: labels[0]} if labels else {}


def _may_be_cost(table: Table, label: str, price: str) -> bool:
    costs, prices = (table.content(each).numbers for each in (label, price))
    both = np.isfinite(costs) & (prices > 0)
    return bool(both.any() and ((costs < prices) & (costs > 0.05 * prices))[both].mean() >= 0.8)


def _holds_words(table: Table, label: str) -> bool:
    content = table.content(label)
    return int(content.has.sum()) > 2 and not content.share(re.compile(r"\d|^#").search)


def _is_needed(name: str, columns: Collection[str]) -> bool:
    in_model_units = {
        "unit_value": ["holding_cost"],
        "annual_demand": ["demand_mean"],
        "weight_kg": [f"{speed}_{each}" for speed in SPEEDS for each in ("cost", "emission")],
    }
    return not all(each in columns for each in in_model_units[name])


def _key_merits(
    table: Table, labels: list[str], ranks: Mapping[str, int], sold: Sequence[frozenset[str]]
) -> dict[str, float]:
    merits = as_row_keys(table, code_merits(table, labels, ranks))
    for label in sorted(merits, key=merits.__getitem__)[-10:] if sold else ():
        if table.content(label).unique > 0.8:
            codes = loose_codes(map(as_text, distinct(table.cells[label])[1]))
            merits[label] += max(match_merit(codes, each) for each in sold)
    return merits


def _value_merits(
    table: Table, name: str, labels: list[str], ranks: Mapping[str, int], needed: bool
) -> dict[str, float]:
    merits = {}
    for label in labels:
        known = label in ranks
        if ranks.get(label) == 0:
            merits[label] = 14.0
        elif (known and not _holds_words(table, label)) or (
            needed and not label.startswith(UNUSED) and len(table.content(label).known)
        ):
            judge = {"unit_value": _as_value, "weight_kg": _as_weight, "annual_demand": _as_demand}[name]
            if merit := judge(table, label, known):
                merits[label] = merit - 4 * (1 - table.content(label).filled)
    prices = [label for label in merits if "price" in hints(label) and "purchase" not in hints(label)]
    for label in merits.keys() - prices if name == "unit_value" and prices else ():
        costs, price = (table.content(each).numbers for each in (label, prices[0]))
        if ranks.get(label) != 0 and (costs > 1.5 * price).sum() > np.isfinite(costs + price).sum() / 2:
            merits[label] -= 4  # what costs far more than it sells for is not one unit
    return {label: max(merit, 0.0) for label, merit in merits.items()}


def _as_value(table: Table, label: str, known: bool) -> float:
    said = hints(label)
    if not known and (said & (_OF_MANY | {"freight", "holding", "weight"}) or wording(label).units):
        return 0
    if not (known or said & {"cost", "price"}):
        return 0 if said else 1 if table.content(label).currency else _BY_UNIT * bool(wording(label).currency)
    if is_selling_price(label):
        return 3
    if "purchase" in said or ("cost" in said and said & {"each", "product", "price"}):
        return 9
    merit = 5 if "price" in said else 7 + ("each" in said) * 2
    return merit if known else merit - 3 * has_other_words(label)


def _as_weight(table: Table, label: str, known: bool) -> float:
    said, words = hints(label), wording(label)
    if known:
        return 10
    if said & (_OF_MANY | {"cost", "price", "money"}) or words.currency or words.unit("per mass"):
        return 0
    if "weight" in said or (words.unit("mass") and (len(words.words) < 2 and not has_other_words(label))):
        return 6 + 2 * ("gross" in said) - 2 * has_other_words(label)
    return 1 if table.content(label).unit == "mass" else _BY_UNIT * bool(words.unit("mass") and not said)


def _as_demand(table: Table, label: str, known: bool) -> float:
    said = hints(label)
    if known:
        return 10
    if said & {"cost", "price", "money", "stock", "growth", "weight"} or wording(label).currency:
        return 0
    per_year = "yearly" in said and span_hinted(label) in ("", "year")
    return 6 * bool(per_year and said & {"demand", "quantity"} and not table.content(label).currency)
