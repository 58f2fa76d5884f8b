"""What am I planning for?"""

import streamlit as st

from dms_core.outputs.text import describe_list
from dms_ui.markdown import plain
from dms_ui.products import overview, review, start
from dms_ui.products.desk import Desk
from dms_ui.shell import enter, page_file
from dms_ui.widgets import answer

session = enter(__file__)
desk = Desk(session)
in_use, draft = session.assortment, desk.draft

if draft.products:
    history = f" with {draft.history.name}" if draft.history else ""
    answer(f"Preparing {draft.products.name}{history}")
else:
    answer(f"You are planning for {in_use.name}: {describe_list(in_use)}")
start.uploads(desk)

if draft.products:
    review.review(desk)
elif waiting := draft.history or draft.forecast:
    st.info(
        plain(
            f"{waiting.name} is in. Add it to the list in use, or upload the product list that goes with it."
        )
    )
    with st.container(horizontal=True):
        st.button("Add it to the list in use", on_click=desk.reopen, type="primary")
        review.discard_button(desk)
else:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "Your files go in as they are: CSV or Excel, with your own headers and units.", width="content"
        )
        start.template_downloads()
    st.markdown("**Or try a made-up list**")
    start.samples(desk)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("#### The list in use", width="stretch")
        st.button("Edit this list", icon=":material/edit:", on_click=desk.reopen)
        st.page_link(page_file("overview"), label="See the plan", icon=":material/arrow_forward:")
    overview.warnings(in_use, session.settings.policy)
    overview.notes_and_table(in_use, session.settings.policy)
    overview.coming_year(session)
