"""A product table, in any mix of business and model units, to an assortment."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dms_core.freight import factor_set, lane_named, mode_of
from dms_core.inputs.columns import DEFAULT_COLUMNS, QUALIFIERS, SPEEDS, spare_figures, speeds_of_modes
from dms_core.inputs.products import stock_values
from dms_core.inputs.products.column_values import MODE_CODES, read_column, read_defaults
from dms_core.inputs.products.list_rows import product_rows
from dms_core.inputs.products.measured_demand import measure_demand
from dms_core.inputs.products.plausibility import doubt_values
from dms_core.inputs.products.product_sheet import ProductSheet, list_columns
from dms_core.inputs.products.sources import Fallback, Sources, either
from dms_core.inputs.products.transport_values import Transport, settle_weights
from dms_core.inputs.sales import (
    History,
)
from dms_core.inputs.settings import Settings
from dms_core.model import (
    MODEL_COLUMNS,
    Assortment,
    Floats,
    InputError,
    Ints,
    Period,
    Problem,
    find_problems,
    quoted,
    twelve_digits,
)
from dms_core.sheets import Findings, NumberReader, Table, Weight, begin, texts

AS_GIVEN = Assortment.emission_source
ASSUMED = "Assumed, since no value was given"
_WEEKLY_DEMAND_CV = 0.5
#: The business column to blame when a model column that the file lacks comes out wrong.
_MADE_FROM = {
    "demand_mean": "annual_demand",
    "demand_std": "demand_cv",
    "holding_cost": "unit_value",
    "backorder_cost": "service_level",
    **{f"{speed}_lead_time": f"{speed}_lead_days" for speed in SPEEDS},
}


@dataclass(frozen=True)
class Reading:
    assortment: Assortment
    #: What was wrong with the rows that were left out.
    skipped: tuple[Problem, ...]
    #: Whether the history names transport modes, from which today's fast share can be taken.
    history_has_modes: bool
    #: Of its notes, those that say which column played which part, and what was assumed.
    understood: tuple[str, ...]


def assumptions(period: Period) -> dict[str, float]:
    """What a list in business units gets where neither it nor the user says."""
    ratio = round(_WEEKLY_DEMAND_CV * math.sqrt(7 / period.days), 2)
    return {"demand_cv": ratio, "holding_rate": 0.25, "service_level": 0.95}


def convert(
    table: Table, sales: Sequence[Table], settings: Settings, forecast: Sequence[Table] = ()
) -> Reading:
    """`sales` are the history's own tables, if it has any. Raises every problem of the files at once."""
    findings = begin(table)
    parts = list_columns(table, sales, settings, findings)
    if "sku" not in parts.columns or not len(table.rows):
        raise InputError(findings.listed())
    table = product_rows(table, parts, findings)
    sheet = ProductSheet(table, parts, findings)
    sheet.tell_columns(settings.products.columns)
    layout = findings.notes
    try:
        return _converted(sheet, sales, settings, forecast)
    except InputError as error:
        raise InputError(error.problems, layout) from None


def _converted(
    sheet: ProductSheet, sales: Sequence[Table], settings: Settings, forecast: Sequence[Table]
) -> Reading:
    table, parts, findings = sheet.table, sheet.parts, sheet.findings
    period, factors = sheet.period(settings.period), factor_set(settings.factors)
    reader = NumberReader(table, settings.products.decimal, findings, [parts.columns["sku"]])
    sources = _sources(sheet, reader, settings, period)
    demand = measure_demand(sheet, reader, sources, sales, forecast, settings, period)
    with np.errstate(all="ignore"):
        values = stock_values.demand(sources, period, demand.seen, settings.empirical)
        values |= stock_values.stock_costs(sources, period)
        transport = Transport(sources, period, factors)
    values |= transport.values
    values = {
        key: np.where(each == sources.own(key), each, twelve_digits(each)) for key, each in values.items()
    }
    values |= {
        key: sources.pick([key], sources.everyone)[0] for key in ("weight_kg", "unit_value", "yearly_growth")
    }
    history = demand.history
    values["current_fast_share"] = _today(
        sources, transport, history if settings.fast_share_from_history else None, demand.places
    )
    _check_model_values(sources, values, transport)
    sources.note_fallbacks()
    currency = sheet.currency(settings.currency, reader.currencies)
    if demand.problems:
        raise InputError([*findings.listed(), *demand.problems])
    keep = findings.settle(table.rows, settings.skip_bad_rows)
    doubt_values(sources, values, transport, period)
    sheet.doubt_groups()

    columns: dict[str, Any] = {key: each[keep] for key, each in values.items()}
    for speed in SPEEDS:
        columns[f"has_{speed}"] = transport.has[speed][keep]
        codes = transport.modes[speed][keep].tolist()
        columns[f"{speed}_mode"] = tuple("" if math.isnan(code) else MODE_CODES[int(code)] for code in codes)
    if history is not None and history.span == period:
        columns["history"] = stock_values.from_history(history.demand, demand.places[keep])
        columns["first_day"] = history.first_day
    if demand.forecast:
        columns |= {"forecast": demand.forecast.demand[keep], "first_day": demand.forecast.first_day}
    stated = sheet.statement("emission_source") or AS_GIVEN
    assortment = Assortment(
        sku=tuple(sources.sku[keep]),
        carried={key: tuple(texts(table.cells[label])[keep]) for key, label in sheet.carried().items()},
        empirical=settings.empirical,
        period=period,
        currency=currency,
        name=table.file or Assortment.name,
        emission_source="; ".join([factors.source] * transport.computed + [stated] * transport.stated),
        notes=tuple(findings.notes),
        **columns,
    )
    understood = (note for note, weight in findings.remarks.items() if weight is Weight.ROUTINE)
    skipped = (*findings.listed(), *demand.skipped)
    return Reading(assortment, skipped, bool(history and history.by_mode), tuple(understood))


