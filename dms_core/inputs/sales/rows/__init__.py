"""What kind of row each is in a table of sales: a sale, a total, a forecast, a receipt, a cancelled order."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.sales.rows.kinds import EVERY_ROW, Kinds
    from dms_core.inputs.sales.rows.measures import HOLDS_FORECAST
    from dms_core.inputs.sales.rows.movements import READ_AS_ISSUES
    from dms_core.inputs.sales.rows.pack_units import PackSizes, carried_pack_sizes, pack_sizes
    from dms_core.inputs.sales.rows.sifting import sold_lines

__getattr__ = on_first_use(__name__, __file__)
