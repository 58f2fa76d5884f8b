"""Case packs and minimum orders, in single units."""

from collections.abc import Mapping

import numpy as np

from dms_core.inputs.columns import (
    MINIMUM,
    OTHER,
    PACK,
    may_be_contents,
    measure_of,
    measure_under,
    minimum_unit,
    size_in,
)
from dms_core.inputs.products.product_sheet import ProductSheet
from dms_core.inputs.products.sources import Sources, either, range_text
from dms_core.inputs.products.terms.term_cells import is_meant, pass_over, read_cells
from dms_core.inputs.sales.rows import pack_sizes
from dms_core.model import MAX_AMOUNT, Bools, Floats, Period, figure, loosely, quoted, twelve_digits
from dms_core.sheets import NumberReader, Weight, distinct, texts

#: An order that lasts longer than this is more likely in another unit, or for a whole range of products.
_MOST_YEARS = 2


def read_sizes(
    sheet: ProductSheet, reader: NumberReader, sources: Sources, has_slow: Bools, period: Period
) -> dict[str, Floats]:
    """Both model columns, with NaN for none."""
    sizes = {}
    for name, wanted in ((PACK, sources.everyone), (MINIMUM, has_slow)):
        if name in sheet.mapping:
            sources.given[name] = _in_units(sheet, reader, sources, name, period)
        (sizes[name],) = sources.pick([name], wanted)
    return sizes


def _in_units(
    sheet: ProductSheet, reader: NumberReader, sources: Sources, name: str, period: Period
) -> Floats:
    label, findings = sheet.mapping[name], sources.findings
    codes, cells = distinct(sheet.table.cells[label])
    numbers, own = np.array([size_in(cell, name == PACK) for cell in cells], dtype=object)[codes].T
    bare, unfit = np.equal(own, np.array(None)), own == OTHER
    measures = np.where(bare, _measures(sheet, name), own)
    if is_meant(sheet, name):
        sources.reject(unfit, name, "This is no number of units.", "Enter one, or leave it empty.")
    else:
        pass_over(sheet, sources, name, unfit, "is no number of units", "Enter it in units.")
    values = read_cells(sheet, reader, name, np.where(unfit, "", numbers), period, header=name)
    counted = np.isfinite(values) & (values > 0)
    for measure in sorted(set(measures[counted]) - {""}):
        rows, size = counted & (measures == measure), _units_in(measure, sheet, sources, name)
        values = np.where(rows, twelve_digits(values * size), values)
        if (known := rows & np.isfinite(size)).any():
            findings.note(
                f"{quoted(label)} was converted from {measure}s to units for {sources.which(known)}."
            )
        why, remedy = f"counts {measure}s of unknown size", f"Add a column such as Units per {measure}."
        if measure == OTHER:
            why, remedy = "may not count single units, going by the row's unit", "Enter it in units."
        pass_over(sheet, sources, name, rows & np.isnan(size), why, remedy)
    too_large = np.isfinite(values) & (values > MAX_AMOUNT)
    sources.reject(too_large, name, "In units, it is too large.", "Check the unit.")
    if name == PACK and may_be_contents(label) and not is_meant(sheet, name):
        findings.warn(
            f"{quoted(label)} was read as the units in a case. If it is what one unit holds, such as its"
            f" tablets, leave the column out (--column {PACK}=).",
            Weight.ROUGH,
        )
    return values


def _measures(sheet: ProductSheet, name: str) -> np.ndarray:
    """For each row, what a bare number counts: the header says, or else a column of units."""
    table, label = sheet.table, sheet.mapping[name]
    stated = measure_under(table, label)
    if stated == OTHER:
        sheet.findings.warn(f"{quoted(label)} was read as single units, though its header names another.")
    found = minimum_unit(table, sheet.mapping.values()) if name == MINIMUM and label != name else None
    if stated or not found or (is_meant(sheet, name) and not found[1]):
        return np.full(len(table.rows), "" if stated == OTHER else stated, dtype=object)
    codes, units = distinct(table.cells[found[0]])
    measures = np.array([measure_of(str(unit)) if unit != "" else "" for unit in units], dtype=object)[codes]
    return measures if found[1] else np.where(measures == "", "", OTHER).astype(object)


def _units_in(measure: str, sheet: ProductSheet, sources: Sources, name: str) -> Floats:
    if measure == "dozen":
        return np.full(len(sources.rows), 12.0)
    known = pack_sizes(sheet.table, sheet.parts).get(measure, {})
    codes = texts(sheet.table.cells[sheet.mapping["sku"]])
    sizes = np.array([known.get(loosely(code), np.nan) for code in codes])
    return (
        either(sizes, sources.peek([PACK])[0]) if name == MINIMUM and measure in ("case", "pack") else sizes
    )


def tell_sizes(sources: Sources, values: Mapping[str, Floats], keep: Bools, period: Period) -> None:
    """What was taken for the rows to `keep`, and which sizes are out of all proportion."""
    yearly = values["demand_mean"] * period.per_year
    for name, what, rule in (
        (PACK, "case pack", "Orders by both modes are rounded up to whole packs of"),
        (MINIMUM, "minimum order", "A slow order is raised to a minimum of"),
    ):
        sizes = values[name]
        if not (has := keep & (sizes > 0)).any():
            continue
        span = range_text(sizes[has])
        sources.findings.note(f"{rule} {span} unit{'s' * (span != '1')}, for {sources.which(has)}.")
        with np.errstate(all="ignore"):
            years = np.where(has & (yearly > 0) & (sizes > 1), sizes / yearly, 0)
        if (lasting := years > _MOST_YEARS).any():
            worst = min(np.flatnonzero(years == years.max()), key=sources.sku.__getitem__)
            sources.findings.warn(
                f"The {what} is more than {_MOST_YEARS} years' demand for {sources.which(lasting)}:"
                f" {figure(sizes[worst])} units of {quoted(sources.sku[worst])} last"
                f" {figure(years[worst], 2)} years. Check its unit, or ask the supplier for a smaller one."
            )
