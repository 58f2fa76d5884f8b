"""A product list in model units."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from dms_core.model.bounds import (
    MAX_DEMAND,
    MAX_DEMAND_CV,
    MAX_PRODUCTS,
    MIN_AMOUNT,
    MODEL_COLUMNS,
    find_problems,
)
from dms_core.model.errors import InputError, Problem
from dms_core.model.units import Bools, Floats, Ints, Period

OPTIONAL_COLUMNS = (
    "weight_kg",
    "unit_value",
    "fast_distance_km",
    "slow_distance_km",
    "fast_road_km",
    "slow_road_km",
    "current_fast_share",
)
FLAG_COLUMNS = ("has_fast", "has_slow")
TEXT_COLUMNS = ("fast_mode", "slow_mode")
#: A list may shrink to a tenth, or grow elevenfold, in a year.
LEAST_GROWTH, MOST_GROWTH = -0.9, 10.0
GROWTH_REMEDY = f"Enter a growth from {LEAST_GROWTH:.0%} to {MOST_GROWTH:,.0%} a year."
_TABLES = ("history", "forecast")
_NAME_COLUMNS = ("name", "description", "product name", "product_name")


def _absent() -> Any:
    return np.empty(0)


def sku_order(sku: str) -> tuple[str, str]:
    """Sort key that puts P2 before P10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(24), sku.casefold()), sku


