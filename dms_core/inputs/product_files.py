"""A product list from its files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

from dms_core.inputs.sales import with_new_sales
from dms_core.inputs.settings import Settings, SupplierTerms
from dms_core.inputs.stages import Files, read_files
from dms_core.model import Assortment, Period, refusal
from dms_core.model.supply import Closure
from dms_core.sheets import File, files_at

FilePath = str | PathLike[str]
FilePaths = FilePath | Sequence[FilePath]


def read_products(
    path: FilePaths | None = None,
    *,
    period: Period | str | None = None,
    history: FilePaths | None = None,
    lane: str | None = None,
    defaults: Mapping[str, float | str | Sequence[float]] | None = None,
    settings: Settings | FilePath | None = None,
    forecast: FilePaths | None = None,
    growth: float | str | None = None,
    origin: str | None = None,
    destination: str | None = None,
    avoid: str | Sequence[str] = (),
    shipments: FilePaths | None = None,
    rates: FilePaths | None = None,
    production_days: float | str | None = None,
    order_cycle_days: float | str | None = None,
    order_day: date | str | None = None,
    closed: Closure | str | Sequence[Closure | str] = (),
    lunar_new_year: bool | tuple[int, int] = False,
) -> Assortment:
    """Read a product list in business or model units, from CSV or a workbook.

    Wherever files are asked for, give a file, a folder, a zip archive, or several of those.

    Args:
        path: The list. Among several files or sheets, it is worked out which is the list, which tell more
            of its products, and which are sales, a forecast, shipments or rates. Not needed with `shipments`.
        period: "day", "week" or "month"; a week unless the file or the settings name one.
        history: Sales in units: one row a sale, or one column a period or a product.
        lane: The name of a preset for transit times, rates and distances, such as "vietnam-rotterdam".
        defaults: By column name, a value for the products that have none, as 0.35 or "350 g". Late ships
            are `{"slow_on_time": 0.55, "slow_delay_days": 5}` or `{"slow_delay_chances": (0.5, 0.3, 0.2)}`.
        settings: A TOML or JSON file with every other choice; `dms template settings` writes one.
        forecast: The company's own, laid out like a history.
        growth: Of demand in a year, as 0.05 or "5%", for the products that state none.
        origin, destination: A country, city, port, airport or code, for the products that name none.
        avoid: The canals that ships do not use: "suez", "panama" or both.
        shipments: A forwarder's report, for weights, today's fast share, rates, lead times, delays and
            places.
        rates: A rate card with a row a lane and mode, whose times and rates replace the estimates.
        production_days: From a purchase order until its goods are ready, for the products that state none.
            It is rounded up to whole periods, and both lead times count from its end.
        order_cycle_days: Between purchase orders, likewise. It is rounded to the nearest whole period.
        order_day: One day on which orders are placed. Without it, the plan's first period is an order period.
        closed: When suppliers neither produce nor ship: "2027-01-27..2027-02-24" for the whole list, or
            "Supplier=Acme=2027-01-27..2027-02-24" for a group, by a carried column, "origin" or "lane".
        lunar_new_year: True closes origins in China, Hong Kong, Taiwan and Vietnam for their usual days
            around it, in every year. A pair gives the days closed before it and after it.

    Returns:
        The list in model units. Its `notes` begin with the warnings, and say which column played which
        part and what was defaulted or rounded.

    Raises:
        InputError: With every problem found, also where a file can be read in two ways. Each problem's
            `remedy` names the flag that settles it, which has its like in `settings`.
    """
    base = _settings(settings)
    changes: dict[str, Any] = {
        "period": period or base.period,
        "lane": lane or base.lane,
        "avoid": avoid or base.avoid,
    }
    grown = (
        {}
        if growth is None
        else {"yearly_growth": growth if isinstance(growth, str) else f"{100 * growth:.10f}%"}
    )
    places = {name: place for name, place in (("origin", origin), ("destination", destination)) if place}
    cells = {name: _cell(value) for name, value in (defaults or {}).items()}
    timetable = {
        "production_days": production_days,
        "order_cycle_days": order_cycle_days,
        "order_day": order_day,
    }
    cells |= {name: _cell(value) for name, value in timetable.items() if value is not None}
    given = {**base.defaults, **cells, **grown, **places}
    closures = [closed] if isinstance(closed, Closure | str) else closed
    suppliers = [*base.suppliers, *(SupplierTerms.closing(str(each)) for each in closures)]
    if isinstance(lunar_new_year, Sequence):
        suppliers.append(SupplierTerms(lunar_new_year=lunar_new_year))
    elif lunar_new_year:
        changes["lunar_new_year"] = True
    chosen = replace(base, **changes, defaults=given, suppliers=tuple(suppliers))
    files = Files(*map(_files, (path, history, forecast, shipments, rates)))
    if not (files.products or files.shipments):
        raise refusal("No file was given.", "Give the product list's path.")
    return read_files(files, chosen).assortment


def add_sales(
    products: Assortment,
    path: FilePaths,
    *,
    settings: Settings | FilePath | None = None,
    confirm: bool = False,
) -> Assortment:
    """Add later sales to a list's history.

    The file replaces only the days that it evidently covers. Stray older lines correct their periods, days
    of a period that is not yet whole wait for the rest, and a file that was added before changes nothing.

    Args:
        products: A list that has a history.
        path: Sales in any layout of a history, as for `read_products`; a single day will do.
        settings: As for `read_products`.
        confirm: Add them even if a date or a total is implausible.

    Returns:
        A new list, whose last `notes` say what was done. An order cycle that had no order day keeps its
        turn: the old list's first day to plan becomes its `order_day`.

    Raises:
        InputError: If the sales cannot be read, or are implausible and not confirmed.
    """
    return with_new_sales(products, _files(path), _settings(settings), confirmed=confirm)


def _cell(value: Any) -> float | str:
    if isinstance(value, date | Closure):
        return str(value)
    return " ".join(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else value


def _settings(given: Settings | FilePath | None) -> Settings:
    if isinstance(given, Settings):
        return given
    return Settings.from_file(Path(given)) if given else Settings()


def _files(given: FilePaths | None) -> tuple[File, ...]:
    paths = [given] if isinstance(given, str | PathLike) else given or ()
    return files_at(map(Path, paths))
