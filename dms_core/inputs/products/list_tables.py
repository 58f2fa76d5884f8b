"""A product list that comes in several sheets or files, such as prices in one and weights in another."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

import numpy as np
import pandas as pd

from dms_core.inputs.columns import (
    PLACE_COLUMNS,
    PRODUCTION_DAYS,
    TERM_COLUMNS,
    TIMETABLE_COLUMNS,
    Parts,
    code_merits,
    find_header,
    list_parts,
    lone_lead_time,
    loose_codes,
    match_merit,
)
from dms_core.inputs.sales import with_sheets_named
from dms_core.model import count, loosely, named, quoted, refusal
from dms_core.sheets import WARNING, FileOptions, Findings, Question, Table, joined, texts

#: What a column may be without making its table a product list.
_INCIDENTAL = {
    "sku",
    "currency",
    "weight_uom",
    "price_quantity",
    *PLACE_COLUMNS,
    *TERM_COLUMNS,
    *TIMETABLE_COLUMNS,
}


def facts_of(table: Table, chosen: Mapping[str, str] = MappingProxyType({})) -> tuple[Parts, set[str]]:
    """The table's columns as a list's, and the names of all that it tells of its products."""
    own = {name: header for name, header in chosen.items() if find_header(table, header)}
    parts = list_parts(table, own, found := Findings())
    asked = {each.entry for each in found.problems if isinstance(each, Question)}
    if "sku" in asked:  # for telling what the table is, the likelier column will do
        question = next(each for each in found.problems if isinstance(each, Question) and each.entry == "sku")
        parts = replace(parts, columns={"sku": question.answers[0][0], **parts.columns})
    return parts, {*parts.columns, *asked} - _INCIDENTAL


def terms_of(table: Table, parts: Parts, with_timetables: bool = True) -> set[str]:
    """Its packs, minimums, delays and timetables. Several rows a product are price breaks or orders."""
    terms = parts.columns.keys() & TERM_COLUMNS
    if with_timetables:
        terms |= parts.columns.keys() & TIMETABLE_COLUMNS
        terms |= {PRODUCTION_DAYS} if lone_lead_time(table, parts.columns.values()) else set()
    return (
        terms
        if terms and "sku" in parts.columns and table.content(parts.columns["sku"]).unique == 1
        else set()
    )


def one_list(tables: Sequence[Table], options: FileOptions, with_timetables: bool = True) -> Table:
    """The first that looks like a list, with the columns of those that tell more of the same products."""
    if len(tables) == 1:
        return with_sheets_named(tables, options)[0]
    facts = {table: facts_of(table, options.columns) for table in tables}
    main = max(tables, key=lambda table: ("sku" in facts[table][0].columns, min(len(facts[table][1]), 2)))
    told = {
        table: names | (parts.columns.keys() & PLACE_COLUMNS) | terms_of(table, parts, with_timetables)
        for table, (parts, names) in facts.items()
    }
    whole, known, read = main, told[main], [main]
    for other in (table for table in tables if table is not main and "sku" in facts[table][0].columns):
        keys = shared_key(main, other, facts[main][0], facts[other][0])
        if keys and told[other] - known:
            whole = _with_columns(whole, other, keys, facts[other][0], known)
            known = known | told[other]
            read.append(other)
        elif other.file != main.file or (not keys and other.by_label.keys() == main.by_label.keys()):
            why = "tells nothing new of the list's products" if keys else "has other products"
            whole = whole.noted(
                f"{WARNING}Not read: {other.title}, which {why}. To plan its rows, copy them into"
                f" {main.title}."
            )
    return with_sheets_named([whole, *(each for each in read[1:] if each.file == main.file)], options)[0]


def shared_key(main: Table, other: Table, *parts: Parts) -> tuple[str, str] | None:
    def keys(table: Table, own: Parts) -> dict[str, frozenset[str]]:
        free = [e for e in table.by_label if e not in (*own.columns.values(), *own.periods)][:40]
        merits = code_merits(table, free, {})
        labels = [e for e in merits if merits[e] > 0 and table.content(e).unique > 0.9]
        return {
            label: loose_codes(texts(table.cells[label]))
            for label in (*filter(None, [own.columns.get("sku")]), *labels[:6])
        }

    first, second = keys(main, parts[0]), keys(other, parts[1])
    pairs = {
        (a, b): (
            match_merit(first[a], second[b])
            + 2 * ((a, b) == tuple(each.columns.get("sku") for each in parts))
        )
        for a in first
        for b in second
    }
    best = max(pairs, key=pairs.__getitem__, default=None)
    return best if best and pairs[best] > 4.5 else None


def _with_columns(
    main: Table, other: Table, keys: tuple[str, str], parts: Parts, known: Collection[str]
) -> Table:
    had = {keys[1], *(label for name, label in parts.columns.items() if name in {*known, "sku"})}
    labels = [label for label in other.by_label if label not in had and label not in main.by_label]
    codes = pd.Series(texts(other.cells[keys[1]]))
    differing = ~other.cells[[keys[1], *labels]].duplicated().to_numpy() & codes.duplicated() & (codes != "")
    if differing.any():
        place = int(np.argmax(differing))
        message = f"In {other.title}, {quoted(codes[place])} has a second row with other values."
        raise refusal(message, "Give each product one row there.", int(other.rows[place]))
    table, _ = joined(main, keys[0], other, keys[1], labels)
    notes = [f"Joined {named(labels)} from {other.title}, by {quoted(keys[1])}."]
    own = loose_codes(texts(main.cells[keys[0]]))
    if extra := [code for code in codes if code and loosely(code) not in own]:
        notes.append(
            f"{WARNING}In {other.title} but not in {main.title}, so left out: {count(len(extra), 'product')}"
            f" ({named(extra, 3)})."
        )
    return table.noted(*notes, *(note for note in other.notes if note.startswith(WARNING)))
