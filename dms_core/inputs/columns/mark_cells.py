"""Cells that say whether a product is still bought: yes and no, a tick, or a word such as Discontinued."""

from enum import Enum, auto
from functools import lru_cache

from dms_core.inputs.columns.topics import TIMETABLE_WORDS, hints
from dms_core.sheets import is_blank, without_accents

TICKS = frozenset({"x", "✓", "✔", "☑"})
_YES = TICKS | set(
    without_accents(
        "yes y true t 1 1.0 -1 ja j wahr oui o vrai si s sim verdadero verdadeiro vero waar tak ano evet"
        " kylla igen да истина 是 はい 예"
    ).split()
)
_NO = frozenset(
    without_accents(
        "no n false f 0 0.0 nein falsch non faux nao falso nee onwaar nie ne nej nei hayır hayir ei nem нет"
        " ложь 否 いいえ 아니오 ☐"
    ).split()
)


class Mark(Enum):
    BLANK = auto()
    #: What these two mean depends on the header.
    YES = auto()
    NO = auto()
    ACTIVE = auto()
    #: Blocked or discontinued.
    STOPPED = auto()
    #: On its way out, which some companies still buy.
    FADING = auto()
    UNKNOWN = auto()


@lru_cache(maxsize=4096)
def read_mark(text: str) -> Mark:
    word = without_accents(text.casefold())
    if is_blank(text):
        return Mark.BLANK
    if word in _YES or word in _NO:
        return Mark.YES if word in _YES else Mark.NO
    said = hints(text, TIMETABLE_WORDS)
    # "Blocked for sales" stops no purchase, and "Do not reorder" is no negation of a stop.
    if "selling" in hints(text) and "blocked" in said and "buying" not in said:
        return Mark.UNKNOWN
    negated = "negation" in hints(text) and not word.startswith("do ")
    if said & {"blocked", "ended"}:
        return Mark.ACTIVE if negated else Mark.STOPPED
    if "fading" in said:
        return Mark.FADING
    if "orderable" in said:
        return Mark.STOPPED if negated else Mark.ACTIVE
    return Mark.UNKNOWN
