"""`make bench`, or some parts only: `make bench ARGS="engine dashboard"`."""

import importlib
import os
import platform
import sys
from importlib.metadata import version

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
        print(f"\n## {part}\n\n| Measure | Result | Target |\n|---|---|---|")
        for row in importlib.import_module(f"benchmarks.{part}").measure():
            print(row, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
