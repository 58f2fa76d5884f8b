"""The trade-off curves of a whole assortment, each simulated once and then remembered."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np
from numpy.typing import NDArray

from dms_core.cache import BoundedCache
from dms_core.compiled import compiled
from dms_core.model import Assortment, Floats, Ints, PolicyKind, share_on_sale, while_on_sale
from dms_core.simulator.capped import capped_curve
from dms_core.simulator.curve import (
    BACKLOG,
    CAP,
    COLUMNS,
    DELTA,
    FAST_SHARE,
    LEVEL,
    ON_HAND,
    STEP,
    Curve,
    CurveKey,
)
from dms_core.simulator.dual_index import dual_index_curve
from dms_core.simulator.stepped_curve import supply_curve
from dms_core.simulator.timetable_curve import timetable_curve
from dms_core.threads import Progress, in_threads

#: Room for about 70,000 curves of a long list.
CURVES: BoundedCache[Curve] = BoundedCache(350_000_000, lambda curve: curve.points.nbytes + 1000)
_CURVES_AT_ONCE = 256


class Stack:
    """Curves' points, indexed as one array. They stay where the cache has them, so none is held twice."""

    def __init__(self, curves: Sequence[Floats]) -> None:
        self._curves = curves
        self.starts: Ints = np.cumsum([0] + [len(each) for each in curves])

    def __getitem__(self, index: Ints | tuple[NDArray[np.signedinteger], int]) -> Floats:
        """These rows, or one column of them."""
        if isinstance(index, tuple):
            rows, column = index
            return np.concatenate([each[:, column] for each in self._curves], dtype=float)[rows]
        owners = np.searchsorted(self.starts, index, side="right") - 1
        places = zip(owners.tolist(), (index - self.starts[owners]).tolist(), strict=True)
        return np.array([self._curves[owner][row] for owner, row in places], float).reshape(-1, COLUMNS)

    def of(self, products: slice) -> Floats:
        return np.concatenate(self._curves[products], dtype=float)


@dataclass(frozen=True, eq=False)
class TradeOffs:
    """Product i's points are the rows from `starts[i]` up to `starts[i + 1]`; `curve` names the columns."""

    points: Floats | Stack
    starts: Ints
    #: Relative 95% half-width of each product's stock cost and fast volume.
    error: Floats
    #: How many curves had to be simulated, the others being remembered.
    simulated: int
    #: The errors of the single modes, where a product has any.
    fast_error: Floats | None = field(default=None, kw_only=True)
    slow_error: Floats | None = field(default=None, kw_only=True)

    def in_parts(self) -> Iterator[tuple[slice, Floats]]:
        """A stretch of products at a time, with their points."""
        points, count = self.points, len(self.starts) - 1
        for first in range(0, count, _CURVES_AT_ONCE):
            part = slice(first, min(first + _CURVES_AT_ONCE, count))
            rows = slice(self.starts[first], self.starts[part.stop])
            yield part, points.of(part) if isinstance(points, Stack) else points[rows]

    def policies(self, products: Ints, point: Ints, chosen: Floats) -> dict[str, Floats]:
        """The fields of `ProductPlans` that say what to do. `chosen` lies at or just past each `point`."""
        delta, level, cap = chosen[:, DELTA], chosen[:, LEVEL], chosen[:, CAP]
        slow_only, fast_only = np.isinf(delta), delta == 0
        slow_error = 0.0 if self.slow_error is None else self.slow_error[products]
        fast_error = 0.0 if self.fast_error is None else self.fast_error[products]
        return {
            "fast_base_stock": _tidy(np.where(slow_only, np.nan, level)),
            "slow_base_stock": _tidy(np.where(fast_only, np.nan, level + np.where(slow_only, 0.0, delta))),
            "slow_order_cap": _tidy(np.where(np.isinf(cap), np.nan, cap)),
            "error": np.where(slow_only, slow_error, np.where(fast_only, fast_error, self.error[products])),
        }


def _tidy(units: Floats) -> Floats:
    """Fractional levels lose their rounding noise: 0.30000000000000004 becomes 0.3."""
    for index in np.flatnonzero(units % 1 > 0):
        units[index] = float(f"{units[index]:.13g}")
    return units + 0.0


def build_tradeoffs(
    assortment: Assortment,
    policy: PolicyKind = PolicyKind.DUAL_INDEX,
    seed: int = 0,
    min_fill_rates: Mapping[str, float] | None = None,
    progress: Progress | None = None,
) -> TradeOffs:
    fill_rates, on_sale = min_fill_rates or {}, while_on_sale(assortment)
    keys = [CurveKey.of(on_sale, i, seed, fill_rates.get(sku, 0.0)) for i, sku in enumerate(assortment.sku)]
    known = {key: curve for key in keys if (curve := CURVES.get((key, policy)))}
    missing = [key for key in dict.fromkeys(keys) if key not in known]
    known |= zip(missing, in_threads(lambda key: _curve(key, policy), missing, progress), strict=True)
    curves = [known[key] for key in keys]
    for index in np.flatnonzero((share := share_on_sale(assortment)) < 1).tolist():
        curves[index] = _for_part_of_the_year(curves[index], share[index])
    points = Stack([curve.points for curve in curves])
    return TradeOffs(
        points,
        points.starts,
        np.array([curve.error for curve in curves]),
        len(missing),
        fast_error=np.array([curve.fast_error for curve in curves]),
        slow_error=np.array([curve.slow_error for curve in curves]),
    )


def _for_part_of_the_year(curve: Curve, share: float) -> Curve:
    points = curve.points.copy()
    points[:, [ON_HAND, BACKLOG]] *= share
    return replace(curve, points=points)


def _curve(key: CurveKey, policy: PolicyKind) -> Curve:
    def make() -> Curve:
        if policy is not PolicyKind.CAPPED and key.timetable:
            return _compact(key, timetable_curve(key, key.timetable))
        if policy is not PolicyKind.CAPPED:
            return _compact(key, (supply_curve if key.terms else dual_index_curve)(key))
        plain = _curve(key, PolicyKind.DUAL_INDEX)
        if key.timetable:  # orders that come seldom are large, and no cap suits them
            return plain
        return _compact(key, capped_curve(key, replace(plain, points=plain.points.astype(float))))

    return CURVES.get_or_make((key, policy), make)


def _compact(key: CurveKey, curve: Curve) -> Curve:
    """In single precision on a long list, unless that would move a level, a single mode or a fill rate."""
    if not key.in_long_list or key.min_fill_rate:
        return curve
    single = curve.points.astype(np.float32)
    if not _says_the_same(curve.points, single):
        return curve
    return replace(curve, points=cast(Floats, single))


@compiled
def _says_the_same(points: Floats, single: NDArray[np.float32]) -> bool:
    fast_only = 0
    for row in range(len(points)):
        fast_only += single[row, FAST_SHARE] == 1
        for column in (DELTA, CAP, LEVEL, STEP):
            if single[row, column] != points[row, column]:
                return False
    return fast_only == 1
