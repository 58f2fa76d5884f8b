"""`make bench`, or some parts only: `make bench ARGS="engine dashboard"`.

With `--against FOLDER`, the parts `engine`, `scale` and `largest` also time the checkout in that folder.
"""

import argparse
import importlib
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

from benchmarks.timing import OTHERS
from dms_core.threads import thread_count

PARTS = (
    "engine",
    "scale",
    "history",
    "routes",
    "lanes",
    "first_start",
    "dashboard",
    "visitors",
    "accuracy",
    "terms",
    "years",
    "purchasing",
    "peer",
    "long_history",
    "largest",
)


def main(parts: list[str]) -> None:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"There is no part {', '.join(sorted(unknown))}. Choose from: {', '.join(PARTS)}.")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "pulp", "streamlit"))
    print(f"{platform.machine()}, {os.cpu_count()} cores, {thread_count()} threads in use;", end=" ")
    print(f"Python {platform.python_version()}, {libraries}")
    for part in parts or PARTS:
        print(f"\n## {part}\n\n| Measure | Result |\n|---|---|")
        for row in importlib.import_module(f"benchmarks.{part}").measure():
            print(row, flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--against", action="append", default=[], type=Path, metavar="FOLDER")
    given = parser.parse_intermixed_args()
    if lacking := [each for each in given.against if not (each / "dms_core").is_dir()]:
        parser.error(f"{lacking[0]} is no checkout: it has no dms_core.")
    OTHERS.extend(each.resolve() for each in given.against)
    main(given.parts)
