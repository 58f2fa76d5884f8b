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
) -> Assortment:
    """Read a product list in business or model units, from CSV or a workbook.

    `period` is "day", "week" or "month"; a week unless the file or the settings name one. `history` is
    a file of sales. `lane` names a preset, and `defaults` gives a value by column name for the products
    that have none. `settings`, a `Settings` or a TOML file, holds every other choice. The result's
    `notes` say what was defaulted or rounded. Raises `InputError` with every problem found.
    """
    base = (
        settings
        if isinstance(settings, Settings)
        else Settings.from_file(Path(settings))
        if settings
        else Settings()
    )
    changes: dict[str, Any] = {"period": period or base.period, "lane": lane or base.lane}
    chosen = replace(base, **changes, defaults={**base.defaults, **(defaults or {})})
    return read_files(Path(path), None if history is None else Path(history), chosen).assortment


def read_files(path: Path, history: Path | None, settings: Settings) -> Reading:
    table = product_table(read_bytes(path), settings.products)
    sales = None if history is None else history_table(read_bytes(history), settings.history)
    return convert(table, sales, settings, path.name.encode(errors="replace").decode())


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
