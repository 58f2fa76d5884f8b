"""The law of one period's demand."""

import math
from dataclasses import dataclass
from enum import Enum

import numpy as np

from dms_core.model.assortment import Assortment
from dms_core.model.units import Floats

# A variance this close to the mean is a Poisson law's, written with rounded figures.
_POISSON_TOLERANCE = 1e-6


class Family(Enum):
    NEGATIVE_BINOMIAL = "negative binomial"
    POISSON = "Poisson"
    BINOMIAL_MIXTURE = "binomial mixture"
    TABLE = "table of values"


@dataclass(frozen=True)
class DemandLaw:
    """Build one with `fit` or `observed`. `values` and `chances` are set for a table only."""

    family: Family
    mean: float
    variance: float
    values: tuple[float, ...] = ()
    chances: tuple[float, ...] = ()

    @classmethod
    def fit(cls, mean: float, deviation: float) -> "DemandLaw":
        """The law on whole units that is closest to both moments; a constant if the deviation is 0."""
        variance, fraction = deviation**2, mean % 1
        if deviation == 0:
            return cls(Family.TABLE, mean, 0.0, (mean,), (1.0,))
        if abs(variance - mean) <= _POISSON_TOLERANCE * mean:
            return cls(Family.POISSON, mean, mean)
        if variance > mean:
            return cls(Family.NEGATIVE_BINOMIAL, mean, variance)
        least = fraction * (1 - fraction)
        if variance <= least * (1 + 1e-6) + 1e-12 * mean:
            low = mean - fraction
            return cls(Family.TABLE, mean, least, (low, low + 1), (1 - fraction, fraction))
        return cls(Family.BINOMIAL_MIXTURE, mean, variance)

    @classmethod
    def observed(cls, history: Floats) -> "DemandLaw":
        """The empirical law: each observed period is equally likely."""
        values, counts = np.unique(history[np.isfinite(history)], return_counts=True)
        chances = counts / counts.sum()
        mean = math.fsum(values * chances)
        variance = math.fsum((values - mean) ** 2 * chances)
        return cls(Family.TABLE, mean, variance, tuple(values.tolist()), tuple(chances.tolist()))

    def binomial_mixture(self) -> tuple[int, float, float]:
        """(k, p, q): Binomial(k, p) with chance q, else Binomial(k + 1, p).

        The two-moment fit of Adan, van Eenige and Resing.
        """
        size = self.mean**2 / (self.mean - self.variance)
        k = max(1, math.floor(size))
        above = min(max(size - k, 0.0), 1.0)
        q = (math.sqrt(k * size * (1 - above)) - (1 - above)) / (size - 1)
        q = min(max(q, 0.0), 1.0)
        return k, min(self.mean / (k + 1 - q), 1 - 1e-15), q

    def sample(self, generator: np.random.Generator, periods: int) -> Floats:
        """Independent draws from NumPy's own samplers; the kernel does not use these."""
        if self.family is Family.TABLE:
            return generator.choice(np.array(self.values), periods, p=self.chances)
        if self.family is Family.POISSON:
            return generator.poisson(self.mean, periods).astype(float)
        if self.family is Family.NEGATIVE_BINOMIAL:
            successes = self.mean**2 / (self.variance - self.mean)
            return generator.negative_binomial(successes, self.mean / self.variance, periods).astype(float)
        k, p, q = self.binomial_mixture()
        return generator.binomial(k + (generator.random(periods) >= q), p).astype(float)


def demand_law(assortment: Assortment, index: int) -> DemandLaw:
    if assortment.empirical and np.isfinite(assortment.history[index]).any():
        return DemandLaw.observed(assortment.history[index])
    return DemandLaw.fit(float(assortment.demand_mean[index]), float(assortment.demand_std[index]))