@dataclass(frozen=True, eq=False)
class Assortment:
    """One read-only array per column, one entry per product. A single number stands for every product.

    Products are sorted by `sku` on construction, so no result depends on the order of the rows.
    Demand is in units a period, lead times in whole periods, holding and backorder cost in money a
    unit a period, freight in money a unit, and emission in kg CO2e a unit.
    """

    sku: tuple[str, ...]
    demand_mean: Floats
    demand_std: Floats
    holding_cost: Floats
    backorder_cost: Floats
    fast_lead_time: Ints
    slow_lead_time: Ints
    fast_cost: Floats
    slow_cost: Floats
    fast_emission: Floats
    slow_emission: Floats
    #: False where the product cannot travel by that mode; its values then copy the other mode's.
    has_fast: Bools = field(default_factory=_absent)
    has_slow: Bools = field(default_factory=_absent)
    #: NaN where unknown.
    weight_kg: Floats = field(default_factory=_absent)
    unit_value: Floats = field(default_factory=_absent)
    fast_distance_km: Floats = field(default_factory=_absent)
    slow_distance_km: Floats = field(default_factory=_absent)
    current_fast_share: Floats = field(default_factory=_absent)
    #: Road legs before or after the main leg; NaN where there is none.
    fast_road_km: Floats = field(default_factory=_absent)
    slow_road_km: Floats = field(default_factory=_absent)
    #: "air", "sea", "road", "rail", or "" where unknown.
    fast_mode: tuple[str, ...] = ()
    slow_mode: tuple[str, ...] = ()
    #: The user's other columns, as text.
    carried: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    #: Demand, a row per product and a column per period in true order; NaN where unobserved.
    history: Floats = field(default_factory=_absent)
    #: Draw demand from the history itself, for the products that have one.
    empirical: bool = False
    period: Period = Period.WEEK
    currency: str = "$"
    name: str = "Product list"
    #: Set, year and scope of the emission factors.
    emission_source: str = "Emission per unit as given in the product list"
    #: What was assumed, defaulted or rounded on the way in, a sentence each.
    notes: tuple[str, ...] = ()
    #: The first day of the history's first period; None where the periods have no dates.
    first_day: date | None = None
    #: The company's own forecast. Its columns are the history's, and then coming periods; NaN for none.
    forecast: Floats = field(default_factory=_absent)
    #: Expected growth of demand a year, as a share; NaN where none is given.
    yearly_growth: Floats = field(default_factory=_absent)

    def __post_init__(self) -> None:
        columns = self._full_columns()
        self._validate(columns)
        order = sorted(range(len(self.sku)), key=lambda index: sku_order(self.sku[index]))
        for name in ("fast_lead_time", "slow_lead_time"):
            columns[name] = columns[name].astype(np.int64)
        settled: dict[str, Any] = {name: values[order] for name, values in columns.items()}
        for values in settled.values():
            values.flags.writeable = False
        for name in ("sku", *TEXT_COLUMNS):
            settled[name] = _pick(getattr(self, name) or ("",) * len(order), order)
        settled["carried"] = MappingProxyType({key: _pick(text, order) for key, text in self.carried.items()})
        settled["period"] = Period(self.period)
        settled["notes"] = tuple(self.notes)
        for name, value in settled.items():
            object.__setattr__(self, name, value)

    def _full_columns(self) -> dict[str, Any]:
        count = len(self.sku)
        if not 0 < count <= MAX_PRODUCTS:
            remedy = f"Give between 1 and {MAX_PRODUCTS:,}."
            raise InputError([Problem(f"The list has {count:,} products.", remedy)])
        columns: dict[str, Any] = {}
        for name in (*MODEL_COLUMNS, *OPTIONAL_COLUMNS, *FLAG_COLUMNS, "yearly_growth"):
            values = np.asarray(getattr(self, name), dtype=bool if name in FLAG_COLUMNS else float)
            if values.size == 0:
                values = np.asarray(True if name in FLAG_COLUMNS else np.nan)
            columns[name] = np.full(count, values) if values.ndim == 0 else values
        for name in _TABLES:
            table = np.asarray(getattr(self, name), dtype=float)
            columns[name] = np.atleast_2d(table) if table.size else np.empty((count, 0))
        texts = {name: getattr(self, name) for name in TEXT_COLUMNS if getattr(self, name)}
        for name, column in (*columns.items(), *texts.items(), *self.carried.items()):
            if len(column) != count:
                message = f"{len(column)} values for {count} products."
                raise InputError([Problem(message, "Give one for each product.", column=name)])
        for quantity in ("lead_time", "cost", "emission"):
            fast, slow = columns[f"fast_{quantity}"], columns[f"slow_{quantity}"]
            columns[f"fast_{quantity}"] = np.where(columns["has_fast"], fast, slow)
            columns[f"slow_{quantity}"] = np.where(columns["has_slow"], slow, fast)
        return columns

    def _validate(self, columns: Mapping[str, Any]) -> None:
        problems = [replace(problem, sku=self.sku[index]) for index, problem in find_problems(columns)]
        for sku, times in Counter(self.sku).items():
            if times > 1 or not sku:
                remedy = "Give each product its own name or code."
                problems.append(Problem("The name is empty or repeated.", remedy, column="sku", sku=sku))
        growth = columns["yearly_growth"]
        beyond = {name: ((columns[name] < 0) | (columns[name] > MAX_DEMAND)).any(axis=1) for name in _TABLES}
        rules = [
            ("has_fast", ~(columns["has_fast"] | columns["has_slow"]), "Give it at least one mode."),
            ("current_fast_share", columns["current_fast_share"] > 1, "Enter a share from 0 to 1."),
            *((name, beyond[name], "Give demands of 0 or more.") for name in _TABLES),
            ("yearly_growth", (growth < LEAST_GROWTH) | (growth > MOST_GROWTH), GROWTH_REMEDY),
            *((c, (columns[c] < 0) | np.isinf(columns[c]), "Enter 0 or more.") for c in OPTIONAL_COLUMNS),
        ]
        for column, broken, remedy in rules:
            for index in np.flatnonzero(broken):
                problems.append(Problem("Out of range.", remedy, column=column, sku=self.sku[index]))
        if problems:
            raise InputError(problems)

    def __len__(self) -> int:
        return len(self.sku)

    @cached_property
    def has_history(self) -> bool:
        return bool(np.isfinite(self.history).any())

    @cached_property
    def has_forecast(self) -> bool:
        return bool(np.isfinite(self.forecast).any())

    @property
    def past_periods(self) -> int:
        """The length of the history, which is also the number of the coming period."""
        return int(self.history.shape[1])

    @cached_property
    def position(self) -> Mapping[str, int]:
        """Where each product stands in the arrays."""
        return {sku: index for index, sku in enumerate(self.sku)}

    @cached_property
    def groupings(self) -> list[str]:
        """The carried columns, those that make a few real groups first."""
        sizes = {name: len(set(texts)) for name, texts in self.carried.items()}
        return sorted(sizes, key=lambda name: not 1 < sizes[name] <= len(self) / 3)

    def title(self, sku: str) -> str:
        """The product's code, with its name if the list has one."""
        column = next((name for name in self.carried if name.casefold() in _NAME_COLUMNS), None)
        name = self.carried[column][self.position[sku]] if column and sku in self.position else ""
        return f"{sku} · {name}" if name and name != sku else sku

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the whole content, to key caches on."""
        digest = hashlib.sha256()
        for each in fields(self):
            value = getattr(self, each.name)
            if value is None or (each.name == "yearly_growth" and np.isnan(value).all()):
                continue  # stored work refers to a list by this hash, also from before it had these fields
            if isinstance(value, np.ndarray):
                digest.update(value.tobytes())
            else:
                digest.update(
                    json.dumps(dict(value) if each.name == "carried" else value, default=str).encode()
                )
        return digest.hexdigest()

    def with_demand(self, mean: Floats) -> "Assortment":
        """The same list with this mean demand, and swings in proportion."""
        mean = np.where(mean < MIN_AMOUNT, 0.0, np.minimum(mean, MAX_DEMAND))
        times = mean / np.where(self.demand_mean > 0, self.demand_mean, np.inf)
        deviation = np.where(self.demand_mean > 0, self.demand_std * times, np.sqrt(mean))
        deviation = np.minimum(deviation, np.minimum(MAX_DEMAND_CV * mean, MAX_DEMAND))
        history = np.minimum(self.history * times[:, None], MAX_DEMAND) if self.empirical else self.history
        return replace(
            self, demand_mean=mean, demand_std=deviation * (deviation >= MIN_AMOUNT), history=history
        )

    def take(self, positions: Iterable[int]) -> "Assortment":
        """The same list with only these products."""
        rows = list(positions)
        arrays = (*MODEL_COLUMNS, *OPTIONAL_COLUMNS, *FLAG_COLUMNS, *_TABLES, "yearly_growth")
        changes: dict[str, Any] = {name: getattr(self, name)[rows] for name in arrays}
        changes |= {name: _pick(getattr(self, name), rows) for name in ("sku", *TEXT_COLUMNS)}
        return replace(self, **changes, carried={k: _pick(text, rows) for k, text in self.carried.items()})


def _pick(texts: Sequence[str], order: Sequence[int]) -> tuple[str, ...]:
    return tuple(texts[index] for index in order)
