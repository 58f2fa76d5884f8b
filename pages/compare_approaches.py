"""What is dynamic mode selection worth against the two simpler approaches?"""

import streamlit as st

from dms_core.model import TargetKind
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import comparison_text
from dms_ui.markdown import plain
from dms_ui.policies.one_product import pick_product
from dms_ui.progress import progress_bar
from dms_ui.shell import enter
from dms_ui.widgets import answer, download_table, show_chart, show_charts, show_table

session = enter(__file__)
dossier = session.dossier
compared = dossier.comparison

answer(comparison_text.gaps(compared))
st.markdown(
    "Both are measured against the best plan that uses **both modes under one shared target (DMS)**. "
    "**One mode per product (SMS)** gives up rush orders. "
    "**The same cut for every product (BMS)** makes dear products cut as much as cheap ones."
)
if why := comparison_text.why(compared):
    st.info(plain(why))
if dossier.outcome.plan.target.kind is TargetKind.CARBON_PRICE:
    st.caption("All three are held to the emission that your carbon price leads to.")
if dossier.planner.limits:
    st.info(plain(comparison_text.limits_by_approach(compared)))
if saving := dossier.capped_saving():
    st.markdown(plain(saving))

st.markdown("#### One product's year under each")
with st.container(horizontal=True, vertical_alignment="bottom"):
    index = pick_product(session.assortment, lambda: dossier.telling_product, "compared-product")
    st.caption(comparison_text.demonstration(dossier.outcome.plan, index), width="stretch")
years = dossier.demonstration(index)
for column, (chart, words) in zip(st.columns(len(years)), years, strict=True):
    with column:
        show_chart(chart)
        st.markdown(plain(words))

st.markdown("#### The whole list, at every target")
with progress_bar("Solving every target") as progress:
    frontiers, *details = dossier.comparison_charts(progress)
show_chart(frontiers, clicked=None if dossier.year else session.aim_at)
show_charts(details)
show_table(plan_tables.shown_approaches(compared))
download_table("This table as CSV", "approaches", plan_tables.comparison_table(compared))
st.caption("An approach leaves part of the cap unused when it has no finer step to take.")
