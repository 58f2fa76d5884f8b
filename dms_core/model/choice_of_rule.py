"""Which ordering rule a list is planned with."""

from dataclasses import replace
from operator import attrgetter

from dms_core.model.assortment import Assortment
from dms_core.model.policy import PolicyKind
from dms_core.model.settings import Settings
from dms_core.model.units import Period

#: With fewer periods than this, a forecast has too little to measure its own error on.
_FEWEST_PERIODS = {Period.DAY: 56, Period.WEEK: 12, Period.MONTH: 6}


def can_forecast(products: Assortment) -> bool:
    return products.has_history or products.has_forecast


def _forecasts_well(products: Assortment) -> bool:
    return products.has_forecast or (
        products.has_history and products.past_periods >= _FEWEST_PERIODS[products.period]
    )


def settings_for(new: Assortment, settings: Settings, old: Assortment | None = None) -> Settings:
    """A newly loaded list follows a forecast where it can. An edit of the old one keeps its rule and year."""
    edited = old is not None and new.name == old.name
    signs = _forecasts_well, can_forecast, attrgetter("has_forecast")
    if old and edited and all(sign(new) == sign(old) for sign in signs):
        return settings
    steady = PolicyKind.DUAL_INDEX if settings.policy is PolicyKind.FORECAST else settings.policy
    policy = PolicyKind.FORECAST if _forecasts_well(new) else steady
    return replace(settings, policy=policy, year=settings.year if edited else None)
