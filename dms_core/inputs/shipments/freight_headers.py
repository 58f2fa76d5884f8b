"""What reports and rate cards share in finding their columns: places, modes, and how a part is given out."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dms_core.freight import freight_mode, is_only_mode
from dms_core.inputs.columns import (
    MARGIN,
    MOST_COLUMNS,
    Parts,
    Vocabulary,
    ask_which,
    choose,
    full_text,
    hints,
    name_the_same,
)
from dms_core.inputs.shipments.freight_cells import currency_of, ends_of, per_kg
from dms_core.model import quoted
from dms_core.sheets import Content, Findings, Table, Weight, Wording, read_numeral, snake_case, wording

Merits = dict[str, float]
#: "Freight excl. VAT" is about freight, and not about tax.
_BEFORE_TAX = re.compile(
    r"(?i)\b(ex|excl\w*|without|before|ohne|zzgl|exkl|sin|hors)\W+(vat|gst|tax\w*|mwst|iva|tva)\b"
)


def topics(text: str) -> frozenset[str]:
    return hints(text) | hints(text, "shipment_hints.toml")


@dataclass(frozen=True, eq=False)
class Clues:
    """What one column's header says, and what its cells look like."""

    label: str
    text: str
    content: Content

    @cached_property
    def said(self) -> frozenset[str]:
        return topics(self.text)

    @cached_property
    def units(self) -> Wording:
        return wording(self.text)

    def says(self, words: str) -> bool:
        """Any of these topics."""
        return not self.said.isdisjoint(words.split())

    @cached_property
    def dated(self) -> bool:
        content = self.content
        named = self.says("date departed landed handed_over collected") and not self.says(
            "code money cost weight quantity fees waybill"
        )
        return content.dates >= (0.2 if named else 0.6) or (named and content.numbered_dates)

    @cached_property
    def figures(self) -> bool:
        """Reports put words in place of many a number."""
        return not self.dated and self.content.share(read_numeral) >= 0.15

    @cached_property
    def words(self) -> bool:
        return bool(self.content.values) and not self.dated and self.content.share(read_numeral) < 0.5

    @cached_property
    def only_modes(self) -> bool:
        return self.words and self.content.share(is_only_mode) >= 0.8

    @cached_property
    def by_weight(self) -> bool:
        """Money a kg, or a tonne."""
        return per_kg(self.text) is not None or self.content.unit == "per mass"

    @cached_property
    def monetary(self) -> bool:
        return self.says("cost price money fees") or bool(self.units.currency) or self.content.currency


