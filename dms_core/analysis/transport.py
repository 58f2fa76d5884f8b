"""A plan's freight by mode of transport, as carbon accounts ask for it."""

import numpy as np
import pandas as pd

from dms_core.model import Plan

_AMOUNTS = ["goods_tonnes_per_year", "tonne_km_per_year", "emission_tonnes_per_year"]


def transport_by_mode(plan: Plan) -> pd.DataFrame:
    """A total is empty if any product in it lacks a weight or a distance.

    A road leg's tonne-km stand in a row of their own; its emission is counted with the main leg.
    """
    products, share, legs = plan.assortment, plan.products.fast_share, []
    for speed, part in (("fast", share), ("slow", 1 - share)):
        units = products.demand_mean * part * products.period.tonnes_per_year
        goods, road_km = units * products.weight_kg, getattr(products, f"{speed}_road_km")
        modes = [mode or f"{speed} mode" for mode in getattr(products, f"{speed}_mode")]
        distance, emission = (getattr(products, f"{speed}_{name}") for name in ("distance_km", "emission"))
        legs.append(_leg(modes, goods, goods * distance, units * emission)[units > 0])
        legs.append(
            _leg("road, before or after", goods, goods * road_km, np.nan)[(units > 0) & (road_km > 0)]
        )
    return pd.concat(legs).groupby("mode", as_index=False)[_AMOUNTS].sum(skipna=False)


def _leg(mode: object, *amounts: object) -> pd.DataFrame:
    return pd.DataFrame({"mode": mode, **dict(zip(_AMOUNTS, amounts, strict=True))})
