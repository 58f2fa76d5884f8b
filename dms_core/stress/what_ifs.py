"""One factor changes at a time: what happens if the plan is kept, and if it is made anew."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from dms_core.model import ConflictingLimitsError, Plan, ProductPlans, Target, UnreachableTargetError
from dms_core.solver import Planner
from dms_core.stress.factors import Factor
from dms_core.threads import Progress, part_of

#: A replayed emission has to be this far over the cap to count as breaking it.
_NOISE = 0.003
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Outcome:
    cost_per_year: float
    emission_tonnes_per_year: float
    #: False where the emission is above today's cap. Always true under a carbon price.
    within_cap: bool


@dataclass(frozen=True)
class Case:
    """One factor at one value."""

    factor: Factor
    amount: float
    #: The amount in words.
    change: str
    #: Today's stock levels, or margins over the forecast, followed in the changed world.
    kept: Outcome
    #: The best plan under today's cap in tonnes, or today's carbon price. Where the cap is out of reach,
    #: the cleanest plan. None where the limits can no longer be met together.
    replanned: Outcome | None
    #: Why the cap or the limits cannot be met; empty if they can.
    obstacle: str = ""
    #: The work this case took, in products.
    simulated: int = 0
    replayed: int = 0


@dataclass(frozen=True, eq=False)
class Sensitivity:
    plan: Plan
    #: By factor, then by rising amount, today's value included.
    cases: tuple[Case, ...]

    @property
    def factors(self) -> tuple[Factor, ...]:
        return tuple(dict.fromkeys(case.factor for case in self.cases))

    @property
    def cap_tonnes(self) -> float | None:
        return _cap_tonnes(self.plan)

    def of(self, factor: Factor) -> tuple[Case, ...]:
        return tuple(case for case in self.cases if case.factor is factor)


def sensitivity(
    planner: Planner, plan: Plan, factors: Iterable[Factor] = Factor, progress: Progress | None = None
) -> Sensitivity:
    """`plan` is one of `planner`'s, whose policy kind, seed and limits hold in every case.

    A canal that none of its lanes passes is left out, and so are late ships if it has none.
    """
    period = plan.assortment.period
    chosen = [factor for factor in dict.fromkeys(factors) if factor.bears_on(planner.assortment)]
    steps = [(factor, amount) for factor in chosen for amount in factor.amounts(period)]
    # These need today's curves, which the other cases could push out of memory on a long list.
    order = sorted(steps, key=lambda step: step[0] not in (Factor.FAST_PRICE, Factor.EMISSION))
    cases = {
        step: _case(planner, plan, *step, part_of(progress, place, len(order)))
        for place, step in enumerate(order)
    }
    return Sensitivity(plan, tuple(cases[step] for step in steps))


def _cap_tonnes(plan: Plan) -> float | None:
    cap = plan.cap_kg_per_period
    return None if cap is None else cap * plan.assortment.period.tonnes_per_year


def _case(planner: Planner, plan: Plan, factor: Factor, amount: float, progress: Progress) -> Case:
    progress(0, 1)
    changed, cap = factor.apply(planner.assortment, amount, plan.products.follows_forecast), _cap_tonnes(plan)
    change = factor.describe(amount, changed, planner.assortment)
    if amount == 0:
        today = _outcome(plan.products, cap)
        return Case(factor, amount, change, today, today)
    followed, replayed = planner.rule.kept(plan.products, changed, part_of(progress, 0, 2))
    kept = _outcome(followed, cap, _NOISE if replayed else _ROUNDING)
    case = Case(factor, amount, change, kept, None, replayed=replayed)
    try:
        anew = Planner(
            changed,
            policy=planner.policy,
            seed=planner.seed,
            limits=planner.limits,
            progress=part_of(progress, 1, 2),
        )
        case = replace(case, simulated=anew.products_simulated)
        try:
            best = anew.solve(plan.target if cap is None else Target.cap(cap), plan.approach)
        except UnreachableTargetError as error:
            aim = "target" if cap is None else "cap"
            best = anew.solve(Target.cap(error.lowest_tonnes_per_year), plan.approach)
            case = replace(case, obstacle=f"The {aim} is out of reach; this is the cleanest plan.")
    except ConflictingLimitsError as error:
        return replace(case, obstacle=str(error))
    return replace(case, replanned=_outcome(best.products, cap))


def _outcome(plans: ProductPlans, cap_tonnes: float | None, tolerance: float = 2 * _ROUNDING) -> Outcome:
    period = plans.assortment.period
    tonnes = float(plans.emission_kg.sum()) * period.tonnes_per_year
    within = cap_tonnes is None or tonnes <= cap_tonnes * (1 + tolerance)
    return Outcome(float(plans.cost.sum()) * period.per_year, tonnes, within)
