"""Thousands of products."""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.engine import HALF, slider_moves
from benchmarks.timing import HERE, OTHERS, Row, from_nothing, python_in, seconds, spread_ms
from dms_core import Planner, Recipe, generate
from dms_core.inputs.products import exact_csv, model_table
from dms_core.model import Approach
from dms_core.simulator.tradeoffs import CURVES

#: What the test bed's demand is multiplied by. As it is, seven products in ten are planned in lots.
_LISTS = {"as generated": 1.0, "in whole units": 0.1}
#: A child's peak memory starts at its parent's, so a small process stands in between.
_MEASURED = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
"""


def measure() -> Iterator[Row]:
    Planner(generate(Recipe(products=70))).solve(HALF)  # compiles
    thousand, many = (generate(Recipe(products=count)) for count in (1000, 10_000))
    short = from_nothing(lambda: Planner(thousand).solve(HALF), 3)
    long = from_nothing(lambda: Planner(many).solve(HALF), 1)
    result = f"{long:.1f} s against {short:.2f} s: {long / short:.1f}×"
    yield Row("First plan, 10,000 against 1,000 products", result)
    planner = Planner(many)
    times = ", ".join(f"{each.name} {seconds(lambda: planner.frontier(each)):.1f} s" for each in Approach)  # noqa: B023
    yield Row("Frontiers at 10,000 products", times)
    moves = slider_moves(planner)
    yield Row("Slider move, computing, 10,000 products", spread_ms(moves))
    CURVES.clear()
    yield from command_line(10_000)
    yield from command_line(40_000)


def command_line(products: int) -> Iterator[Row]:
    """`dms solve` in a process of its own, from the list's file to the policy file."""
    for name, factor in _LISTS.items():
        for checkout in (HERE, *OTHERS):
            _solve(100, factor, checkout)  # compiles
        taken, gigabytes, gap = _solve(products, factor, HERE)
        each = f"{1000 * taken / products:.1f} ms a product"
        yield Row(
            f"`dms solve`, {products:,} products {name}",
            f"{taken:.0f} s ({each}), {gigabytes:.2f} GB, gap {gap:.1g}%",
        )
        for checkout in OTHERS:
            their_time, their_size, _ = _solve(products, factor, checkout)
            ours = f"{their_time / taken:.1f}× as fast, in {gigabytes / their_size:.0%} of the memory"
            yield Row(
                f"The same in {checkout.name}", f"{their_time:.0f} s, {their_size:.2f} GB; ours is {ours}"
            )


def _solve(products: int, factor: float, checkout: Path) -> tuple[float, float, float]:
    """Seconds, peak gigabytes and the plan's gap."""
    drawn = generate(Recipe(products=products))
    mean, deviation = ((factor * values).round(6) for values in (drawn.demand_mean, drawn.demand_std))
    with tempfile.TemporaryDirectory() as folder:
        listed, out = Path(folder) / "list.csv", Path(folder) / "policies.csv"
        listed.write_bytes(exact_csv(model_table(replace(drawn, demand_mean=mean, demand_std=deviation))))
        arguments = ["solve", str(listed), "--reduce", "50", "--out", str(out), "--json"]
        taken, gigabytes, said = run_command(arguments, checkout)
    return taken, gigabytes, json.loads(said)["gap_percent"]


def run_command(arguments: list[str], checkout: Path = HERE) -> tuple[float, float, bytes]:
    """Seconds, peak gigabytes and the output of `dms` in a process of its own."""
    start = time.perf_counter()
    done = python_in(checkout, "-c", _MEASURED, sys.executable, "-m", "dms_core", *arguments)
    peak = int(done.stderr) * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - start, peak / 1e9, done.stdout
