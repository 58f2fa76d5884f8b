"""The dashboard in Chromium: from launch to the first chart, and from a key press to the paint."""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.timing import Row, spread_ms
from dms_core import Recipe, generate
from dms_core.inputs.products import exact_csv, model_table
from tests.browser import driving

_EMPTY = driving.streamlit_run("benchmarks/empty_page.py")
_MOVES = 15
#: Resolves, in milliseconds from the next key press, after the frame in which the last chart has changed.
_WATCH = """() => {
    const drawn = () => [...document.querySelectorAll('.js-plotly-plot')].filter(plot => plot.offsetParent)
        .map(plot => JSON.stringify([plot.data, plot.layout?.shapes]));
    const before = drawn();
    window.painted = new Promise(done => addEventListener('keydown', press => {
        const look = () => {
            const now = drawn();
            if (now.length == before.length && now.every((each, at) => each != before[at]))
                setTimeout(() => done(performance.now() - press.timeStamp));
            else requestAnimationFrame(look);
        };
        look();
    }, {once: true, capture: true}));
}"""


@contextmanager
def chromium() -> Iterator[Browser]:
    if not (path := driving.chromium_path()):
        sys.exit("This part needs Chromium: put it on the PATH or set DMS_CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=driving.QUIET)


@contextmanager
def serving(command: list[str] | None = None) -> Iterator[driving.Server]:
    with tempfile.TemporaryDirectory() as folder:
        server = driving.Server(folder, command)
        try:
            yield server
        finally:
            server.stop()


def laptop(browser: Browser) -> Page:
    return browser.new_page(viewport={"width": 1366, "height": 768})


def use_generated(page: Page, server: driving.Server, recipe: Recipe) -> None:
    path = Path(server.folder) / f"list-{recipe.seed}.csv"
    path.write_bytes(exact_csv(model_table(generate(recipe))))
    driving.use_file(page, path)
    driving.go_to(page, "Overview")


def measure() -> Iterator[Row]:
    with chromium() as browser:
        _launch_to_chart(browser, None)  # compiles
        floor, start = (
            statistics.median(_launch_to_chart(browser, command) for _ in range(3))
            for command in (_EMPTY, None)
        )
        yield Row("Second start, launch to first chart", f"{start:.1f} s; the empty page {floor:.1f} s")
        with serving(_EMPTY) as bare, serving() as server:
            ours, four, three = pages = [laptop(browser) for _ in range(3)]
            driving.open_page(ours, server)
            driving.open_page(four, bare, "?charts=4")
            driving.open_page(three, bare, "?charts=3")
            times = _press_to_paint(pages)
            yield Row("Key press to paint, Overview", spread_ms(times[0]))
            for name, empty in zip(("four", "three"), times[1:], strict=True):
                ratio = statistics.median(times[0]) / statistics.median(empty)
                yield Row(f"The same, an empty page with {name} charts", f"{spread_ms(empty)}: {ratio:.2f}×")
            use_generated(ours, server, Recipe(products=10_000))
            yield Row("The Overview at 10,000 products", spread_ms(_press_to_paint([ours])[0]))


def _launch_to_chart(browser: Browser, command: list[str] | None) -> float:
    page, start = laptop(browser), time.perf_counter()
    with serving(command) as server:
        page.goto(server.url)
        page.locator(".js-plotly-plot .scatterlayer .trace").first.wait_for(timeout=120_000)
        taken = time.perf_counter() - start
        page.close()
    return taken


def _press_to_paint(pages: list[Page]) -> list[list[float]]:
    """The pages take turns, so that a slow spell of the machine hits them alike."""
    times: list[list[float]] = [[] for _ in pages]
    for _ in range(_MOVES + 2):
        for page, own in zip(pages, times, strict=True):
            page.locator(".js-plotly-plot:visible").first.wait_for()
            driving.settle(page)
            page.evaluate(_WATCH)
            driving.slider(page).press("ArrowRight")
            own.append(page.evaluate("window.painted") / 1000)
            driving.settle(page)
    return [own[2:] for own in times]
