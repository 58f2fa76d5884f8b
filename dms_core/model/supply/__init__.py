"""Where goods come from and how they travel, as plain values. `dms_core.freight` works them out."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.model.supply.ways import CANALS, Path, Place, Route, Way

__getattr__ = on_first_use(__name__, __file__)
