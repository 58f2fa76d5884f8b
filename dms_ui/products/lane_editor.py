"""The table, a row a lane, in which quotes replace estimates; and the choice of gateways and canals."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dms_core.freight import MODES
from dms_core.inputs import Role, with_gateway, with_lane_edit
from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.products import Reading, exact_csv
from dms_core.model import Assortment
from dms_core.model.supply import CANALS
from dms_core.outputs.tables import lane_tables, quote_tables
from dms_core.outputs.text import lane_text
from dms_core.sheets import File
from dms_ui.fields import follow
from dms_ui.markdown import plain
from dms_ui.products import file_columns
from dms_ui.products.desk import FILE_TYPES, Desk
from dms_ui.products.live_table import CellEdit, live_table
from dms_ui.widgets import download

_TURN = "rate-card-turn"


def lanes(desk: Desk, products: Assortment | None) -> None:
    """`products` is None while the list has problems."""
    settings, result = desk.draft.settings, desk.reading()
    with_lanes = result if isinstance(result, Reading) and result.assortment.fast_service else None
    if with_lanes:
        _quotes(desk, with_lanes)
    elif products:
        st.markdown("Say above where the goods come from and go to, and each lane gets a row here.")
    left, right = st.columns(2)
    with left:
        _rate_card(desk)
    with right:
        _canals(desk)
        with st.container(horizontal=True):
            if with_lanes:
                card = quote_tables.rate_card(with_lanes)
                download("A rate card to fill in", "rate-card.csv", lambda: exact_csv(card), "tertiary")
            untouched = replace(settings, quotes=(), lane_modes=(), gateways={}, places={})
            if settings != untouched:
                st.button(
                    "Undo my changes to lanes",
                    on_click=desk.change,
                    args=(replace(desk.draft, settings=untouched),),
                )
    if products and len(gateways := lane_tables.gateway_table(products)):
        with st.expander("Ports and airports"):
            _gateways(desk, gateways)
    if desk.draft.rates:
        with st.expander("How the rate card is read", expanded=products is None):
            file_columns.other_columns(desk, Role.RATES)


def _quotes(desk: Desk, reading: Reading) -> None:
    products = reading.assortment
    st.caption(
        plain(
            "Double-click a figure to replace it with your quote: days until delivery, and the all-in rate in"
            f" {products.currency} a kg. Count the days from when the goods are ready: production time goes"
            " under Suppliers. Clear a figure to take it back. Where a lane's products differ,"
            " their mean by weight is shown. A figure in a product's own row comes first."
            f" {lane_text.dollars_sentence(products)}"
        )
    )
    column, table = st.column_config, quote_tables.quote_table(products)
    config: dict[str, Any] = {"origin": column.TextColumn("From"), "destination": column.TextColumn("To")}
    # A column for numbers would drop a typed comma, and silently bring a value into its range.
    number = partial(column.TextColumn, alignment="right")
    for speed in SPEEDS:
        config |= {
            f"{speed}_mode": column.SelectboxColumn(f"{speed.capitalize()} mode", options=[*MODES, "none"]),
            f"{speed}_days": number("Days"),
            f"{speed}_cost_per_kg": number("Rate a kg"),
            f"{speed}_basis": column.TextColumn("Source"),
        }
    config |= {
        "slow_on_time_percent": number("On time, %", help="Of the slow mode's orders."),
        "slow_delay_days": number("Days late", help="The mean delay of those that are late."),
    }

    def edit(cells: Sequence[CellEdit]) -> str:
        settings = desk.draft.settings
        for row, name, typed in cells:
            settings = with_lane_edit(settings, row, name, typed)
        draft = replace(desk.draft, settings=settings)
        remark = quote_tables.check_edits(reading, desk.shelf.reading(draft, desk.shelf.tables(draft)), cells)
        desk.change(draft)
        return remark

    live_table("quotes", table, config, ["origin", "destination", "fast_basis", "slow_basis"], edit)


def _gateways(desk: Desk, table: pd.DataFrame) -> None:
    def edit(cells: Sequence[CellEdit]) -> str:
        settings = desk.draft.settings
        for row, name, typed in cells:
            settings = with_gateway(settings, row["place"], "sea" if name == "port" else "air", typed)
        desk.change_if_readable(replace(desk.draft, settings=settings))
        return ""

    st.caption("Type another to change one, such as Ningbo or FRA. Clear a cell to undo that.")
    titles = {name: st.column_config.TextColumn(name.capitalize()) for name in table}
    live_table("gateways", table, titles, ["place"], edit)


def _rate_card(desk: Desk) -> None:
    turn = st.session_state.get(_TURN, 0)
    key = f"rate-card-{turn}"

    def take() -> None:
        if upload := st.session_state[key]:
            desk.take_as(Role.RATES, File(upload.name, upload.getvalue()))
            st.session_state[_TURN] = turn + 1

    st.file_uploader("Or upload a rate card, with a row a lane and mode", FILE_TYPES, key=key, on_change=take)


def _canals(desk: Desk) -> None:
    key = follow("avoid", list(desk.draft.settings.avoid))
    st.multiselect(
        "Ships avoid",
        list(CANALS),
        format_func=CANALS.__getitem__,
        key=key,
        placeholder="No canal",
        on_change=lambda: desk.set(("avoid",), tuple(st.session_state[key])),
        help="For the whole plan. To see what a closure would do to a plan, use the Stress test page.",
    )
