"""A product table, in any mix of business and model units, to an assortment."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from dms_core.freight import Quote, factor_set, factors_named
from dms_core.inputs.columns import SPEEDS, loose_codes
from dms_core.inputs.products import stock_values
from dms_core.inputs.products.column_values import MODE_CODES
from dms_core.inputs.products.fallbacks import list_sources
from dms_core.inputs.products.list_rows import product_rows
from dms_core.inputs.products.measured_demand import measure_demand
from dms_core.inputs.products.plausibility import doubt_values
from dms_core.inputs.products.product_sheet import ProductSheet, list_columns
from dms_core.inputs.products.sources import Sources, either
from dms_core.inputs.products.supply import Shipped, Sourcing, list_of_report
from dms_core.inputs.products.terms import LateShips, read_sizes, tell_sizes
from dms_core.inputs.products.timetable import LeadTimes, ListTimetables
from dms_core.inputs.products.transport_values import Transport
from dms_core.inputs.sales import (
    History,
)
from dms_core.inputs.settings import Settings
from dms_core.inputs.shipments import RateCard, read_rate_card, read_report
from dms_core.model import (
    MODEL_COLUMNS,
    Assortment,
    Floats,
    InputError,
    Ints,
    Problem,
    find_problems,
    twelve_digits,
)
from dms_core.model.supply import Basis
from dms_core.sheets import FileOptions, Findings, NumberReader, Table, Weight, begin, of_product, texts

AS_GIVEN = Assortment.emission_source
_DEMAND = {"annual_demand", "demand_mean"}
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
    #: What is typed or on a rate card for each lane and mode in use, and the currency that the card names.
    quotes: tuple[Quote, ...] = ()
    card_currency: str = ""


def convert(
    table: Table | None,
    sales: Sequence[Table],
    settings: Settings,
    forecast: Sequence[Table] = (),
    shipments: Sequence[Table] = (),
    rates: Sequence[Table] = (),
    suppliers: Sequence[Table] = (),
) -> Reading:
    """`sales` are the history's own tables, if it has any. Raises every problem of the files at once.

    Without a `table`, the products are those of the `shipments`.
    """
    report, is_the_list = None, table is None
    if table is None:
        report = read_report(shipments, settings)
        table = list_of_report(report, shipments[0].file, settings)
        settings = replace(settings, products=FileOptions(columns={"sku": "sku"}))
    findings = begin(table)
    parts = list_columns(table, sales, settings, findings, shipments, rates)
    if "sku" not in parts.columns or not len(table.rows):
        raise InputError(findings.listed())
    table = product_rows(table, parts, findings)
    sheet = ProductSheet(table, parts, findings, settings.products.columns)
    if report is None:
        sheet.tell_columns()
    layout = findings.notes
    try:
        sku = sheet.products()
        if shipments and report is None:
            report = read_report(shipments, settings, loose_codes(sku))
        shipped = Shipped.of(report, sku, findings, is_the_list) if report else None
        card = read_rate_card(rates, settings) if rates else None
        return _converted(sheet, sales, settings, forecast, sku, shipped, card, suppliers, rates)
    except InputError as error:
        made_here = table.cells["sku"].to_dict() if is_the_list else {}
        problems = [of_product(each, made_here) for each in error.problems]
        raise InputError(problems, [*layout, *(report.findings.notes if report else ())]) from None


def _converted(
    sheet: ProductSheet,
    sales: Sequence[Table],
    settings: Settings,
    forecast: Sequence[Table],
    sku: Sequence[str],
    shipped: Shipped | None,
    card: RateCard | None,
    suppliers: Sequence[Table],
    rates: Sequence[Table],
) -> Reading:
    table, parts, findings = sheet.table, sheet.parts, sheet.findings
    period, factors = sheet.period(settings.period), factor_set(settings.factors)
    reader = NumberReader(table, settings.products.decimal, findings, [parts.columns["sku"]])
    has_demand = sales or forecast or sheet.periods or _DEMAND & {*sheet.mapping, *settings.defaults}
    measured = shipped.facts(with_demand=not has_demand) if shipped else []
    sources = list_sources(sheet, sku, reader, measured, settings, period)
    demand = measure_demand(sheet, reader, sources, sales, forecast, settings, period)
    sourcing = Sourcing(sheet, sources, shipped, card, settings, period)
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
    has_slow = transport.has["slow"]
    values |= read_sizes(sheet, reader, sources, has_slow, period)
    late = LateShips(sheet, reader, sources, sourcing.delays(transport), has_slow, settings, period)
    timetables = ListTimetables(sheet, sources, suppliers, rates, settings, period)
    sourcing.check(transport)
    _check_model_values(sources, values, transport)
    sources.note_fallbacks()
    seen = reader.currencies | (shipped.report.currencies if shipped else set())
    if card and not (seen or sheet.statements("currency")):
        seen = set(card.currencies)
    currency = sheet.currency(settings.currency, seen)
    if demand.problems:
        raise InputError([*findings.listed(), *demand.problems])
    keep = findings.settle(table.rows, settings.skip_bad_rows)
    doubt_values(sources, values, transport, period)
    sourcing.doubt(transport, currency, timetables.gives_production)
    sheet.doubt_groups()
    tell_sizes(sources, values, keep, period)
    late.tell(keep)

    columns: dict[str, Any] = {key: each[keep] for key, each in values.items()}
    for speed in SPEEDS:
        columns[f"has_{speed}"] = transport.has[speed][keep]
        codes = transport.modes[speed][keep].tolist()
        columns[f"{speed}_mode"] = tuple("" if math.isnan(code) else MODE_CODES[int(code)] for code in codes)
    if history is not None and history.span == period:
        columns["history"] = stock_values.from_history(history.demand, demand.places[keep])
        columns["first_day"] = history.first_day
        columns["sales_days"] = history.days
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
        factors=tuple(factors.by_mode.values()) if transport.computed else factors_named(stated),
        slow_delay_chances=tuple(compress(late.chances, keep)),
        slow_delay_days=late.short_days[keep],
        **columns,
    )
    with np.errstate(invalid="ignore"):  # a row that is left out may hold anything
        kg = values["demand_mean"] * values["weight_kg"]
    assortment = sourcing.with_lanes(assortment, transport, late, keep, kg)
    assortment = timetables.added_to(assortment, keep, _lead_times(sources, transport, shipped))
    understood = (note for note, weight in findings.remarks.items() if weight is Weight.ROUTINE)
    skipped = (*findings.listed(), *demand.skipped)
    has_modes, card_currency = (
        bool(history and history.by_mode),
        min(card.currencies if card else (), default=""),
    )
    return Reading(assortment, skipped, has_modes, tuple(understood), sourcing.quotes(), card_currency)


def _lead_times(sources: Sources, transport: Transport, shipped: Shipped | None) -> LeadTimes:
    counts_from_order = bool(shipped and shipped.report.time_basis.startswith("order"))
    bases = np.array([sources.basis_of(f"{speed}_lead_days") for speed in SPEEDS])
    measured = (bases == Basis.MEASURED) | (bases == Basis.OTHER_LANES)
    # The estimate for one mode takes on what the other's measured time holds beyond its transit.
    from_order = measured | ((bases == Basis.ESTIMATE) & measured[::-1])
    return LeadTimes(np.array([transport.days[speed] for speed in SPEEDS]), from_order & counts_from_order)


def _today(sources: Sources, transport: Transport, history: History | None, places: Ints) -> Floats:
    """Today's fast share: the list's own, else the shipments', else the history's, else the default."""
    name = "current_fast_share"
    if history is not None and history.by_mode:
        seen = stock_values.from_history(history.fast_share(history.fastest_mode), places)
        for code, mode in enumerate(MODE_CODES):
            by_this_mode = stock_values.from_history(history.fast_share(mode), places)
            seen = np.where(transport.modes["fast"] == code, by_this_mode, seen)
        for each in (each for each in sources.fallbacks if each.basis is Basis.MEASURED):
            seen = np.where(np.isnan(each.values.get(name, np.nan)), seen, np.nan)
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
