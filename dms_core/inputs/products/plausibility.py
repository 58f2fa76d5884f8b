"""What a planner would find absurd in a list that breaks no rule."""

from collections.abc import Mapping

import numpy as np

from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.products.sources import Sources
from dms_core.inputs.products.transport_values import Transport
from dms_core.model import Floats, Period, figure, quoted
from dms_core.sheets import Weight

#: A unit this heavy, for most of a list, is more likely in grams.
_HEAVY_KG = 100.0
#: Below this, in any major currency, goods are worth less by weight than the cheapest bulk cargo.
_LEAST_VALUE_A_KG = 0.2
_LONGEST_DAYS = 550


def doubt_values(
    sources: Sources, values: Mapping[str, Floats], transport: Transport, period: Period
) -> None:
    findings, value, weight = sources.findings, values["unit_value"], values["weight_kg"]
    freight = np.fmin(*(np.where(transport.has[speed], values[f"{speed}_cost"], np.nan) for speed in SPEEDS))
    with np.errstate(all="ignore"):
        dear, leaden = (
            np.isfinite(freight) & (freight > value),
            (weight > _HEAVY_KG) & (value / weight < _LEAST_VALUE_A_KG),
        )
    if (absurd := dear | leaden).any():
        example = int(np.argmax(np.where(absurd, freight / value, 0)))
        heavy = f"weighs {figure(weight[example])} kg, " * bool(np.isfinite(weight[example]))
        what = (
            "Even the cheaper freight costs more than the goods"
            if dear.any()
            else "The goods are worth very little for their weight"
        )
        findings.note(
            f"{what} for {sources.which(absurd)}: {quoted(sources.sku[example])} {heavy}is worth"
            f" {figure(value[example])} and costs {figure(freight[example])} to ship. Check the units of"
            " weight, value and rates.",
            Weight.GRAVE if absurd.mean() > 0.3 else Weight.DOUBT if absurd.mean() > 0.02 else Weight.NOTE,
        )
    days = np.where(transport.has["slow"], values["slow_lead_time"], np.nan) * period.days
    if (instant := (days == 0) & (sources.own("slow_lead_days") == 0)).any():
        findings.warn(
            f"The slow lead time is 0 days for {sources.which(instant)}. If it is unknown, leave it blank."
        )
    if (endless := np.isfinite(days) & (days > _LONGEST_DAYS)).any():
        findings.warn(
            f"The slow lead time is over a year and a half for {sources.which(endless)}. Check its unit."
        )
    if (free := (sources.own("fast_cost_per_kg") == 0) | (sources.own("fast_distance_km") == 0)).any():
        findings.warn(
            f"The fast mode has a rate or a distance of 0 for {sources.which(free)}, so it is free or emits"
            " nothing. If the value is unknown, leave it blank.",
            Weight.GRAVE,
        )
