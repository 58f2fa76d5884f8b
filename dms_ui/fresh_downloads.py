"""Makes every download match the screen.

A download button serves what the run that drew it had. A value that was typed, or a slider that was moved,
just before the click has not been through a run yet. So the browser holds the click and asks the server a
question, which queues behind every rerun asked for so far. Once it is answered, the click goes to the
button as it then stands. No file is made before that, and without the script the buttons still work.
"""

import uuid
from pathlib import Path

import streamlit as st

_KEY = "fresh-downloads"
_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")


def keep_downloads_fresh() -> None:
    """Call once a run, before anything whose place can change: a fragment is known by its place."""
    gate = st.components.v2.component("dms_fresh_downloads", js=_SCRIPT)
    run, is_full_run = uuid.uuid4().hex, True

    # Unlike a full rerun, a fragment's waits its turn, stops no work and clears no message.
    @st.fragment
    def answer() -> None:
        asked = None if is_full_run else st.session_state[_KEY].get("asked")
        gate(key=_KEY, data={"run": run, "answered": asked}, on_asked_change=lambda: None)

    with st.container(key="hidden-download-gate"):
        answer()
    is_full_run = False
