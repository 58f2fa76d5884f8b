"""The frame around every page: navigation, the sidebar, and errors as advice."""

from contextvars import ContextVar
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from dms_core.model import ConflictingLimitsError, DmsError, Target, UnreachableTargetError
from dms_core.outputs.text import year_text
from dms_ui.cookie import cookie_script
from dms_ui.fresh_downloads import keep_downloads_fresh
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
    keep_downloads_fresh()
    state, session = current(), Session()
    if state.workspace and st.query_params.get(PARAMETER) != state.workspace.id:
        st.query_params[PARAMETER] = state.workspace.id
    sidebar = Sidebar(session)
    with st.container():
        st.html(title(page))
        _notices()
        if year := session.settings.year:
            with st.container(horizontal=True, vertical_alignment="center", border=True):
                st.markdown(f"**Steering.** {plain(year_text.steering_in_force(year))}", width="stretch")
                st.button("Stop steering", on_click=session.change, kwargs={"year": None})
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


def _notices() -> None:
    state = current()
    if state.workspace and state.is_home:
        script = cookie_script(state.workspace.id)
        st.html(f"<span class='dms-hidden'></span><script>{script}</script>", unsafe_allow_javascript=True)
    if state.store_trouble:
        st.warning(f"**Your changes are not being saved.** {plain(state.store_trouble)}")
    while state.notices:
        st.info(plain(state.notices.pop(0)))


def _advise(error: DmsError, session: Session) -> None:
    st.warning(plain(str(error)))
    if isinstance(error, UnreachableTargetError):
        st.button(
            "Aim for the lowest reachable",
            type="primary",
            on_click=lambda: session.change(target=Target.reduce(100)),
        )
    elif isinstance(error, ConflictingLimitsError):
        st.page_link(page_file("limits"), label="Change the limits", icon=":material/tune:")
