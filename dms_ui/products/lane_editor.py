"""The table, a row a lane, in which quotes replace estimates; and the choice of gateways and canals."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from dms_core.freight import MODES
from dms_core.inputs import Role, Settings, with_gateway, with_lane_edit
from dms_core.inputs.columns import SPEEDS
from dms_core.inputs.products import exact_csv
from dms_core.model import Assortment, InputError
from dms_core.model.supply import CANALS
from dms_core.outputs.tables import lane_tables
from dms_core.sheets import File, in_plain_words
from dms_ui.fields import follow
from dms_ui.markdown import plain
from dms_ui.products import file_columns
from dms_ui.products.desk import FILE_TYPES, Desk
from dms_ui.widgets import download

_TURN, _REFUSED = "lane-turn", "lane-refused"
_Edit = Callable[[Settings, dict[str, Any], str, Any], Settings]


def lanes(desk: Desk, products: Assortment | None) -> None:
    """`products` is None while the list has problems."""
    settings = desk.draft.settings
    if refused := st.session_state.pop(_REFUSED, None):
        st.warning(f"**That change was not made.** {plain(in_plain_words(refused))}")
    if products and products.fast_service:
        _quotes(desk, products)
    elif products:
        st.markdown("Say above where the goods come from and go to, and each lane gets a row here.")
    left, right = st.columns(2)
    with left:
        _rate_card(desk)
    with right:
        _canals(desk)
        with st.container(horizontal=True):
            if products and products.fast_service:
                card = lane_tables.rate_card(products)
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
            st.caption("Type another to change one, such as Ningbo or FRA. Clear a cell to undo that.")
            titles = {name: st.column_config.TextColumn(name.capitalize()) for name in gateways}
            _editor(desk, "gateways", gateways, titles, ["place"], _gateway)
    if desk.draft.rates:
        with st.expander("How the rate card is read", expanded=products is None):
            file_columns.other_columns(desk, Role.RATES)


def _gateway(settings: Settings, row: dict[str, Any], column: str, value: Any) -> Settings:
    return with_gateway(settings, row["place"], "sea" if column == "port" else "air", value)


def _quotes(desk: Desk, products: Assortment) -> None:
    st.caption(
        "Double-click a figure to replace it with your quote: days from order to delivery, and the all-in"
        " rate. Clear it to get the estimate back. A figure in a product's own row comes first."
    )
    column = st.column_config
    config: dict[str, Any] = {"origin": column.TextColumn("From"), "destination": column.TextColumn("To")}
    for speed in SPEEDS:
        config |= {
            f"{speed}_mode": column.SelectboxColumn(f"{speed.capitalize()} mode", options=[*MODES, "none"]),
            f"{speed}_days": column.NumberColumn("Days", min_value=0.0, format="%.4g"),
            f"{speed}_cost_per_kg": column.NumberColumn(
                f"{products.currency} a kg", min_value=0.0, format="%.4g"
            ),
            f"{speed}_basis": column.TextColumn("Source"),
        }
    config |= {
        "slow_on_time_percent": column.NumberColumn(
            "On time, %", min_value=0.0, max_value=100.0, format="%.3g", help="Of the slow mode's orders."
        ),
        "slow_delay_days": column.NumberColumn(
            "Days late", min_value=0.0, format="%.3g", help="The mean delay of those that are late."
        ),
    }
    fixed = ["origin", "destination", "fast_basis", "slow_basis"]
    _editor(desk, "quotes", lane_tables.quote_table(products), config, fixed, with_lane_edit)


def _editor(
    desk: Desk, name: str, table: pd.DataFrame, config: dict[str, Any], fixed: list[str], edit: _Edit
) -> None:
    """Each change goes into the draft, from which a new table is made."""
    turn = st.session_state.get(_TURN, 0)
    key = f"lane-{name}-{turn}"

    def edited() -> None:
        st.session_state[_TURN], settings = turn + 1, desk.draft.settings
        try:
            for place, cells in st.session_state[key]["edited_rows"].items():
                for column, value in cells.items():
                    settings = edit(settings, table.iloc[int(place)].to_dict(), column, value)
            desk.change_if_readable(replace(desk.draft, settings=settings))
        except InputError as error:
            problem = error.problems[0]
            st.session_state[_REFUSED] = f"{problem.message} {problem.remedy}"

    st.data_editor(
        table,
        column_config=config,
        disabled=fixed,
        hide_index=True,
        key=key,
        on_change=edited,
        placeholder="",
    )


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
