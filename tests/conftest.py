import gc
import os
import shlex
import sys
from functools import cache
from pathlib import Path

import pytest
import typer.main
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from dms_core.cli import main
from dms_core.inputs import Files, Settings, read_files, read_history_files
from dms_core.inputs.products import exact_csv, model_table
from dms_core.sheets import File
from dms_core.store import Shelf

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")
#: Typer builds every command's flags anew for each call, which takes longer than most commands run.
_command_built_once = cache(typer.main.get_command)


@pytest.fixture(scope="session")
def real_data():
    """Public files that may not be shipped. Tests that read them skip without the folder."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the folder of real files is absent")
    return folder


@pytest.fixture(autouse=True)
def _own_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("DMS_DATA_DIR", str(tmp_path / "dms-data"))


@pytest.fixture
def quick_commands(monkeypatch):
    monkeypatch.setattr(typer.main, "get_command", _command_built_once)


@pytest.fixture
def dms(quick_commands, monkeypatch, capsys, tmp_path):
    """Runs a command line in an empty folder, and gives its exit code, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["dms", *shlex.split(line)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def pytest_collection_finish():
    gc.freeze()  # the libraries and the tests themselves need not be searched for garbage again and again
    gc.set_threshold(20_000)


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
    # xdist gives each worker an equal run of the tests, and takes them back from the end of a worker's share.
    # So one worker starts the server and the browser, another begins with the pages, and the short tests
    # are the last to end.
    browser, pages, others = [], [], []
    for item in items:
        group = (
            browser
            if "browser" in item.fixturenames
            else pages
            if item.path.parent.name == "dashboard"
            else others
        )
        group.append(item)
    second_share = len(items) // int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1"))
    first_rest = max(second_share - len(browser), 0)
    items[:] = [*browser, *others[:first_rest], *pages, *others[first_rest:]]


def _files(given, name):
    """Text or bytes; or several, by their names."""
    named = given if isinstance(given, dict) else {} if given is None else {name: given}
    return tuple(File(name, file.encode() if isinstance(file, str) else file) for name, file in named.items())


@pytest.fixture(scope="session")
def read():
    """A product list from text or bytes, with settings as they stand in a settings file."""

    def read_list(file, sales=None, **choices):
        settings = Settings.from_dict(choices)
        return read_files(Files(_files(file, "list"), _files(sales, "sales")), settings).assortment

    return read_list


@pytest.fixture
def shelf():
    kept = {}
    return Shelf(kept.__setitem__, kept.get)


@pytest.fixture(scope="session")
def read_sales():
    def read_file(file, **choices):
        settings = Settings.from_dict(choices)
        return read_history_files(_files(file, "sales"), settings)

    return read_file


@pytest.fixture
def list_file(tmp_path):
    """Writes an assortment as a file to upload."""

    def write(assortment, name="list.csv"):
        (path := tmp_path / name).write_bytes(exact_csv(model_table(assortment)))
        return path

    return write
