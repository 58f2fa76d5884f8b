"""The table, a row a supplier, of production times, order cycles and closures."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dms_core.freight import SupplierTerms
from dms_core.inputs.columns import CYCLE_DAYS, ORDER_DAY, PRODUCTION_DAYS
from dms_core.model import DmsError, Period, count, some
from dms_core.store import Draft, SupplierTable, supplier_table, with_supplier_edit, without_supplier_edits
from dms_core.store.actions import ChangeSuppliers
from dms_ui.help_texts import SUPPLIER_COLUMNS
from dms_ui.markdown import plain
from dms_ui.products import controls, defaults, overview
from dms_ui.products.desk import Desk
from dms_ui.products.live_table import CellEdit, live_table

_MOST_NAMED = 4


def suppliers(desk: Desk) -> None:
    settings = desk.draft.settings
    if table := desk.supplier_table():
        _table(desk, table)
        _lunar_new_year(desk, table)
        _typed_for_others(desk, table)
    else:
        st.caption("The table shows once the problems above are mended.")
    names = (PRODUCTION_DAYS, CYCLE_DAYS, ORDER_DAY)
    with st.expander("For all suppliers at once", expanded=not table):
        st.caption("These count where neither the table nor your files give a value.")
        defaults.fields(desk, names, {PRODUCTION_DAYS: "None", CYCLE_DAYS: "Any time"})
        label = "Leave out the production times, cycles, closures and blocked products that the files give"
        controls.switch(desk, label, ("ignore_timetables",), settings.ignore_timetables)
    if (untouched := without_supplier_edits(desk.draft, desk.listed())) != desk.draft:
        st.button("Undo my changes to suppliers", on_click=_change, args=(desk, untouched))


def _table(desk: Desk, table: SupplierTable) -> None:
    period = table.products.period
    rounding = f" Times from your files are shown as the plan rounds them, to whole {period}s."
    st.caption(
        "Double-click a cell to change it. Write a closure as"
        " 2027-08-02..2027-08-22, with commas between several." + ("" if period is Period.DAY else rounding)
    )
    # A column for numbers would drop a typed comma, and one for dates would not say what is wrong.
    number, text = partial(st.column_config.TextColumn, alignment="right"), st.column_config.TextColumn
    config: dict[str, Any] = {
        supplier_table.NAME: text(table.heading, pinned=True),
        supplier_table.PRODUCTS: number("Products"),
    }
    for name, (title, meaning) in SUPPLIER_COLUMNS.items():
        config[name] = number(title, help=meaning) if name.endswith("_days") else text(title, help=meaning)
    config[supplier_table.CLOSED]["width"] = 180

    def edit(cells: Sequence[CellEdit]) -> str:
        draft = desk.draft
        for row, column, typed in cells:
            try:
                draft = with_supplier_edit(desk.shelf, draft, table, row[supplier_table.NAME], column, typed)
            except DmsError as error:
                raise DmsError(f"{row[supplier_table.NAME]}: {error}") from None
        desk.shelf.list_of(draft)  # raises if the list could no longer be read
        _change(desk, draft)
        return ""

    live_table("suppliers", table.cells, config, [supplier_table.NAME, supplier_table.PRODUCTS], edit)


def _lunar_new_year(desk: Desk, table: SupplierTable) -> None:
    if kept := table.coming_holidays(table.typed):
        st.caption(f"**Closed for the coming lunar new year**\n\n{_dates(kept)}")
    if offers := table.lunar_offers:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(
                "**The lunar new year is not in the plan** for"
                f" {count(len(offers), 'supplier')} that may close for it. The usual days are these, and you"
                f" can change their number afterwards.\n\n{_dates(table.coming_holidays(offers))}",
                width="stretch",
            )
            st.button(
                "Plan for the lunar new year",
                icon=":material/event_busy:",
                on_click=_set,
                args=(desk, list(offers.values())),
            )


def _dates(names_by_dates: dict[str, list[str]]) -> str:
    return overview.bullets([f"{days}: {some(names, _MOST_NAMED)}" for days, names in names_by_dates.items()])


def _typed_for_others(desk: Desk, table: SupplierTable) -> None:
    if others := table.typed_for_others:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            titles = some([each.title for each in others], _MOST_NAMED)
            st.markdown(
                plain(f"What you typed for {titles} has no row now. It counts for any product that it fits."),
                width="stretch",
            )
            st.button(
                "Remove it",
                on_click=_set,
                args=(desk, [SupplierTerms(each.column, each.value) for each in others]),
            )


def _set(desk: Desk, terms: Sequence[SupplierTerms]) -> None:
    settings = desk.draft.settings
    for each in terms:
        settings = settings.with_supplier(each)
    _change(desk, replace(desk.draft, settings=settings))


def _change(desk: Desk, draft: Draft) -> None:
    desk.session.do(ChangeSuppliers(desk.draft, draft))
