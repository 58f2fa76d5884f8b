"""Modes of transport, lanes, emission factors and what is known of suppliers."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.freight.canals import closed_canals
    from dms_core.freight.emission_factors import (
        MAX_FACTOR,
        SCOPE_TITLES,
        SET_TITLES,
        FactorChoice,
        FactorSet,
        factor_set,
        factors_named,
        scopes_of,
        years_of,
    )
    from dms_core.freight.lanes import LANES, Lane, lane_named
    from dms_core.freight.lunar_new_year import USUAL_HOLIDAYS, holiday_closures
    from dms_core.freight.modes import MODES, freight_mode, is_only_mode, mode_of, mode_of_word
    from dms_core.freight.quotes import QUOTED_DELAYS, QUOTED_FREIGHT, LaneModes, Quote, rate_currency
    from dms_core.freight.supplier_terms import MOST_HOLIDAY_DAYS, MOST_TIMETABLE_DAYS, SupplierTerms

__getattr__ = on_first_use(__name__, __file__)
