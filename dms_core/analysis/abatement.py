"""Which products make the cut, and at what cost."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dms_core.model import DmsError, Floats, Ints, Plan, some_of

SHORT_LIST_SHARE = 0.8


@dataclass(frozen=True, eq=False)
class Abatement:
    """Each product's change from the cheapest plan, a year."""

    plan: Plan
    cheapest: Plan

    @property
    def cut_tonnes(self) -> Floats:
        change = self.cheapest.products.emission_kg - self.plan.products.emission_kg
        return change * self.plan.assortment.period.tonnes_per_year

    @property
    def extra_cost(self) -> Floats:
        return (self.plan.products.cost - self.cheapest.products.cost) * self.plan.assortment.period.per_year

    @property
    def cost_per_tonne(self) -> Floats:
        """NaN for a product that cuts nothing."""
        return _per_tonne(self.extra_cost, self.cut_tonnes)

    @property
    def cheapest_first(self) -> Ints:
        """The products that cut, in the order of the abatement cost curve."""
        return np.argsort(self.cost_per_tonne, kind="stable")[: int((self.cut_tonnes > 0).sum())]

    @property
    def short_list(self) -> Ints:
        """The fewest products that together give 80% of the cut, largest first."""
        cut = np.maximum(self.cut_tonnes, 0.0)
        order = np.argsort(-cut, kind="stable")
        running = np.cumsum(cut[order])
        return order[: int(np.searchsorted(running, SHORT_LIST_SHARE * running[-1])) + 1 if cut.any() else 0]

    def share_of_cut(self, products: Ints) -> Floats:
        cut = np.maximum(self.cut_tonnes, 0.0)
        return cut[products] / cut.sum()

    def totals_by(self, column: str) -> pd.DataFrame:
        """A row for each value of a carried column, largest cut first."""
        assortment = self.plan.assortment
        if column not in assortment.carried:
            others = (
                f"Use one of {some_of(assortment.carried)}." if assortment.carried else "Add it to the list."
            )
            raise DmsError(f"The list has no column '{column}' to group by. {others}")
        tonnes = assortment.period.tonnes_per_year
        table = pd.DataFrame(
            {
                "group": assortment.carried[column],
                "products": 1,
                "cheapest_plan_tonnes_per_year": self.cheapest.products.emission_kg * tonnes,
                "emission_tonnes_per_year": self.plan.products.emission_kg * tonnes,
                "cut_tonnes_per_year": self.cut_tonnes,
                "extra_cost_per_year": self.extra_cost,
            }
        )
        totals = table.groupby("group", as_index=False).sum()
        totals["cost_per_tonne"] = _per_tonne(totals["extra_cost_per_year"], totals["cut_tonnes_per_year"])
        return totals.sort_values("cut_tonnes_per_year", ascending=False, kind="stable", ignore_index=True)


def _per_tonne(cost: Floats, tonnes: Floats) -> Floats:
    return cost / np.where(tonnes > 0, tonnes, np.nan)
