"""Files to fill in, made from the schema."""

import csv
import io
from collections.abc import Sequence
from datetime import datetime

from dms_core.inputs.columns import (
    CAN_ORDER,
    CHANCES,
    CLOSED,
    CYCLE_DAYS,
    DELAY_DAYS,
    HISTORY_COLUMNS,
    LAST_SALE_DAY,
    MINIMUM,
    ON_TIME,
    ORDER_CYCLE,
    ORDER_DAY,
    PACK,
    PRODUCT_COLUMNS,
    PRODUCTION_DAYS,
    PRODUCTION_TIME,
    Column,
    Group,
)
from dms_core.model import choice
from dms_core.resources import DATA_FOLDER

TEMPLATES = {
    "products": "Product list in business units",
    "model": "Product list in model units",
    "history": "Sales history",
    "settings": "Settings for the command line",
}


def _columns(kind: str) -> list[Column]:
    if kind == "history":
        return [column for column in HISTORY_COLUMNS.values() if column.examples]
    groups = (Group.KEY, Group.MODEL if kind == "model" else Group.BUSINESS)
    columns = [column for column in PRODUCT_COLUMNS.values() if column.group in groups and column.examples]
    delays = (CHANCES,) if kind == "model" else (ON_TIME, DELAY_DAYS)
    times = (PRODUCTION_TIME, ORDER_CYCLE) if kind == "model" else (PRODUCTION_DAYS, CYCLE_DAYS)
    optional = (PACK, MINIMUM, *delays, *times, ORDER_DAY, CLOSED, CAN_ORDER, LAST_SALE_DAY)
    return columns + [PRODUCT_COLUMNS[name] for name in optional]


def _rows(kind: str) -> list[Sequence[str | float]]:
    columns = _columns(kind)
    return [[column.name for column in columns], *zip(*(column.examples for column in columns), strict=True)]


def template(kind: str, workbook: bool = False) -> bytes:
    """A header and two example rows; a workbook adds a sheet that explains each column."""
    kind = choice(kind, TEMPLATES, "template")
    if kind == "settings":
        return (DATA_FOLDER / "templates" / "settings.toml").read_bytes()
    if workbook:
        return _workbook(kind)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(_rows(kind))
    return text.getvalue().encode()


def _workbook(kind: str) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        book.set_properties({"title": TEMPLATES[kind], "created": datetime(2026, 1, 1)})
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        percent = book.add_format({"num_format": "0%"})
        sheet = book.add_worksheet("Sales" if kind == "history" else "Products")
        guide = book.add_worksheet("Guide")
        guide.write_row(0, 0, ("Header", "Given in", "Meaning"), bold)
        for place, column in enumerate(_columns(kind)):
            # Text format keeps the zeros of a code such as 007.
            style = text if column.name in ("sku", CHANCES) else percent if column.kind.is_share else None
            sheet.set_column(place, place, max(len(column.name) + 3, 12), style)
            guide.write_row(place + 1, 0, (column.name, column.kind.value, column.meaning))
        for place, row in enumerate(_rows(kind)):
            sheet.write_row(place, 0, row, None if place else bold)
        sheet.freeze_panes(1, 1)
        guide.autofit()
    return content.getvalue()
