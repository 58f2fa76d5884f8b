"""What one source says of each product's delays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dms_core.model import Floats, Ints
from dms_core.model.supply import MAX_DELAY, Basis, DelayChances, settled


@dataclass(frozen=True, eq=False)
class DelaySource:
    """Arrays have an entry a product. `title` follows "Late slow orders," in a note."""

    title: str
    basis: Basis
    #: NaN where it gives none.
    on_time: Floats
    days: Floats
    #: A place in `rows`, or -1.
    chances: Ints
    rows: Sequence[DelayChances] = ()
    #: Made by somebody else, so that a figure which cannot be used is no fault of the user's.
    foreign: bool = False

    @classmethod
    def of_chances(cls, title: str, basis: Basis, chances: Sequence[DelayChances | None]) -> "DelaySource":
        places: dict[DelayChances, int] = {}
        codes = [-1 if each is None else places.setdefault(each, len(places)) for each in chances]
        nothing = np.full(len(codes), np.nan)
        return cls(title, basis, nothing, nothing, np.array(codes), list(places))


def in_whole_periods(delays: Floats, weights: Floats) -> DelayChances:
    """From delays in periods. One of 0.25 is a quarter of a chance of one period, which keeps the mean."""
    whole, part = np.divmod(np.clip(np.round(delays, 9), 0, MAX_DELAY), 1)
    periods = whole.astype(np.int64)
    return settled(np.bincount(np.r_[periods, periods + 1], np.r_[weights * (1 - part), weights * part]))
