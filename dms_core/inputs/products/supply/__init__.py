"""What places, quotes and a shipment report add to a product list."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.products.supply.ends import MOST_PLACES
    from dms_core.inputs.products.supply.measured_freight import Shipped, list_of_report
    from dms_core.inputs.products.supply.sourcing import Sourcing

__getattr__ = on_first_use(__name__, __file__)
