"""Plan on the past, follow the plan through the held-out year, and compare its word with what happened."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dms_core.forecast import prospect_of
from dms_core.model import (
    Approach,
    Assortment,
    ConflictingLimitsError,
    DmsError,
    Floats,
    Ints,
    Limit,
    MinFillRate,
    Plan,
    PolicyKind,
    SupplyCalendar,
    Target,
    Weights,
    as_of,
    with_limits,
)
from dms_core.rules import Schedule, Stockroom, lead_in_periods
from dms_core.simulator import delays_for
from dms_core.solver import Planner
from dms_core.stress.steering import Helm, year_cap_kg
from dms_core.threads import Progress, part_of

FEWEST_PERIODS = 6


def can_backtest(products: Assortment) -> bool:
    return products.has_history and products.past_periods >= FEWEST_PERIODS


def held_out_periods(products: Assortment) -> int:
    """A year; of a shorter history a third, or more where a full year is still left to plan on."""
    past, year = products.past_periods, products.period.per_year
    if not can_backtest(products):
        raise DmsError(
            f"A back-test needs a sales history by the {products.period}, of at least {FEWEST_PERIODS}"
            f" periods; this list has {past if products.has_history else 'none'}. Add one (--history)."
        )
    return min(year, max(past - year, past // 3))


@dataclass(frozen=True, eq=False)
class Trace:
    """Units, a row a period and a column a product, from the lead-in's first period to the history's last."""

    demand: Floats
    fast_base_stock: Floats
    slow_base_stock: Floats
    #: What leaves by each mode.
    fast_order: Floats
    slow_order: Floats
    #: On hand less backlog, at the period's end.
    net_stock: Floats
    #: The periods by which that slow order came late, drawn from the product's chances.
    slow_order_delay: Ints
    #: What goes into production; 0 for a product without production time.
    purchase_order: Floats = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, eq=False)
class Backtest:
    """What a plan stated, beside what happened in the held-out end of the history. `backtest` makes one.

    Figures a year are in the list's money and tonnes CO2e. Part of a year is scaled up to a whole one.

    Attributes:
        products: The list, with its whole history.
        plan: What was planned without the held-out part. Steering may have departed from it.
        policy: "dual-index", "capped" or "forecast".
        steered: Whether every period was planned again on what was left of the cap.
        held_out_periods: How many of the history's last periods the plan did not see.
        emission_range_tonnes_per_year: Low and high, said beforehand: nine years in ten, without steering.
        stated_kg: The CO2e that the plan stated for each held-out period.
        trace: Demand, levels, orders and stock in units, as arrays with a row a period and a column a
            product, the lead-in included. `trace_table` makes a table of them.
        notes: What the rule made of the history that it was given, and any fill rate that had to be lowered
            for it, a sentence each.
    """

    products: Assortment
    plan: Plan
    policy: PolicyKind
    steered: bool
    held_out_periods: int
    emission_range_tonnes_per_year: tuple[float, float]
    stated_kg: Floats
    trace: Trace
    notes: tuple[str, ...]

    @property
    def stated_cost_per_year(self) -> float:
        """What the plan said that holding, backorders and freight would cost."""
        return self.plan.cost_per_year

    @property
    def stated_emission_tonnes_per_year(self) -> float:
        """The CO2e that the plan said it would emit."""
        return self.plan.emission_tonnes_per_year

    @property
    def cap_tonnes_per_year(self) -> float | None:
        """The plan's cap on CO2e. None where it has none, as under a carbon price."""
        cap = self.plan.cap_kg_per_period
        return None if cap is None else cap * self.products.period.tonnes_per_year

    @property
    def first_period(self) -> int:
        """The period in which the trace begins, counted from 0 for the history's first."""
        return self.products.past_periods - len(self.trace.demand)

    def _freight(self, fast: Floats, slow: Floats) -> Floats:
        """By held-out period. Demand counts at the slow rate, so running the pipeline down gains nothing."""
        held = slice(-self.held_out_periods, None)
        return (self.trace.demand[held] * slow + self.trace.fast_order[held] * (fast - slow)).sum(axis=1)

    @cached_property
    def emission_kg(self) -> Floats:
        """The CO2e emitted in each held-out period."""
        return self._freight(self.products.fast_emission, self.products.slow_emission)

    @property
    def realised_emission_tonnes_per_year(self) -> float:
        """The CO2e emitted: all demand at the slow mode's rate, plus the difference on fast orders."""
        return float(self.emission_kg.mean()) * self.products.period.tonnes_per_year

    @cached_property
    def realised_cost_per_year(self) -> float:
        """What holding, backorders and freight came to, without a carbon charge."""
        products, net = self.products, self.trace.net_stock[-self.held_out_periods :]
        stock = (
            np.maximum(net, 0) * products.holding_cost + np.maximum(-net, 0) * products.backorder_cost
        ).sum(axis=1)
        return (
            float((stock + self._freight(products.fast_cost, products.slow_cost)).mean())
            * products.period.per_year
        )

    @property
    def realised_fill_rate(self) -> float:
        """The share of all held-out demand that was served from stock, from 0 to 1."""
        demand, net = (each[-self.held_out_periods :] for each in (self.trace.demand, self.trace.net_stock))
        return 1 - float(np.clip(-net, 0, demand).sum() / demand.sum()) if demand.any() else 1.0

    @property
    def realised_share_by_weight(self) -> float | None:
        """Under a target that is a share by weight, what that share came to, from 0 to 1. Else None."""
        if not self.plan.target.kind.is_share:
            return None
        demand, fast = (
            each[-self.held_out_periods :].mean(axis=0) for each in (self.trace.demand, self.trace.fast_order)
        )
        sold = self.products.with_demand(np.where(np.isnan(self.products.weight_kg), 0.0, demand))
        share = np.minimum(fast / np.where(demand > 0, demand, np.inf), 1.0)
        return Weights.of(sold, self.plan.target.kind).share(share)

    @property
    def sold_down_share(self) -> float:
        """Of the held-out sales, the share that was left out because the product is blocked or has ended."""
        held = slice(-self.held_out_periods, None)
        sold = float(np.nansum(self.products.history[:, held]))
        return max(1 - float(self.trace.demand[held].sum()) / sold, 0.0) if sold else 0.0

    @property
    def unobserved_share(self) -> float:
        """Of the stated emission, the share that falls on unobserved periods, which count as no demand."""
        unseen = np.isnan(self.products.history[:, -self.held_out_periods :]).mean(axis=1)
        stated = self.plan.products.emission_kg
        return float((unseen * stated).sum() / stated.sum()) if stated.any() else 0.0


