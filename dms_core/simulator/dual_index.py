"""The trade-off curve of the plain dual-index policy."""

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Family, Floats, Ints
from dms_core.simulator import newsvendor
from dms_core.simulator.curve import DELTA, FAST_SHARE, FILL_RATE, LEVEL, STEP, Curve, CurveKey, Product
from dms_core.simulator.newsvendor import BACKLOG, BACKLOG_DROP, FAST, LATE, LATE_DROP, ON_HAND, stock_cost
from dms_core.simulator.runs import NO_CAP, Estimate

_LANES = 32
_POINTS = 256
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
    deltas = _spread_deltas(product, _LANES if smooth else _POINTS)
    estimate = anchored_estimate(product, deltas, np.full(len(deltas), NO_CAP))
    used = estimate.rows[:, FAST] >= LEAST_SHARE * product.lattice.mean
    places, rows = deltas[used].astype(float), estimate.rows[used]
    if smooth and len(places) > 2:
        places, rows = refine(places, rows, product.fast)
    points = product.points(rows, places, np.full(len(places), NO_CAP))
    # Below gap × offset nothing ever overshoots, so the curve runs straight from fast only.
    points = np.vstack((fast_only, points[points[:, DELTA] > 0]))
    points = points[points[:, FILL_RATE] >= key.min_fill_rate - 1e-12]
    points[:-1, STEP] = product.lattice.step
    if key.min_fill_rate:  # rounding the level between two points could break the fill rate
        points[:-1, STEP] *= points[:-1, LEVEL] == points[1:, LEVEL]
    return Curve(np.vstack((points, slow_only)), estimate.error)


def anchored_estimate(product: Product, deltas: Ints, caps: Ints) -> Estimate:
    """Simulate these policies beside one that never uses the fast mode, as a control variate.

    That policy's cost is known far better. Its error is taken out of the others, the more the nearer they
    are to it, so that noise cannot make a policy that hardly flies look cheaper than slow only. Under a
    minimum order, policies order in different periods, and so do not share their errors.
    """
    simulation = product.simulation("curve")
    if product.key.terms.slow_minimum_order:
        return simulation.estimate(deltas, caps)
    estimate = simulation.estimate(
        np.append(deltas, product.never_fast(product.gap)), np.append(caps, NO_CAP)
    )
    rows, ratio = estimate.rows[:-1], product.key.critical_ratio
    low = stock_cost(newsvendor.single_mode(product.fast, pack=product.pack), ratio)
    exact = stock_cost(product.slow_estimate.rows[0], ratio)
    simulated = stock_cost(estimate.rows[-1], ratio)
    if simulated > low and not product.key.min_fill_rate:
        nearness = np.clip((stock_cost(rows, ratio) - low) / (simulated - low), 0, 1)
        rows[:, [ON_HAND, BACKLOG]] *= (1 + nearness * (exact / simulated - 1))[:, None]
    return Estimate(rows, estimate.error)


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
    share = loss.table / (loss.start + loss.table[0])
    end = int(np.searchsorted(-share, -LEAST_SHARE / 2))
    if loss.start + end < max(lanes, 2 * _LANES):
        return np.arange(loss.start + end + 1)
    roots = np.concatenate(([1.0], share[: end + 1] ** 0.25))
    places = np.concatenate(([0], loss.start + np.arange(end + 1)))
    wanted = np.linspace(1.0, max(roots[-1], (LEAST_SHARE / 2) ** 0.25), lanes - 1)
    return np.unique(np.rint(np.interp(-wanted, -roots, places)).astype(np.int64))


def refine(places: Floats, rows: Floats, exposure: newsvendor.Exposure) -> tuple[Floats, Floats]:
    """Add points at whole units between the simulated ones."""
    step, ratio = exposure.step, exposure.critical_ratio
    split = _POINTS // _LANES
    between = np.arange((len(places) - 1) * split + 1) / split
    finer = step * np.unique(np.rint(np.interp(between, np.arange(len(places)), places) / step))
    # Cost is smooth in Δ even where the level, and with it the split into stock and backlog, jumps.
    table = np.column_stack((rows, stock_cost(rows, ratio)))
    table = monotone_cubic(places, table, finer)
    fine, cost = table[:, :-1], table[:, -1]
    level = fine[:, newsvendor.LEVEL] / step
    raised = fine[:, LATE] > 0.8 * exposure.most_late
    shift = step * (np.where(raised, np.ceil(level - 1e-6), np.rint(level)) - level)
    fine[:, newsvendor.LEVEL] += shift
    cost += np.where(raised, shift * (1 - ratio - fine[:, BACKLOG_DROP]), 0.0)
    fine[:, BACKLOG] = np.clip(fine[:, BACKLOG] - shift * fine[:, BACKLOG_DROP], 0, cost / ratio)
    fine[:, LATE] = np.maximum(fine[:, LATE] - shift * fine[:, LATE_DROP], 0)
    fine[:, ON_HAND] = np.maximum(cost - ratio * fine[:, BACKLOG], 0) / (1 - ratio)
    return finer, fine


@compiled
def monotone_cubic(x: Floats, table: Floats, wanted: Floats) -> Floats:
    """Fritsch-Butland interpolation of each column. Building SciPy's object costs more than a product."""
    result = np.empty((len(wanted), table.shape[1]))
    slopes = np.empty(len(x))
    for column in range(table.shape[1]):
        y = table[:, column]
        slopes[0], slopes[-1] = (y[1] - y[0]) / (x[1] - x[0]), (y[-1] - y[-2]) / (x[-1] - x[-2])
        for node in range(1, len(x) - 1):
            before, after = x[node] - x[node - 1], x[node + 1] - x[node]
            left, right = (y[node] - y[node - 1]) / before, (y[node + 1] - y[node]) / after
            weights = (2 * after + before) / left + (after + 2 * before) / right
            slopes[node] = 3 * (before + after) / weights if left * right > 0 else 0.0
        node = 0
        for index in range(len(wanted)):
            while node < len(x) - 2 and wanted[index] > x[node + 1]:
                node += 1
            width = x[node + 1] - x[node]
            t = (wanted[index] - x[node]) / width
            bend = width * t * (1 - t) * ((1 - t) * slopes[node] - t * slopes[node + 1])
            result[index, column] = y[node] + (y[node + 1] - y[node]) * t * t * (3 - 2 * t) + bend
    return result
