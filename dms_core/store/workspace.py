"""A visitor's work as a history of revisions. Every change is one transaction on the latest of them."""

import json
import secrets
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

from dms_core.model import DmsError
from dms_core.store import first_schema
from dms_core.store.actions import Action, StaleError
from dms_core.store.database import DELETED, StoreError, database_path, transaction, unusable
from dms_core.store.work import Work

KEPT_REVISIONS = 100
_CHANGE_COLUMNS = "number, made, summary, is_slide, undo_to, undoes"


@dataclass(frozen=True)
class HistoryEntry:
    """What is known of a revision without reading its work."""

    number: int
    made: datetime
    summary: str
    is_slide: bool
    #: The revision that Undo leads to from here, and the summary of the change that it takes back.
    undo_to: int | None
    undoes: str


@dataclass(frozen=True)
class Revision:
    change: HistoryEntry
    work: Work


@dataclass(frozen=True)
class Workspace:
    """Knowing the id is the only key to a workspace, and nothing lists the ids."""

    id: str
    path: Path

    @classmethod
    def new(cls) -> "Workspace":
        workspace = cls(secrets.token_hex(16), database_path())
        with transaction(workspace.path, writes=True) as database:
            database.execute("INSERT INTO workspaces VALUES (?, ?, NULL)", (workspace.id, _now()))
        return workspace

    @classmethod
    def find(cls, key: str) -> "Workspace | None":
        if not key.isascii():
            return None
        with transaction(path := database_path()) as database:
            found = database.execute("SELECT 1 FROM workspaces WHERE id = ?", (key,)).fetchone()
        return cls(key, path) if found else None

    @classmethod
    def personal(cls) -> "Workspace":
        """The workspace of whoever runs the planner on their own machine, made on first use."""
        query = "SELECT id FROM workspaces WHERE personal = 1"
        with transaction(path := database_path()) as database:
            found = database.execute(query).fetchone()
        if not found:
            with transaction(path, writes=True) as database:
                key = secrets.token_hex(16)
                database.execute("INSERT OR IGNORE INTO workspaces VALUES (?, ?, 1)", (key, _now()))
                found = database.execute(query).fetchone()
        return cls(found[0], path)

    def latest(self, known: Revision | None = None) -> Revision:
        """`known` comes back unread if it still is the latest."""
        with transaction(self.path) as database:
            if revision := _History(database, self).latest(known):
                return revision
        with self._writing() as (_, revision):
            return revision

    def changes(self) -> list[HistoryEntry]:
        """The kept revisions, newest first."""
        with transaction(self.path) as database:
            return _History(database, self).changes()

    def item(self, key: str) -> bytes | None:
        """A file, list or scenario that a kept revision names."""
        with transaction(self.path) as database:
            query = "SELECT content FROM items WHERE workspace = ? AND key = ?"
            row = database.execute(query, (self.id, key)).fetchone()
        return row[0] if row else None

    def apply(self, action: Action, seen: Work, items: Mapping[str, bytes]) -> tuple[Revision, Revision]:
        """The latest revision before the action and after it; the same one twice if nothing changed.

        `seen` is the work that the user had before them, and `items` has the contents that are new.
        Raises `StaleError` if the action rests on something that has changed since.
        """
        with self._writing() as (history, latest):
            work = action.apply_unless_stale(latest.work, seen)
            if work == latest.work:
                return latest, latest
            for key in work.item_keys & items.keys():
                history.keep(key, items[key])
            revision = history.add(
                work, action.summary, latest.change.number, action.summary, action.is_slide
            )
            history.forget_old()
            return latest, revision

    def undo(self, seen: int) -> Revision:
        """Take back the last change, as a new revision. `seen` must be the number of the latest."""
        with self._writing() as (history, latest):
            if latest.change.number != seen:
                raise StaleError
            earlier = history.revision(latest.change.undo_to)
            # Nothing is forgotten here, or a long run of Undo would push out what it is heading for.
            summary = f"Undid: {latest.change.undoes}"
            return history.add(earlier.work, summary, earlier.change.undo_to, earlier.change.undoes)

    def go_back(self, number: int, seen: int) -> Revision:
        """Make an earlier revision's work the latest, as one change that can itself be undone."""
        with self._writing() as (history, latest):
            if latest.change.number != seen:
                raise StaleError
            earlier = history.revision(number)
            summary = f"Went back to: {earlier.change.summary}"
            return history.add(earlier.work, summary, latest.change.number, summary)

    def copy(self) -> "Workspace":
        """A new workspace with this one's latest work, and none of its history."""
        copy = Workspace(secrets.token_hex(16), self.path)
        with self._writing() as (history, latest):
            history.copy_to(copy, latest.work)
        return copy

    def delete(self) -> None:
        """With all its revisions and files."""
        with transaction(self.path, writes=True) as database:
            database.execute("DELETE FROM workspaces WHERE id = ?", (self.id,))

    @contextmanager
    def _writing(self) -> Iterator[tuple["_History", Revision]]:
        with transaction(self.path, writes=True) as database:
            history = _History(database, self)
            yield history, history.latest(None) or history.begin()


