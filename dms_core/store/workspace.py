"""A visitor's uploads, settings and scenarios, in SQLite. Every write is one transaction."""

import os
import secrets
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import platformdirs

from dms_core.model import DmsError

VERSION = 1
MAX_SCENARIOS = 200
LOOPBACK = ("127.0.0.1", "localhost", "::1")
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS workspaces (id TEXT PRIMARY KEY, created TEXT NOT NULL, personal INTEGER UNIQUE);
CREATE TABLE IF NOT EXISTS items (
    workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE, key TEXT NOT NULL, content BLOB NOT NULL,
    PRIMARY KEY (workspace, key));
CREATE TABLE IF NOT EXISTS scenarios (
    workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE, name TEXT NOT NULL, saved TEXT NOT NULL,
    content BLOB NOT NULL, PRIMARY KEY (workspace, name));
PRAGMA user_version = {VERSION};
COMMIT;
"""


class StoreError(DmsError):
    """The database could not be read or written. What it held before is unchanged."""


def database_path() -> Path:
    folder = os.environ.get("DMS_DATA_DIR") or platformdirs.user_data_dir("dms-planner", appauthor=False)
    return Path(folder).expanduser().resolve() / "workspaces.sqlite3"


def serves_one_person(address: str | None) -> bool:
    """True if a server on this address is somebody's own, and may open their workspace without its link."""
    return address in LOOPBACK and os.environ.get("DMS_SHARED", "") in ("", "0")


@contextmanager
def _transaction(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        if not path.exists():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.touch(mode=0o600)
        with closing(sqlite3.connect(path, timeout=30)) as database:
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                raise StoreError("Saved work comes from a newer release. Update the planner to open it.")
            if version == 0:
                database.executescript(_SCHEMA)
            database.execute("PRAGMA foreign_keys = ON")
            database.execute("PRAGMA secure_delete = ON")
            with database:
                yield database
    except sqlite3.IntegrityError:
        raise StoreError("This workspace has been deleted. Reload the page to start a new one.") from None
    except (sqlite3.Error, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else str(error)
        raise StoreError(
            f"The store of saved work ({path.name}) cannot be used: {cause}. What was saved before is"
            " unchanged. Free some disk space, restore the file from a backup, or set DMS_DATA_DIR to"
            " another folder."
        ) from None


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


@dataclass(frozen=True)
class Workspace:
    """Knowing the id is the only key to a workspace, and nothing lists the ids."""

    id: str
    path: Path

    @classmethod
    def new(cls) -> "Workspace":
        workspace = cls(secrets.token_hex(16), database_path())
        with _transaction(workspace.path) as database:
            database.execute("INSERT INTO workspaces VALUES (?, ?, NULL)", (workspace.id, _now()))
        return workspace

    @classmethod
    def find(cls, key: str) -> "Workspace | None":
        if not key.isascii():
            return None
        with _transaction(path := database_path()) as database:
            found = database.execute("SELECT 1 FROM workspaces WHERE id = ?", (key,)).fetchone()
        return cls(key, path) if found else None

    @classmethod
    def personal(cls) -> "Workspace":
        """The workspace of whoever runs the planner on their own machine, made on first use."""
        with _transaction(path := database_path()) as database:
            query = "SELECT id FROM workspaces WHERE personal = 1"
            if not database.execute(query).fetchone():
                database.execute(
                    "INSERT OR IGNORE INTO workspaces VALUES (?, ?, 1)", (secrets.token_hex(16), _now())
                )
            return cls(database.execute(query).fetchone()[0], path)

    def _rows(self, statement: str, *values: object) -> list[tuple]:
        with _transaction(self.path) as database:
            return database.execute(statement, (self.id, *values)).fetchall()

    def get(self, key: str) -> bytes | None:
        rows = self._rows("SELECT content FROM items WHERE workspace = ? AND key = ?", key)
        return rows[0][0] if rows else None

    def put(self, items: Mapping[str, bytes]) -> None:
        """All of them or none."""
        with _transaction(self.path) as database:
            rows = [(self.id, key, content) for key, content in items.items()]
            database.executemany("INSERT OR REPLACE INTO items VALUES (?, ?, ?)", rows)

    def discard(self, key: str) -> None:
        self._rows("DELETE FROM items WHERE workspace = ? AND key = ?", key)

    def scenarios(self) -> dict[str, str]:
        """Each name with the moment of saving, oldest first."""
        return dict(self._rows("SELECT name, saved FROM scenarios WHERE workspace = ? ORDER BY saved, name"))

    def scenario(self, name: str) -> bytes:
        rows = self._rows("SELECT content FROM scenarios WHERE workspace = ? AND name = ?", name)
        if not rows:
            raise DmsError(f"There is no scenario '{name}' any more. Choose another.")
        return bytes(rows[0][0])

    def add_scenario(self, name: str, content: bytes, *, replace: bool = False) -> None:
        with _transaction(self.path) as database:
            database.execute("BEGIN IMMEDIATE")
            taken = {
                row[0]
                for row in database.execute("SELECT name FROM scenarios WHERE workspace = ?", (self.id,))
            }
            if name in taken and not replace:
                raise DmsError(f"There is a scenario '{name}' already. Choose another name.")
            if len(taken - {name}) >= MAX_SCENARIOS:
                raise DmsError(
                    f"A workspace holds at most {MAX_SCENARIOS} scenarios. Download and delete some."
                )
            database.execute(
                "INSERT OR REPLACE INTO scenarios VALUES (?, ?, ?, ?)", (self.id, name, _now(), content)
            )

    def delete_scenario(self, name: str) -> None:
        self._rows("DELETE FROM scenarios WHERE workspace = ? AND name = ?", name)

    def delete(self) -> None:
        self._rows("DELETE FROM workspaces WHERE id = ?")
