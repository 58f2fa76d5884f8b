"""The trade-off curve of the plain dual-index policy."""

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Family, Floats, Ints
from dms_core.simulator.curve import DELTA, FAST_SHARE, FILL_RATE, LEVEL, STEP, Curve, CurveKey, Product
from dms_core.simulator.interpolation import refine
from dms_core.simulator.newsvendor import BACKLOG, FAST, ON_HAND
from dms_core.simulator.runs import NO_CAP, Estimate

_LANES, _LANES_IN_LONG_LISTS, _LANES_IF_KINKED = 32, 24, 256
_LOW_SERVICE = 0.7
#: A policy that flies less than this share of the uncertain demand is slow only in all but name.
LEAST_SHARE = 2e-5


def dual_index_curve(key: CurveKey) -> Curve:
    if key.law.mean == 0:
        idle = [[0, np.inf, 0, 0, 0, 1, 1, 0], [np.inf, np.inf, 0, 0, 0, 1, 0, 0]]
        return Curve(np.array(idle, dtype=float))
    product = Product(key)
    fast_only, slow_only = product.fast_only(), product.slow_only()
    if product.gap == 0:
        return Curve(np.vstack((fast_only, slow_only)))
    if product.lattice.deviation == 0:
        return Curve(np.vstack((_constant_demand(product, fast_only), slow_only)))

    # A cubic would miss the kinks of single observed values, or of a stock level near 0.
    smooth = key.law.family is not Family.TABLE and key.critical_ratio >= _LOW_SERVICE
    lanes = _LANES_IN_LONG_LISTS if key.in_long_list else _LANES
    deltas = _spread_deltas(product, lanes if smooth else _LANES_IF_KINKED)
    estimate = anchored_estimate(product, deltas, np.full(len(deltas), NO_CAP))
    used = estimate.rows[:, FAST] >= LEAST_SHARE * product.lattice.mean
    places, rows = deltas[used].astype(float), estimate.rows[used]
    if smooth and len(places) > 2:
        places, rows = refine(places, rows, product.fast, key.in_long_list)
    points = product.points(rows, places)
    # Below gap × offset nothing ever overshoots, so the curve runs straight from fast only.
    points = np.concatenate((fast_only, points[points[:, DELTA].searchsorted(0, "right") :], slow_only))
    if key.min_fill_rate:
        points = np.vstack((points[:-1][points[:-1, FILL_RATE] >= key.min_fill_rate - 1e-12], slow_only))
    points[:-2, STEP] = product.lattice.step
    if key.min_fill_rate:  # rounding the level between two points could break the fill rate
        points[:-2, STEP] *= points[:-2, LEVEL] == points[1:-1, LEVEL]
    return Curve(points, estimate.error)


def anchored_estimate(product: Product, deltas: Ints, caps: Ints) -> Estimate:
    """Simulate these policies beside one that never uses the fast mode, as a control variate.

    That policy's cost is known far better. Its error is taken out of the others, the more the nearer they
    are to it, so that noise cannot make a policy that hardly flies look cheaper than slow only. Under a
    minimum order, policies order in different periods, and so do not share their errors.
    """
    simulation = product.simulation("curve")
    if product.key.terms.slow_minimum_order:
        return simulation.estimate(deltas, caps)
    deltas, caps = (
        np.concatenate((deltas, [product.never_fast(product.gap)])),
        np.concatenate((caps, [NO_CAP])),
    )
    estimate = simulation.estimate(deltas, caps, last_never_flies=True)
    if not product.key.min_fill_rate:
        _anchor(estimate.rows, product.fast_row, product.slow_estimate.rows[0], product.key.critical_ratio)
    return Estimate(estimate.rows[:-1], estimate.error)


@compiled
def _anchor(rows: Floats, fast_only: Floats, slow_only: Floats, ratio: float) -> None:
    low = (1 - ratio) * fast_only[ON_HAND] + ratio * fast_only[BACKLOG]
    exact = (1 - ratio) * slow_only[ON_HAND] + ratio * slow_only[BACKLOG]
    simulated = (1 - ratio) * rows[-1, ON_HAND] + ratio * rows[-1, BACKLOG]
    for lane in range(len(rows) if simulated > low else 0):
        cost = (1 - ratio) * rows[lane, ON_HAND] + ratio * rows[lane, BACKLOG]
        factor = 1 + min(max((cost - low) / (simulated - low), 0.0), 1.0) * (exact / simulated - 1)
        rows[lane, ON_HAND] *= factor
        rows[lane, BACKLOG] *= factor


def _constant_demand(product: Product, fast_only: Floats) -> Floats:
    """No stock is held, and the slow mode carries Δ / gap a period."""
    step, whole = product.lattice.step, product.gap * product.mean_demand
    last = step * (np.ceil(whole / step - 1e-9) - 1)
    if last <= 0:
        return fast_only
    points = np.vstack((fast_only, fast_only))
    points[0, STEP] = step
    points[1, [DELTA, FAST_SHARE]] = last, 1 - last / whole
    return points


def _spread_deltas(product: Product, lanes: int) -> Ints:
    """Values of Δ that step evenly through the fourth root of a lower bound on the fast volume.

    Cost is flat near its minimum and emission is not, so small fast shares need small relative steps.
    """
    loss = product.lattice.loss(product.gap)
    whole = loss.start + float(loss.table[0])
    end = loss.first_within(whole * LEAST_SHARE / 2)
    if end < max(lanes, 2 * _LANES):
        return np.arange(end + 1)
    deltas = np.zeros(lanes - 1, np.int64)
    return deltas[: _spread(deltas, loss.table, loss.start, end)]


@compiled
def _spread(deltas: Ints, loss: Floats, start: int, end: int) -> int:
    """Fill `deltas` from 0 up to `end`, and return how many differ. Below `start` the root runs straight."""
    whole = start + loss[0]
    lowest = max(loss[end - start] / whole, LEAST_SHARE / 2) ** 0.25
    count, place = 1, 0
    for lane in range(1, len(deltas)):
        root = 1 + (lowest - 1) * lane / (len(deltas) - 1)
        while place < end - start and loss[place] > whole * root * root * root * root:
            place += 1
        before = (loss[place - 1] / whole) ** 0.25 if place else 1.0
        after = (loss[place] / whole) ** 0.25
        delta = int(start + place - (1 if place else start) * (root - after) / (before - after) + 0.5)
        if delta > deltas[count - 1]:
            deltas[count], count = delta, count + 1
    return count
