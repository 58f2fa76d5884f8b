"""Ten visitors, each with a list of their own, move their sliders for two minutes."""

import random
import re
import time
from collections.abc import Iterator

import psutil

from benchmarks.dashboard import chromium, laptop, serving, use_generated
from benchmarks.timing import Row
from dms_core import Planner, Recipe, Target, generate
from dms_core.analysis import Outcome
from dms_core.outputs.text.result_text import headline
from tests.browser import driving

VISITORS, SECONDS = 10, 120
_KEYS = ("ArrowLeft", "ArrowRight", "PageUp", "PageDown")


def measure() -> Iterator[Row]:
    recipes = [Recipe(1 + seed % 3, seed=seed) for seed in range(VISITORS)]
    planners, draw = [Planner(generate(recipe)) for recipe in recipes], random.Random(0)
    errors: list[object] = []
    with chromium() as browser, serving(driving.LAUNCH_SHARED) as server:
        pages = [laptop(browser) for _ in recipes]
        for page, recipe in zip(pages, recipes, strict=True):
            page.on("pageerror", lambda error: errors.append(error))
            driving.open_page(page, server)
            use_generated(page, server, recipe)
        process, start = psutil.Process(server.process.pid), time.monotonic()
        memory, moves, wrong = [process.memory_info().rss / 1e6], 0, 0
        while time.monotonic() - start < SECONDS:
            for page in pages:
                driving.slider(page).press(draw.choice(_KEYS))
            for page, planner in zip(pages, planners, strict=True):
                driving.settle(page, quiet_ms=300 if page is pages[-1] else 50)
                target = Target.reduce(float(driving.slider(page).input_value()))
                wrong += not driving.main_text(page).startswith(headline(Outcome.of(planner, target)))
                moves += 1
            memory.append(process.memory_info().rss / 1e6)
        errors += re.findall("Traceback", server.log.read_text())
    result = f"{moves} moves, {len(errors)} errors, {wrong} answers that were not the visitor's own"
    yield Row(f"{VISITORS} visitors for {SECONDS} s", result, "none", not errors and not wrong)
    quarters = [memory[quarter * (len(memory) - 1) // 4] for quarter in range(5)]
    result = f"{', '.join(f'{each:.0f}' for each in quarters)} MB"
    yield Row("Server memory at each quarter", result, "levels off", quarters[4] <= 1.05 * quarters[2])
