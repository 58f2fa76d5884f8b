"""The SQLite file that holds all workspaces: where it lies, its tables, and one transaction on it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from dms_core.model import DmsError

VERSION = 2
LOOPBACK = ("127.0.0.1", "localhost", "::1")
#: Version 2 adds `revisions`. `items` holds the files, lists and scenarios that revisions name. Only
#: workspaces that were last opened under version 1 have rows in `scenarios`; see `first_schema`.
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS workspaces (id TEXT PRIMARY KEY, created TEXT NOT NULL, personal INTEGER UNIQUE);
CREATE TABLE IF NOT EXISTS items (
    workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE, key TEXT NOT NULL, content BLOB NOT NULL,
    PRIMARY KEY (workspace, key));
CREATE TABLE IF NOT EXISTS scenarios (
    workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE, name TEXT NOT NULL, saved TEXT NOT NULL,
    content BLOB NOT NULL, PRIMARY KEY (workspace, name));
CREATE TABLE IF NOT EXISTS revisions (
    workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE, number INTEGER NOT NULL,
    made TEXT NOT NULL, summary TEXT NOT NULL, is_slide INTEGER NOT NULL,
    undo_to INTEGER, undoes TEXT NOT NULL, item_keys TEXT NOT NULL, work BLOB NOT NULL,
    PRIMARY KEY (workspace, number));
PRAGMA user_version = {VERSION};
COMMIT;
"""
DELETED = "This workspace has been deleted. Reload the page to start a new one."


class StoreError(DmsError):
    """The database could not be read or written. What it held before is unchanged."""


def database_path() -> Path:
    folder = os.environ.get("DMS_DATA_DIR") or platformdirs.user_data_dir("dms-planner", appauthor=False)
    return Path(folder).expanduser().resolve() / "workspaces.sqlite3"


def serves_one_person(address: str | None) -> bool:
    """True if a server on this address is somebody's own, and may open their workspace without its link."""
    return address in LOOPBACK and os.environ.get("DMS_SHARED", "") in ("", "0")


@contextmanager
def transaction(path: Path, *, writes: bool = False) -> Iterator[sqlite3.Connection]:
    """With `writes`, nobody else can write between what this transaction reads and what it stores."""
    try:
        if not path.exists():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.touch(mode=0o600)
        with closing(sqlite3.connect(path, timeout=30)) as database:
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                raise StoreError("Saved work comes from a newer release. Update the planner to open it.")
            if version < VERSION:
                database.executescript(_SCHEMA)
            database.execute("PRAGMA foreign_keys = ON")
            database.execute("PRAGMA secure_delete = ON")
            with database:
                database.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                yield database
    except sqlite3.IntegrityError:
        raise StoreError(DELETED) from None
    except OSError as error:
        raise unusable(path, error.strerror or "it cannot be opened") from None
    except sqlite3.Error as error:
        raise unusable(path, str(error)) from None
    except UnicodeDecodeError:  # SQLite's own message quotes the damaged bytes
        raise unusable(path, "it is damaged") from None


def unusable(path: Path, cause: str) -> StoreError:
    return StoreError(
        f"The store of saved work ({path.name}) cannot be used: {cause}. What was saved before is"
        " unchanged. Free some disk space, restore the file from a backup, or set DMS_DATA_DIR to"
        " another folder."
    )
