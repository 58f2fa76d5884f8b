"""`dms app`: starts the dashboard."""

import os
import socket
import threading
import time
import webbrowser
from typing import Annotated

import typer

from dms_core.cli.files import warn
from dms_core.model import DmsError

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
    from dms_core.store import StoreError, Workspace, serves_one_person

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
    from dms_ui import server

    def once_listening() -> None:
        _announce(link, reach, port, opens)
        server.warm_up()

    threading.Thread(target=once_listening, daemon=True).start()
    server.serve(host, port)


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
