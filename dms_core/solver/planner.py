"""Simulates an assortment once, then answers any target."""

import warnings
from collections.abc import Iterable
from functools import cached_property, partial

import numpy as np

from dms_core.cache import BoundedCache
from dms_core.model import (
    KG_PER_TONNE,
    MAX_TARGET,
    Approach,
    Assortment,
    Baseline,
    DmsError,
    Floats,
    Frontier,
    Limit,
    LimitReport,
    MinFillRate,
    ModeLock,
    Plan,
    PlanSettings,
    PolicyKind,
    ProductPlans,
    Scale,
    Target,
    UnreachableTargetError,
    Weights,
    figure_rounded_up,
    unsteady_warning,
)
from dms_core.rules import ForecastRule, Rule, SteadyRule
from dms_core.simulator import TradeOffs, curve
from dms_core.solver.approaches import Approaches
from dms_core.solver.columns import Choice, Columns, product_plans
from dms_core.solver.limits import LimitSet, product_report, saving_from, shared_report
from dms_core.solver.search import Search
from dms_core.solver.sweep import trace_frontier
from dms_core.solver.today import at_shares
from dms_core.threads import Progress

_ONE_MODE = "With one mode per product (SMS): "
#: A share or cap that is typed at exactly its lowest value must not fail on the conversion of its unit.
_ROUNDING = 1e-12


