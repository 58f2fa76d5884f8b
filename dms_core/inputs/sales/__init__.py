"""From tables of sales to a history, and to a forecast laid out like one."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.sales import history, own_forecast
    from dms_core.inputs.sales.aggregation import History
    from dms_core.inputs.sales.history import (
        HistoryReading,
        add_up,
        demand_table,
        history_table,
        read_history,
    )
    from dms_core.inputs.sales.new_sales import with_new_sales
    from dms_core.inputs.sales.own_forecast import forecast_table, read_forecast
    from dms_core.inputs.sales.period_columns import period_labels, read_period_columns

__getattr__ = on_first_use(__name__, __file__)
