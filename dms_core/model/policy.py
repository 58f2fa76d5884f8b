"""One product's ordering rule."""

from dataclasses import dataclass
from enum import StrEnum


class PolicyKind(StrEnum):
    DUAL_INDEX = "dual-index"
    CAPPED = "capped"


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
