"""A product list as a table to read."""

import numpy as np
import pandas as pd

from dms_core.model import Assortment, Floats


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
    carried = {
        f"{name} " if name in (*columns, "Product") else name: text
        for name, text in assortment.carried.items()
    }
    first = dict(list(carried.items())[:1])
    return pd.DataFrame({"Product": assortment.sku, **first, **columns, **carried}).head(most_rows)


def _rounded(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        scale = 10.0 ** np.clip(3 - np.floor(np.log10(values)), 0, 15)
    return np.round(values * scale) / scale
