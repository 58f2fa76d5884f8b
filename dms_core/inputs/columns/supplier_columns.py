"""Which column of a list names each product's supplier."""

from collections.abc import Collection, Iterable
from functools import lru_cache

from dms_core.inputs.columns.schema import SPEEDS
from dms_core.inputs.columns.topics import TIMETABLE_WORDS, hints
from dms_core.sheets import snake_case

_WHO = {"supplier", "maker"}
#: Words that may stand beside "supplier" and leave it the supplier.
_IDLE = frozenset({"default", "main", "primary", "preferred", "de", "du", "del", "do", "of", "account", "nr"})
_SPEED_WORDS = {"fast": "fast", "air": "fast", "slow": "slow", "sea": "slow", "ocean": "slow"}


def supplier_column(labels: Iterable[str], speed: str = "") -> str | None:
    """A name comes before a number. With a `speed`, the column of that mode's own supplier."""
    ranks = {label: found[1] for label in labels if (found := _as_supplier(label)) and found[0] == speed}
    return min(ranks, key=ranks.__getitem__, default=None)


def main_supplier_column(labels: Collection[str]) -> str | None:
    """That of both modes, or else that of the slow mode's own supplier."""
    return supplier_column(labels) or supplier_column(labels, "slow")


@lru_cache(maxsize=4096)
def _as_supplier(label: str) -> tuple[str, int] | None:
    """The mode that the header is about, and its rank."""
    topics, said = hints(label, TIMETABLE_WORDS), hints(label)
    if (
        not topics & _WHO
        or topics & {"span", "lead"}
        or said - {"party", "purchase", "name", "code", "filler"}
    ):
        return None
    words = snake_case(label).split("_")
    others = {e for e in words if not (hints(e, TIMETABLE_WORDS) & _WHO or hints(e) & {"name", "code"})}
    if not others <= _IDLE | _SPEED_WORDS.keys():
        return None
    speeds = {_SPEED_WORDS.get(word) for word in others}
    speed = next((each for each in SPEEDS if each in speeds), "")
    return speed, 2 * ("supplier" not in topics) + ("code" in said and "name" not in said)
