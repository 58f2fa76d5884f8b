"""Starting the dashboard and driving it in Chromium. The benchmarks use this too."""

import io
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
LAUNCH = [sys.executable, "-m", "dms_core", "app", "--no-browser", "--port"]
LAUNCH_SHARED = [*LAUNCH[:-1], "--shared", "--port"]
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--font-render-hinting=none",
]
PAGES = [
    "overview",
    "products",
    "compare_approaches",
    "where_to_act",
    "map",
    "policies",
    "limits",
    "stress_test",
    "track_the_year",
    "scenarios",
    "method",
]


def streamlit_run(script):
    return [sys.executable, "-m", "streamlit", "run", script, "--server.headless=true", "--server.port"]


def chromium_path():
    """The headless shell first: it opens a page with half the work."""
    names = (
        os.environ.get("DMS_CHROMIUM", ""),
        "chromium-headless-shell",
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    return next(filter(None, map(shutil.which, names)), None)


class Server:
    """`dms app` on a free port, with its own data folder. `command` replaces the part before the port."""

    def __init__(self, folder, command=None, cwd=ROOT):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url, self.folder, self.log = (
            f"http://127.0.0.1:{self.port}",
            Path(folder),
            Path(folder) / "server.log",
        )
        self._command = command or LAUNCH
        self._cwd = cwd
        self.start()

    def start(self):
        environment = os.environ | {
            "DMS_DATA_DIR": str(self.folder),
            "PYTHONWARNINGS": "default::DeprecationWarning",
        }
        with self.log.open("a") as log:
            command = [*self._command, str(self.port)]
            self.process = subprocess.Popen(command, cwd=self._cwd, env=environment, stdout=log, stderr=log)
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and self.process.poll() is None:
            try:
                socket.create_connection(("127.0.0.1", self.port), timeout=1).close()
                return
            except OSError:
                time.sleep(0.02)
        self.stop()
        raise RuntimeError(self.log.read_text())

    def stop(self):
        self.process.kill()
        self.process.wait()

    def restart(self):
        self.stop()
        self.start()


# Streamlit looks idle for a moment between two runs. A look counts for 50 ms at most, so that a browser
# that stalls in that moment cannot take it for the end.
_SETTLED = """quiet => {
    const app = document.querySelector('[data-testid="stApp"]');
    const busy = !app || app.dataset.testScriptState !== 'notRunning'
        || app.dataset.testConnectionState !== 'CONNECTED'
        || document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')
        || !document.querySelector('[data-testid="stSidebar"]');
    const last = window.idle, at = performance.now();
    window.idle = busy ? null : {at, ms: last ? last.ms + Math.min(at - last.at, 50) : 0};
    return !busy && window.idle.ms >= quiet;
}"""


def settle(page, quiet_ms=350):
    """Wait until no script has run for a while. A page that shows an exception fails the test."""
    page.evaluate("window.idle = null")
    page.wait_for_function(_SETTLED, arg=quiet_ms, polling=45, timeout=120_000)
    assert not page.get_by_test_id("stException").count(), "the page shows an exception; see the server's log"


def wait_for(page, shown):
    """Until a text or a locator shows and the run that drew it has ended. An exception fails the test.

    Tests wait like this, for what they expect. `settle` is for scripts that cannot know what will show.
    """
    wanted = page.get_by_text(shown) if isinstance(shown, str) else shown
    wanted.or_(page.get_by_test_id("stException")).filter(visible=True).first.wait_for()
    settle(page, quiet_ms=0)


def heading(page, text):
    return page.get_by_test_id("stMain").get_by_role("heading", name=text)


def follow_link(page, title):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
    wait_for(page, page.locator("h1", has_text=title))


def open_page(page, server, name=""):
    page.goto(f"{server.url}/{name}")
    settle(page)


def go_to(page, title):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
    settle(page)


def click(page, name, role="button"):
    page.get_by_role(role, name=name).last.click()
    settle(page)


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).first.click()
    settle(page)


def type_into(page, label, text):
    field = page.get_by_label(label, exact=True).and_(page.locator("input"))
    field.fill(str(text))
    field.press("Enter")
    settle(page)


def slider(page):
    return page.get_by_test_id("stSidebar").get_by_role("slider")


def slide(page, *keys):
    for key in keys:
        slider(page).press(key)
    settle(page)


def download(page, name):
    with page.expect_download(timeout=90_000) as pending:
        page.get_by_role("button", name=name).first.click()
    return Path(pending.value.path()).read_bytes()


def download_table(page, name, **options):
    return pd.read_csv(io.BytesIO(download(page, name)), **options)


def plots(page):
    """What each chart on the page draws, by its name."""
    page.locator(".js-plotly-plot:visible").first.wait_for()
    undrawn = '[class*="st-key-chart-"]:not(.st-key-chart-library, :has(.js-plotly-plot))'
    page.locator(undrawn).first.wait_for(state="detached")
    return page.evaluate("""() => Object.fromEntries(
        [...document.querySelectorAll('[class*="st-key-chart-"]:not(.st-key-chart-library)')].map(box => [
            box.className.match(/st-key-chart-(\\S+)/)[1],
            JSON.stringify(box.querySelector('.js-plotly-plot')?.data),
        ]))""")


def main_text(page):
    return page.get_by_test_id("stMain").inner_text().replace("\u2060", "")


def answer(page):
    """The sentence that the page opens with, under its title."""
    return page.get_by_test_id("stMain").locator("h3").first.inner_text().replace("\u2060", "")


def use_file(page, path):
    if urlsplit(page.url).path != "/products":
        go_to(page, "Products")
    page.get_by_test_id("stFileUploader").filter(has_text="Product list").first.locator(
        "input"
    ).set_input_files(path)
    page.get_by_role("button", name="Use this list").wait_for()
    settle(page)
    click(page, "Use this list")
