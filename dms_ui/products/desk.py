"""The list that a visitor is working on, which is not in use until they say so."""

import json
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, NoReturn

import streamlit as st

from dms_core.inputs import Role, Tables, Understood, understood_files, understood_list
from dms_core.inputs.products import Reading
from dms_core.model import (
    Assortment,
    InputError,
    PolicyKind,
    is_made_up,
    settings_for,
)
from dms_core.outputs.text import change_text
from dms_core.sheets import TABLE_SUFFIXES, File
from dms_core.store import (
    BESIDE_THE_LIST,
    Draft,
    KeptFile,
    SupplierTable,
    draft_of_export,
    reopened_draft,
    without_closures,
)
from dms_core.store.actions import ChangeDraft, TrySample, UseList
from dms_ui.session import Session

#: The key of the draft's tabs.
TAB = "draft-tab"
LANES_TAB, SUPPLIERS_TAB = "Routes and quotes", "Suppliers"
#: The tab that shows each role's files.
TABS = dict(zip(Role, ("Columns", "Sales history", "Forecast", "Shipments", LANES_TAB), strict=True))
FILE_TYPES = [*TABLE_SUFFIXES, "zip"]


class Desk:
    """The workspace holds the draft, so it survives a reload; widgets only show it and change it."""

    def __init__(self, session: Session) -> None:
        self.session, self.shelf = session, session.shelf

    @property
    def draft(self) -> Draft:
        return self.session.work.draft

    @property
    def in_use(self) -> Draft | None:
        """What the list in use was made from."""
        return Draft.from_source(self.session.source)

    def change(self, draft: Draft, notice: str = "") -> None:
        if self.session.do(ChangeDraft(self.draft, draft)):
            self.session.tell(notice)

    def set(self, path: tuple[str, ...], value: object) -> None:
        draft, notice = self.shelf.with_setting(self.draft, path, value)
        self.change(draft, notice)

    def take(self, uploads: Iterable[File]) -> None:
        self.session.catch_up()
        before, uploads = self.draft, list(uploads)
        is_alone = len(uploads) == 1 and not before.has_list
        if is_alone and (
            own := draft_of_export(self.shelf, uploads[0], self.session.assortment, self.in_use)
        ):
            self.change(self.shelf.joined(own, before), "This is the list in use, so its sales were kept.")
            return
        try:
            draft, notice = self.shelf.dropped(uploads, before, self.in_use, self.session.assortment)
        except InputError as error:
            draft, notice = before, f"{error} None of these files was taken in."
        changed = (tab for role, tab in TABS.items() if draft.files(role) != before.files(role))
        st.session_state[TAB] = next(changed, TABS[Role.PRODUCTS])
        self.change(draft, notice)

    def take_as(self, role: Role, upload: File) -> None:
        kept = KeptFile.of(upload.name, upload.content, self.shelf.keep, uploaded=True)
        self.change(self.draft.joined_by(role, [kept]))

    def change_if_readable(self, draft: Draft) -> None:
        """Raises `InputError` otherwise, and the draft stays as it was."""
        self.shelf.list_of(draft)
        self.change(draft)

    def reopen_lanes(self) -> None:
        self.reopen_at(LANES_TAB)

    def reopen_at(self, tab: str) -> None:
        """A draft that is under way is kept."""
        self.session.catch_up()
        if not self.draft.has_list:
            self.reopen()
        st.session_state[TAB] = tab

    def reopen(self, afresh: bool = False) -> None:
        """Start from the list in use, with the files that wait for a list."""
        made_from = self.in_use
        draft = (
            made_from
            if afresh and made_from
            else reopened_draft(self.shelf, self.session.assortment, made_from)
        )
        st.session_state[TAB] = "Columns" if afresh else "Edit rows"
        for role in BESIDE_THE_LIST:
            if any(file.uploaded for file in self.draft.files(role)):
                st.session_state[TAB] = TABS[role]
        self.change(draft if afresh else self.shelf.joined(draft, self.draft))

    def policy_for(self, new: Assortment) -> PolicyKind:
        """The rule that this list will get."""
        old, settings, _ = self.session.replaced_by(new)
        return settings_for(new, settings, old).policy

    def consequences(self, new: Assortment) -> list[str]:
        """What using this list will change. That it replaces a sample needs no saying."""
        old, settings, tracking = self.session.replaced_by(new)
        replaced = [] if is_made_up(old) and not is_made_up(new) else change_text.replaced_list(old, new)
        return [*replaced, *change_text.carried_over(old, new, settings, tracking)]

    def use(self, new: Assortment) -> NoReturn:
        """`new` is what the draft reads as."""
        old, settings, tracking = self.session.replaced_by(new)
        document = self.session.view.keep_list(new, self.draft.used_as(new).to_source())
        if self.session.do(UseList(document, new, old)):
            self.session.tell(*change_text.carried_over(old, new, settings, tracking))
        st.rerun()

    def try_sample(self, new: Assortment) -> NoReturn:
        self.session.catch_up()
        old, work = self.session.assortment, self.session.work
        if self.session.do(TrySample(self.session.view.keep_list(new, None), new, old)):
            self.session.tell(*change_text.carried_over(old, new, work.settings, work.tracking))
        st.rerun()

    def tables(self) -> Tables | InputError:
        return self.remembered("tables", lambda: self.shelf.tables(self.draft))

    def reading(self) -> Reading | InputError:
        if isinstance(tables := self.tables(), InputError):
            return tables
        return self.remembered("reading", lambda: self.shelf.reading(self.draft, tables))

    def supplier_table(self) -> SupplierTable | None:
        """None while the list has problems."""
        if isinstance(reading := self.reading(), InputError):
            return None
        products, plain = reading.assortment, without_closures(self.draft)
        in_files = products
        if plain != self.draft:
            in_files = self.remembered("as-in-files", lambda: self.shelf.list_of(plain), plain)
        if isinstance(in_files, InputError):
            return None
        return self.remembered("suppliers", lambda: SupplierTable(products, self.draft.settings, in_files))

    def listed(self) -> Understood | None:
        """The list's own table, without the edits; None if a file does not open, or there is no list."""
        if isinstance(tables := self.tables(), InputError):
            return None
        return self.remembered("listed", lambda: understood_list(tables, self.draft.settings))

    def layouts(self, role: Role) -> list[Understood]:
        if isinstance(tables := self.tables(), InputError):
            return []
        return self.remembered(role, lambda: understood_files(tables, self.draft.settings, role))

    def remembered(self, name: str, make: Callable[[], Any], draft: Draft | None = None) -> Any:
        """The last result or error, so that a rerun for another reason, such as the slider, reads nothing.

        It holds for one `draft`, by default the one under way. It holds for today only, since a list without
        dates begins then.
        """
        slot, key = f"products-of-{name}", (json.dumps((draft or self.draft).to_source()), date.today())
        if st.session_state.get(slot, (None,))[0] != key:
            try:
                with st.spinner("Reading the files"):
                    st.session_state[slot] = key, make()
            except InputError as error:
                st.session_state[slot] = key, error.with_traceback(None)
        return st.session_state[slot][1]
