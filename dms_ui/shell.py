"""The frame around every page: navigation, the sidebar, and errors as advice."""

from contextvars import ContextVar
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from dms_core.model import ConflictingLimitsError, DmsError, Target, UnreachableTargetError
from dms_core.outputs.text import year_text
from dms_core.resources import APP_FOLDER
from dms_ui.cookie import cookie_script
from dms_ui.fresh_downloads import keep_downloads_fresh
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.sidebar import Sidebar
from dms_ui.state import PARAMETER, current

#: A page's address is its file's name.
_PAGES = {
    "overview": ("Overview", "speed"),
    "products": ("Products", "inventory_2"),
    "compare_approaches": ("Compare approaches", "balance"),
    "where_to_act": ("Where to act", "target"),
    "map": ("Map of lanes", "public"),
    "policies": ("Policies", "checklist"),
    "limits": ("Limits", "tune"),
    "stress_test": ("Stress test", "thunderstorm"),
    "track_the_year": ("Track the year", "timeline"),
    "scenarios": ("Scenarios", "bookmarks"),
    "method": ("Method", "menu_book"),
}
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 3rem clamp(1rem, 3vw, 3rem) 4rem; max-width: 1500px; }
[data-testid="stSidebarHeader"] { height: 2.5rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] { padding-top: 0.75rem; padding-bottom: 1rem; }
[data-testid="stExpandSidebarButton"] { width: auto; padding-right: 0.5rem; }
[data-testid="stExpandSidebarButton"]::after { content: "Pages and target"; font-size: 0.875rem; }
[data-testid="stMetric"] > div { padding: 0.6rem 0.9rem; }
[data-testid="stMetricValue"] { font-size: 1.6rem; }
[data-testid="stElementContainer"]:has([data-testid="stMetric"]) { min-width: 10rem; }
[data-testid="stElementContainer"]:has(.dms-hidden), .st-key-chart-library { display: none; }
[data-testid="stLayoutWrapper"]:has(> .st-key-hidden-download-gate) { display: none; }
</style>"""
_inside = ContextVar("inside", default=False)


def page_file(name: str) -> Path:
    return APP_FOLDER / "pages" / f"{name}.py"


def _navigation() -> st.Page:
    # First, or the browser takes the page's own icon for the tab and fetches it from Google.
    st.set_page_config(page_icon=APP_FOLDER / "data" / "icon.svg")
    pages = [
        st.Page(
            page_file(name),
            title=title,
            icon=f":material/{icon}:",
            url_path="home" if name == "overview" else name,
            default=name == "overview",
        )
        for name, (title, icon) in _PAGES.items()
    ]
    # The default page has no address but "/", so a hidden twin leads there from /overview.
    twin = st.Page(
        lambda: st.switch_page(pages[0]), title="Overview", url_path="overview", visibility="hidden"
    )
    return st.navigation([*pages, twin], expanded=True)


def run() -> None:
    page = _navigation()
    st.set_page_config(f"{page.title} · Freight emission planner", layout="wide")
    st.html(_STYLE)
    keep_downloads_fresh()
    state, session = current(), Session()
    if state.workspace and st.query_params.get(PARAMETER) != state.workspace.id:
        st.query_params[PARAMETER] = state.workspace.id
    sidebar = Sidebar(session)
    with st.container():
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
        _navigation()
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
