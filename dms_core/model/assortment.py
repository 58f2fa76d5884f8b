"""A product list in model units."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from dms_core.model.bounds import (
    A_GROWTH,
    A_SHARE,
    CYCLE_CHECKS,
    DEMANDS,
    MAX_DEMAND,
    MAX_DEMAND_CV,
    MIN_AMOUNT,
    MINIMUM_CHECKS,
    NOT_NEGATIVE,
    PACK_CHECKS,
    PRODUCTION_CHECKS,
    SOME_DAYS,
    broken_checks,
    list_problems,
)
from dms_core.model.column_forms import SERVICE_COLUMNS, full_columns, in_one_form, rows_of
from dms_core.model.columns import Column, Kind, column
from dms_core.model.errors import InputError, Problem
from dms_core.model.sales_days import SalesDays
from dms_core.model.supply import (
    Closures,
    DelayChances,
    Factor,
    Service,
    Terms,
    delay_moments,
    numbered,
)
from dms_core.model.units import Bools, Floats, Ints, Period, period_start, start_of

SIZE_COLUMNS = ("order_multiple", "slow_minimum_order")
FLAG_COLUMNS = ("has_fast", "has_slow")
TEXT_COLUMNS = ("fast_mode", "slow_mode")
#: What is known of a product beside the model's own figures.
OPTIONAL_COLUMNS = (
    "weight_kg",
    "unit_value",
    "fast_distance_km",
    "slow_distance_km",
    "fast_road_km",
    "slow_road_km",
    "current_fast_share",
)
#: Later columns enter the fingerprint with their name, since one may be absent and the next the same. These
#: were released without it.
_HASHED_WITHOUT_NAME = ("yearly_growth", *SERVICE_COLUMNS, "slow_delay_chances")
_NAME_COLUMN = re.compile(
    r"((product|item|material|article|artikel|part|sku)[ _.-]*)?"
    r"(name|title|desc(ription)?\.?|bezeichnung|d[eé]signation|libell[eé]|descripci[oó]n|omschrijving)",
    re.IGNORECASE,
)


def _absent() -> Any:
    return np.empty(0)


def sku_order(sku: str) -> tuple[str, str]:
    """Sort key that puts P2 before P10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(24), sku.casefold()), sku


