"""Whose workspace this is, where it is kept, and how to start another, copy it or erase it."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dms_core.model import DmsError
from dms_core.outputs.text import change_text
from dms_core.store import MAX_NAME_LENGTH, Workspace
from dms_core.store.actions import NameWorkspace
from dms_ui.fields import control
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.state import PARAMETER, current, delete_workspace, move_to, other_own_workspaces
from dms_ui.widgets import answer


def guest_banner(session: Session) -> None:
    if not (workspace := session.view.workspace):
        return
    name = change_text.workspace_name(workspace.id, session.work)
    banner = st.container(border=True, gap="xsmall")
    text = f"You opened {name} by its link. What you change here, you change for its owner too."
    banner.markdown(f"**This workspace is not this browser's own.** {plain(text)}")
    with banner.container(horizontal=True):
        _copy_button(workspace, "guest")
        if own := other_own_workspaces():
            _button("Go to my own", "guest", lambda: move_to(own[0], "You are in your own workspace."))
        else:
            _new_button("Start my own", "guest")
        _button(
            "It is mine", "guest", lambda: move_to(workspace, "This browser will remember the workspace.")
        )


def _button(label: str, place: str, act: Callable[[], None], **look: str) -> None:
    if st.button(label, key=f"{label} {place}", **look):  # type: ignore[arg-type]
        try:
            act()
        except DmsError as error:
            current().refusals.append(str(error))
        st.rerun()


def _copy_button(workspace: Workspace, place: str) -> None:
    notice = "You are now in a copy of your own. The workspace that it was made from is as it was."
    _button("Take a copy", place, lambda: move_to(workspace.copy(), notice))


def _new_button(label: str, place: str) -> None:
    notice = "You are now in a new workspace of your own. The last one is as it was."
    _button(label, place, lambda: move_to(Workspace.new(), notice))


def show(session: Session, opening: DeltaGenerator) -> None:
    workspace, work = session.view.workspace, session.work
    with opening:
        answer(
            "Your uploads, edits and scenarios are saved as you go."
            if workspace
            else "Your work is not being saved."
        )
    if not workspace:
        return
    st.markdown(
        "They are kept on the computer that runs this dashboard, and this browser finds its own again by"
        " itself. Keep this link for another browser, and in case this one clears its cookies. **Anyone who"
        " has the link can see and change the work.**"
    )
    st.code(f"{st.context.url}?{PARAMETER}={workspace.id}", language=None, wrap_lines=True)
    st.text_input(
        "Name of this workspace",
        max_chars=MAX_NAME_LENGTH,
        placeholder="So that whoever opens the link knows whose it is",
        width=480,
        **control("workspace-name", work.name, lambda name: session.do(NameWorkspace(name))),
    )
    with st.container(horizontal=True):
        _new_button("Start a new workspace", "panel")
        _copy_button(workspace, "panel")
        with st.popover("Delete this workspace", icon=":material/delete:", key=f"delete-{workspace.id}"):
            if current().is_guest:
                st.warning("This workspace is not this browser's own. Its owner will lose it.")
            st.markdown(plain(change_text.deleted_workspace(workspace.id, work)))
            _button("Delete everything", workspace.id, lambda: delete_workspace(workspace), type="primary")
    _others()


def _others() -> None:
    if others := other_own_workspaces():
        st.markdown("#### Your other workspaces")
    for other in others:
        with st.container(horizontal=True, vertical_alignment="center"):
            _button("Switch to it", other.id, partial(move_to, other, "You have switched workspaces."))
            work = other.latest().work
            listed = work.products.name if work.products else "the sample"
            st.markdown(plain(f"{change_text.workspace_name(other.id, work)}, with {listed}"))
