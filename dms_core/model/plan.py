"""A policy for every product, with what it costs and emits."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dms_core.model.assortment import Assortment
from dms_core.model.limits import LimitReport
from dms_core.model.policy import Policy
from dms_core.model.target import Approach, Target
from dms_core.model.units import Floats


def blend(fast: Floats, slow: Floats, fast_share: Floats) -> Floats:
    """The mix of two amounts. Unlike the plain formula, rounding never takes it below the smaller."""
    return np.minimum(fast, slow) + np.abs(fast - slow) * np.where(fast >= slow, fast_share, 1 - fast_share)


def emission_kg(assortment: Assortment, fast_share: Floats) -> Floats:
    """A period, by product."""
    demand = assortment.demand_mean
    return blend(demand * assortment.fast_emission, demand * assortment.slow_emission, fast_share)


def freight_cost(assortment: Assortment, fast_share: Floats) -> Floats:
    """A period, by product."""
    demand = assortment.demand_mean
    return blend(demand * assortment.fast_cost, demand * assortment.slow_cost, fast_share)


def mean_fast_share(assortment: Assortment, fast_share: Floats) -> float:
    """The paper's %F, from 0 to 1: every product with demand counts alike."""
    sold = assortment.demand_mean > 0
    return float(fast_share[sold].mean()) if sold.any() else 0.0


@dataclass(frozen=True, eq=False)
class ProductPlans:
    """One entry a product, in the assortment's order. Long-run averages a period."""

    assortment: Assortment
    #: Units. NaN: that mode is never used, or there is no cap.
    fast_base_stock: Floats
    slow_base_stock: Floats
    slow_order_cap: Floats
    fast_share: Floats
    #: The share of demand that is served from stock in the period it occurs.
    fill_rate: Floats
    #: Units at a period's end.
    on_hand: Floats
    backlog: Floats
    #: Relative 95% half-width of the simulated figures; 0 where they are exact, NaN if from past sales.
    error: Floats
    #: Where the levels follow a forecast: by how many of its errors each lies above it. Else empty.
    fast_margin: Floats = field(default_factory=lambda: np.empty(0))
    slow_margin: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def follows_forecast(self) -> bool:
        """If so, the levels are the coming period's and the averages are the coming year's."""
        return len(self.fast_margin) > 0

    @cached_property
    def holding_cost(self) -> Floats:
        return self.assortment.holding_cost * self.on_hand

    @cached_property
    def backorder_cost(self) -> Floats:
        return self.assortment.backorder_cost * self.backlog

    @cached_property
    def freight_cost(self) -> Floats:
        return freight_cost(self.assortment, self.fast_share)

    @cached_property
    def cost(self) -> Floats:
        return self.holding_cost + self.backorder_cost + self.freight_cost

    @cached_property
    def emission_kg(self) -> Floats:
        return emission_kg(self.assortment, self.fast_share)

    @property
    def strategy(self) -> list[str]:
        return [self.policy(index).strategy for index in range(len(self.assortment))]

    def policy(self, index: int) -> Policy:
        levels = self.fast_base_stock[index], self.slow_base_stock[index], self.slow_order_cap[index]
        return Policy(*(None if level != level else float(level) for level in levels))


@dataclass(frozen=True)
class Iteration:
    """One round of column generation. Costs are a period."""

    columns: int
    columns_added: int
    master_cost: float
    lower_bound: float
    carbon_price_per_tonne: float


@dataclass(frozen=True, eq=False)
class Plan:
    """Costs are holding, backorders and freight; a carbon price's own charge is not in them."""

    approach: Approach
    target: Target
    products: ProductPlans
    #: None under a carbon price.
    cap_kg_per_period: float | None = None
    #: No plan of this approach costs less under the same cap. None where there is no shared cap.
    lower_bound: float | None = None
    #: What cutting one more tonne would cost. None for BMS, which has no common price.
    carbon_price_per_tonne: float | None = None
    trace: tuple[Iteration, ...] = ()
    limits: tuple[LimitReport, ...] = ()

    @property
    def assortment(self) -> Assortment:
        return self.products.assortment

    @property
    def cost_per_period(self) -> float:
        return float(self.products.cost.sum())

    @property
    def emission_kg_per_period(self) -> float:
        return float(self.products.emission_kg.sum())

    @property
    def cost_per_year(self) -> float:
        return self.cost_per_period * self.assortment.period.per_year

    @property
    def emission_tonnes_per_year(self) -> float:
        return self.emission_kg_per_period * self.assortment.period.tonnes_per_year

    @property
    def limit_tonnes_per_year(self) -> float:
        """What a year is held against: the cap, or under a carbon price the stated emission."""
        kg = self.emission_kg_per_period if self.cap_kg_per_period is None else self.cap_kg_per_period
        return kg * self.assortment.period.tonnes_per_year

    @property
    def fast_share(self) -> float:
        """The mean over products of the share of volume that goes fast (%F)."""
        return mean_fast_share(self.assortment, self.products.fast_share)

    @property
    def gap_percent(self) -> float | None:
        """How far the cost is above the lower bound."""
        if self.lower_bound is None:
            return None
        cost = self.cost_per_period
        return 100 * max(cost - self.lower_bound, 0.0) / (self.lower_bound or cost) if cost else 0.0

    @property
    def unused_cap_percent(self) -> float | None:
        cap = self.cap_kg_per_period
        if cap is None:
            return None
        return 100 * (1 - self.emission_kg_per_period / cap) if cap else 0.0


@dataclass(frozen=True, eq=False)
class Frontier:
    """One entry a target. NaN where the approach cannot meet the limits, or has no carbon price."""

    approach: Approach
    reduce_percent: Floats
    cap_kg_per_period: Floats
    cost_per_period: Floats
    emission_kg_per_period: Floats
    fast_share: Floats
    freight_cost_per_period: Floats
    carbon_price_per_tonne: Floats
