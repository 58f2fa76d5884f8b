"""`dms app`: starts the dashboard."""

import os
import socket
import threading
import time
import webbrowser
from typing import Annotated

import typer

from dms_core.cli.files import warn
from dms_core.model.errors import DmsError
from dms_core.resources import APP_FOLDER

_PORTS = range(8501, 8601)
_EVERY_INTERFACE = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def app(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default the first free one from 8501.")
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on; 0.0.0.0 lets others in.")
    ] = "127.0.0.1",
    shared: Annotated[
        bool, typer.Option("--shared", help="Others reach this server through a proxy.")
    ] = False,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
) -> None:
    """Open the dashboard."""
    from dms_core.store.workspace import StoreError, Workspace, serves_one_person

    port = _free_port(host, port)
    if shared:
        os.environ["DMS_SHARED"] = "1"
    reach = _EVERY_INTERFACE.get(host, host)
    link = f"http://{f'[{reach}]' if ':' in reach else reach}:{port}/"
    if serves_one_person(host):
        try:
            link += f"?w={Workspace.personal().id}"
        except StoreError as error:
            warn(f"Warning: {error}")
    else:
        warn("Warning: the dashboard has no login. Anyone who can reach this address can use it.")
    opens = browser and serves_one_person(host)
    threading.Thread(target=_announce, args=(link, reach, port, opens), daemon=True).start()

    from streamlit.web import cli

    stay_offline()
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        "logger.hideWelcomeMessage": "true",
    }
    cli.main(
        ["run", str(APP_FOLDER / "app.py"), *(f"--{key}={value}" for key, value in options.items())],
        "streamlit",
    )


def stay_offline() -> None:
    """Streamlit asks a public service for this machine's address when a page from elsewhere connects."""
    from streamlit import net_util

    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def _free_port(host: str, wanted: int | None) -> int:
    for port in [wanted] if wanted else _PORTS:
        try:
            with socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ):
                return port
        except (OSError, TypeError, UnicodeError) as error:
            cause = (
                os.strerror(code)
                if (code := getattr(error, "errno", None)) and code > 0
                else "No such address"
            )
    raise DmsError(f"Cannot listen on {host}, port {port}: {cause}. Choose another --host or --port.")


def _announce(link: str, host: str, port: int, opens: bool) -> None:
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.05)
    print(f"The dashboard is at {link}\nPress Ctrl+C to stop it.", flush=True)
    # Without a screen, Python would start a text browser in this terminal.
    has_screen = (
        os.name == "nt" or os.uname().sysname == "Darwin" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
    )
    if opens and has_screen:
        webbrowser.open(link)
