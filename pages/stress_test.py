"""Will it hold?"""

import streamlit as st

from dms_ui.shell import enter
from dms_ui.stress.real_year import coming_year, last_year
from dms_ui.stress.sections import arithmetic, changed_world, closed_canals, fresh_demand, true_history

session = enter(__file__)
# Every place is emptied before any work starts, so that the last plan's results do not linger.
places = [st.empty() for _ in range(6)]
if session.plan.products.follows_forecast:
    sections = [last_year, coming_year, closed_canals, changed_world]
elif session.assortment.has_history:
    sections = [last_year, coming_year, true_history, arithmetic, closed_canals, changed_world]
else:
    sections = [fresh_demand, true_history, closed_canals, changed_world]
for section, place in zip(sections, places, strict=False):
    with place.container():
        section(session)
