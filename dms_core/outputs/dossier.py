"""Everything about one plan that an export may need, each part computed on first use."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from dms_core.analysis import (
    Abatement,
    Comparison,
    Flow,
    Order,
    Outcome,
    capped_saving,
    compare,
    flows_on_lanes,
    orders_for,
    same_cap,
)
from dms_core.model import Approach, Frontier, PolicyKind, Stock, Target, YearSoFar
from dms_core.outputs.charts import Chart, frontier_charts, lane_maps, product_charts
from dms_core.outputs.text import sentences, terms_text, year_text
from dms_core.solver import Planner
from dms_core.stress import (
    CarrierValue,
    MinimumCosts,
    Steering,
    carrier_value,
    minimum_costs,
    steer_from,
)
from dms_core.threads import Progress

#: The buyer's answers plan the list twice more, which an export of a longer one does not wait for.
_MOST_FOR_THE_BUYER = 2000


@dataclass(frozen=True)
class Dossier:
    planner: Planner
    target: Target
    approach: Approach = Approach.DMS
    #: If set, everything is about the plan for the rest of that year.
    year: YearSoFar | None = None

    @cached_property
    def steering(self) -> Steering | None:
        plan = self.planner.solve(self.target, self.approach)
        return steer_from(self.planner, plan, self.year) if self.year else None

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome.of(
            self.planner, self.steering.plan.target if self.steering else self.target, self.approach
        )

    def orders(self, stocks: Sequence[Stock]) -> tuple[list[Order], str | None]:
        """This period's orders, with a note if they had to be held back to keep the year's cap."""
        plan, note = self.outcome.plan, None
        if self.steering:
            held = steer_from(self.planner, self.steering.unsteered, self.steering.year, stocks).plan
            if held.target != plan.target:
                plan, note = held, year_text.held_back(held)
        return orders_for(plan, stocks), note

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.planner, self.outcome.plan.target)

    @property
    def abatement(self) -> Abatement:
        return Abatement(self.outcome.plan, self.outcome.cheapest)

    @cached_property
    def flows(self) -> list[Flow]:
        """Empty for a list without lanes."""
        plan = self.outcome.plan
        return flows_on_lanes(plan, self.planner.baseline_fast_share) if plan.assortment.fast_service else []

    def maps(self) -> list[Chart]:
        return lane_maps.maps(self.flows, self.planner.scale.baseline_name)

    def capped_saving(self) -> str | None:
        """What capping slow orders saves, in words; None if they are not capped."""
        if self.planner.policy is not PolicyKind.CAPPED:
            return None
        return sentences.capped(
            capped_saving(self.outcome.plan, self.planner.uncapped), self.planner.assortment.currency
        )

    def cost_of_limits(self) -> str | None:
        """In words; None without limits, and for BMS, which does not obey them all."""
        plan = self.outcome.plan
        if not plan.limits or self.approach is Approach.BMS:
            return None
        return sentences.cost_of_limits(plan, self.planner.unlimited.solve(same_cap(plan), self.approach))

    @cached_property
    def carrier_value(self) -> CarrierValue | None:
        products = self.planner.assortment
        wanted = products.slow_delay_chances and len(products) <= _MOST_FOR_THE_BUYER
        return carrier_value(self.planner, self.outcome.plan) if wanted else None

    @cached_property
    def minimum_costs(self) -> MinimumCosts | None:
        products = self.planner.assortment
        wanted = products.has_minimums and len(products) <= _MOST_FOR_THE_BUYER
        return minimum_costs(self.planner, self.outcome.plan) if wanted else None

    def for_the_buyer(self) -> list[str]:
        """In words; nothing without delays and minimum orders."""
        products = self.planner.assortment
        if len(products) > _MOST_FOR_THE_BUYER and (products.slow_delay_chances or products.has_minimums):
            return ["For a list this long, the page Where to act works out what delays and minimums cost."]
        lines = (
            [terms_text.carrier_sentence(self.carrier_value, self.outcome.plan)] if self.carrier_value else []
        )
        return lines + ([terms_text.minimums_sentence(self.minimum_costs)] if self.minimum_costs else [])

    def frontier(self, approach: Approach, progress: Progress | None = None) -> Frontier:
        return self.planner.frontier(approach, step=self.planner.chart_step, progress=progress)

    def frontiers(self, progress: Progress | None = None) -> list[Frontier]:
        return [self.frontier(approach, progress) for approach in Approach]

    def overview_charts(self, progress: Progress | None = None) -> list[Chart]:
        frontier, outcome = self.frontier(self.approach, progress), self.outcome
        charts = [
            frontier_charts.frontier_chart([frontier], outcome),
            frontier_charts.fast_share_chart(frontier, outcome),
            product_charts.lorenz_chart(outcome.plan, outcome.cheapest),
        ]
        return (
            [*charts, frontier_charts.freight_chart(frontier, outcome)]
            if outcome.scale.baseline_is_today
            else charts
        )

    def comparison_charts(self, progress: Progress | None = None) -> list[Chart]:
        frontiers, plans = self.frontiers(progress), list(self.comparison.plans.values())
        return [
            frontier_charts.frontier_chart(frontiers, self.outcome, plans),
            frontier_charts.surplus_chart(frontiers, self.outcome),
            frontier_charts.breakdown_chart(self.comparison),
        ]

    def all_charts(self) -> list[Chart]:
        return [
            *self.overview_charts(),
            *self.comparison_charts(),
            product_charts.abatement_chart(self.abatement),
            *self.maps(),
        ]
