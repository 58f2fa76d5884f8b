"""One product's ordering rule."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

#: Ends each note on a history that is not steady.
NOT_STEADY = (
    "Steady stock levels will then emit and cost more than stated: use the forecast rule (--policy forecast)."
)
#: In the warning on a history whose periods are not the plan's, and which the list therefore does not keep.
NOT_KEPT = "it cannot be replayed"
#: NOT_STEADY in lists that were stored in format 1.
_EARLIER_WORDS = (
    "The model assumes steady demand, so plan on a stretch of history that is like the months ahead."
)


class PolicyKind(StrEnum):
    DUAL_INDEX = "dual-index"
    CAPPED = "capped"
    FORECAST = "forecast"


def notes_under(policy: PolicyKind, notes: Iterable[str]) -> list[str]:
    """A list's notes as they hold under this rule: seasons and trends are no warning if it follows them."""
    current = [note.replace(_EARLIER_WORDS, NOT_STEADY) for note in notes]
    return [note for note in current if policy is not PolicyKind.FORECAST or not note.endswith(NOT_STEADY)]


@dataclass(frozen=True)
class Policy:
    """Order-up-to levels S_f and S_s in units. None: that mode is never used, or there is no cap."""

    fast_base_stock: float | None
    slow_base_stock: float | None
    slow_order_cap: float | None = None

    @property
    def strategy(self) -> str:
        if self.slow_base_stock is None:
            return "fast only"
        return "slow only" if self.fast_base_stock is None else "both"


def unsteady_warning(notes: Iterable[str]) -> str | None:
    """The first of a list's notes that warns of a history that is not steady."""
    current = notes_under(PolicyKind.DUAL_INDEX, notes)
    return next(
        (note for note in current if note.startswith("Warning: ") and note.endswith(NOT_STEADY)), None
    )
