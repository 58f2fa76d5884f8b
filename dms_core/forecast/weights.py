"""How much each rival forecast and each sign of error counts, learnt from all products together.

Pooling is what makes two or three years enough. Where the past shows no sure gain over the plain mean and
deviation, those are what is used, so that a forecast does no harm where nothing can be forecast.
"""

import numpy as np

from dms_core.forecast import stacking
from dms_core.forecast.blas import on_one_thread
from dms_core.forecast.seasons import FLAT, PROFILES
from dms_core.forecast.series import TINY, ratio
from dms_core.forecast.smoothers import KINDS, PLAIN, SIGNS, SLOW, SPEEDS, Smoothers
from dms_core.model import Floats, Ints

# What the weights are where the history says little: a row for smooth, ordinary and lumpy sellers each.
# They were chosen by back-tests; docs/validation.md says on what.
_BY_PROFILE = np.array([[0, 0, 0.1, 0.3, 0.6], [0, 0, 0.2, 0.35, 0.45], [0.2, 0.2, 0.35, 0.2, 0.05]])
_BY_SPEED = np.array([[0.1, 0.3, 0.3, 0.3, 0, 0], [0.1, 0.3, 0.3, 0.3, 0, 0], [0.05, 0.25, 0.5, 0.2, 0, 0]])
_MIX = np.einsum("kp,ks->kps", _BY_PROFILE, _BY_SPEED).reshape(KINDS, -1)
_SCALE = np.array(
    2 * [0, 0, 0.5, 0.2, 0, 0, 0.05, 0, 0.2, 0, 0, 0] + [0, 0, 0.4, 0.1, 0, 0, 0, 0, 0, 0.3, 0.2, 0.2]
)
_MIX_SPREAD, _SCALE_SPREAD = 0.07, np.repeat([0.3, 0.5, 1.5], SIGNS)
_MIX_DOUBT, _SCALE_DOUBT = 1.0, 0.5
PLAIN_MIX = np.tile(np.arange(PROFILES * SPEEDS) == FLAT * SPEEDS + SLOW, KINDS).astype(float)
PLAIN_SCALE = np.tile(np.arange(SIGNS) == PLAIN, KINDS).astype(float)


class Cases:
    """The past windows of one length that weights are learnt from."""

    def __init__(self, view: Smoothers, window: int) -> None:
        self._view, self.windows = view, np.full(len(view.sales), window)
        self._demand = view.realised(self.windows)
        informed = view.count >= min(view.period.per_year / 6, view.periods / 4) + 1
        self._used = (
            np.isfinite(self._demand) & informed & (view.levels[FLAT, SLOW] > 0) & view.telling(self.windows)
        )
        self._product, period = np.nonzero(self._used)
        self._stretch: Ints = period // window
        # Products err together, so ten times as many do not say ten times as much.
        self._evidence = len(period) / window / max(self._used.any(axis=1).sum(), 1) ** 0.3

    def _product_mean(self, values: Floats) -> Floats:
        return ratio(np.bincount(self._product, values), np.bincount(self._product))[self._product]

    @on_one_thread()
    def mix(self) -> Floats:
        if not self._used.any():
            return PLAIN_MIX
        terms, demand = (
            self._view.by_kind(self._view.rivals(self.windows), self._used),
            self._demand[self._used],
        )
        usual = np.sqrt(self._product_mean((demand - _MIX.ravel() @ terms) ** 2))
        usual += 0.02 * self._product_mean(demand) + TINY
        found = stacking.fit_mix(terms, demand, usual, _MIX, _MIX_SPREAD, self._evidence)
        plain, fitted = ((demand - each @ terms) ** 2 / usual for each in (PLAIN_MIX, found))
        return PLAIN_MIX + stacking.belief(plain - fitted, self._stretch, _MIX_DOUBT) * (found - PLAIN_MIX)

    @on_one_thread()
    def scale(self, forecast: Floats, signs: Floats) -> Floats:
        if not self._used.any():
            return PLAIN_SCALE
        terms, error = self._view.by_kind(signs, self._used), (self._demand - forecast)[self._used]
        found = stacking.fit_scale(terms, error, _SCALE, _SCALE_SPREAD, self._evidence)
        size = self._product_mean((PLAIN_SCALE + found) @ terms) + TINY
        (plain, plain_multiple), (fitted, multiple) = (
            stacking.stock_loss(error, each @ terms, size) for each in (PLAIN_SCALE, found)
        )
        belief = stacking.belief(plain - fitted, self._stretch, _SCALE_DOUBT)
        return (1 - belief) * plain_multiple / multiple * PLAIN_SCALE + belief * found
