"""What a page shows while it waits."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from dms_core.threads import Progress
from dms_ui.markdown import plain

_QUIET_SECONDS = 0.3


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """Shows only if the work is long. Each update lets Streamlit stop the work when an input has changed."""
    place, shown_at = st.empty(), time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal shown_at
        if time.monotonic() - shown_at > _QUIET_SECONDS:
            place.progress(min(done / max(total, 1), 1.0), f"{plain(label)}: {done:,} of {total:,}")
            shown_at = time.monotonic()

    yield report
    place.empty()
