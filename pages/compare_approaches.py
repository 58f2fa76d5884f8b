"""What is dynamic mode selection worth against the two simpler approaches?"""

import streamlit as st

from dms_core.model import TargetKind
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import sentences
from dms_ui.markdown import plain
from dms_ui.shell import enter
from dms_ui.widgets import answer, progress_bar, show_chart, show_charts, show_table

session = enter(__file__)
dossier = session.dossier
compared = dossier.comparison

answer(sentences.comparison(compared))
st.markdown(
    "Both are measured against the best plan that uses **both modes under one shared target (DMS)**. "
    "**One mode per product (SMS)** gives up rush orders as a safety net. "
    "**The same cut for every product (BMS)** makes dear products cut as much as cheap ones."
)
if dossier.target.kind is TargetKind.CARBON_PRICE:
    st.caption("All three are held to the emission that your carbon price leads to.")
if dossier.planner.limits:
    st.info(plain(sentences.limits_by_approach(compared)))
if saving := dossier.capped_saving():
    st.markdown(plain(saving))

with progress_bar("Solving every target") as progress:
    frontiers, *details = dossier.comparison_charts(progress)
show_chart(frontiers)
show_charts(details)
show_table(plan_tables.comparison_table(compared).iloc[:, :6], "approaches")
st.caption("An approach leaves part of the cap unused when it has no finer step to take.")
