"""A product list's columns, from the many forms in which they may be given to the one that is kept."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dms_core.model.bounds import MAX_PRODUCTS
from dms_core.model.columns import Column
from dms_core.model.errors import InputError, Problem
from dms_core.model.supply import closure_rows, delay_rows, settled_rows

SERVICE_COLUMNS = ("fast_service", "slow_service")


def full_columns(
    given: Mapping[str, Any], declared: Mapping[str, Column], carried: Mapping[str, Sequence[str]]
) -> dict[str, Any]:
    """Every declared column with an entry for each product, but for tuples that may stay empty."""
    count = len(given["sku"])
    if not 0 < count <= MAX_PRODUCTS:
        remedy = f"Give between 1 and {MAX_PRODUCTS:,}."
        raise InputError([Problem(f"The list has {count:,} products.", remedy)])
    columns = {name: each.filled(given[name], count) for name, each in declared.items()}
    columns["slow_delay_chances"] = delay_rows(given["slow_delay_chances"], count)
    columns["closed"] = closure_rows(given["closed"], count)
    if given["fast_service"] or given["slow_service"]:
        columns |= {name: columns[name] or (None,) * count for name in SERVICE_COLUMNS}
    filled = [(name, values) for name, values in columns.items() if len(values)]
    for name, values in (*filled, *carried.items()):
        if len(values) != count:
            message = f"{len(values)} values for {count} products."
            raise InputError([Problem(message, "Give one for each product.", column=name)])
    for quantity in ("lead_time", "cost", "emission"):
        fast, slow = columns[f"fast_{quantity}"], columns[f"slow_{quantity}"]
        columns[f"fast_{quantity}"] = np.where(columns["has_fast"], fast, slow)
        columns[f"slow_{quantity}"] = np.where(columns["has_slow"], slow, fast)
    return columns


def in_one_form(columns: dict[str, Any]) -> dict[str, Any]:
    """Sound columns, in which a value that makes no difference is written as none."""
    final, has_slow = dict(columns), columns["has_slow"]
    for name in ("fast_lead_time", "slow_lead_time"):
        final[name] = columns[name].astype(np.int64)
    for name, counts in (
        (
            "slow_minimum_order",
            (columns["slow_minimum_order"] > 0) & (has_slow | (columns["production_time"] > 0)),
        ),
        ("production_time", columns["production_time"] > 0),
        ("order_cycle", columns["order_cycle"] > 1),
    ):
        final[name] = np.where(counts, columns[name], np.nan)
    final["slow_delay_chances"] = settled_rows(columns["slow_delay_chances"], has_slow)
    in_cycles = np.isfinite(final["order_cycle"])
    final["order_day"] = tuple(
        day if in_cycles[index] else None for index, day in enumerate(columns["order_day"])
    )
    for name in ("order_day", "closed", "last_sale_day"):
        final[name] = final[name] if any(final[name]) else ()
    return final


def rows_of(values: Any, rows: list[int]) -> Any:
    """These entries of an array or a tuple. An empty tuple stays empty."""
    if isinstance(values, np.ndarray):
        return values[rows]
    return tuple(values[index] for index in rows) if len(values) else ()
