"""Lanes as tables: what moves on them, and by which ways."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from dms_core.analysis import Flow, flows_on_lanes, transport_by_mode
from dms_core.freight import rate_currency
from dms_core.model import Assortment, Plan
from dms_core.model.supply import numbered
from dms_core.solver import Planner


def lane_table(planner: Planner, plan: Plan) -> pd.DataFrame:
    """Totals by lane under `plan`, which is one of `planner`'s, beside the baseline's.

    The baseline is today where the list says how much goes fast today, and else the cheapest plan.

    Returns:
        A DataFrame with a row a lane, the plan's largest emission first. Its columns are `lane`, `products`,
        and then, each also with the prefix "baseline_": `goods_tonnes_per_year`, `fast_share_by_weight` (0 to
        1), `emission_tonnes_per_year` and `freight_cost_per_year`. Products without places share one row.
    """
    return lane_totals(flows_on_lanes(plan, planner.baseline.products.fast_share))


def lane_totals(flows: Sequence[Flow]) -> pd.DataFrame:
    rows = []
    for lane, group in groupby(flows, lambda flow: flow.lane):
        own = list(group)
        row: dict[str, Any] = {"lane": lane, "products": len(frozenset().union(*(e.products for e in own)))}
        before, after = _totals(own, "baseline"), _totals(own, "planned")
        for column in after:
            row |= {f"baseline_{column}": before[column], column: after[column]}
        rows.append(row)
    return pd.DataFrame(rows).sort_values(
        "emission_tonnes_per_year", ascending=False, kind="stable", ignore_index=True
    )


def _totals(flows: Sequence[Flow], when: str) -> dict[str, float]:
    loads = [getattr(flow, when) for flow in flows]
    goods = sum(load.goods_tonnes for load in loads)
    fast = sum(getattr(flow, when).goods_tonnes for flow in flows if flow.speed == "fast")
    return {
        "goods_tonnes_per_year": goods,
        "fast_share_by_weight": fast / (goods or np.nan),
        "emission_tonnes_per_year": sum(load.emission_tonnes for load in loads),
        "freight_cost_per_year": sum(load.freight_cost for load in loads),
    }


def shown_modes(plan: Plan) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The totals by mode and the factors behind them, without the columns that say nothing for this list."""
    table = transport_by_mode(plan)
    idle = [name for name in table.columns[1:] if table[name].isna().all() or (table[name] == "").all()]
    table = table.drop(columns={*idle, *["factor_kg_per_tonne"] * (not table["factor_kg_per_tonne"].any())})
    amounts = [name for name in table if name.endswith("_per_year")]
    return table[["mode", *amounts]], table.drop(columns=amounts)


def gateway_table(products: Assortment) -> pd.DataFrame:
    """A row a place, with the ports and airports that serve it."""
    found: dict[str, dict[str, set[str]]] = defaultdict(lambda: {"sea": set(), "air": set()})
    for each in numbered((*products.fast_service, *products.slow_service))[0]:
        if each.way and each.mode in ("sea", "air"):
            found[each.origin.title][each.mode].add(str(each.way.start))
            found[each.destination.title][each.mode].add(str(each.way.end))
    rows = [
        (place, *(", ".join(sorted(names)) for names in found[place].values())) for place in sorted(found)
    ]
    return pd.DataFrame(rows, columns=["place", "port", "airport"])


def route_table(products: Assortment) -> pd.DataFrame:
    """A row for each lane and mode, as it was planned."""
    rows = [
        {
            "lane": each.lane,
            "mode": each.mode,
            "from_gateway": str(each.way.start) if each.way else "",
            "to_gateway": str(each.way.end) if each.way else "",
            "distance_basis": each.distance_basis,
            "days": each.days or np.nan,
            "days_basis": str(each.time_basis),
            "cost_per_kg": each.cost_per_kg or np.nan,
            "rate_basis": str(each.rate_basis),
            "rate_currency": rate_currency(each.rate_basis, products.currency) if each.cost_per_kg else "",
        }
        for each in numbered((*products.fast_service, *products.slow_service))[0]
    ]
    return pd.DataFrame(rows).sort_values(["lane", "mode"], kind="stable", ignore_index=True)
