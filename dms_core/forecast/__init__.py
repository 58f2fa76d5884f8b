"""Forecasts of demand, the ordering rules that do and do not follow them, and the range of a real year."""

from dms_core.forecast.demand.prospect import prospect_of
from dms_core.forecast.demand.series import around, ratio
from dms_core.forecast.following import ForecastRule
from dms_core.forecast.outlook import Outlook
from dms_core.forecast.rule import Rule, Schedule
from dms_core.forecast.steady import SteadyRule

__all__ = ["ForecastRule", "Outlook", "Rule", "Schedule", "SteadyRule", "around", "prospect_of", "ratio"]
