"""A target such as "42% by 2030", year by year."""

import json
from datetime import date

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dms_core.analysis import FIRST_YEAR, LAST_YEAR, pathway
from dms_core.outputs.charts import pathway_chart
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import sentences
from dms_ui.session import Session
from dms_ui.widgets import answer, follow, show_chart, show_table

_KEYS = ("path-cut", "path-from", "path-by")


def show(session: Session, opening: DeltaGenerator) -> None:
    def keep() -> None:
        session.save("path", json.dumps([st.session_state[key] for key in _KEYS]).encode())

    this_year, stored = date.today().year, session.load("path")
    values = json.loads(stored) if stored else [42.0, this_year, max(2030, this_year + 4)]
    cut_key, from_key, by_key = (follow(key, value) for key, value in zip(_KEYS, values, strict=True))
    with st.container(horizontal=True):
        cut = st.number_input(
            "Cut from the baseline, %", 0.0, 100.0, step=1.0, format="%.4g", key=cut_key, on_change=keep
        )
        first = st.number_input("Base year", FIRST_YEAR, LAST_YEAR, key=from_key, on_change=keep)
        last = st.number_input("Target year", FIRST_YEAR, LAST_YEAR, key=by_key, on_change=keep)
    years = pathway(session.planner, cut, first, last)
    with opening:
        answer(sentences.path(years))
    base = "today's emission" if session.planner.scale.baseline_is_today else "the cheapest plan"
    st.caption(f"The cap falls evenly from {base}. Demand, prices and emission factors stay as they are now.")
    show_chart(pathway_chart(years))
    show_table(plan_tables.pathway_table(years))
