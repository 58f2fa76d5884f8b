"""The list that a visitor is working on, which is not in use until they say so."""

import json
from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import streamlit as st

from dms_core.inputs import Role, Tables, Understood, understood_files, understood_list
from dms_core.inputs.products import Reading
from dms_core.model import Assortment, InputError, PolicyKind, settings_for
from dms_core.sheets import TABLE_SUFFIXES, File
from dms_core.store import BESIDE_THE_LIST, Draft, KeptFile, Shelf
from dms_ui.session import Session
from dms_ui.state import current

#: The key of the draft's tabs.
TAB = "draft-tab"
LANES_TAB = "Routes and quotes"
#: The tab that shows each role's files.
TABS = dict(zip(Role, ("Columns", "Sales history", "Forecast", "Shipments", LANES_TAB), strict=True))
FILE_TYPES = [*TABLE_SUFFIXES, "zip"]
_DRAFT, _FILES = "draft", "files"


class Desk:
    """The workspace holds the draft, so it survives a reload; widgets only show it and change it."""

    def __init__(self, session: Session) -> None:
        self.session, self.shelf = session, Shelf(self.keep, session.load)
        stored = session.load(_DRAFT)
        self.draft = Draft.from_source(json.loads(stored) if stored else None) or Draft()

    @property
    def in_use(self) -> Draft | None:
        """What the list in use was made from."""
        return Draft.from_source(self.session.source)

    def change(self, draft: Draft) -> None:
        self.draft = draft
        self.session.save(_DRAFT, json.dumps(draft.to_source()).encode())
        self._forget_files(self.in_use)

    def set(self, path: tuple[str, ...], value: object) -> None:
        self.change(self.draft.with_setting(path, value))

    def keep(self, key: str, content: bytes) -> None:
        self.session.save(key, content)
        self._list_files({*self._files(), key})

    def _files(self) -> list[str]:
        return json.loads(self.session.load(_FILES) or b"[]")

    def _list_files(self, keys: Iterable[str]) -> None:
        self.session.save(_FILES, json.dumps(sorted(keys)).encode())

    def _forget_files(self, in_use: Draft | None) -> None:
        kept = self._files()
        unused = {*kept} - self.draft.file_keys - (in_use.file_keys if in_use else frozenset())
        for key in unused:
            self.session.discard(key)
        if unused:
            self._list_files({*kept} - unused)

    def take(self, uploads: Iterable[File]) -> None:
        before = self.draft
        try:
            draft, notice = self.shelf.dropped(uploads, before, self.in_use)
        except InputError as error:
            draft, notice = before, f"{error} None of these files was taken in."
        current().notices.extend(filter(None, [notice]))
        changed = (tab for role, tab in TABS.items() if draft.files(role) != before.files(role))
        st.session_state[TAB] = next(changed, TABS[Role.PRODUCTS])
        self.change(draft)

    def take_as(self, role: Role, upload: File) -> None:
        kept = KeptFile.of(upload.name, upload.content, self.keep, uploaded=True)
        self.change(self.draft.joined_by(role, [kept]))

    def change_if_readable(self, draft: Draft) -> None:
        """Raises `InputError` otherwise, and the draft stays as it was."""
        self.shelf.reading(draft, self.shelf.tables(draft))
        self.change(draft)

    def reopen_lanes(self) -> None:
        """A draft that is under way is kept."""
        if not self.draft.has_list:
            self.reopen()
        st.session_state[TAB] = LANES_TAB

    def reopen(self, afresh: bool = False) -> None:
        """Start from the list in use, with the files that wait for a list."""
        made_from = self.in_use
        draft = made_from if afresh and made_from else self.shelf.reopened(self.session.assortment, made_from)
        st.session_state[TAB] = "Columns" if afresh else "Edit rows"
        for role in BESIDE_THE_LIST:
            if waiting := [file for file in self.draft.files(role) if file.uploaded]:
                draft, st.session_state[TAB] = (
                    draft.with_files(role, ()).with_files(role, waiting),
                    TABS[role],
                )
        self.change(draft)

    def policy_for(self, assortment: Assortment) -> PolicyKind:
        """The rule that this list will get."""
        return settings_for(assortment, self.session.all_settings, self.session.assortment).policy

    def use(self, assortment: Assortment, made_from: Draft | None = None) -> NoReturn:
        self.draft = Draft()
        self.session.discard(_DRAFT)
        self._forget_files(made_from)
        self.session.use(assortment, made_from.to_source() if made_from else None)

    def tables(self) -> Tables | InputError:
        return self.remembered("tables", lambda: self.shelf.tables(self.draft))

    def reading(self) -> Reading | InputError:
        if isinstance(tables := self.tables(), InputError):
            return tables
        return self.remembered("reading", lambda: self.shelf.reading(self.draft, tables))

    def listed(self) -> Understood | None:
        """The list's own table, without the edits; None if a file does not open, or there is no list."""
        if isinstance(tables := self.tables(), InputError):
            return None
        return self.remembered("listed", lambda: understood_list(tables, self.draft.settings))

    def layouts(self, role: Role) -> list[Understood]:
        if isinstance(tables := self.tables(), InputError):
            return []
        return self.remembered(role, lambda: understood_files(tables, self.draft.settings, role))

    def remembered(self, name: str, make: Callable[[], Any]) -> Any:
        """The last result or error, so that a rerun for another reason, such as the slider, reads nothing."""
        slot, key = f"products-of-{name}", json.dumps(self.draft.to_source())
        if st.session_state.get(slot, (None,))[0] != key:
            try:
                with st.spinner("Reading the files"):
                    st.session_state[slot] = key, make()
            except InputError as error:
                st.session_state[slot] = key, error.with_traceback(None)
        return st.session_state[slot][1]
