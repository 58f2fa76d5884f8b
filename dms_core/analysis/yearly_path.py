"""A target such as "42% by 2030", year by year, as demand grows and the modes get cleaner."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from dms_core.analysis.outcome import Outcome
from dms_core.model import (
    MAX_AMOUNT,
    MAX_TARGET,
    MIN_AMOUNT,
    ConflictingLimitsError,
    DmsError,
    FastCeiling,
    Floats,
    GroupCap,
    Pathway,
    Target,
    UnreachableTargetError,
)
from dms_core.solver import Planner
from dms_core.threads import Progress


@dataclass(frozen=True)
class BaseYear:
    """What the cut counts from, where that is not the planner's baseline."""

    year: int
    tonnes: float
    #: False: the year is still to come, and its tonnes are those expected with no change of modes.
    is_given: bool


@dataclass(frozen=True)
class Year:
    """Tonnes and money a year. The baseline, the three effects and nothing else add up to the emission."""

    year: int
    cut_percent: float
    cap_tonnes: float
    #: Of the plan under the cap, or of the cleanest plan where the cap is out of reach.
    emission_tonnes: float
    range_tonnes: tuple[float, float]
    cost: float
    #: Over that year's cheapest plan, and over the baseline's fast shares at that year's demand.
    extra_cost: float
    cost_over_baseline: float
    #: None where the cap is out of reach.
    carbon_price_per_tonne: float | None
    baseline_tonnes: float
    #: What growth adds at the baseline's fast shares and factors, and then what that year's factors add.
    growth_tonnes: float
    factor_tonnes: float
    #: None where the cut counts from `baseline_tonnes`.
    base: BaseYear | None = None

    @property
    def reachable(self) -> bool:
        return self.carbon_price_per_tonne is not None

    @property
    def unchanged_tonnes(self) -> float:
        """If every product kept its baseline fast share."""
        return self.baseline_tonnes + self.growth_tonnes + self.factor_tonnes

    @property
    def mode_choice_tonnes(self) -> float:
        """Negative: a cut."""
        return self.emission_tonnes - self.unchanged_tonnes

    @property
    def effects(self) -> dict[str, float]:
        """In the order in which they are counted."""
        return {
            "demand": self.growth_tonnes,
            "the change in factors": self.factor_tonnes,
            "mode choice": self.mode_choice_tonnes,
        }

    @property
    def shortfall_tonnes(self) -> float:
        """What has to be cut by other means than mode choice."""
        return 0.0 if self.reachable else self.emission_tonnes - self.cap_tonnes


def pathway(planner: Planner, path: Pathway, progress: Progress | None = None) -> list[Year]:
    """The cap falls by the same number of tonnes each year, from the emission of the base year."""
    years: list[Year] = []
    base = _base_year(planner, path)
    for year in path.planned_years:
        if progress:
            progress(len(years), len(path.planned_years))
        try:
            years.append(_year(planner, path, year, base))
        except ConflictingLimitsError as error:
            raise DmsError(
                f'By {year}, no plan meets the limit "{error.limits[-1]}" any more. Raise it, or end the'
                " path earlier."
            ) from None
    return years


def _base_year(planner: Planner, path: Pathway) -> BaseYear | None:
    if path.base_tonnes is not None:
        return BaseYear(path.base_year, path.base_tonnes, is_given=True)
    if path.base_year == path.list_year:
        return None
    times, fast, slow = _multiples(path, path.base_year)
    then = _changed(planner.unlimited if planner.limits else planner, times, fast, slow)
    return BaseYear(path.base_year, times * then.baseline.emission_tonnes_per_year, is_given=False)


def _multiples(path: Pathway, year: int) -> list[float]:
    """Demand, the fast mode's factor and the slow mode's in `year`, as multiples of the list's."""
    percents = path.growth_percent, path.fast_factor_percent, path.slow_factor_percent
    return [(1 + percent / 100) ** (year - path.list_year) for percent in percents]


def _year(planner: Planner, path: Pathway, year: int, base: BaseYear | None) -> Year:
    """Demand grows with its swings and order sizes, and a plan with it: every figure is `times` as large.

    The year is therefore solved at today's demand, with the cap and the limits divided by that.
    """
    times, fast, slow = _multiples(path, year)
    baseline = planner.baseline.emission_tonnes_per_year
    cut = path.cut_percent * ((year - path.base_year) / (path.target_year - path.base_year))
    cap = (base.tonnes if base else baseline) * (1 - cut / 100)
    then = _changed(planner, times, fast, slow)
    try:
        outcome = Outcome.of(then, Target.cap(min(cap / times, MAX_TARGET)))
        price = outcome.plan.carbon_price_per_tonne
    except UnreachableTargetError:
        outcome, price = Outcome.of(then, Target.reduce(100)), None
    low, high = outcome.range_tonnes or (np.nan, np.nan)
    return Year(
        year,
        cut,
        cap,
        times * outcome.plan.emission_tonnes_per_year,
        (times * low, times * high),
        times * outcome.plan.cost_per_year,
        times * outcome.from_cheapest.extra_cost,
        times * outcome.from_baseline.extra_cost,
        price,
        baseline,
        (times - 1) * baseline,
        times * (then.baseline.emission_tonnes_per_year - baseline),
        base,
    )


def _changed(planner: Planner, times: float, fast: float, slow: float) -> Planner:
    products = planner.assortment
    limits = tuple(
        replace(each, tonnes_per_year=min(each.tonnes_per_year / times, MAX_TARGET))
        if isinstance(each, GroupCap | FastCeiling)
        else each
        for each in planner.limits
    )
    if fast == slow == 1 and limits == planner.limits:
        return planner

    def scaled(emission: Floats, factor: float) -> Floats:
        return np.where(emission > 0, np.clip(emission * factor, MIN_AMOUNT, MAX_AMOUNT), 0.0)

    changed = replace(
        products,
        fast_emission=scaled(products.fast_emission, fast),
        slow_emission=scaled(products.slow_emission, slow),
    )
    return Planner(changed, policy=planner.policy, seed=planner.seed, limits=limits)


def first_year_out_of_reach(years: Iterable[Year]) -> Year | None:
    return next((year for year in years if not year.reachable), None)
