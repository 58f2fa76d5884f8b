"""The values that the model accepts, checked for a whole product list at once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from dms_core.model.columns import Check, Column, Kind
from dms_core.model.errors import Problem
from dms_core.model.supply import DATED_YEARS, delay_fault
from dms_core.model.units import Bools, Floats

MAX_PRODUCTS = 200_000
MAX_LEAD_TIME = 730
MAX_DEMAND = 1e10
MAX_DEMAND_CV = 1000.0
MAX_AMOUNT = 1e12
MIN_AMOUNT = 1e-12
MAX_COST_RATIO = 1e6

LARGEST = {
    "demand_mean": MAX_DEMAND,
    "demand_std": MAX_DEMAND,
    "holding_cost": MAX_AMOUNT,
    "backorder_cost": MAX_AMOUNT,
    "fast_lead_time": MAX_LEAD_TIME,
    "slow_lead_time": MAX_LEAD_TIME,
    "fast_cost": MAX_AMOUNT,
    "slow_cost": MAX_AMOUNT,
    "fast_emission": MAX_AMOUNT,
    "slow_emission": MAX_AMOUNT,
}
MODEL_COLUMNS = tuple(LARGEST)
#: A list may shrink to a tenth, or grow elevenfold, in a year.
LEAST_GROWTH, MOST_GROWTH = -0.9, 10.0
GROWTH_REMEDY = f"Enter a growth from {LEAST_GROWTH:.0%} to {MOST_GROWTH:,.0%} a year."

NOT_NEGATIVE = Check(lambda values: (values < 0) | np.isinf(values), "Out of range.", "Enter 0 or more.")
A_SHARE = Check(lambda values: values > 1, "Out of range.", "Enter a share from 0 to 1.")
DEMANDS = Check(
    lambda table: np.asarray(((table < 0) | (table > MAX_DEMAND)).any(axis=1)),
    "Out of range.",
    "Give demands of 0 or more.",
)
SOME_DAYS = Check(lambda values: values <= 0, "Out of range.", "Enter more than 0 days.")
A_GROWTH = Check(
    lambda values: (values < LEAST_GROWTH) | (values > MOST_GROWTH), "Out of range.", GROWTH_REMEDY
)
_IN_PACK, _TOO_LARGE = (
    "Enter the units in a pack, or leave it empty.",
    f"{{}} is above the limit of {MAX_AMOUNT:,.0f}.",
)
PACK_CHECKS = (
    Check(lambda values: values <= 0, "A pack cannot hold {} units.", _IN_PACK),
    Check(lambda values: values > MAX_AMOUNT, _TOO_LARGE, _IN_PACK),
    Check(lambda values: values % 1 > 0, "{} is not a whole number of units.", _IN_PACK),
)
MINIMUM_CHECKS = (
    Check(lambda values: values < 0, "{} is negative.", "Enter the least units in an order, or 0."),
    Check(lambda values: values > MAX_AMOUNT, _TOO_LARGE, "Check the unit."),
)
_WHOLE_PERIODS = (
    Check(
        lambda values: values > MAX_LEAD_TIME,
        f"{{}} is above the limit of {MAX_LEAD_TIME}.",
        "Check the unit.",
    ),
    Check(
        lambda values: values % 1 > 0, "{} is not a whole number of periods.", "Round it, or give it in days."
    ),
)
PRODUCTION_CHECKS = (
    Check(lambda values: values < 0, "{} is negative.", "Enter the time until the goods are ready, or 0."),
    *_WHOLE_PERIODS,
)
CYCLE_CHECKS = (
    Check(
        lambda values: values <= 0,
        "An order cycle cannot be {}.",
        "Enter the time between two orders, or leave it empty to order at any time.",
    ),
    *_WHOLE_PERIODS,
)

_Rule = tuple[str, Bools, str, str]


def list_problems(
    skus: Sequence[str], values: Mapping[str, Any], declared: Mapping[str, Column]
) -> list[Problem]:
    """All that is wrong with an `Assortment`'s codes and columns."""
    problems = [replace(problem, sku=skus[index]) for index, problem in find_problems(values)]
    for sku, times in Counter(skus).items():
        if times > 1 or not sku:
            remedy = "Give each product its own name or code."
            problems.append(Problem("The name is empty or repeated.", remedy, column="sku", sku=sku))
    for index in np.flatnonzero(~(values["has_fast"] | values["has_slow"])).tolist():
        problems.append(
            Problem("Out of range.", "Give it at least one mode.", column="has_fast", sku=skus[index])
        )
    problems += [replace(problem, sku=skus[index]) for index, problem in broken_checks(values, declared)]
    delays = values["slow_delay_chances"]
    faults = {chances: delay_fault(chances) for chances in set(delays)}
    for sku, chances in zip(skus, delays, strict=False):
        if fault := faults[chances]:
            problems.append(Problem(*fault, column="slow_delay_chances", sku=sku))
    for name in (name for name, each in declared.items() if each.kind is Kind.DATE):
        for sku, day in zip(skus, values[name], strict=False):
            if day is not None and (type(day) is not date or day.year not in DATED_YEARS):
                remedy = f"Give a date from the year {DATED_YEARS[0]} to {DATED_YEARS[-1]}, or None."
                problems.append(Problem(f"{day} is out of range.", remedy, column=name, sku=sku))
    return problems


