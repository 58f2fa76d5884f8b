"""Starting Streamlit's server, through its command line and its public settings alone."""

import gc
import runpy
import signal
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, nullcontext

import streamlit as st

from dms_core.resources import APP_FOLDER

#: Two threads that enter a library's circular imports at different points can find it half loaded.
_importing = threading.Lock()


def serve(host: str, port: int) -> None:
    """As `python -m streamlit run` does, which also reads the STREAMLIT_ variables and the theme."""
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        "logger.hideWelcomeMessage": "true",
    }
    flags = [f"--{key}={value}" for key, value in options.items()]
    sys.argv = ["streamlit", "run", str(APP_FOLDER / "app.py"), *flags]
    # The server shuts down on these and then raises them again, which would look like a failure.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: sys.exit(0))
    runpy.run_module("streamlit", run_name="__main__")


@asynccontextmanager
async def open_browser(_: st.App) -> AsyncIterator[None]:
    """`streamlit run` opens a browser for a plain script, but not for an `st.App`."""
    if not st.get_option("server.headless"):
        host = st.get_option("server.address")
        host = "localhost" if host in (None, "", "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        scheme = "https" if st.get_option("server.sslCertFile") else "http"
        path = st.get_option("server.baseUrlPath").strip("/")
        link = f"{scheme}://{host}:{st.get_option('server.port')}/{path}"
        threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
    yield


@contextmanager
def loading() -> Iterator[None]:
    """Around a page's imports, which take seconds on the first start."""
    is_loaded = "dms_ui.shell" in sys.modules
    with nullcontext() if is_loaded else st.spinner("Loading the libraries", show_time=True), _importing:
        yield


def warm_up() -> None:
    """Load the engine and the first visit's sample while the browser loads the page."""
    gc.disable()  # the libraries' objects live for ever, and looking through them again and again is slow
    try:
        with _importing:
            from dms_core.model import Target
            from dms_core.outputs import Dossier
            from dms_core.solver import Planner
            from dms_ui.state import first_sample

        Dossier(Planner(first_sample().take([0]), policy="forecast"), Target.reduce(50)).overview_charts()
    finally:
        gc.freeze()
        gc.enable()
