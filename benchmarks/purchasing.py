"""Production time, order cycles and closures: held-out years, accuracy and speed."""

import statistics
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from benchmarks.histories import made_up, public_histories, real_years
from benchmarks.terms import build_seconds, misses_of, replayed
from benchmarks.timing import Row
from benchmarks.years import ranges, steered
from dms_core import Assortment, Backtest, Closure, Planner, Recipe, Target, backtest, generate
from dms_core.model import as_of
from dms_core.stress.backtesting import Rehearsal, held_out_periods
from tests.instances import every_size, with_terms

_PRICE = 500
#: Cost with carbon that a first, separate trial of the rule reached: cycle, production, all three.
_TRIAL = {
    "retail": (170_302, 207_674, 254_223),
    "departments": (3_989_873, 3_314_876, 4_963_112),
    "steady": (1_420_948, 1_592_766, 1_811_669),
}


def measure() -> Iterator[Row]:
    lists = real_years()
    yield from _against_the_trial(lists)
    yield from _against_longer_lead_times(lists | public_histories() | made_up(100))
    with_all = {name: _worlds(products)["all three"] for name, products in lists.items()}
    others = {name: _worlds(each)["all three"] for name, each in (public_histories() | made_up(100)).items()}
    yield from steered(with_all)
    yield from ranges(with_all, others)
    yield from _stated()
    yield from _timed(lists)


def _worlds(products: Assortment) -> dict[str, Assortment]:
    """Eight weeks of production, an order every four, and closed in the weeks that start on 1 to 28 February.

    A monthly list takes two months for both.
    """
    products = replace(products, first_day=products.first_day or date(2024, 1, 1))
    start, days = products.first_day or date.min, products.period.days
    februaries = (date(year, 2, 1) for year in range(start.year, start.year + 12))
    begins = (day + timedelta((start - day).days % 7 if days == 7 else 0) for day in februaries)
    closed = tuple(Closure(day, day + timedelta(27)) for day in begins)
    production, cycle = np.array(round(56 / days)), np.array(max(round(28 / days), 2))
    return {
        "cycle": replace(products, order_cycle=cycle),
        "production": replace(products, production_time=production),
        "all three": replace(
            products, order_cycle=cycle, production_time=production, closed=(closed,) * len(products)
        ),
    }


def _with_carbon(result: Backtest) -> float:
    return result.realised_cost_per_year + _PRICE * result.realised_emission_tonnes_per_year


def _against_the_trial(lists: dict[str, Assortment]) -> Iterator[Row]:
    for name in (name for name in _TRIAL if name in lists):
        for (title, world), trial in zip(_worlds(lists[name]).items(), _TRIAL[name], strict=True):
            result = backtest(world, Target.carbon_price(_PRICE), policy="forecast")
            said = (
                f"{_with_carbon(result):,.0f}, {_with_carbon(result) / trial:.3f} of the trial;"
                f" {result.realised_emission_tonnes_per_year:,.0f} t against"
                f" {result.stated_emission_tonnes_per_year:,.0f} stated;"
                f" fill rate {result.realised_fill_rate:.1%}"
            )
            yield Row(
                f"{name}, {title}: cost + 500 × tonnes", said, f"{trial:,}", _with_carbon(result) <= trial
            )


def _against_longer_lead_times(lists: dict[str, Assortment]) -> Iterator[Row]:
    """The other plan only adds production to both lead times. Both run in the true world."""
    target = Target.carbon_price(_PRICE)
    for name, products in lists.items():
        world = _worlds(products)["all three"]
        production = world.production_time.astype(np.int64)
        longer = replace(
            products,
            fast_lead_time=products.fast_lead_time + production,
            slow_lead_time=products.slow_lead_time + production,
        )
        blind = Planner(as_of(longer, world.past_periods - held_out_periods(world)), policy="forecast")
        share = _with_carbon(backtest(world, target, policy="forecast")) / _with_carbon(
            Rehearsal(world, blind).run(target, "dms", steer=False)
        )
        yield Row(f"{name}, all three: over a plan with longer lead times", f"{share:.2f}", "1", share <= 1)


def _stated() -> Iterator[Row]:
    cases = [(0, "dms"), (50, "dms"), (90, "dms"), (50, "sms"), (50, "bms")]
    for terms in (False, True):
        misses = []
        for seed in range(3):
            products = with_terms(every_size(seed=seed)) if terms else every_size(seed=seed)
            for world in _worlds(products).values():
                planner = Planner(world)
                plans = [planner.solve(Target.reduce(percent), approach) for percent, approach in cases]
                misses += [misses_of(plan, replayed(plan, plan.assortment)) for plan in plans]
        cost, emission = np.abs(misses).max(axis=0)
        yield Row(
            f"{len(misses)} plans for 40 products {'with' if terms else 'without'} other terms, replayed",
            f"cost within {cost:.2%}, emission within {emission:.2%}",
            "1%",
            max(cost, emission) <= 0.01,
        )


def _timed(with_sales: dict[str, Assortment]) -> Iterator[Row]:
    lists = {f"test bed of {count}": generate(Recipe(products=count)) for count in (6, 100, 2000)}
    lists |= {"40 of every size": every_size(), "the same with delays and sizes": with_terms(every_size())}
    for name, products in (lists | {name: with_sales[name] for name in _TRIAL if name in with_sales}).items():
        for policy in ("forecast", "dual-index") if products.has_history else ("dual-index",):
            plain, with_all = (
                statistics.median(build_seconds(each, policy) for _ in range(5))
                for each in (products, _worlds(products)["all three"])
            )
            said = f"{plain:.2f} s; {with_all:.2f} s, {with_all / plain:.1f} times"
            yield Row(
                f"{name}, {policy}: build without; with all three", said, "2 times", with_all <= 2 * plain
            )
