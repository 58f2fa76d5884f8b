"""The emission of the coming year, or of what is left of it, as a distribution.

It has two parts. One moves in step with demand. The other is rush freight, which moves with how wrong the
plan's idea of demand turns out. Each is off by a random factor, and the two factors are linked.
"""

import math
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np

from dms_core.forecast import TINY
from dms_core.model import KG_PER_TONNE, Assortment, Floats, Ints

_DRAWS, _LATTICE_STEP = 1597, 987
#: A rush order is about this many of a period's standard deviations, counting those that follow at once.
_RUSH_SIZE = 3.0
#: How much packs and delays add to the variance behind a rush order, as fitted to replayed years.
_TERMS_IN_A_RUSH = 1 / 16
#: A shortage lasts until new goods are made, so so many periods of production double the variance of a
#: year's rush freight. This too is fitted to replayed years.
_PRODUCTION_THAT_DOUBLES = 5
_LINK = 0.6


@dataclass(frozen=True)
class Doubt:
    """Standard deviations of the logarithm of a year's total, beyond what random demand explains."""

    demand: float = 0.0
    rush: float = 0.0
    #: The same for the whole list's demand in a single period.
    one_period: float = 0.0
    #: No deviation: the logarithm of the factor by which rush freight tends to exceed what is stated.
    rush_bias: float = 0.0


