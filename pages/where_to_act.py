"""Which products and tonnes matter?"""

import streamlit as st

from dms_core.analysis import groupings
from dms_core.model import Target
from dms_core.outputs.charts import product_charts
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import abatement_text, result_text
from dms_core.store.actions import SetOwnPrice, SetTarget
from dms_ui import help_texts
from dms_ui.fields import Range, number_field, submit_button
from dms_ui.markdown import plain
from dms_ui.progress import progress_bar
from dms_ui.shell import enter
from dms_ui.stress import buyer
from dms_ui.widgets import answer, show_chart, show_table

session = enter(__file__)
dossier = session.dossier
abatement, outcome, own_price = dossier.abatement, dossier.outcome, dossier.own_carbon_price
reference, listed = result_text.reference(outcome), abatement.short_list

answer(abatement_text.short_list(abatement, reference))
if len(listed):
    st.markdown(plain(abatement_text.counted_from(abatement, reference)))
    show_table(
        plan_tables.figures_first(plan_tables.abatement_table(abatement, listed)), "short-list", rows=6
    )
else:
    st.markdown("Raise the target in the sidebar to see which products would cut first.")

st.markdown("#### What does each further tonne cost?")
st.markdown(plain(abatement_text.curve(outcome)))
with st.container(horizontal=True, vertical_alignment="bottom"):
    by = st.selectbox("Group by", known, width=240) if (known := groupings(session.assortment)) else None
    if outcome.scale.reducible_kg:
        number_field(
            "Your own carbon price",
            "own-price",
            own_price,
            lambda price: session.do(SetOwnPrice(price)),
            Range(optional=True),
            placeholder=f"{session.assortment.currency} a tonne, if any",
            width=240,
        )
if outcome.scale.reducible_kg:
    if own_price is not None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(dossier.at_own_price() or ""), width="stretch")
            priced = Target.carbon_price(own_price)
            is_offered = not dossier.year and priced != dossier.target
            if is_offered and submit_button("Make that the target"):
                session.do(SetTarget(priced))
                st.rerun()
    with progress_bar("Pricing every tonne") as progress:
        curve = dossier.abatement_chart(by, progress)
    show_chart(curve, help_texts.CHARTS[curve.name])

if by is None:
    st.caption(
        "Add a column such as category or supplier to the product list to see who supplies the tonnes."
    )
else:
    st.markdown(f"#### Totals by group, from {reference}")
    st.caption(abatement_text.totals_beside_curve(outcome))
    show_table(abatement.totals_by(by), "totals")
if len(listed) and len(session.assortment) > 1:
    show_chart(product_charts.lorenz_chart(outcome.plan, outcome.baseline), help_texts.CHARTS["lorenz"])

# These places are emptied before any work starts, so that the last plan's answers do not linger.
timetables, carrier, minimums = st.empty(), st.empty(), st.empty()
with timetables.container():
    buyer.timetables(session)
with carrier.container():
    buyer.punctual_carrier(session)
with minimums.container():
    buyer.minimum_orders(session)
