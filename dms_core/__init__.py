"""Cut inbound freight emissions at the least cost, by choosing how much of each product travels fast.

Get a product list from `read_products` or `generate`, give it to a `Planner`, and solve for a `Target`:

    >>> from dms_core import Planner, Recipe, Target, generate, policy_table
    >>> products = generate(Recipe(products=20))  # made up; your own: read_products("products.csv")
    >>> planner = Planner(products)  # simulates every product once
    >>> plan = planner.solve(Target.cap(100))  # tonnes CO2e a year
    >>> round(plan.emission_tonnes_per_year)
    100
    >>> plan.cost_per_year > planner.solve(Target.reduce(0)).cost_per_year
    True
    >>> policies = policy_table(plan)  # a DataFrame with each product's stock levels

Money is in the list's currency, and emission in kg or tonnes CO2e, as each name says. A period is the list's
day, week or month. An error that the user can mend is a `DmsError`.

The names in `__all__` are the public API; docs/api.md lists the attributes that later releases keep.
Submodules may change.
"""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.analysis import leg_table
    from dms_core.freight.routes import route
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
        Pathway,
        Plan,
        Target,
        UnreachableTargetError,
    )
    from dms_core.model.supply import Closure, Route
    from dms_core.outputs.tables import (
        abatement_curve,
        calendar_table,
        lane_table,
        minimum_order_table,
        path_table,
        policy_table,
        trace_table,
    )
    from dms_core.samples import Recipe, generate
    from dms_core.solver import Planner
    from dms_core.stress import (
        Backtest,
        CarrierValue,
        Steering,
        TimetableValue,
        backtest,
        carrier_value,
        steer,
        timetable_value,
    )

__all__ = [
    "Assortment",
    "Backtest",
    "CarrierValue",
    "Closure",
    "ConflictingLimitsError",
    "DmsError",
    "FastCeiling",
    "Frontier",
    "GroupCap",
    "InputError",
    "MinFillRate",
    "ModeLock",
    "Pathway",
    "Plan",
    "Planner",
    "Recipe",
    "Route",
    "Steering",
    "Target",
    "TimetableValue",
    "UnreachableTargetError",
    "abatement_curve",
    "add_sales",
    "backtest",
    "calendar_table",
    "carrier_value",
    "generate",
    "lane_table",
    "leg_table",
    "minimum_order_table",
    "path_table",
    "policy_table",
    "read_products",
    "route",
    "steer",
    "timetable_value",
    "trace_table",
]

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name
    __getattr__ = on_first_use(__name__, __file__)


def __dir__() -> list[str]:
    return list(__all__)
