"""A product list after its ships have had to go another way."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dms_core.model.assortment import Assortment
from dms_core.model.bounds import MAX_AMOUNT, MAX_LEAD_TIME
from dms_core.model.legs import leg_emissions
from dms_core.model.past import twelve_digits
from dms_core.model.supply import CANALS, Detour, Service, numbered


def canals_used(products: Assortment) -> list[str]:
    services, _ = numbered((*products.fast_service, *products.slow_service))
    used = {detour.canal for each in services for detour in each.detours}
    return [canal for canal in CANALS if canal in used]


def detours_round(canal: str, services: Sequence[Service | None]) -> list[Detour | None]:
    return [
        next((way for way in each.detours if way.canal == canal), None) if each else None for each in services
    ]


def with_canal_closed(products: Assortment, canal: str) -> Assortment:
    return rerouted(
        products, *(detours_round(canal, each) for each in (products.fast_service, products.slow_service))
    )


def rerouted(
    products: Assortment, fast: Sequence[Detour | None], slow: Sequence[Detour | None]
) -> Assortment:
    """With each product's detour added to its distance, lead time and emission. Freight stays as it is."""
    changes: dict[str, Any] = {}
    for speed, detours in (("fast", fast), ("slow", slow)):
        if any(detours):
            changes |= _added(products, speed, detours)
    if "fast_lead_time" in changes:
        slowest = changes.get("slow_lead_time", products.slow_lead_time)
        changes["slow_lead_time"] = np.maximum(slowest, changes["fast_lead_time"])
    return replace(products, **changes) if changes else products


def _added(products: Assortment, speed: str, detours: Sequence[Detour | None]) -> dict[str, Any]:
    periods, distance, emission, services = (
        getattr(products, f"{speed}_{name}") for name in ("lead_time", "distance_km", "emission", "service")
    )
    km, days = np.array([(each.km, each.days) if each else (0, 0) for each in detours], dtype=float).T
    usual_km, usual_days = np.array(
        [(each.way and each.way.km, each.days) if each else (None, None) for each in services], dtype=float
    ).T
    length = products.period.days
    # The days before rounding, where they are still this product's.
    before = np.where(np.ceil(usual_days / length - 1e-9) == periods, usual_days, periods * length)
    sea = next((factor for factor in products.factors if factor.mode == "sea"), None)
    with np.errstate(all="ignore"):
        more = emission * km / np.where(distance > 0, distance, usual_km)
    if sea:
        by_factor = sea.per_tonne_km * products.weight_kg * km / 1000
        more = np.where(leg_emissions(products, speed)[2], by_factor, more)
    return {
        f"{speed}_lead_time": np.minimum(np.ceil((before + days) / length - 1e-9), MAX_LEAD_TIME),
        f"{speed}_distance_km": distance + km,
        f"{speed}_emission": np.where(
            km > 0, np.minimum(twelve_digits(emission + more), MAX_AMOUNT), emission
        ),
    }
