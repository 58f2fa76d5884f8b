"""From the merits of each column for each part to one reading, or to a question where two are close."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from dms_core.model import quoted
from dms_core.sheets import Findings, Question, Table

#: A reading must be this much better than the next to be taken unasked. A header that says exactly what
#: its column is earns about 10, and cells that look right 1 to 3.
MARGIN = 1.5
#: A column with less is not taken unasked, even if there is no other.
_LEAST = -0.5
_UNFILLED, _MOST_CANDIDATES = -100.0, 6
#: Chosen as the product column, this says that each column is one product.
IN_HEADERS = "the headers"
_WHAT = {
    "sku": "the product",
    "date": "the date of sale",
    "quantity": "the quantity sold",
    "unit_value": "what a unit cost to buy",
    "weight_kg": "a unit's weight",
    "annual_demand": "the demand a year",
}
SHIPMENTS, RATE_CARD = "shipment report", "rate card"
_FLAGS = {"forecast": "--forecast-column", SHIPMENTS: "--shipment-column", RATE_CARD: "--rate-column"}

#: For each part, each possible column's merit.
Merits = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Parts:
    """Which column plays which part."""

    #: Column name to header.
    columns: dict[str, str]
    #: The headers of a history with one column a period, or else one column a product.
    periods: tuple[str, ...] = ()
    products: tuple[str, ...] = ()
    #: Unused headers that already have their own warning or question, and need no second one.
    judged: tuple[str, ...] = ()


@dataclass(frozen=True)
class Choice:
    best: dict[str, str]
    #: For a part that is in doubt, the columns that could play it, the likeliest first.
    doubts: dict[str, list[str]]

    @property
    def settled(self) -> dict[str, str]:
        return {part: label for part, label in self.best.items() if part not in self.doubts}


def choose(merits: Merits, is_rival: Callable[[str, str, str], bool]) -> Choice:
    """The best assignment as a whole. `is_rival(part, best, other)` is false where both give one plan."""
    ranked = {
        part: [*sorted(each, key=lambda label: (-each[label], label))[:_MOST_CANDIDATES], ""]
        for part, each in merits.items()
    }
    totals = {
        labels: sum(merits[part].get(label, _UNFILLED) for part, label in zip(ranked, labels, strict=True))
        for labels in itertools.product(*ranked.values())
        if len(set(filter(None, labels))) == sum(map(bool, labels))
    }
    winner = max(totals, key=totals.__getitem__)
    close = [labels for labels, total in totals.items() if total > totals[winner] - MARGIN + 1e-9]
    doubts = {}
    for place, (part, label) in enumerate(zip(ranked, winner, strict=True)):
        others = dict.fromkeys(labels[place] for labels in close if labels[place] not in ("", label))
        rivals = [other for other in others if not label or is_rival(part, label, other)]
        if rivals or merits[part].get(label, 0) < _LEAST:
            rest = [each for each in ranked[part][:-1] if not rivals or merits[part][each] > 2]
            doubts[part] = list(dict.fromkeys(filter(None, [label, *rivals, *rest])))
    return Choice({part: label for part, label in zip(ranked, winner, strict=True) if label}, doubts)


def column_flag(part: str, subject: str) -> str:
    if subject in _FLAGS:
        return f"{_FLAGS[subject]} {part}=HEADER"
    return f"--{part}-column HEADER" if subject else f"--column {part}=HEADER"


def ask_which(
    part: str, labels: Sequence[str], table: Table, findings: Findings, what: str = "", optional: bool = False
) -> None:
    """`what` is the part in words. An `optional` part may also be played by none of the columns."""
    what = what or _WHAT.get(part, part)
    shown = {
        label: ", ".join(table.content(label).values[:3])[:40] for label in labels if label in table.by_label
    }
    listed = " or ".join([f"{quoted(label)} (such as {quoted(cells)})" for label, cells in shown.items()][:6])
    message = f"Which column is {what}: {listed}?"
    if len(labels) == 1:
        message = f"It is not clear that {listed} is {what}."
    elif len(shown) < len(labels):
        message = f"{listed} could be {what}, or each column could be one product."
    findings.refuse(
        Question(
            message,
            f"Choose the column ({column_flag(part, findings.subject)})"
            + f", or {quoted(IN_HEADERS)}" * (IN_HEADERS in labels)
            + f", or none ({column_flag(part, findings.subject).removesuffix('HEADER')})" * optional
            + ".",
            setting="columns",
            entry=part,
            answers=tuple((label, label) for label in labels) + (("", "None of these"),) * optional,
        )
    )
