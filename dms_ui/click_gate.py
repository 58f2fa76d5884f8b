"""Makes every button act on what the screen shows.

A button does what the run that drew it had in mind. A value that was typed, or a slider that was moved, just
before the click has not been through a run yet. So the browser holds the click and asks the server a
question, which queues behind every rerun asked for so far. Once it is answered, the click goes to the
button as it then stands. Nothing is done before that, and without the script the buttons still work.
"""

import uuid
from collections.abc import Callable
from pathlib import Path

import streamlit as st

_KEY, _ANOTHER_RUN = "click-gate", "another-run-follows"
_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")


def expect_another_run() -> None:
    """For a widget that will answer this run with a rerun of its own, which would cut a click's run short."""
    st.session_state[_ANOTHER_RUN] = True


class ClickGate:
    """Make one in each run, before anything whose place can change: a fragment is known by its place."""

    def __init__(self, is_behind: Callable[[], bool]) -> None:
        """While `is_behind`, the page is drawn anew before any answer, so that no old plan is handed out."""
        gate = st.components.v2.component("dms_click_gate", js=_SCRIPT)
        self._run, is_full_run = uuid.uuid4().hex, True

        # Unlike a full rerun, a fragment's waits its turn, stops no work and clears no message.
        @st.fragment
        def answer() -> None:
            if not is_full_run and is_behind():
                st.rerun()
            asked = None if is_full_run else st.session_state.get(_KEY, {}).get("asked")
            gate(key=_KEY, data={"run": self._run, "answered": asked}, on_asked_change=lambda: None)

        with st.container(key="hidden-click-gate"):
            answer()
            self._end = st.empty()
        is_full_run = False

    def run_has_ended(self) -> None:
        """The script looks for this mark, and so need not know how Streamlit shows that it is busy."""
        follows = "dms-another-follows" if st.session_state.pop(_ANOTHER_RUN, False) else ""
        self._end.html(f"<span id='dms-ended-{self._run}' class='{follows}'></span>")
