"""The company's own limits, beside the overall target."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from typing import Literal

from dms_core.model.errors import DmsError
from dms_core.model.target import MAX_TARGET
from dms_core.model.text import figure

MAX_FILL_RATE = 0.9999
MAX_GROUP_CAPS = 100


def _check_tonnes(what: str, tonnes: float) -> None:
    if not 0 <= tonnes <= MAX_TARGET:
        raise DmsError(f"{what} is {tonnes:g} t a year. Give a number from 0 to {MAX_TARGET:g}.")


@dataclass(frozen=True)
class GroupCap:
    """An emission cap on the products whose carried `column` holds `value`."""

    column: str
    value: str
    tonnes_per_year: float

    def __post_init__(self) -> None:
        _check_tonnes(f"The cap on {self.column} '{self.value}'", self.tonnes_per_year)

    @property
    def name(self) -> str:
        return f"{self.column} '{self.value}' at most {figure(self.tonnes_per_year, 6)} t CO2e a year"


@dataclass(frozen=True)
class FastCeiling:
    """The most tonnes of goods a year that may travel by the fast mode."""

    tonnes_per_year: float

    def __post_init__(self) -> None:
        _check_tonnes("The ceiling on fast freight", self.tonnes_per_year)

    @property
    def name(self) -> str:
        return f"fast freight at most {figure(self.tonnes_per_year, 6)} t of goods a year"


@dataclass(frozen=True)
class ModeLock:
    sku: str
    mode: Literal["fast", "slow"]

    def __post_init__(self) -> None:
        if self.mode not in ("fast", "slow"):
            raise DmsError(f"Product '{self.sku}' is locked to '{self.mode}'. Lock it to fast or slow.")

    @property
    def name(self) -> str:
        return f"'{self.sku}' {self.mode} only"


@dataclass(frozen=True)
class MinFillRate:
    """The least share of a product's demand, from 0 to 1, that must be served from stock."""

    sku: str
    fill_rate: float

    def __post_init__(self) -> None:
        if not 0 <= self.fill_rate <= MAX_FILL_RATE:
            raise DmsError(
                f"The fill rate for '{self.sku}' is {100 * self.fill_rate:g}%. Give one from 0 to "
                f"{100 * MAX_FILL_RATE:g}%: no stock level covers every possible demand."
            )

    @property
    def name(self) -> str:
        return f"'{self.sku}' fill rate at least {100 * self.fill_rate:g}%"


#: Shared limits are rows in the master problem; product limits filter its columns.
SharedLimit = GroupCap | FastCeiling
ProductLimit = ModeLock | MinFillRate
Limit = SharedLimit | ProductLimit


@dataclass(frozen=True)
class LimitReport:
    """How a plan stands against one limit."""

    limit: Limit
    #: In the limit's own unit: tonnes a year, the fill rate, or for a lock the fast share.
    achieved: float
    met: bool
    binds: bool
    #: Money saved: a tonne, if a shared limit gave way; a year, if a product's limit were dropped.
    #: None where the approach gives no such price.
    shadow_price: float | None


def with_limits(old: Iterable[Limit], new: Iterable[Limit]) -> tuple[Limit, ...]:
    """A new limit takes the place of an old one of its kind on the same group or product."""
    return tuple({(type(limit), astuple(limit)[:-1]): limit for limit in (*old, *new)}.values())
