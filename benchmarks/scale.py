"""Thousands of products."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.engine import HALF, slider_moves
from benchmarks.timing import Row, from_nothing, seconds, spread_ms
from dms_core import Planner, Recipe, generate
from dms_core.model import Approach
from dms_core.simulator.tradeoffs import CURVES

_DMS = [sys.executable, "-m", "dms_core"]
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
    yield Row("First plan, 10,000 against 1,000 products", result, "at most 12×", long <= 12 * short)
    planner = Planner(many)
    times = ", ".join(f"{each.name} {seconds(lambda: planner.frontier(each)):.1f} s" for each in Approach)  # noqa: B023
    yield Row("Frontiers at 10,000 products", times)
    moves = slider_moves(planner)
    yield Row("Slider move, computing, 10,000 products", spread_ms(moves), "400 ms", max(moves) <= 0.4)
    CURVES.clear()
    yield command_line(10_000, most_seconds=45, most_gigabytes=1.5)


def command_line(products: int, most_seconds: float, most_gigabytes: float) -> Row:
    """`dms solve` in a process of its own, from the list's file to the policy file."""
    with tempfile.TemporaryDirectory() as folder:
        listed, out = Path(folder) / "list.csv", Path(folder) / "policies.csv"
        subprocess.run([*_DMS, "generate", "--products", str(products), "--out", listed], check=True)
        taken, gigabytes, said = run_command(
            ["solve", str(listed), "--reduce", "50", "--out", str(out), "--json"]
        )
    gap = json.loads(said)["gap_percent"]
    return Row(
        f"`dms solve`, {products:,} products",
        f"{taken:.0f} s ({1000 * taken / products:.1f} ms a product), {gigabytes:.1f} GB, gap {gap:.1g}%",
        f"{most_seconds:g} s, {most_gigabytes:g} GB",
        taken <= most_seconds and gigabytes <= most_gigabytes,
    )


def run_command(arguments: list[str]) -> tuple[float, float, bytes]:
    """Seconds, peak gigabytes and the output of `dms` in a process of its own."""
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", _MEASURED, *_DMS, *arguments], capture_output=True, check=True
    )
    peak = int(done.stderr) * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - start, peak / 1e9, done.stdout
