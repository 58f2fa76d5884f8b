"""One column of the product list, checked and converted to the schema's unit."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from dms_core.freight import mode_of
from dms_core.inputs.columns import (
    DEFAULT_COLUMNS,
    PLACE_COLUMNS,
    TIMETABLE_COLUMNS,
    Column,
    Kind,
    full_text,
    hints,
)
from dms_core.model import (
    GROWTH_REMEDY,
    LEAST_GROWTH,
    SIZE_COLUMNS,
    Bools,
    Floats,
    Period,
    Problem,
    column_problems,
    quoted,
)
from dms_core.sheets import (
    BAD,
    THE_DEFAULT,
    Findings,
    Header,
    NumberReader,
    Table,
    Unit,
    as_text,
    cell_fault,
    distinct,
    is_blank,
    is_unit,
    mass_unit,
    read_numeral,
    scaled_by,
    spread,
    wording,
)

#: A mode is held as its place here and yes or no as 1 or 0, so that every column is one of floats.
MODE_CODES = ("none", "air", "road", "rail", "sea")

_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "1.0", "x", "ja", "oui"), 1.0),
    **dict.fromkeys(("no", "n", "false", "0", "0.0", "nein", "non"), 0.0),
}
_SIZED = {
    Kind.MASS: "mass",
    Kind.EMISSION: "mass",
    Kind.DISTANCE: "distance",
    Kind.DAYS: "time",
    Kind.MONEY_A_KG: "per mass",
}
_PER_UNIT = (Kind.MONEY, Kind.MONEY_A_PERIOD, Kind.MONEY_A_KG, Kind.MASS, Kind.EMISSION)
_PER_MANY = re.compile(r"(?:(?<![a-z])per|/)[\s_]*(1[,. ]?000|100|10)(?![\d.,])", re.IGNORECASE)
_PER_YEAR = {"hour": 8760, "day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}


def read_column(
    column: Column, label: str, reader: NumberReader, period: Period, qualifier: Floats | None = None
) -> Floats:
    """NaN for a blank and `BAD` for a cell that was reported.

    `qualifier` is each row's unit of weight in kg, or the number of units that its value is for.
    """
    if not column.kind.is_number:
        return _read_words(column, label, reader.table, reader.findings)
    header = reader.table.by_label[label]
    said = wording(full_text(header))
    reader.currencies.update([said.currency] if said.currency else [])
    numbers = reader.read([label], lambda unit: _scale_of_cell(column, unit, period))
    values, plain = numbers.values, ~numbers.has_unit
    units = {unit.kind.removeprefix("per "): unit for unit in said.units}  # the last of a kind counts
    percent = units.pop("percent", None) is not None
    if column.kind is Kind.GROWTH:
        values = np.where(plain, _growth(values, plain, label, reader.findings), values)
    elif column.kind.is_share or (percent and column.kind is Kind.RATIO):
        values = np.where(plain, _shares(values, plain, column, label, percent, reader.findings), values)
    scale = _header_scale(column, header, list(units.values()), period, reader.findings)
    with np.errstate(over="ignore"):
        scaled = np.where(plain, scaled_by(values, scale), values)
        if qualifier is not None and column.kind is Kind.MASS:
            scaled = _in_kg(scaled, plain, qualifier, label, units.get("mass"), reader.findings)
        elif qualifier is not None and not _PER_MANY.search(header.name):
            scaled = scaled / np.where(np.isfinite(qualifier), qualifier, 1.0)
    if column.name in SIZE_COLUMNS:
        return _sizes(column.name, label, scaled, reader)
    too_large = (scaled > column.largest) | (scaled == 1) * (column.name == "service_level")
    too_small = (scaled < (LEAST_GROWTH if column.kind is Kind.GROWTH else 0)) | (scaled == 0) * (
        column.name in ("service_level", "price_quantity")
    )
    broken = np.isfinite(values) & (too_small | too_large)
    reader.findings.reject(reader.table.rows, broken, lambda at: _out_of_range(column, label, scaled[at]))
    return np.where(broken, BAD, scaled)


def _sizes(name: str, label: str, values: Floats, reader: NumberReader) -> Floats:
    columns = dict.fromkeys(SIZE_COLUMNS, np.full(len(values), np.nan))
    problems = dict(column_problems(columns | {name: np.where(values == BAD, np.nan, values)}))
    broken = np.isin(np.arange(len(values)), list(problems))
    reader.findings.reject(reader.table.rows, broken, lambda at: replace(problems[at], column=label))
    return np.where(broken, BAD, values)


def _in_kg(
    weights: Floats, plain: Bools, sizes: Floats, label: str, stated: Unit | None, findings: Findings
) -> Floats:
    """A cell's own unit comes first, then the header's, then the row's."""
    bare = plain & np.isfinite(weights) & (weights > 0)
    sized = bare & np.isfinite(sizes)
    if stated:
        # Under a header that is nothing but a unit, such as Grams, the other is only for display.
        if (sizes[sized] != stated.size).any() and "weight" in hints(label):
            findings.warn(f"{quoted(label)} was read in its header's unit, though weight_uom names another.")
        return weights
    if (bare & np.isnan(sizes)).any():
        findings.warn(
            f"Weights under {quoted(label)} name no unit and were read as kg. If they are grams or pounds, "
            "set the unit of weight as a default (--weight-uom)."
        )
    for size in np.unique(sizes[sized]):
        weights = np.where(sized & (sizes == size), scaled_by(weights, float(size)), weights)
    return weights


