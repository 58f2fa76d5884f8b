"""Undo, and the list of recent changes, at the top of every page."""

from contextlib import suppress
from datetime import UTC, datetime

import streamlit as st

from dms_core.outputs.text import change_text
from dms_core.store import KEPT_REVISIONS, StoreError
from dms_ui.markdown import plain
from dms_ui.session import Session


def undo_and_changes(session: Session) -> None:
    """Nothing, until something has been changed."""
    view = session.view
    if not view.has_history:
        return
    undoes = view.undoes
    st.button(
        "Undo",
        key="undo",
        icon=":material/undo:",
        type="tertiary",
        help=plain(f"Take back: {undoes}") if undoes else None,
        disabled=not undoes,
        on_click=session.undo,
    )
    changes = st.popover(
        "Recent changes", icon=":material/history:", type="tertiary", key="recent-changes", on_change="rerun"
    )
    if changes.open and view.workspace:
        with changes, st.container(width=560, gap="xsmall"), suppress(StoreError):
            st.caption(f"The last {KEPT_REVISIONS} changes are kept. Going back can itself be undone.")
            for place, change in enumerate(change_text.worth_listing(view.workspace.changes())):
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    age = change_text.age(change.made, datetime.now(UTC))
                    st.markdown(f"{plain(change.summary)} :gray[· {age}]", width="stretch")
                    if place:
                        st.button(
                            "Go back to this",
                            key=f"go-back-{change.number}",
                            on_click=session.go_back,
                            args=(change.number,),
                        )
