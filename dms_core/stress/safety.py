"""A cap is a long-run average, so about every other year breaks it. This finds the target that does not."""

import math
from dataclasses import dataclass, replace

import numpy as np

from dms_core.model import KG_PER_TONNE, Floats, Plan, Target, TargetKind
from dms_core.rules import Outlook
from dms_core.simulator import replay_years
from dms_core.solver import Planner
from dms_core.stress.fresh_demand import EFFORT, FreshYears, share_within
from dms_core.stress.steering import Helm
from dms_core.threads import Progress

#: The share of years that should stay within the cap.
CONFIDENCE = 0.9

_CHECK = replace(EFFORT, precision=math.inf, wanted_years=2000)
_SEARCH = replace(_CHECK, most_work=20e6)
_MOST_STEPS = 6
_MOST_CHECKS = 3
_USUAL_REPLAYS = 5
_NEAR_ENOUGH = 0.01


@dataclass(frozen=True, eq=False)
class SafeTarget:
    """The loosest plan found that stays within `limit_tonnes` often enough; failing that, the cleanest."""

    limit_tonnes: float
    plan: Plan
    #: Counted on `years` that played no part in the search; if those are 0, from the range of real ones.
    share_of_years_within: float
    years: int
    #: Over the plan that was tested.
    extra_cost_per_year: float
    #: False where the tested plan already does it.
    needed: bool = True

    @property
    def reached(self) -> bool:
        return self.share_of_years_within >= CONFIDENCE


def safe_in_real_years(planner: Planner, plan: Plan, limit_tonnes: float) -> SafeTarget:
    """For a list with a history or a forecast, where random demand would understate how much years differ."""

    def within(outlook: Outlook) -> float:
        return outlook.chance_within(limit_tonnes * KG_PER_TONNE, 0, outlook.year)

    if (share := within(planner.rule.outlook(plan.products))) >= CONFIDENCE:
        return SafeTarget(limit_tonnes, plan, share, 0, 0.0, needed=False)
    safe, outlook = Helm(planner, plan.approach).loosest(lambda _, each: within(each) >= CONFIDENCE)
    return SafeTarget(limit_tonnes, safe, within(outlook), 0, safe.cost_per_year - plan.cost_per_year)


def safe_target(planner: Planner, tested: FreshYears, progress: Progress | None = None) -> SafeTarget:
    """Search on one stream of demand, then confirm on another. A failed check aims higher and goes again."""
    limit, within = tested.limit_tonnes, 1 - tested.chance_over_limit
    if within >= CONFIDENCE:
        return SafeTarget(limit, tested.plan, within, tested.years, 0.0, needed=False)
    search = _Search(planner, tested, progress)
    margin = math.sqrt(CONFIDENCE * (1 - CONFIDENCE) / len(search.yearly(search.cleanest)))
    for check in range(1, _MOST_CHECKS + 2):
        aim = min(CONFIDENCE + 1.5 * check * margin, 1 - _NEAR_ENOUGH)
        plan = search.loosest(aim) if check <= _MOST_CHECKS else search.cleanest
        yearly = search.yearly(plan, f"check {check}")
        within = share_within(yearly, limit)
        if within >= CONFIDENCE or plan is search.cleanest:
            break
    return SafeTarget(limit, plan, within, len(yearly), plan.cost_per_year - tested.plan.cost_per_year)


class _Search:
    def __init__(self, planner: Planner, tested: FreshYears, progress: Progress | None) -> None:
        self._planner, self._tested, self._progress = planner, tested, progress
        self._replays: dict[tuple[Target, str], Floats] = {}
        self.cleanest = planner.solve(Target.reduce(100), tested.plan.approach)

    def yearly(self, plan: Plan, stream: str = "search") -> Floats:
        """Each year's emission in tonnes."""
        if (plan.target, stream) not in self._replays:
            self._report()
            effort = _SEARCH if stream == "search" else _CHECK
            years = replay_years(plan.products, self._planner.seed, stream, effort, progress=self._report)
            self._replays[plan.target, stream] = years.emission_kg / KG_PER_TONNE
        return self._replays[plan.target, stream]

    def _report(self, done: int = 0, total: int = 1) -> None:
        if self._progress:
            replays = len(self._replays)
            self._progress(100 * replays + 100 * done // total, 100 * max(replays + 1, _USUAL_REPLAYS))

    def loosest(self, aim: float) -> Plan:
        """False position between a plan within the limit in `aim` of the years, and one that is not."""
        limit, safe = self._tested.limit_tonnes, self.cleanest
        unsafe, unsafe_years = self._tested.plan, self._tested.yearly_tonnes
        for _ in range(_MOST_STEPS):
            if share_within(self.yearly(safe), limit) < aim + _NEAR_ENOUGH:
                break
            # Aiming past the mark ends a search that closes in from the unsafe side.
            low, high = (np.quantile(y, aim + _NEAR_ENOUGH / 2) for y in (self.yearly(safe), unsafe_years))
            if high <= limit:
                break
            span = unsafe.emission_kg_per_period - safe.emission_kg_per_period
            target = self._target_at(safe.emission_kg_per_period + span * (limit - low) / (high - low))
            plan = self._planner.solve(target, safe.approach)
            if plan.emission_kg_per_period <= safe.emission_kg_per_period:
                break
            if share_within(self.yearly(plan), limit) >= aim:
                safe = plan
            else:
                unsafe, unsafe_years = plan, self.yearly(plan)
        return safe

    def _target_at(self, emission_kg: float) -> Target:
        """Rounded to the safe side: a whole percent for someone on the slider, else four digits of tonnes."""
        scale = self._planner.scale
        if self._tested.plan.target.kind is TargetKind.REDUCE or emission_kg <= 0:
            return Target.reduce(math.ceil(scale.reduce_percent(emission_kg)))
        tonnes = emission_kg * scale.period.tonnes_per_year
        decimals = 3 - math.floor(math.log10(tonnes))
        tonnes = round(math.floor(tonnes * 10.0**decimals) / 10.0**decimals, decimals)
        reachable = tonnes >= scale.lowest_kg * scale.period.tonnes_per_year
        return Target.cap(tonnes) if reachable else Target.reduce(100)
