"""Reads the table of stock, backlog and open shipments."""

import re
from collections import Counter

from dms_core.inputs.columns import PRODUCTS
from dms_core.model import InputError, Problem, Stock, by_arrival, some_of
from dms_core.sheets import Header, read_plain_table

_NAMES = {
    "on_hand": ("on_hand", "stock", "stock_on_hand", "on_hand_qty", "qty_on_hand", "in_stock", "inventory"),
    "backlog": ("backlog", "backorders", "backorder", "back_orders", "backordered"),
}
_DUE = re.compile(r"due_?(?:in_?)?([0-9]{1,4})")
_UNDER_WAY = re.compile(r"transit|on_order|open_|arriv|inbound|incoming|^due|^(week|month|day|period|w)_?\d")
_LAYOUT = (
    "Use the columns sku, on_hand, backlog, and due_in_1, due_in_2, ... for what arrives in so many periods."
)


def read_stock(content: bytes, name: str, decimal: str | None = None) -> tuple[list[Stock], list[str]]:
    """The stocks, and notes on what was left out. A row with no figure at all is left out."""

    def is_number(column: str) -> bool:
        return column in (*_NAMES["on_hand"], *_NAMES["backlog"]) or bool(_DUE.fullmatch(column))

    table = read_plain_table(
        content,
        name,
        text_columns=lambda c: bool(c) and not is_number(c),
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
    if not due and (
        unread := [c for c in unused if _UNDER_WAY.search(c) and table[c].str.contains("[1-9]").any()]
    ):
        message = "This looks like open shipments, but does not say plainly when they arrive."
        raise InputError([Problem(message, _LAYOUT, column=unread[0])])
    filled = table[[c for c in table if c in due or c in ("on_hand", "backlog")]].notna().any(axis=1)
    stocks, problems, times = [], [], Counter(table["sku"][filled])
    for row, cells in table[filled].fillna(dict.fromkeys([*due, "backlog"], 0.0)).to_dict("index").items():
        if not cells["sku"]:
            problems.append(Problem("The product is missing.", "Enter its code or name.", row, "sku"))
        elif times[cells["sku"]] > 1:
            problems.append(
                Problem("The product is listed twice.", "Give it one row.", row, "sku", cells["sku"])
            )
        arrivals = by_arrival((periods, cells[column]) for column, periods in due.items())
        try:
            stocks.append(Stock(cells["sku"], cells["on_hand"], cells.get("backlog", 0.0), arrivals, row))
        except InputError as error:
            problems += error.problems
    if problems or not stocks:
        raise InputError(problems or [Problem("No row has a stock figure.", "Fill in on_hand.")])
    notes = [] if filled.all() else [f"Left out, having no figures: {some_of(table['sku'][~filled])}."]
    if unused:
        notes.append(f"Columns not used: {some_of(unused)}. {_LAYOUT}")
    return stocks, notes
