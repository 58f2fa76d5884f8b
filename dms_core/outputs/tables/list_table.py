"""A product list as a table to read."""

import numpy as np
import pandas as pd

from dms_core.inputs.products import carried_terms, day_texts
from dms_core.model import SIZE_COLUMNS, Assortment, Floats, percent, plan_start


def shown_table(assortment: Assortment, most_rows: int) -> pd.DataFrame:
    """The first products under headings with units, to four digits; a closed mode's cells are empty."""
    period, money = assortment.period, assortment.currency
    columns: dict[str, object] = {
        f"Demand a {period}": _rounded(assortment.demand_mean),
        "Deviation": _rounded(assortment.demand_std),
        f"Holding, {money} a {period}": _rounded(assortment.holding_cost),
        f"Backorder, {money} a {period}": _rounded(assortment.backorder_cost),
    }
    for name, heading in (
        ("lead_time", f"{period}s"),
        ("cost", f"{money} a unit"),
        ("emission", "kg CO2e a unit"),
    ):
        for speed, has in (("fast", assortment.has_fast), ("slow", assortment.has_slow)):
            values = _rounded(getattr(assortment, f"{speed}_{name}"))
            columns[f"{speed.capitalize()}, {heading}"] = np.where(has, values, np.nan)
    if np.isfinite(assortment.current_fast_share).any():
        columns["Fast today, %"] = np.round(100 * assortment.current_fast_share, 1)
    titles = {"order_multiple": "Case pack, units", "slow_minimum_order": "Minimum slow order, units"}
    columns |= {titles[name]: sizes for name, sizes in assortment.sizes.items()}
    if chances := assortment.slow_delay_chances:
        texts = {row: " · ".join(percent(100 * each) for each in row or (1,)) for row in set(chances)}
        columns[f"Slow, 0 · 1 · 2 … {period}s late"] = [texts[row] for row in chances]
    columns |= _timetable(assortment)
    # Where the user's own column says just the same, once is enough.
    repeated = {
        label
        for name, label in carried_terms(assortment).items()
        if name in SIZE_COLUMNS
        and np.array_equal(
            pd.to_numeric(assortment.carried[label], errors="coerce"),
            getattr(assortment, name),
            equal_nan=True,
        )
    }
    carried = {
        f"{name} " if name in (*columns, "Product") else name: text
        for name, text in assortment.carried.items()
        if name not in repeated
    }
    first = dict(list(carried.items())[:1])
    return pd.DataFrame({"Product": assortment.sku, **first, **columns, **carried}).head(most_rows)


def _timetable(assortment: Assortment) -> dict[str, object]:
    """Only the columns that the list has, and of its closures those that have not passed."""
    period, columns = assortment.period, dict[str, object]()
    for title, periods in (
        ("Production", assortment.production_time),
        ("Order cycle", assortment.order_cycle),
    ):
        if np.isfinite(periods).any():
            columns[f"{title}, {period}s"] = periods
    if assortment.order_day:
        columns["An order day"] = day_texts(assortment.order_day)
    if assortment.closed and (plan_day := plan_start(assortment)):
        coming = {
            row: ", ".join(str(each).replace("..", " to ") for each in row if each.last_day >= plan_day)
            for row in set(assortment.closed)
        }
        columns["Supplier closed"] = [coming[row] for row in assortment.closed]
    if not assortment.can_order.all():
        columns["Still bought"] = np.where(assortment.can_order, "yes", "no")
    if assortment.last_sale_day:
        columns["Sold until"] = day_texts(assortment.last_sale_day)
    return columns


def _rounded(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        scale = 10.0 ** np.clip(3 - np.floor(np.log10(values)), 0, 15)
    return np.round(values * scale) / scale
