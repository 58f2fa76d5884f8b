"""This period's orders, for one product or an uploaded stock table."""

import pandas as pd
import streamlit as st

from dms_core.inputs import read_stock
from dms_core.model import MAX_UNITS, InputError, Stock, by_arrival
from dms_core.outputs import Dossier
from dms_core.outputs.files import csv_bytes
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import sentences, year_text
from dms_core.sheets import Question
from dms_ui.help_texts import DECIMAL_SIGNS
from dms_ui.markdown import plain
from dms_ui.policies.one_product import pick_product
from dms_ui.session import Session
from dms_ui.widgets import download, show_table
from dms_ui.year import sales_upload

_UPLOAD, _DECIMAL = "stock-table", "stock-decimal"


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
    with left:
        _one_product(dossier)
    with right:
        content = _upload(session)
        if plan.products.follows_forecast:
            sales_upload.uploader(session)
    if content:
        try:
            decimal = (session.load(_DECIMAL) or b"").decode() or ("," if session.decimal_comma else None)
            stocks, notes = read_stock(content, "stock table", decimal)
            orders, held_back = dossier.orders(stocks)
        except InputError as error:
            st.error(plain(str(error)))
            if any(isinstance(problem, Question) for problem in error.problems):
                with st.container(horizontal=True):
                    for sign, title in DECIMAL_SIGNS.items():
                        st.button(
                            title, on_click=session.save, args=(_DECIMAL, sign.encode()), type="primary"
                        )
            return
        for note in filter(None, (*notes, held_back)):
            st.warning(plain(note))
        st.markdown("#### Orders for the uploaded table")
        show_table(plan_tables.orders_table(orders), "orders")


def _one_product(dossier: Dossier) -> None:
    plan = dossier.outcome.plan
    index, period = pick_product(plan.assortment), plan.assortment.period
    sku = plan.assortment.sku[index]
    with st.container(horizontal=True):
        on_hand = st.number_input(
            "Units on hand", 0.0, MAX_UNITS, step=1.0, format="%.10g", key=f"on-hand-{sku}"
        )
        backlog = st.number_input(
            "Units owed to customers", 0.0, MAX_UNITS, step=1.0, format="%.10g", key=f"owed-{sku}"
        )
    st.markdown("Open shipments, by either mode")
    columns = {
        "due": st.column_config.NumberColumn(
            f"Arrives in, {period}s", min_value=0, max_value=9999, step=1, default=1
        ),
        "units": st.column_config.NumberColumn("Units", min_value=0, max_value=MAX_UNITS, default=0),
    }
    start = pd.DataFrame({"due": [1], "units": [0.0]})
    shipments = st.data_editor(
        start, column_config=columns, num_rows="dynamic", hide_index=True, key=f"due-{sku}"
    )
    if shipments["due"][shipments["units"] > 0].isna().any():
        st.warning("Say when each shipment arrives.")
        return
    due = by_arrival(shipments.dropna().itertuples(index=False))
    (order,), held_back = dossier.orders([Stock(sku, on_hand, backlog, due)])
    st.success(f"**{plain(sentences.order(plan, order))}**")
    st.caption(plain(held_back or sentences.rule(plan, index)))


def _upload(session: Session) -> bytes | None:
    def keep() -> None:
        session.discard(_DECIMAL)
        if file := st.session_state["stock-upload"]:
            session.save(_UPLOAD, file.getvalue())
        else:
            session.discard(_UPLOAD)

    kinds = ["csv", "tsv", "txt", "xlsx", "xls", "ods"]
    file = st.file_uploader("Or a stock table for many products", kinds, key="stock-upload", on_change=keep)
    assortment, comma = session.assortment, session.decimal_comma
    download(
        "Table to fill in",
        "dms-stock.csv",
        lambda: csv_bytes(plan_tables.stock_template(assortment), decimal_comma=comma),
    )
    content = session.load(_UPLOAD)
    if content and not file:
        st.caption("The table that you uploaded earlier is in use.")
        st.button("Remove that table", on_click=session.discard, args=(_UPLOAD,))
    return content
