"""Will it hold?"""

import streamlit as st

from dms_ui.shell import enter
from dms_ui.stress.sections import changed_world, fresh_demand, true_history

session = enter(__file__)

# Every place is emptied before any work starts, so that the last plan's results do not linger.
places = {section: st.empty() for section in (fresh_demand, true_history, changed_world)}
for section, place in places.items():
    with place.container():
        section(session)
