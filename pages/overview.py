"""What does this target cost?"""

import streamlit as st

from dms_core.model import can_forecast
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import lane_text, result_text, summary, timetable_text, year_text
from dms_core.store.actions import SetRule
from dms_ui import help_texts
from dms_ui.downloads import plan_downloads
from dms_ui.markdown import plain
from dms_ui.navigation import page_file
from dms_ui.progress import progress_bar
from dms_ui.shell import enter
from dms_ui.widgets import answer, figures, show_chart, show_words

session = enter(__file__)
if session.is_on_a_sample and not session.work.set_aside:
    with st.container(horizontal=True, vertical_alignment="center", key="first-steps"):
        st.markdown(help_texts.FIRST_STEPS, width="stretch")
        st.page_link(page_file("products"), label="Use my own files", icon=":material/upload:")
dossier = session.dossier
with progress_bar("Solving"):
    outcome = dossier.outcome

answer(result_text.headline(outcome))
rule = year_text.rule_sentence(outcome.plan) if can_forecast(session.assortment) else None
context = (
    dossier.aim() if dossier.year else dossier.promise_beside(),
    result_text.baseline(outcome),
    result_text.modes(session.assortment),
    result_text.cleaner_fast(outcome),
    result_text.share_caution(outcome),
    rule,
    dossier.cost_of_limits(),
    dossier.capped_saving(),
)
st.markdown(plain(" ".join(filter(None, context))))
if caution := year_text.unsteady_caution(outcome.plan):
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(caution)
        if can_forecast(session.assortment):
            st.button("Follow a forecast", on_click=session.doing(SetRule(follows_forecast=True)))
if too_near := timetable_text.closure_caution(session.assortment):
    st.warning(plain(too_near))
if estimates := lane_text.estimates_sentence(session.assortment):
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(plain(estimates), width="stretch")
        st.page_link(page_file("map"), label="See the routes", icon=":material/public:")
figures(result_text.key_figures(outcome), help_texts.FIGURES)
plan_downloads(dossier, session.decimal_comma)

with progress_bar("Solving every target") as progress:
    frontier, fast_share, lorenz = dossier.overview_charts(progress)
places = [*st.columns(2), *st.columns(2)]
with places[0]:
    show_chart(frontier, help_texts.CHARTS[frontier.name], None if dossier.year else session.aim_at)
with places[1]:
    show_chart(fast_share, help_texts.CHARTS[fast_share.name])
with places[2].container(border=True, height="stretch"):
    show_words(plan_tables.against_baseline(outcome))
with places[3]:
    if len(session.assortment) > 1:
        show_chart(lorenz, help_texts.CHARTS[lorenz.name])
    else:
        st.caption("With several products, Lorenz curves here show how few of them make the cut.")

if (assumed := st.expander("What these figures assume", key="assumed", on_change="rerun")).open:
    assumed.markdown(help_texts.listed(summary.assumptions(dossier.planner, dossier.approach)))
