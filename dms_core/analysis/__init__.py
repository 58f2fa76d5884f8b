"""What a plan means: where the cut comes from, and what it asks of a planner."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.analysis.abatement import Abatement, groupings
    from dms_core.analysis.coming import ComingPeriod, coming_period_of
    from dms_core.analysis.comparison import (
        CappedSaving,
        Comparison,
        capped_saving,
        compare,
        same_aim,
        telling_product,
    )
    from dms_core.analysis.differences import differing_policies
    from dms_core.analysis.lane_flows import Flow, Load, flows_on_lanes
    from dms_core.analysis.lorenz import Lorenz, lorenz_curves
    from dms_core.analysis.marginal import OTHERS, MarginalCurve, marginal_curve
    from dms_core.analysis.order_calendar import OrderCalendar
    from dms_core.analysis.orders import Order, orders_for
    from dms_core.analysis.outcome import Change, Outcome
    from dms_core.analysis.product import (
        ProductForecast,
        ProductYear,
        followed_year,
        meets_real_sales,
        simulated_year,
    )
    from dms_core.analysis.transport import leg_table, transport_by_mode
    from dms_core.analysis.yearly_path import Year, first_year_out_of_reach, pathway

__getattr__ = on_first_use(__name__, __file__)
