"""The trade-off curve of a product with case packs, a minimum order or delays.

Such a curve has steps and kinks: at each multiple of the minimum, one more order is on its way. So policies
between the simulated ones are offered only where their neighbours show the curve to be smooth.
"""

from dataclasses import replace

import numpy as np

from dms_core.model import Bools, Floats, Ints
from dms_core.model.supply import Terms, mean_delay
from dms_core.simulator.curve import FILL_RATE, LEVEL, STEP, Curve, CurveKey, Product
from dms_core.simulator.dual_index import LEAST_SHARE, anchored_estimate
from dms_core.simulator.interpolation import refine, smooth_stretches
from dms_core.simulator.lattice import Lattice
from dms_core.simulator.newsvendor import FAST
from dms_core.simulator.runs import NO_CAP
from dms_core.simulator.supply_lattice import binding

_LANES, _PILOT_LANES = 32, 16
#: An order that lasts more periods than this comes too seldom to simulate.
LONGEST_CYCLE = 8192
#: How closely its neighbours have to predict a lane.
_SMOOTH = 0.005


def supply_curve(key: CurveKey) -> Curve:
    terms = key.terms
    fast_only = _in_packs(key, terms.order_multiple).fast_only()
    if terms.least_slow_order > LONGEST_CYCLE * key.law.mean:
        # Every order is then the least one, and a delay is a trifle beside the time that it lasts.
        later = replace(key, slow_lead_time=key.slow_lead_time + round(mean_delay(terms.slow_delay_chances)))
        return Curve(np.vstack((fast_only, _in_packs(later, np.ceil(terms.least_slow_order)).slow_only())))
    product = Product(key)
    slow_only, slow_error = product.slow_only(), product.slow_estimate.error
    if product.gap == 0:
        return Curve(np.vstack((fast_only, slow_only)), slow_error, slow_error)
    deltas = _spread_deltas(product)
    estimate = anchored_estimate(product, deltas, np.full(len(deltas), NO_CAP))
    used = estimate.rows[:, FAST] >= LEAST_SHARE * product.ordered
    points = _points(product, deltas[used].astype(float), estimate.rows[used], estimate.error)
    enough = points[:, FILL_RATE] >= key.min_fill_rate - 1e-12
    points[:-1, STEP] *= enough[1:]
    if key.min_fill_rate:  # rounding the level between two points could break the fill rate
        points[:-1, STEP] *= points[:-1, LEVEL] == points[1:, LEVEL]
    return Curve(np.vstack((fast_only, points[enough], slow_only)), estimate.error, slow_error)


def _in_packs(key: CurveKey, multiple: float) -> Product:
    """With packs alone, a single mode is exact: its position is equally likely anywhere within a pack."""
    return Product(replace(key, terms=binding(Terms(multiple), key.law)), simulated=False)


def _spread_deltas(product: Product) -> Ints:
    """Values of Δ that step evenly through the fourth root of the fast volume, as a short run finds it."""
    widest, lanes = product.never_fast(product.gap), _LANES - 1
    if widest <= lanes:
        return np.arange(1, widest + 1)
    places = np.unique(np.rint(np.linspace(1, product.never_fast(product.gap, 1e-5), _PILOT_LANES)))
    simulation = product.simulation("pilot")
    rows = simulation.sketch(places.astype(np.int64), np.full(len(places), NO_CAP), simulation.base_periods)
    least = (LEAST_SHARE / 2) ** 0.25
    roots = np.minimum.accumulate((rows[:, FAST] / product.ordered) ** 0.25)
    end = min(int(np.searchsorted(-roots, -least)) + 1, len(roots))
    if places[end - 1] <= lanes:
        return np.arange(1, lanes + 1)
    wanted = np.linspace(roots[0], max(roots[end - 1], least), lanes)
    return np.unique(np.rint(np.interp(-wanted, -roots[:end], places[:end])).astype(np.int64))


def _points(product: Product, places: Floats, rows: Floats, error: float) -> Floats:
    step = product.fast.step
    if len(places) < 6 or np.diff(places).max() < 1.5 * step:
        return product.points(rows, places)
    key, lattice = product.key, product.lattice
    smooth = smooth_stretches(places, rows, key.critical_ratio, product.ordered, max(_SMOOTH, error))
    on_their_way = product.gap + mean_delay(key.terms.slow_delay_chances)
    smooth = np.append(smooth & ~may_hide_steps(key, places * lattice.lot, on_their_way, lattice), False)
    finer, fine = refine(places, rows, product.fast, key.in_long_list)
    stretch = np.searchsorted(places, finer + step * 0.501) - 1
    kept = smooth[stretch] | (np.abs(finer - places[stretch]) < step * 0.501)
    points = product.points(fine, finer)
    points[:, STEP] = product.lattice.step * smooth[stretch]
    return points[kept]


def may_hide_steps(key: CurveKey, deltas: Floats, orders_on_their_way: float, lattice: Lattice) -> Bools:
    """For each stretch between values of Δ in units: whether all lanes could miss regular steps in it."""
    terms, deviation = key.terms, lattice.lot * lattice.deviation
    # Demand that varies little leaves a ripple at each period's demand, or at each pack.
    timed = terms.slow_minimum_order or terms.slow_delay_chances or key.timetable
    rippled = 4 * deviation < max(terms.order_multiple, lattice.lot, key.law.mean if timed else 0)
    hides = rippled & (np.diff(deltas) > 2 * deviation)
    if terms.slow_minimum_order:
        orders = np.ceil(deltas / terms.slow_minimum_order - 1e-9)
        hides |= (np.diff(orders) > 0) & (orders[:-1] <= 2 * orders_on_their_way)
    return hides
