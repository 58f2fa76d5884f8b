"""From a company's tables to an assortment."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.product_files import add_sales, read_files, read_products
    from dms_core.inputs.settings import Settings
    from dms_core.inputs.stock_table import read_stock

__getattr__ = on_first_use(__name__, __file__)
