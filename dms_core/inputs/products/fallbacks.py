"""A list's own values, and what stands in for those that it lacks."""

import math
from collections.abc import Sequence

from dms_core.freight import lane_named, mode_of
from dms_core.inputs.columns import (
    DEFAULT_COLUMNS,
    PLACE_COLUMNS,
    QUALIFIERS,
    TERM_COLUMNS,
    TIMETABLE_COLUMNS,
    spare_figures,
    speeds_of_modes,
)
from dms_core.inputs.products.column_values import read_column, read_defaults
from dms_core.inputs.products.product_sheet import ProductSheet
from dms_core.inputs.products.sources import Fallback, Sources
from dms_core.inputs.products.transport_values import settle_weights
from dms_core.inputs.settings import Settings
from dms_core.model import Period, quoted, twelve_digits
from dms_core.model.supply import Basis
from dms_core.sheets import NumberReader

_ASSUMED = "Assumed, since no value was given"
_WEEKLY_DEMAND_CV = 0.5


def assumptions(period: Period) -> dict[str, float]:
    """What a list in business units gets where neither it nor the user says."""
    ratio = round(_WEEKLY_DEMAND_CV * math.sqrt(7 / period.days), 2)
    return {"demand_cv": ratio, "holding_rate": 0.25, "service_level": 0.95}


def list_sources(
    sheet: ProductSheet,
    sku: Sequence[str],
    reader: NumberReader,
    measured: Sequence[Fallback],
    settings: Settings,
    period: Period,
) -> Sources:
    """In the schema's units."""
    findings = sheet.findings
    labels = {
        key: label
        for key, label in sheet.mapping.items()
        if key in DEFAULT_COLUMNS and key not in PLACE_COLUMNS and key not in TIMETABLE_COLUMNS
    }
    given = {
        key: read_column(DEFAULT_COLUMNS[key], label, reader, period)
        for key, label in labels.items()
        if key not in QUALIFIERS and key not in TERM_COLUMNS
    }
    times = sheet.spans_a_period(period)
    for key, scale in (("demand_mean", times), ("demand_std", math.sqrt(times))):
        if key in given and times != 1:
            given[key] = twelve_digits(given[key] * scale)
    spare = spare_figures(sheet.table, {*sheet.mapping.values(), *sheet.periods})
    sources = Sources(
        sku, sheet.table.rows, given, labels, _fallbacks(sheet, measured, settings, period), findings, spare
    )
    for key in (key for key in QUALIFIERS if key in labels):
        (qualifier,) = sources.pick([QUALIFIERS[key]], sources.everyone)
        sources.given[key] = read_column(DEFAULT_COLUMNS[key], labels[key], reader, period, qualifier)
    settle_weights(sources)
    return sources


def _fallbacks(
    sheet: ProductSheet, measured: Sequence[Fallback], settings: Settings, period: Period
) -> list[Fallback]:
    findings = sheet.findings
    speeds = speeds_of_modes(sheet.table.headers)
    modes: dict[str, float | str] = {
        f"{speeds[mode]}_mode": mode
        for key, label in sheet.mapping.items()
        if (mode := mode_of(label)) in speeds
        and key.startswith(speeds[mode])
        and "road_km" not in key
        and key not in TERM_COLUMNS
    }
    fallbacks = [
        *measured,
        Fallback("Default", read_defaults(settings.defaults, period, findings), overrides=settings.override),
        Fallback("From the headers", read_defaults(modes, period, findings)),
    ]
    if settings.lane:
        lane = lane_named(settings.lane)
        title = f"From the lane {quoted(lane.title)}, whose times and rates are examples"
        fallbacks.append(Fallback(title, read_defaults(lane.values, period, findings), Basis.PRESET))
    if settings.lane or "unit_value" in {
        *sheet.mapping,
        *(name for each in fallbacks for name in each.values),
        *settings.defaults,
    }:
        fallbacks.append(Fallback(_ASSUMED, assumptions(period), Basis.ESTIMATE, assumed=True))
    return fallbacks
