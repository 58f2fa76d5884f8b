"""Lanes as tables: what moves on them, and the figures that quotes can replace."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby, zip_longest
from typing import Any

import numpy as np
import pandas as pd

from dms_core.analysis import Flow, flows_on_lanes, transport_by_mode
from dms_core.model import Assortment, Plan
from dms_core.model.supply import Service, numbered
from dms_core.solver import Planner

_SPEEDS = ("fast", "slow")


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


def _by_lane(products: Assortment) -> dict[tuple[str, str], dict[str, list[Service]]]:
    """By lane and speed, a service a mode: the one with the roughest figures, else the commonest."""
    lanes: dict[tuple[str, str], dict[str, dict[str, Service]]] = defaultdict(lambda: defaultdict(dict))
    for speed in _SPEEDS:
        services, numbers = numbered(getattr(products, f"{speed}_service"))
        times = Counter(numbers)
        for number in sorted(range(len(services)), key=lambda e: (not services[e].is_rough, -times[e])):
            each = services[number]
            lanes[each.origin.title, each.destination.title][speed].setdefault(each.mode, each)
    return {ends: {speed: list(lanes[ends][speed].values()) for speed in _SPEEDS} for ends in sorted(lanes)}


def quote_table(products: Assortment) -> pd.DataFrame:
    """A row a lane, with the time and rate of both modes and where they came from, and the slow delays."""
    rows = []
    for (origin, destination), speeds in _by_lane(products).items():
        for pair in zip_longest(*speeds.values()):
            row: dict[str, object] = {"origin": origin, "destination": destination}
            for speed, each in zip(_SPEEDS, pair, strict=True):
                row |= {
                    f"{speed}_mode": each and each.mode,
                    f"{speed}_days": (each and each.days) or np.nan,
                    f"{speed}_cost_per_kg": (each and each.cost_per_kg) or np.nan,
                    f"{speed}_basis": _basis(each) if each else "",
                }
            on_time, days = (pair[1].on_time, pair[1].delay_days) if pair[1] else (None, None)
            row["slow_on_time_percent"] = np.nan if on_time is None else 100 * on_time
            row["slow_delay_days"] = np.nan if days is None else days
            rows.append(row)
    return pd.DataFrame(rows)


def _basis(service: Service) -> str:
    time, rate = service.time_basis, service.rate_basis
    return str(time) if time is rate else f"days: {time}, rate: {rate}"


def rate_card(products: Assortment) -> pd.DataFrame:
    """To send to a forwarder. Rough figures are left blank, so that they cannot come back as quotes."""
    rows = {
        (*ends, each.mode): (
            None if each.time_basis.is_rough else each.days,
            None if each.rate_basis.is_rough else each.cost_per_kg,
            each.on_time,
            each.delay_days,
        )
        for ends, speeds in _by_lane(products).items()
        for services in speeds.values()
        for each in services
        if each.mode
    }
    columns = ["origin", "destination", "mode", "days", "cost_per_kg", "on_time", "delay_days"]
    return pd.DataFrame([(*key, *figures) for key, figures in rows.items()], columns=columns)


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
        }
        for each in numbered((*products.fast_service, *products.slow_service))[0]
    ]
    return pd.DataFrame(rows).sort_values(["lane", "mode"], kind="stable", ignore_index=True)
