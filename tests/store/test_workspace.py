"""A workspace is a history: actions on the latest work, Undo, and what is kept."""

import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from dms_core import DmsError, ModeLock, Target
from dms_core.store import KEPT_REVISIONS, Draft, KeptDocument, KeptFile, StoreError, View, Workspace
from dms_core.store.actions import (
    AddLimits,
    ChangeDraft,
    DeleteScenario,
    SaveScenario,
    SetSeed,
    SetTarget,
    StaleError,
)
from dms_core.store.database import database_path

ROOT = Path(__file__).parents[2]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX limits and signals")


def save(view, name, content, **options):
    view.do(SaveScenario(KeptDocument.of(name, content, None, view.keep), **options))


def upload(view, content):
    """Gives the file's key."""
    file = KeptFile.of("list.csv", content, view.keep, uploaded=True)
    view.do(ChangeDraft(view.work.draft, Draft((file,))))
    return file.key


def scenarios(view):
    return {each.name: view.content_of(each) for each in view.work.scenarios}


def test_workspaces_are_apart_and_found_only_by_their_id():
    one, other = View(Workspace.new()), View(Workspace.new())
    key, name = upload(one, b"mine"), "x'; DROP TABLE items; --"
    save(one, name, b"content")
    other.refresh()
    assert (other.item(key), scenarios(other)) == (None, {})
    again = View(Workspace.find(own := one.workspace.id))
    assert (again.item(key), scenarios(again)) == (b"mine", {name: b"content"})
    assert [Workspace.find(guess) for guess in ("", "%", "' OR 1=1 --", own[:-1], "\ud800")] == [None] * 5
    assert len(own) == 32


def test_the_personal_workspace_stays_the_same_until_it_is_deleted():
    first = Workspace.personal()
    assert Workspace.new() != first == Workspace.personal()
    first.delete()
    assert Workspace.personal() != first


def test_deleting_erases_the_content_from_the_file_with_all_its_revisions():
    gone, kept = View(Workspace.new()), View(Workspace.new())
    upload(gone, b"a secret price" * 1000)
    upload(gone, b"a later list")
    save(gone, "a secret name", b"a secret plan")
    key = upload(kept, b"other")
    gone.workspace.delete()
    assert b"secret" not in database_path().read_bytes()
    assert (Workspace.find(gone.workspace.id), kept.item(key)) == (None, b"other")
    gone.do(SetSeed(1))
    assert "deleted" in gone.trouble and Workspace.find(gone.workspace.id) is None


def test_a_scenario_is_replaced_only_on_request_and_undo_brings_it_back():
    view = View(Workspace.new())
    save(view, "A", b"1")
    with pytest.raises(DmsError, match="already"):
        save(view, "A", b"2")
    assert scenarios(view) == {"A": b"1"}
    save(view, "A", b"2", may_replace=True)
    assert scenarios(view) == {"A": b"2"}
    view.undo()
    assert scenarios(view) == {"A": b"1"}


def test_a_tab_that_is_behind_adds_its_change_to_the_latest():
    workspace = Workspace.new()
    newer, older = View(workspace), View(workspace)
    newer.do(AddLimits((ModeLock("A", "slow"),)))
    older.do(SetTarget(Target.cap(90)))
    settings = View(workspace).work.settings
    assert (settings.limits, settings.target) == ((ModeLock("A", "slow"),), Target.cap(90))
    assert (older.take_news(), older.take_news()) == ("Added the limit 'A' slow only", None)


def test_a_tab_that_is_behind_replaces_deletes_and_undoes_nothing_that_it_has_not_seen():
    workspace = Workspace.new()
    save(newer := View(workspace), "A", b"1")
    older = View(workspace)
    upload(newer, b"a report")
    save(newer, "A", b"2", may_replace=True)
    older.do(SetSeed(7))  # it now holds the latest work, but its user has not seen that yet
    latest = workspace.latest()
    for refused in (
        lambda: older.do(ChangeDraft(Draft(), Draft())),
        lambda: older.do(DeleteScenario("A")),
        lambda: save(older, "A", b"3", may_replace=True),
        older.undo,
        lambda: older.go_back(1),
    ):
        with pytest.raises(StaleError):
            refused()
    assert workspace.latest() == latest
    older.mark_seen()
    older.do(DeleteScenario("A"))
    assert not workspace.latest().work.scenarios


def test_changes_made_at_the_same_moment_are_all_kept():
    workspace, locks = Workspace.new(), [ModeLock(f"P{number}", "slow") for number in range(12)]
    views = [View(workspace) for _ in locks]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda view, lock: view.do(AddLimits((lock,))), views, locks))
    assert set(workspace.latest().work.settings.limits) == set(locks)