def broken_checks(values: Mapping[str, Floats], declared: Mapping[str, Column]) -> list[tuple[int, Problem]]:
    """As `find_problems`, by the checks that are declared for the columns in `values`."""
    rules = (
        (name, check.is_broken(each), check.message, check.remedy)
        for name, each in values.items()
        if name in declared
        for check in declared[name].checks
    )
    return _found(values, rules)


def find_problems(values: Mapping[str, Floats]) -> list[tuple[int, Problem]]:
    """Each broken rule with the position of its product; at most one for a cell."""
    return _found(values, _rules(values))


def _found(values: Mapping[str, Floats], rules: Iterable[_Rule]) -> list[tuple[int, Problem]]:
    found: dict[tuple[int, str], Problem] = {}
    with np.errstate(all="ignore"):
        for column, broken, message, remedy in rules:
            for index in np.flatnonzero(broken).tolist():
                text = message.format(f"{values[column][index]:g}") if "{}" in message else message
                problem = Problem(text, remedy, column=column)
                found.setdefault((index, column), problem)
    return sorted(((index, problem) for (index, _), problem in found.items()), key=lambda pair: pair[0])


def _rules(values: Mapping[str, Floats]) -> Iterator[_Rule]:
    usable = {}
    for column, largest in LARGEST.items():
        value = values[column]
        yield column, ~np.isfinite(value), "{} is not a finite number.", "Enter a number."
        yield column, value < 0, "{} is negative.", "Enter 0 or more."
        yield column, value > largest, f"{{}} is above the limit of {largest:,.0f}.", "Check the unit."
        tiny = (value > 0) & (value < MIN_AMOUNT)
        yield column, tiny, f"{{}} is below the limit of {MIN_AMOUNT:g}.", "Check the unit."
        # A cell that is wrong by itself must not also put the blame on its neighbours.
        usable[column] = np.where((value >= 0) & (value <= largest) & ~tiny, value, np.nan)
    for column in ("holding_cost", "backorder_cost"):
        yield column, usable[column] == 0, "{} leaves no best stock level.", "Enter a cost above 0."
    for column in ("fast_lead_time", "slow_lead_time"):
        remedy = "Round it up, or give the lead time in days."
        yield column, usable[column] % 1 > 0, "{} is not a whole number of periods.", remedy
    yield (
        "fast_lead_time",
        usable["fast_lead_time"] > usable["slow_lead_time"],
        "{} is longer than the slow lead time.",
        "Swap the two modes: the fast one is the one that arrives first.",
    )
    yield (
        "demand_std",
        usable["demand_std"] > MAX_DEMAND_CV * usable["demand_mean"],
        f"{{}} is more than {MAX_DEMAND_CV:,.0f} times the mean demand.",
        "Check both; a product with no demand has a deviation of 0.",
    )
    ratio = usable["backorder_cost"] / usable["holding_cost"]
    yield (
        "backorder_cost",
        np.isfinite(ratio) & ((ratio > MAX_COST_RATIO) | (ratio < 1 / MAX_COST_RATIO)),
        f"{{}} differs from the holding cost by more than a factor of {MAX_COST_RATIO:,.0f}.",
        "Give both in the same money, for one unit and one period.",
    )
