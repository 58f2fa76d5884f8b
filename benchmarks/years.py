"""Back-tests: what the forecast rule saves, and whether steering and the range hold."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from benchmarks.histories import made_up, public_histories, real_years
from benchmarks.timing import Row
from dms_core import Assortment, Planner, Target, backtest
from dms_core.model import as_of
from dms_core.stress.backtesting import Rehearsal, held_out_periods

_MOST = {"retail": 0.46, "departments": 0.44, "beer": 0.49, "carparts": 0.74, "steady": 1.02}
_PERCENTS = (30, 50, 70)
_RULES = ("forecast", "dual-index")
#: The rule's settings were chosen on other draws, and on seed 103.
_SEEDS = range(100, 105)


def measure() -> Iterator[Row]:
    lists = real_years()
    for name, products in lists.items():
        share = _share(products)
        yield Row(
            f"{name}: cost + 500 × tonnes, forecast over steady",
            f"{share:.3f}",
            f"{_MOST[name]}",
            share <= _MOST[name],
        )
    yield from _stated(lists)
    yield from steered(lists)
    yield from ranges(lists, public_histories() | made_up(_SEEDS[0]))
    for name, products in public_histories().items():
        share = _share(products)
        yield Row(f"{name}: forecast over steady", f"{share:.3f}", "1.03", share <= 1.03)
    shares = defaultdict(list)
    for seed in _SEEDS:
        for name, products in made_up(seed).items():
            shares[name].append(_share(products))
    for name, each in shares.items():
        yield Row(
            f"Made up, {name}", f"mean {np.mean(each):.3f}, worst {max(each):.3f}", "1.03", max(each) <= 1.03
        )


def _share(products: Assortment) -> float:
    results = (backtest(products, Target.carbon_price(500), policy=rule) for rule in _RULES)
    forecast, steady = (
        each.realised_cost_per_year + 500 * each.realised_emission_tonnes_per_year for each in results
    )
    return forecast / steady


def _rehearsal(products: Assortment, rule: str, quarters_earlier: int = 0) -> Rehearsal:
    products = as_of(products, products.past_periods - quarters_earlier * products.period.per_year // 4)
    return Rehearsal(
        products, Planner(as_of(products, products.past_periods - held_out_periods(products)), policy=rule)
    )


def _stated(lists: dict[str, Assortment]) -> Iterator[Row]:
    for name, products in lists.items():
        for rule in _RULES:
            result = backtest(products, Target.reduce(50), policy=rule)
            emission = result.realised_emission_tonnes_per_year / result.stated_emission_tonnes_per_year - 1
            cost = result.realised_cost_per_year / result.stated_cost_per_year - 1
            said = f"emission {emission:+.0%}, cost {cost:+.0%}, fill rate {result.realised_fill_rate:.1%}"
            yield Row(f"{name}, {rule} at 50%: realised against stated", said)


def steered(lists: dict[str, Assortment]) -> Iterator[Row]:
    for rule in _RULES if lists else ():
        ends: list[float] = []
        for name, products in lists.items():
            rehearsal = _rehearsal(products, rule)
            results = [rehearsal.run(Target.reduce(percent), "dms", steer=True) for percent in _PERCENTS]
            these = [
                each.realised_emission_tonnes_per_year / (each.cap_tonnes_per_year or 1) - 1
                for each in results
            ]
            ends += these
            yield Row(
                f"{name}, {rule}, steered at 30, 50, 70%: over the cap",
                ", ".join(f"{end:+.1%}" for end in these),
                "+1%",
                max(these) <= 0.01,
            )
        yield Row(
            f"{rule}, steered: the median",
            f"{np.median(ends):+.1%}",
            "above −10%",
            bool(np.median(ends) > -0.1),
        )


def ranges(lists: dict[str, Assortment], others: dict[str, Assortment]) -> Iterator[Row]:
    """At five targets, and at the history's end and four earlier cut-offs a quarter apart."""
    groups = [("the five lists", lists, range(5)), ("the other histories", others, range(1))]
    for title, group, cut_offs in groups:
        for rule in _RULES if group else ():
            sides, widths = [], []
            for rehearsal in (_rehearsal(each, rule, back) for each in group.values() for back in cut_offs):
                for percent in (0, *_PERCENTS, 90):
                    result = rehearsal.run(Target.reduce(percent), "dms", steer=False)
                    (low, high), real = (
                        result.emission_range_tonnes_per_year,
                        result.realised_emission_tonnes_per_year,
                    )
                    sides.append(int(real > high) - int(real < low))
                    widths.append(high / low)
            inside = sides.count(0) / len(sides)
            said = f"{inside:.0%} of {len(sides)} ({sides.count(-1)} below, {sides.count(1)} above)"
            yield Row(f"Range, {rule}, {title}: holds the year", said, "about 90%", 0.83 <= inside <= 0.97)
            said = f"median {np.median(widths):.2f}, widest {max(widths):.2f}"
            yield Row(f"Range, {rule}, {title}: top over bottom", said, "4", max(widths) <= 4 + 1e-9)
