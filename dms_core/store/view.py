"""One browser tab's view of a workspace that other tabs may be changing too."""

import threading
from collections.abc import Callable
from contextlib import suppress

from dms_core.cache import BoundedCache
from dms_core.model import Assortment, DmsError
from dms_core.store import documents
from dms_core.store.actions import Action
from dms_core.store.database import StoreError
from dms_core.store.work import KeptDocument, Work
from dms_core.store.workspace import Revision, Workspace


class View:
    """If the database cannot be used, the work goes on here, and is stored with the first change that can be.

    Attributes:
        work: The latest that this tab knows of.
        seen: What the user had on the screen when they last acted, with their own changes since.
        trouble: Why changes are not being saved, if they are not.
    """

    def __init__(self, workspace: Workspace | None, trouble: str | None = None) -> None:
        self.workspace, self.trouble = workspace, trouble
        self.work = self.seen = Work.new()
        self._revision: Revision | None = None
        self._seen_number: int | None = None
        #: Actions that could not be stored yet, each with the work that it was applied to.
        self._unsaved: list[tuple[Action, Work]] = []
        #: Contents that are stored with the first action that names them.
        self._new_items: dict[str, bytes] = {}
        self._lists: BoundedCache[tuple[Assortment, documents.Source]] = BoundedCache(2)
        self._news: str | None = None
        # Streamlit may start a tab's next run before the last one has stopped.
        self._lock = threading.RLock()
        self.refresh()
        self.mark_seen()

    def refresh(self) -> None:
        """Take in what other tabs have done."""
        with self._lock:
            if self.workspace and not self._unsaved:
                try:
                    self._move_to(latest := self.workspace.latest(self._revision), latest)
                except StoreError as error:
                    self.trouble = str(error)

    def is_behind(self) -> bool:
        """Whether another tab has changed the workspace since this one last looked."""
        with suppress(StoreError):
            if self.workspace and not self._unsaved:
                return self.workspace.latest(self._revision) is not self._revision
        return False

    def mark_seen(self) -> None:
        with self._lock:
            self.seen, self._seen_number = self.work, self._revision.change.number if self._revision else None

    def take_news(self) -> str | None:
        """Once: the summary of the last change that was made elsewhere, if there was one."""
        news, self._news = self._news, None
        return news

    def do(self, action: Action) -> None:
        """Raises `StaleError`, or the action's own `DmsError`, and then nothing has changed."""
        with self._lock:
            was_up_to_date = self.seen == self.work
            try:
                before = self._store(action)
            except StoreError as error:
                changed = action.apply_unless_stale(self.work, self.seen)
                self._unsaved.append((action, self.work))
                before, self.work, self.trouble = self.work, changed, str(error)
            if was_up_to_date and before == self.seen:
                self.mark_seen()

    def _store(self, action: Action) -> Work:
        """Gives the work that the action was applied to."""
        if not self.workspace:
            raise StoreError(self.trouble)
        while self._unsaved:
            try:
                self._revision = self.workspace.apply(*self._unsaved[0], self._new_items)[1]
            except StoreError:
                raise
            except DmsError:
                self._news = f"{self._unsaved[0][0].summary}: this could not be saved, and was dropped"
            del self._unsaved[0]
        before, after = self.workspace.apply(action, self.seen, self._new_items)
        self._move_to(before, after)
        self._new_items.clear()
        return before.work

    def _move_to(self, before: Revision, after: Revision) -> None:
        """From `before` to `after` was this tab's doing; up to `before` may have been another's."""
        if self._revision and self._revision.change.number != before.change.number:
            self._news = before.change.summary
        self._revision, self.work, self.trouble = after, after.work, None

    @property
    def undoes(self) -> str | None:
        """The summary of the change that `undo` would take back."""
        if self._unsaved:
            return self._unsaved[-1][0].summary
        change = self._revision.change if self._revision else None
        return change.undoes if change and change.undo_to else None

    @property
    def has_history(self) -> bool:
        return bool(self._unsaved or (self._revision and self._revision.change.number > 1))

    def undo(self) -> None:
        with self._lock:
            if self._unsaved:
                self.work = self.seen = self._unsaved.pop()[1]
            else:
                self._travel(lambda workspace, seen: workspace.undo(seen))

    def go_back(self, number: int) -> None:
        with self._lock:
            self._travel(lambda workspace, seen: workspace.go_back(number, seen))

    def _travel(self, step: Callable[[Workspace, int], Revision]) -> None:
        if self.workspace and self._revision and self._seen_number and not self._unsaved:
            self._move_to(self._revision, step(self.workspace, self._seen_number))
            self.mark_seen()

    def keep(self, key: str, content: bytes) -> None:
        self._new_items[key] = content

    def item(self, key: str) -> bytes | None:
        if key in self._new_items or not self.workspace:
            return self._new_items.get(key)
        with suppress(StoreError):
            return self.workspace.item(key)
        return None

    def keep_list(self, products: Assortment, source: documents.Source) -> KeptDocument:
        document = KeptDocument.of_list(products, source, self.keep)
        self._lists.get_or_make(document.key, lambda: (products, source))
        return document

    def list_of(self, document: KeptDocument) -> tuple[Assortment, documents.Source]:
        """Raises `DmsError` if it is damaged."""
        return self._lists.get_or_make(document.key, lambda: documents.read_list(self.content_of(document)))

    def content_of(self, document: KeptDocument) -> bytes:
        if (content := self.item(document.key)) is None:
            raise DmsError(f"'{document.name}' is no longer stored. Reload the page.")
        return content
