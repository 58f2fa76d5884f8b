"""What am I planning for?"""

import streamlit as st

from dms_core.model import some
from dms_core.outputs.text import describe_list
from dms_ui.markdown import plain
from dms_ui.navigation import page_file
from dms_ui.products import drop_zone, overview, review, start
from dms_ui.products.desk import SUPPLIERS_TAB, Desk
from dms_ui.shell import enter
from dms_ui.widgets import answer

session = enter(__file__)
desk = Desk(session)
in_use, draft = session.assortment, desk.draft

answer(
    drop_zone.heading(draft)
    if draft.has_list
    else f"You are planning for {in_use.name}: {describe_list(in_use)}"
)
drop_zone.uploader(desk)
drop_zone.roles(desk)

if draft.has_list:
    review.review(desk)
elif waiting := [file.name for file in (*draft.history, *draft.forecast, *draft.rates)]:
    st.info(
        plain(
            f"{some(waiting, 3)} {'are' if waiting[1:] else 'is'} in. Add it to the list in use, or upload"
            " the product list that goes with it."
        )
    )
    with st.container(horizontal=True):
        st.button("Add it to the list in use", on_click=desk.reopen, type="primary")
        review.discard_button(desk)
else:
    if draft.unused:
        review.discard_button(desk)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "Your files go in as they are: CSV, Excel or a zip of them, with your own headers and units.",
            width="content",
        )
        start.template_downloads()
    st.markdown("**Or try a made-up list**")
    start.samples(desk)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("#### The list in use", width="stretch")
        st.button("Edit this list", icon=":material/edit:", on_click=desk.reopen)
        st.button(
            "Suppliers",
            icon=":material/factory:",
            on_click=desk.reopen_at,
            args=(SUPPLIERS_TAB,),
            help="Production times, order cycles and closures.",
        )
        if in_use.fast_service:
            st.page_link(page_file("map"), label="See the map", icon=":material/public:")
        st.page_link(page_file("overview"), label="See the plan", icon=":material/arrow_forward:")
    overview.warnings(in_use, session.settings.policy)
    overview.notes_and_table(in_use, session.settings.policy)
    overview.coming_year(session)
