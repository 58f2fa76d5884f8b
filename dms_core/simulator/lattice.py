"""Demand counted in lots, so that array sizes follow its spread and not its volume.

Demand is `offset + lot × K` with K = 0, 1, 2, ... A value between two lattice points is split over
both in the way that keeps its mean, which keeps E[(D − x)⁺] exact at every lattice point x.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import DemandLaw, Family, Floats

_NEGLIGIBLE = 1e-10


@dataclass(frozen=True)
class Loss:
    """`table[i]` = E[(X − start − i)⁺] for a sum X of lattice demands."""

    start: int
    table: Floats


@dataclass(frozen=True)
class Lattice:
    offset: float
    lot: float
    #: Stock levels are multiples of this: one unit, unless demand itself comes in fractions.
    step: float
    chances: Floats
    #: Mean and deviation of K.
    mean: float
    deviation: float
    _losses: dict[int, Loss] = field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def of(cls, law: DemandLaw, gap: int) -> "Lattice":
        """The lattice for a product whose lead times differ by `gap` periods."""
        if law.family is Family.TABLE:
            offset, lot, step, chances = _from_table(law, gap)
        else:
            lot, step = float(max(1, math.floor(largest_lot(law, gap)))), 1.0
            offset, chances = _from_recursion(law, lot)
        return cls._with_moments(offset, lot, step, chances)

    @classmethod
    def aligned(cls, law: DemandLaw, lot: float, step: float) -> "Lattice":
        """With lots of this size, and an offset that is a whole number of them."""
        if law.family is Family.TABLE:
            return cls._split(np.array(law.values) / lot, np.array(law.chances), lot, step)
        offset, chances = _from_recursion(law, lot, aligned=True)
        return cls._with_moments(offset, lot, step, chances)

    def coarser(self, lot: float) -> "Lattice":
        """This aligned lattice in lots that are a multiple of its own."""
        places = (self.offset + self.lot * np.arange(len(self.chances))) / lot
        return self._split(places, self.chances, lot, self.step)

    @classmethod
    def _split(cls, places: Floats, weights: Floats, lot: float, step: float) -> "Lattice":
        places = np.where(np.abs(places - np.rint(places)) < 1e-9, np.rint(places), places)
        first = math.floor(places[0])
        return cls._with_moments(first * lot, lot, step, _over_neighbours(places - first, weights))

    @classmethod
    def _with_moments(cls, offset: float, lot: float, step: float, chances: Floats) -> "Lattice":
        points = np.arange(len(chances))
        mean = float((chances * points).sum())
        return cls(offset, lot, step, chances, mean, math.sqrt((chances * (points - mean) ** 2).sum()))

    def loss(self, periods: int) -> Loss:
        """The loss function of demand over `periods` periods, by exact convolution."""
        if periods not in self._losses:
            self._losses[periods] = self._convolve(periods)
        return self._losses[periods]

    def _convolve(self, periods: int) -> Loss:
        start, chances = 0, self.chances if periods else np.ones(1)
        if periods > 1:
            reach = 8 * self.deviation * math.sqrt(periods)
            start = max(0, math.floor(periods * self.mean - reach - len(chances)))
            end = min(periods * (len(chances) - 1), math.ceil(periods * self.mean + reach + 2 * len(chances)))
            # The transform wraps around, so it only has to span the window that holds the mass.
            size = 1 << (end - start).bit_length()
            wrapped = np.fft.irfft(np.fft.rfft(chances, size) ** periods, size)
            chances = np.maximum(wrapped[np.arange(start, end + 1) & (size - 1)], 0.0)
        return Loss(start, _loss_table(chances))


def largest_lot(law: DemandLaw, gap: int) -> float:
    """Small enough to add under 0.1% to the variance; larger where the tail or the pipeline is long."""
    deviation = math.sqrt(law.variance)
    tail_scale = law.variance / law.mean
    return max(deviation / 40, tail_scale / 72, deviation * min(math.sqrt(gap) / 128, 1 / 16))


def _from_table(law: DemandLaw, gap: int) -> tuple[float, float, float, Floats]:
    values, weights = np.array(law.values), np.array(law.chances)
    whole = bool((values % 1 == 0).all())
    # Single values put kinks in the cost, which a finer lattice follows more closely.
    largest = largest_lot(law, gap) / 2 if len(values) > 1 else values[0] / 1000
    step = 1.0 if whole else min(1.0, 10.0 ** math.floor(math.log10(max(largest, 1e-15))))
    if len(values) == 1:
        return float(values[0]), step, step, np.ones(1)
    lot = step * max(1, math.floor(largest / step))
    offset = step * math.floor(values[0] / step + 1e-9)
    if whole:
        lot = max(lot, float(np.gcd.reduce((values - offset).astype(np.int64))))
    return offset, lot, step, _over_neighbours(np.maximum((values - offset) / lot, 0.0), weights)


def _over_neighbours(places: Floats, weights: Floats) -> Floats:
    """Each weight split over the two whole numbers around its place. The places rise."""
    below = np.floor(places).astype(np.int64)
    chances = np.zeros(below[-1] + 2)
    np.add.at(chances, below, weights * (1 - (places - below)))
    np.add.at(chances, below + 1, weights * (places - below))
    return np.trim_zeros(chances, "b")


def _from_recursion(law: DemandLaw, lot: float, aligned: bool = False) -> tuple[float, Floats]:
    """All three fitted families have P(x + 1) / P(x) = (a x + b) / (x + 1)."""
    mean, reach = law.mean, 8 * math.sqrt(law.variance) + 12
    low, high = max(0, math.floor(mean - reach)), math.ceil(mean + reach + 24 * law.variance / mean)
    a, b = 1 - mean / law.variance, mean**2 / law.variance
    level, slope = 1.0, 0.0
    if law.family is Family.BINOMIAL_MIXTURE:
        k, p, q = law.binomial_mixture()
        a, b, high = -p / (1 - p), (k + 1) * p / (1 - p), min(high, k + 1)
        # The mixture is Binomial(k + 1, p) with a weight that is linear in x.
        level, slope = 1 - q, q / ((k + 1) * (1 - p))
    origin = lot * math.floor(low / lot) if aligned else float(low)
    chances = _walk(a, b, float(low), float(high), origin, lot, level, slope, -b / a if slope else 0.0)
    chances /= chances.sum()
    first = int(np.searchsorted(np.cumsum(chances), _NEGLIGIBLE))
    beyond = int(np.searchsorted(np.cumsum(chances[::-1]), _NEGLIGIBLE * min(1.0, mean / lot)))
    chances = chances[first : len(chances) - beyond]
    return origin + first * lot, chances / chances.sum()


@compiled
def _walk(
    a: float,
    b: float,
    low: float,
    high: float,
    origin: float,
    lot: float,
    level: float,
    slope: float,
    top: float,
) -> Floats:
    """Unscaled lattice chances. Where the law is smooth, one block stands for many whole numbers."""
    chances = np.zeros(int((high - origin) / lot) + 3)
    x, centre, log_chance = low, low, 0.0
    while x <= high:
        width = max(1.0, np.floor(min(lot / 4, (x - low) / 64, high - x)))
        middle = x + (width - 1) / 2
        if middle > centre:
            between = (centre + middle - 1) / 2
            log_chance += (middle - centre) * np.log((a * between + b) / (between + 1))
        mass = width * np.exp(log_chance - 300) * (level + slope * (top - middle))
        place = (middle - origin) / lot
        below = int(place)
        chances[below] += mass * (1 - (place - below))
        chances[below + 1] += mass * (place - below)
        centre, x = middle, x + width
    return np.maximum(chances, 0.0)


@compiled
def _loss_table(chances: Floats) -> Floats:
    table = np.zeros(len(chances))
    above = 0.0
    for index in range(len(chances) - 2, -1, -1):
        above += chances[index + 1]
        table[index] = table[index + 1] + above
    return table
