"""Each product's timetable, from the first source that has a value.

The order is: the settings' suppliers, the product's row, a sheet of suppliers, a rate card, the defaults.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import reduce

import numpy as np
import pandas as pd

from dms_core.inputs.columns import LAST_SALE_DAY, PLAN_START, heading_in
from dms_core.inputs.products.product_sheet import ProductSheet
from dms_core.inputs.products.sources import Sources
from dms_core.inputs.products.timetable.blocked import read_can_order
from dms_core.inputs.products.timetable.defaults import stated_for_all
from dms_core.inputs.products.timetable.group_sheets import GroupSheet
from dms_core.inputs.products.timetable.groups import Groups
from dms_core.inputs.products.timetable.holidays import lunar_closures, offer_lunar_new_year
from dms_core.inputs.products.timetable.model_columns import LeadTimes, with_timetables
from dms_core.inputs.products.timetable.sheet_cells import SheetCells
from dms_core.inputs.products.timetable.stated import Stated
from dms_core.inputs.settings import Settings
from dms_core.model import Assortment, Bools, Period, period_start, quoted, start_of
from dms_core.sheets import Table


class ListTimetables:
    """Made before the list's bad rows are settled, so that its problems are reported with the others."""

    def __init__(
        self,
        sheet: ProductSheet,
        sources: Sources,
        suppliers: Sequence[Table],
        rates: Sequence[Table],
        settings: Settings,
        period: Period,
    ) -> None:
        self.sources, self.settings, self.findings = sources, settings, sheet.findings
        order, count = settings.products.date_order or settings.history.date_order, len(sheet.table.rows)
        self.cells = SheetCells(sheet.table, sheet.mapping, sheet.chosen, period, order, self.findings)
        self.in_rows = self.cells.stated().before(Stated.of(count, can_order=read_can_order(self.cells)))
        self.for_all = stated_for_all(settings, count, period, self.findings)
        starts = self.cells.dates(PLAN_START)
        self.plan_start: date | None = None if starts is None else min(filter(None, starts), default=None)
        tables = [*((each, False) for each in suppliers), *((each, True) for each in rates)]
        read = (
            GroupSheet.read(table, is_rate_card, settings, period, self.findings)
            for table, is_rate_card in ([] if settings.ignore_timetables else tables)
        )
        self.sheets = [each for each in read if each]

    @property
    def gives_production(self) -> bool:
        """Whether any source has a production time."""
        sources = (self.in_rows, self.for_all, *(sheet.stated for sheet in self.sheets))
        typed = any(terms.production_days for terms in self.settings.suppliers)
        return typed or any((each.production_days > 0).any() for each in sources)

    def added_to(self, products: Assortment, keep: Bools, lead_times: LeadTimes) -> Assortment:
        """`products` are the list's rows to `keep`. Their notes are renewed."""
        settings, groups = self.settings, Groups(products, self.settings)
        wants_holidays = settings.lunar_new_year or any(each.lunar_new_year for each in settings.suppliers)
        is_told = self.sheets or settings.suppliers or wants_holidays
        if is_told or not (self.in_rows.is_empty and self.for_all.is_empty):
            products = self._added(groups, keep, lead_times)
        if not (products.closed or wants_holidays or settings.ignore_timetables):
            offer_lunar_new_year(groups, self.findings)
        notes = tuple(self.findings.notes)
        return products if notes == products.notes else replace(products, notes=notes)

    def _added(self, groups: Groups, keep: Bools, lead_times: LeadTimes) -> Assortment:
        products, settings = groups.products, self.settings
        row_of = dict(zip(self.sources.sku[keep], np.flatnonzero(keep).tolist(), strict=True))
        rows = np.array([row_of[code] for code in products.sku])
        first_day = self._first_day(products)
        plan_day = start_of(first_day, products.period, products.past_periods)
        in_rows, for_all = (
            self._without_past_sales(self.in_rows.take(rows), plan_day),
            self.for_all.take(rows),
        )
        by_group = [sheet.for_products(groups, self.findings) for sheet in self.sheets]
        holidays = lunar_closures(groups, first_day, plan_day, self.findings)
        typed = self._typed(groups)
        by_mode = []
        for mode in range(2):
            from_files = [in_rows, *(each[mode] for each in by_group)]
            ranked = [for_all, *from_files] if settings.override else [*from_files, for_all]
            holiday = Stated.of(len(products), closed=holidays[mode])
            by_mode.append(reduce(Stated.before, [*(each[mode] for each in typed), *ranked, holiday]))
        return with_timetables(groups, by_mode, lead_times.take(rows), first_day, self.findings)

    def _first_day(self, products: Assortment) -> date:
        """Of the history, also where its periods have no dates."""
        if products.first_day:
            return products.first_day
        day = self.plan_start or period_start(date.today(), products.period)
        return start_of(day, products.period, -products.past_periods)

    def _typed(self, groups: Groups) -> list[list[Stated]]:
        """For each of the settings' suppliers and each mode, in their order of precedence."""
        typed = []
        for terms in sorted(self.settings.suppliers, key=lambda each: bool(each.column))[::-1]:
            stated = Stated.of(
                len(groups.products),
                production_days=terms.production_days,
                cycle_days=terms.order_cycle_days,
                order_day=date.fromisoformat(terms.order_day) if terms.order_day else None,
                closed=terms.closures,
            )
            typed.append([stated.only(members) for members in groups.members(terms.column, terms.value)])
        return typed

    def _without_past_sales(self, stated: Stated, plan_day: date) -> Stated:
        """A "last sale date" that has passed is most likely the day on which the product was last sold."""
        cells, days = self.cells, stated.last_sale_day[pd.notna(stated.last_sale_day)]
        if not len(days) or cells.is_meant(LAST_SALE_DAY):
            return stated
        label = cells.columns[LAST_SALE_DAY]
        if heading_in(cells.table, label).is_of_ending or (days >= plan_day).mean() > 0.5:
            return stated
        self.findings.warn(
            f"{quoted(label)} was not used: most of its days have passed, so it seems to say when a product"
            f" was last sold. If sales end then, map it to {LAST_SALE_DAY} (--column {LAST_SALE_DAY}=HEADER)."
        )
        return replace(stated, last_sale_day=Stated.of(len(stated.closed)).last_sale_day)
