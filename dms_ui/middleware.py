"""What the server does around Streamlit: the workspace cookie, the map's outline, and other sites' pages."""

from urllib.parse import urlsplit

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.responses import FileResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from dms_core.resources import LAND_OUTLINE
from dms_ui.cookie import COOKIE, RENEW_HEADER, cookie_line

#: Beside any page. Plotly would otherwise fetch the outline from the internet.
MAP_FOLDER = "map-outline"
_THIS_MACHINE = ("localhost", "127.0.0.1", "0.0.0.0")


def renew_cookie(app: ASGIApp) -> ASGIApp:
    """Hands a browser's own cookie back to it, and no other: a link cannot plant a workspace this way."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or RENEW_HEADER not in (request := HTTPConnection(scope)).headers:
            return await app(scope, receive, send)
        headers, key = {"Cache-Control": "no-store"}, request.cookies.get(COOKIE, "")
        if key.isascii() and key.isalnum():
            # Behind a proxy, only the browser knows whether it came by HTTPS.
            is_secure = request.headers[RENEW_HEADER] == "https:"
            headers["Set-Cookie"] = cookie_line(key) + ("; secure" if is_secure else "")
        return await Response(status_code=204, headers=headers)(scope, receive, send)

    return serve


def serve_map(app: ASGIApp) -> ASGIApp:
    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        is_map = scope["type"] == "http" and scope["path"].endswith(f"/{MAP_FOLDER}/{LAND_OUTLINE.name}")
        await (FileResponse(LAND_OUTLINE) if is_map else app)(scope, receive, send)

    return serve


def refuse_other_sites(app: ASGIApp) -> ASGIApp:
    """Streamlit refuses them too, but only after it has asked a public service for this machine's address."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        is_foreign = scope["type"] == "websocket" and not _is_welcome(HTTPConnection(scope))
        await (WebSocketClose(1008) if is_foreign else app)(scope, receive, send)

    return serve


def _is_welcome(request: HTTPConnection) -> bool:
    origin = request.headers.get("origin")
    if origin is None or not st.get_option("server.enableCORS"):
        return True
    named = (*st.get_option("server.corsAllowedOrigins"), st.get_option("browser.serverAddress"))
    try:
        hosts = {urlsplit(each if "//" in each else f"//{each}").hostname for each in map(str.strip, named)}
        source = urlsplit(origin)
    except ValueError:
        return False
    known = {*_THIS_MACHINE, *filter(None, hosts)}
    return source.netloc == request.headers.get("host") or source.hostname in known


MIDDLEWARE = (Middleware(refuse_other_sites), Middleware(renew_cookie), Middleware(serve_map))
