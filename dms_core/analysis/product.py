"""One product in depth."""

from dataclasses import dataclass

import numpy as np

from dms_core.model.demand import demand_law
from dms_core.model.plan import Plan
from dms_core.simulator.replay import Replay, replay


@dataclass(frozen=True)
class ProductYear:
    """One product's long-run figures, a year. The stock value is None without a unit value."""

    fast_share: float
    fill_rate: float
    stock_units: float
    stock_value: float | None
    cost: float
    emission_tonnes: float

    @classmethod
    def of(cls, plan: Plan, index: int) -> "ProductYear":
        products, period = plan.products, plan.assortment.period
        value = float(products.on_hand[index] * plan.assortment.unit_value[index])
        return cls(
            float(products.fast_share[index]),
            float(products.fill_rate[index]),
            float(products.on_hand[index]),
            None if np.isnan(value) else value,
            float(products.cost[index]) * period.per_year,
            float(products.emission_kg[index]) * period.tonnes_per_year,
        )


def simulated_year(plan: Plan, index: int, seed: int) -> Replay:
    """The demand follows from the seed alone, so moving the target changes only the orders."""
    products = plan.assortment
    fast_lead, slow_lead = int(products.fast_lead_time[index]), int(products.slow_lead_time[index])
    warm_up = 20 * (slow_lead + 1)
    demand = demand_law(products, index).sample(
        np.random.default_rng(seed), warm_up + products.period.per_year
    )
    return replay(plan.products.policy(index), fast_lead, slow_lead, demand, warm_up)
