"""What a page shows while it waits."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.runtime.scriptrunner import add_script_run_ctx

from dms_core.compiled import compiled_within
from dms_core.model import DmsError
from dms_core.threads import Progress
from dms_ui.markdown import plain

_QUIET_SECONDS = 0.3
#: A shorter pause between two compilations does not bring the count back, which would flicker.
_PAUSE_SECONDS = 0.6
_COMPILING = "Compiling the calculations for this computer, which is needed only once"


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """Shows only if the work is long. Each update lets Streamlit stop the work when an input has changed.

    While the work stands still and code is being compiled, the bar says that instead of the count.
    """
    place, ended = st.empty(), threading.Event()
    started = shown_at = moved_at = time.monotonic()
    count = 0, 0

    def show() -> None:
        (done, total), now = count, time.monotonic()
        if (not done or now - moved_at > _PAUSE_SECONDS) and compiled_within(_PAUSE_SECONDS):
            text = f"{_COMPILING}: {max(now - started, 1):.0f} s so far"
        else:
            text = f"{plain(label)}: {done:,} of {total:,}" if total else plain(label)
        place.progress(min(done / max(total, 1), 1.0), text)

    def report(done: int, total: int) -> None:
        nonlocal count, shown_at, moved_at
        if (done, total) != count:
            count, moved_at = (done, total), time.monotonic()
        if time.monotonic() - shown_at > _QUIET_SECONDS:
            show()
            shown_at = time.monotonic()

    def watch() -> None:
        """The page's own thread reports nothing while it compiles, or waits for another that does."""
        while not ended.wait(_QUIET_SECONDS):
            if compiled_within(_PAUSE_SECONDS + 2 * _QUIET_SECONDS):
                show()

    watcher = add_script_run_ctx(threading.Thread(target=watch, daemon=True))
    watcher.start()
    refusal = None
    try:
        yield report
    except DmsError as error:
        refusal = error
    finally:
        ended.set()
        watcher.join()
    # Not in `finally`: a run that Streamlit is stopping may draw nothing more.
    place.empty()
    if refusal:
        raise refusal
