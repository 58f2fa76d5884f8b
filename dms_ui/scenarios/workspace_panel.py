"""Where the visitor's work is kept, and how to erase it."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dms_ui.session import Session
from dms_ui.state import PARAMETER, start_afresh
from dms_ui.widgets import answer


def show(session: Session, opening: DeltaGenerator) -> None:
    workspace = session.workspace
    with opening:
        answer(
            "Your uploads, edits and scenarios are saved as you go."
            if workspace
            else "Your work is not being saved."
        )
    if not workspace:
        return
    st.markdown(
        "They are kept on the computer that runs this dashboard, and this browser finds them again by itself."
        " Keep this link for another browser, and in case this one clears its cookies. **Anyone who has the"
        " link can see and change your work.**"
    )
    st.code(f"{st.context.url}?{PARAMETER}={workspace.id}", language=None, wrap_lines=True)
    with st.popover("Delete this workspace", icon=":material/delete:"):
        st.markdown(
            "This erases your product list, uploads, limits and every saved scenario. It cannot be undone."
        )
        if st.button("Delete everything", type="primary"):
            start_afresh(workspace)
            st.rerun()
