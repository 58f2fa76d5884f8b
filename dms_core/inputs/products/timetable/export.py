"""A list's timetables as columns that read back to the same."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from dms_core.inputs.columns import (
    BUYING,
    CAN_ORDER,
    CLOSED,
    CLOSURES,
    CYCLE,
    LAST_SALE_DAY,
    MOST_COLUMNS,
    ORDER_CYCLE,
    ORDER_DAY,
    PLAN_START,
    PRODUCTION,
    PRODUCTION_DAYS,
    PRODUCTION_TIME,
    heading_of,
    is_timetable_name,
    lone_lead_time,
    timetable_parts,
)
from dms_core.model import Assortment, plan_start
from dms_core.model.supply import closures_text
from dms_core.sheets import Findings, Header, Table


def carried_timetables(products: Assortment) -> dict[str, str]:
    """The carried columns that read as part of a timetable, by the name of what they would give."""
    labels = [name for name in products.carried if heading_of(name).topics - {"idle", "other", "supplier"}]
    if not (own := {label: products.carried[label] for label in labels[:MOST_COLUMNS]}):
        return {}
    table = Table(tuple(Header(name, name) for name in own), pd.DataFrame(own))
    found = timetable_parts(table, list(own), {}, Findings())
    if not found.keys() & PRODUCTION and (label := lone_lead_time(table, found.values())):
        found[PRODUCTION_DAYS] = label
    return found


def timetable_columns(products: Assortment) -> dict[str, Any]:
    """Also those that the list lacks, if a carried column would otherwise be read in their place."""
    # A carried column under one of the planner's own names is written under another.
    lookalikes = {
        name for name, label in carried_timetables(products).items() if not is_timetable_name(label)
    }
    blank = [""] * len(products)
    columns: dict[str, Any] = {}
    for name, names in ((PRODUCTION_TIME, PRODUCTION), (ORDER_CYCLE, CYCLE)):
        if np.isfinite(periods := getattr(products, name)).any() or lookalikes & {*names}:
            columns[name] = periods
    if products.order_day or ORDER_DAY in lookalikes:
        columns[ORDER_DAY] = day_texts(products.order_day) or blank
    if products.closed or lookalikes & {*CLOSURES}:
        written = {id(row): closures_text(row) for row in {id(row): row for row in products.closed}.values()}
        columns[CLOSED] = [written[id(row)] for row in products.closed] or blank
    if not products.can_order.all() or lookalikes & {*BUYING}:
        columns[CAN_ORDER] = np.where(products.can_order, "yes", "no")
    if products.last_sale_day or LAST_SALE_DAY in lookalikes:
        columns[LAST_SALE_DAY] = day_texts(products.last_sale_day) or blank
    if (start := plan_start(products)) and (products.order_day or products.closed or products.last_sale_day):
        columns[PLAN_START] = str(start)
    return columns


def day_texts(days: Sequence[date | None]) -> list[str]:
    return [str(day or "") for day in days]
