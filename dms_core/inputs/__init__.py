"""From a company's tables to an assortment."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.lane_edits import typed_figure, with_gateway, with_lane_edit
    from dms_core.inputs.product_files import add_sales, read_products
    from dms_core.inputs.products import SupplierRow, supplier_rows
    from dms_core.inputs.settings import Settings, SupplierTerms
    from dms_core.inputs.sorting import Role, sort_files
    from dms_core.inputs.stages import Files, Tables, read_files, read_history_files, read_tables, tables_of
    from dms_core.inputs.stock_table import read_stock
    from dms_core.inputs.understanding import (
        Understood,
        is_revision,
        is_supplement,
        understood_files,
        understood_list,
    )

__getattr__ = on_first_use(__name__, __file__)
