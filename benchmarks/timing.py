"""Clocks, the checkouts that they time, and the rows that every part reports."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from dms_core.simulator.tradeoffs import CURVES

HERE = Path(__file__).parents[1]
#: Other checkouts to time in the same run, from `--against`.
OTHERS: list[Path] = []


@dataclass(frozen=True)
class Row:
    measure: str
    result: str
    #: Shown only where it is not met.
    target: str = ""
    met: bool = True

    def __str__(self) -> str:
        return f"| {self.measure} | {self.result}{'' if self.met else f'; **misses** {self.target}'} |"


def python_in(checkout: Path, *arguments: str) -> subprocess.CompletedProcess[bytes]:
    """This interpreter in a process of its own, with that checkout's `dms_core`."""
    environment = {**os.environ, "PYTHONPATH": str(checkout)}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=checkout, env=environment, capture_output=True, check=True)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def from_nothing(work: Callable[[], object], runs: int = 5) -> float:
    """The median time, with no curve remembered from an earlier run."""
    times = []
    for _ in range(runs):
        CURVES.clear()
        times.append(seconds(work))
    return statistics.median(times)


def spread_ms(times: Iterable[float]) -> str:
    ordered = sorted(times)
    return f"median {1000 * statistics.median(ordered):.0f} ms, slowest {1000 * ordered[-1]:.0f} ms"
