"""A target such as "42% by 2030", year by year, at today's demand and prices."""

from dataclasses import dataclass

from dms_core.analysis.outcome import Outcome
from dms_core.model import DmsError, Target, UnreachableTargetError
from dms_core.solver import Planner

FIRST_YEAR, LAST_YEAR = 1990, 2100


@dataclass(frozen=True)
class Year:
    year: int
    cut_percent: float
    cap_tonnes: float
    #: The plan under the cap, or the cleanest plan where the cap is out of reach.
    outcome: Outcome
    reachable: bool

    @property
    def shortfall_tonnes(self) -> float:
        """What has to be cut by other means than mode choice."""
        return 0.0 if self.reachable else self.outcome.plan.emission_tonnes_per_year - self.cap_tonnes


def pathway(planner: Planner, percent: float, base_year: int, target_year: int) -> list[Year]:
    """The cap falls by the same number of tonnes each year, from the baseline in `base_year`."""
    if not FIRST_YEAR <= base_year < target_year <= LAST_YEAR:
        raise DmsError(
            f"The path runs from {base_year} to {target_year}. Give a target year after the base year, "
            f"both between {FIRST_YEAR} and {LAST_YEAR}."
        )
    final, years = Target.below_baseline(percent).value, []
    baseline = planner.scale.baseline_kg * planner.scale.period.tonnes_per_year
    for year in range(base_year, target_year + 1):
        cut = final * ((year - base_year) / (target_year - base_year))
        try:
            outcome, reachable = Outcome.of(planner, Target.below_baseline(cut)), True
        except UnreachableTargetError:
            outcome, reachable = Outcome.of(planner, Target.reduce(100)), False
        years.append(Year(year, cut, baseline * (1 - cut / 100), outcome, reachable))
    return years


def first_year_out_of_reach(years: list[Year]) -> Year | None:
    return next((year for year in years if not year.reachable), None)
