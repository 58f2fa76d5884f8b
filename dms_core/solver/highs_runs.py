"""Running HiGHS so that it neither meets the caller's own use of it nor fails unnoticed."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import highspy

from dms_core.model import DmsError

Options = Mapping[str, float | str]

_Result = TypeVar("_Result")
_Status = highspy.HighsModelStatus
#: `kSolutionLimit` is the node limit that we set. No program here is unbounded.
_ANSWERS = (_Status.kOptimal, _Status.kInfeasible, _Status.kUnboundedOrInfeasible, _Status.kSolutionLimit)
#: Where products differ by many powers of ten, HiGHS can miss our tight tolerances and give no verdict.
#: Plans are checked against the limits outside HiGHS, so its usual tolerances are safe to fall back on.
_USUAL: Options = {
    "primal_feasibility_tolerance": 1e-7,
    "dual_feasibility_tolerance": 1e-7,
    "mip_feasibility_tolerance": 1e-6,
}
_ATTEMPTS: tuple[Options, ...] = (
    {},
    {"presolve": "off"},
    {"presolve": "on", **_USUAL},
    {"presolve": "off", "simplex_strategy": 4, **_USUAL},  # the primal simplex method
)


class SolverError(DmsError):
    """HiGHS failed, so nothing is known about whether a plan exists."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            f"The solver (HiGHS) failed: {cause}. That does not mean that the target is out of reach. Try a"
            " slightly different target or limit, and check for costs or emissions in the wrong unit."
        )


def on_own_thread(work: Callable[[], _Result]) -> _Result:
    """HiGHS fixes a thread's worker count at its first solve, and refuses any other count from then on.

    On a thread of their own, our solves can ask for one worker whatever the caller did or will do.
    """
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()


def finds_solution(run: Callable[[Options], highspy.Highs]) -> bool:
    """False if there is none, or none within the node limit. Any other end raises `SolverError`.

    `run` solves with the options that it is given on top of its own.
    """
    for options in _ATTEMPTS:
        highs = run(options)
        status = highs.getModelStatus()
        if status in _ANSWERS:
            return bool(highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible)
    raise SolverError(f"it ended with the status '{highs.modelStatusToString(status)}'")


def require(status: highspy.HighsStatus) -> None:
    """HiGHS reports a refused option, row or column only in what the call returns."""
    if status == highspy.HighsStatus.kError:
        raise SolverError("it refused a part of the problem")
