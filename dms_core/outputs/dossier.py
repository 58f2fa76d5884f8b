"""The plan in force and all that is said of it. Pages, exports and `--json` render this one value."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from dms_core.analysis import (
    Abatement,
    Comparison,
    Flow,
    Order,
    Outcome,
    Year,
    capped_saving,
    compare,
    flows_on_lanes,
    followed_year,
    groupings,
    marginal_curve,
    orders_for,
    pathway,
    same_aim,
    telling_product,
)
from dms_core.model import (
    Approach,
    DmsError,
    Frontier,
    Pathway,
    PlanSettings,
    PolicyKind,
    Promise,
    Stock,
    Target,
    TargetKind,
    YearSoFar,
)
from dms_core.outputs.charts import Chart, frontier_charts, lane_maps, product_charts, target_charts
from dms_core.outputs.text import (
    abatement_text,
    comparison_text,
    path_text,
    result_text,
    sentences,
    steering_text,
    summary,
    terms_text,
    timetable_text,
    year_text,
)
from dms_core.solver import Planner
from dms_core.stress import (
    CarrierValue,
    MinimumCosts,
    Steering,
    TimetableValue,
    can_backtest,
    carrier_value,
    has_timetable_questions,
    minimum_costs,
    plan_for_promise,
    rehearsal_of,
    steer_from,
    timetable_value,
)
from dms_core.threads import Progress

#: The buyer's answers plan the list twice more, which an export of a longer one does not wait for.
_MOST_FOR_THE_BUYER = 2000
#: The back-test plans it once more.
_MOST_FOR_THE_BACKTEST = 10_000


@dataclass(frozen=True)
class Dossier:
    """Each part is computed on first use."""

    planner: Planner
    #: What the user is exploring. While the year is steered to a promise, it plays no part.
    target: Target
    approach: Approach = Approach.DMS
    #: If set, everything is about the plan for the rest of that year.
    year: YearSoFar | None = None
    own_carbon_price: float | None = None
    path: Pathway | None = None
    promise: Promise | None = None
    #: How far the promised year has come, where the plan is not steered.
    so_far: YearSoFar | None = None

    @classmethod
    def of(cls, planner: Planner, settings: PlanSettings, approach: Approach = Approach.DMS) -> "Dossier":
        return cls(
            planner,
            settings.target,
            approach,
            year=settings.year,
            own_carbon_price=settings.own_carbon_price,
            path=settings.path,
            promise=settings.promise,
            so_far=settings.so_far,
        )

    def by(self, approach: Approach) -> "Dossier":
        return self if approach is self.approach else replace(self, approach=approach)

    @property
    def year_target(self) -> Target:
        """What the whole year is held to."""
        return Target.cap(self.promise.cap_tonnes) if self.promise and self.year else self.target

    @cached_property
    def steering(self) -> Steering | None:
        if not self.year:
            return None
        if self.promise:
            kept = plan_for_promise(self.planner, self.promise, self.approach)
        else:
            kept = self.planner.solve(self.target, self.approach)
        return steer_from(self.planner, kept, self.year, promise=self.promise)

    def tracked(self, year: YearSoFar) -> Steering:
        """How the year stands against its cap, whether or not the plan is steered."""
        if self.steering:
            return self.steering
        promise = self.promise or Promise(self.cap_to_promise, year.year_end)
        return steer_from(self.planner, self.outcome.plan, year, promise=promise)

    @property
    def cap_to_promise(self) -> float:
        """The tonnes that the target comes to, to the digits that pages show, and within reach."""
        outcome = self.explored
        shown = result_text.rounded_cap(outcome)
        is_reachable = shown >= outcome.tonnes(outcome.scale.lowest_kg)
        return shown if is_reachable else outcome.restated(TargetKind.CAP).value

    def target_at(self, reduce_percent: float) -> Target:
        """A point of the frontier. It is stated in tonnes, or below the baseline, if the target is."""
        target, kind, scale = Target.reduce(reduce_percent), self.target.kind, self.planner.scale
        is_below_baseline = (scale.cap_kg(target) or 0) <= scale.baseline_kg
        if kind is TargetKind.CAP or (kind is TargetKind.BASELINE and is_below_baseline):
            return Outcome.of(self.planner, target).restated(kind)
        return target

    @cached_property
    def outcome(self) -> Outcome:
        """Of the plan in force."""
        if self.steering:
            return replace(
                Outcome.of(self.planner, self.steering.plan.target, self.approach), is_steered=True
            )
        return self.explored

    @cached_property
    def explored(self) -> Outcome:
        """Of the target alone. It is the plan in force unless the year is steered."""
        return Outcome.of(self.planner, self.target, self.approach)

    def aim(self) -> str:
        """In words: what the plan in force is held to."""
        if steering := self.steering:
            return " ".join(
                filter(None, (steering_text.year_in_short(steering), steering_text.out_of_date(steering)))
            )
        return " ".join(filter(None, (result_text.target_sentence(self.outcome), self.promise_beside())))

    def promise_beside(self) -> str | None:
        """In words: a promise that the plan is not steered to."""
        if self.promise is None or self.year:
            return None
        if self.so_far:
            with suppress(DmsError):  # that year may be over
                return steering_text.unsteered_year(self.promise, self.tracked(self.so_far))
        return steering_text.promise_beside(self.promise, self.outcome.plan)

    def aim_in_each_way(self) -> str:
        ways = result_text.equivalents(self.outcome)
        if self.steering:
            pace = f"{ways[TargetKind.REDUCE]}, or {ways[TargetKind.CARBON_PRICE]}"
            return f"The rest of the year is planned at {pace}."
        return f"The target is {'; '.join(ways.values())}."

    def figures(self) -> dict[str, object]:
        """What `dms solve --json` prints, and the workbook's summary lists."""
        figures = summary.all_figures(self.planner, self.outcome)
        if self.promise:
            figures["promise"] = {
                "cap_tonnes": self.promise.cap_tonnes,
                "year_end": str(self.promise.year_end),
            }
        if self.steering:
            scale, cap = self.planner.scale, self.steering.cap_tonnes
            figures["cap_tonnes_per_year"] = cap
            figures["below_baseline_percent"] = scale.baseline_percent(cap / scale.period.tonnes_per_year)
            figures["steering"] = summary.steering_figures(self.steering)
        return figures

    def orders(self, stocks: Sequence[Stock]) -> tuple[list[Order], str | None]:
        """This period's orders, with a note if they had to be held back to keep the year's cap."""
        plan, note = self.outcome.plan, None
        if steering := self.steering:
            held = steer_from(self.planner, steering.unsteered, steering.year, stocks, self.promise).plan
            if held.target != plan.target:
                plan, note = held, steering_text.held_back(held)
        return orders_for(plan, stocks), note

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.planner, self.outcome.plan.target)

    @property
    def abatement(self) -> Abatement:
        return Abatement(self.outcome.plan, self.outcome.baseline)

    @property
    def first_grouping(self) -> str | None:
        return next(iter(groupings(self.planner.assortment)), None)

    def abatement_chart(self, by: str | None, progress: Progress | None = None) -> Chart:
        curve = marginal_curve(self.planner, by, progress)
        return target_charts.abatement_chart(curve, self.outcome, self.own_carbon_price)

    def at_own_price(self) -> str | None:
        """In words; None without an own carbon price."""
        if self.own_carbon_price is None:
            return None
        priced = self.planner.solve(Target.carbon_price(self.own_carbon_price), self.approach)
        return abatement_text.own_price(self.outcome.plan, priced)

    @cached_property
    def _path(self) -> tuple[list[Year], list[str]]:
        """A path that cannot be followed has no years and says why, so that it holds up no export."""
        if not self.path:
            return [], []
        try:
            years, baseline = pathway(self.planner, self.path), self.planner.baseline
        except DmsError as error:
            return [], [str(error)]
        return years, [path_text.verdict(years, baseline), path_text.contributions(years, baseline)]

    @property
    def path_years(self) -> list[Year]:
        return self._path[0]

    def path_in_words(self) -> list[str]:
        return self._path[1]

    def path_charts(self) -> list[Chart]:
        if not (years := self.path_years):
            return []
        return [
            target_charts.path_chart(years),
            target_charts.contributions_chart(years, self.planner.baseline),
        ]

    def backtest(self) -> str:
        """In words: how the year's target fared in the held-out sales, or why that is not known."""
        planner = self.planner
        if not can_backtest(planner.assortment):
            return "There is no back-test: it needs a sales history by the day, week or month."
        if len(planner.assortment) > _MOST_FOR_THE_BACKTEST:
            return "A list this long is back-tested apart: on the page Stress test, or by dms backtest."
        try:
            rehearsal = rehearsal_of(planner, planner.policy)
            result = rehearsal.run(self.year_target, self.approach, steer=bool(self.year))
        except DmsError as error:
            return f"There is no back-test: this target could not have been set when it begins. {error}"
        return year_text.backtest_in_short(result)

    @cached_property
    def flows(self) -> list[Flow]:
        """Empty for a list without lanes."""
        plan, before = self.outcome.plan, self.planner.baseline.products
        return flows_on_lanes(plan, before.fast_share) if plan.assortment.fast_service else []

    def maps(self) -> list[Chart]:
        return lane_maps.maps(self.flows, self.planner.baseline.name)

    def capped_saving(self) -> str | None:
        """What capping slow orders saves, in words; None if they are not capped."""
        if self.planner.policy is not PolicyKind.CAPPED:
            return None
        return sentences.capped(capped_saving(self.outcome.plan, self.planner.uncapped), self.outcome.plan)

    def cost_of_limits(self) -> str | None:
        """In words; None without limits, and for BMS, which does not obey them all."""
        plan = self.outcome.plan
        if not plan.limits or self.approach is Approach.BMS:
            return None
        if steering := self.steering:
            promise = Promise(steering.cap_tonnes, steering.year.year_end)
            free = replace(self, planner=self.planner.unlimited, promise=promise).outcome.plan
        else:
            free = self.planner.unlimited.solve(same_aim(plan), self.approach)
        return sentences.cost_of_limits(plan, free, steered=bool(steering))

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

    @cached_property
    def timetable_value(self) -> TimetableValue | None:
        products = self.planner.assortment
        wanted = has_timetable_questions(products) and len(products) <= _MOST_FOR_THE_BUYER
        return timetable_value(self.planner, self.outcome.plan) if wanted else None

    def for_the_buyer(self) -> list[str]:
        """In words; nothing without delays, minimum orders, production times and closures."""
        products, plan = self.planner.assortment, self.outcome.plan
        has_any = products.slow_delay_chances or products.has_minimums or has_timetable_questions(products)
        if len(products) > _MOST_FOR_THE_BUYER and has_any:
            return ["For a list this long, the page Where to act works out what the suppliers' terms cost."]
        lines = timetable_text.buyer_sentences(self.timetable_value, plan) if self.timetable_value else []
        if self.carrier_value:
            lines.append(terms_text.carrier_sentence(self.carrier_value, plan))
        return lines + ([terms_text.minimums_sentence(self.minimum_costs)] if self.minimum_costs else [])

    def frontier(self, approach: Approach, progress: Progress | None = None) -> Frontier:
        return self.planner.frontier(approach, step=self.planner.chart_step, progress=progress)

    def frontiers(self, progress: Progress | None = None) -> list[Frontier]:
        return [self.frontier(approach, progress) for approach in Approach]

    def overview_charts(self, progress: Progress | None = None) -> list[Chart]:
        frontier, outcome = self.frontier(self.approach, progress), self.outcome
        return [
            frontier_charts.frontier_chart([frontier], outcome),
            frontier_charts.fast_share_chart(frontier, outcome),
            product_charts.lorenz_chart(outcome.plan, outcome.baseline),
        ]

    @cached_property
    def telling_product(self) -> int:
        return telling_product(self.planner, self.comparison)

    def demonstration(self, index: int) -> list[tuple[Chart, str]]:
        """One product's year under each approach, with what happened in it."""
        plans = self.comparison.plans
        years = {approach: followed_year(self.planner, plan, index) for approach, plan in plans.items()}
        words = [comparison_text.product_year(plans[each], index, year) for each, year in years.items()]
        return list(zip(product_charts.approach_year_charts(years, self.outcome.plan), words, strict=True))

    @cached_property
    def telling_years(self) -> list[tuple[Chart, str]]:
        return self.demonstration(self.telling_product)

    def comparison_charts(self, progress: Progress | None = None) -> list[Chart]:
        frontiers, plans = self.frontiers(progress), list(self.comparison.plans.values())
        return [
            frontier_charts.frontier_chart(frontiers, self.outcome, plans),
            frontier_charts.surplus_chart(frontiers, self.outcome),
            frontier_charts.breakdown_chart(self.comparison),
        ]

    def all_charts(self, by: str | None = None) -> list[Chart]:
        return [
            *self.overview_charts(),
            *self.comparison_charts(),
            *(chart for chart, _ in self.telling_years),
            self.abatement_chart(by or self.first_grouping),
            *self.path_charts(),
            *self.maps(),
        ]
