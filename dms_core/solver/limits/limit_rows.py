"""The company's limits as rows of the master and filters on its columns; and what to say if they clash."""

import math
from collections.abc import Sequence

import numpy as np

from dms_core.model import (
    FILL_RATE_ROUNDING,
    MAX_GROUP_CAPS,
    Assortment,
    Bools,
    ConflictingLimitsError,
    DmsError,
    FastCeiling,
    Floats,
    GroupCap,
    InputError,
    Limit,
    MinFillRate,
    ModeLock,
    Problem,
    SharedLimit,
    blend,
    count,
    figure_rounded_up,
    some_of,
)
from dms_core.simulator import TradeOffs, curve
from dms_core.solver.columns import Columns
from dms_core.solver.rows import Rows
from dms_core.solver.search import Search
from dms_core.solver.several_rows import least_use, meet_in_turn

#: A limit typed at exactly its lowest value must not fail on the conversion from tonnes.
_ROUNDING = 1e-12
#: A limit is not in the way if dropping it gains less than this, which is about what a search leaves.
_NO_HELP = 2e-4


def problem_with(limit: Limit, assortment: Assortment) -> Problem | None:
    """Why this limit makes no sense for this list, if it does not."""
    fault = None
    if isinstance(limit, GroupCap):
        if limit.column not in assortment.carried:
            others = (
                f"Use one of {some_of(assortment.carried)}." if assortment.carried else "Add it to the list."
            )
            fault = f"the list has no column '{limit.column}' to group by.", others
        elif limit.value not in assortment.carried[limit.column]:
            values = sorted(set(assortment.carried[limit.column]))
            fault = "no product is in that group.", f"Use one of {some_of(values)}."
    elif isinstance(limit, FastCeiling):
        unknown = np.flatnonzero(
            np.isnan(assortment.weight_kg) & assortment.has_fast & (assortment.demand_mean > 0)
        )
        if len(unknown):
            fault = (
                f"no weight is known for {some_of([assortment.sku[i] for i in unknown])}.",
                "Add weight_kg.",
            )
    elif limit.sku not in assortment.position:
        fault = "the list has no such product.", "Check the spelling, or remove the limit."
    elif (
        isinstance(limit, ModeLock)
        and not getattr(assortment, f"has_{limit.mode}")[assortment.position[limit.sku]]
    ):
        fault = f"the product has no {limit.mode} mode.", "Give it one, or remove the limit."
    return Problem(f'Limit "{limit.name}": {fault[0]}', fault[1]) if fault else None


def _use_kg(limit: SharedLimit, products: Assortment) -> tuple[Floats, Floats]:
    """What each product takes of the limit in a period, if all goes fast and if all goes slow."""
    if isinstance(limit, FastCeiling):
        return products.demand_mean * np.nan_to_num(products.weight_kg), np.zeros(len(products))
    demand = products.demand_mean * np.array(
        [value == limit.value for value in products.carried[limit.column]]
    )
    return demand * products.fast_emission, demand * products.slow_emission


def tonnes_per_year(limit: SharedLimit, products: Assortment, fast_share: Floats) -> float:
    """What a plan with these fast shares takes of the limit."""
    return float(blend(*_use_kg(limit, products), fast_share).sum()) * products.period.tonnes_per_year


