"""What does this target cost?"""

import streamlit as st

from dms_core.model import PolicyKind, can_forecast, unsteady_warning
from dms_core.outputs.text import lane_text, sentences, summary, year_text
from dms_ui import help_texts
from dms_ui.downloads import plan_downloads
from dms_ui.markdown import plain
from dms_ui.shell import enter, page_file
from dms_ui.widgets import answer, figures, progress_bar, show_charts

session = enter(__file__)
dossier = session.dossier
outcome = dossier.outcome

answer(sentences.headline(outcome))
rule = year_text.rule_sentence(outcome.plan) if can_forecast(session.assortment) else None
context = sentences.baseline(outcome), rule, dossier.cost_of_limits(), dossier.capped_saving()
st.markdown(plain(" ".join(filter(None, context))))
if unsteady_warning(session.assortment.notes) and not outcome.plan.products.follows_forecast:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning("Your sales are not steady, so steady levels will emit and cost more than is stated here.")
        if can_forecast(session.assortment):
            st.button("Follow a forecast", on_click=session.change, kwargs={"policy": PolicyKind.FORECAST})
if estimates := lane_text.estimates_sentence(session.assortment):
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(plain(estimates), width="stretch")
        st.page_link(page_file("map"), label="See the routes", icon=":material/public:")
figures(summary.key_figures(outcome), help_texts.FIGURES)
plan_downloads(dossier, session.decimal_comma)

with progress_bar("Solving every target") as progress:
    charts = dossier.overview_charts(progress)
show_charts(charts, help_texts.CHARTS)

with st.expander("What these figures assume"):
    st.markdown(help_texts.listed(summary.assumptions(dossier.planner, dossier.approach)))
