"""Demand counted in lots, so that array sizes follow its spread and not its volume.

Demand is `offset + lot × K` with K = 0, 1, 2, ... A value between two lattice points is split over
both in the way that keeps its mean, which keeps E[(D − x)⁺] exact at every lattice point x.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dms_core.compiled import compiled
from dms_core.model import DemandLaw, Family, Floats

Spectrum = NDArray[np.complex128]
_NEGLIGIBLE = 1e-10


class Loss(NamedTuple):
    """`table[i]` = E[(X − start − i)⁺] for a sum X of lattice demands."""

    start: int
    table: Floats

    def first_within(self, loss: float) -> int:
        """The lowest level from `start` on whose loss is at most this."""
        return self.start + len(self.table) - int(self.table[::-1].searchsorted(loss, "right"))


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
        return cls(offset, lot, step, chances, *_moments(chances))

    def loss(self, periods: int) -> Loss:
        """The loss function of demand over `periods` periods, by exact convolution."""
        if periods not in self._losses:
            self.convolve(periods)
        return self._losses[periods]

    def convolve(self, *spans: int) -> None:
        """Prepare `loss` for all these numbers of periods, which is quicker than one by one."""
        chances, windows = self.chances, {}
        # Where the largest demand is not negligible, as in a table, a sum may well hold it twice.
        tail = len(chances) * (1 if chances[-1] < 1e-8 else 2)
        for periods in sorted(set(spans) - self._losses.keys()):
            if periods < 2:
                self._losses[periods] = Loss(0, _loss_table(chances, 0, len(chances) if periods else 1))
                continue
            middle, reach = periods * self.mean, 8 * self.deviation * math.sqrt(periods)
            end = min(periods * (len(chances) - 1), math.ceil(middle + reach + tail))
            windows[periods] = max(0, math.floor(middle - reach - len(chances))), end + 1
        if not windows:
            return
        # The transform wraps around, so it only has to span the window that holds the mass.
        size = _smooth_size(max(end - start for start, end in windows.values()))
        spectra = _powers(np.fft.rfft(chances, size), list(windows))
        for (periods, (start, end)), wrapped in zip(
            windows.items(), np.fft.irfft(spectra, size), strict=True
        ):
            self._losses[periods] = Loss(start, _loss_table(wrapped, start, end))


def _powers(spectrum: Spectrum, exponents: list[int]) -> Spectrum:
    """A row for each exponent, by multiplying. NumPy's complex power takes longer than the transform."""
    known = {1: spectrum}
    for exponent in exponents:
        for shift in reversed(range(exponent.bit_length() - 1)):
            if (power := exponent >> shift) not in known:
                even = power & ~1
                if even not in known:
                    known[even] = known[even // 2] * known[even // 2]
                known[power] = known[even] * spectrum if power & 1 else known[even]
    return np.array([known[exponent] for exponent in exponents])


def _smooth_size(least: int) -> int:
    """The next size of 4, 5, 6 or 8 times a power of two."""
    unit = 1 << max(least.bit_length() - 3, 0)
    return unit * next(times for times in (4, 5, 6, 8) if unit * times >= least)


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
    first, end = _trim(chances, _NEGLIGIBLE, _NEGLIGIBLE * min(1.0, mean / lot))
    return origin + first * lot, chances[first:end]


@compiled
def _trim(chances: Floats, below: float, above: float) -> tuple[int, int]:
    """The stretch that leaves out less than these shares on either side. It is scaled to add up to 1."""
    first, end, whole, low, high = 0, len(chances), 0.0, 0.0, 0.0
    for index in range(end):
        whole += chances[index]
    while low + chances[first] < below * whole:
        low, first = low + chances[first], first + 1
    while high + chances[end - 1] < above * whole:
        high, end = high + chances[end - 1], end - 1
    scale = 1 / (whole - low - high)
    for index in range(first, end):
        chances[index] *= scale
    return first, end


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
    x, centre, chance = low, low, math.exp(-300)
    while x <= high:
        width = max(1.0, np.floor(min(min(lot / 4, (x - low) / 64), high - x))) if lot >= 8 else 1.0
        middle = x + (width - 1) / 2
        if middle > centre:
            between = (centre + middle - 1) / 2
            ratio = (a * between + b) / (between + 1)
            halves = int(2 * (middle - centre))
            chance *= ratio if halves == 2 else math.sqrt(ratio) ** halves
        mass = width * chance * max(level + slope * (top - middle), 0.0)
        place = (middle - origin) / lot
        below = int(place)
        chances[below] += mass * (1 - (place - below))
        chances[below + 1] += mass * (place - below)
        centre, x = middle, x + width
    return chances


@compiled
def _moments(chances: Floats) -> tuple[float, float]:
    mean = variance = 0.0
    for value in range(len(chances)):
        mean += value * chances[value]
    for value in range(len(chances)):
        variance += (value - mean) * (value - mean) * chances[value]
    return mean, math.sqrt(variance)


@compiled
def _loss_table(wrapped: Floats, start: int, end: int) -> Floats:
    """For the values from `start` up to `end`, whose chances run round and round in `wrapped`."""
    table = np.zeros(end - start)
    above, loss, place = 0.0, 0.0, (end - 1) % len(wrapped)
    for index in range(end - start - 2, -1, -1):
        above += max(wrapped[place], 0.0)
        loss += above
        table[index], place = loss, place - 1 if place else len(wrapped) - 1
    return table
