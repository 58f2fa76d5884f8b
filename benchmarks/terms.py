"""Late ships, case packs and minimum orders: accuracy, what planning for them saves, and speed."""

import statistics
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.histories import real_years
from benchmarks.timing import Row, seconds
from dms_core import Assortment, Plan, Planner, Recipe, Target, generate
from dms_core.forecast.prospect import PROSPECTS
from dms_core.model import Floats, as_of
from dms_core.rules.cohorts import POOLS
from dms_core.samples import load_sample, sample_without_timetables
from dms_core.simulator.tradeoffs import CURVES
from dms_core.stress.backtesting import Rehearsal, held_out_periods
from dms_core.stress.fresh_demand import replay_plan
from tests.instances import LATE, every_size, with_terms, without_terms

_PRICE = 500
_PERIODS = 1_000_000


def measure() -> Iterator[Row]:
    yield from _stated()
    yield from _ignored()
    yield from _back_tested()
    yield from _timed()


def _settings(products: Assortment) -> dict[str, Assortment]:
    return {
        "late ships": replace(products, slow_delay_chances=(LATE,) * len(products)),
        "packs and minimums": with_terms(products, delays=()),
        "all three": with_terms(products),
    }


def replayed(plan: Plan, world: Assortment, periods: int = _PERIODS) -> Floats:
    """Money and tonnes a year."""
    seen = replay_plan(replace(plan, products=replace(plan.products, assortment=world)), periods, seed=1)
    return np.array([seen.cost.sum(), seen.emission_kg.sum() / 1000]) * world.period.per_year


def misses_of(plan: Plan, seen: Floats) -> Floats:
    return seen / (plan.cost_per_year, plan.emission_tonnes_per_year) - 1


def _stated() -> Iterator[Row]:
    for policy in ("dual-index", "capped"):
        misses = []
        for seed, periods in enumerate((1, 4, 12)):
            planner = Planner(with_terms(every_size(seed=seed), periods), policy=policy)
            cases = [(0, "dms"), (50, "dms"), (90, "dms"), (50, "sms"), (50, "bms")]
            plans = [planner.solve(Target.reduce(percent), approach) for percent, approach in cases]
            misses += [misses_of(plan, replayed(plan, plan.assortment)) for plan in plans]
        cost, emission = np.abs(misses).max(axis=0)
        said = f"cost within {cost:.2%}, emission within {emission:.2%}"
        yield Row(
            f"{len(misses)} {policy} plans for 40 products, replayed", said, "1%", max(cost, emission) <= 0.01
        )


def _ignored() -> Iterator[Row]:
    target = Target.carbon_price(_PRICE)
    for name, products in {"apparel": load_sample("apparel"), "test bed": generate(Recipe())}.items():
        blind = Planner(products, policy="dual-index").solve(target)
        for setting, world in _settings(products).items():
            plan = Planner(world, policy="dual-index").solve(target)
            aware, ignoring = (replayed(each, world, _PERIODS // 5) for each in (plan, blind))
            saving, (cost, emission) = (
                1 - aware @ (1, _PRICE) / (ignoring @ (1, _PRICE)),
                misses_of(blind, ignoring),
            )
            said = (
                f"saves {saving:.1%}; that one costs {cost:+.0%} and emits {emission:+.0%} against its word"
            )
            yield Row(
                f"{name}, {setting}: against a plan that ignores them", said, "cheaper", bool(saving > 0)
            )


def _back_tested() -> Iterator[Row]:
    for name, products in (real_years() | {"outdoor": sample_without_timetables()}).items():
        savings = [
            1 - _held_out(world, world) / _held_out(world, without_terms(world))
            for world in _settings(products).values()
        ]
        said = ", ".join(f"{saving:.1%}" for saving in savings)
        yield Row(
            f"{name}, forecast rule, held-out year: saving in the three settings",
            said,
            "cheaper",
            min(savings) > 0,
        )


def _held_out(world: Assortment, known: Assortment) -> float:
    """Cost with carbon, over several seeds: one late ship can decide a year."""
    past = as_of(known, world.past_periods - held_out_periods(world))
    planners = (Planner(past, policy="forecast", seed=seed) for seed in range(5))
    results = (
        Rehearsal(world, each).run(Target.carbon_price(_PRICE), "dms", steer=False) for each in planners
    )
    return sum(r.realised_cost_per_year + _PRICE * r.realised_emission_tonnes_per_year for r in results)


def build_seconds(products: Assortment, policy: str) -> float:
    for cache in (CURVES, POOLS, PROSPECTS):
        cache.clear()
    return seconds(lambda: Planner(products, policy=policy))


def _timed() -> Iterator[Row]:
    lists = {
        "test bed": generate(Recipe()),
        "40 of every size": every_size(),
        "outdoor": sample_without_timetables(),
    }
    lists |= {
        "6 products": generate(Recipe(products=6)),
        "a gap of one period": generate(Recipe(slow_lead_time=1)),
    }
    for name, products in lists.items():
        for policy in ("forecast",) if products.has_history else ("dual-index", "capped"):
            plain, *others = (
                statistics.median(build_seconds(each, policy) for _ in range(3))
                for each in (products, *(with_terms(products, periods) for periods in (1, 4, 12)))
            )
            said = f"{plain:.2f} s; {', '.join(f'{each:.2f}' for each in others)} s"
            yield Row(f"{name}, {policy}: build without terms; with minimums of 1, 4, 12 weeks", said)