def _sources(sheet: ProductSheet, reader: NumberReader, settings: Settings, period: Period) -> Sources:
    """The list's own values in the schema's units, with what stands in for those that it lacks."""
    sku, findings = sheet.products(), sheet.findings
    labels = {key: label for key, label in sheet.mapping.items() if key in DEFAULT_COLUMNS}
    given = {
        key: read_column(DEFAULT_COLUMNS[key], label, reader, period)
        for key, label in labels.items()
        if key not in QUALIFIERS
    }
    times = sheet.spans_a_period(period)
    for key, scale in (("demand_mean", times), ("demand_std", math.sqrt(times))):
        if key in given and times != 1:
            given[key] = twelve_digits(given[key] * scale)
    spare = spare_figures(sheet.table, {*sheet.mapping.values(), *sheet.periods})
    sources = Sources(
        sku, sheet.table.rows, given, labels, _fallbacks(sheet, settings, period), findings, spare
    )
    for key in (key for key in QUALIFIERS if key in labels):
        (qualifier,) = sources.pick([QUALIFIERS[key]], sources.everyone)
        sources.given[key] = read_column(DEFAULT_COLUMNS[key], labels[key], reader, period, qualifier)
    settle_weights(sources)
    return sources


def _fallbacks(sheet: ProductSheet, settings: Settings, period: Period) -> list[Fallback]:
    findings = sheet.findings
    speeds = speeds_of_modes(sheet.table.headers)
    modes: dict[str, float | str] = {
        f"{speeds[mode]}_mode": mode
        for key, label in sheet.mapping.items()
        if (mode := mode_of(label)) in speeds and key.startswith(speeds[mode]) and "road_km" not in key
    }
    fallbacks = [
        Fallback("Default", read_defaults(settings.defaults, period, findings), overrides=settings.override),
        Fallback("From the headers", read_defaults(modes, period, findings)),
    ]
    if settings.lane:
        lane = lane_named(settings.lane)
        title = f"From the lane {quoted(lane.title)}, whose times and rates are examples"
        fallbacks.append(Fallback(title, read_defaults(lane.values, period, findings)))
    if settings.lane or "unit_value" in {*sheet.mapping, *settings.defaults}:
        fallbacks.append(Fallback(ASSUMED, assumptions(period), assumed=True))
    return fallbacks


def _today(sources: Sources, transport: Transport, history: History | None, places: Ints) -> Floats:
    """Today's fast share: the list's own, else the history's, else the default."""
    name = "current_fast_share"
    if history is not None and history.by_mode:
        seen = stock_values.from_history(history.fast_share(history.fastest_mode), places)
        for code, mode in enumerate(MODE_CODES):
            by_this_mode = stock_values.from_history(history.fast_share(mode), places)
            seen = np.where(transport.modes["fast"] == code, by_this_mode, seen)
        if (taken := np.isnan(sources.own(name)) & ~np.isnan(seen)).any():
            sources.findings.note(
                f"Today's fast share comes from the history's modes for {sources.which(taken)}."
            )
        sources.given[name] = either(sources.own(name), seen)
    (share,) = sources.pick([name], sources.everyone)
    if np.isnan(share).all():
        return share
    return np.where(transport.has["fast"], np.where(transport.has["slow"], share, 1.0), 0.0)


def _check_model_values(sources: Sources, values: Mapping[str, Floats], transport: Transport) -> None:
    """The model's own rules, for the values whose ingredients were not already reported."""
    findings: Findings = sources.findings
    reported = findings.is_bad(sources.rows) | findings.blocked
    checked = {key: values[key] for key in MODEL_COLUMNS}
    for speed, other in (SPEEDS, SPEEDS[::-1]):
        for quantity in ("lead_time", "cost", "emission"):
            own, others = values[f"{speed}_{quantity}"], values[f"{other}_{quantity}"]
            checked[f"{speed}_{quantity}"] = np.where(transport.has[speed], own, others)
    by_column: dict[str, dict[int, Problem]] = {}
    for index, problem in find_problems(checked):
        key = problem.column or ""
        derived = bool(np.isnan(sources.own(key)[index]))
        if reported[index] and (
            not np.isfinite(checked[key][index]) or (derived and checked[key][index] == 0)
        ):
            continue
        blamed = _MADE_FROM.get(key, key) if derived else key
        message = f"As {key}, {problem.message}" if blamed != key else problem.message
        column = sources.labels.get(blamed, blamed)
        message = sources.naming(message, index) if key.endswith("lead_time") else message
        by_column.setdefault(key, {})[index] = replace(problem, message=message, column=column)
    for problems in by_column.values():
        findings.reject(sources.rows, np.isin(np.arange(len(reported)), list(problems)), problems.__getitem__)
