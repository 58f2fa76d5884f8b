"""Where goods come from, how they travel, what each leg emits, and the suppliers' delays and order sizes."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.model.supply.closures import canals_used, detours_round, rerouted, with_canal_closed
    from dms_core.model.supply.delays import (
        DELAY_REMEDY,
        MAX_DELAY,
        MAX_MEAN_DELAY_DAYS,
        DelayChances,
        delay_fault,
        delay_moments,
        delay_rows,
        delay_text,
        delays_from,
        mean_delay,
        on_time_share,
        settled,
        settled_rows,
        with_on_time,
    )
    from dms_core.model.supply.factor_values import Factor
    from dms_core.model.supply.legs import leg_emissions
    from dms_core.model.supply.services import Basis, Detour, End, Service, numbered
    from dms_core.model.supply.terms import HAIR, Terms, placeable
    from dms_core.model.supply.ways import CANALS, Path, Place, Route, Way

__getattr__ = on_first_use(__name__, __file__)
