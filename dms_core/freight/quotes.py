"""What the user knows of a lane: a forwarder's quote, and the modes to use."""

from dataclasses import dataclass

from dms_core.freight.modes import MODES
from dms_core.model import MAX_AMOUNT, choice, quoted, refusal
from dms_core.model.supply import MAX_MEAN_DELAY_DAYS, Basis, DelayChances, delay_fault, settled
from dms_core.sheets import Strict

#: The fields of a `Quote` that tell of the freight, and of its delays.
QUOTED_FREIGHT = ("days", "cost_per_kg", "km")
QUOTED_DELAYS = ("on_time", "delay_days", "delay_chances")
US_DOLLARS = "US$"
_NAMES_OF_DOLLARS = {"$", "us$", "usd"}
_LARGEST = {"days": 22_630.0, "cost_per_kg": MAX_AMOUNT, "km": 100_000.0}


@dataclass(frozen=True)
class Quote(Strict):
    """The places are as typed, and "" stands for any. None: not quoted."""

    origin: str
    destination: str
    mode: str
    days: float | None = None
    cost_per_kg: float | None = None
    km: float | None = None
    #: The share that is on time, from 0 to 1, and the mean delay of the others. They count for a slow mode.
    on_time: float | None = None
    delay_days: float | None = None
    #: In their place: the chances of being 0, 1, 2, … periods late.
    delay_chances: DelayChances | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "mode", choice(self.mode, MODES, "mode"))
        quote = f"The quote from {quoted(self.origin)} by {self.mode}"
        for name, largest in _LARGEST.items():
            if (value := getattr(self, name)) is not None and not 0 < value <= largest:
                remedy = f"Give more than 0 and at most {largest:,.0f}, or leave it out."
                raise refusal(f"{quote} has {name} {value:g}.", remedy)
        for name, largest in (("on_time", 1), ("delay_days", MAX_MEAN_DELAY_DAYS)):
            if (value := getattr(self, name)) is not None and not 0 <= value <= largest:
                raise refusal(f"{quote} has {name} {value:g}.", f"Give 0 to {largest}, or leave it out.")
        if self.delay_chances is not None:
            if fault := delay_fault(self.delay_chances):
                raise refusal(f"{quote}: {fault[0]}", fault[1])
            object.__setattr__(self, "delay_chances", settled(self.delay_chances))


@dataclass(frozen=True)
class LaneModes(Strict):
    """The modes that the user chose for a lane: a mode, "none", or None to leave it to the places."""

    origin: str
    destination: str
    fast: str | None = None
    slow: str | None = None

    def __post_init__(self) -> None:
        for speed in ("fast", "slow"):
            if (mode := getattr(self, speed)) is not None:
                object.__setattr__(self, speed, choice(mode, (*MODES, "none"), "mode"))


def rate_currency(basis: Basis, currency: str) -> str:
    """The currency of a rate in a list whose own is `currency`. Estimates are not converted."""
    if basis is Basis.ESTIMATE and currency.casefold() not in _NAMES_OF_DOLLARS:
        return US_DOLLARS
    return currency
