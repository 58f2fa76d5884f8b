"""Non-negative weights by robust least squares, drawn toward a prior; and whether a fit beats plain chance.

`terms` has a row for each weight and a column for each case. `evidence` is the number of independent cases
that they are worth, and `spread` how far each weight is expected to lie from its prior.
"""

import numpy as np
from scipy.optimize import nnls

from dms_core.forecast.series import TINY
from dms_core.model import Floats, Ints

#: A forecast that falls short counts this much more: a missed peak costs more than one that fails to come.
_SHORTFALL_COUNTS = 3.0
#: The error scale is this expectile of the error, over the same expectile of a standard normal law.
_EXPECTILE, _OF_NORMAL = 0.95, 1.14
#: Large products count for more, though not in proportion to their size.
_SIZE_POWER = 0.75
_SERVICE = 0.93


def _solve(terms: Floats, target: Floats, weight: Floats, prior: Floats, pull: Floats) -> Floats:
    weighted = terms * weight
    gram, moment = weighted @ terms.T + pull, weighted @ target + pull @ prior
    size = np.sqrt(np.diag(gram))
    root = np.linalg.cholesky(gram / size / size[:, None] + 1e-10 * np.eye(len(prior))).T
    found = nnls(root, np.linalg.solve(root.T, moment / size), maxiter=200 * len(prior))[0]
    return np.round(found / size, 8)  # without the last bits, which depend on the processor


def fit_mix(
    terms: Floats, demand: Floats, scale: Floats, prior: Floats, spread: float, evidence: float
) -> Floats:
    """`scale` is each case's usual error. `prior` has a row a kind, and each row keeps its sum.

    Left free, the sums would fall below 1 wherever the rivals are noisy, and understate demand.
    """
    pull = np.eye(prior.size) / spread**2 + 1e6 * np.kron(np.eye(len(prior)), np.ones((prior.shape[1],) * 2))
    weights = prior.ravel()
    for _ in range(3):
        error = demand - weights @ terms
        weight = np.where(error > 0, _SHORTFALL_COUNTS, 1.0) / np.maximum(np.abs(error), scale)
        misfit = float((weight * error**2).sum())
        if not misfit > 1e-9 * float((weight * demand**2).sum()):
            break
        weights = _solve(terms, demand, weight * evidence / misfit, prior.ravel(), pull)
    return weights


def fit_scale(terms: Floats, error: Floats, prior: Floats, spread: Floats, evidence: float) -> Floats:
    weights, start, target = prior, prior @ terms, error / _OF_NORMAL
    for _ in range(6):
        fitted = weights @ terms
        scale = np.maximum((fitted + start) / 2, 0.05 * np.abs(error) + TINY)
        weight = np.where(target > fitted, _EXPECTILE, 1 - _EXPECTILE) * scale ** (_SIZE_POWER - 2)
        noise = float(((weight * scale * (target - scale)) ** 2).sum() / (weight * scale**2).sum())
        if not noise > 0:
            break
        found = _solve(terms, target, weight * evidence / len(error) / noise, prior, np.diag(spread**-2.0))
        weights = (weights + 2 * found) / 3
    return weights


def stock_loss(error: Floats, scale: Floats, size: Floats) -> tuple[Floats, float]:
    """Each case's cost of stock and shortage at the best multiple of `scale`, and that multiple."""

    def loss(multiple: float) -> Floats:
        short = error - multiple * scale
        return np.maximum(_SERVICE * short, (_SERVICE - 1) * short) * size ** (_SIZE_POWER - 1)

    best = min(np.geomspace(0.6, 3, 14).tolist(), key=lambda multiple: loss(multiple).sum())
    return loss(best), best


def belief(gain: Floats, stretch: Ints, doubt: float) -> float:
    """From 0 to 1: how surely a gain is no luck. It is a half where its t statistic is `doubt`.

    All cases of one `stretch` of time count as one, since a promotion or a shortage hits them together.
    """
    gains = np.bincount(stretch, gain)
    gains = gains[gains != 0]
    if len(gains) < 2 or gains.sum() <= 0:
        return 0.0
    noise = len(gains) * gains.var(ddof=1) / gains.sum() ** 2
    return round(float(1 / (1 + (doubt**2 * noise) ** 2)), 8)