def test_undo_walks_back_and_what_was_undone_can_be_had_again():
    view, seeds = View(Workspace.new()), []
    for seed in (1, 2, 3):
        view.do(SetSeed(seed))
    view.undo()
    view.do(SetSeed(4))
    while view.undoes:
        seeds.append((view.work.settings.seed, view.undoes))
        view.undo()
    assert seeds == [(seed, f"Set the seed to {seed}") for seed in (4, 2, 1)]
    assert view.work.settings.seed == 0
    view.go_back(
        next(each.number for each in view.workspace.changes() if each.summary == "Set the seed to 3")
    )
    assert view.work.settings.seed == 3
    view.undo()
    assert view.work.settings.seed == 0


def test_an_action_that_changes_nothing_makes_no_revision():
    view = View(Workspace.new())
    view.do(SetSeed(0))
    view.do(DeleteScenario("none"))
    assert not view.has_history


def test_a_file_is_deleted_only_when_no_kept_revision_needs_it():
    view = View(Workspace.new())
    first, second = upload(view, b"the first list"), upload(view, b"the second list")
    for seed in range(1, KEPT_REVISIONS - 1):
        view.do(SetSeed(seed))
    assert view.item(first) == b"the first list"
    view.do(SetSeed(0))
    assert (view.item(first), view.item(second)) == (None, b"the second list")
    assert len(view.workspace.changes()) == KEPT_REVISIONS
    for _ in range(KEPT_REVISIONS - 1):
        view.undo()
    assert view.undoes is None and view.work.draft.products[0].key == second


def test_no_amount_of_sliding_pushes_an_upload_beyond_undo():
    view = View(Workspace.new())
    first, _ = upload(view, b"the first list"), upload(view, b"the second list")
    for move in range(KEPT_REVISIONS + 30):
        view.do(SetTarget(Target.reduce(move % 50), by_slider=True))
    assert len(view.workspace.changes()) == KEPT_REVISIONS
    while view.work.draft.products[0].key != first:
        view.undo()
    assert view.item(first) == b"the first list" and view.work.settings.target == Target.reduce(50)


def test_a_copy_has_the_work_and_goes_its_own_way():
    original = View(Workspace.new())
    old_key, key = upload(original, b"an old list"), upload(original, b"a list")
    save(original, "A", b"1")
    copy = View(original.workspace.copy())
    assert copy.work == original.work and not copy.has_history
    original.workspace.delete()
    assert (copy.item(key), copy.item(old_key), scenarios(copy)) == (b"a list", None, {"A": b"1"})


def test_work_goes_on_while_the_store_fails_and_is_saved_once_it_can_be():
    view = View(Workspace.new())
    view.do(SetSeed(1))
    stored = database_path().read_bytes()
    database_path().write_bytes(b"not a database" * 100)
    key = upload(view, b"a list")
    view.do(SetSeed(2))
    view.undo()
    assert "cannot be used" in view.trouble and (view.item(key), view.work.settings.seed) == (b"a list", 1)
    database_path().write_bytes(stored)
    view.do(SetTarget(Target.cap(5)))
    again = View(view.workspace)
    assert view.trouble is None and again.work == view.work and again.item(key) == b"a list"


@posix_only
@pytest.mark.parametrize("on_full", ["SIG_IGN", "SIG_DFL"], ids=["the disk is full", "killed in mid-save"])
def test_a_save_that_fails_halfway_loses_nothing(on_full):
    """Past the file size limit a write fails, or with the signal's default action the process dies."""
    view = View(Workspace.new())
    key = upload(view, b"old" * 50_000)
    script = f"""
import resource, signal
from dms_core.store import Draft, KeptFile, View, Workspace
from dms_core.store.actions import ChangeDraft
view = View(Workspace.find("{view.workspace.id}"))
signal.signal(signal.SIGXFSZ, signal.{on_full})
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (3_000_000, 3_000_000))
view.do(ChangeDraft(Draft(), Draft((KeptFile.of("new.csv", b"new" * 3_000_000, view.keep),))))
print(view.trouble)
"""
    child = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert "saved before is unchanged" in child.stdout if on_full == "SIG_IGN" else child.returncode < 0
    again = View(view.workspace)
    assert again.work == view.work and again.item(key) == b"old" * 50_000


def test_a_damaged_or_newer_database_is_reported_and_left_alone():
    Workspace.new()
    with closing(sqlite3.connect(database_path())) as database:
        database.execute("PRAGMA user_version = 3")
    with pytest.raises(StoreError, match="newer release"):
        Workspace.new()
    database_path().write_bytes(b"not a database" * 100)
    with pytest.raises(StoreError, match="cannot be used"):
        Workspace.new()
    assert database_path().read_bytes() == b"not a database" * 100


@pytest.mark.parametrize(
    "place", [b"CREATE TABLE items", b"TABLE revisions", b"Set the seed", b'"target_kind"', b'"draft"']
)
def test_a_damaged_byte_is_reported_in_words(place):
    (view := View(Workspace.new())).do(SetSeed(1))
    database_path().write_bytes(database_path().read_bytes().replace(place, place[:2] + b"\xff" + place[3:]))
    assert "cannot be used" in View(view.workspace).trouble
