"""Cut inbound freight emissions at the least cost.

The names in `__all__` are the public API; docs/api.md describes them. Submodules may change.
"""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs import add_sales, read_products
    from dms_core.model import (
        Assortment,
        ConflictingLimitsError,
        DmsError,
        FastCeiling,
        Frontier,
        GroupCap,
        InputError,
        MinFillRate,
        ModeLock,
        Plan,
        Target,
        UnreachableTargetError,
    )
    from dms_core.outputs.tables import calendar_table, policy_table, trace_table
    from dms_core.samples import Recipe, generate
    from dms_core.solver import Planner
    from dms_core.stress import Backtest, Steering, backtest, steer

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

__getattr__ = on_first_use(__name__, __file__)


def __dir__() -> list[str]:
    return list(__all__)
