"""A plan's freight leg by leg and by mode, as carbon accounts ask for it."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from dms_core.model import Assortment, Floats, Plan, leg_emissions

_AMOUNTS = ["goods_tonnes_per_year", "tonne_km_per_year", "emission_tonnes_per_year"]
_SPLIT = ["tank_to_wheel_tonnes_per_year", "well_to_tank_tonnes_per_year"]
#: Each column, with the attribute of a `Factor` that it shows.
_FACTORS = {
    "factor_kg_per_tonne_km": "per_tonne_km",
    "tank_to_wheel_kg_per_tonne_km": "tank_to_wheel",
    "well_to_tank_kg_per_tonne_km": "well_to_tank",
    "factor_kg_per_tonne": "per_tonne",
}
_AS_GIVEN = "As given; no allowance added"
_GIVEN_SOURCE, _UNSPLIT = "Emission a unit, as given", "Within the main leg's emission"


def leg_table(plan: Plan) -> pd.DataFrame:
    """The accounts of `plan`, from which each tonne can be recomputed.

    Returns:
        A DataFrame with a row for each product and leg that carries goods. Its columns:

        sku, speed, leg, mode: `speed` is "fast" or "slow"; `leg` is "main", or "road" for the road before and
            after it, added together.
        origin, destination: "" without places.
        units_per_year, weight_kg, goods_tonnes_per_year: The actual mass, never the chargeable one.
        distance_km, distance_basis, tonne_km_per_year: The distance includes any allowance.
        factor_kg_per_tonne_km, tank_to_wheel_kg_per_tonne_km, well_to_tank_kg_per_tonne_km: The factor and
            its two parts. A part is NaN where it is not counted or not known.
        factor_kg_per_tonne: What the NTM set adds once a leg; else 0.
        given_kg_per_unit: Where the list gives an emission outright. The factors are then NaN.
        emission_tonnes_per_year: (tonne-km × factor + tonnes × factor a tonne) / 1,000; or units × the given
            kg / 1,000. The column adds up to the plan's emission.
        tank_to_wheel_tonnes_per_year, well_to_tank_tonnes_per_year, factor_source: Its split and source.
    """
    products, share = plan.assortment, plan.products.fast_share
    legs = [*_legs(products, "fast", share), *_legs(products, "slow", 1 - share)]
    return pd.concat(legs).sort_index(kind="stable").reset_index(drop=True)


def _legs(products: Assortment, speed: str, share: Floats) -> Iterator[pd.DataFrame]:
    units = products.demand_mean * share * products.period.per_year
    goods = units * products.weight_kg / 1000
    main, road, by_factors = leg_emissions(products, speed)
    services = getattr(products, f"{speed}_service") or (None,) * len(products)
    modes = [mode or f"{speed} mode" for mode in getattr(products, f"{speed}_mode")]
    bases = [each.distance_basis if each else _AS_GIVEN for each in services]
    road_bases = [each.road_basis if each else _AS_GIVEN for each in services]
    factors = {factor.mode: factor for factor in products.factors}
    for leg, mode, km, basis, kg in (
        ("main", modes, getattr(products, f"{speed}_distance_km"), bases, main),
        ("road", ["road"] * len(modes), getattr(products, f"{speed}_road_km"), road_bases, road),
    ):
        used = [
            factors[each] if fits else None for each, fits in zip(mode, by_factors & (km >= 0), strict=True)
        ]
        values: dict[str, Any] = {
            column: np.array([each and getattr(each, name) for each in used], dtype=float)
            for column, name in _FACTORS.items()
        }
        burnt, made, once = (values[column] for column in list(_FACTORS)[1:])
        table = pd.DataFrame(
            {
                "sku": products.sku,
                "speed": speed,
                "leg": leg,
                "mode": mode,
                "origin": [each.origin.title if each else "" for each in services],
                "destination": [each.destination.title if each else "" for each in services],
                "units_per_year": units,
                "weight_kg": products.weight_kg,
                "goods_tonnes_per_year": goods,
                "distance_km": km,
                "distance_basis": np.where(np.isnan(km), "", np.array(basis, dtype=object)),
                "tonne_km_per_year": goods * km,
                **values,
                "given_kg_per_unit": np.where(by_factors, np.nan, kg),
                "emission_tonnes_per_year": units * kg / 1000,
                _SPLIT[0]: goods * (once + km * burnt) / 1000,
                _SPLIT[1]: goods * km * made / 1000,
                "factor_source": [
                    each.source if each else _GIVEN_SOURCE if leg == "main" else _UNSPLIT for each in used
                ],
            }
        )
        yield table[(units > 0) & ((leg == "main") | (km > 0))]


def transport_by_mode(plan: Plan) -> pd.DataFrame:
    """The legs added up. A total is empty if any product in it lacks a weight or a distance.

    An emission that was given outright cannot be split, and stands apart from those that factors give.
    """
    legs = leg_table(plan)
    given, unsplit = (legs["factor_source"] == source for source in (_GIVEN_SOURCE, _UNSPLIT))
    also_computed = legs["mode"].isin(legs["mode"][~given & ~unsplit])
    legs.loc[given & also_computed, "mode"] += ", emission as given"
    legs.loc[unsplit, ["mode", "emission_tonnes_per_year"]] = "road, before or after", np.nan
    modes = legs.groupby("mode")
    table = modes[[*_AMOUNTS, *_SPLIT]].sum(skipna=False).join(modes[[*_FACTORS, "factor_source"]].first())
    return table.assign(distance_basis=modes["distance_basis"].agg(_kinds_of_basis)).reset_index()


def _kinds_of_basis(texts: Iterable[str]) -> str:
    """Each lane's text has its particulars between brackets at the end."""
    return ". ".join(sorted({text.partition(" [")[0] for text in set(texts)} - {""}))
