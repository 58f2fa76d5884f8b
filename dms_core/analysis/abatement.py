"""Which products make the cut, and at what cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dms_core.analysis.lane_flows import NO_LANE
from dms_core.model import Assortment, Baseline, DmsError, Floats, Ints, Plan, some_of

SHORT_LIST_SHARE = 0.8
LANE = "lane"


@dataclass(frozen=True, eq=False)
class Abatement:
    """Each product's change from the cheapest plan or the baseline, a year."""

    plan: Plan
    before: Plan | Baseline

    @property
    def cut_tonnes(self) -> Floats:
        change = self.before.products.emission_kg - self.plan.products.emission_kg
        change[np.abs(change) <= 1e-11 * self.plan.products.emission_kg] = 0.0
        return change * self.plan.assortment.period.tonnes_per_year

    @property
    def extra_cost(self) -> Floats:
        return (self.plan.products.cost - self.before.products.cost) * self.plan.assortment.period.per_year

    @property
    def cost_per_tonne(self) -> Floats:
        """NaN for a product that cuts nothing."""
        return _per_tonne(self.extra_cost, self.cut_tonnes)

    @property
    def cheapest_first(self) -> Ints:
        """The products that cut, by their average cost of a tonne."""
        return np.argsort(self.cost_per_tonne, kind="stable")[: int((self.cut_tonnes > 0).sum())]

    @property
    def largest_first(self) -> Ints:
        """The products that cut, by their tonnes."""
        cut = self.cut_tonnes
        return np.argsort(-cut, kind="stable")[: int((cut > 0).sum())]

    @property
    def short_list(self) -> Ints:
        """The fewest products that together give 80% of the cut, largest first."""
        order = self.largest_first
        return order[: int(np.searchsorted(np.cumsum(self.share_of_cut(order)), SHORT_LIST_SHARE)) + 1]

    def share_of_cut(self, products: Ints) -> Floats:
        cut = np.maximum(self.cut_tonnes, 0.0)
        return cut[products] / (cut.sum() or 1.0)

    def totals_by(self, column: str) -> pd.DataFrame:
        """A row for each value of one of `groupings`, largest cut first."""
        assortment = self.plan.assortment
        before = "baseline" if isinstance(self.before, Baseline) else "cheapest_plan"
        tonnes = assortment.period.tonnes_per_year
        table = pd.DataFrame(
            {
                "group": groups_of(assortment, column),
                "products": 1,
                f"{before}_tonnes_per_year": self.before.products.emission_kg * tonnes,
                "emission_tonnes_per_year": self.plan.products.emission_kg * tonnes,
                "cut_tonnes_per_year": self.cut_tonnes,
                "extra_cost_per_year": self.extra_cost,
            }
        )
        totals = table.groupby("group", as_index=False).sum()
        totals["cost_per_tonne"] = _per_tonne(totals["extra_cost_per_year"], totals["cut_tonnes_per_year"])
        return totals.sort_values("cut_tonnes_per_year", ascending=False, kind="stable", ignore_index=True)


def groupings(products: Assortment) -> list[str]:
    """What products can be grouped by: the carried columns, and "lane". The most telling comes first."""
    own = products.groupings
    return [*own[:1], *([LANE] if products.fast_service and LANE not in own else []), *own[1:]]


def groups_of(products: Assortment, column: str) -> Sequence[str]:
    """Each product's group. A product's lane is that of its slow mode, or else of its fast one."""
    if column in products.carried:
        return products.carried[column]
    if column not in (known := groupings(products)):
        others = f"Use one of {some_of(known)}." if known else "Add it to the list."
        raise DmsError(f"The list has no column '{column}' to group by. {others}")
    services = (slow or fast for slow, fast in zip(products.slow_service, products.fast_service, strict=True))
    return [service.lane if service else NO_LANE for service in services]


def _per_tonne(cost: Floats, tonnes: Floats) -> Floats:
    return cost / np.where(tonnes > 0, tonnes, np.nan)
