"""Runs Streamlit's server for `dms app`."""

import gc

from streamlit.web import cli

from dms_core.resources import APP_FOLDER
from dms_ui.offline import stay_offline


def serve(host: str, port: int) -> None:
    stay_offline()
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        "logger.hideWelcomeMessage": "true",
    }
    flags = [f"--{key}={value}" for key, value in options.items()]
    cli.main(["run", str(APP_FOLDER / "app.py"), *flags], "streamlit")


def warm_up() -> None:
    """Load the engine while the browser loads the page.

    The shell is what a first visit imports too, so that visit waits for this one instead of crossing it.
    """
    gc.disable()  # the libraries' objects live for ever, and looking through them again and again is slow
    try:
        from dms_ui import shell

        shell.warm_up()
    finally:
        gc.freeze()
        gc.enable()