def _out_of_range(column: Column, label: str, value: float) -> Problem:
    if column.kind is Kind.GROWTH:
        return Problem(f"{value:.0%} is out of range.", GROWTH_REMEDY, column=label)
    if column.name == "service_level":
        remedy = "Enter one above 0% and below 100%."
        return Problem(f"{100 * value:g}% is no service level.", remedy, column=label)
    if column.name == "slow_on_time":
        return Problem(
            f"{100 * value:g}% is no share of orders.", "Enter 0% to 100%, as in 55%.", column=label
        )
    if value == 0:
        return Problem("0 is no quantity.", "Enter 1, 100 or the like.", column=label)
    shown, limit, remedy = f"{value:g}", f"{column.largest:,.0f}", "Check the unit."
    if column.kind.is_share:
        shown, limit = f"{100 * value:g}%", f"{column.largest:.0%}"
        remedy = "Enter a lower percentage, with its sign, as in 25%."
    if value < 0:
        return Problem(f"{shown} is negative.", "Enter 0 or more.", column=label)
    return Problem(f"{shown} is above the limit of {limit}.", remedy, column=label)


def _shares(
    values: Floats, plain: Bools, column: Column, label: str, percent: bool, findings: Findings
) -> Floats:
    """A spreadsheet stores 95% as 0.95 whatever the header says, so the values decide."""
    given = values[plain & np.isfinite(values) & (values > 0)]
    if not len(given):
        return values
    if given.max() <= (column.largest if column.kind is Kind.RATIO else 1):
        # Half a percent is a likely figure in these two columns, and in no other.
        if percent and column.name in ("current_fast_share", "transit_rate"):
            findings.warn(
                f"{quoted(label)} has no value above 1, so {given.max():g} was read as {given.max():.0%}. "
                "If percentages are meant, write them with their sign."
            )
        return values
    if not percent and (given.min() < 1 or given.max() < 2):
        return values
    if not percent:
        findings.note(f"{quoted(label)} was read as percentages: {given.max():g} means {given.max():g}%.")
    return values / 100


def _growth(values: Floats, plain: Bools, label: str, findings: Findings) -> Floats:
    """A bare 5 is 5%, and a bare 0.05 too. Doubling in a year has to be written as 100%."""
    largest = np.abs(values[plain & np.isfinite(values)]).max(initial=0.0)
    if largest < 1:
        return values
    findings.note(f"{quoted(label)} was read as percentages: {largest:g} means {largest:g}%.")
    return values / 100


def _scale(column: Column, unit: Unit, period: Period) -> float | None:
    kind = column.kind
    if unit.kind == _SIZED.get(kind):
        return unit.size
    if unit.kind == "mass" and kind is Kind.MONEY_A_KG:
        return 1 / unit.size
    if unit.kind == "percent":
        return unit.size if kind.is_share or kind is Kind.RATIO else None
    if unit.kind != "time":
        return None
    in_a_period = _PER_YEAR[unit.name] / period.per_year
    return {
        Kind.DEMAND: in_a_period,
        Kind.MONEY_A_PERIOD: in_a_period,
        Kind.DEVIATION: math.sqrt(in_a_period),
        Kind.RATIO: 1 / math.sqrt(in_a_period),
        Kind.ANNUAL_DEMAND: _PER_YEAR[unit.name],
        Kind.SHARE_A_YEAR: _PER_YEAR[unit.name],
        Kind.GROWTH: 1.0 if unit.name == "year" else None,
        Kind.PERIODS: 1.0 if unit.name == period else None,
    }.get(kind)


