"""Where goods come from, how they travel and what each leg emits. `dms_core.freight` works the values out."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.model.supply.closures import canals_used, detours_round, rerouted, with_canal_closed
    from dms_core.model.supply.factor_values import Factor
    from dms_core.model.supply.legs import leg_emissions
    from dms_core.model.supply.services import Basis, Detour, End, Service, numbered
    from dms_core.model.supply.ways import CANALS, Path, Place, Route, Way

__getattr__ = on_first_use(__name__, __file__)
