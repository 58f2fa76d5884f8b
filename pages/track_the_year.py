"""Are we on course for the cap, and what should change now?"""

import streamlit as st

from dms_ui.shell import enter
from dms_ui.year import sales_upload, tracking

session = enter(__file__)
if tracking.has_idle_promise(session):
    tracking.settle_idle_promise(session)
else:
    opening = st.container()
    with st.container(border=True):
        figures, upload = st.columns(2, gap="large")
    with upload:
        sales_upload.uploader(session)
    with figures:
        tracking.year_so_far(session)
    tracking.show(session, opening)
