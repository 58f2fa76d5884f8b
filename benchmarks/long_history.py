"""10,000 products with three years of weekly sales, under either rule."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.histories import priced
from benchmarks.scale import run_command
from benchmarks.timing import Row, seconds, spread_ms
from dms_core import Planner, Target
from dms_core.analysis import Outcome
from dms_core.inputs.products import model_table

_PRODUCTS, _WEEKS = 10_000, 156


def measure() -> Iterator[Row]:
    random, week = np.random.default_rng(0), np.arange(_WEEKS)
    season = 1 + 0.6 * np.sin(2 * np.pi * week / 52 + (np.arange(_PRODUCTS) % 20)[:, None])
    level = random.lognormal(2.5, 1.2, (_PRODUCTS, 1)) * season
    products = priced(random.poisson(level * random.gamma(6, 1 / 6, level.shape)).astype(float))
    table = model_table(products).drop(columns=["demand_mean", "demand_std"])
    table = table.assign(
        category=np.arange(_PRODUCTS) % 20, slow_lead_time=4 + np.arange(_PRODUCTS) % 7, review_period="week"
    )
    weeks = pd.date_range("2023-01-02", periods=_WEEKS, freq="7D").strftime("%Y-%m-%d")
    for rule in ("forecast", "dual-index"):
        Outcome.of(Planner(products.take(range(70)), policy=rule), Target.reduce(50))  # compiles
    with tempfile.TemporaryDirectory() as folder:
        listed, sales, out = (str(Path(folder) / name) for name in ("list.csv", "sales.csv", "out.csv"))
        table.to_csv(listed, index=False)
        pd.DataFrame(products.history.astype(int), pd.Index(products.sku, name="sku"), weeks).to_csv(sales)
        files = [listed, "--history", sales, "--reduce", "50", "--out", out]
        steady, steady_gb, _ = run_command(["solve", *files])
        yield Row("`dms solve`, steady levels", f"{steady:.0f} s, {steady_gb:.2f} GB")
        taken, gigabytes, _ = run_command(["solve", *files, "--policy", "forecast"])
        yield Row(
            "`dms solve`, forecast",
            f"{taken:.0f} s, {gigabytes:.2f} GB",
            "no slower; 1.5 GB",
            taken <= steady and gigabytes <= 1.5,
        )
        taken, gigabytes, _ = run_command(["backtest", *files, "--policy", "forecast", "--steer"])
        yield Row("`dms backtest --steer`, forecast, with its trace", f"{taken:.0f} s, {gigabytes:.2f} GB")
    planner = Planner(products, policy="forecast")
    Outcome.of(planner, Target.reduce(50))
    moves = [seconds(lambda: Outcome.of(planner, Target.reduce(percent))) for percent in range(5, 100, 6)]  # noqa: B023
    yield Row("Slider move with its range, forecast", spread_ms(moves), "400 ms", max(moves) <= 0.4)
