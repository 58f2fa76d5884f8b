"""What moves on each lane by each mode, under the baseline and under a plan."""

from dataclasses import dataclass

import numpy as np

from dms_core.model import Floats, Plan
from dms_core.model.supply import Service, numbered

NO_LANE = "No lane given"


@dataclass(frozen=True)
class Load:
    """A year's. The tonnes of goods are NaN if a weight is unknown."""

    goods_tonnes: float
    emission_tonnes: float
    freight_cost: float


@dataclass(frozen=True)
class Flow:
    #: One of those that share the lane, speed and mode; None for the products without a lane.
    service: Service | None
    speed: str
    mode: str
    #: Their places in the list.
    products: frozenset[int]
    baseline: Load
    planned: Load

    @property
    def lane(self) -> str:
        return self.service.lane if self.service else NO_LANE


def flows_on_lanes(plan: Plan, baseline_share: Floats) -> list[Flow]:
    """In the order of their lanes' names. `baseline_share` is each product's fast share."""
    products, flows = plan.assortment, []
    demand = products.demand_mean * products.period.per_year
    for speed in ("fast", "slow"):
        services, numbers = numbered(getattr(products, f"{speed}_service") or (None,) * len(products))
        groups: dict[tuple[str, str], list[int]] = {}
        for place in np.flatnonzero(getattr(products, f"has_{speed}")).tolist():
            lane = services[numbers[place]].lane if numbers[place] >= 0 else ""
            groups.setdefault((lane, getattr(products, f"{speed}_mode")[place]), []).append(place)
        per_unit = np.array(
            [
                products.weight_kg / 1000,
                getattr(products, f"{speed}_emission") / 1000,
                getattr(products, f"{speed}_cost"),
            ]
        )
        amounts = [
            np.where(units > 0, per_unit * units, 0.0)
            for share in (baseline_share, plan.products.fast_share)
            for units in [demand * (share if speed == "fast" else 1 - share)]
        ]
        for (lane, mode), places in groups.items():
            service = services[numbers[max(places, key=demand.__getitem__)]] if lane else None
            loads = (Load(*each[:, places].sum(axis=1).tolist()) for each in amounts)
            flows.append(Flow(service, speed, mode or f"{speed} mode", frozenset(places), *loads))
    return sorted(flows, key=lambda flow: flow.lane)
