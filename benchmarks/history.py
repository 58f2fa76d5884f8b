"""How the time to read a sales history grows with its rows."""

import time
from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.timing import Row
from dms_core.inputs import Settings, read_history_files
from dms_core.inputs.sales import demand_table
from dms_core.sheets import File

PRODUCTS, DAYS = 5000, 730


def sales_export(rows: int) -> bytes:
    """Seven columns as a shop system writes them, with times of day, decimal commas and some returns."""
    random = np.random.default_rng(0)
    seconds = np.sort(random.integers(DAYS * 86_400, size=rows))
    table = pd.DataFrame(
        {
            "Order": np.arange(rows) + 10**6,
            "Order date": np.datetime64("2024-01-01") + seconds.astype("timedelta64[s]"),
            "Item code": np.char.add("ART-", random.integers(PRODUCTS, size=rows).astype(str)),
            "Customer": np.char.add("Shop ", random.integers(300, size=rows).astype(str)),
            "Qty": random.integers(-2, 60, size=rows),
            "Amount": random.gamma(2, 80, rows).round(2),
            "Transport mode": random.choice(["Air", "Sea"], rows),
        }
    )
    return table.to_csv(index=False, sep=";", decimal=",").encode()


def seconds_to_read(content: bytes) -> float:
    """From the file's bytes to each product's mean and deviation."""
    start, settings = time.perf_counter(), Settings()
    demand_table(read_history_files([File("sales.csv", content)], settings).history)
    return time.perf_counter() - start


def measure() -> Iterator[Row]:
    for rows in (50_000, 500_000, 5_000_000):
        content = sales_export(rows)
        seconds = min(seconds_to_read(content) for _ in range(2))
        measured = f"Sales history, {rows:,} rows ({len(content) / 2**20:.0f} MB)", f"{seconds:.2f} s"
        yield Row(*measured, "5 s", seconds <= 5) if rows == 500_000 else Row(*measured)
