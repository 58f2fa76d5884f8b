"""From `make run` on a fresh clone to the first chart in Chromium.

    python -m benchmarks.first_start [--rounds N] [COMMIT or FOLDER ...]

times the last commit here, and in turn with it any other commits or checkouts. Every start has empty
caches, so it downloads the libraries and compiles.
"""

import argparse
import os
import socket
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser

from benchmarks.dashboard import chromium, laptop
from benchmarks.timing import Row
from tests.browser.driving import ROOT

_MOST_SECONDS = 900
#: A user's shell has none of these.
_UNSET = ("PYTHONDONTWRITEBYTECODE", "PYTHONPYCACHEPREFIX", "PYTHONPATH", "NUMBA_CACHE_DIR", "MAKEFLAGS")


class Start(NamedTuple):
    """Seconds from the command. The processor's time leaves out the browser."""

    listening: float
    chart: float
    processor: float


def measure(others: Sequence[str] = (), rounds: int = 1) -> Iterator[Row]:
    starts: dict[str, list[Start]] = {source: [] for source in ("HEAD", *others)}
    with chromium() as browser:
        for _ in range(rounds):
            for source, taken in starts.items():
                with tempfile.TemporaryDirectory() as folder:
                    taken.append(_start(browser, _clone(source, Path(folder))))
    medians = {
        source: Start(*map(statistics.median, zip(*each, strict=True))) for source, each in starts.items()
    }
    for source, median in medians.items():
        each = ", ".join(f"{start.chart:.1f}" for start in starts[source])
        result = f"{median.chart:.1f} s" + (f" ({each})" if rounds > 1 else "")
        result += f"; listening after {median.listening:.1f} s; {median.processor:.0f} s of processor time"
        yield Row(f"`make run` on a fresh clone to the first chart, {source}", result)
    for source in others:
        ratio = medians["HEAD"].chart / medians[source].chart
        yield Row(f"HEAD over {source}", f"{ratio:.2f}×")


def _clone(source: str, folder: Path) -> Path:
    origin, name = (Path(source), "HEAD") if Path(source).is_dir() else (ROOT, source)
    commit = subprocess.check_output(["git", "-C", origin, "rev-parse", "--verify", name], text=True).strip()
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", origin, folder / "clone"], check=True)
    subprocess.run(["git", "-C", folder / "clone", "checkout", "--quiet", commit], check=True)
    return folder / "clone"


def _start(browser: Browser, clone: Path) -> Start:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = {name: value for name, value in os.environ.items() if name not in _UNSET}
    environment |= {
        name: str(clone.parent / name) for name in ("DMS_DATA_DIR", "PIP_CACHE_DIR", "UV_CACHE_DIR")
    }
    page, log, start = laptop(browser), clone.parent / "log", time.perf_counter()
    with log.open("w") as output:
        command = ["make", "run", f"ARGS=--no-browser --port {port}"]
        make = psutil.Popen(command, cwd=clone, env=environment, stdout=output, stderr=output)
    try:
        while not _listens(port):
            if make.poll() is not None or time.perf_counter() - start > _MOST_SECONDS:
                raise RuntimeError(f"The dashboard did not start:\n{log.read_text()}")
            time.sleep(0.05)
        listening = time.perf_counter() - start
        page.goto(f"http://127.0.0.1:{port}")
        page.locator(".js-plotly-plot .scatterlayer .trace").first.wait_for(timeout=1000 * _MOST_SECONDS)
        chart = time.perf_counter() - start
        return Start(listening, chart, sum(sum(each.cpu_times()[:4]) for each in _family(make)))
    finally:
        page.close()
        for process in (family := _family(make)):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(family, timeout=10)


def _family(process: psutil.Process) -> list[psutil.Process]:
    return [process, *process.children(recursive=True)] if process.is_running() else []


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("others", nargs="*", metavar="COMMIT or FOLDER")
    parser.add_argument("--rounds", type=int, default=1)
    print(*measure(**vars(parser.parse_args())), sep="\n")
