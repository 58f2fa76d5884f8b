"""Are we on course for the cap, and what should change now?"""

import streamlit as st

from dms_ui import new_sales, tracking
from dms_ui.shell import enter

session = enter(__file__)
opening = st.container()
with st.container(border=True):
    figures, upload = st.columns(2, gap="large")
with upload:
    new_sales.uploader(session)
with figures:
    year, entered = tracking.year_so_far(session)
tracking.show(session, year, entered, opening)
