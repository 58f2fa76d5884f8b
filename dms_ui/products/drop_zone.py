"""One place for all of a company's files, and what each was taken for."""

from functools import partial

import streamlit as st

from dms_core.inputs import Role
from dms_core.model import count, some
from dms_core.sheets import File
from dms_core.store import Draft, KeptFile, lost_between
from dms_ui.fields import follow
from dms_ui.markdown import plain
from dms_ui.products.desk import FILE_TYPES, Desk

_ROLES = {
    "Product list": Role.PRODUCTS,
    "Sales history": Role.HISTORY,
    "Your forecast": Role.FORECAST,
    "Shipment report": Role.SHIPMENTS,
    "Rate card": Role.RATES,
    "Not used": None,
}
_HELP = (
    "The list has one row a product: its code, value and weight are enough. Sales give each product's demand"
    " and seasons, and may come as a file a month, a sheet a year, or orders beside their lines. A forecast"
    " is laid out like sales. A forwarder's shipment report gives weights, rates, lead times and places, and"
    " can stand in for the list."
)
_MOST_UNFOLDED, _IN_A_ROW = 6, 3


def uploader(desk: Desk) -> None:
    """Uploads move into the draft at once, and the uploader is replaced by an empty one."""
    turn = st.session_state.get("upload-turn", 0)
    key = f"upload-{turn}"

    def take() -> None:
        if uploads := st.session_state[key]:
            desk.take(File(each.name, each.getvalue()) for each in uploads)
            st.session_state["upload-turn"] = turn + 1

    label = "Product list, sales history, your forecast, shipment report: drop all the files you have at once"
    st.file_uploader(label, FILE_TYPES, accept_multiple_files=True, key=key, help=_HELP, on_change=take)


def heading(draft: Draft) -> str:
    sales = [file.name for file in draft.history]
    history = (
        f" with {sales[0] if len(sales) == 1 else count(len(sales), 'file') + ' of sales'}" if sales else ""
    )
    return f"Preparing {' and '.join(file.name for file in (draft.products or draft.shipments)[:3])}{history}"


def roles(desk: Desk) -> None:
    files = [(file, title) for title, role in _ROLES.items() for file in desk.draft.files(role)]
    totals = ", ".join(
        f"{title.lower()}: {len(own)}" for title, role in _ROLES.items() if (own := desk.draft.files(role))
    )
    with st.expander(f"{len(files)} files ({totals})") if len(files) > _MOST_UNFOLDED else st.container():
        for first in range(0, len(files), _IN_A_ROW):
            for place, (file, title) in zip(st.columns(_IN_A_ROW), files[first:], strict=False):
                with place:
                    _role(desk, file, title)
    if later := [file.name for file in desk.draft.new_sales]:
        st.caption(plain(f"Added to the history, latest first: {some(later[::-1], 4)}."))
    for file in desk.draft.unused[:_MOST_UNFOLDED]:
        why = desk.remembered(file.key, partial(desk.shelf.why_unused, file))
        st.caption(f":orange[:material/warning:] {plain(f'{file.name} is not used. {why}')}")


def _role(desk: Desk, file: KeptFile, title: str) -> None:
    key = follow(f"role-{title}-{file.name}", title)

    def picked() -> None:
        moved = desk.draft.moved(file, _ROLES[title], _ROLES[st.session_state[key]])
        desk.change(moved, lost_between(desk.draft, moved))

    st.selectbox(plain(file.name[-60:]), list(_ROLES), key=key, on_change=picked)
