"""Keeping a year's cap: what is left of it decides the plan for the rest of the year."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from dms_core.analysis import orders_for
from dms_core.model import (
    KG_PER_TONNE,
    Approach,
    ConflictingLimitsError,
    DmsError,
    Floats,
    Plan,
    Promise,
    Stock,
    Target,
    UnreachableTargetError,
    YearSoFar,
    day_of,
)
from dms_core.rules import Outlook
from dms_core.solver import Planner

#: Standard deviations kept in reserve. Rush freight can be stopped at the next look, and demand cannot.
_DEMAND_RESERVE, _RUSH_RESERVE = 1.6, 0.3
_PERCENTS = range(101)


def year_cap_kg(plan: Plan) -> float:
    if plan.cap_kg_per_period is None or not plan.target.kind.is_cap:
        name = "share by weight" if plan.target.kind.is_share else "carbon price"
        raise DmsError(
            f"A {name} sets no cap to steer to. State the target as a cap in tonnes or a cut in percent."
        )
    return plan.cap_kg_per_period * plan.assortment.period.per_year


class Helm:
    """Chooses among the slider's whole percents, each of which is solved at most once."""

    def __init__(self, planner: Planner, approach: Approach) -> None:
        self._planner, self._approach = planner, approach
        self._known: dict[int, tuple[Plan, Outlook] | None] = {}

    def _at(self, percent: int) -> tuple[Plan, Outlook] | None:
        """None where shared limits shut this approach out."""
        if percent not in self._known:
            try:
                plan = self._planner.solve(Target.reduce(percent), self._approach)
                self._known[percent] = plan, self._planner.rule.outlook(plan.products)
            except (UnreachableTargetError, ConflictingLimitsError):
                self._known[percent] = None
        return self._known[percent]

    def loosest(self, fits: Callable[[Plan, Outlook], bool], least: int = 0) -> tuple[Plan, Outlook]:
        """The cheapest plan from `least` percent on that fits; failing that, the cleanest."""
        percent = bisect_left(
            _PERCENTS, True, least, 100, key=lambda each: not (found := self._at(each)) or fits(*found)
        )
        return next(found for each in range(percent, -1, -1) if (found := self._at(each)))

    def choose(
        self,
        left_kg: float,
        start: int,
        stop: int,
        rushed_kg: Callable[[Plan], float] | None = None,
        demand_times: float = 1.0,
    ) -> tuple[Plan, Outlook]:
        """For these coming periods, whose demand now looks `demand_times` what the planner expected.

        Where stock is known, `rushed_kg` is what the fast orders that a plan places now emit over slow ones.
        They may not take what the cleanest plan would need for the rest of the year.
        """

        def need(outlook: Outlook, rush_reserve: float) -> float:
            return demand_times * outlook.reserve_kg(start, stop, _DEMAND_RESERVE, rush_reserve)

        plan, outlook = self.loosest(lambda _, each: need(each, _RUSH_RESERVE) <= left_kg)
        if rushed_kg is None:
            return plan, outlook
        cleanest, at_least = self.loosest(lambda *_: False, 100)
        spare = max(left_kg - need(at_least, 0.0), 0.0) + rushed_kg(cleanest)
        if rushed_kg(plan) <= spare:
            return plan, outlook
        return self.loosest(lambda each, _: rushed_kg(each) <= spare, int(plan.target.value))


@dataclass(frozen=True, eq=False)
class Steering:
    """The plan for the rest of a year, beside the one that the target alone gives. `steer` makes one.

    Tonnes are of CO2e, and chances run from 0 to 1.

    Attributes:
        year: The `emitted_tonnes`, `year_end` and `today` that were given.
        cap_tonnes: The target, as a cap on the whole year.
        plan: To follow from now on. Its own figures are still a whole year's.
        unsteered: The plan for the target alone.
        path_tonnes, unsteered_path_tonnes: Expected emission in each period that is left, under each plan.
        planned_past_tonnes, planned_rest_tonnes: The path to keep to, in the periods that have passed and
            those left: the seasons of `unsteered`, scaled down to the cap if it would pass that.
        chance_under_cap, unsteered_chance_under_cap: Of ending the year within the cap, if that plan is then
            kept without another look.
        year_range_tonnes: Low and high. Nine times in ten the year ends between them, under `plan`.
        shortfall_tonnes: By how much even the cleanest plan is expected to end over the cap; 0 if it is not.
        uncounted_tonnes: Where `emitted_tonnes` were counted some periods ago, what the plan allows for the
            time since. It is taken as emitted.
    """

    year: YearSoFar
    cap_tonnes: float
    plan: Plan
    unsteered: Plan
    path_tonnes: Floats
    unsteered_path_tonnes: Floats
    planned_past_tonnes: Floats
    planned_rest_tonnes: Floats
    chance_under_cap: float
    unsteered_chance_under_cap: float
    year_range_tonnes: tuple[float, float]
    shortfall_tonnes: float
    uncounted_tonnes: float = 0.0

    @property
    def so_far_tonnes(self) -> float:
        """The emission up to now: what was counted, and what is taken for the time since."""
        return self.year.emitted_tonnes + self.uncounted_tonnes

    @property
    def periods_left(self) -> int:
        """How many of the list's periods are still to be planned this year."""
        return len(self.path_tonnes)

    @property
    def left_tonnes(self) -> float:
        """The cap less the emission so far; negative once the cap is passed."""
        return self.cap_tonnes - self.so_far_tonnes

    @property
    def expected_year_tonnes(self) -> float:
        """The emission so far, plus what `plan` is expected to emit in the rest of the year."""
        return self.so_far_tonnes + float(self.path_tonnes.sum())


