"""What a list's suppliers allow and do: case packs, minimum orders and late ships."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.products.terms.delay_sources import DelaySource
    from dms_core.inputs.products.terms.late_ships import LATE, TYPICAL_DELAYS, LateShips
    from dms_core.inputs.products.terms.order_sizes import read_sizes, tell_sizes
    from dms_core.inputs.products.terms.shipped_delays import measured_delays

__getattr__ = on_first_use(__name__, __file__)
