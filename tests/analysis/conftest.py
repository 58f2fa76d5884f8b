import numpy as np
import pytest

from tests.instances import products


@pytest.fixture(scope="module")
def five():
    """Certain demand of 10 a week, and fast is cheaper. Going slow cuts 10 × (1, 2, 3, 4, 10) kg."""
    columns = {"fast_emission": np.array([2, 3, 4, 5, 11]), "slow_cost": np.array([1.1, 3, 7, 5, 51])}
    extras = {"weight_kg": 2.0, "fast_distance_km": 100.0, "slow_distance_km": 300.0, "slow_road_km": 10.0}
    labels = {"fast_mode": ("air",) * 5, "slow_mode": ("sea",) * 5, "carried": {"group": tuple("aabbb")}}
    return products(
        5, demand_mean=10, demand_std=0, fast_cost=1, slow_emission=1, **columns, **extras, **labels
    )
