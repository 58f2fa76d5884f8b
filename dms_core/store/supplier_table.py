"""A draft's suppliers as the table that is typed into: a row a supplier, and every cell as text."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import pandas as pd

from dms_core.freight import USUAL_HOLIDAYS, SupplierTerms, holiday_closures
from dms_core.inputs import Settings, SupplierRow, supplier_rows
from dms_core.model import Assortment, number_as_typed, plan_start
from dms_core.model.supply import Closures, joined
from dms_core.store.drafts import Draft

#: The table's columns. The first two cannot be typed in.
NAME, PRODUCTS = "supplier", "products"
PRODUCTION, CYCLE, ORDER_DAY, CLOSED, LUNAR = (
    "production_days",
    "order_cycle_days",
    "order_day",
    "closed",
    "lunar_new_year",
)

_WHOLE_LIST, _NAMELESS = "All products", "(not named)"


@dataclass(frozen=True, eq=False)
class SupplierTable:
    products: Assortment
    #: What `products` were read with.
    settings: Settings
    #: The same list, read without any closure of the settings.
    as_in_files: Assortment

    @cached_property
    def rows(self) -> dict[str, SupplierRow]:
        """By the name in the first column."""
        rows = supplier_rows(self.products, self.settings)
        return {row.value or (_NAMELESS if row.column else _WHOLE_LIST): row for row in rows}

    @property
    def heading(self) -> str:
        """Of the first column. Without suppliers' names, a row is an origin."""
        return "Origin" if next(iter(self.rows.values())).column == "origin" else "Supplier"

    @cached_property
    def _closures_in_files(self) -> dict[str, Closures]:
        return {row.value: row.closures for row in supplier_rows(self.as_in_files, self.settings)}

    def closures_in_files(self, row: SupplierRow) -> Closures:
        return self._closures_in_files.get(row.value, ())

    @property
    def plan_day(self) -> date:
        """The first day after the history."""
        return plan_start(self.products) or date.today()

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The lunar new year has a column only where it is kept, or may be."""
        table = pd.DataFrame([self._cells(name, row) for name, row in self.rows.items()])
        has_places = bool(self.products.slow_service)
        may_keep_it = any(row.lunar_new_year_offer for row in self.rows.values()) or not has_places
        return table if may_keep_it or table[LUNAR].notna().any() else table.drop(columns=LUNAR)

    def _cells(self, name: str, row: SupplierRow) -> dict[str, object]:
        production = None if row.production_days is None else number_as_typed(row.production_days)
        holiday = row.terms.lunar_new_year
        return {
            NAME: name,
            PRODUCTS: f"{row.products:,}",
            PRODUCTION: f"{production} (varies)" if row.production_varies else production,
            CYCLE: row.order_cycle_days and number_as_typed(row.order_cycle_days),
            ORDER_DAY: row.order_day and str(row.order_day),
            CLOSED: self._closed(row) or None,
            LUNAR: holiday and f"{holiday[0]} before, {holiday[1]} after",
        }

    def _closed(self, row: SupplierRow) -> str:
        """The coming ones first, since a narrow cell shows only the beginning."""
        closures = joined((*self.closures_in_files(row), *row.terms.closures))
        in_order = sorted(closures, key=lambda each: (each.last_day < self.plan_day, str(each)))
        return ", ".join(map(str, in_order))

    @cached_property
    def lunar_offers(self) -> dict[str, SupplierTerms]:
        """By name, the usual holiday for each supplier that may keep it, and is open on the coming one."""
        day = self._new_year()
        return {
            name: replace(row.terms, lunar_new_year=row.lunar_new_year_offer)
            for name, row in self.rows.items()
            if row.lunar_new_year_offer
            and not row.terms.lunar_new_year
            and not any(each.first_day <= day <= each.last_day for each in row.closures)
        }

    def _new_year(self) -> date:
        years = self.plan_day.year, self.plan_day.year + 1
        days = (each.first_day for each in holiday_closures(years, "CN", 0, 0))
        return next(day for day in days if day >= self.plan_day)

    def coming_holidays(self, terms: dict[str, SupplierTerms]) -> dict[str, list[str]]:
        """The days of the coming lunar new year under these `terms`, each with the names that have them."""
        names = defaultdict(list)
        for name, each in terms.items():
            if each.lunar_new_year:
                country = "VN" if self.rows[name].lunar_new_year_offer == USUAL_HOLIDAYS["VN"] else "CN"
                (closure,) = holiday_closures([self._new_year().year], country, *each.lunar_new_year)
                names[f"{closure.first_day} to {closure.last_day}"].append(name)
        return names

    @property
    def typed(self) -> dict[str, SupplierTerms]:
        """By name."""
        return {name: row.terms for name, row in self.rows.items()}

    @property
    def typed_for_others(self) -> list[SupplierTerms]:
        """What was typed for groups that have no row now, as after a new version of the list."""
        shown = {(row.column, row.value) for row in self.rows.values()}
        return [each for each in self.settings.suppliers if (each.column, each.value) not in shown]


def without_closures(draft: Draft) -> Draft:
    """The draft for `SupplierTable.as_in_files`. It is the same one if no closure was typed."""
    if not any(each.closed or each.lunar_new_year for each in draft.settings.suppliers):
        return draft
    return replace(draft, settings=replace(draft.settings, suppliers=()))
