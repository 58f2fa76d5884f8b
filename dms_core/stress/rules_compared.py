"""One target, back-tested under the rule in use and under the other one."""

from collections.abc import Iterable
from dataclasses import dataclass

from dms_core.model import (
    Approach,
    Assortment,
    ConflictingLimitsError,
    PolicyKind,
    Target,
    UnreachableTargetError,
)
from dms_core.solver import Planner
from dms_core.stress.backtesting import Backtest, Rehearsal
from dms_core.threads import Progress, part_of

_QUICK_PRODUCT_PERIODS = 60_000


@dataclass(frozen=True)
class RulesCompared:
    #: The rule in use first, unless it could not be planned.
    results: tuple[Backtest, ...]
    #: Why a rule has no result, by rule.
    refusals: dict[PolicyKind, str]


def is_quick_to_compare(products: Assortment) -> bool:
    """Whether `compare_rules` should take some seconds at most."""
    return len(products) * max(products.period.per_year, 52) <= _QUICK_PRODUCT_PERIODS


def rehearsal_of(planner: Planner, policy: PolicyKind, progress: Progress | None = None) -> Rehearsal:
    """The planner's list, seed and limits, as they stood before the held-out part."""
    return Rehearsal.of(planner.assortment, policy, planner.seed, planner.limits, progress)


def compare_rules(
    planner: Planner,
    target: Target,
    approach: Approach = Approach.DMS,
    progress: Progress | None = None,
    *,
    steered: bool = False,
) -> RulesCompared:
    """Under a cap, the rule in use is also followed with steering: first, if the plan is `steered`."""
    other = PolicyKind.DUAL_INDEX if planner.policy is PolicyKind.FORECAST else PolicyKind.FORECAST
    results: list[Backtest] = []
    refusals = {}
    for place, policy in enumerate((planner.policy, other)):
        steers: Iterable[bool] = (steered, not steered) if place == 0 and target.kind.is_cap else (False,)
        try:
            rehearsal = rehearsal_of(planner, policy, part_of(progress, 2 * place, 4))
            results += [
                rehearsal.run(target, approach, steer, part_of(progress, 2 * place + 1, 4))
                for steer in steers
            ]
        except (UnreachableTargetError, ConflictingLimitsError) as error:
            refusals[policy] = str(error)
    return RulesCompared(tuple(results), refusals)
