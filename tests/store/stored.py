"""The databases that earlier commits wrote, opened as the dashboard opens them."""

import shutil
from pathlib import Path

from dms_core.store import View, Workspace, read_scenario
from dms_core.store.database import database_path


def stored_view(folder):
    database_path().parent.mkdir(exist_ok=True)
    shutil.copy(Path(__file__).parent / folder / "workspaces.sqlite3", database_path())
    view = View(Workspace.personal())
    assert view.trouble is None
    return view


def list_in_use(view):
    """With its source."""
    return view.list_of(view.work.products)


def saved_scenario(view, name):
    return read_scenario(view.content_of(view.work.scenario(name)))
