"""How long routes take from a cold start, and how near the sea distances come to LINERLIB's."""

import csv
import json
import random
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row
from dms_core import route
from dms_core.freight.places import countries, ports
from dms_core.freight.places.gazetteer import all_cities
from dms_core.freight.places.suggesting import label

ROOT = Path(__file__).parents[1]
KM_PER_MILE = 1.852
#: Run in a new process. numpy and scipy are timed apart, since a plan loads most of them anyway.
SCRIPT = """
import json, sys, time
lanes, closures = json.load(sys.stdin)
start = time.perf_counter()
import scipy.sparse.csgraph
loaded = time.perf_counter()
from dms_core import route
for origin, destination in lanes:
    for avoid in closures:
        route(origin, destination, avoid=avoid)
print(time.perf_counter() - start, time.perf_counter() - loaded)
"""

Lanes = list[tuple[str, str]]


def cold(measure: str, lanes: Lanes, closures: list[str], most_seconds: float) -> Row:
    given = json.dumps([lanes, closures])
    runs = [
        subprocess.check_output([sys.executable, "-c", SCRIPT], input=given, text=True, cwd=ROOT)
        for _ in range(3)
    ]
    whole, own = (statistics.median(float(run.split()[at]) for run in runs) for at in (0, 1))
    result = f"{own:.2f} s; {whole:.2f} s with importing numpy and scipy"
    return Row(measure, result, f"{most_seconds:g} s", own <= most_seconds)


def published(name: str) -> list[dict[str, str]]:
    with (ROOT / "tests" / "reference" / name).open() as file:
        return list(csv.DictReader(file))


def nearness(title: str, lanes: list[tuple[dict[str, str], str, float]]) -> Row:
    """Each lane comes with the canal that it avoids and its published km."""
    ways = [(route(row["origin"], row["destination"], avoid=avoid).sea, km) for row, avoid, km in lanes]
    errors = [abs(100 * (sea.km if sea else 0) / km - 100) for sea, km in ways]
    within = sum(error <= 5 for error in errors)
    result = f"{within} within 5%; median {statistics.median(errors):.1f}%, worst {max(errors):.1f}%"
    return Row(f"{len(lanes)} {title}", result, "5%", within == len(lanes))


def accuracy() -> Iterator[Row]:
    main = [row for row in published("distances.csv") if row["mode"] == "sea"]
    yield nearness("main trades", [(row, "suez" * (row["via"] == "cape"), float(row["km"])) for row in main])
    others = [
        (row, row["avoid"], float(row["nautical_miles"]) * KM_PER_MILE)
        for row in published("other_sea_lanes.csv")
    ]
    bands = {"over 5,000": (5000, 1e6), "of 2,000 to 5,000": (2000, 5000), "under 2,000": (0, 2000)}
    for title, (low, high) in bands.items():
        yield nearness(f"other sea lanes {title} km", [each for each in others if low <= each[2] < high])


def measure() -> Iterator[Row]:
    draw = random.Random(0)
    cities = [text for each in all_cities() if each.inhabitants >= 500_000 and (text := label(each))]
    harbours = [code for code, each in ports().items() if each.is_gateway]
    places = draw.sample(cities, 300) + harbours + list(countries())
    markets = ["Rotterdam", "Hamburg", "Stuttgart", "Chicago", "Los Angeles", "UK", "Sydney", "Madrid"]
    to_markets = [(origin, draw.choice(markets)) for origin in draw.sample(places, 500)]
    scattered = [(draw.choice(places), draw.choice(places)) for _ in range(500)]
    sample = [
        (origin, "Rotterdam") for origin in ("Vietnam", "Bangladesh", "India", "China", "Turkey", "Poland")
    ]
    closures = ["", "suez", "panama"]
    yield cold("Six countries to Rotterdam", sample, [""], 0.3)
    yield cold("200 lanes to 8 destinations, also with each canal closed", to_markets[:200], closures, 2)
    yield cold("500 such lanes", to_markets, closures, 3)
    yield cold("200 lanes between any two places, also with each canal closed", scattered[:200], closures, 2)
    yield cold("500 such lanes", scattered, closures, 3)
    yield from accuracy()