@dataclass(frozen=True)
class _History:
    """One workspace's rows, within a transaction."""

    database: sqlite3.Connection
    workspace: Workspace

    def _run(self, statement: str, *values: object) -> sqlite3.Cursor:
        return self.database.execute(statement, (self.workspace.id, *values))

    def changes(self, most: int = -1) -> list[HistoryEntry]:
        query = f"SELECT {_CHANGE_COLUMNS} FROM revisions WHERE workspace = ? ORDER BY number DESC LIMIT ?"
        return [self._change(*row) for row in self._run(query, most)]

    def _change(
        self, number: int, made: str, summary: str, is_slide: int, undo_to: int, undoes: str
    ) -> HistoryEntry:
        try:
            return HistoryEntry(
                number, datetime.fromisoformat(made), summary, bool(is_slide), undo_to, undoes
            )
        except (ValueError, TypeError):
            raise unusable(self.workspace.path, "it is damaged") from None

    def latest(self, known: Revision | None) -> Revision | None:
        if not (newest := self.changes(1)):
            return None
        return known if known and known.change == newest[0] else self.revision(newest[0].number)

    def revision(self, number: int | None) -> Revision:
        query = f"SELECT {_CHANGE_COLUMNS}, work FROM revisions WHERE workspace = ? AND number = ?"
        if not (row := self._run(query, number).fetchone()):
            raise DmsError(f"That goes back further than the {KEPT_REVISIONS} changes that are kept.")
        try:
            return Revision(self._change(*row[:-1]), Work.from_bytes(row[-1]))
        except ValueError:
            raise unusable(self.workspace.path, "it is damaged") from None

    def begin(self) -> Revision:
        if not self._run("SELECT 1 FROM workspaces WHERE id = ?").fetchone():
            raise StoreError(DELETED)
        return self.add(*first_schema.take_over(self.database, self.workspace.id, self.keep))

    def keep(self, key: str, content: bytes) -> None:
        self._run("INSERT OR IGNORE INTO items VALUES (?, ?, ?)", key, content)

    def add(
        self, work: Work, summary: str, undo_to: int | None = None, undoes: str = "", is_slide: bool = False
    ) -> Revision:
        (last,) = self._run("SELECT max(number) FROM revisions WHERE workspace = ?").fetchone()
        change = (last or 0) + 1, _now(), summary, is_slide, undo_to, undoes
        item_keys, content = json.dumps(sorted(work.item_keys)), work.to_bytes()
        self._run("INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", *change, item_keys, content)
        # Read back, so that a tab goes on with exactly what a reload would show.
        return Revision(self._change(*change), Work.from_bytes(content))  # type: ignore[arg-type]

    def copy_to(self, copy: Workspace, work: Work) -> None:
        self.database.execute("INSERT INTO workspaces VALUES (?, ?, NULL)", (copy.id, _now()))
        for key in work.item_keys:
            self._run(
                "INSERT INTO items SELECT ?2, key, content FROM items WHERE workspace = ?1 AND key = ?3",
                copy.id,
                key,
            )
        name = f"Copy of {work.name}" if work.name else ""
        _History(self.database, copy).add(replace(work, name=name), "Copied from another workspace")

    def forget_old(self) -> None:
        """Past the number that is kept, the oldest go; but first the slider's moves that another followed."""
        changes = self.changes()[::-1]
        if (excess := len(changes) - KEPT_REVISIONS) <= 0:
            return
        overtaken_slides = [
            one for one, following in pairwise(changes) if one.is_slide and following.is_slide
        ]
        surplus = list(dict.fromkeys([*overtaken_slides, *changes]))[:excess]
        needed_before = self._item_keys()
        for change in sorted(surplus, key=lambda each: -each.number):
            self._run("DELETE FROM revisions WHERE workspace = ? AND number = ?", change.number)
            # Undo steps over a slide that is gone, and stops at any other revision that is.
            further = change.undo_to if change in overtaken_slides else None
            relink = "UPDATE revisions SET undo_to = ?2 WHERE workspace = ?1 AND undo_to = ?3"
            self._run(relink, further, change.number)
        for key in needed_before - self._item_keys():
            self._run("DELETE FROM items WHERE workspace = ? AND key = ?", key)

    def _item_keys(self) -> set[str]:
        rows = self._run("SELECT DISTINCT item_keys FROM revisions WHERE workspace = ?")
        return {key for (keys,) in rows for key in json.loads(keys)}


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")
