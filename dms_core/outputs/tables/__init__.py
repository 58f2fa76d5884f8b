"""Results as tables."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.outputs.tables import (
        buyer_tables,
        lane_tables,
        plan_tables,
        quote_tables,
        scenario_tables,
        stress_tables,
        target_tables,
        year_tables,
    )
    from dms_core.outputs.tables.buyer_tables import minimum_order_table
    from dms_core.outputs.tables.lane_tables import lane_table
    from dms_core.outputs.tables.list_table import shown_table
    from dms_core.outputs.tables.plan_tables import frontier_table, policy_table, product_table
    from dms_core.outputs.tables.stress_tables import history_table, sensitivity_table
    from dms_core.outputs.tables.target_tables import abatement_curve, path_table
    from dms_core.outputs.tables.year_tables import calendar_table, trace_table

__getattr__ = on_first_use(__name__, __file__)
