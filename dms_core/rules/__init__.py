"""The ordering rules, the one step that turns their levels into orders, and the range of a real year."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.rules.closure_notes import ComingClosure, coming_closures
    from dms_core.rules.forecast_rule import ForecastRule
    from dms_core.rules.ordering import Buyer, Levels, Orders, Positions
    from dms_core.rules.outlook import Outlook
    from dms_core.rules.rule import Rule, Schedule
    from dms_core.rules.steady_levels import coming_levels
    from dms_core.rules.steady_rule import SteadyRule
    from dms_core.rules.stockroom import Stockroom, lead_in_periods

__getattr__ = on_first_use(__name__, __file__)
