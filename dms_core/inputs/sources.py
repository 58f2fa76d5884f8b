"""Where each product's value comes from: its own row, a default, the lane or an assumption."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dms_core.inputs.findings import Findings, named
from dms_core.inputs.numbers import BAD
from dms_core.inputs.schema import PRODUCT_COLUMNS, Kind
from dms_core.inputs.values import MODE_CODES
from dms_core.model.errors import Problem
from dms_core.model.text import count
from dms_core.model.units import Bools, Floats, Ints


@dataclass(frozen=True)
class Fallback:
    """Values for the products that have none. `title` starts the note that lists those used."""

    title: str
    values: Mapping[str, float]
    #: Only an assumption, which never fills a gap in a column that gives the answer outright.
    assumed: bool = False


class Sources:
    """The columns of one file, with `labels` their headers, and the fallbacks in order of precedence."""

    def __init__(
        self,
        sku: Sequence[str],
        rows: Ints,
        given: Mapping[str, Floats],
        labels: Mapping[str, str],
        fallbacks: Sequence[Fallback],
        findings: Findings,
    ) -> None:
        self.sku, self.rows = np.array(sku, dtype=object), rows
        self.given, self.labels, self.fallbacks, self.findings = dict(given), labels, fallbacks, findings
        self.everyone = np.ones(len(rows), dtype=bool)
        self._used: dict[tuple[int, str], Bools] = {}
        self._reported: dict[str, Bools] = {}

    def own(self, name: str) -> Floats:
        return self.given.get(name, np.full(len(self.rows), np.nan))

    def pick(self, names: Sequence[str], wanted: Bools) -> list[Floats]:
        """For each product, the first of `names` that has a value; the others are NaN.

        Anything in the product's own row comes before any fallback.
        """
        picked, still = [], wanted.copy()
        for name in names:
            picked.append(np.where(still, self.own(name), np.nan))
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

    def need(self, names: Sequence[str], wanted: Bools, remedy: str = "") -> list[Floats]:
        """As `pick`, and a product that has none of them is reported and gets `BAD`."""
        picked = self.pick(names, wanted)
        missing = wanted & np.isnan(picked).all(axis=0)
        picked[0][missing] = BAD
        reported = self._reported.setdefault(names[0], np.zeros_like(missing))
        missing, self._reported[names[0]] = missing & ~reported, missing | reported
        label = next((self.labels[name] for name in names if name in self.labels), None)
        if label is None and missing.any() and missing.all():
            self.findings.refuse(
                Problem("The file has no such column.", remedy or _add(names), column=names[0])
            )
        else:
            remedy = "Enter one, or set a default for the whole file." if label else remedy or _add(names)
            self.reject(missing, label or names[0], "The value is missing.", remedy)
        return picked

    def reject(self, broken: Bools, column: str, message: str, remedy: str) -> None:
        label = self.labels.get(column, column)
        self.findings.reject(self.rows, broken, lambda _: Problem(message, remedy, column=label))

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
            say = self.findings.warn if fallback.assumed else self.findings.note
            say(f"{fallback.title}, for {who}: {', '.join(parts)}.")


def _add(names: Sequence[str]) -> str:
    return f"Add {' or '.join(names)}, map a header to it, or set a default for the whole file."


def shown(name: str, value: float) -> str:
    kind = PRODUCT_COLUMNS[name].kind
    if value == BAD:
        return "?"
    if kind is Kind.MODE:
        return MODE_CODES[int(value)]
    if kind is Kind.YES_NO:
        return "yes" if value else "no"
    return f"{100 * value:g}%" if kind.is_share else f"{value:g}"


def either(first: Floats, second: Floats) -> Floats:
    return np.where(np.isnan(first), second, first)
