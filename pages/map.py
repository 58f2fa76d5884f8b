"""Where does the freight go?"""

import streamlit as st

from dms_core.analysis import leg_table
from dms_core.outputs.tables import lane_tables
from dms_core.outputs.text import lane_text
from dms_ui import help_texts
from dms_ui.markdown import plain
from dms_ui.navigation import page_file
from dms_ui.products.desk import Desk
from dms_ui.shell import enter
from dms_ui.widgets import answer, download_made_table, show_charts, show_table

session = enter(__file__)
dossier = session.dossier
plan, baseline = dossier.outcome.plan, dossier.outcome.baseline.name

if dossier.flows:
    answer(lane_text.lanes_sentence(dossier.flows, baseline))
    offer = lane_text.estimates_sentence(plan.assortment), "Enter quotes"
else:
    answer("This list does not say where its goods travel, so there is no map.")
    offer = "Add an origin and a destination: a country, city, port or airport will do.", "Add places"
if offer[0]:
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(plain(offer[0]), width="stretch")
        if st.button(offer[1]):
            Desk(session).reopen_lanes()
            st.switch_page(page_file("products"))

if dossier.flows:
    show_charts(dossier.maps(), help_texts.CHARTS)
    st.markdown("#### Totals by lane")
    st.caption(lane_text.totals_note(plan.assortment, baseline))
    show_table(lane_tables.lane_totals(dossier.flows), "lanes")

st.markdown("#### Freight by mode")
totals, factors = lane_tables.shown_modes(plan)
st.caption(plain(" ".join(text for _, text in lane_text.accounting(plan.assortment))))
show_table(totals, "modes")
if "tank_to_wheel_tonnes_per_year" in totals:
    st.caption("Tank-to-wheel is what burning the fuel emits; well-to-tank is what making it emits.")
with st.expander("The emission factors and their sources"):
    show_table(factors, "factors")
download_made_table("Every product's legs, to recompute each tonne", "legs", lambda: leg_table(plan))

if dossier.flows:
    with st.expander("The routes: gateways, distances, times and rates"):
        show_table(lane_tables.route_table(plan.assortment), "routes")
    st.caption(lane_text.CREDITS)
