"""Solves the base case and the sensitivity table on generated assortments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from dms_core.analysis import Lorenz, lorenz_curves
from dms_core.model import Approach, DmsError, Plan, Target
from dms_core.paper.published import SWEEP_TARGET, SWEEPS, TYPES, Sweep
from dms_core.samples import Recipe, generate
from dms_core.solver import Planner
from dms_core.threads import Progress, part_of


@dataclass(frozen=True)
class Solved:
    """One approach on one assortment at one target."""

    assortment_type: int
    seed: int
    approach: Approach
    reduce_percent: float
    cost_per_period: float
    emission_kg_per_period: float
    #: Over DMS: the paper's %SMS and %BMS.
    extra_cost_percent: float
    #: The paper's %F.
    fast_percent: float
    unused_cap_percent: float | None
    gap_percent: float | None


@dataclass(frozen=True)
class Swept:
    parameter: str
    value: float
    solved: Solved


@dataclass(frozen=True)
class Concentration:
    """The Lorenz curves of DMS at the sensitivity table's target."""

    assortment_type: int
    seed: int
    by_cut: Lorenz
    by_ratio: Lorenz


@dataclass(frozen=True)
class Reproduction:
    seeds: tuple[int, ...]
    base_case: tuple[Solved, ...]
    concentration: tuple[Concentration, ...]
    swept: tuple[Swept, ...]


def reproduce(
    seeds: Sequence[int],
    progress: Progress | None = None,
    *,
    percents: Sequence[int] = range(101),
    sweeps: Sequence[Sweep] = SWEEPS,
) -> Reproduction:
    """A seed draws the assortments and their simulated demand. Its three types differ in emission only."""
    seeds = tuple(sorted(set(seeds)))
    if not seeds:
        raise DmsError("No seed was given. Give at least one.")
    recipes = [[Recipe(assortment_type=kind, seed=seed) for kind in TYPES] for seed in seeds]
    settings = [(sweep.parameter, value) for sweep in sweeps for value in sweep.values]
    steps = len(seeds) * (len(TYPES) + len(settings))
    reports = (part_of(progress, step, steps) for step in range(steps))
    base_case: list[Solved] = []
    concentration: list[Concentration] = []
    swept: list[Swept] = []
    for bases in recipes:
        caps = {}
        for recipe in bases:
            planner, report = _planner(recipe), next(reports)
            for done, percent in enumerate(percents):
                report(done, len(percents))
                base_case += _solve(planner, recipe, Target.reduce(percent))
            plan = planner.solve(Target.reduce(SWEEP_TARGET))
            caps[recipe] = _as_cap(plan)
            if curves := lorenz_curves(plan, planner.cheapest):
                concentration.append(Concentration(recipe.assortment_type, recipe.seed, *curves))
        for (parameter, value), base in product(settings, bases):
            if base is bases[0]:
                next(reports)(0, 1)
            recipe = replace(base, **{parameter: value})  # type: ignore[arg-type]
            # A cap in percent would scale with the emission difference, and nothing would change.
            target = caps[base] if parameter == "emission_scale" else Target.reduce(SWEEP_TARGET)
            swept += [Swept(parameter, value, each) for each in _solve(_planner(recipe), recipe, target)]
    return Reproduction(seeds, tuple(base_case), tuple(concentration), tuple(swept))


def _planner(recipe: Recipe) -> Planner:
    return Planner(generate(recipe), seed=recipe.seed)


def _as_cap(plan: Plan) -> Target:
    return Target.cap((plan.cap_kg_per_period or 0.0) * plan.assortment.period.tonnes_per_year)


def _solve(planner: Planner, recipe: Recipe, target: Target) -> list[Solved]:
    plans = {approach: planner.solve(target, approach) for approach in Approach}
    dms = plans[Approach.DMS]
    return [
        Solved(
            recipe.assortment_type,
            recipe.seed,
            approach,
            round(planner.scale.reduce_percent(dms.cap_kg_per_period or 0.0), 6),
            plan.cost_per_period,
            plan.emission_kg_per_period,
            round(100 * (plan.cost_per_period / dms.cost_per_period - 1), 9),
            100 * plan.fast_share,
            plan.unused_cap_percent,
            plan.gap_percent,
        )
        for approach, plan in plans.items()
    ]
