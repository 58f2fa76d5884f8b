"""Capped dual-index policies (Sun and Van Mieghem 2019), added to a product's plain curve.

A price on fast volume turns the choice of (Δ, cap) into one minimisation. A pattern search solves it
for a few prices at once; the path through those optima is then simulated on other demand, so that
the luck of the search does not enter the stated figures.
"""

import math

import numpy as np

from dms_core.model import Floats, Ints
from dms_core.simulator.curve import BACKLOG, DELTA, FAST_SHARE, FILL_RATE, ON_HAND, Curve, CurveKey, Product
from dms_core.simulator.dual_index import LEAST_SHARE, anchored_estimate
from dms_core.simulator.newsvendor import FAST, stock_cost

#: Fast shares of the uncertain demand, on the plain curve, whose slopes are the prices searched.
_ANCHOR_SHARES = np.array([0.85, 0.65, 0.48, 0.34, 0.22, 0.13, 0.06, 0.02])
_MOVES = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)])
_ROUNDS = 6
_LANES = 63
_LIST_ALL_UP_TO = 96


def capped_curve(key: CurveKey, plain: Curve) -> Curve:
    # With a gap of one period the plain policy is optimal, and with certain demand no cap binds.
    gap = key.slow_lead_time - key.fast_lead_time + key.terms.longest_delay
    if gap < 2 or key.law.variance == 0 or len(plain.points) < 3:
        return plain
    product = Product(key)
    if key.terms.slow_minimum_order >= product.left_out + product.lattice.lot * _largest_demand(product):
        return plain  # every slow order is the minimum
    policies = _all_if_few(product, plain)
    if policies is None:
        policies = _along(_search(product, plain))
    policies[:, 1] = _placeable(product, policies[:, 1])
    binds = (policies[:, 1] < policies[:, 0] + product.pack - 1) & (policies[:, 1] > 0)
    deltas, caps = np.unique(policies[binds], axis=0).T.copy()
    if not len(deltas):
        return plain
    estimate = anchored_estimate(product, deltas, caps)
    points = product.points(estimate.rows, deltas, caps)
    used = estimate.rows[:, FAST] >= LEAST_SHARE * product.ordered
    points = points[used & (points[:, FILL_RATE] >= key.min_fill_rate - 1e-12)]
    return Curve(
        np.vstack((plain.points, points[_beats(points, plain.points, key.critical_ratio)])),
        max(plain.error, estimate.error),
        plain.slow_error,
    )


def _cost(points: Floats, ratio: float) -> Floats:
    return (1 - ratio) * points[:, ON_HAND] + ratio * points[:, BACKLOG]


def _beats(points: Floats, plain: Floats, ratio: float) -> np.ndarray:
    """A cap is one more rule for the planner, so it has to save something at the same fast share."""
    plain = plain[np.argsort(plain[:, FAST_SHARE])]
    rival = np.interp(points[:, FAST_SHARE], plain[:, FAST_SHARE], _cost(plain, ratio))
    return _cost(points, ratio) < rival * (1 - 2e-4)


def _in_lots(product: Product, deltas: Floats) -> Floats:
    return (deltas - product.gap * product.left_out) / product.lattice.lot


def _largest_demand(product: Product) -> int:
    """In the lots that the kernel sees, but for one period in a thousand."""
    return product.base + int(np.searchsorted(np.cumsum(product.lattice.chances), 0.999))


def _placeable(product: Product, caps: Ints) -> Ints:
    """A cap is itself an order that can be placed, so it makes no difference when an order is rounded."""
    least = math.ceil(product.key.terms.slow_minimum_order / product.lattice.lot - 1e-9)
    return product.pack * -(-np.maximum(caps, least) // product.pack)


def _all_if_few(product: Product, plain: Curve) -> Ints | None:
    widest = int(_in_lots(product, plain.points[-2, DELTA])) + 1
    largest = _largest_demand(product)
    if widest * largest > _LIST_ALL_UP_TO:
        return None
    pairs = [(delta, cap) for delta in range(1, widest + 1) for cap in range(1, largest + 1)]
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)


def _search(product: Product, plain: Curve) -> Floats:
    """The best (Δ, cap) found for each anchor's price, from much fast volume to little."""
    lattice, ratio = product.lattice, product.key.critical_ratio
    points = plain.points[np.argsort(plain.points[:-1, FAST_SHARE])]
    volume = points[:, FAST_SHARE] * product.mean_demand / lattice.lot
    cost, wanted = _cost(points, ratio) / lattice.lot, _ANCHOR_SHARES * product.ordered
    price = (np.interp(0.85 * wanted, volume, cost) - np.interp(1.15 * wanted, volume, cost)) / (0.3 * wanted)

    delta = np.maximum(np.interp(wanted, volume, _in_lots(product, points[:, DELTA])), 1.0)
    slow = product.ordered - wanted
    cap = slow + min(lattice.deviation, 2 * product.ordered) * (1 - _ANCHOR_SHARES) ** 4
    centre = np.maximum(np.rint(np.column_stack((1.1 * delta, cap))), 1)
    centre[:, 1] = _placeable(product, centre[:, 1].astype(np.int64))
    step = np.minimum(0.2 * centre, lattice.deviation * np.array([0.4 * np.sqrt(product.gap), 0.3]))

    simulation, anchors = product.simulation("search"), np.arange(len(centre))
    periods = int(2 * simulation.base_periods * max(1.0, 0.007 / product.key.precision) ** 1.5)
    for _ in range(_ROUNDS):
        tried = np.maximum(
            centre[:, None] + _MOVES * np.maximum(np.rint(step), (1, product.pack))[:, None], 1
        )
        tried[..., 1] = _placeable(product, tried[..., 1].astype(np.int64))
        deltas, caps = tried.reshape(-1, 2).astype(np.int64).T.copy()
        rows = simulation.sketch(deltas, caps, periods).reshape(len(centre), len(_MOVES), -1)
        best = np.argmin(stock_cost(rows, ratio) + price[:, None] * rows[..., FAST], axis=1)
        centre = tried[anchors, best]
        step[best == 0] /= 2
    return centre


def _along(anchors: Floats) -> Ints:
    """Whole policies on the line through the anchors, starting near fast only."""
    path = np.vstack((anchors[:1] / 4, anchors))
    places = np.linspace(0, len(path) - 1, _LANES)
    line = np.column_stack([np.interp(places, np.arange(len(path)), values) for values in path.T])
    return np.unique(np.rint(np.vstack((line, anchors))).astype(np.int64), axis=0)
