"""A product list from its file, and back to a table in model units."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dms_core.inputs.conversion import AS_GIVEN, Reading, convert
from dms_core.inputs.history import history_table
from dms_core.inputs.limits import read_bytes
from dms_core.inputs.new_sales import with_new_sales
from dms_core.inputs.own_forecast import forecast_table
from dms_core.inputs.product_sheet import product_table
from dms_core.inputs.settings import Settings
from dms_core.model.assortment import FLAG_COLUMNS, OPTIONAL_COLUMNS, TEXT_COLUMNS, Assortment
from dms_core.model.bounds import MODEL_COLUMNS
from dms_core.model.text import spreadsheet_safe
from dms_core.model.units import Period

FilePath = str | PathLike[str]


def read_products(
    path: FilePath,
    *,
    period: Period | str | None = None,
    history: FilePath | None = None,
    lane: str | None = None,
    defaults: Mapping[str, float | str] | None = None,
    settings: Settings | FilePath | None = None,
    forecast: FilePath | None = None,
    growth: float | str | None = None,
) -> Assortment:
    """Read a product list in business or model units, from CSV or a workbook.

    `period` is "day", "week" or "month"; a week unless the file or the settings name one. `history` is
    a file of sales. `lane` names a preset, and `defaults` gives a value by column name for the products
    that have none. `settings`, a `Settings` or a TOML file, holds every other choice. `forecast` is the
    company's own, laid out like a history. `growth` is the yearly growth of demand, as 0.05 or "5%", for
    the products that state none. The result's `notes` say what was defaulted or rounded. Raises
    `InputError` with every problem found.
    """
    base = _settings(settings)
    changes: dict[str, Any] = {"period": period or base.period, "lane": lane or base.lane}
    grown = (
        {}
        if growth is None
        else {"yearly_growth": growth if isinstance(growth, str) else f"{100 * growth:.10f}%"}
    )
    chosen = replace(base, **changes, defaults={**base.defaults, **(defaults or {}), **grown})
    sales, own = (None if file is None else Path(file) for file in (history, forecast))
    return read_files(Path(path), sales, chosen, own).assortment


def add_sales(
    products: Assortment, path: FilePath, *, settings: Settings | FilePath | None = None
) -> Assortment:
    """The list with later sales added to its history, from a file in either layout of a history.

    The file may hold a single period. Periods that the history already has are replaced. `settings` are
    as for `read_products`. Raises `InputError` if the file cannot be read or placed.
    """
    return with_new_sales(products, read_bytes(Path(path)), _settings(settings))


def _settings(given: Settings | FilePath | None) -> Settings:
    if isinstance(given, Settings):
        return given
    return Settings.from_file(Path(given)) if given else Settings()


def read_files(path: Path, history: Path | None, settings: Settings, forecast: Path | None = None) -> Reading:
    table = product_table(read_bytes(path), settings.products)
    sales = None if history is None else history_table(read_bytes(history), settings.history)
    own = None if forecast is None else forecast_table(read_bytes(forecast), settings.forecast)
    return convert(table, sales, settings, path.name.encode(errors="replace").decode(), own)


def model_table(assortment: Assortment) -> pd.DataFrame:
    """The list in model units. Written with `csv_bytes`, it reads back to the same numbers, bit for bit."""
    columns: dict[str, Any] = {name: getattr(assortment, name) for name in ("sku", *MODEL_COLUMNS)}
    for name in FLAG_COLUMNS:
        if not (flags := getattr(assortment, name)).all():
            columns[name] = np.where(flags, "yes", "no")
    columns |= {name: modes for name in TEXT_COLUMNS if any(modes := getattr(assortment, name))}
    columns |= {
        name: each for name in OPTIONAL_COLUMNS if np.isfinite(each := getattr(assortment, name)).any()
    }
    if np.isfinite(growth := assortment.yearly_growth).any():
        columns["yearly_growth"] = ["" if each != each else f"{100 * each:.12g}%" for each in growth.tolist()]
    for name, value, usual in (
        ("review_period", assortment.period.value, Period.WEEK),
        ("currency", assortment.currency, "$"),
        ("emission_source", assortment.emission_source, AS_GIVEN),
    ):
        if value != usual:
            columns[name] = value
    carried = {
        f"unused {name}" if name in columns else name: text for name, text in assortment.carried.items()
    }
    return pd.DataFrame(columns | carried)


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8, numbers in full, and no text that a spreadsheet would run as a formula."""
    safe = table.rename(columns=spreadsheet_safe)
    for name, cells in safe.items():
        if not pd.api.types.is_numeric_dtype(cells):
            safe[name] = cells.map(lambda cell: spreadsheet_safe(cell) if isinstance(cell, str) else cell)
    return safe.to_csv(index=False, lineterminator="\n").encode()
