"""The company's own limits, beside the overall target."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from typing import Literal

from dms_core.model.errors import DmsError
from dms_core.model.target import MAX_TARGET
from dms_core.model.text import figure

MAX_FILL_RATE = 0.9999
#: A fill rate that falls short of its limit by no more than this meets it.
FILL_RATE_ROUNDING = 1e-9
MAX_GROUP_CAPS = 100


def _check_tonnes(what: str, tonnes: float) -> None:
    if not 0 <= tonnes <= MAX_TARGET:
        raise DmsError(f"{what} is {tonnes:g} t a year. Give a number from 0 to {MAX_TARGET:g}.")


@dataclass(frozen=True)
class GroupCap:
    """A limit on the emission of one group of products. A `Planner` takes up to 100 among its `limits`.

    Attributes:
        column: The name of one of the list's `carried` columns, such as "category".
        value: The text that the group's products have in it, letter for letter.
        tonnes_per_year: The most CO2e that they may emit together.

    Raises:
        DmsError: If `tonnes_per_year` is not from 0 to 1e15. The planner checks that the group exists.
    """

    column: str
    value: str
    tonnes_per_year: float

    def __post_init__(self) -> None:
        _check_tonnes(f"The cap on {self.column} '{self.value}'", self.tonnes_per_year)

    @property
    def name(self) -> str:
        """The limit in words, as reports and errors name it."""
        return f"{self.column} '{self.value}' at most {figure(self.tonnes_per_year, 6)} t CO2e a year"


@dataclass(frozen=True)
class FastCeiling:
    """A limit on the weight of all goods that travel by the fast mode, for a `Planner`'s `limits`.

    Attributes:
        tonnes_per_year: The most tonnes of goods, not of CO2e.

    Raises:
        DmsError: If `tonnes_per_year` is not from 0 to 1e15. The planner checks that every product that has
            demand and a fast mode has a `weight_kg`.
    """

    tonnes_per_year: float

    def __post_init__(self) -> None:
        _check_tonnes("The ceiling on fast freight", self.tonnes_per_year)

    @property
    def name(self) -> str:
        """The limit in words, as reports and errors name it."""
        return f"fast freight at most {figure(self.tonnes_per_year, 6)} t of goods a year"


@dataclass(frozen=True)
class ModeLock:
    """A limit that keeps one product to one mode, for a `Planner`'s `limits`.

    Attributes:
        sku: The product's code.
        mode: "fast" or "slow".

    Raises:
        DmsError: For any other `mode`. The planner checks that the product exists and has that mode.
    """

    sku: str
    mode: Literal["fast", "slow"]

    def __post_init__(self) -> None:
        if self.mode not in ("fast", "slow"):
            raise DmsError(f"Product '{self.sku}' is locked to '{self.mode}'. Lock it to fast or slow.")

    @property
    def name(self) -> str:
        """The limit in words, as reports and errors name it."""
        return f"'{self.sku}' {self.mode} only"


@dataclass(frozen=True)
class MinFillRate:
    """A limit on one product's shortages, for a `Planner`'s `limits`.

    Attributes:
        sku: The product's code.
        fill_rate: The least share of its demand to serve from stock, from 0 to 0.9999.

    Raises:
        DmsError: For a `fill_rate` outside that range. The planner checks that the product exists, and
            raises `ConflictingLimitsError` if the forecast rule cannot serve that much of it.
    """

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
        """The limit in words, as reports and errors name it."""
        return f"'{self.sku}' fill rate at least {100 * self.fill_rate:g}%"


#: Shared limits are rows in the master problem; product limits filter its columns.
SharedLimit = GroupCap | FastCeiling
ProductLimit = ModeLock | MinFillRate
Limit = SharedLimit | ProductLimit


@dataclass(frozen=True)
class LimitReport:
    """How a plan stands against one limit.

    Attributes:
        limit: The limit itself.
        achieved: In the limit's own unit: tonnes a year, the fill rate, or for a lock the fast share.
        met: False only under "bms", which takes no account of group caps and the fast ceiling.
        binds: Whether there is a shadow price above 0.
        shadow_price: Money saved: a tonne, if a group cap or the ceiling gave way; a year, if a product's
            limit were dropped. None under "bms".
    """

    limit: Limit
    achieved: float
    met: bool
    binds: bool
    shadow_price: float | None


def with_limits(old: Iterable[Limit], new: Iterable[Limit]) -> tuple[Limit, ...]:
    """A new limit takes the place of an old one of its kind on the same group or product."""
    return tuple({(type(limit), astuple(limit)[:-1]): limit for limit in (*old, *new)}.values())
