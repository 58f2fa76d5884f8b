"""The company's limits: what they ask of the solver, and what they cost."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.solver.limits.limit_reports import product_report, saving_from, shared_report
    from dms_core.solver.limits.limit_rows import LimitSet, problem_with, tonnes_per_year

__getattr__ = on_first_use(__name__, __file__)
