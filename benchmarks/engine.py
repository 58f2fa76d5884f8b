"""A hundred products: the product beside the paper's procedure, and the kernel's own floor."""

import statistics
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.baseline import Baseline
from benchmarks.timing import OTHERS, Row, from_nothing, python_in, seconds, spread_ms
from dms_core import Assortment, Planner, Recipe, Target, generate, read_products
from dms_core.inputs.products import exact_csv, model_table
from dms_core.model import Approach, Floats
from dms_core.outputs import Dossier
from dms_core.simulator.kernel import count_plain_room
from dms_core.simulator.vectors import WIDTH

HALF = Target.reduce(50)
_BASELINE_TARGETS = (20, 50, 80)
_ROUNDS = 9
#: Prints a checkout's seconds for the first plan and for all frontiers, taken as ours are.
_TIMED = """
from benchmarks.engine import HALF, Planner, Recipe, all_frontiers, from_nothing, generate
products = generate(Recipe())
Planner(products).solve(HALF), all_frontiers(products)
print(from_nothing(lambda: Planner(products).solve(HALF), 3))
print(from_nothing(lambda: all_frontiers(products), 3))
"""


def measure() -> Iterator[Row]:
    products = generate(Recipe())
    all_frontiers(generate(Recipe(products=20)), "capped")  # compiles
    Baseline(generate(Recipe(products=2))).solve(50)
    yield from _against_the_baseline(products)
    yield _kernel_floor()

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "list.csv").write_bytes(exact_csv(model_table(products)))
        whole = from_nothing(lambda: all_frontiers(read_products(path)))
    yield Row("100 products, from file to all frontiers", f"{whole:.2f} s")

    plain = from_nothing(lambda: Planner(products))
    for gap in (3, 6):
        listed = generate(Recipe(slow_lead_time=gap))
        ratio = _build_seconds(listed, "capped") / _build_seconds(listed)
        yield Row(f"Capped against plain build, gap {gap}", f"{ratio:.1f}×")
    large = replace(products, demand_mean=1e4 * products.demand_mean, demand_std=1e4 * products.demand_std)
    ratio = _build_seconds(large) / plain
    yield Row("Mean demand 100 → 1,000,000", f"{ratio:.2f}× the time")

    moves = slider_moves(Planner(products))
    yield Row("Slider move, computing, 100 products", spread_ms(moves))
    yield from _edits(products)


def _build_seconds(products: Assortment, policy: str = "dual-index") -> float:
    return from_nothing(lambda: Planner(products, policy=policy), 3)


def all_frontiers(products: Assortment, policy: str = "dual-index") -> None:
    planner = Planner(products, policy=policy)
    for approach in Approach:
        planner.frontier(approach)


def slider_moves(planner: Planner) -> list[float]:
    """All that the Overview computes for a new target: the plan, and its charts with their data."""
    Dossier(planner, Target.reduce(1)).overview_charts()
    return [seconds(Dossier(planner, Target.reduce(each)).overview_charts) for each in range(3, 100, 4)]


def _against_the_baseline(products: Assortment) -> Iterator[Row]:
    """Each round times both sides in turn, since a shared machine's speed drifts."""
    baseline, planner = Baseline(products), Planner(products)
    results = {percent: baseline.solve(percent) for percent in _BASELINE_TARGETS}
    apart = max(
        abs(result.cost / planner.solve(Target.reduce(percent)).cost_per_period - 1)
        for percent, result in results.items()
    )
    steps = ", ".join(str(result.pricing_steps) for result in results.values())
    targets = ", ".join(map(str, results))
    yield Row(f"Baseline at {targets}%", f"{steps} pricing steps; costs within {apart:.2%} of ours")
    theirs, ours, others = [], [], []
    for _ in range(_ROUNDS):
        prepare = seconds(lambda: Baseline(products))
        times = {percent: seconds(partial(baseline.solve, percent)) for percent in results}
        theirs.append((prepare + times[50], prepare + 101 * statistics.mean(times.values())))
        first = from_nothing(lambda: Planner(products).solve(HALF), 3)
        ours.append((first, from_nothing(lambda: all_frontiers(products), 3)))
        others.append(
            [[float(each) for each in python_in(other, "-c", _TIMED).stdout.split()] for other in OTHERS]
        )
    names = "100 products, first plan", "101 targets, three approaches; the baseline extrapolated, DMS alone"
    for place, name in enumerate(names):
        slow = np.array(theirs)[:, place]
        yield _speed_up(name, np.array(ours)[:, place], slow)
        for number, other in enumerate(OTHERS):
            yield _speed_up(f"The same in {other.name}", np.array(others)[:, number, place], slow)


def _speed_up(measure: str, ours: Floats, baseline: Floats) -> Row:
    least, ratio, most = np.quantile(baseline / ours, [0, 0.5, 1])
    times = f"{np.median(ours):.2f} s against {np.median(baseline):.1f} s"
    return Row(measure, f"{times}: {ratio:.1f}× ({least:.1f} to {most:.1f})")


def _kernel_floor() -> Row:
    lanes, periods = 32, 500_000
    demand = np.random.default_rng(0).geometric(1 / 40, periods).astype(np.int32)
    deltas = np.linspace(1, 500, lanes).astype(np.int64)
    starts = np.concatenate(([0], np.cumsum(deltas + 1)))
    counts = np.zeros(starts[-1] + WIDTH, np.int32)
    best = min(
        seconds(lambda: count_plain_room(demand, 48, 3, 40.0, deltas, starts, counts)) for _ in range(5)
    )
    return Row("The kernel alone, one core", f"{1e9 * best / lanes / periods:.2f} ns a policy-period")


def _edits(products: Assortment) -> Iterator[Row]:
    Planner(products)
    demand = products.demand_mean + (np.arange(len(products)) == 0)
    rates = replace(products, fast_cost=1.1 * products.fast_cost, slow_emission=0.9 * products.slow_emission)
    for name, changed in (
        ("One product edited", replace(products, demand_mean=demand)),
        ("Freight rates and emission factors changed", rates),
    ):
        yield Row(name, f"{Planner(changed).products_simulated} simulated")
