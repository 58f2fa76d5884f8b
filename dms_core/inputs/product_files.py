"""A product list from its files."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from dms_core.inputs.products import Reading, convert, product_table
from dms_core.inputs.sales import forecast_table, history_table, with_new_sales
from dms_core.inputs.settings import Settings
from dms_core.model import Assortment, Period
from dms_core.sheets import read_bytes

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