def steer(
    planner: Planner,
    target: Target,
    emitted_tonnes: float,
    year_end: date | str,
    approach: Approach | str = Approach.DMS,
    *,
    today: date | str | None = None,
) -> Steering:
    """Plan the rest of the year on what is left of the target's cap. Do it again every period.

    Args:
        planner: For the list as it is now, with its latest sales.
        target: For the whole year; best a `Target.cap`, since a cap in percent moves as sales come in.
        emitted_tonnes: The year's freight emission so far, in CO2e.
        year_end: The year's last day, as a date or as "2027-12-31".
        approach: "dms", "sms" or "bms", as for `Planner.solve`.
        today: The first day still to be planned. None: the day after the history, or for a list without
            dates the computer's date.

    Returns:
        A `Steering`. Its `plan` is that of the loosest whole `Target.reduce` percent that leaves a reserve,
        which may be looser than the target. Failing that it is the cleanest, and `shortfall_tonnes` says by
        how much it is expected to end over the cap.

    Raises:
        DmsError: For a target with no cap, such as a carbon price, a negative emission, a date that cannot
            be read, a year that is over or has not begun, and as `Planner.solve` does for the target.

    Example:
        >>> from dms_core import Planner, Recipe, Target, generate, steer
        >>> planner = Planner(generate(Recipe(products=20)))
        >>> rest = steer(planner, Target.cap(100), 60, "2027-12-31", today="2027-07-01")
        >>> round(rest.left_tonnes), rest.periods_left, rest.expected_year_tonnes < 100
        (40, 26, True)
    """
    year = YearSoFar(float(emitted_tonnes), day_of(year_end), None if today is None else day_of(today))
    return steer_from(planner, planner.solve(target, approach), year)


def plan_for_promise(planner: Planner, promise: Promise, approach: Approach) -> Plan:
    """The plan for a whole year under the promised cap; the cleanest, if that is out of reach."""
    try:
        return planner.solve(Target.cap(promise.cap_tonnes), approach)
    except UnreachableTargetError as error:
        return planner.solve(Target.cap(error.lowest_tonnes_per_year), approach)


def steer_from(
    planner: Planner,
    kept: Plan,
    year: YearSoFar,
    stocks: Sequence[Stock] = (),
    promise: Promise | None = None,
) -> Steering:
    """`kept` is the plan without steering, whose cap is the year's unless there is a `promise`.

    With `stocks`, the orders that they call for now must fit as well.
    """
    (start, stop), products = year.rest(planner.assortment), kept.assortment
    dirtier = products.fast_emission - products.slow_emission

    def rushed_kg(plan: Plan) -> float:
        return float(
            sum(each.fast_order * dirtier[products.position[each.sku]] for each in orders_for(plan, stocks))
        )

    cap = promise.cap_tonnes * KG_PER_TONNE if promise else year_cap_kg(kept)
    before = planner.rule.outlook(kept.products)
    past = before.path_kg[np.arange(stop - before.year, start) % before.year]
    uncounted = _last_part(past, year.days_uncounted(planner.assortment) / products.period.days)
    emitted = year.emitted_tonnes * KG_PER_TONNE + uncounted

    def choose(among: Planner) -> tuple[Plan, Outlook]:
        return Helm(among, kept.approach).choose(cap - emitted, start, stop, rushed_kg if stocks else None)

    plan, outlook = choose(planner)
    if promise and planner.limits:
        plan = _at_the_same_tonnes(planner, choose(planner.unlimited)[0], plan)
        outlook = planner.rule.outlook(plan.products)
    path, planned = (each.path_kg[each.periods(start, stop)] for each in (outlook, before))
    within = cap / max(past.sum() + planned.sum(), cap, 1e-300)
    low, high = (emitted + np.quantile(outlook.totals_kg(start, stop), [0.05, 0.95])) / KG_PER_TONNE
    over = emitted + float(path.sum()) - cap
    return Steering(
        year,
        promise.cap_tonnes if promise else cap / KG_PER_TONNE,
        plan,
        kept,
        path / KG_PER_TONNE,
        planned / KG_PER_TONNE,
        past * within / KG_PER_TONNE,
        planned * within / KG_PER_TONNE,
        outlook.chance_within(cap - emitted, start, stop),
        before.chance_within(cap - emitted, start, stop),
        (float(low), float(high)),
        over / KG_PER_TONNE if over > 1e-9 * cap else 0.0,
        uncounted / KG_PER_TONNE,
    )


def _at_the_same_tonnes(planner: Planner, free: Plan, chosen: Plan) -> Plan:
    """The plan at the tonnes of `free`, which was steered without limits; or `chosen`, if it must cut more.

    Limits move the ends of the scale and so every whole percent. Without this, adding one would shift the
    steered tonnes either way, and could seem to save money.
    """
    try:
        percent = planner.scale.reduce_percent(free.cap_kg_per_period or 0.0)
        plan = planner.solve(Target.reduce(percent), free.approach)
    except (UnreachableTargetError, ConflictingLimitsError):
        return chosen
    is_unchanged = np.allclose(plan.products.fast_share, free.products.fast_share, rtol=0, atol=1e-9)
    return plan if is_unchanged or percent >= chosen.target.value else chosen


def _last_part(path: Floats, periods: float) -> float:
    """The sum of a path's last `periods`, of which the earliest may count in part."""
    return float(np.interp(periods, np.arange(len(path) + 1), np.cumsum([0.0, *path[::-1]])))
