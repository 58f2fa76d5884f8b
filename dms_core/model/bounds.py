"""The values that the model accepts, checked for a whole product list at once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dms_core.model.errors import Problem
from dms_core.model.supply import DelayChances, delay_fault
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
OPTIONAL_COLUMNS = (
    "weight_kg",
    "unit_value",
    "fast_distance_km",
    "slow_distance_km",
    "fast_road_km",
    "slow_road_km",
    "current_fast_share",
)
TABLE_COLUMNS = ("history", "forecast")
#: A list may shrink to a tenth, or grow elevenfold, in a year.
LEAST_GROWTH, MOST_GROWTH = -0.9, 10.0
GROWTH_REMEDY = f"Enter a growth from {LEAST_GROWTH:.0%} to {MOST_GROWTH:,.0%} a year."

_Rule = tuple[str, Bools, str, str]


def list_problems(
    skus: Sequence[str], columns: Mapping[str, Any], delays: Sequence[DelayChances]
) -> list[Problem]:
    """All that is wrong with an `Assortment`'s codes and columns."""
    problems = [replace(problem, sku=skus[index]) for index, problem in find_problems(columns)]
    for sku, times in Counter(skus).items():
        if times > 1 or not sku:
            remedy = "Give each product its own name or code."
            problems.append(Problem("The name is empty or repeated.", remedy, column="sku", sku=sku))
    growth = columns["yearly_growth"]
    beyond = {
        name: ((columns[name] < 0) | (columns[name] > MAX_DEMAND)).any(axis=1) for name in TABLE_COLUMNS
    }
    rules = [
        ("has_fast", ~(columns["has_fast"] | columns["has_slow"]), "Give it at least one mode."),
        ("current_fast_share", columns["current_fast_share"] > 1, "Enter a share from 0 to 1."),
        *((name, beyond[name], "Give demands of 0 or more.") for name in TABLE_COLUMNS),
        ("slow_delay_days", columns["slow_delay_days"] <= 0, "Enter more than 0 days."),
        ("yearly_growth", (growth < LEAST_GROWTH) | (growth > MOST_GROWTH), GROWTH_REMEDY),
        *((c, (columns[c] < 0) | np.isinf(columns[c]), "Enter 0 or more.") for c in OPTIONAL_COLUMNS),
    ]
    for column, broken, remedy in rules:
        for index in np.flatnonzero(broken).tolist():
            problems.append(Problem("Out of range.", remedy, column=column, sku=skus[index]))
    problems += [replace(problem, sku=skus[index]) for index, problem in size_problems(columns)]
    faults = {chances: delay_fault(chances) for chances in set(delays)}
    for sku, chances in zip(skus, delays, strict=False):
        if fault := faults[chances]:
            problems.append(Problem(*fault, column="slow_delay_chances", sku=sku))
    return problems


def find_problems(values: Mapping[str, Floats]) -> list[tuple[int, Problem]]:
    """Each broken rule with the position of its product; at most one for a cell."""
    return _found(values, _rules(values))


def _found(values: Mapping[str, Floats], rules: Iterable[_Rule]) -> list[tuple[int, Problem]]:
    found: dict[tuple[int, str], Problem] = {}
    with np.errstate(all="ignore"):
        for column, broken, message, remedy in rules:
            for index in np.flatnonzero(broken).tolist():
                problem = Problem(message.format(f"{values[column][index]:g}"), remedy, column=column)
                found.setdefault((index, column), problem)
    return sorted(((index, problem) for (index, _), problem in found.items()), key=lambda pair: pair[0])


def size_problems(values: Mapping[str, Floats]) -> list[tuple[int, Problem]]:
    """As `find_problems`, for `order_multiple` and `slow_minimum_order`. NaN stands for none."""
    pack, minimum = values["order_multiple"], values["slow_minimum_order"]
    in_pack, too_large = (
        "Enter the units in a pack, or leave it empty.",
        f"{{}} is above the limit of {MAX_AMOUNT:,.0f}.",
    )
    with np.errstate(all="ignore"):
        rules: list[_Rule] = [
            ("order_multiple", pack <= 0, "A pack cannot hold {} units.", in_pack),
            ("order_multiple", pack > MAX_AMOUNT, too_large, in_pack),
            ("order_multiple", pack % 1 > 0, "{} is not a whole number of units.", in_pack),
            (
                "slow_minimum_order",
                minimum < 0,
                "{} is negative.",
                "Enter the least units in an order, or 0.",
            ),
            ("slow_minimum_order", minimum > MAX_AMOUNT, too_large, "Check the unit."),
        ]
    return _found(values, rules)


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