def backtest(
    products: Assortment,
    target: Target,
    *,
    policy: PolicyKind | str = PolicyKind.DUAL_INDEX,
    approach: Approach | str = Approach.DMS,
    steer: bool = False,
    seed: int = 0,
    limits: Iterable[Limit] = (),
    progress: Progress | None = None,
) -> Backtest:
    """Plan without the last year of the sales history, and follow that plan through it.

    Of a history under two years, a third is held out, or more if a full year is still left to plan on. A
    lead-in runs first and is not counted. An unobserved period counts as no demand. Orders obey packs and
    minimums, and slow ones are late at random, by the list's chances and the seed. Without an `order_day`,
    the first held-out period is an order period.

    Args:
        products: A list with a history of at least 6 periods.
        target: What to plan for. A percent is taken on the shorter history.
        policy: "dual-index", "capped" or "forecast", as for `Planner`.
        approach: "dms", "sms" or "bms", as for `Planner.solve`.
        steer: Plan every held-out period again on what is left of the cap.
        seed, limits, progress: As for `Planner`.

    Returns:
        A `Backtest`, with the stated and the realised cost and emission.

    Raises:
        DmsError: If the history is missing or too short, for `steer` without a cap, and as `Planner`
            and its `solve` do.

    Example:
        >>> from dataclasses import replace
        >>> import numpy as np
        >>> from dms_core import Recipe, Target, backtest, generate
        >>> products = generate(Recipe(products=5))
        >>> sales = np.random.default_rng(0).poisson(products.demand_mean[:, None], (5, 104))
        >>> backtest(replace(products, history=sales), Target.reduce(50)).held_out_periods
        52
    """
    rehearsal = Rehearsal.of(products, policy, seed, tuple(limits), part_of(progress, 0, 5, 4))
    return rehearsal.run(target, approach, steer, part_of(progress, 4, 5))


