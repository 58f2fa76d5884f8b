import os
import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import LAUNCH_SHARED, QUIET, Server, chromium_path, wait_for
from tests.dashboard.driving import Tab

PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)
#: Without a graphics card, spinners and fades are nearly a third of the browser's work.
_NO_ANIMATION = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(`*, ::before, ::after {
        animation: none !important; transition: none !important; caret-color: transparent !important;
    }`);
    document.adoptedStyleSheets.push(sheet);
}"""


@pytest.fixture(scope="session")
def browser():
    if not (path := chromium_path()):
        reason = "browser tests need Chromium: put it on the PATH or set DMS_CHROMIUM"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def _running_server(browser, tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("server"), LAUNCH_SHARED)
    yield running
    running.stop()


@pytest.fixture
def server(_running_server):
    """Shared between tests for speed; each test's visitors have workspaces of their own."""
    start = _running_server.log.stat().st_size
    yield _running_server
    log = _running_server.log.read_bytes()[start:].decode()
    assert not re.search("Traceback|[Dd]eprecat", log), log


def _watched_page(browser, server, faults, **options):
    """In a context of its own. A script error or a request to another host goes into `faults`."""

    def check_request(request):
        if not request.url.startswith((server.url, "data:", "blob:", "file:")):
            faults.append(request.url)

    context = browser.new_context(**({"viewport": {"width": 1366, "height": 768}} | options))
    context.set_default_timeout(PATIENCE_MS)
    context.add_init_script(_NO_ANIMATION)
    context.on("request", check_request)
    context.on("weberror", lambda error: faults.append(str(error.error)))
    return context.new_page()


@pytest.fixture
def unwatched_page(browser):
    """For a test that starts servers of its own."""
    with browser.new_context() as context:
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(_NO_ANIMATION)
        yield context.new_page()


@pytest.fixture
def visitor(browser, server):
    """Makes visitors who share no cookie, for a test that needs several or that changes its browser."""
    pages, faults = [], []

    def new(**options):
        pages.append(_watched_page(browser, server, faults, **options))
        return pages[-1]

    yield new
    for page in pages:
        page.context.close()
    assert not faults


@pytest.fixture(scope="session")
def _kept_page(browser, _running_server):
    faults = []
    return _watched_page(browser, _running_server, faults), faults


@pytest.fixture
def page(_kept_page, server):
    """A new visitor in a tab that has seen the dashboard before, and so need not compile its scripts."""
    page, faults = _kept_page
    yield page
    page.evaluate("localStorage.clear(), sessionStorage.clear()")
    page.goto("about:blank")
    page.context.clear_cookies()
    seen, faults[:] = list(faults), []
    assert not seen


@pytest.fixture
def tab(server, monkeypatch):
    """A new visitor of the server, without a browser: the quick way to the state that a test starts from."""
    monkeypatch.setenv("DMS_DATA_DIR", str(server.folder))
    return Tab("products")


@pytest.fixture
def show(server, tab):
    """Opens the link of `tab` in a browser."""

    def open_link(page):
        page.goto(f"{server.url}/{tab.page}?w={tab.workspace}")
        wait_for(page, page.get_by_test_id("stMain").locator("h3"))

    return open_link
