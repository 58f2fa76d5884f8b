from dataclasses import replace

import numpy as np
import pytest

from dms_core.model import Approach, Assortment, Plan, ProductPlans, Target
from dms_core.samples import Recipe, generate
from dms_core.solver import Planner
from tests.instances import TYPICAL

_TYPICAL = TYPICAL | {"demand_mean": 10.0, "demand_std": 6.0}


@pytest.fixture(scope="session")
def products_with():
    """Makes a list of typical products, with the given columns in place of the typical ones."""

    def make(count=1, **columns):
        return Assortment(sku=tuple(f"P{n}" for n in range(count)), **(_TYPICAL | columns))

    return make


@pytest.fixture(scope="session")
def plan_with():
    """Makes a plan from stock levels alone, with no solver behind it."""

    def make(products, fast=np.nan, slow=np.nan, cap=np.nan, cap_kg=None):
        levels = (np.full(len(products), level, dtype=float) for level in (fast, slow, cap))
        plans = ProductPlans(products, *levels, *np.zeros((5, len(products))))
        return Plan(Approach.DMS, Target.reduce(0), plans, cap_kg)

    return make


@pytest.fixture(scope="session")
def planner():
    """Ten test-bed products by the month, which keeps a simulated year short."""
    return Planner(replace(generate(Recipe(products=10)), period="month"))
