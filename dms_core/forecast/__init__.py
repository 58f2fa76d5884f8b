"""The forecast itself: from a list's sales to demand over any window, with the scale of its error."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.forecast.forecaster import anchor, spread_over
    from dms_core.forecast.given import Given
    from dms_core.forecast.guide import (
        AIR_DEMAND,
        AIR_ERROR,
        FAST_DEMAND,
        FAST_ERROR,
        FAST_LEVEL_STEP,
        SLOW_DEMAND,
        SLOW_ERROR,
        Guide,
        Window,
    )
    from dms_core.forecast.notes import notes_on
    from dms_core.forecast.prospect import Prospect, demand_key, prospect_of
    from dms_core.forecast.seasons import LIST, Seasons
    from dms_core.forecast.series import TINY, ahead, around, faded, ratio
    from dms_core.forecast.smoothers import Smoothers

__getattr__ = on_first_use(__name__, __file__)
