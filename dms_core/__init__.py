"""Cut inbound freight emissions at the least cost.

The names in `__all__` are the public API; docs/api.md describes them. Submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dms_core.inputs.products import add_sales, read_products
    from dms_core.inputs.testbed import Recipe, generate
    from dms_core.model.assortment import Assortment
    from dms_core.model.errors import ConflictingLimitsError, DmsError, InputError, UnreachableTargetError
    from dms_core.model.limits import FastCeiling, GroupCap, MinFillRate, ModeLock
    from dms_core.model.plan import Frontier, Plan
    from dms_core.model.target import Target
    from dms_core.outputs.tables import policy_table
    from dms_core.outputs.year_tables import calendar_table, trace_table
    from dms_core.solver.planner import Planner
    from dms_core.stress.backtest import Backtest, backtest
    from dms_core.stress.steering import Steering, steer

__all__ = [
    "Assortment",
    "Backtest",
    "ConflictingLimitsError",
    "DmsError",
    "FastCeiling",
    "Frontier",
    "GroupCap",
    "InputError",
    "MinFillRate",
    "ModeLock",
    "Plan",
    "Planner",
    "Recipe",
    "Steering",
    "Target",
    "UnreachableTargetError",
    "add_sales",
    "backtest",
    "calendar_table",
    "generate",
    "policy_table",
    "read_products",
    "steer",
    "trace_table",
]

# Lightest first: a name is imported on first use, so that `dms --help` does not wait for numba.
_HOMES = (
    "model.errors",
    "model.target",
    "model.limits",
    "model.assortment",
    "model.plan",
    "inputs.testbed",
    "solver.planner",
    "inputs.products",
    "stress.steering",
    "stress.backtest",
    "outputs.tables",
    "outputs.year_tables",
)


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f"dms_core.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module 'dms_core' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)
