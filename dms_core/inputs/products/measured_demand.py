"""What a list's sales history and the company's forecast say of each product's demand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dms_core.inputs.columns import loose_codes
from dms_core.inputs.products import stock_values
from dms_core.inputs.products.product_sheet import ProductSheet
from dms_core.inputs.products.sources import Sources, either
from dms_core.inputs.sales import (
    History,
    Listed,
    OwnForecast,
    Timing,
    add_up,
    read_forecast,
    read_history,
    read_period_columns,
)
from dms_core.inputs.sales.rows import HOLDS_FORECAST, pack_sizes
from dms_core.inputs.settings import Settings
from dms_core.model import Floats, InputError, Ints, Period, Problem, moments
from dms_core.sheets import NumberReader, Table


@dataclass(frozen=True, eq=False)
class MeasuredDemand:
    history: History | None
    #: Each product's place in the history, or -1.
    places: Ints
    #: Mean and deviation by product; None where nothing but the list gives the demand.
    seen: tuple[Floats, Floats] | None
    forecast: OwnForecast | None
    #: Why the history or the forecast could not be read, and what was wrong with rows that were left out.
    problems: tuple[Problem, ...]
    skipped: tuple[Problem, ...]


def measure_demand(
    sheet: ProductSheet,
    reader: NumberReader,
    sources: Sources,
    sales: Sequence[Table],
    forecast: Sequence[Table],
    settings: Settings,
    period: Period,
) -> MeasuredDemand:
    """Remarks go to the list's findings, and a forecast's yearly mean to the products that have no sales."""
    findings, skus = sheet.findings, sources.sku.tolist()
    listed = Listed(loose_codes(skus), pack_sizes(sheet.table, sheet.parts) if sales else {})
    planned = replace(settings, period=period)
    on_sheet = bool(sheet.periods) and not sales and not settings.ignore_period_columns
    history, own, places = None, None, np.full(len(skus), -1)
    # Demand that cannot be read is not also reported as missing.
    nothing = np.zeros(len(skus)), np.zeros(len(skus))
    seen = nothing if sales or on_sheet else None
    problems: tuple[Problem, ...] = ()
    skipped: tuple[Problem, ...] = ()
    try:
        if sales:
            reading = read_history(sales, settings, listed, period)
            history, skipped = reading.history, reading.skipped
            findings.take_remarks(reading.findings)
        elif on_sheet:
            history = _on_sheet(sheet, reader, settings, planned)
        if history is not None:
            places = stock_values.match_history(sources, history)
            seen = (
                stock_values.from_history(history.mean, places),
                stock_values.from_history(history.deviation, places),
            )
        kept = history if history and history.span == period else None
        if forecast:
            own = read_forecast(forecast, planned, skus, listed, kept)
            findings.take_remarks(own.findings)
            findings.remarks = {k: v for k, v in findings.remarks.items() if HOLDS_FORECAST not in k}
            past, skipped = kept.demand.shape[1] if kept else 0, (*skipped, *own.skipped)
            yearly = moments(own.demand[:, past : past + period.per_year])[0] * period.per_year
            sources.given["annual_demand"] = either(
                sources.own("annual_demand"), np.where(places < 0, yearly, np.nan)
            )
        if settings.empirical and not kept:
            message = f"Empirical demand needs a sales history by the {period}."
            findings.refuse(
                Problem(message, "Add one, plan by the history's own period, or use fitted demand.")
            )
    except InputError as error:
        problems, seen = error.problems, seen or nothing
    return MeasuredDemand(history, places, seen, own, problems, skipped)


def _on_sheet(
    sheet: ProductSheet, reader: NumberReader, settings: Settings, planned: Settings
) -> History | None:
    table, findings = sheet.table, sheet.findings
    timing = Timing(settings.history.date_order or settings.products.date_order, None, settings.period)
    sold = read_period_columns(table, sheet.parts, np.ones(len(table.rows)), reader, timing)
    if findings.blocked or findings.is_bad(table.rows).all():
        return None
    return add_up(sold.only(~findings.is_bad(sold.row)), planned, findings)
