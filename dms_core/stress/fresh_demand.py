"""A check on the simulator: steady levels, replayed on random demand that the planner has never seen."""

import math
from dataclasses import dataclass

import numpy as np

from dms_core.model import KG_PER_TONNE, Bools, DmsError, Floats, Plan
from dms_core.simulator import Effort, Realised, half_width, replay_periods, replay_years, work_per_year
from dms_core.threads import Progress

EFFORT = Effort(precision=0.0025, wanted_years=1000, most_work=60e6)
_QUICK_WORK = 12e6
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Comparison:
    """A plan's own figure beside the replay's, with the 95% half-width of the latter."""

    stated: float
    realised: float
    half_width: float = 0.0

    @property
    def difference_percent(self) -> float:
        """NaN where something was realised and nothing stated."""
        if not self.stated:
            return math.nan if self.realised else 0.0
        return 100 * (self.realised / self.stated - 1)

    @property
    def half_width_percent(self) -> float:
        return 100 * self.half_width / self.stated if self.stated else 0.0


@dataclass(frozen=True, eq=False)
class FreshYears:
    """A plan on fresh simulated demand."""

    plan: Plan
    cost_per_year: Comparison
    emission_tonnes_per_year: Comparison
    products: Realised
    #: The emission of each simulated year.
    yearly_tonnes: Floats
    #: The looser figure that the plan's cap was tightened to keep, if it was.
    promised_tonnes: float | None = None

    @property
    def years(self) -> int:
        return len(self.yearly_tonnes)

    @property
    def limit_tonnes(self) -> float:
        """What a year is held against: the promise, the cap, or under a carbon price the stated emission."""
        if self.promised_tonnes is not None:
            return self.promised_tonnes
        return self.plan.limit_tonnes_per_year

    @property
    def usual_range_tonnes(self) -> tuple[float, float]:
        """Nine years in ten lie between these."""
        low, high = np.quantile(self.yearly_tonnes, [0.05, 0.95])
        return float(low), float(high)

    @property
    def chance_over_limit(self) -> float:
        return 1 - share_within(self.yearly_tonnes, self.limit_tonnes)

    @property
    def chance_interval(self) -> tuple[float, float]:
        """Wilson's 95% interval around `chance_over_limit`."""
        chance, spread = self.chance_over_limit, 1.96**2 / self.years
        reach = math.sqrt(spread * (chance * (1 - chance) + spread / 4))
        low, high = ((chance + spread / 2 + side * reach) / (1 + spread) for side in (-1, 1))
        return max(low, 0.0), min(high, 1.0)


def over_limit(yearly_tonnes: Floats, limit_tonnes: float) -> Bools:
    return yearly_tonnes > limit_tonnes * (1 + _ROUNDING)


def share_within(yearly_tonnes: Floats, limit_tonnes: float) -> float:
    return float((~over_limit(yearly_tonnes, limit_tonnes)).mean())


def replay_plan(plan: Plan, periods: int, seed: int = 0) -> Realised:
    """Each product's realised `cost` and `emission_kg` a period, over this many periods of fresh demand."""
    require_steady_levels(plan)
    if periods < 1:
        raise DmsError(f"The replay is {periods} periods long. Give 1 or more.")
    return replay_periods(plan.products, periods, seed)


def require_steady_levels(plan: Plan) -> None:
    if plan.products.follows_forecast:
        raise DmsError(
            "These levels follow a forecast, so they cannot be replayed as fixed. Back-test the plan."
        )


def is_quick(plan: Plan) -> bool:
    """Whether `fresh_years` should take a few seconds at most."""
    return work_per_year(plan.assortment) * EFFORT.wanted_years <= _QUICK_WORK


def fresh_years(
    plan: Plan, seed: int = 0, progress: Progress | None = None, effort: Effort = EFFORT
) -> FreshYears:
    """Replay whole years until cost and emission are precise enough, or the effort is spent."""
    require_steady_levels(plan)
    years = replay_years(plan.products, seed, "backtest", effort, progress=progress)
    tonnes = years.emission_kg / KG_PER_TONNE
    return FreshYears(
        plan,
        Comparison(plan.cost_per_year, float(years.cost.mean()), half_width(years.cost)),
        Comparison(plan.emission_tonnes_per_year, float(tonnes.mean()), half_width(tonnes)),
        years.products,
        tonnes,
    )
