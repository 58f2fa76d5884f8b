"""A saved plan with all that made it. `documents` writes and reads it."""

from dataclasses import dataclass
from typing import Any

from dms_core.analysis import Outcome
from dms_core.model import (
    Assortment,
    DmsError,
    Plan,
    PlanSettings,
    Promise,
    Scale,
    Target,
    TargetKind,
    YearSoFar,
)

MAX_NAME_LENGTH = 120

#: How the dashboard made a list, as a `Draft` stores it.
Source = dict[str, Any] | None


@dataclass(frozen=True)
class Scenario:
    """A named plan with all that made it. Its figures are the stored ones: reading it simulates nothing."""

    name: str
    settings: PlanSettings
    outcome: Outcome
    source: Source = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", " ".join(self.name.split()))
        if not 0 < len(self.name) <= MAX_NAME_LENGTH:
            raise DmsError(f"Give the scenario a name of 1 to {MAX_NAME_LENGTH} characters.")

    @property
    def assortment(self) -> Assortment:
        return self.outcome.listed

    @property
    def promise(self) -> Promise | None:
        """Where the year is steered without one, the target's cap stands for it."""
        settings = self.settings
        if settings.promise or not settings.year:
            return settings.promise
        return promise_of_target(self.outcome.scale, settings.target, settings.year)

    def is_steered_as(self, settings: PlanSettings) -> bool:
        """Whether neither is steered, or both are, on the same cap and the same tonnes so far."""
        own, other = self.settings.year, settings.year
        if own is None or other is None:
            return own is other
        return (self.promise, own.emitted_tonnes) == (settings.promise, other.emitted_tonnes)

    def drift(self, plan: Plan) -> str | None:
        """A warning if `plan`, solved anew from this scenario, is not the stored one."""
        stored = self.outcome.plan
        pairs = (
            (plan.cost_per_period, stored.cost_per_period),
            (plan.emission_kg_per_period, stored.emission_kg_per_period),
        )
        change = max(abs(new - old) / (max(abs(new), abs(old)) or 1) for new, old in pairs)
        if change < 1e-9:
            return None
        return (
            f"Solved again, '{self.name}' differs from its saved figures by {100 * change:.2g}%. "
            "It was saved by another version or on another kind of machine."
        )


def promise_of_target(scale: Scale, target: Target, year: YearSoFar) -> Promise | None:
    """None for a target that sets no cap."""
    if target.kind is TargetKind.CAP:
        return Promise(target.value, year.year_end)
    cap_kg = scale.cap_kg(target)
    return None if cap_kg is None else Promise(cap_kg * scale.period.tonnes_per_year, year.year_end)
