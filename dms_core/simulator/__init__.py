"""From an assortment to trade-off curves, and the independent replay that checks them."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.simulator import curve, replay
    from dms_core.simulator.evaluate import (
        Effort,
        Realised,
        delays_for,
        emission_of,
        follow,
        generator_for,
        half_width,
        replay_periods,
        replay_years,
        series_of,
        warm_up_periods,
        work_per_year,
    )
    from dms_core.simulator.kept import affected_by, kept_levels
    from dms_core.simulator.replay import Replay
    from dms_core.simulator.tradeoffs import TradeOffs, build_tradeoffs

__getattr__ = on_first_use(__name__, __file__)
