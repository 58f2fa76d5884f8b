"""The trade-off curves of a whole assortment, each simulated once and then remembered."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from dms_core.cache import BoundedCache
from dms_core.model import Assortment, Floats, Ints, PolicyKind
from dms_core.simulator.capped import capped_curve
from dms_core.simulator.curve import CAP, DELTA, LEVEL, Curve, CurveKey
from dms_core.simulator.dual_index import dual_index_curve
from dms_core.simulator.terms import supply_curve
from dms_core.threads import Progress, in_threads

#: Room for about 20,000 curves.
CURVES: BoundedCache[Curve] = BoundedCache(350_000_000, lambda curve: curve.points.nbytes + 1000)


@dataclass(frozen=True, eq=False)
class TradeOffs:
    """Product i's points are `points[starts[i]:starts[i + 1]]`; `simulator.curve` names the columns."""

    points: Floats
    starts: Ints
    #: Relative 95% half-width of each product's stock cost and fast volume.
    error: Floats
    #: How many curves had to be simulated, the others being remembered.
    simulated: int
    #: The error of slow only, where a product has one.
    slow_error: Floats | None = field(default=None, kw_only=True)

    def policies(self, products: Ints, point: Ints, chosen: Floats) -> dict[str, Floats]:
        """The fields of `ProductPlans` that say what to do. `chosen` lies at or just past each `point`."""
        delta, level, cap = chosen[:, DELTA], chosen[:, LEVEL], chosen[:, CAP]
        slow_only, fast_only = np.isinf(delta), delta == 0
        slow_error = 0.0 if self.slow_error is None else self.slow_error[products]
        return {
            "fast_base_stock": _tidy(np.where(slow_only, np.nan, level)),
            "slow_base_stock": _tidy(np.where(fast_only, np.nan, level + np.where(slow_only, 0.0, delta))),
            "slow_order_cap": _tidy(np.where(np.isinf(cap), np.nan, cap)),
            "error": np.where(slow_only, slow_error, np.where(fast_only, 0.0, self.error[products])),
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
    fill_rates = min_fill_rates or {}
    keys = [
        CurveKey.of(assortment, i, seed, fill_rates.get(sku, 0.0)) for i, sku in enumerate(assortment.sku)
    ]
    known = {key: curve for key in keys if (curve := CURVES.get((key, policy)))}
    missing = [key for key in dict.fromkeys(keys) if key not in known]
    known |= zip(missing, in_threads(lambda key: _curve(key, policy), missing, progress), strict=True)
    curves = [known[key] for key in keys]
    return TradeOffs(
        np.concatenate([curve.points for curve in curves]),
        np.cumsum([0] + [len(curve.points) for curve in curves]),
        np.array([curve.error for curve in curves]),
        len(missing),
        slow_error=np.array([curve.slow_error for curve in curves]),
    )


def _curve(key: CurveKey, policy: PolicyKind) -> Curve:
    if policy is PolicyKind.CAPPED:
        return CURVES.get_or_make(
            (key, policy), lambda: capped_curve(key, _curve(key, PolicyKind.DUAL_INDEX))
        )
    return CURVES.get_or_make((key, policy), lambda: (supply_curve if key.terms else dual_index_curve)(key))
