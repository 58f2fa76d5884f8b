"""The rival forecasts of some products, and the signs of how far off they will be. All use the past alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dms_core.forecast.seasons import CATEGORY, FLAT, OWN, OWN_SMOOTH, PROFILES, Seasons
from dms_core.forecast.series import TINY, ahead, delayed, faded, ratio, robust_levels, silence
from dms_core.model import Floats, Ints, Period

#: How many periods each smoother remembers. The last forgets next to nothing.
MEMORIES = {
    Period.DAY: (14.0, 50.0, 180.0, 7000.0),
    Period.WEEK: (2.5, 7.0, 26.0, 1000.0),
    Period.MONTH: (1.4, 3.5, 10.0, 240.0),
}
#: The four smoothers, then the two middle ones with their lead over the next slower carried on as a trend.
QUICKEST, QUICK, MEDIUM, SLOW, QUICK_TREND, MEDIUM_TREND, SPEEDS = range(7)
_TREND_CARRIED = 0.6
#: In usual errors: the most that one sale counts for above its forecast. A peak must not pass for a level.
_LARGEST_SURPRISE = (1.0, 1.0, 2.5, np.inf)
#: The mean change from one period to the next, over the mean, of a smooth, an ordinary and a lumpy seller.
_KINDS = (0.06, 0.35, 1.4)
KINDS = len(_KINDS)
#: Errors grow faster than sales in a peak, whose timing is in doubt as well as its size.
_PEAK_EXCESS = 0.7
#: In standard errors: a change of level that is no chance.
_CLEAR_SHIFT = 4.0
_UNLIKELY, _LONGEST_GAP_WEEKS, _FADES_IN_WEEKS = 1e-4, 13, 8
_DEVIATION_PER_MEAN_ERROR = 1.25
#: What `signs` gives. PLAIN is the steady rule's: the deviation of all sales so far.
SIGNS, PLAIN = 12, 5


@dataclass(frozen=True, eq=False)
class Smoothers:
    """`sales` has a column for each period to forecast from; `seasons` reach further by every window."""

    sales: Floats
    seasons: Seasons
    period: Period

    @cached_property
    def seen(self) -> Floats:
        return np.isfinite(self.sales).astype(float)

    @property
    def periods(self) -> int:
        return int(self.sales.shape[1])

    @cached_property
    def count(self) -> Floats:
        """Of the periods observed before each."""
        return np.cumsum(self.seen, axis=1) - self.seen

    def _mean(self, values: Floats, memory: float) -> Floats:
        seen = np.isfinite(values)
        return ratio(faded(values, seen, memory), faded(seen, seen, memory))

    @cached_property
    def kinds(self) -> Floats:
        """How far each product is a smooth, an ordinary and a lumpy seller. The three add up to 1."""
        season = self.seasons.profiles[OWN_SMOOTH, :, : self.periods]
        plain = np.where(season > 0.1, self.sales / np.maximum(season, 0.1), np.nan)
        change = np.abs(plain - delayed(plain, np.ones(len(plain), np.int64)))
        memory = 3 * MEMORIES[self.period][MEDIUM]
        noise = ratio(self._mean(change, memory), self._mean(plain, memory), _KINDS[-1]) + TINY
        noise = np.where(self.count > 3, noise / np.sqrt(7 if self.period is Period.DAY else 1), _KINDS[-1])
        return np.array([np.interp(np.log(noise), np.log(_KINDS), corner) for corner in np.eye(KINDS)])

    @cached_property
    def levels(self) -> Floats:
        """By profile and speed: what an average period sells."""
        levels, memories = np.empty((PROFILES, SPEEDS, *self.sales.shape)), MEMORIES[self.period]
        # For a lumpy seller the surprises are the demand, and none may be cut.
        lenience = 1 / (1.001 - self.kinds[2] - self.kinds[1] / 3)
        for place, profile in enumerate(self.seasons.profiles[:, :, : self.periods]):
            for speed, (memory, largest) in enumerate(zip(memories, _LARGEST_SURPRISE, strict=True)):
                levels[place, speed] = robust_levels(
                    self.sales, profile, memory, memories[MEDIUM], largest * lenience
                )
        # Out of season a few sales say little: they may not lift a level far above the product's usual one.
        plain = levels[:, :QUICK_TREND]
        plain[:] = np.minimum(plain, 3 * np.maximum(plain[:, SLOW:], plain[:1]))
        for speed, trend in ((QUICK, QUICK_TREND), (MEDIUM, MEDIUM_TREND)):
            lead = np.clip(ratio(levels[:, speed], levels[:, speed + 1], 1.0), 0.4, 1.6)
            levels[:, trend] = levels[:, speed] * lead**_TREND_CARRIED
        # The plain mean is all that a steady list uses, and one of its products may still change for good.
        noise = self._mean(np.diff(self.sales, axis=1, prepend=np.nan) ** 2, memories[SLOW]) / 2
        shift = levels[FLAT, MEDIUM] - levels[FLAT, SLOW]
        clear = np.minimum(ratio(2 * memories[MEDIUM] * shift**2, _CLEAR_SHIFT**2 * noise, 1e3), 1e3) ** 4
        levels[FLAT, SLOW] += shift * clear / (1 + clear)
        return levels * self._alive

    @cached_property
    def _alive(self) -> Floats:
        """1, falling to 0 as a product stays silent for longer than chance or a shortage would explain."""
        season = np.ascontiguousarray(self.seasons.profiles[OWN, :, : self.periods], float)
        waited, weeks = silence(self.sales, np.minimum(season, 1.0)), self.period.days / 7
        rate = np.minimum(self._mean(np.sign(self.sales), MEMORIES[self.period][SLOW]), 0.9)
        explained = np.maximum(np.log(_UNLIKELY) / np.log1p(-rate - TINY), _LONGEST_GAP_WEEKS / weeks)
        return np.exp(-np.maximum(waited - explained, 0.0) * weeks / _FADES_IN_WEEKS)

    def rivals(self, windows: Ints) -> Floats:
        """Each profile's and speed's forecast over each product's window."""
        exposure = np.array([ahead(profile, windows, self.periods) for profile in self.seasons.profiles])
        return (self.levels * exposure[:, None]).reshape(-1, *self.sales.shape)

    def by_kind(self, terms: Floats, cases: np.ndarray) -> Floats:
        """Each term in the chosen cases, once as it counts for each of the `kinds`."""
        return (self.kinds[:, None, cases] * terms[:, cases]).reshape(KINDS * len(terms), -1)

    def combined(self, terms: Floats, weights: Floats) -> Floats:
        """`weights` has a row a product, in the order of `by_kind`."""
        parts = zip(self.kinds, np.split(weights, KINDS, axis=1), strict=True)
        return np.sum([kind * np.einsum("knt,nk->nt", terms, part) for kind, part in parts], axis=0)

    def realised(self, windows: Ints) -> Floats:
        """Demand over each window; NaN unless all of it was observed."""
        whole = ahead(self.seen, windows, self.periods) > windows[:, None] - 0.5
        return np.where(whole, ahead(np.nan_to_num(self.sales), windows, self.periods), np.nan)

    def telling(self, windows: Ints) -> np.ndarray:
        """Whether the error over each window is like those to come."""
        untold = np.broadcast_to(~self.seasons.telling, self.seasons.profiles.shape[1:])
        return ahead(untold, windows, self.periods) < 0.5

    def signs(self, windows: Ints, forecast: Floats, next_period: Floats, rivals: Floats) -> Floats:
        """Quantities that the error over a window may be proportional to."""
        _, quick, medium, slow = MEMORIES[self.period]
        width, count, profiles = windows[:, None], self.count, self.seasons.profiles
        season = np.maximum((profiles[CATEGORY] + profiles[OWN_SMOOTH]) / 2, 0.7)
        unrest = self.seasons.unrest * season**_PEAK_EXCESS
        coming_unrest = np.sqrt(ahead(unrest**2, windows, self.periods) / width)
        # Errors as in an average period. The first forecasts rest on next to nothing, and count less.
        error = (
            (self.sales - next_period) * np.sqrt(count / (count + 1)) / (unrest * season)[:, : self.periods]
        )
        error = np.where((count > 0) & self.seasons.telling[: self.periods], error, np.nan)
        whole = np.where((count > 2) & self.telling(windows), self.realised(windows) - forecast, np.nan)
        whole = delayed(whole / coming_unrest, windows - 1)

        def now(memory: float) -> Floats:
            usual = self._mean(self.sales, memory)
            return coming_unrest * np.minimum(ratio(forecast / width + 0.1 * usual, 1.1 * usual, 1.0), 10)

        # With few periods seen, the mean is itself in doubt, and so is the spread.
        seen = np.maximum(count, 1)
        spread, unknown = np.sqrt(width * (1 + width / seen)), forecast**2 / width / seen**2 / 2
        mean, square = self._mean(self.sales, slow), self._mean(self.sales**2, slow)
        variance = np.maximum(square - mean**2, 0) * seen / np.maximum(seen - 1, 1)
        signs = [
            *(np.sqrt((spread * now(m)) ** 2 * self._mean(error**2, m) + unknown) for m in (slow, medium)),
            *(
                _DEVIATION_PER_MEAN_ERROR * spread * self._mean(np.abs(error), m) * now(m)
                for m in (medium, quick)
            ),
            np.sqrt(self._mean(whole**2, 2 * medium)) * now(2 * medium),
            np.sqrt(width * variance + unknown) * self._alive,
            forecast / 4,
            np.abs(forecast - rivals[MEDIUM]),
            np.sqrt(((rivals - forecast) ** 2).mean(axis=0)),
            np.sqrt(forecast),
            np.sqrt(forecast * ratio(square, mean)),
            spread * np.sqrt(self._mean(error**2, 3 * medium)) * self._alive,
        ]
        return np.array(signs) + TINY * (forecast > 0)
