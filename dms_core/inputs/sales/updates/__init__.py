"""New sales, added to the history that a list already has. Start at `new_sales.py`."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.sales.updates.new_sales import (
        CONFIRM_NEW_SALES,
        NewSales,
        preview_new_sales,
        with_new_sales,
    )
    from dms_core.inputs.sales.updates.sales_file import NEW_SALES

__getattr__ = on_first_use(__name__, __file__)
