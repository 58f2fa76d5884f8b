"""The forecast itself: from a list's sales to demand over any window, with the scale of its error."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.forecast.demand.forecaster import anchor, spread_over
    from dms_core.forecast.demand.given import Given
    from dms_core.forecast.demand.guide import Guide, Window
    from dms_core.forecast.demand.notes import notes_on
    from dms_core.forecast.demand.prospect import Prospect, demand_key, prospect_of
    from dms_core.forecast.demand.seasons import LIST, Seasons
    from dms_core.forecast.demand.series import TINY, ahead, around, faded, ratio
    from dms_core.forecast.demand.smoothers import Smoothers

__getattr__ = on_first_use(__name__, __file__)
