"""Workspaces, scenarios, and pages opened by their address."""

import os
from contextlib import contextmanager

from dms_core.store import read_scenario
from tests.browser.driving import (
    PAGES,
    Server,
    answer,
    click,
    download,
    download_table,
    go_to,
    main_text,
    open_page,
    settle,
    slide,
    slider,
    streamlit_run,
    use_file,
)
from tests.instances import products


def save(page, name):
    page.get_by_label("Name for the current plan").fill(name)
    click(page, "Save scenario")


@contextmanager
def own_server(browser, folder, command=None):
    server, context = Server(folder, command), browser.new_context()
    try:
        yield server, context.new_page()
    finally:
        context.close()
        server.stop()
    assert "Traceback" not in server.log.read_text()


def test_two_visitors_at_once_see_only_their_own(visitor, server, list_file):
    pages = {"ours": visitor(), "theirs": visitor()}
    for page in pages.values():
        open_page(page, server, "products")
    for name, page in pages.items():
        use_file(page, list_file(products(sku=(name,)), f"{name}.csv"))
        go_to(page, "Scenarios")
    save(pages["ours"], "Our secret")
    slider(pages["ours"]).press("Home")
    slider(pages["theirs"]).press("End")
    settle(pages["theirs"])
    pages["theirs"].reload()
    settle(pages["theirs"])
    assert "Our secret" not in pages["theirs"].content()
    for (name, page), strategy in zip(pages.items(), ("both", "slow only"), strict=True):
        go_to(page, "Overview")
        assert download_table(page, "Ordering policies")[["sku", "strategy"]].values.tolist() == [
            [name, strategy]
        ]


def test_the_server_sets_the_cookie_that_leads_back_and_a_link_does_not_replace_it(visitor, server):
    """Safari would drop a cookie that only a script had set."""
    page, other = visitor(), visitor()
    with page.expect_response(lambda response: "x-dms-renew-cookie" in response.request.headers) as renewal:
        open_page(page, server, "method")
    key = page.url.partition("?w=")[2]
    assert renewal.value.header_value("set-cookie").startswith(f"dms_workspace={key}; max-age=31536000")
    open_page(other, server, "method")
    page.goto(other.url)
    settle(page)
    open_page(page, server, "method")
    assert page.url.endswith(key) and not other.url.endswith(key)


def test_scenarios_are_compared_exchanged_and_deleted_with_the_workspace(page, server, list_file, tmp_path):
    open_page(page, server, "products")
    use_file(page, list_file(products(2, fast_cost=[4, 400])))
    go_to(page, "Scenarios")
    save(page, "Half")
    slide(page, "End")
    save(page, "**<i>All**")
    assert answer(page).startswith("'**<i>All**' emits") and "policy differs: 1" in main_text(page)
    assert any(text.endswith(". **<i>All**") for text in page.locator(".dms-words th").all_inner_texts())
    (file := tmp_path / "all.json").write_bytes(download(page, "Download"))
    assert read_scenario(file.read_bytes()).outcome.plan.products.strategy == ["slow only"] * 2

    old_address = page.url
    click(page, "Your workspace", "tab")
    click(page, "Delete this workspace")
    click(page, "Delete everything")
    page.goto(old_address)
    settle(page)
    assert "does not exist here" in main_text(page) and "Half" not in main_text(page)

    page.get_by_test_id("stFileUploader").locator("input").set_input_files(file)
    page.get_by_text("Open it below").wait_for()
    settle(page)
    click(page, "Open")
    click(page, "Open this scenario")
    assert slider(page).input_value() == "100" and "differs from its saved" not in main_text(page)
    assert "2 products" in page.get_by_test_id("stSidebar").inner_text()


def test_on_ones_own_machine_the_work_comes_back_without_link_or_cookie(browser, tmp_path):
    with own_server(browser, tmp_path) as (server, page):
        open_page(page, server, "scenarios")
        slide(page, "PageUp")
        save(page, "Mine")
        server.process.terminate()
        assert server.process.wait(60) == 0 or os.name == "nt"
    with own_server(browser, tmp_path) as (server, page):
        open_page(page, server, "scenarios")
        assert slider(page).input_value() == "60" and "Mine" in main_text(page)


def test_each_address_works_also_as_the_first_visit_to_a_fresh_server(browser, tmp_path):
    """Streamlit runs a linked page without app.py until a visit has set up navigation.

    The overview has a way of its own. That the other pages all open alike is in the architecture test.
    """
    with own_server(browser, tmp_path, streamlit_run("app.py")) as (server, page):
        for name in PAGES:
            open_page(page, server, name)
            assert page.title().startswith(name.replace("_", " ").capitalize())
            assert (
                slider(page).input_value() == "50"
                and page.get_by_test_id("stMain").get_by_role("heading").count()
            )
            if name == "overview":
                page.goto("about:blank")
                server.restart()