class Rehearsal:
    """`planner` knows the earlier part of the history of `products`. It can be run for many targets."""

    def __init__(self, products: Assortment, planner: Planner, notes: Iterable[str] = ()) -> None:
        self.products, self.planner, self._notes = products, planner, (*notes, *planner.rule.notes)
        self._cut = planner.assortment.past_periods
        self._first = max(self._cut - lead_in_periods(products), 0)
        self._later = products.history[:, self._cut :]

    @classmethod
    def of(
        cls,
        products: Assortment,
        policy: PolicyKind | str,
        seed: int,
        limits: tuple[Limit, ...],
        progress: Progress | None = None,
    ) -> "Rehearsal":
        """Plans without the held-out part. A fill rate that only the whole history allows is lowered."""
        past = as_of(products, products.past_periods - held_out_periods(products))
        notes: list[str] = []
        while True:
            try:
                planner = Planner(past, policy=policy, seed=seed, limits=limits, progress=progress)
                return cls(products, planner, notes)
            except ConflictingLimitsError as error:
                limit = next(each for each in limits if each.name == error.limits[-1])
                if not isinstance(limit, MinFillRate) or error.nearest is None:
                    raise
                lowered = replace(limit, fill_rate=error.nearest)
            if not notes:  # if the whole history refuses it too, its nearest value is the one to name
                Planner(products, policy=policy, seed=seed, limits=limits)
            limits = with_limits(limits, [lowered])
            notes.append(
                f'On the shorter history "{limit.name}" is out of reach, so "{lowered.name}" was used.'
            )

    @cached_property
    def _schedule(self) -> Schedule:
        return self.planner.rule.schedule(self._first, self._later)

    @cached_property
    def _calendar(self) -> SupplyCalendar:
        """Of the shorter list, so that without an order day the first held-out period is an order period."""
        products = self.products
        known = as_of(products, self._cut) if products.has_timetables else products
        return SupplyCalendar(known, self._first, products.past_periods)

    def run(
        self, target: Target, approach: Approach | str, steer: bool, progress: Progress | None = None
    ) -> Backtest:
        planner, products, held = self.planner, self.products, self._later.shape[1]
        plan = now = planner.solve(target, approach)
        left_kg = year_cap_kg(plan) * held / products.period.per_year if steer else math.inf
        helm, dirtier = Helm(planner, plan.approach), products.fast_emission - products.slow_emission
        demand = np.nan_to_num(products.history[:, self._first :]).T.copy()
        rows = np.empty((6, *demand.shape))
        room = Stockroom(self._calendar, self._schedule(plan.products, self._first))
        delays = delays_for(products, planner.seed, "backtest", len(demand))
        for row, period in enumerate(range(self._first, products.past_periods)):
            if progress:
                progress(row, len(demand))
            if steer and period >= self._cut:
                now = self._steered(helm, room, period, left_kg)
            levels = self._schedule(now.products, period)
            (fast, slow, purchase), demand[row] = room.advance(levels, demand[row], delays[row])
            rows[:, row] = levels.fast, levels.slow, fast, slow, room.net_stock, purchase
            if period >= self._cut:
                left_kg -= float((demand[row] * products.slow_emission + fast * dirtier).sum())
        sold, flown = (each[:, :held] for each in planner.rule.flows(plan.products))
        stated = (sold * products.slow_emission[:, None] + flown * dirtier[:, None]).sum(axis=0)
        return Backtest(
            products,
            plan,
            planner.policy,
            steer,
            held,
            planner.emission_range(plan),
            stated,
            Trace(
                demand, rows[0], rows[1], rows[2], rows[3], rows[4], np.where(rows[3] > 0, delays, 0), rows[5]
            ),
            self._notes,
        )

    @cached_property
    def _demand_times(self) -> Floats:
        """At the start of each held-out period: the forecast as it then stands, over the first one."""
        prospect, products = prospect_of(self.planner.assortment), self.products
        held = self._later.shape[1]
        weight = np.minimum(products.fast_emission, products.slow_emission) / prospect.slow_window
        live = np.einsum(
            "n,nt->t", weight, prospect.guide(prospect.everyone, self._cut, self._later).slow.demand
        )
        first = np.einsum("n,nt->t", weight, prospect.coming().slow.demand)
        return np.where(first[:held] > 0, live[:held] / np.maximum(first[:held], 1e-300), 1.0)

    def _steered(self, helm: Helm, room: Stockroom, period: int, left_kg: float) -> Plan:
        start, dirtier = period - self._cut, self.products.fast_emission - self.products.slow_emission

        def rushed_kg(plan: Plan) -> float:
            return float((room.orders(self._schedule(plan.products, period)).fast * dirtier).sum())

        return helm.choose(left_kg, start, self._later.shape[1], rushed_kg, float(self._demand_times[start]))[
            0
        ]
