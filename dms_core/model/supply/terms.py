"""What one product's suppliers allow and do: order sizes and delays."""

from dataclasses import dataclass

import numpy as np

from dms_core.model.supply.delays import DelayChances
from dms_core.model.units import Floats

#: A need this close to nothing, or to a whole number of packs, is that: fractions of units do not add up.
HAIR = 1e-7


@dataclass(frozen=True)
class Terms:
    """Sizes are in units, and 0 where there is none. It is false if it asks for nothing."""

    order_multiple: float = 0.0
    slow_minimum_order: float = 0.0
    slow_delay_chances: DelayChances = ()

    def __bool__(self) -> bool:
        return bool(self.order_multiple or self.slow_minimum_order or self.slow_delay_chances)

    @property
    def least_slow_order(self) -> float:
        """The minimum in whole packs; one pack without a minimum."""
        return self.slow_order(max(self.order_multiple, self.slow_minimum_order))

    def fast_order(self, need: float) -> float:
        return float(placeable(np.asarray(need), self.order_multiple))

    def slow_order(self, need: float) -> float:
        return float(placeable(np.asarray(need), self.order_multiple, self.slow_minimum_order))

    @property
    def longest_delay(self) -> int:
        return max(len(self.slow_delay_chances) - 1, 0)


def placeable(need: Floats, multiple: Floats | float, minimum: Floats | float = 0.0) -> Floats:
    """Each order that is due, raised to the minimum and then to whole packs. 0 or NaN stands for none."""
    packed, order = np.greater(multiple, 0), np.fmax(need, minimum)
    unit = np.where(packed, multiple, 1.0)
    order = np.where(packed, unit * np.ceil((order - HAIR) / unit), order)
    return order * ((need > HAIR) | ~(packed | np.greater(minimum, 0))) + 0.0
