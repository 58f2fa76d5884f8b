"""The server's own parts, around a stand-in for Streamlit."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from queue import Queue

import pytest
import streamlit as st

from dms_ui.middleware import refuse_other_sites, renew_cookie
from dms_ui.server import open_browser

PASSED_ON = [{"type": "passed on"}]


def finish(coroutine):
    """The browser tests leave an event loop running on the main thread."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, coroutine).result()


def answer(middleware, kind, **headers):
    sent = []

    async def send(message):
        sent.append(message)

    async def streamlit(*_):
        await send(*PASSED_ON)

    pairs = [(name.replace("_", "-").encode(), value.encode()) for name, value in headers.items()]
    finish(middleware(streamlit)({"type": kind, "headers": pairs}, None, send))
    return sent


@pytest.mark.parametrize(
    ("cookie", "protocol", "expected"),
    [
        ("a=b; dms_workspace=0f", "http:", b"dms_workspace=0f; max-age=31536000; path=/; samesite=lax"),
        ("dms_workspace=0f", "https:", b"dms_workspace=0f; max-age=31536000; path=/; samesite=lax; secure"),
        ('dms_workspace="0f\\073 path=/x"', "http:", None),
        ("a=b", "http:", None),
    ],
)
def test_only_the_browsers_own_cookie_is_renewed_and_no_proxy_may_keep_it(cookie, protocol, expected):
    headers = dict(answer(renew_cookie, "http", cookie=cookie, x_dms_renew_cookie=protocol)[0]["headers"])
    assert headers.get(b"set-cookie") == expected and headers[b"cache-control"] == b"no-store"
    assert answer(renew_cookie, "http", cookie=cookie) == PASSED_ON


@pytest.mark.parametrize(
    ("origin", "is_welcome"),
    [
        ("https://planner.test", True),
        ("http://localhost:8501", True),
        ("https://portal.test", True),
        ("https://elsewhere.test", False),
        ("null", False),
        ("http://[", False),
    ],
)
def test_a_page_from_another_site_never_reaches_streamlit(monkeypatch, origin, is_welcome):
    option, allowed = st.get_option, {"server.corsAllowedOrigins": ["https://portal.test"]}
    monkeypatch.setattr(st, "get_option", lambda name: allowed.get(name) or option(name))
    (sent,) = answer(refuse_other_sites, "websocket", origin=origin, host="planner.test")
    assert sent["type"] == ("passed on" if is_welcome else "websocket.close")


def test_streamlit_run_opens_a_browser_unless_it_is_headless(monkeypatch):
    opened, option = Queue(), st.get_option
    monkeypatch.setattr("webbrowser.open", opened.put)

    async def start():
        async with open_browser(None):
            pass

    for port, headless in ((8600, True), (8601, False)):
        given = {"server.headless": headless, "server.port": port, "server.address": "::1"}
        monkeypatch.setattr(st, "get_option", lambda name, given=given: given.get(name, option(name)))
        finish(start())
    assert opened.get(timeout=60) == "http://[::1]:8601/" and opened.empty()
