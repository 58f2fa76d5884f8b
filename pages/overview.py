"""What does this target cost?"""

import streamlit as st

from dms_core.outputs import sentences, summary
from dms_ui import notes
from dms_ui.downloads import plan_downloads
from dms_ui.shell import enter
from dms_ui.text import plain
from dms_ui.widgets import answer, figures, progress_bar, show_charts

session = enter(__file__)
dossier = session.dossier
outcome = dossier.outcome

answer(sentences.headline(outcome))
context = sentences.baseline(outcome), dossier.cost_of_limits(), dossier.capped_saving()
st.markdown(plain(" ".join(filter(None, context))))
figures(summary.key_figures(outcome), notes.FIGURES)
plan_downloads(dossier, session.decimal_comma)

with progress_bar("Solving every target") as progress:
    charts = dossier.overview_charts(progress)
show_charts(charts, notes.CHARTS)

with st.expander("What these figures assume"):
    st.markdown(notes.listed(summary.assumptions(dossier.planner, dossier.approach)))
