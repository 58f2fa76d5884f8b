"""Histories to back-test on: real ones where their files are at hand, and made-up ones of hard kinds."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from dms_core import Assortment, read_products
from dms_core.inputs import Settings, read_history_files
from dms_core.model import Floats, Period, with_history
from dms_core.sheets import FileOptions, files_at

#: These files may not be shipped. Rows that need them are left out without them.
SHARED = Path(__file__).resolve().parents[2] / "shared"
YEARS = ("retail", "departments", "beer", "carparts", "steady")
_SCMS = {"sku": "Item Description", "date": "Delivered to Client Date", "quantity": "Line Item Quantity"}
_PUBLIC = {
    "industrial spare parts": ("manufacturing_dataset.xlsx", Period.WEEK, {}),
    "all car parts": ("carparts.csv", Period.MONTH, {}),
    "UCI weekly sales": ("sales_transactions_weekly.csv", Period.WEEK, {}),
    "Kaggle product orders": ("historical_product_demand_extract.csv", Period.WEEK, {}),
    "Superstore": ("superstore_semicolon.csv", Period.MONTH, {}),
    "USAID deliveries": ("scms_delivery_history.csv", Period.MONTH, _SCMS),
}


def real_years() -> dict[str, Assortment]:
    folder = SHARED / "years"
    names = YEARS if folder.is_dir() else ()
    return {
        name: read_products(folder / f"{name}_products.csv", history=folder / f"{name}_sales.csv")
        for name in names
    }


def priced(sales: Floats, period: Period = Period.WEEK, seed: int = 0) -> Assortment:
    """These sales with made-up values and weights, by air or by sea from Asia, at 97% service."""
    random = np.random.default_rng([seed, 1])
    value, kg = random.lognormal(3.3, 0.7, len(sales)), random.lognormal(-1.2, 0.7, len(sales))
    holding, weekly = 0.25 * value / period.per_year, period is Period.WEEK
    numbers = [
        0,
        0,
        holding,
        holding * 97 / 3,
        int(weekly),
        6 if weekly else 2,
        4.2 * kg,
        0.35 * kg,
        7.3 * kg,
        0.35 * kg,
    ]
    unsold = Assortment(tuple(f"P{number}" for number in range(len(sales))), *numbers)  # type: ignore[arg-type]
    return with_history(replace(unsold, period=period), np.asarray(sales, dtype=float))


def public_histories() -> dict[str, Assortment]:
    found = {}
    for name, (file, period, columns) in _PUBLIC.items() if (SHARED / "data").is_dir() else ():
        settings = Settings(period=period, history=FileOptions(columns=columns), skip_bad_rows=True)
        found[name] = priced(
            read_history_files(files_at([SHARED / "data" / file]), settings).history.demand, period
        )
    return found


def made_up(seed: int) -> dict[str, Assortment]:
    random, shape = np.random.default_rng(seed), (150, 156)
    mean, week = random.lognormal(2.5, 0.8, (shape[0], 1)), np.arange(shape[1])

    def around(level: Floats, noise: float = 0.3) -> Floats:
        return random.poisson(level * random.gamma(noise**-2, noise**2, shape)).astype(float)

    def lumps(rate: Floats, sizes: Floats) -> Floats:
        return np.where(random.random(shape) < rate, np.ceil(sizes), 0.0)

    together = (random.random(shape[1]) < 0.08) & (random.random(shape) < 0.7)
    kinds: dict[str, Callable[[], Floats]] = {
        "promotions, each product its own": lambda: around(
            mean * np.where(random.random(shape) < 0.07, random.uniform(3, 8, shape), 1)
        ),
        "promotions, all at once": lambda: around(mean * np.where(together, random.uniform(2, 5, shape), 1)),
        "very lumpy spare parts": lambda: lumps(
            random.uniform(0.02, 0.2, mean.shape), mean * random.lognormal(0, 0.9, shape)
        ),
        "slow, steady sellers": lambda: around(mean / 20, 0.05),
        "trends": lambda: around(mean * np.exp(random.normal(0.1, 0.3, mean.shape) * week / 52)),
        "wandering levels": lambda: around(mean * np.exp(np.cumsum(random.normal(0, 0.05, shape), axis=1))),
        "steady, 36 weeks": lambda: around(mean, 0.7)[:, :36],
        "steady, 10 products": lambda: around(mean, 0.7)[:10],
    }
    return {name: priced(make(), seed=seed) for name, make in kinds.items()}
