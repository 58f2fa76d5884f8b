"""One product's stock at the moment of ordering."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from dms_core.model.errors import InputError, Problem

MAX_UNITS = 1e15


@dataclass(frozen=True)
class Stock:
    """Counted after this period's shipments have arrived and before its demand."""

    sku: str
    on_hand: float
    backlog: float = 0.0
    #: Units on their way by either mode, by the number of periods until they arrive.
    due: Mapping[int, float] = field(default_factory=dict)
    #: Where it stands in the user's file.
    row: int | None = None
    #: With production time: units that are ordered and not ready yet, and units that are ready to leave.
    in_production: float = 0.0
    ready: float = 0.0

    def __post_init__(self) -> None:
        amounts = {"on_hand": self.on_hand, "backlog": self.backlog}
        amounts |= {"in_production": self.in_production, "ready": self.ready}
        amounts |= {f"due_in_{periods}": units for periods, units in self.due.items()}
        remedy = "Enter a number of units, 0 or more; what is owed to customers goes under backlog."
        problems = [
            Problem(
                f"{units:g} is out of range." if units == units else "Empty.",
                remedy,
                self.row,
                name,
                self.sku,
            )
            for name, units in amounts.items()
            if not 0 <= units <= MAX_UNITS
        ]
        if problems:
            raise InputError(problems)


def by_arrival(shipments: Iterable[tuple[float, float]]) -> dict[int, float]:
    """Adds up (periods until arrival, units) pairs for `Stock.due`."""
    due: dict[int, float] = {}
    for periods, units in shipments:
        due[int(periods)] = due.get(int(periods), 0.0) + units
    return due