@cache
def _normal_pairs() -> Floats:
    """A Fibonacci lattice: quantiles need no seed, and move smoothly with the slider."""
    quantiles = np.array([NormalDist().inv_cdf((place + 0.5) / _DRAWS) for place in range(_DRAWS)])
    return np.array([quantiles, quantiles[(np.arange(_DRAWS) * _LATTICE_STEP + _DRAWS // 2) % _DRAWS]])


@dataclass(frozen=True, eq=False)
class Outlook:
    """Expected kg in each coming period. Rush freight counts as negative where the fast mode is cleaner."""

    usual_kg: Floats
    rush_kg: Floats
    year: int
    doubt: Doubt
    #: The variance that random demand gives each part in one period, in kg².
    usual_noise: float
    rush_noise: float
    #: The rush freight of all products, whatever its sign, in an average period.
    gross_rush_kg: float

    @classmethod
    def of(cls, products: Assortment, demand: Floats, fast: Floats, doubt: Doubt) -> "Outlook":
        """`demand` and `fast` are units by product and period; `products` has a period's deviation."""
        year, dirtier = products.period.per_year, products.fast_emission - products.slow_emission
        sold, flown = demand[:, :year].mean(axis=1), fast[:, :year].mean(axis=1)
        share = np.clip(flown / np.maximum(sold, TINY), 0, 1)
        # A product that goes mostly fast does so by design: that freight follows demand.
        rush = np.einsum("n,nt->t", dirtier * (1 - share), fast)
        total = np.einsum("n,nt->t", products.slow_emission, demand) + np.einsum("n,nt->t", dirtier, fast)
        variance, surprise = _variances(products, sold)
        taken = np.minimum(_RUSH_SIZE * flown / np.maximum(np.sqrt(surprise), TINY), 1.0)
        usual_noise = variance * (products.slow_emission + dirtier * share**2) ** 2
        rush_noise = surprise * taken * (dirtier * (1 - share**2)) ** 2
        rush_noise *= 1 + np.minimum(np.nan_to_num(products.production_time), year) / _PRODUCTION_THAT_DOUBLES
        at_the_ends = _cycle_ends(products, sold * (products.slow_emission + dirtier * share))
        gross = float((np.abs(dirtier) * flown * (1 - share)).sum())
        return cls(
            total - rush,
            rush,
            year,
            doubt,
            float(usual_noise.sum()) + at_the_ends,
            float(rush_noise.sum()),
            gross,
        )

    @property
    def path_kg(self) -> Floats:
        return self.usual_kg + self.rush_kg

    def periods(self, start: int, stop: int) -> Ints:
        """Those that lie beyond what is known take the place of the same ones a year earlier."""
        wanted = np.arange(start, stop)
        return np.where(wanted < len(self.usual_kg), wanted, wanted % self.year)

    def totals_kg(self, start: int, stop: int) -> Floats:
        """Equally likely totals over these coming periods, if the plan is kept."""
        first, second = _normal_pairs()
        usual, rush = self._parts(start, stop, first, _LINK * first + math.sqrt(1 - _LINK**2) * second)
        return np.maximum(usual + rush, 0.0)

    def reserve_kg(self, start: int, stop: int, demand_deviations: float, rush_deviations: float) -> float:
        """The total if each part turns out so many standard deviations worse than expected."""
        worse = math.copysign(rush_deviations, self.rush_kg[self.periods(start, stop)].sum())
        return float(sum(self._parts(start, stop, np.array(demand_deviations), np.array(worse))))

    def _parts(self, start: int, stop: int, demand: Floats, rush: Floats) -> tuple[Floats, Floats]:
        periods, doubt = max(stop - start, 1), self.doubt
        usual_kg, rush_kg = (
            float(self.usual_kg[self.periods(start, stop)].sum()),
            float(self.rush_kg[self.periods(start, stop)].sum()),
        )
        noise = max(self.usual_noise * periods / max(usual_kg, TINY) ** 2, doubt.one_period**2 / periods)
        sold_kg = usual_kg * _factor(demand, doubt.demand**2 * (0.3 + 0.7 * periods / self.year), noise)
        # Rush freight in opposite directions cancels in the mean, and only in part in a bad year.
        size = (abs(rush_kg) + max(self.gross_rush_kg * periods, abs(rush_kg)) * _mixed(self)) / (
            1 + _mixed(self)
        )
        noise = self.rush_noise * periods / max(size, TINY) ** 2
        factor = _factor(rush, doubt.rush**2 * math.sqrt(self.year / periods), noise)
        factor *= math.exp(doubt.rush_bias)
        return sold_kg, rush_kg + math.copysign(size, rush_kg) * (factor - 1)

    @property
    def range_tonnes(self) -> tuple[float, float]:
        """Nine years in ten."""
        low, high = np.quantile(self.totals_kg(0, self.year), [0.05, 0.95]) / KG_PER_TONNE
        return float(low), float(high)

    def chance_within(self, kg: float, start: int, stop: int) -> float:
        return float((self.totals_kg(start, stop) <= kg * (1 + 1e-9)).mean())


def _variances(products: Assortment, sold: Floats) -> tuple[Floats, Floats]:
    """Of what is shipped in a period, over a year; and of what a rush order has to make up for."""
    variance = products.demand_std**2
    if not products.has_terms:
        return variance, variance
    pack, minimum = np.nan_to_num(products.order_multiple), np.nan_to_num(products.slow_minimum_order)
    # A year's first and last order fall on either side of its ends.
    ends = np.maximum(pack, minimum) ** 2 / 6 / products.period.per_year * (sold > 0)
    return variance + ends, variance + _TERMS_IN_A_RUSH * (pack**2 + sold**2 * products.delay_moments[1])


def _cycle_ends(products: Assortment, kg_a_period: Floats) -> float:
    """The variance, for one period, that comes of a year having one delivery more or less.

    That befalls all products of an order cycle together, unless it divides the year.
    """
    year, variance = products.period.per_year, 0.0
    for cycle in np.unique(products.order_cycle[np.isfinite(products.order_cycle)]):
        rest = year % cycle
        variance += rest * (cycle - rest) * kg_a_period[products.order_cycle == cycle].sum() ** 2
    return variance / year


def _factor(normal: Floats, doubt: float, noise: float) -> Floats:
    """From two variances: lognormal for doubt alone, and gamma (Wilson and Hilferty) for noise alone."""
    noise = min(noise, 4.0)
    power, shift = noise / max(3 * (doubt + noise), TINY), math.sqrt(doubt + noise) * normal - noise / 3
    return np.exp(shift) if power < 1e-6 else np.maximum(1 + power * shift, 0.0) ** (1 / power)


def _mixed(outlook: Outlook) -> float:
    """0 where all rush freight has one sign, and 1 where it cancels."""
    return 1 - min(abs(outlook.rush_kg[: outlook.year].mean()) / max(outlook.gross_rush_kg, TINY), 1.0)
