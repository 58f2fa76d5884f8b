"""Where goods come from, how they travel, and the suppliers' timetables, delays and order sizes."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.model.supply.closures import (
        CLOSURE_REMEDY,
        DATED_YEARS,
        Closure,
        Closures,
        closed_periods,
        closure_rows,
        closures_text,
        joined,
        parse_closures,
    )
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
    from dms_core.model.supply.services import Basis, Detour, End, Service, numbered
    from dms_core.model.supply.terms import HAIR, Terms, placeable
    from dms_core.model.supply.timetable import SteadyTimetable, Timetable, Turns, Windows, mean_demand_over
    from dms_core.model.supply.ways import CANALS, Path, Place, Route, Way

__getattr__ = on_first_use(__name__, __file__)
