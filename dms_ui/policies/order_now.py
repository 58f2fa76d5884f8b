"""This period's orders, for one product or an uploaded stock table."""

import math
from dataclasses import replace
from datetime import date

import pandas as pd
import streamlit as st

from dms_core.inputs import read_stock
from dms_core.model import MAX_UNITS, InputError, Stock, by_arrival, coming_period, first_day_to_plan
from dms_core.outputs import Dossier
from dms_core.outputs.files import csv_bytes, exports
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import change_text, order_text, year_text
from dms_core.sheets import Question, in_plain_words
from dms_core.store import KeptFile, StockTable
from dms_core.store.actions import SetStock
from dms_ui.fields import Range, own_number_field, refused_field
from dms_ui.help_texts import DECIMAL_SIGNS
from dms_ui.markdown import plain
from dms_ui.policies.one_product import pick_product
from dms_ui.session import Session
from dms_ui.widgets import download, show_table
from dms_ui.year import sales_upload

_TURN = "stock-upload-turn"


def show(session: Session, dossier: Dossier) -> None:
    plan = dossier.outcome.plan
    basis = (
        f" {year_text.rule_sentence(plan)} If that has passed, add the new sales first."
        * plan.products.follows_forecast
    )
    late = " Enter a late shipment under when it will really arrive." * bool(
        plan.assortment.slow_delay_chances
    )
    st.caption(
        plain(
            f"Count after this {plan.assortment.period}'s shipments have arrived, and before its"
            f" demand.{late}{basis}"
        )
    )
    left, right = st.columns(2, gap="large")
    with right:
        _upload(session)
        if plan.products.follows_forecast:
            sales_upload.uploader(session)
    stock = session.work.stock
    with left:
        if not stock:
            _one_product(dossier)
        elif stock.is_current(session.assortment, date.today()):
            st.markdown(plain(f"The stock table {stock.file.name} is in use, for {stock.period}."))
            st.button("Remove that table", on_click=session.doing(SetStock(None)))
        else:
            _ask_for_this_periods(session, stock)
    if stock and stock.is_current(session.assortment, date.today()):
        _orders_for(session, dossier, stock)


def _orders_for(session: Session, dossier: Dossier, stock: StockTable) -> None:
    try:
        stocks, notes = read_stock(session.view.item(stock.file.key) or b"", stock.file.name, stock.decimal)
        orders, held_back = dossier.orders(stocks)
    except InputError as error:
        st.error(plain(in_plain_words(str(error))))
        if any(isinstance(problem, Question) for problem in error.problems):
            with st.container(horizontal=True):
                for sign, title in DECIMAL_SIGNS.items():
                    answered = SetStock(replace(stock, decimal=sign))
                    st.button(title, on_click=session.doing(answered), type="primary")
        return
    st.success(f"**{plain(order_text.orders(dossier.outcome.plan, orders))}**")
    for note in filter(
        None, (*notes, held_back, *order_text.notes_on_orders(dossier.outcome.plan, stocks, orders))
    ):
        st.warning(plain(note))
    show_table(
        plan_tables.orders_table(orders, session.assortment),
        f"orders {first_day_to_plan(session.assortment, date.today())}",
    )


def _ask_for_this_periods(session: Session, stock: StockTable) -> None:
    products = session.assortment
    st.warning(plain(change_text.stock_out_of_date(stock, products)))
    with st.container(horizontal=True):
        renewed = SetStock(stock.dated(products, date.today()))
        st.button(f"It is this {products.period}'s", on_click=session.doing(renewed))
        st.button("Remove that table", on_click=session.doing(SetStock(None)))


def _one_product(dossier: Dossier) -> None:
    plan = dossier.outcome.plan
    index, period = pick_product(plan.assortment), plan.assortment.period
    sku = plan.assortment.sku[index]
    # What is typed here is for one product and one period.
    about, units = f"{sku}-{coming_period(plan.assortment)}", Range(high=MAX_UNITS, optional=True)
    with st.container(horizontal=True):
        on_hand = own_number_field("Units on hand", f"on-hand-{about}", None, units)
        backlog = own_number_field("Units owed to customers", f"owed-{about}", 0.0, units)
    in_production = ready = 0.0
    if not math.isnan(plan.assortment.production_time[index]):
        with st.container(horizontal=True):
            in_production = own_number_field("Units in production", f"making-{about}", 0.0, units) or 0.0
            ready = own_number_field("Units ready to leave", f"ready-{about}", 0.0, units) or 0.0
    st.markdown("Open shipments, by either mode")
    columns = {
        "due": st.column_config.NumberColumn(
            f"Arrives in, {period}s", min_value=0, max_value=9999, step=1, default=1
        ),
        "units": st.column_config.NumberColumn("Units", min_value=0, max_value=MAX_UNITS, default=0),
    }
    start = pd.DataFrame({"due": [1], "units": [0.0]})
    shipments = st.data_editor(
        start, column_config=columns, num_rows="dynamic", hide_index=True, key=f"due-{about}"
    )
    if on_hand is None or refused_field():
        st.info("Enter the units on hand to see what to order.")
        return
    if shipments["due"][shipments["units"] > 0].isna().any():
        st.warning("Say when each shipment arrives.")
        return
    due = by_arrival(shipments.dropna().itertuples(index=False))
    stock = Stock(sku, on_hand, backlog or 0.0, due, in_production=in_production, ready=ready)
    (order,), held_back = dossier.orders([stock])
    st.success(f"**{plain(order_text.order(plan, order))}**")
    if caution := order_text.last_goods_caution(plan, [stock], [order]):
        st.warning(plain(caution))
    st.caption(plain(held_back or order_text.rule(plan, index)))


def _upload(session: Session) -> None:
    """An upload moves into the workspace at once, and the uploader is replaced by an empty one."""
    turn = st.session_state.get(_TURN, 0)
    key = f"stock-upload-{turn}"

    def keep() -> None:
        if file := st.session_state[key]:
            session.catch_up()
            kept = KeptFile.of(file.name, file.getvalue(), session.view.keep, uploaded=True)
            session.do(SetStock(StockTable(kept).dated(session.assortment, date.today())))
            st.session_state[_TURN] = turn + 1

    kinds = ["csv", "tsv", "txt", "xlsx", "xls", "ods"]
    st.file_uploader("Or a stock table for many products", kinds, key=key, on_change=keep)
    assortment, comma = session.assortment, session.decimal_comma
    download(
        "Table to fill in",
        exports.file_name(f"stock {first_day_to_plan(assortment, date.today())}", "csv"),
        lambda: csv_bytes(plan_tables.stock_template(assortment), decimal_comma=comma),
        key="stock-template",
    )
