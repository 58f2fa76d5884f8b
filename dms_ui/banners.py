"""What stands above every page: whose work this is, what is in force, and what has just happened."""

import streamlit as st

from dms_core.model import DmsError
from dms_core.outputs.text import steering_text
from dms_core.sheets import in_plain_words
from dms_core.store.actions import ReturnToOwnList, Steer
from dms_ui.cookie import cookie_script
from dms_ui.markdown import plain
from dms_ui.navigation import page_file
from dms_ui.scenarios import workspace_panel
from dms_ui.session import Session
from dms_ui.state import current


def show(session: Session, page_title: str) -> None:
    state, view = current(), session.view
    if state.is_guest:
        workspace_panel.guest_banner(session)
    elif view.workspace:
        script = cookie_script(view.workspace.id)
        st.html(f"<span class='dms-hidden'></span><script>{script}</script>", unsafe_allow_javascript=True)
    _troubles(session)
    if news := view.take_news():
        st.info(plain(f"This page has caught up with another tab or browser. The last change there: {news}."))
    while state.notices:
        st.info(plain(in_plain_words(state.notices.pop(0))))
    _set_aside(session)
    _steering(session, page_title)


def _troubles(session: Session) -> None:
    state, view = current(), session.view
    if view.trouble:
        st.warning(f"**Your changes are not being saved.** {plain(view.trouble)}")
    try:
        if document := session.work.products:
            view.list_of(document)
    except DmsError as error:
        st.warning(plain(f"Your last list could not be opened, so the sample is shown. {error}"))
    while state.refusals:
        st.warning(plain(in_plain_words(state.refusals.pop(0))))


def _set_aside(session: Session) -> None:
    if own := session.work.set_aside:
        with st.container(horizontal=True, vertical_alignment="center", border=True, wrap=False):
            text = f"Your list {own.products.name} is set aside, with its target and limits."
            st.markdown(f"**You are trying another list.** {plain(text)}", width="stretch")
            st.button("Back to my list", on_click=session.doing(ReturnToOwnList()))


def _steering(session: Session, page_title: str) -> None:
    settings, tracking, products = session.settings, session.tracking, session.assortment
    if not (tracking.steering and settings.promise):
        return
    is_elsewhere = page_title != "Track the year"
    with st.container(horizontal=True, vertical_alignment="center", border=True, wrap=False):
        if settings.year:
            text = f"**Steering.** {plain(steering_text.steering_to(settings.promise, settings.year))}"
        else:
            text = f"**Steering is paused.** The year to {tracking.year_end} is not the one that is running."
        st.markdown(text, width="stretch")
        if is_elsewhere and not settings.year:
            st.page_link(page_file("track_the_year"), label="Set the year", icon=":material/timeline:")
        st.button("Stop steering", on_click=session.doing(Steer(False)))
    if is_elsewhere and settings.year and not tracking.is_up_to_date(products):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(plain(steering_text.ask_for_tonnes(settings.year, products)))
            st.page_link(page_file("track_the_year"), label="Enter it", icon=":material/timeline:")