class Casting:
    """Gives the parts to columns one by one, the surest first. `chosen` is the user's say."""

    def __init__(
        self, table: Table, vocabulary: Vocabulary, chosen: Mapping[str, str], findings: Findings
    ) -> None:
        self.table, self.vocabulary, self.chosen, self.findings = table, vocabulary, chosen, findings
        self.columns = vocabulary.chosen(table, chosen, findings)
        #: Parts that were asked about. Their likeliest column is held for them meanwhile.
        self.doubted: set[str] = set()
        self.clues = {
            header.label: Clues(
                header.label, _BEFORE_TAX.sub("", full_text(header)), table.content(header.label)
            )
            for place, header in enumerate(table.headers)
            if place < MOST_COLUMNS or header.label in self.columns.values()
        }

    @property
    def free(self) -> list[Clues]:
        taken = set(self.columns.values())
        return [each for label, each in self.clues.items() if label not in taken]

    def of(self, part: str) -> Clues | None:
        return self.clues.get(self.columns.get(part, ""))

    def is_open(self, part: str) -> bool:
        return part not in self.columns and part not in self.chosen

    def give(self, part: str, merits: Merits, ask: bool = True) -> None:
        """To the column with most merit. With `ask`, a close one with other cells makes that a question."""
        merits = {
            label: merit + MARGIN * (snake_case(label) == part)
            for label, merit in merits.items()
            if merit > 0 and label not in self.columns.values()
        }
        if not (merits and self.is_open(part)):
            return
        choice = choose({part: merits}, lambda _, best, other: ask and self._differ(part, best, other))
        self.columns[part] = choice.best[part]
        if part in choice.doubts:
            self.ask(part, choice.doubts[part])

    def ask(self, part: str, labels: list[str], optional: bool = False) -> None:
        self.doubted.add(part)
        what = f"to be read as {part}"
        ask_which(part, labels, self.table, self.findings, "the product" if part == "sku" else what, optional)

    def _differ(self, part: str, best: str, other: str) -> bool:
        first, second = self.clues[best].content, self.clues[other].content
        if part == "mode":
            pairs = set(zip(first.texts, second.texts, strict=True))
            return any(freight_mode(b) not in (None, freight_mode(a)) for a, b in pairs)
        if part in ("sku", "origin", "destination"):
            return not name_the_same(first, second)
        if len(first.known):
            return not np.array_equal(first.numbers, second.numbers, equal_nan=True)
        return bool(np.mean(first.texts == second.texts) < 0.95)

    def give_mode(self) -> None:
        merits = {}
        for each in self.free:
            named = each.says("means") and not each.says("firm")
            share = each.content.share(freight_mode) if each.words else 0.0
            if each.only_modes or (named and share) or (share > 0.8 and each.says("kind firm")):
                merits[each.label] = 2 * named + 6 * share * each.content.filled + 2 * each.only_modes
                merits[each.label] += MARGIN * ("mode" in each.units.words and not each.says("master"))
            elif named and each.content.values and each.units.words <= {"mode", "transport", "mot"}:
                merits[each.label] = 0.5 * each.words + 0.5 * ("mode" in each.units.words)
        self.give("mode", merits)

    def give_places(self) -> None:
        places = [each for each in self.free if each.words and not each.only_modes and _may_be_place(each)]
        for part, own, other in (("origin", "from", "to"), ("destination", "to", "from")):
            ends = [each for each in places if each.says(own) and not each.says(other)]
            self.give(part, {each.label: _place_merit(each) for each in ends}, ask=False)
        if not {"origin", "destination"} <= self.columns.keys():
            lanes = [each for each in self.free if each.says("route") and each.words]
            self.give(
                "lane", {e.label: e.content.share(lambda text: all(ends_of(text))) for e in lanes}, False
            )
        # A bare "Country" is the end that no other column gives.
        bare = [
            each for each in places if each.says("port town nation premises") and not each.says("from to")
        ]
        if "lane" not in self.columns and (end := self.of("origin") or self.of("destination")):
            bare = [each for each in bare if not _lies_at(end.content, each.content)]
            self.give("destination", {each.label: _place_merit(each) for each in bare}, ask=False)
            self.give("origin", {e.label: _place_merit(e) for e in bare if not e.says("premises")}, ask=False)

    def currency_columns(self) -> list[Clues]:
        return [
            each
            for each in self.free
            if each.words and each.content.share(currency_of) > 0.8 and (each.says("coin") or not each.said)
        ]

    def nearness(self, column: Clues, part: str) -> float:
        """A column of units or currencies stands beside its figures, and more often after them."""
        if part not in self.columns:
            return 0.0
        labels = list(self.table.by_label)
        return 1 / (1 + abs(labels.index(column.label) - labels.index(self.columns[part]) - 0.25))

    def parts(self) -> Parts:
        """Also says what was taken."""
        settled = self.columns.keys() - self.doubted
        columns = {part: self.columns[part] for part in self.vocabulary.columns if part in settled}
        if columns:
            used = ", ".join(f"{part} from {quoted(label)}" for part, label in columns.items())
            self.findings.tell(f"{used}.", Weight.ROUTINE)
        return Parts(columns)


def _may_be_place(column: Clues) -> bool:
    if column.says("detail date status waybill sku product weight cost"):
        return False
    if column.says("port town nation premises"):
        return True
    # A supplier's name is no place, and neither is a delivery's number.
    numbered = column.content.share(re.compile(r"\d{3}").search) > 0.5
    return not (column.says("firm kind means") or numbered)


def _lies_at(place: Content, area: Content) -> bool:
    """Such as a factory and its country."""
    return len(area.values) > 1 and place.repeats > 2 and place.decides(area)


def _place_merit(column: Clues) -> float:
    """The finer the better, as long as most rows have it."""
    kind = 5 if column.says("port") else 4 if column.says("town") else 3 if column.says("nation") else 4.5
    return (kind - 1.5 * column.says("firm premises") + 0.1 * column.says("code")) * column.content.filled
