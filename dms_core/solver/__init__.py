"""From trade-off curves to plans and frontiers."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.solver.highs_runs import SolverError
    from dms_core.solver.limits import problem_with, tonnes_per_year
    from dms_core.solver.planner import Planner
    from dms_core.solver.today import without_levels

__getattr__ = on_first_use(__name__, __file__)
