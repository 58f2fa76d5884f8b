"""A unit's emission, leg by leg."""

import numpy as np

from dms_core.model.assortment import Assortment
from dms_core.model.units import Bools, Floats


def leg_emissions(products: Assortment, speed: str) -> tuple[Floats, Floats, Bools]:
    """kg CO2e a unit on the main leg and on the road legs, and where the list's factors give just that.

    Elsewhere the emission was given outright, or changed since, and all of it stands under the main leg.
    """
    whole, distance, road_km, modes = (
        getattr(products, f"{speed}_{name}") for name in ("emission", "distance_km", "road_km", "mode")
    )
    main, road = np.full(len(products), np.nan), np.where(road_km > 0, np.nan, 0.0)
    for factor in products.factors:
        main = np.where(
            np.array(modes) == factor.mode, factor.emission_kg(products.weight_kg, distance), main
        )
        if factor.mode == "road":
            road = np.where(road_km > 0, factor.emission_kg(products.weight_kg, road_km), 0.0)
    by_factors = np.isclose(main + road, whole, rtol=1e-9, atol=0)
    road = np.where(by_factors, road, 0.0)
    return whole - road, road, by_factors
