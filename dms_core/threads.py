"""Spreads per-product work over the cores, with progress and cancellation."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

#: Called on the caller's thread with (done, total). An exception from it cancels the work.
Progress = Callable[[int, int], None]

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_SECONDS_BETWEEN_REPORTS = 0.2
_TICKS = 1000


def thread_count() -> int:
    """`DMS_THREADS`, or the cores this process may use. Past eight, threads only queue for the GIL."""
    wanted = os.environ.get("DMS_THREADS", "")
    if wanted.isdecimal() and int(wanted) > 0:
        return min(int(wanted), 64)
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, 8)


def in_threads(
    work: Callable[[_Item], _Result], items: Sequence[_Item], progress: Progress | None = None
) -> list[_Result]:
    """`work` for each item, in the items' order."""
    results: dict[int, _Result] = {}
    waiting, turn, stop = iter(enumerate(items)), threading.Lock(), threading.Event()

    def worker() -> None:
        try:
            while not stop.is_set():
                with turn:
                    job = next(waiting, None)
                if job is None:
                    return
                results[job[0]] = work(job[1])
        finally:
            stop.set()

    threads = max(min(thread_count(), len(items)), 1)
    with ThreadPoolExecutor(threads) as pool:
        futures = [pool.submit(worker) for _ in range(threads)]
        try:
            while wait(futures, _SECONDS_BETWEEN_REPORTS).not_done:
                if progress:
                    progress(len(results), len(items))
        finally:
            stop.set()
    for future in futures:
        future.result()
    return [results[index] for index in range(len(items))]


def part_of(progress: Progress | None, first: int, steps: int, span: int = 1) -> Progress:
    """Reports progress within `span` of the `steps`, from `first` counted from 0, as that of the whole."""

    def report(done: int, total: int) -> None:
        if progress:
            progress(_TICKS * first + _TICKS * span * done // max(total, 1), _TICKS * steps)

    return report