class Planner:
    """Simulates a product list once, then finds the cheapest plan for any emission target.

    Making one is the slow step. What it simulates is remembered within the process, so another planner with
    only new freight rates or emission factors simulates nothing.

    Args:
        assortment: The products, from `read_products`, `generate` or `Assortment`.
        policy: The ordering rule. "dual-index" orders up to two steady stock levels, one for each mode.
            "capped" may also limit the size of a slow order. "forecast" moves the levels with a forecast,
            and needs a sales history or your own forecast. None is "dual-index", with a `UserWarning` if the
            list's notes say that its history is not steady.
        seed: Of the simulation, from 0 to 2**32 - 1. The same list and seed give the same plans.
        limits: `GroupCap`, `FastCeiling`, `ModeLock` and `MinFillRate` values, to hold beside the target.
        progress: Called as `progress(done, total)` during long work, on the caller's thread. An exception
            from it cancels the work and reaches the caller.

    Attributes:
        assortment, policy, seed, limits: As given, with `policy` filled in and repeated limits dropped.
        baseline: Today, or else the cheapest plan, with its `cost_per_year` and the other totals of a plan.
        scale: The range of targets, in kg CO2e a period: `cheapest_kg`, `lowest_kg` and `baseline_kg`.
        rule: The ordering rule at work. Its `notes` say what it made of demand.

    Raises:
        InputError: For limits that do not fit the list: an unknown product, group, mode or weight.
        ConflictingLimitsError: If no plan meets the limits together, or a fill rate is out of reach.
        DmsError: For an unknown policy, a seed out of range, "forecast" with nothing to forecast from, more
            than 100 group caps, or a failure of the solver.

    Example:
        >>> from dms_core import ModeLock, Planner, Recipe, Target, generate
        >>> planner = Planner(generate(Recipe(products=20)), limits=[ModeLock("P001", "slow")])
        >>> plan = planner.solve(Target.reduce(50))
        >>> plan.emission_kg_per_period <= plan.cap_kg_per_period, plan.limits[0].met
        (True, True)
        >>> planner.frontier(step=25).reduce_percent.tolist()
        [0.0, 25.0, 50.0, 75.0, 100.0]
    """

    def __init__(
        self,
        assortment: Assortment,
        *,
        policy: PolicyKind | str | None = None,
        seed: int = 0,
        limits: Iterable[Limit] = (),
        progress: Progress | None = None,
    ) -> None:
        if policy is None and (note := unsteady_warning(assortment.notes)):
            warnings.warn(
                note.removeprefix("Warning: ").replace("--policy forecast", 'policy="forecast"'), stacklevel=2
            )
        kind = PolicyKind.DUAL_INDEX if policy is None else policy
        settings = PlanSettings(policy=kind, seed=seed, limits=tuple(limits))  # type: ignore[arg-type]
        self.assortment, self.policy, self.seed, self.limits = (
            assortment,
            settings.policy,
            seed,
            settings.limits,
        )
        self.rule: Rule = (
            ForecastRule(assortment, seed, progress)
            if self.policy is PolicyKind.FORECAST
            else SteadyRule(assortment, self.policy, seed)
        )
        #: Plans are about this list, whose demand is the coming year's. `assortment` stays as it was given.
        self._expected = assortment = self.rule.expected
        self._limits = LimitSet(assortment, self.limits)
        self._tradeoffs = self.rule.tradeoffs(self._limits.fill_rates, progress)
        self._columns = self._limits.serving_enough(
            Columns.of(assortment, self._tradeoffs, *self._limits.modes()), self._tradeoffs
        )
        demand = assortment.demand_mean
        self._dms = Search(
            self._columns,
            demand * assortment.fast_emission,
            demand * assortment.slow_emission,
            self._limits.rows,
        )
        self._searches = Approaches(
            self._dms,
            self._dms.among(self._columns.single_mode()),
            partial(_uncapped, self._columns, self._tradeoffs) if self.policy is PolicyKind.CAPPED else None,
        )
        self._plans: BoundedCache[Plan] = BoundedCache(max(8, min(128, 500_000 // len(assortment))))
        self._ranges: BoundedCache[tuple[float, float]] = BoundedCache(8)
        self._frontiers: BoundedCache[Frontier] = BoundedCache(12)
        self._variants = {(True, True): (self._tradeoffs, self._columns)}
        self._by_weight: BoundedCache[Approaches] = BoundedCache(2)
        self.baseline = self._baseline()
        self.scale = self._scale()

    @property
    def products_simulated(self) -> int:
        """How many products this planner simulated; the others were remembered from earlier ones."""
        return self._tradeoffs.simulated

    @property
    def chart_step(self) -> int:
        """A `step` for `frontier`: 1, or 5 where a group cap or fast ceiling makes every point slow."""
        return 5 if self._limits.shared else 1

    @property
    def cheapest(self) -> Plan:
        """The "dms" plan within the limits with no emission target, against which extra cost is counted."""
        return self.solve(Target.reduce(0))

    @cached_property
    def uncapped(self) -> "Planner":
        """A planner for the same list, seed and limits under the "dual-index" policy, made on first use."""
        return Planner(self.assortment, policy=PolicyKind.DUAL_INDEX, seed=self.seed, limits=self.limits)

    @cached_property
    def unlimited(self) -> "Planner":
        """A planner for the same list, policy and seed without the limits, made on first use."""
        return Planner(self.assortment, policy=self.policy, seed=self.seed)

    def solve(
        self, target: Target, approach: Approach | str = Approach.DMS, *, cold_start: bool = False
    ) -> Plan:
        """The cheapest plan found for a target, within the limits.

        Args:
            target: Such as `Target.reduce(50)` or `Target.cap(120)`.
            approach: "dms": both modes, one shared target. "sms": one mode per product. "bms": every product
                cuts the same share of what it can cut. "bms" takes no account of group caps and the fast
                ceiling; the plan's `limits` say whether it meets them.
            cold_start: Begin column generation at the cleanest plan instead of near the answer, so that the
                plan's `trace` shows it converge. Slower; only under a cap, and not for "bms".

        Returns:
            A `Plan`. Its `gap_percent` says how far from the best it can be.

        Raises:
            UnreachableTargetError: If no plan meets the cap or the share. It carries the nearest target.
            ConflictingLimitsError: If "sms" cannot meet the limits at any target.
            DmsError: For an unknown approach, a share of a list without weights, or a failure of the solver.
        """
        chosen = _approach(approach)
        return self._plans.get_or_make(
            (target, chosen, cold_start), lambda: self._solve(target, chosen, cold_start)
        )

    def frontier(
        self, approach: Approach | str = Approach.DMS, *, step: int = 1, progress: Progress | None = None
    ) -> Frontier:
        """The totals of the best plan for each target from `Target.reduce(0)` to `Target.reduce(100)`.

        Args:
            approach: "dms", "sms" or "bms", as for `solve`.
            step: Whole percents between targets, from 1 to 100. The last target is always 100.
            progress: Called as `progress(done, total)` before each target; an exception from it cancels.

        Returns:
            A `Frontier`, with NaN for a target that the approach cannot meet.

        Raises:
            DmsError: For an unknown approach, a step out of range, or a failure of the solver.
        """
        chosen = _approach(approach)
        if not 1 <= step <= 100:
            raise DmsError(f"The step is {step}. Give a whole percent from 1 to 100.")
        return self._frontiers.get_or_make(
            (chosen, step),
            lambda: trace_frontier(self._expected, self.scale, chosen, step, self._searches, progress),
        )

    def emission_range(self, plan: Plan) -> tuple[float, float]:
        """Low and high tonnes CO2e a year, between which nine years in ten fall if nobody steers.

        `plan` must be one of this planner's. With a sales history, the range rests on how real years strayed;
        with only your forecast, on an assumed error. With neither, it holds for steady demand only.
        """
        return self._ranges.get_or_make(plan, lambda: self._range(plan))

    def _range(self, plan: Plan) -> tuple[float, float]:
        (low, high), stated = self.rule.outlook(plan.products).range_tonnes, plan.emission_tonnes_per_year
        return min(low, max(stated, high / 4)), max(high, stated)

    def options(self, index: int) -> ProductPlans:
        """The trade-off curve of the product at position `index` in the list, as arrays like `Plan.products`.

        They have an entry for each policy that the product may follow: its `fast_share`, `fill_rate`, and a
        period's `cost` and `emission_kg`, among others. Raises `IndexError` if there is no such product.
        """
        index = range(len(self.assortment))[index]  # `starts` is one longer, so -1 would miss
        columns = np.arange(self._columns.starts[index], self._columns.starts[index + 1])
        alone = self._expected.take([index])
        return product_plans(alone, self._tradeoffs, self._columns, Choice.at(columns))

    def _baseline(self) -> Baseline:
        products, (tradeoffs, free) = self._expected, self._variant(locks=False, fill_rates=False)
        dirtier = products.demand_mean * (products.fast_emission - products.slow_emission)
        cheapest = free.cheapest(np.zeros(len(products)), dirtier)
        known = np.isfinite(products.current_fast_share) & products.has_fast & products.has_slow
        today = at_shares(products, tradeoffs, free, products.current_fast_share, known, cheapest)
        return Baseline(today, bool(known.any()))

    def _scale(self) -> Scale:
        if self._dms.cheapest is None or self._dms.cleanest is None:
            raise self._limits.conflict(self._dms)
        return Scale(
            self._expected.period,
            cheapest_kg=self._dms.emission_kg(self._dms.cheapest.choice),
            lowest_kg=self._dms.emission_kg(self._dms.cleanest),
            baseline_kg=self.baseline.emission_kg_per_period,
            baseline_freight=float(self.baseline.products.freight_cost.sum()),
            baseline_fast_share=self.baseline.fast_share,
            baseline_is_today=self.baseline.is_today,
        )

    def _variant(self, *, locks: bool, fill_rates: bool) -> tuple[TradeOffs, Columns]:
        """The columns with or without each kind of product limit."""
        key = locks or not self._limits.locks, fill_rates or not self._limits.fill_rates
        if key not in self._variants:
            tradeoffs = self._tradeoffs if key[1] else self.rule.tradeoffs({})
            columns = Columns.of(self._expected, tradeoffs, *self._limits.modes(key[0]))
            if key[1]:
                columns = self._limits.serving_enough(columns, tradeoffs)
            self._variants[key] = tradeoffs, columns
        return self._variants[key]

    def _solve(self, target: Target, approach: Approach, cold: bool) -> Plan:
        if target.kind.is_share:
            return self._within_share(target, approach)
        cap = self._cap_kg(target, approach)
        if approach is Approach.BMS:
            cap = self.solve(target).emission_kg_per_period if cap is None else cap
            products = product_plans(self._expected, self._tradeoffs, self._columns, self._dms.blanket(cap))
            return Plan(approach, target, products, cap, limits=self._reports(products))
        search = self._searches[approach]
        if cap is None:
            solution = search.at_price(target.value / KG_PER_TONNE)
        else:
            solution = self._searches.under(approach, cap, generate=True, cold=cold)
        if solution is None:
            raise self._one_mode_fails()
        products = product_plans(self._expected, self._tradeoffs, search.columns, solution.choice)
        price = target.value if cap is None else KG_PER_TONNE * float(solution.duals[0])
        duals = np.append(price / KG_PER_TONNE, solution.duals[1:])
        bound = None if cap is None else min(solution.lower_bound, float(products.cost.sum()))
        reports = self._reports(products, (search, duals), approach)
        return Plan(approach, target, products, cap, bound, price, solution.trace, reports)

    def _cap_kg(self, target: Target, approach: Approach) -> float | None:
        """The target as a cap that this approach can meet. Under shared limits, SMS may reach less far."""
        if approach is not Approach.SMS or not self._limits.shared or not target.kind.is_cap:
            return self.scale.cap_kg(target, limited=bool(self.limits))
        try:
            cap = self.scale.cap_kg(target) or 0.0
        except UnreachableTargetError:
            raise self._one_mode_fails() from None
        sms = self._searches.sms
        if sms.cleanest is None or (lowest := sms.emission_kg(sms.cleanest)) > cap * (1 + _ROUNDING):
            raise self._one_mode_fails()
        return max(cap, lowest)

    def _lowest_tonnes(self, approach: Approach) -> float:
        search = self._searches[approach]
        lowest_kg = self.scale.lowest_kg if search.cleanest is None else search.emission_kg(search.cleanest)
        return lowest_kg * self._expected.period.tonnes_per_year

    def _within_share(self, target: Target, approach: Approach) -> Plan:
        """The search under a cap, with weight in the place of emission."""
        weights, most = Weights.of(self._expected, target.kind), target.value / 100 * (1 + _ROUNDING)
        searches = self._by_weight.get_or_make(
            target.kind, lambda: self._searches.measuring(weights.fast, weights.slow)
        )
        search, under_cap = searches[approach], self._searches[approach]
        if search.cleanest is None:
            raise self._one_mode_fails()
        if (least := search.emission_kg(search.cleanest)) > most:
            proviso = _ONE_MODE if approach is Approach.SMS else ""
            within = " within your limits" if self.limits else ""
            percent = figure_rounded_up(100 * min(least, 1.0), 3)
            raise UnreachableTargetError(
                f"{proviso}No choice of modes{within} sends less than {percent}% of the weight"
                f" {target.kind.by_mode}. Set the target at or above that.",
                self._lowest_tonnes(approach),
                nearest_target=Target(target.kind, float(percent)),
            )
        solution = None if approach is Approach.BMS else searches.under(approach, most)
        choice = solution.choice if solution else search.blanket(most)
        products = product_plans(self._expected, self._tradeoffs, search.columns, choice)
        if solution is None:
            return Plan(approach, target, products, limits=self._reports(products))
        same = under_cap.under(under_cap.emission_kg(choice), generate=False)
        price = KG_PER_TONNE * float(same.duals[0]) if same else None
        bound = min(solution.lower_bound, float(products.cost.sum()))
        reports = self._reports(products, (search, solution.duals), approach)
        return Plan(approach, target, products, None, bound, price, limits=reports)

    def _one_mode_fails(self) -> DmsError:
        """Only shared limits can shut SMS out of a target that DMS reaches."""
        sms = self._searches.sms
        if sms.cleanest is None:
            return self._limits.conflict(sms, _ONE_MODE)
        lowest = self._lowest_tonnes(Approach.SMS)
        tonnes = figure_rounded_up(lowest)
        return UnreachableTargetError(
            f"{_ONE_MODE}The lowest emission within the limits is {tonnes} t a year. Ease the target or a"
            " limit.",
            lowest,
            nearest_target=Target.cap(min(float(tonnes), MAX_TARGET)),
        )

    def _reports(
        self,
        products: ProductPlans,
        prices: tuple[Search, Floats] | None = None,
        approach: Approach = Approach.BMS,
    ) -> tuple[LimitReport, ...]:
        """`prices` are a search and the duals of its rows; BMS has none."""
        search, duals = prices or (self._dms, None)
        savings: dict[type, Floats] = {}
        for kind in (ModeLock, MinFillRate):
            if duals is not None and any(isinstance(limit, kind) for limit in self.limits):
                freed = self._variant(locks=kind is not ModeLock, fill_rates=kind is ModeLock)[1]
                saving = saving_from(
                    self._columns, freed, search.rows(None).price(duals), approach is Approach.SMS
                )
                savings[kind] = saving * self._expected.period.per_year
        return tuple(
            product_report(limit, self._limits, self._expected, products, savings.get(type(limit)))
            if isinstance(limit, ModeLock | MinFillRate)
            else shared_report(limit, self._limits, self._expected, products, duals)
            for limit in self.limits
        )


def _uncapped(columns: Columns, tradeoffs: TradeOffs) -> Columns:
    return columns.only(np.isinf(tradeoffs.points[columns.point, curve.CAP]))


def _approach(name: Approach | str) -> Approach:
    if name not in list(Approach):
        raise DmsError(f"There is no approach '{name}'. Choose {', '.join(Approach)}.")
    return Approach(name)
