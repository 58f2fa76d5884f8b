"""A policy for every product, with what it costs and emits."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dms_core.model.assortment import Assortment
from dms_core.model.errors import DmsError
from dms_core.model.limits import LimitReport
from dms_core.model.policy import Policy
from dms_core.model.target import Approach, Target, TargetKind, name_of_baseline
from dms_core.model.text import some_of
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
class Weights:
    """The share of all goods' weight that each product puts on a mode, if all of it goes fast or slow."""

    fast: Floats
    slow: Floats

    @classmethod
    def of(cls, products: Assortment, kind: TargetKind) -> "Weights":
        """By air, or by the fast mode. Raises `DmsError` if the list does not tell."""
        kg = np.where(products.demand_mean > 0, products.demand_mean * products.weight_kg, 0.0)
        if len(unknown := np.flatnonzero(np.isnan(kg))):
            raise DmsError(
                f"A share by weight needs every product's weight, and none is known for"
                f" {some_of(products.sku[index] for index in unknown)}. Add weight_kg, or state the target"
                " in another way."
            )
        part = kg / (kg.sum() or 1.0)
        if kind is TargetKind.FAST_SHARE:
            return cls(part * products.has_fast, np.zeros(len(part)))
        fast, slow = products.flies
        if not (fast.any() or slow.any()):
            raise DmsError(
                "No product in the list has air as a mode. Name the modes (fast_mode), or state the target as"
                " a share by the fast mode."
            )
        return cls(part * fast, part * slow)

    @classmethod
    def known(cls, products: Assortment, kind: TargetKind) -> "Weights | None":
        if (np.isnan(products.weight_kg) & (products.demand_mean > 0)).any():
            return None
        return cls.of(products, kind) if kind is TargetKind.FAST_SHARE or products.flies.any() else None

    def share(self, fast_share: Floats) -> float:
        return float(blend(self.fast, self.slow, fast_share).sum())


def share_kinds(products: Assortment) -> list[TargetKind]:
    """The shares by weight that say something of this list: by air, and by the fast mode if that differs."""
    air, fast = (Weights.known(products, kind) for kind in (TargetKind.AIR_SHARE, TargetKind.FAST_SHARE))
    if not air or not fast:
        return [TargetKind.FAST_SHARE] if fast else []
    same = np.array_equal(air.fast, fast.fast) and not air.slow.any()
    return [TargetKind.AIR_SHARE, *([] if same else [TargetKind.FAST_SHARE])]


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
    #: Likewise, and only in a list with timetables: by how much the fast level is lower for each period
    #: before the last one that it covers. For steady levels that is the mean demand.
    fast_level_step: Floats = field(default_factory=lambda: np.empty(0))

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


class Totals:
    """What the policies of all products come to."""

    products: ProductPlans

    @property
    def assortment(self) -> Assortment:
        """The list that was planned. With a forecast or growth, its demand is the coming year's."""
        return self.products.assortment

    @property
    def cost_per_period(self) -> float:
        """Holding, backorders and freight of all products, in money a period."""
        return float(self.products.cost.sum())

    @property
    def emission_kg_per_period(self) -> float:
        """The freight emission of all products, in kg CO2e a period."""
        return float(self.products.emission_kg.sum())

    @property
    def cost_per_year(self) -> float:
        """Holding, backorders and freight of all products, in money a year."""
        return self.cost_per_period * self.assortment.period.per_year

    @property
    def emission_tonnes_per_year(self) -> float:
        """The freight emission of all products, in tonnes CO2e a year."""
        return self.emission_kg_per_period * self.assortment.period.tonnes_per_year

    @property
    def fast_share(self) -> float:
        """The share of units that go fast, from 0 to 1, as a mean over the products with demand (%F)."""
        return mean_fast_share(self.assortment, self.products.fast_share)

    @property
    def fast_share_by_weight(self) -> float | None:
        """The share of all goods' weight that goes fast, from 0 to 1. None if a weight is unknown."""
        return self.share_by_weight(TargetKind.FAST_SHARE)

    @property
    def air_share_by_weight(self) -> float | None:
        """The share of all goods' weight that flies. None if a weight is unknown, or no mode is "air"."""
        return self.share_by_weight(TargetKind.AIR_SHARE)

    def share_by_weight(self, kind: TargetKind) -> float | None:
        """One of the two shares by weight, by the `kind` of target that limits it."""
        weights = Weights.known(self.assortment, kind)
        return weights.share(self.products.fast_share) if weights else None

    @property
    def fill_rate(self) -> float:
        """The share of all units demanded that is served from stock, from 0 to 1."""
        demand = self.assortment.demand_mean
        return float((demand * self.products.fill_rate).sum() / demand.sum()) if demand.any() else 1.0

    @property
    def stock_value(self) -> float | None:
        """The average stock on hand, in money. None if a `unit_value` is unknown."""
        return self._value(self.products.on_hand)

    @property
    def transit_value(self) -> float | None:
        """The average stock on its way, over the whole lead time, in money. None as for `stock_value`."""
        listed = self.assortment
        periods = blend(
            listed.fast_lead_time.astype(np.float64),
            listed.slow_lead_time + listed.delay_moments[0],
            self.products.fast_share,
        )
        return self._value(listed.demand_mean * periods)

    def _value(self, units: Floats) -> float | None:
        listed = self.assortment
        value = float(np.where(listed.demand_mean > 0, units * listed.unit_value, 0.0).sum())
        return None if np.isnan(value) or np.isnan(listed.unit_value).all() else value


