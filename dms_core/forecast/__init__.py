"""Forecasts of demand, the ordering rules that do and do not follow them, and the range of a real year."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.forecast.following import ForecastRule
    from dms_core.forecast.outlook import Outlook
    from dms_core.forecast.rule import Rule, Schedule
    from dms_core.forecast.steady import SteadyRule

__getattr__ = on_first_use(__name__, __file__)