@dataclass(frozen=True, eq=False)
class Assortment:
    """A product list in model units. `read_products` and `generate` make one, or give the columns yourself.

    A column of numbers is an array with an entry a product, or one number for all. Products are sorted by
    `sku` on construction, and every result follows that order. The list is frozen and its arrays are
    read-only: change it with `dataclasses.replace`. `len()` counts the products.

    Attributes:
        sku: Each product's own code; 1 to 200,000 of them.
        demand_mean, demand_std: Mean and standard deviation of demand, in units a period.
        holding_cost, backorder_cost: Money for a unit in stock, or owed, for a period. Above 0.
        fast_lead_time, slow_lead_time: Whole periods, from 0 to 730. The fast one may not be the longer.
        fast_cost, slow_cost: Freight, in money a unit.
        fast_emission, slow_emission: kg CO2e a unit. Either mode may be the dirtier.
        has_fast, has_slow: False where the product cannot travel by that mode; its lead time, cost and
            emission then copy the other mode's.
        weight_kg, unit_value: A unit's weight, and its value in money; NaN where unknown.
        fast_distance_km, slow_distance_km: The main leg; NaN where unknown.
        fast_road_km, slow_road_km: Road legs before or after it; NaN where there is none.
        current_fast_share: The share of units that go fast today, from 0 to 1; NaN where unknown.
        fast_mode, slow_mode: For each product "air", "sea", "road", "rail", or "" where unknown.
        carried: Your other columns by name, with a text for each product. A `GroupCap` groups by one.
        history: Units demanded, a row a product and a column a period, oldest first; NaN where unobserved.
        empirical: Draw demand from the history itself, for the products that have one.
        period: "day", "week" or "month": how often stock is reviewed. A year has 365, 52 or 12.
        currency, name: Labels for the money and for the list.
        emission_source: Set, year and scope of the emission factors.
        notes: What was assumed, defaulted or rounded on the way in, a sentence each.
        first_day: The first day of the history's first period; None where the periods have no dates.
        forecast: Your own, in units. Its columns are the history's, and then coming periods; NaN for none.
        yearly_growth: Expected growth of demand a year, as a share from -0.9 to 10; NaN where none is given.
        fast_service, slow_service: Each product's lane and the way on it, or None; empty without places.
        factors: The values behind `emission_source`, for the accounts by leg.
        order_multiple: The case pack: every order is rounded up to a multiple of this whole number of units.
            NaN for none.
        slow_minimum_order: A slow order is raised to this many units, and then to whole packs. NaN or 0 for
            none.
        slow_delay_chances: For each product the chances that a slow order is 0, 1, 2, … periods late, or ()
            if it is punctual; or one such row for all. Empty where the whole list is punctual.
        slow_delay_days: Where the chances stand for a delay of under a period, its mean in days; else NaN. No
            plan depends on it. It lets a what-if speak of the share on time as the carrier does.
        sales_days: The latest sales by the day, and what `add_sales` has applied. No plan depends on it.
        production_time: Whole periods from a purchase order until its goods are ready, up to 730. The mode is
            chosen then, and both lead times count from then. NaN or 0 for none.
        order_cycle: Whole periods between purchase orders, up to 730. NaN or 1: in any period.
        order_day: For each product with a cycle one of its order days, or one date for all. None: the first
            period after the history is an order period.
        closed: For each product the `Closure`s of its supplier, or one such row for all. A period is closed
            if most of its days are.
        can_order: False for a blocked product, which is sold down and not bought again.
        last_sale_day: For each product the day after which it is no longer sold, or None.
        assumed_first_day: Stands in for `first_day` where the periods have no dates and the three columns of
            dates need them. None: the first period after the history is the one that is running today.

    Raises:
        InputError: For a column of the wrong length; else with every value out of range and repeated code.
        ValueError: For an unknown `period`, or text in a column of numbers.

    Example:
        >>> products = Assortment(
        ...     ("P10", "P2"), demand_mean=[20, 5], demand_std=[15, 4], holding_cost=1, backorder_cost=9,
        ...     fast_lead_time=0, slow_lead_time=3, fast_cost=4, slow_cost=1,
        ...     fast_emission=5, slow_emission=0.5,
        ... )
        >>> products.sku, products.demand_mean.tolist()
        (('P2', 'P10'), [5.0, 20.0])
    """

    sku: tuple[str, ...] = field(metadata=column(Kind.TEXT))
    demand_mean: Floats = field(metadata=column(Kind.NUMBER))
    demand_std: Floats = field(metadata=column(Kind.NUMBER))
    holding_cost: Floats = field(metadata=column(Kind.NUMBER))
    backorder_cost: Floats = field(metadata=column(Kind.NUMBER))
    fast_lead_time: Ints = field(metadata=column(Kind.NUMBER))
    slow_lead_time: Ints = field(metadata=column(Kind.NUMBER))
    fast_cost: Floats = field(metadata=column(Kind.NUMBER))
    slow_cost: Floats = field(metadata=column(Kind.NUMBER))
    fast_emission: Floats = field(metadata=column(Kind.NUMBER))
    slow_emission: Floats = field(metadata=column(Kind.NUMBER))
    has_fast: Bools = field(default_factory=_absent, metadata=column(Kind.FLAG))
    has_slow: Bools = field(default_factory=_absent, metadata=column(Kind.FLAG))
    weight_kg: Floats = field(default_factory=_absent, metadata=column(Kind.NUMBER, NOT_NEGATIVE))
    unit_value: Floats = field(default_factory=_absent, metadata=column(Kind.NUMBER, NOT_NEGATIVE))
    fast_distance_km: Floats = field(default_factory=_absent, metadata=column(Kind.NUMBER, NOT_NEGATIVE))
    slow_distance_km: Floats = field(default_factory=_absent, metadata=column(Kind.NUMBER, NOT_NEGATIVE))
    current_fast_share: Floats = field(
        default_factory=_absent, metadata=column(Kind.NUMBER, A_SHARE, NOT_NEGATIVE)
    )
    fast_road_km: Floats = field(default_factory=_absent, metadata=column(Kind.NUMBER, NOT_NEGATIVE))
    slow_road_km: Floats = field(default_factory=_absent, metadata=column(Kind.NUMBER, NOT_NEGATIVE))
    fast_mode: tuple[str, ...] = field(default=(), metadata=column(Kind.TEXT))
    slow_mode: tuple[str, ...] = field(default=(), metadata=column(Kind.TEXT))
    carried: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    history: Floats = field(default_factory=_absent, metadata=column(Kind.TABLE, DEMANDS))
    empirical: bool = False
    period: Period = Period.WEEK
    currency: str = "$"
    name: str = "Product list"
    emission_source: str = "Emission per unit as given in the product list"
    notes: tuple[str, ...] = ()
    first_day: date | None = None
    forecast: Floats = field(default_factory=_absent, metadata=column(Kind.TABLE, DEMANDS))
    yearly_growth: Floats = field(
        default_factory=_absent, metadata=column(Kind.NUMBER, A_GROWTH, came_later=True)
    )
    fast_service: tuple[Service | None, ...] = field(
        default=(), repr=False, metadata=column(Kind.OBJECT, came_later=True)
    )
    slow_service: tuple[Service | None, ...] = field(
        default=(), repr=False, metadata=column(Kind.OBJECT, came_later=True)
    )
    factors: tuple[Factor, ...] = field(default=(), repr=False)
    order_multiple: Floats = field(
        default_factory=_absent, metadata=column(Kind.NUMBER, *PACK_CHECKS, came_later=True)
    )
    slow_minimum_order: Floats = field(
        default_factory=_absent, metadata=column(Kind.NUMBER, *MINIMUM_CHECKS, came_later=True)
    )
    slow_delay_chances: tuple[DelayChances, ...] = field(
        default=(), metadata=column(Kind.OBJECT, came_later=True)
    )
    slow_delay_days: Floats = field(
        default_factory=_absent, metadata=column(Kind.NUMBER, SOME_DAYS, came_later=True)
    )
    sales_days: SalesDays | None = field(default=None, repr=False)
    production_time: Floats = field(
        default_factory=_absent, metadata=column(Kind.NUMBER, *PRODUCTION_CHECKS, came_later=True)
    )
    order_cycle: Floats = field(
        default_factory=_absent, metadata=column(Kind.NUMBER, *CYCLE_CHECKS, came_later=True)
    )
    order_day: tuple[date | None, ...] = field(default=(), metadata=column(Kind.DATE, came_later=True))
    closed: tuple[Closures, ...] = field(default=(), metadata=column(Kind.OBJECT, came_later=True))
    can_order: Bools = field(default_factory=_absent, metadata=column(Kind.FLAG, came_later=True))
    last_sale_day: tuple[date | None, ...] = field(default=(), metadata=column(Kind.DATE, came_later=True))
    assumed_first_day: date | None = None

    def __post_init__(self) -> None:
        columns = full_columns({name: getattr(self, name) for name in COLUMNS}, COLUMNS, self.carried)
        if problems := list_problems(self.sku, columns, COLUMNS):
            raise InputError(problems)
        order = sorted(range(len(self.sku)), key=lambda index: sku_order(self.sku[index]))
        final = {name: rows_of(values, order) for name, values in in_one_form(columns).items()}
        for values in final.values():
            if isinstance(values, np.ndarray):
                values.flags.writeable = False
        final["carried"] = MappingProxyType({key: rows_of(text, order) for key, text in self.carried.items()})
        final["period"] = period = Period(self.period)
        final["notes"] = tuple(self.notes)
        if self.first_day or not (final["order_day"] or final["closed"] or final["last_sale_day"]):
            final["assumed_first_day"] = None
        elif not self.assumed_first_day:
            running = period_start(date.today(), period)
            final["assumed_first_day"] = start_of(running, period, -final["history"].shape[1])
        for name, value in final.items():
            object.__setattr__(self, name, value)

    def __len__(self) -> int:
        return len(self.sku)

    @cached_property
    def has_history(self) -> bool:
        """Whether `history` holds at least one observed period."""
        return bool(np.isfinite(self.history).any())

    @cached_property
    def has_forecast(self) -> bool:
        """Whether `forecast` holds at least one figure."""
        return bool(np.isfinite(self.forecast).any())

    @cached_property
    def sizes(self) -> Mapping[str, Floats]:
        """By name, those of `order_multiple` and `slow_minimum_order` that any product has."""
        return {name: each for name in SIZE_COLUMNS if np.isfinite(each := getattr(self, name)).any()}

    @property
    def is_sized(self) -> Bools:
        """For each product, whether it has a case pack or a minimum order."""
        return np.isfinite(np.fmax(self.order_multiple, self.slow_minimum_order))

    @property
    def has_minimums(self) -> bool:
        """Whether any product has a minimum order."""
        return "slow_minimum_order" in self.sizes

    @property
    def has_terms(self) -> bool:
        """Whether any product has a case pack, a minimum order or late slow orders."""
        return bool(self.slow_delay_chances or self.sizes)

    def terms(self, index: int) -> Terms:
        """The `order_multiple`, `slow_minimum_order` and `slow_delay_chances` of the product at `index`."""
        if not self.has_terms:
            return Terms()
        multiple, minimum = (float(np.nan_to_num(getattr(self, name)[index])) for name in SIZE_COLUMNS)
        return Terms(multiple, minimum, self.slow_delay_chances[index] if self.slow_delay_chances else ())

    @property
    def calendar_start(self) -> date | None:
        """The day on which period 0 begins, known or assumed. None if nothing in the list has a date."""
        return self.first_day or self.assumed_first_day

    @cached_property
    def has_production(self) -> bool:
        """Whether any product has a production time."""
        return bool(np.isfinite(self.production_time).any())

    @cached_property
    def has_timetables(self) -> bool:
        """Whether any product has a production time, an order cycle or a closure."""
        return self.has_production or bool(np.isfinite(self.order_cycle).any() or self.closed)

    @cached_property
    def has_endings(self) -> bool:
        """Whether any product is blocked or has a last day of sale."""
        return bool(self.last_sale_day) or not self.can_order.all()

    @cached_property
    def in_whole_units(self) -> Bools:
        """For each product, whether its demand comes in whole units."""
        constant = np.where(self.demand_std == 0, self.demand_mean, 0.0)
        return np.asarray(~(self.history % 1 > 0).any(axis=1) & (constant % 1 == 0))

    @cached_property
    def flies(self) -> Bools:
        """Two rows: for each product, whether it has air as its fast mode, and as its slow one."""
        return (np.array([self.fast_mode, self.slow_mode]) == "air") & [self.has_fast, self.has_slow]

    @cached_property
    def delay_moments(self) -> Floats:
        """Two rows: the mean and the variance of each product's delay, in periods."""
        known = {chances: delay_moments(chances) for chances in set(self.slow_delay_chances)}
        return np.array([known[each] for each in self.slow_delay_chances] or np.zeros((len(self), 2))).T

    @cached_property
    def longest_lead_time(self) -> int:
        """The most periods that any order may take, delays included."""
        delays = [max(len(chances) - 1, 0) for chances in self.slow_delay_chances] or 0
        return int((self.slow_lead_time + np.array(delays)).max())

    @property
    def past_periods(self) -> int:
        """The length of the history, which is also the number of the coming period."""
        return int(self.history.shape[1])

    @cached_property
    def position(self) -> Mapping[str, int]:
        """By `sku`, where each product stands in the arrays, from 0."""
        return {sku: index for index, sku in enumerate(self.sku)}

    @cached_property
    def groupings(self) -> list[str]:
        """The names of the carried columns, those that make a few real groups first."""
        sizes = {name: len(set(texts)) for name, texts in self.carried.items()}
        return sorted(sizes, key=lambda name: not 1 < sizes[name] <= len(self) / 3)

    def title(self, sku: str) -> str:
        """The code `sku`, with the product's name if a carried column has one."""
        column = next((name for name in self.carried if _NAME_COLUMN.fullmatch(name)), None)
        name = self.carried[column][self.position[sku]] if column and sku in self.position else ""
        return f"{sku} · {name}" if name and name != sku else sku

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the whole content but `sales_days`, to key caches on."""
        digest = hashlib.sha256()
        for name in (each.name for each in fields(self)):
            value, declared = getattr(self, name), COLUMNS.get(name)
            if value is None or name in ("sales_days", "factors"):  # `emission_source` names the factors
                continue
            if declared and declared.came_later and not declared.is_set(value):
                continue
            if declared and declared.came_later and name not in _HASHED_WITHOUT_NAME:
                digest.update(name.encode())
            if isinstance(value, np.ndarray):
                digest.update(value.tobytes())
            elif name in SERVICE_COLUMNS:
                digest.update(ascii(numbered(value)).encode())
            else:
                digest.update(json.dumps(dict(value) if name == "carried" else value, default=str).encode())
        return digest.hexdigest()

    def with_demand(self, mean: Floats) -> "Assortment":
        """A new list whose mean demand is `mean`: an array in units a period, in this list's order.

        The deviation changes in proportion, and so does the history of an `empirical` list. A negative mean
        counts as 0. Raises `InputError` for NaN.
        """
        mean = np.where(mean < MIN_AMOUNT, 0.0, np.minimum(mean, MAX_DEMAND))
        times = mean / np.where(self.demand_mean > 0, self.demand_mean, np.inf)
        deviation = np.where(self.demand_mean > 0, self.demand_std * times, np.sqrt(mean))
        deviation = np.minimum(deviation, np.minimum(MAX_DEMAND_CV * mean, MAX_DEMAND))
        history = np.minimum(self.history * times[:, None], MAX_DEMAND) if self.empirical else self.history
        return replace(
            self, demand_mean=mean, demand_std=deviation * (deviation >= MIN_AMOUNT), history=history
        )

    def take(self, positions: Iterable[int]) -> "Assortment":
        """A new list with only the products at these `positions`, sorted by `sku` like any other.

        Raises `InputError` if there is none or one is repeated, and `IndexError` for one past the end.
        """
        rows = list(positions)
        changes = {name: rows_of(getattr(self, name), rows) for name in COLUMNS}
        return replace(self, **changes, carried={k: rows_of(text, rows) for k, text in self.carried.items()})


#: The fields that have an entry for each product.
COLUMNS: Mapping[str, Column] = {
    each.name: each.metadata["column"] for each in fields(Assortment) if each.metadata
}


def columns_of(kind: Kind) -> tuple[str, ...]:
    return tuple(name for name, each in COLUMNS.items() if each.kind is kind)


def column_problems(values: Mapping[str, Floats]) -> list[tuple[int, Problem]]:
    """Each broken check of the optional columns in `values`, with the position of its product."""
    return broken_checks(values, COLUMNS)
