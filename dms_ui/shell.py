"""The frame around every page: navigation, the sidebar, and errors as advice."""

from contextvars import ContextVar
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from dms_core.model import ConflictingLimitsError, DmsError, UnreachableTargetError
from dms_core.sheets import in_plain_words
from dms_core.store.actions import SetTarget
from dms_ui import banners
from dms_ui.click_gate import ClickGate
from dms_ui.fields import forget_clicks
from dms_ui.history_bar import undo_and_changes
from dms_ui.markdown import plain
from dms_ui.navigation import PRODUCT, navigation, page_file, title
from dms_ui.session import Session
from dms_ui.sidebar import Sidebar
from dms_ui.state import PARAMETER, current

_STYLE = Path(__file__).with_name("style.css").read_text("utf-8")
_inside = ContextVar("inside", default=False)


def run() -> None:
    page = navigation()
    st.set_page_config(f"{page.title} · {PRODUCT}", layout="wide")
    st.html(f"<style>{_STYLE}</style>")
    gate = ClickGate(lambda: current().view.is_behind())
    view = current().view
    view.refresh()
    try:
        _draw(page)
    finally:
        # Not before: a button that this run finds pressed was pressed on the last run's page.
        view.mark_seen()
    forget_clicks()
    gate.run_has_ended()


def _draw(page: st.Page) -> None:
    state, session = current(), Session()
    if (workspace := session.view.workspace) and st.query_params.get(PARAMETER) != workspace.id:
        st.query_params[PARAMETER] = workspace.id
    sidebar = Sidebar(session)
    with st.container():
        with st.container(horizontal=True, vertical_alignment="bottom", key="title-row"):
            st.html(title(page))
            undo_and_changes(session)
        banners.show(session, page.title)
        if state.planner is None and page.title == "Overview":
            # The browser fetches and parses Plotly for this hidden chart while the plan is computed.
            st.plotly_chart(go.Figure(_validate=False), key="chart-library", width=100, height=100)
    token = _inside.set(True)
    try:
        page.run()
    except DmsError as error:
        _advise(error, session)
    finally:
        _inside.reset(token)
    sidebar.show_results()


def enter(file: str) -> Session:
    """Every page starts with this.

    A fresh server runs a linked page without app.py, until `st.navigation` has been called once.
    """
    if not _inside.get():
        navigation()
        st.rerun()
    return Session()


def _advise(error: DmsError, session: Session) -> None:
    st.warning(plain(in_plain_words(str(error))))
    if isinstance(error, UnreachableTargetError) and error.nearest_target:
        nearest = SetTarget(error.nearest_target)
        st.button("Aim for the lowest reachable", type="primary", on_click=session.doing(nearest))
    elif isinstance(error, ConflictingLimitsError):
        st.page_link(page_file("limits"), label="Change the limits", icon=":material/tune:")
