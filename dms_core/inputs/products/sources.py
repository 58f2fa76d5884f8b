"""Where each product's value comes from: its own row, a default, the lane or an assumption."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dms_core.inputs.columns import PRODUCT_COLUMNS, SPEEDS, Kind
from dms_core.inputs.products.column_values import MODE_CODES
from dms_core.model import Bools, Floats, Ints, Problem, count, named, quoted
from dms_core.sheets import BAD, UNITS, Findings, Missing, Question, Weight


@dataclass(frozen=True)
class Fallback:
    """Values for the products that have none. `title` starts the note that lists those used."""

    title: str
    values: Mapping[str, float]
    #: Only an assumption, which never fills a gap in a column that gives the answer outright.
    assumed: bool = False
    #: Comes before the product's own row.
    overrides: bool = False


class Sources:
    """The columns of one file, with `labels` their headers, and the fallbacks in order of precedence.

    `spare` are the headers of its unused numbers, to suggest for a column that is missing.
    """

    def __init__(
        self,
        sku: Sequence[str],
        rows: Ints,
        given: Mapping[str, Floats],
        labels: Mapping[str, str],
        fallbacks: Sequence[Fallback],
        findings: Findings,
        spare: Sequence[str] = (),
    ) -> None:
        self.sku, self.rows = np.array(sku, dtype=object), rows
        self.given, self.labels, self.fallbacks, self.findings = dict(given), labels, fallbacks, findings
        self.spare = spare
        self.everyone = np.ones(len(rows), dtype=bool)
        self._used: dict[tuple[int, str], Bools] = {}
        self._reported: dict[str, Bools] = {}

    def own(self, name: str) -> Floats:
        return self.given.get(name, np.full(len(self.rows), np.nan))

    def pick(self, names: Sequence[str], wanted: Bools) -> list[Floats]:
        """For each product, the first of `names` that has a value; the others are NaN.

        Anything in the product's own row comes before any fallback that does not override.
        """
        overridden = any(each.overrides and name in each.values for each in self.fallbacks for name in names)
        picked, still = [], wanted.copy()
        for name in names:
            picked.append(np.where(still & (not overridden), self.own(name), np.nan))
            still &= np.isnan(picked[-1])
        for level, fallback in enumerate(self.fallbacks):
            if fallback.assumed and len(names) > 1 and names[0] in self.labels:
                continue
            for name, values in zip(names, picked, strict=True):
                if name in fallback.values and still.any():
                    values[still] = fallback.values[name]
                    self._used[level, name] = self._used.get((level, name), False) | still
                    still = np.zeros_like(still)
        return picked

    def need(self, names: Sequence[str], wanted: Bools, otherwise: str = "") -> list[Floats]:
        """As `pick`, and a product that has none of them is reported and gets `BAD`."""
        picked = self.pick(names, wanted)
        missing = wanted & np.isnan(picked).all(axis=0)
        picked[0][missing] = BAD
        reported = self._reported.get(names[0], ~self.everyone)
        missing, self._reported[names[0]] = missing & ~reported, missing | reported
        by_lane = names[0].startswith(SPEEDS)
        otherwise = otherwise or ("choose a lane (--lane)" if by_lane else "set a default for the whole file")
        if label := next((self.labels[name] for name in names if name in self.labels), None):
            lack = "The weight is missing, or 0." if names[0] == "weight_kg" else "The value is missing."
            self.reject(missing, label, lack, f"Enter one, or {otherwise}.")
        elif missing.any():
            remedy = f"Add {' or '.join(names)}, point it out (--column {names[-1]}=HEADER), or {otherwise}."
            remedy += f" Not used so far: {named(self.spare, 8)}." * (bool(self.spare) and not by_lane)
            lacking = Missing(
                "The file has no such column.", remedy, column=names[0], default=names[-1], by_lane=by_lane
            )
            if len(names) == 1 and not missing.all():
                self.reject(
                    missing, names[0], "This row needs a value that the file has no column for.", remedy
                )
            elif not any(
                isinstance(each, Question) and each.entry in names for each in self.findings.problems
            ):
                self.findings.refuse(lacking)
        return picked

    def reject(self, broken: Bools, column: str, message: str, remedy: str) -> None:
        label = self.labels.get(column, column)
        self.findings.reject(
            self.rows, broken, lambda at: Problem(self.naming(message, at), remedy, column=label)
        )

    def naming(self, message: str, place: int) -> str:
        return f"{message} The product is {quoted(self.sku[place])}."

    def which(self, chosen: Bools) -> str:
        if chosen.all():
            return "all products"
        return f"{count(int(chosen.sum()), 'product')} ({named(sorted(self.sku[chosen]), 3)})"

    def note_fallbacks(self) -> None:
        """One sentence for each fallback and set of products."""
        sentences: dict[tuple[int, str], list[str]] = {}
        for (level, name), chosen in sorted(self._used.items()):
            value = shown(name, self.fallbacks[level].values[name])
            sentences.setdefault((level, self.which(chosen)), []).append(f"{name} {value}")
        for (level, who), parts in sentences.items():
            fallback = self.fallbacks[level]
            weight = Weight.ROUTINE if fallback.assumed else Weight.NOTE
            self.findings.note(f"{fallback.title}, for {who}: {', '.join(parts)}.", weight)


def shown(name: str, value: float) -> str:
    kind = PRODUCT_COLUMNS[name].kind
    if value == BAD:
        return "?"
    if kind is Kind.MODE:
        return MODE_CODES[int(value)]
    if kind is Kind.MASS_UNIT:
        return next(unit.name for unit in UNITS.values() if (unit.kind, unit.size) == ("mass", value))
    if kind is Kind.YES_NO:
        return "yes" if value else "no"
    return f"{100 * value:g}%" if kind.is_share else f"{value:g}"


def either(first: Floats, second: Floats) -> Floats:
    return np.where(np.isnan(first), second, first)
