"""How a browser finds a page and its workspace."""

import os
from contextlib import contextmanager

from tests.browser.driving import PAGES, Server, slider, streamlit_run, wait_for


def open_address(page, server, name):
    page.goto(f"{server.url}/{name}")
    wait_for(page, page.get_by_test_id("stMain").locator("h3"))


@contextmanager
def own_server(page, folder, command=None):
    server = Server(folder, command)
    try:
        yield server
    finally:
        page.goto("about:blank")
        page.context.clear_cookies()
        server.stop()
    assert "Traceback" not in server.log.read_text()


def test_every_page_is_drawn(page, server):
    open_address(page, server, "method")
    links = page.get_by_test_id("stSidebarNav").get_by_role("link").all()
    assert len(links) == len(PAGES)
    for link in links:
        link.click()
        title = link.locator("p").inner_text()
        wait_for(page, page.locator("h1", has_text=title))
        assert page.title().startswith(title) and page.get_by_test_id("stMain").locator("h3").count()


def test_the_server_sets_the_cookie_that_leads_back_and_a_link_does_not_replace_it(page, server, tab, show):
    """Safari would drop a cookie that only a script had set."""
    with page.expect_response(lambda response: "x-dms-renew-cookie" in response.request.headers) as renewal:
        open_address(page, server, "method")
    key = page.url.partition("?w=")[2]
    assert renewal.value.header_value("set-cookie").startswith(f"dms_workspace={key}; max-age=31536000")
    tab.go_to("Method")
    show(page)
    assert page.url.endswith(tab.workspace) and tab.workspace != key
    open_address(page, server, "method")
    assert page.url.endswith(key)


def test_a_fresh_server_opens_any_address_with_ones_own_work_without_link_or_cookie(unwatched_page, tmp_path):
    """Streamlit runs a linked page without app.py until a visit has set up navigation.

    The overview has a way of its own. That the other pages all open alike is in the architecture test.
    """
    page = unwatched_page
    with own_server(page, tmp_path) as server:
        open_address(page, server, "limits")
        assert page.title().startswith("Limits") and slider(page).input_value() == "50"
        before = page.get_by_text("The same as").inner_text()
        slider(page).press("PageUp")
        wait_for(page, page.get_by_text("The same as").filter(has_not_text=before))
        server.process.terminate()
        assert server.process.wait(60) == 0 or os.name == "nt"
    with own_server(page, tmp_path, streamlit_run("app.py")) as server:
        open_address(page, server, "overview")
        assert page.title().startswith("Overview") and slider(page).input_value() == "60"
