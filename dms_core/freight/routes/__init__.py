"""The ways between two places by sea, air, road and rail, worked out offline."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.freight.routes.pairing import usual_modes
    from dms_core.freight.routes.routing import route

__getattr__ = on_first_use(__name__, __file__)
