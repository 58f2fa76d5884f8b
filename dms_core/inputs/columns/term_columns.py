"""Which columns of a product list hold case packs, minimum orders and delays.

A list can do without them and their headers have look-alikes, so a doubtful one is named and left alone.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from dms_core.inputs.columns.schema import TERM_COLUMNS
from dms_core.inputs.columns.size_cells import OTHER, is_contents, measure_of, size_in
from dms_core.inputs.columns.topics import hints
from dms_core.inputs.columns.vocabulary import full_text
from dms_core.model import SIZE_COLUMNS, quoted
from dms_core.sheets import Content, Findings, Table, snake_case, without_accents, wording

PACK, MINIMUM = SIZE_COLUMNS
CHANCES, ON_TIME, DELAY_DAYS = DELAY_COLUMNS = ("slow_delay_chances", "slow_on_time", "slow_delay_days")
_WHAT = {
    PACK: "a case pack",
    MINIMUM: "a minimum order",
    CHANCES: "the chances of a delay",
    ON_TIME: "an on-time share",
    DELAY_DAYS: "a delay",
}
#: They say that a column is about what comes in, and not about deliveries to customers.
_INBOUND = frozenset(
    re.findall(
        r"\S+",
        """slow sea ocean seafreight oceanfreight ships vessel vessels carrier supplier vendor inbound
        schedule factory lieferant lieferanten see seefracht fournisseur proveedor fornitore fornecedor
        leverancier""",
    )
)
_IDLE = _INBOUND | {"mean", "std", "standard", "typical", "de", "du", "di", "par", "por", "pro", "je", "d"}
_SAME = {"min": "minimum", "ord": "order", "mult": "multiple", "ontime": "on", "delays": "delay"}
#: A header with no more than these may also give what one unit holds, such as 500 (ml) or 30 (tablets).
_MAYBE_CONTENTS = re.compile(r"pack(age|ing)?_?size|packungsgro|gebinde|conditionnement")
#: Among further words, these alone suggest nothing.
_TOO_COMMON = {"case", "on", "late", "ve", "pcb", "mbm"}
_NO_SIZE = {"weight", "code", "barcode", "date", "name"}


@dataclass(frozen=True)
class _Heading:
    name: str
    #: The synonym's place; None for a header that has further words.
    rank: int | None
    #: As `measure_of` gives it.
    measure: str = ""
    inbound: bool = False


def _words(text: str) -> frozenset[str]:
    words = wording(without_accents(text.replace("M.O.Q", "MOQ"))).words - _IDLE
    return frozenset(
        "case" if measure_of(word) == "case" and word[0] != "v" else _SAME.get(word, word)
        for word in words
        if measure_of(word)
    )


@cache
def _phrases() -> dict[frozenset[str], tuple[str, int]]:
    phrases: dict[frozenset[str], tuple[str, int]] = {}
    for name, column in TERM_COLUMNS.items():
        for rank, phrase in enumerate((name, *column.synonyms), 1):
            phrases.setdefault(_words(phrase), (name, rank))
    return phrases


@lru_cache(maxsize=4096)
def _heading(text: str) -> _Heading | None:
    words, said, phrases = _words(text), wording(text), _phrases()
    packed = {word for word in words if measure_of(word) != OTHER}
    if words == {"case"} and "" not in map(measure_of, snake_case(text).split("_")):
        return None  # "Units per case" has the words of "Cases"
    kinds, inbound = {unit.kind for unit in said.units}, bool(said.words & _INBOUND)
    if found := phrases.get(words) or (len(packed) == 1 and phrases.get(words - packed)):
        name, rank = found
        suits = {ON_TIME: {"percent"}, DELAY_DAYS: {"time"}, CHANCES: {"time", "percent"}}.get(name, set())
        measure = "" if words in phrases else measure_of(min(packed))
        unfit = said.currency or kinds - suits or (measure and name in DELAY_COLUMNS)
        return _Heading(name, rank, OTHER if unfit else measure, inbound)
    topics = hints(text)
    for phrase, (name, _) in phrases.items():
        if phrase < words and not phrase <= _TOO_COMMON and not topics & _NO_SIZE:
            priced = said.currency or topics & {"price", "cost", "money"}
            if name == MINIMUM or not priced:
                return _Heading(name, None, OTHER if priced else "")
    return None


def names_a_term(label: str) -> bool:
    return _heading(label) is not None


def measure_under(table: Table, label: str) -> str:
    """What the header says that its sizes are counted in."""
    text = full_text(table.by_label[label])
    if (heading := _heading(text)) and heading.rank:
        return heading.measure
    in_brackets = (measure_of(each) for each in re.findall(r"[(\[]([^)\]]+)", text))
    return next((each for each in in_brackets if each != OTHER), "")


def is_own_name(name: str, label: str) -> bool:
    return label.casefold() == name or (name != PACK and snake_case(label) == name)


def may_be_contents(label: str) -> bool:
    return bool(_MAYBE_CONTENTS.search(snake_case(without_accents(label))))


def term_parts(
    table: Table, labels: Sequence[str], chosen: Mapping[str, str], findings: Findings
) -> dict[str, str]:
    """Column name to header, among the free `labels` and for the columns that the user has not `chosen`."""
    headings = {label: each for label in labels if (each := _heading(full_text(table.by_label[label])))}
    found: dict[str, str] = {}
    doubts: dict[str, tuple[str, str]] = {}
    for name in (name for name in TERM_COLUMNS if name not in chosen):
        ranked = sorted(
            (label for label, each in headings.items() if each.name == name),
            key=lambda label: (
                label != name,
                not is_own_name(name, label),
                name == MINIMUM and bool(headings[label].measure),
                headings[label].rank or np.inf,
                not headings[label].inbound,
                label,
            ),
        )
        own = next((label for label in ranked if is_own_name(name, label)), None)
        filled = [label for label in ranked if label != own and _holds_figures(table, label)]
        faults = {label: _fault(table, label, headings[label]) for label in filled}
        fitting = [label for label, fault in faults.items() if not fault]
        if best := own or next(iter(fitting), None):
            found[name] = best
            if (rivals := [e for e in fitting if e != best]) and not (own and table.content(own).filled):
                doubts[name] = rivals[0], f"{quoted(best)} comes first"
        elif faults:
            doubts[name] = next(iter(faults.items()))
    if CHANCES in found and table.content(found[CHANCES]).filled == 1:
        for name in (ON_TIME, DELAY_DAYS):
            doubts.pop(name, None)
            if name in found and not is_own_name(name, found[name]):
                del found[name]
    if not all(name in found or chosen.get(name) for name in (ON_TIME, DELAY_DAYS)):
        for name in (ON_TIME, DELAY_DAYS):
            if name in found and not headings[found[name]].inbound:
                doubts[name] = found.pop(name), "it does not say that it is about the slow mode"
    for name, (label, why) in doubts.items():
        findings.warn(
            f"{quoted(label)} looks like {_WHAT[name]}, but was not used: {why}. If it gives"
            f" {_wanted(name)}, map it to {name} (--column {name}=HEADER)."
        )
    return found


def _wanted(name: str) -> str:
    return {
        PACK: "the units in a case",
        MINIMUM: "the least units in an order",
        CHANCES: "those of slow orders",
        ON_TIME: "the share of slow orders that are on time",
        DELAY_DAYS: "the mean delay of the late slow orders",
    }[name]


def _holds_figures(table: Table, label: str) -> bool:
    content = table.content(label)
    return any(map(re.compile(r"\d").search, content.values)) and content.dates < 0.5


def _fault(table: Table, label: str, heading: _Heading) -> str:
    """Why the column cannot be taken unasked; "" if it can."""
    content, name = table.content(label), heading.name
    if heading.measure == OTHER:
        return "it is not counted in units" if name in SIZE_COLUMNS else "its unit does not suit"
    if heading.rank is None:
        return "its header may mean something else"
    if name in SIZE_COLUMNS:
        return _size_fault(table, label, name == PACK)
    known = content.known
    if name == CHANCES:
        single = content.numeric == 1 and not np.isin(known, (1, 100)).all()
        return "it holds single numbers" * single
    if not len(known):
        return "it holds few numbers"
    if name == DELAY_DAYS:
        return "it holds negative numbers" * bool((known < 0).any())
    counts = np.median(known) > 100 + 100 * heading.inbound
    return "it holds no shares" * bool(counts or are_marks(content, label))


def are_marks(content: Content, label: str) -> bool:
    """Yes and no as 1 and 0, or a rating up to 10, where a share was looked for."""
    known, percent = content.known, content.unit == "percent" or wording(label).unit("percent")
    flags = np.isin(known, (0, 1)).all() and not known.all()
    return bool(flags or (len(known) and not percent and known.min() >= 1 and 1 < known.max() <= 10))


def _size_fault(table: Table, label: str, is_pack: bool) -> str:
    content = table.content(label)
    others = [text for text in content.values if size_in(text, is_pack)[1] == OTHER]
    vague, known = is_pack and may_be_contents(label), content.known
    measured = [text for text in others if re.search(r"\d", text)]
    if len(others) == len(content.values) or (vague and measured):
        return f"{quoted(min(measured or others))} is no number of units"
    if vague and ((known % 1 > 0).sum() > max(1, len(known) / 5) or _beside_contents(table, label)):
        return "it seems to give what one unit holds"
    return "it is 0 throughout" * bool(is_pack and len(known) > 3 and not known.any())


def _beside_contents(table: Table, label: str) -> bool:
    """As 500 under Pack size, with ml in the next column."""
    labels = list(table.by_label)
    after = labels[labels.index(label) + 1 :][:1]
    of_pack = [each for each in labels[:200] if "pack" in hints(each) and "unit" in hints(each)]
    return any(table.content(each).share(is_contents) > 0.1 for each in (*after, *of_pack))


def minimum_unit(table: Table, used: Collection[str]) -> tuple[str, bool] | None:
    """The column that says what each minimum is counted in, and whether it is surely the minimum's.

    A unit of ordering may be the minimum's too, or the minimum may still be in single units.
    """
    found = []
    for label in (each for each in table.by_label if each not in used):
        words = _words(re.sub(r"(?i)uom|einheit|measure|(?<![a-z])(type|basis)", " ", label))
        own = _phrases().get(words, ("",))[0] == MINIMUM
        ordering = "unit" in hints(label) and words in ({"order"}, {"purchase"}, {"purchasing"}, {"bestell"})
        if (own or ordering) and _holds_words(table.content(label)):
            found.append((label, own))
    return max(found, key=lambda pair: pair[1], default=None)


def _holds_words(content: Content) -> bool:
    return bool(content.values) and content.share(re.compile(r"\d").search) < 0.5
