"""A list's timetables as a table with a row a supplier."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from dms_core.freight import USUAL_HOLIDAYS, SupplierTerms
from dms_core.inputs.columns import main_supplier_column
from dms_core.inputs.products.timetable.groups import ORIGIN, Groups
from dms_core.inputs.settings import Settings
from dms_core.model import Assortment, Floats
from dms_core.model.supply import Closures


@dataclass(frozen=True)
class SupplierRow:
    """Where its products differ, a figure is the one that most of them have."""

    #: As `SupplierTerms` names the group. Both are "" for the whole list.
    column: str
    value: str
    products: int
    #: As typed in `terms`, or else the days of the plan's whole periods. None for none.
    production_days: float | None
    production_varies: bool
    order_cycle_days: float | None
    order_day: date | None
    #: All that are in force for any of its products, those of the lunar new year too.
    closures: Closures
    #: The usual days closed before and after the lunar new year, where that is on offer. Else None.
    lunar_new_year_offer: tuple[int, int] | None
    #: What the settings say of this very group; empty if nothing.
    terms: SupplierTerms


def supplier_rows(products: Assortment, settings: Settings | None = None) -> list[SupplierRow]:
    """A row a supplier, else an origin, else one for the list. `settings` are those it was read with."""
    settings = settings or Settings()
    groups = Groups(products, settings)
    column = main_supplier_column(products.carried) or ""
    if not column and any(groups.origins[1]):
        column = ORIGIN
    texts = groups.texts(column) if column else [[""] * len(products)] * 2
    members: dict[str, dict[int, str]] = defaultdict(dict)
    for row, countries in zip(texts, groups.countries, strict=True):
        for index, text in enumerate(row):
            members[text][index] = countries[index]
    typed = {(each.column, each.value): each for each in settings.suppliers}
    return [
        _row(products, typed.get((column, value), SupplierTerms(column, value)), members[value])
        for value in sorted(members, key=lambda text: (not text, text.casefold()))
    ]


def _row(products: Assortment, terms: SupplierTerms, countries: dict[int, str]) -> SupplierRow:
    """`countries` has the country of origin of each of the group's products, by its position."""
    rows = list(countries)
    production, cycle = (
        np.round(np.nan_to_num(periods[rows]) * products.period.days)
        for periods in (products.production_time, products.order_cycle)
    )
    order_days = Counter(filter(None, _entries(products.order_day, rows)))
    closures = {closure for row in set(_entries(products.closed, rows)) for closure in row}
    offers = Counter(USUAL_HOLIDAYS[code] for code in countries.values() if code in USUAL_HOLIDAYS)
    return SupplierRow(
        column=terms.column,
        value=terms.value,
        products=len(rows),
        production_days=_commonest(production) if terms.production_days is None else terms.production_days,
        production_varies=len(set(production.tolist())) > 1,
        order_cycle_days=terms.order_cycle_days or _commonest(cycle),
        order_day=order_days.most_common(1)[0][0] if order_days else None,
        closures=tuple(sorted(closures, key=str)),
        lunar_new_year_offer=offers.most_common(1)[0][0] if offers else None,
        terms=terms,
    )


def _entries(column: Sequence, rows: Sequence[int]) -> list:
    return [column[index] for index in rows] if column else []


def _commonest(days: Floats) -> float | None:
    given = Counter(days[days > 0].tolist())
    return given.most_common(1)[0][0] if given else None
