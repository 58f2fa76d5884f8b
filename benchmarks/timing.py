"""Clocks, and the rows that every part reports."""

import statistics
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from dms_core.simulator.tradeoffs import CURVES


@dataclass(frozen=True)
class Row:
    measure: str
    result: str
    target: str = ""
    met: bool = True

    def __str__(self) -> str:
        return f"| {self.measure} | {self.result} | {self.target}{'' if self.met else ': **missed**'} |"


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