@dataclass(frozen=True, eq=False)
class Baseline(Totals):
    """What plans are held against. It has the same totals as a `Plan`, such as `cost_per_year`.

    Attributes:
        products: Each product at its baseline fast share, with the cheapest stock levels for that share.
        is_today: If so, those are the list's `current_fast_share`, and a product without one counts as in the
            cheapest plan. Nobody's real levels are the best, so the cost is the least that today can cost.
            If not, it is the cheapest plan without limits.
    """

    products: ProductPlans
    is_today: bool

    @property
    def name(self) -> str:
        """For a sentence: "today", or "the cheapest plan"."""
        return name_of_baseline(self.is_today)


@dataclass(frozen=True, eq=False)
class Plan(Totals):
    """An ordering policy for every product, with what they cost and emit. `Planner.solve` makes one.

    Figures are long-run averages; under the forecast rule, those of the coming year. Cost is holding,
    backorders and freight in the list's money, without a carbon price's own charge. `policy_table(plan)`
    gives each product's stock levels and figures.

    Attributes:
        approach: "dms", "sms" or "bms".
        target: The `Target` that was solved for.
        products: The figures behind `policy_table`, as arrays in the list's order.
        cap_kg_per_period: The target as a cap on CO2e. None under a share by weight, and under a carbon
            price, except that "bms" then takes the emission of the "dms" plan as its cap.
        lower_bound: Money a period. No plan of this approach, among the simulated policies, costs less under
            the same target and limits. None under a carbon price, and for "bms".
        carbon_price_per_tonne: What cutting one more tonne would cost; under a carbon price, that price;
            under a share, that of the cheapest plan with the same emission. None for "bms", which has no
            common price.
        trace: The rounds of column generation under a cap. Each has `columns`, `columns_added`,
            `carbon_price_per_tonne`, and in money a period `master_cost` and `lower_bound`.
        limits: A report for each of the planner's limits: the `limit`, whether it is `met` and `binds`, what
            was `achieved` (tonnes a year, the fill rate, or a locked product's fast share), and its
            `shadow_price`. That is the money saved a tonne if a group cap or the ceiling gave way, or a year
            if a product's limit were dropped; None for "bms".
    """

    approach: Approach
    target: Target
    products: ProductPlans
    cap_kg_per_period: float | None = None
    lower_bound: float | None = None
    carbon_price_per_tonne: float | None = None
    trace: tuple[Iteration, ...] = ()
    limits: tuple[LimitReport, ...] = ()

    @property
    def limit_tonnes_per_year(self) -> float:
        """The CO2e that a year is held against: the cap, or without one the stated emission."""
        kg = self.emission_kg_per_period if self.cap_kg_per_period is None else self.cap_kg_per_period
        return kg * self.assortment.period.tonnes_per_year

    @property
    def gap_percent(self) -> float | None:
        """How far the cost is above `lower_bound`, in percent of it. None where there is no bound."""
        if self.lower_bound is None:
            return None
        cost = self.cost_per_period
        return 100 * max(cost - self.lower_bound, 0.0) / (self.lower_bound or cost) if cost else 0.0

    @property
    def unused_cap_percent(self) -> float | None:
        """How far the emission is below the cap, in percent of it. None where there is no cap."""
        cap = self.cap_kg_per_period
        if cap is None:
            return None
        return 100 * (1 - self.emission_kg_per_period / cap) if cap else 0.0


@dataclass(frozen=True, eq=False)
class Frontier:
    """Cost against emission, from the cheapest plan to the cleanest. `Planner.frontier` makes one.

    All but `approach` are arrays with an entry a target. All but the first two of those are NaN
    where "sms" cannot meet the target within the limits.

    Attributes:
        approach: "dms", "sms" or "bms".
        reduce_percent: The targets, as for `Target.reduce`, rising from 0 to 100.
        cap_kg_per_period: Each as a cap on CO2e, which is the same for every approach.
        cost_per_period: Holding, backorders and freight, in money.
        emission_kg_per_period: The CO2e that the plan emits.
        fast_share: The share of units that go fast, from 0 to 1, as a mean over the products with demand.
        freight_cost_per_period: The part of the cost that is freight.
        carbon_price_per_tonne: What cutting one more tonne would cost. NaN for "bms".
        fast_share_by_weight, air_share_by_weight: As for a `Plan`, with NaN for its None.
    """

    approach: Approach
    reduce_percent: Floats
    cap_kg_per_period: Floats
    cost_per_period: Floats
    emission_kg_per_period: Floats
    fast_share: Floats
    freight_cost_per_period: Floats
    carbon_price_per_tonne: Floats
    fast_share_by_weight: Floats = field(default_factory=lambda: np.empty(0))
    air_share_by_weight: Floats = field(default_factory=lambda: np.empty(0))
