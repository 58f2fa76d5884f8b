"""Where each product's value comes from: its own row, or the first fallback that has one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dms_core.inputs.columns import PRODUCT_COLUMNS, SPEEDS, Kind
from dms_core.inputs.products.column_values import MODE_CODES
from dms_core.model import Bools, Floats, Ints, Problem, count, figure, named, percent, quoted
from dms_core.model.supply import Basis
from dms_core.sheets import BAD, UNITS, Findings, Missing, Question, Weight

_BY_PLACES = "give the places (--origin, --destination), or choose a lane (--lane)"


@dataclass(frozen=True, eq=False)
class Fallback:
    """Values for the products that have none. `title` starts the note that lists those used."""

    title: str
    #: One for all products, or one each with NaN for none.
    values: Mapping[str, float | Floats]
    basis: Basis = Basis.DEFAULT
    #: Only an assumption, which never fills a gap in a column that gives the answer outright.
    assumed: bool = False
    #: Comes before the product's own row.
    overrides: bool = False


class Sources:
    """The columns of one file, with `labels` their headers, and the fallbacks in the order of their basis.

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
        self.given, self.labels, self.findings, self.spare = dict(given), labels, findings, spare
        self.fallbacks: list[Fallback] = []
        self.add(fallbacks)
        self.everyone = np.ones(len(rows), dtype=bool)
        self._used: dict[tuple[Fallback, str], Bools] = {}
        self._reported: dict[str, Bools] = {}

    def own(self, name: str) -> Floats:
        return self.given.get(name, np.full(len(self.rows), np.nan))

    def add(self, fallbacks: Sequence[Fallback]) -> None:
        self.fallbacks = sorted([*self.fallbacks, *fallbacks], key=lambda each: list(Basis).index(each.basis))

    def pick(self, names: Sequence[str], wanted: Bools) -> list[Floats]:
        """For each product, the first of `names` that has a value; the others are NaN.

        Anything in the product's own row comes before any fallback that does not override.
        """
        picked, used = self._search(names, wanted)
        for key, chosen in used.items():
            self._used[key] = self._used.get(key, False) | chosen
        return picked

    def peek(self, names: Sequence[str]) -> list[Floats]:
        """As `pick` for everyone, but nothing counts as used."""
        return self._search(names, self.everyone)[0]

    def gives(self, *names: str) -> Bools:
        return np.logical_or.reduce(~np.isnan(self.peek(names)))

    def _search(
        self, names: Sequence[str], wanted: Bools
    ) -> tuple[list[Floats], dict[tuple[Fallback, str], Bools]]:
        overriding = [each for each in self.fallbacks if each.overrides and each.values.keys() & set(names)]
        picked, still, used = [], wanted.copy(), {}
        for name in names:
            picked.append(np.where(still & (not overriding), self.own(name), np.nan))
            still &= np.isnan(picked[-1])
        for fallback in overriding or self.fallbacks:
            if fallback.assumed and len(names) > 1 and names[0] in self.labels:
                continue
            for name, values in zip(names, picked, strict=True):
                if (filled := still & ~np.isnan(fallback.values.get(name, np.nan))).any():
                    np.copyto(values, fallback.values[name], where=filled)
                    used[fallback, name], still = filled, still & ~filled
        return picked, used

    def basis_of(self, *names: str) -> NDArray[np.object_]:
        """For each product the `Basis` of what was picked among these; `LIST` also where nothing was."""
        basis = np.array([Basis.LIST] * len(self.rows), dtype=object)
        for (fallback, name), chosen in self._used.items():
            if name in names:
                basis[chosen] = fallback.basis
        return basis

    def need(self, names: Sequence[str], wanted: Bools, otherwise: str = "") -> list[Floats]:
        """As `pick`, and a product that has none of them is reported and gets `BAD`."""
        picked = self.pick(names, wanted)
        missing = wanted & np.isnan(picked).all(axis=0)
        picked[0][missing] = BAD
        reported = self._reported.get(names[0], ~self.everyone)
        missing, self._reported[names[0]] = missing & ~reported, missing | reported
        by_lane = names[0].startswith(SPEEDS)
        otherwise = otherwise or (_BY_PLACES if by_lane else "set a default for the whole file")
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
        sentences: dict[tuple[Fallback, str], list[str]] = {}
        for fallback, name in sorted(self._used, key=lambda key: (self.fallbacks.index(key[0]), key[1])):
            chosen = self._used[fallback, name]
            values = np.broadcast_to(fallback.values[name], chosen.shape)[chosen]
            shown_values = _spread(name, values) if np.ndim(fallback.values[name]) else shown(name, values[0])
            sentences.setdefault((fallback, self.which(chosen)), []).append(f"{name} {shown_values}")
        for (fallback, who), parts in sentences.items():
            weight = Weight.ROUTINE if fallback.assumed else Weight.NOTE
            self.findings.note(f"{fallback.title}, for {who}: {', '.join(parts)}.", weight)


def _spread(name: str, values: Floats) -> str:
    values = values[np.isfinite(values)] if np.isfinite(values).any() else values
    kind = PRODUCT_COLUMNS[name].kind
    if kind is Kind.MODE:
        return " or ".join(shown(name, each) for each in np.unique(values))
    return range_text(100 * values, percent) if kind.is_share else range_text(values)


def range_text(values: Floats, show: Callable[[float], str] = figure) -> str:
    """'3 to 12', or '3' where the least and the most look the same."""
    return " to ".join(dict.fromkeys(show(each) for each in (values.min(), values.max())))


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
