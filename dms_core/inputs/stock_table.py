"""Reads the table of stock, backlog and open shipments."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from dms_core.inputs.columns import PRODUCTS, hints
from dms_core.model import InputError, Problem, Stock, by_arrival, quoted, refusal, some_of
from dms_core.sheets import Header, counted, is_blank, is_unit, read_numeral, read_plain_table

_NAMES = {
    "on_hand": ("on_hand", "stock", "stock_on_hand", "on_hand_qty", "qty_on_hand", "in_stock", "inventory"),
    "backlog": ("backlog", "backorders", "backorder", "back_orders", "backordered"),
    "in_production": ("in_production",),
    "ready": ("ready", "ready_to_ship"),
}
_NUMBER_NAMES = {name for names in _NAMES.values() for name in names}
_DUE = re.compile(r"due_?(?:in_?)?([0-9]{1,4})")
_UNDER_WAY = re.compile(r"transit|on_order|open_|arriv|inbound|incoming|^due|^(week|month|day|period|w)_?\d")
_LAYOUT = (
    "Use the columns sku, on_hand, backlog, and due_in_1, due_in_2, ... for what arrives in so many periods."
    " With production time, add in_production and ready."
)
#: Topics of data/hints.toml, and words, that tell of something else than goods on their way. One of the
#: first set settles it. Those of the second do so only if the header has no unknown word.
_NEVER_UNDER_WAY = {"price", "cost", "weight", "min", "minimum", "max", "maximum", "moq", "safety", "reorder"}
_DESCRIBING = {
    "sku", "barcode", "code", "name", "party", "group", "money", "demand", "lead", "case", "pack",
    "bin", "aisle", "shelf", "rack", "zone", "length", "width", "height", "depth", "volume", "cbm",
    "cm", "mm", "available", "reserved", "allocated", "committed", "damaged", "blocked",
}  # fmt: skip
_NEUTRAL = {"product", "stock", "quantity", "each", "total", "filler", "yearly", "time", "storage"}
#: A column with no smaller number holds barcodes or dates.
_LEAST_CODE = 1e7


def read_stock(content: bytes, name: str, decimal: str | None = None) -> tuple[list[Stock], list[str]]:
    """The stocks, and notes on what was left out. A row with no figure at all is left out."""

    def is_number(column: str) -> bool:
        return column in _NUMBER_NAMES or bool(_DUE.fullmatch(column))

    if not content.strip():
        raise refusal(f"The file {quoted(name)} is empty.", _LAYOUT)
    table = read_plain_table(
        content,
        name,
        text_columns=lambda c: not is_number(c),
        number_columns=is_number,
        decimal=decimal,
    )
    ranks = PRODUCTS.ranks([Header(column, column) for column in table]).get("sku", {})
    codes = sorted(ranks, key=ranks.__getitem__)
    table = table.rename(
        columns={
            next((n for n in names if n in table), key): key
            for key, names in (*_NAMES.items(), ("sku", codes))
        }
    )
    if missing := [key for key in ("sku", "on_hand") if key not in table]:
        raise InputError(Problem("The column is missing.", _LAYOUT, column=key) for key in missing)
    due = {column: int(match[1]) for column in table if (match := _DUE.fullmatch(column))}
    unused = [column for column in table if column not in (*due, *_NAMES, "sku")]
    # An order that overlooks goods on their way is far too large.
    if unread := [column for column in unused if _may_be_under_way(column, table, list(due))]:
        verb = "looks like" if _UNDER_WAY.search(unread[0]) else "may hold"
        message = f"This {verb} open shipments, but does not say plainly when they arrive."
        if len(unread) > 1:
            message += f" The same goes for {some_of(unread[1:])}."
        remedy = f"{_LAYOUT} If it is something else, remove it."
        raise InputError([Problem(message, remedy, column=unread[0])])
    filled = table[[c for c in table if c in due or c in _NAMES]].notna().any(axis=1)
    stocks, problems, times = [], [], Counter(table["sku"][filled])
    blanks = dict.fromkeys([*due, "backlog", "in_production", "ready"], 0.0)
    for row, cells in table[filled].fillna(blanks).to_dict("index").items():
        if not cells["sku"]:
            problems.append(Problem("The product is missing.", "Enter its code or name.", row, "sku"))
        elif times[cells["sku"]] > 1:
            problems.append(
                Problem("The product is listed twice.", "Give it one row.", row, "sku", cells["sku"])
            )
        arrivals = by_arrival((periods, cells[column]) for column, periods in due.items())
        try:
            backlog, in_production, ready = (
                cells.get(key, 0.0) for key in ("backlog", "in_production", "ready")
            )
            stocks.append(Stock(cells["sku"], cells["on_hand"], backlog, arrivals, row, in_production, ready))
        except InputError as error:
            problems += error.problems
    if problems or not stocks:
        raise InputError(problems or [Problem("No row has a stock figure.", "Fill in on_hand.")])
    notes = [] if filled.all() else [f"Left out, having no figures: {some_of(table['sku'][~filled])}."]
    if unused:
        notes.append(f"Columns not used: {some_of(unused)}. {_LAYOUT}")
    return stocks, notes


def _may_be_under_way(column: str, table: pd.DataFrame, due: list[str]) -> bool:
    """Any column of units may, unless its header or its cells show that it is something else."""
    is_named_so = bool(_UNDER_WAY.search(column))
    if is_named_so and not due:
        return bool(table[column].str.contains("[1-9]").any())
    units = np.array([_units_in(cell) for cell in table[column]])
    numbers = units[np.abs(units) > 0]
    if len(numbers) < max(np.isnan(units).sum(), 1) or np.allclose(units, table[due].sum(axis=1)):
        return False  # it is text or empty, or the total of what is due
    if is_named_so:
        return True
    counts_rows = len(units) > 2 and units[0] <= 1 and (np.diff(units) == 1).all()
    is_measure = (numbers % 1 > 0).mean() >= 0.5 and not (table["on_hand"] % 1 > 0).any()
    return not (counts_rows or is_measure or numbers.min() >= _LEAST_CODE or _tells_of_something_else(column))


def _units_in(cell: str) -> float:
    """0 for a blank, and NaN for text, money or a measure. Of 1,200 the whole number is taken."""
    if is_blank(cell):
        return 0.0
    numeral = read_numeral(cell)
    if numeral is None or numeral.currency or (numeral.unit and not counted(numeral.unit)):
        return np.nan
    return max(numeral.with_point or 0.0, numeral.with_comma or 0.0, key=abs)


def _tells_of_something_else(column: str) -> bool:
    meanings = [hints(word) | {word} for word in column.split("_")]
    if any(each & _NEVER_UNDER_WAY for each in meanings):
        return True
    telling = [each for each in meanings if each & _DESCRIBING or not _is_neutral(each)]
    return bool(telling) and all(each & _DESCRIBING for each in telling)


def _is_neutral(meanings: frozenset[str]) -> bool:
    return bool(meanings & _NEUTRAL) or any(map(is_unit, meanings))