def _scale_of_cell(column: Column, text: str, period: Period) -> float | None:
    scales = [_scale(column, unit, period) for unit in wording(text).units]
    return math.prod(filter(None, scales)) if is_unit(text) and None not in scales else None


def _header_scale(
    column: Column, header: Header, units: list[Unit], period: Period, findings: Findings
) -> float:
    total = 1.0
    if column.kind in _PER_UNIT and (many := _PER_MANY.search(header.name)):
        total /= int(re.sub(r"\D", "", many[1]))
        findings.note(f"{quoted(header.label)} was divided by {many[1]}.")
    for unit in units:
        scale = _scale(column, unit, period)
        if scale is None:
            message = f"Its unit, {unit.name}, does not suit {column.name} ({column.kind.value})."
            findings.refuse(Problem(message, "Map the header to another column.", column=header.label))
        elif scale != 1:
            findings.note(f"{quoted(header.label)} was converted to {column.kind.value} (× {scale:.6g}).")
            total *= scale
    for aside in re.findall(r"[(\[]([^)\]]+)[)\]]", header.name):
        said = wording(aside)
        if total != 1 and _PER_MANY.search(aside):
            continue
        if not (
            is_unit(aside) or mode_of(aside) or said.units or said.currency or said.words & {"fast", "slow"}
        ):
            findings.warn(
                f"{quoted(header.label)} was read as {column.kind.value}; {quoted(aside)} is no known unit."
            )
    return total


def _read_words(column: Column, label: str, table: Table, findings: Findings) -> Floats:
    codes, cells = distinct(table.cells[label])
    words = [as_text(cell) for cell in cells]
    values = np.array([_word_value(column, word.casefold()) for word in words], dtype=float)[codes]
    each, remedy = spread(codes, words), f"Enter {column.kind.value}."
    findings.reject(
        table.rows,
        values == BAD,
        lambda at: replace(
            cell_fault(each[at]) or Problem(f"{quoted(each[at])} is not understood.", remedy), column=label
        ),
    )
    return values


def _word_value(column: Column, word: str) -> float:
    if word != "none" and is_blank(word):
        return np.nan
    if column.kind is Kind.YES_NO:
        return _YES_NO.get(word, BAD)
    if column.kind is Kind.MASS_UNIT:
        return unit.size if (unit := mass_unit(word)) else BAD
    mode = word if word in MODE_CODES else mode_of(word)
    return MODE_CODES.index(mode) if mode else BAD


def bad_default(name: str, message: str, remedy: str) -> Problem:
    return Problem(f"{THE_DEFAULT}{quoted(DEFAULT_COLUMNS[name].title)}: {message}", remedy, column=name)


def read_defaults(given: Mapping[str, float | str], period: Period, findings: Findings) -> dict[str, float]:
    """Values for the whole file, each read and checked as a cell; without places, chances and timetables."""
    values = {}
    for name, cell in given.items():
        if name not in DEFAULT_COLUMNS:
            remedy = f"Choose from: {', '.join(DEFAULT_COLUMNS)}."
            findings.refuse(Problem(f"There is no column {quoted(name)} to give a default for.", remedy))
            continue
        if name in PLACE_COLUMNS or name in TIMETABLE_COLUMNS or DEFAULT_COLUMNS[name].kind is Kind.CHANCES:
            continue
        cell = cell.strip() if isinstance(cell, str) else float(cell)
        numeral = read_numeral(cell)
        # Typed by hand, so 0.125 has a point; only 1,250 is left in doubt.
        decimal = "." if numeral and numeral.ambiguous and "." in str(cell) else None
        own = Findings()
        table = Table((Header(name, name),), pd.DataFrame({name: [cell]}, dtype=object))
        value = read_column(DEFAULT_COLUMNS[name], name, NumberReader(table, decimal, own), period)[0]
        for problem in own.problems:
            remedy = "Write it without a thousands sign." if own.blocked else problem.remedy
            findings.refuse(bad_default(name, problem.message, remedy))
        if not np.isnan(value):
            values[name] = float(value)
    return values
