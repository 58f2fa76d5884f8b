"""What places add to the reading of a long list."""

import itertools
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import Row, seconds

_PRODUCTS, _ROUNDS, _MOST_SECONDS = 10_000, 5, 3.0
_ORIGINS = (
    "China,Vietnam,India,Bangladesh,Turkey,Indonesia,Thailand,Brazil,Mexico,Poland,Ningbo,Shenzhen,Busan,"
    "Kaohsiung,Chennai,Suzhou,Chengdu,Tiruppur,Lahore,Guadalajara"
)
_DESTINATIONS = "Hamburg,Rotterdam,Los Angeles,Chicago,Munich,Madrid,Milan,London,Sydney,New York"


def measure() -> list[Row]:
    lanes = itertools.cycle(itertools.product(_ORIGINS.split(","), _DESTINATIONS.split(",")))
    rows = [f"P{number},{100 + number},20,1,{','.join(next(lanes))}" for number in range(_PRODUCTS)]
    with tempfile.TemporaryDirectory() as folder:
        placed, plain = Path(folder, "placed.csv"), Path(folder, "plain.csv")
        placed.write_text("\n".join(["sku,annual_demand,unit_value,weight_kg,origin,destination", *rows]))
        plain.write_text("\n".join(["sku,annual_demand,unit_value,weight_kg,supplier,shop", *rows]))

        def check(*arguments: object) -> float:
            command = [sys.executable, "-m", "dms_core", "check", *map(str, arguments)]
            return seconds(lambda: subprocess.run(command, check=True, capture_output=True))

        added = statistics.median(
            check(placed) - check(plain, "--lane", "vietnam-rotterdam") for _ in range(_ROUNDS)
        )
    what = "`dms check`, 10,000 products on 200 lanes, over the same with a preset"
    return [Row(what, f"{added:.1f} s more", f"at most {_MOST_SECONDS:g} s", added <= _MOST_SECONDS)]
