"""Installs the last commit as users do, and works with it in another folder.

    python -m tests.installed_copy [PYTHON ...]

Each Python installs it from a wheel and from a git URL. That takes minutes, so it is no part of `make test`.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.dashboard import chromium, laptop
from tests.browser import driving

_SAMPLES = "from dms_core.resources import DATA_FOLDER; print(DATA_FOLDER / 'samples')"


def run(folder: Path, *command: object) -> str:
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}"
    return done.stdout


def check(browser: Browser, python: str, source: str, folder: Path) -> None:
    run(folder, python, "-m", "venv", "venv")
    python, dms = (str(folder / "venv" / "bin" / name) for name in ("python", "dms"))
    run(folder, python, "-m", "pip", "install", "--no-compile", source)
    run(folder, python, "-m", "pip", "check")
    samples = Path(run(folder, python, "-c", _SAMPLES).strip())
    assert samples.is_relative_to(folder)

    assert "backtest" in run(folder, dms, "--help")
    assert "Suez" in run(folder, dms, "route", "Suzhou", "Munich")
    plan = samples / "outdoor_products.csv", "--history", samples / "outdoor_sales.csv", "--reduce", 50
    run(folder, dms, "solve", *plan, "--out", "plan.csv", "--report", "plan.html", "--workbook", "plan.xlsx")
    assert len((folder / "plan.csv").read_text("utf-8").splitlines()) == 61
    assert "Plotly.newPlot" in (folder / "plan.html").read_text("utf-8")
    assert json.loads(run(folder, dms, "backtest", *plan, "--policy", "forecast", "--json"))

    server = driving.Server(folder, [dms, "app", "--no-browser", "--port"], cwd=folder)
    try:
        for name in ("overview", "map"):
            driving.open_page(page := laptop(browser), server, name)
            assert driving.plots(page)
            page.close()
    finally:
        server.stop()
    assert "Traceback" not in server.log.read_text()


def main(pythons: list[str]) -> None:
    url = f"git+{driving.ROOT.as_uri()}"
    with tempfile.TemporaryDirectory() as wheels, chromium() as browser:
        run(Path(wheels), sys.executable, "-m", "pip", "wheel", "--no-deps", url)
        (wheel,) = Path(wheels).glob("*.whl")
        for python in pythons:
            for kind, source in (("a wheel", str(wheel)), ("a git URL", url)):
                with tempfile.TemporaryDirectory() as folder:
                    check(browser, python, source, Path(folder).resolve())
                print(f"{python}, from {kind}: works", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or [sys.executable])
