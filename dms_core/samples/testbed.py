"""The random assortments of Drent, Moradi and Arts; docs/validation.md lists our readings of them."""

import math
from dataclasses import dataclass, fields

import numpy as np
from scipy import special

from dms_core.model import MAX_LEAD_TIME, MAX_PRODUCTS, Assortment, Floats, InputError, Problem

TYPE_NAMES = {1: "fast mode is dirtier", 2: "slow mode is dirtier", 3: "mixed"}

#: The smallest and largest value of each parameter.
RANGES: dict[str, tuple[float, float]] = {
    "assortment_type": (1, 3),
    "products": (1, MAX_PRODUCTS),
    "seed": (0, 2**32 - 1),
    "demand_spread": (0.01, 2.0),
    "demand_cv_shift": (0.0, 3.0),
    "correlation": (-1.0, 1.0),
    "backorder_ratio": (0.1, 10_000.0),
    "fast_premium": (0.02, 0.98),
    "slow_lead_time": (1, MAX_LEAD_TIME),
    "emission_scale": (0.0, 100.0),
}


@dataclass(frozen=True)
class Recipe:
    """What `generate` draws a made-up list from. The defaults are the base case of Drent, Moradi and Arts.

    Attributes:
        assortment_type: 1: the fast mode is dirtier. 2: the slow mode is. 3: either may be.
        products: How many, from 1 to 200,000.
        seed: Of the draws, from 0 to 2**32 - 1.
        demand_spread: Coefficient of variation of mean demand across products, from 0.01 to 2.
        demand_cv_shift: Added to each product's drawn coefficient of variation of demand (s_D), from 0 to 3.
        correlation: Between mean demand and holding cost (ρ), from -1 to 1.
        backorder_ratio: Mean backorder cost over holding cost (ψ), from 0.1 to 10,000.
        fast_premium: Mean fast freight premium, as a share of backorder cost × lead-time gap (χ_c), from
            0.02 to 0.98.
        slow_lead_time: Whole periods, from 1 to 730. The fast lead time is 0.
        emission_scale: Multiplies the emission difference between the modes (δ_e), from 0 to 100.

    Raises:
        InputError: With every value that is out of range.
    """

    assortment_type: int = 1
    products: int = 100
    seed: int = 0
    demand_spread: float = 0.5
    demand_cv_shift: float = 0.3
    correlation: float = -0.5
    backorder_ratio: float = 9.0
    fast_premium: float = 0.25
    slow_lead_time: int = 3
    emission_scale: float = 1.0

    def __post_init__(self) -> None:
        problems = []
        for each in fields(self):
            value, (low, high) = getattr(self, each.name), RANGES[each.name]
            if not low <= value <= high:
                message = f"{each.name.replace('_', ' ').capitalize()} is {value}."
                problems.append(Problem(message, f"Choose a value from {low:,} to {high:,}."))
        if problems:
            raise InputError(problems)


def generate(recipe: Recipe) -> Assortment:
    """Draw a made-up product list from the paper's test bed.

    Every quantity is the quantile of its own uniform draw, so changing one parameter moves only
    what depends on it, and a shorter list is the start of a longer one.

    Args:
        recipe: The size, seed and parameters. The same recipe gives the same list.

    Returns:
        An `Assortment` by the week, with a mean demand around 100 units, and no history or weights.

    Example:
        >>> generate(Recipe(products=3)).sku
        ('P001', 'P002', 'P003')
    """
    uniform = np.random.default_rng(recipe.seed).random((recipe.products, 7)).clip(1e-9, 1 - 1e-9).T
    rho = recipe.correlation
    paired = special.ndtr(rho * special.ndtri(uniform[0]) + math.sqrt(1 - rho**2) * special.ndtri(uniform[1]))
    demand = np.maximum(_gamma(uniform[0], 100, recipe.demand_spread), 0.01)
    holding = _gamma(paired, 1, 0.5)
    backorder = recipe.backorder_ratio * (_beta(uniform[3], 0.98, 0.1) + 0.02) * holding
    fast_emission, slow_emission = _emissions(recipe, uniform[5], uniform[6])
    width = max(3, len(str(recipe.products)))
    return Assortment(
        sku=tuple(f"P{number:0{width}}" for number in range(1, recipe.products + 1)),
        demand_mean=_tidy(demand),
        demand_std=_tidy(demand * (_beta(uniform[2], 0.9, 0.25) + recipe.demand_cv_shift)),
        holding_cost=_tidy(holding),
        backorder_cost=_tidy(backorder),
        fast_lead_time=np.zeros(recipe.products, dtype=np.int64),
        slow_lead_time=np.full(recipe.products, recipe.slow_lead_time),
        fast_cost=_tidy(_beta(uniform[4], recipe.fast_premium, 0.1) * backorder * recipe.slow_lead_time),
        slow_cost=np.zeros(recipe.products),
        fast_emission=_tidy(fast_emission),
        slow_emission=_tidy(slow_emission),
        name=f"Test bed type {recipe.assortment_type}, {TYPE_NAMES[recipe.assortment_type]} (made up)",
        emission_source="Random draws fitted to NTM factors by Drent, Moradi and Arts (2022), CO2 only",
    )


def _emissions(recipe: Recipe, first: Floats, second: Floats) -> tuple[Floats, Floats]:
    if recipe.assortment_type == 1:
        slow = _gamma(first, 0.35, 0.21)
        fast = slow + np.exp(1.52 + 0.21 * special.ndtri(second))
    elif recipe.assortment_type == 2:
        fast = _gamma(first, 0.19, 1.27)
        slow = fast + _gamma(second, 2.19, 1.27)
    else:
        fast = 0.87 * (-np.log1p(-first)) ** (1 / 0.77)
        slow = _gamma(second, 3.31, 1.34)
    cleaner, scale = np.minimum(fast, slow), recipe.emission_scale
    return cleaner + scale * (fast - cleaner), cleaner + scale * (slow - cleaner)


def _gamma(quantile: Floats, mean: float, cv: float) -> Floats:
    return special.gammaincinv(cv**-2, quantile) * mean * cv**2


def _beta(quantile: Floats, mean: float, deviation: float) -> Floats:
    size = mean * (1 - mean) / deviation**2 - 1
    return special.betaincinv(mean * size, (1 - mean) * size, quantile)


def _tidy(values: Floats) -> Floats:
    """Six decimals keep a generated file readable, and equal to the list it was written from."""
    return np.round(values, 6)
