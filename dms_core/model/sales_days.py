"""What a list remembers of its sales beside the totals by period, so that new sales can be added exactly."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from dms_core.model.units import Bools, Floats, Ints


def _no_numbers() -> Ints:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class SaleLines:
    """An entry a line: the product's place, the day's ordinal, and the units, which are NaN for a blank."""

    product: Ints = field(default_factory=_no_numbers)
    day: Ints = field(default_factory=_no_numbers)
    units: Floats = field(default_factory=lambda: np.empty(0))

    def __len__(self) -> int:
        return len(self.day)

    def __add__(self, other: "SaleLines") -> "SaleLines":
        return SaleLines(
            np.concatenate([self.product, other.product]),
            np.concatenate([self.day, other.day]),
            np.concatenate([self.units, other.units]),
        )

    def only(self, chosen: Bools | Ints) -> "SaleLines":
        return SaleLines(self.product[chosen], self.day[chosen], self.units[chosen])

    def renumbered(self, places: Ints) -> "SaleLines":
        """`places` has each product's new place, or -1 to leave its lines out."""
        lines = SaleLines(places[self.product], self.day, self.units)
        return lines.only(lines.product >= 0)

    def in_order(self) -> "SaleLines":
        return self.only(np.lexsort((self.units, self.product, self.day)))


@dataclass(frozen=True, eq=False)
class SalesDays:
    """No plan depends on it. Days are ordinals, sorted."""

    #: The products that the lines refer to, which need not be the list's.
    sku: tuple[str, ...] = ()
    #: Those of the latest months, also of a period that is not yet whole.
    lines: SaleLines = field(default_factory=SaleLines)
    #: The days that files of sales by the day have covered, and those of them that had a line.
    covered: Ints = field(default_factory=_no_numbers)
    trading: Ints = field(default_factory=_no_numbers)
    #: The stray older lines that have been applied.
    corrections: SaleLines = field(default_factory=SaleLines)
    #: A digest of each file of new sales that has been added.
    files: tuple[str, ...] = ()
    #: For a history without dates: where dated new sales have placed its first period.
    assumed_first_day: date | None = None
