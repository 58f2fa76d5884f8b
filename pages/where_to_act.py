"""Which products matter?"""

import streamlit as st

from dms_core.outputs.charts import product_charts
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import sentences
from dms_ui import help_texts
from dms_ui.markdown import plain
from dms_ui.shell import enter
from dms_ui.stress import buyer
from dms_ui.widgets import answer, show_charts, show_table

session = enter(__file__)
abatement = session.dossier.abatement
plan, listed = abatement.plan, abatement.short_list

answer(sentences.short_list(abatement))
if len(listed):
    st.markdown("Cuts and costs are counted from the cheapest plan.")
    charts = [
        product_charts.abatement_chart(abatement),
        product_charts.lorenz_chart(plan, abatement.cheapest),
    ]
    show_charts(charts, help_texts.CHARTS)
    st.markdown("#### The short list")
    show_table(plan_tables.figures_first(plan_tables.abatement_table(abatement, listed)), "short-list")
else:
    st.markdown(plain(sentences.baseline(session.dossier.outcome)))
    st.markdown(
        "This page counts cuts from the cheapest plan; its rules are under Policies. Raise the target in the"
        " sidebar to see which products would cut next."
    )

# Both places are emptied before any work starts, so that the last plan's answers do not linger.
carrier, minimums = st.empty(), st.empty()

if groupings := plan.assortment.groupings:
    st.markdown("#### Totals by group")
    show_table(abatement.totals_by(st.selectbox("Group by", groupings, width=320)), "totals")
else:
    st.caption("Add a column such as category or supplier to the product list to see totals by group.")

with carrier.container():
    buyer.punctual_carrier(session)
with minimums.container():
    buyer.minimum_orders(session)
