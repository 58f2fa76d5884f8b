"""From tables of sales to a history, and to a forecast laid out like one."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.sales.aggregation import History
    from dms_core.inputs.sales.entries import warn_of_strangers
    from dms_core.inputs.sales.gathering import (
        Opener,
        holds_sales,
        layout_of,
        open_file,
        sales_tables,
        tables_in,
        with_sheets_named,
    )
    from dms_core.inputs.sales.history import (
        SALES_HISTORY,
        HistoryReading,
        Listed,
        add_up,
        demand_table,
        options_for,
        read_history,
    )
    from dms_core.inputs.sales.order_headers import with_order_headers
    from dms_core.inputs.sales.own_forecast import OwnForecast, read_forecast
    from dms_core.inputs.sales.period_columns import read_period_columns
    from dms_core.inputs.sales.times import Timing, order_question
    from dms_core.inputs.sales.updates import (
        CONFIRM_NEW_SALES,
        NEW_SALES,
        NewSales,
        preview_new_sales,
        with_new_sales,
    )

__getattr__ = on_first_use(__name__, __file__)