class LimitSet:
    def __init__(self, assortment: Assortment, limits: Sequence[Limit]) -> None:
        if problems := [problem for limit in limits if (problem := problem_with(limit, assortment))]:
            raise InputError(problems)
        self._assortment = assortment
        self.shared = [limit for limit in limits if isinstance(limit, GroupCap | FastCeiling)]
        if sum(isinstance(limit, GroupCap) for limit in limits) > MAX_GROUP_CAPS:
            raise DmsError(f"There are more than {MAX_GROUP_CAPS} group caps. Merge groups, or cap fewer.")
        self.locks: dict[str, ModeLock] = {}
        self.fill_rates: dict[str, float] = {}
        for limit in limits:
            if isinstance(limit, MinFillRate):
                self.fill_rates[limit.sku] = max(limit.fill_rate, self.fill_rates.get(limit.sku, 0.0))
            elif isinstance(limit, ModeLock) and self.locks.setdefault(limit.sku, limit) != limit:
                names = self.locks[limit.sku].name, limit.name
                raise ConflictingLimitsError(f"The limits {' and '.join(names)} conflict. Remove one.", names)
        self.rows = self._rows(self.shared)

    def modes(self, with_locks: bool = True) -> tuple[Bools, Bools]:
        """Which products may use the fast mode, and which the slow."""
        may_fast, may_slow = self._assortment.has_fast.copy(), self._assortment.has_slow.copy()
        for lock in self.locks.values() if with_locks else ():
            (may_slow if lock.mode == "fast" else may_fast)[self._assortment.position[lock.sku]] = False
        return may_fast, may_slow

    def serving_enough(self, columns: Columns, tradeoffs: TradeOffs) -> Columns:
        """The columns that meet the fill rates. Every product must keep a single mode, or SMS has no plan."""
        if not self.fill_rates:
            return columns
        floors = np.array([self.fill_rates.get(sku, 0.0) for sku in self._assortment.sku])
        served = tradeoffs.points[columns.point, curve.FILL_RATE]
        enough = served >= np.repeat(floors, np.diff(columns.starts)) - FILL_RATE_ROUNDING
        if enough.all():
            return columns
        single = (columns.share == 0) | (columns.share == 1)
        highest = np.maximum.reduceat(np.where(single, served, 0.0), columns.starts[:-1])
        if len(short := np.flatnonzero(highest < floors - FILL_RATE_ROUNDING)):
            worst = int(short[np.argmin(highest[short])])
            raise self._out_of_reach(self._assortment.sku[worst], float(highest[worst]), len(short) - 1)
        return columns.only(enough)

    def _out_of_reach(self, sku: str, highest: float, others: int) -> ConflictingLimitsError:
        name, lock = MinFillRate(sku, self.fill_rates[sku]).name, self.locks.get(sku)
        nearest = math.floor(10_000 * highest) / 10_000
        beside = f' together with "{lock.name}"' if lock else ""
        also = f" The same value works for {count(others, 'other product')} out of reach." if others else ""
        return ConflictingLimitsError(
            f'No plan meets the limit "{name}"{beside}: sales like this product\'s come too suddenly. The'
            f" nearest value that works is {100 * nearest:g}%. Lower it to that.{also}",
            [lock.name, name] if lock else [name],
            nearest,
        )

    def _rows(self, limits: Sequence[SharedLimit]) -> Rows:
        uses = np.array([_use_kg(limit, self._assortment) for limit in limits]).reshape(
            len(limits), 2, len(self._assortment)
        )
        kg = np.array([limit.tonnes_per_year for limit in limits]) / self._assortment.period.tonnes_per_year
        return Rows(uses[:, 0], uses[:, 1], np.minimum(kg * (1 + _ROUNDING), 2 * uses.sum(axis=(1, 2)) + 1))

    def conflict(self, search: Search, proviso: str = "") -> ConflictingLimitsError:
        """Names the first limit that cannot join those before it, and only the ones that are in its way."""
        columns = search.columns
        choice, place = meet_in_turn(columns, self.rows, search.ladder.cleanest)
        limit, others = self.shared[place or 0], self.shared[: place or 0]
        nearest = tonnes_per_year(limit, self._assortment, choice.of(columns.share))
        for other in list(others):
            rest = [each for each in others if each != other]
            eased = (
                least_use(columns, self._rows(rest), *_use_kg(limit, self._assortment), [choice]) or choice
            )
            if tonnes_per_year(limit, self._assortment, eased.of(columns.share)) >= nearest * (1 - _NO_HELP):
                others = rest
        slopes = self._rows([limit, *others]).slope
        locks = [
            lock
            for lock in self.locks.values()
            if (slopes[:, self._assortment.position[lock.sku]] * (1 if lock.mode == "fast" else -1) > 0).any()
        ]
        names = [each.name for each in [*others, *locks]]
        beside = f" together with {some_of(names, quote=chr(34))}" if names else ""
        return ConflictingLimitsError(
            f'{proviso}No plan meets the limit "{limit.name}"{beside}. The nearest value that works is '
            f"{figure_rounded_up(nearest)} t a year. Raise it to that{', or ease another' if names else ''}.",
            [*names, limit.name],
            nearest,
        )
