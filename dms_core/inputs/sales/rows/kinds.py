"""A column that sorts the rows into a few kinds, and the user's say in which of them count."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dms_core.inputs.columns import find_header, hints
from dms_core.inputs.sales.rows.lines import Lines
from dms_core.model import Bools, Ints, Problem, named, quoted
from dms_core.sheets import Findings, Question, Table, as_text, distinct, plain_word

_MOST_KINDS = 40
EVERY_ROW, NEGATIVE = "*", "negative"


@dataclass(frozen=True, eq=False)
class Kinds:
    label: str
    #: Each row's place in `values`.
    codes: Ints
    values: list[str]

    @classmethod
    def of(cls, table: Table, label: str) -> "Kinds":
        codes, cells = distinct(table.cells[label])
        texts = [as_text(cell) for cell in cells]
        keys = [plain_word(text) for text in texts]
        spelled = dict(sorted(zip(keys, texts, strict=True)))
        places = {key: place for place, key in enumerate(dict.fromkeys(keys))}
        merged = np.array([places[key] for key in keys], dtype=np.int64)
        return cls(label, merged[codes], [spelled[key] for key in places])

    @property
    def said(self) -> frozenset[str]:
        return hints(self.label)

    @property
    def names(self) -> list[str]:
        return sorted(filter(None, self.values))

    def rows(self, values: Collection[str]) -> Bools:
        return np.array([value in values for value in self.values], dtype=bool)[self.codes]

    def hinting(self, *topics: str) -> set[str]:
        return {value for value in self.values if hints(value).intersection(topics)}


def kinds_of(lines: Lines, settled: Collection[str]) -> list[Kinds]:
    """Of the columns that may say what a row is, those whose header says so first."""
    found = []
    for label in sorted(lines.others):
        content, said = lines.table.content(label), hints(label)
        if label in settled or len(content.values) > _MOST_KINDS or content.dates > 0.5:
            continue
        about_rows = said & {"status", "movement", "kind", "void"}
        other = said & {
            "sku",
            "product",
            "name",
            "party",
            "unit",
            "price",
            "cost",
            "money",
            "quantity",
            "group",
        }
        if (about_rows or not other) and not ("product" in said and not said & {"status", "movement"}):
            found.append(Kinds.of(lines.table, label))
    found = [kinds for kinds in found if 0 < len(kinds.names) <= _MOST_KINDS]
    return sorted(found, key=lambda kinds: (not kinds.said & {"movement", "kind"}, len(kinds.values)))


def ask_kinds(label: str, values: Sequence[str], why: str, findings: Findings) -> None:
    flag = "--forecast-rows" if findings.subject == "forecast" else "--keep-rows"
    findings.refuse(
        Question(
            f"{why} Which rows are {'the forecast' if findings.subject == 'forecast' else 'demand'}:"
            f" {named(values, 12)}?",
            f"Choose them ({flag} HEADER=VALUE, once for each), or all ({flag} 'HEADER=*').",
            column=label,
            setting="keep_rows",
            entry=label,
            answers=tuple((value, value) for value in values),
            several=True,
        )
    )


def tell_kept(kinds: Kinds, kept: Collection[str], findings: Findings) -> None:
    left = [name for name in kinds.names if name not in kept]
    if left:
        findings.tell(
            f"counted the rows whose {quoted(kinds.label)} is {named(sorted(kept))}, and not {named(left)}."
        )


def as_chosen(lines: Lines, keep_rows: Mapping[str, str], findings: Findings) -> tuple[Lines, set[str]]:
    """Also gives the columns that the user has settled. Issues from stock may be negative, and are turned."""
    settled, narrowed = set(), False
    for header, text in keep_rows.items():
        if not (label := find_header(lines.table, header)):
            continue
        settled.add(label)
        if text == EVERY_ROW:
            continue
        narrowed = True
        if text == NEGATIVE and label == lines.parts.columns.get("quantity"):
            lines = lines.times(lines.units < 0)
            continue
        kinds = Kinds.of(lines.table, label)
        wanted = {plain_word(each.strip()) for each in (text, *text.split("|"), *re.split("[|,]", text))}
        if not (kept := {value for value in kinds.values if plain_word(value) in wanted}):
            message = f"No row has {quoted(text)} in this column."
            findings.refuse(Problem(message, f"Choose from {named(kinds.names, 20)}.", column=label))
            continue
        tell_kept(kinds, kept, findings)
        # Rows of other figures may reach further in time than the sales do; other movements of stock cannot.
        other_figures = kinds.hinting("forecast") or is_crossed(lines, kinds)
        lines = lines.only(kinds.rows(kept)) if other_figures else lines.times(kinds.rows(kept))
    if narrowed and lines.units @ lines.factor < 0:
        lines = replace(lines, factor=-lines.factor)
    return lines, settled


def is_crossed(lines: Lines, kinds: Kinds) -> bool:
    """Whether each product, or each of its days, has a row of each kind: actual and budget, or two depots."""
    cell = lines.cell
    cells = int(cell.max()) + 1
    if len(cell) < 1.6 * cells or (lines.date and cells < 3):
        return False
    return len(np.unique(cell * len(kinds.values) + kinds.codes)) >= 0.98 * len(cell)
