import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from dms_core import DmsError
from dms_core.store import Draft, Shelf, StoreError, Workspace, documents
from dms_core.store.workspace import database_path

ROOT = Path(__file__).parents[2]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX limits and signals")


def test_workspaces_are_apart_and_found_only_by_their_id():
    one, other = Workspace.new(), Workspace.new()
    one.put({"key": b"mine"})
    one.add_scenario("x'; DROP TABLE items; --", b"content")
    assert (other.get("key"), other.scenarios()) == (None, {})
    assert Workspace.find(one.id).get("key") == b"mine"
    assert [Workspace.find(guess) for guess in ("", "%", "' OR 1=1 --", one.id[:-1], "\ud800")] == [None] * 5
    assert len(one.id) == 32


def test_the_personal_workspace_stays_the_same_until_it_is_deleted():
    first = Workspace.personal()
    assert Workspace.new() != first == Workspace.personal()
    first.delete()
    assert Workspace.personal() != first


def test_deleting_erases_the_content_from_the_file():
    gone, kept = Workspace.new(), Workspace.new()
    gone.put({"key": b"a secret price" * 1000})
    gone.add_scenario("name", b"a secret plan")
    kept.put({"key": b"other"})
    gone.delete()
    assert b"secret" not in database_path().read_bytes()
    assert (Workspace.find(gone.id), kept.get("key")) == (None, b"other")
    with pytest.raises(StoreError, match="deleted"):
        gone.put({"key": b""})


def test_a_scenario_is_replaced_only_on_request():
    workspace = Workspace.new()
    workspace.add_scenario("A", b"1")
    with pytest.raises(DmsError, match="already"):
        workspace.add_scenario("A", b"2")
    assert workspace.scenario("A") == b"1"
    workspace.add_scenario("A", b"2", replace=True)
    assert workspace.scenario("A") == b"2"


@posix_only
@pytest.mark.parametrize("on_full", ["SIG_IGN", "SIG_DFL"], ids=["the disk is full", "killed in mid-save"])
def test_a_save_that_fails_halfway_loses_nothing(on_full):
    """Past the file size limit a write fails, or with the signal's default action the process dies."""
    workspace = Workspace.new()
    workspace.put({"list": b"old" * 50_000, "settings": b"old"})
    script = f"""
import resource, signal
from dms_core.store.workspace import Workspace
signal.signal(signal.SIGXFSZ, signal.{on_full})
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (3_000_000, 3_000_000))
Workspace.find("{workspace.id}").put({{"settings": b"new", "list": b"new" * 3_000_000}})
"""
    child = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert "saved before is unchanged" in child.stderr if on_full == "SIG_IGN" else child.returncode < 0
    assert (workspace.get("list"), workspace.get("settings")) == (b"old" * 50_000, b"old")


def test_a_damaged_or_newer_database_is_reported_and_left_alone():
    Workspace.new()
    with closing(sqlite3.connect(database_path())) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(StoreError, match="newer release"):
        Workspace.new()
    database_path().write_bytes(b"not a database" * 100)
    with pytest.raises(StoreError, match="cannot be used"):
        Workspace.new()
    assert database_path().read_bytes() == b"not a database" * 100


def stored_workspace(version):
    database_path().parent.mkdir()
    shutil.copy(Path(__file__).parent / f"version_{version}" / "workspaces.sqlite3", database_path())
    return Workspace.personal()


def test_a_list_stored_with_several_files_comes_back_with_them_and_its_answers():
    workspace = stored_workspace(3)
    products, source = documents.read_list(workspace.get("list"))
    shelf, draft = Shelf(None, lambda key: workspace.get(f"page/{key}")), Draft.from_source(source)
    assert [file.name for file in (*draft.history, *draft.unused)] == [
        "march.csv",
        "february.csv",
        "notes.txt",
    ]
    again = shelf.reading(draft, shelf.tables(draft)).assortment
    assert again.demand_mean.tolist() == products.demand_mean.tolist() == [3.5, 7]
    assert again.carried["name"] == ("괸", "빗")


@pytest.mark.parametrize(
    ("version", "saved_as"),
    [
        (1, "Board proposal"),
        (2, "Mid-year"),
        (3, "Two months"),
        (4, "Round the Cape"),
        (5, "Late and packed"),
    ],
)
def test_a_database_of_each_version_still_opens(version, saved_as):
    workspace = stored_workspace(version)
    (name,) = workspace.scenarios()
    scenario = documents.read_scenario(workspace.scenario(name))
    assortment, _ = documents.read_list(workspace.get("list"))
    assert (name, assortment.fingerprint) == (saved_as, scenario.assortment.fingerprint)
    assert documents.read_settings(workspace.get("settings")) == scenario.settings
