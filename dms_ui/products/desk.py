"""The list that a visitor is working on, which is not in use until they say so."""

import json
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any, NoReturn

import streamlit as st

from dms_core.cache import BoundedCache
from dms_core.inputs.products import Edits, Reading, convert, product_table
from dms_core.inputs.sales import forecast_table, history_table, with_new_sales
from dms_core.model import Assortment, InputError, PolicyKind, refusal, settings_for
from dms_core.sheets import FileOptions, Table
from dms_core.store import Draft, KeptFile, draft_of, is_revision
from dms_ui.session import Session
from dms_ui.state import current

#: The key of the draft's tabs.
TAB = "draft-tab"
FILE_TYPES = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"]
_DRAFT, _FILES = "draft", "files"
#: Keyed on the file's content and weighed in cells, so that a changed setting does not parse a file again.
_TABLES: BoundedCache[Table] = BoundedCache(40_000_000, lambda table: table.cells.size + 100_000)


class Desk:
    """The workspace holds the draft, so it survives a reload; widgets only show it and change it."""

    def __init__(self, session: Session) -> None:
        self.session = session
        stored = session.load(_DRAFT)
        self.draft = Draft.from_source(json.loads(stored) if stored else None) or Draft()

    def change(self, draft: Draft) -> None:
        self.draft = draft
        self.session.save(_DRAFT, json.dumps(draft.to_source()).encode())
        self._forget_files(Draft.from_source(self.session.source))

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

    def take_products(self, file: KeptFile) -> None:
        """A new version of the draft's sheet, or of the list in use, keeps all that was set for it."""
        earlier = self.draft if self.draft.products else Draft.from_source(self.session.source)
        if earlier and earlier.file_keys <= {*self._files()}:
            options = earlier.settings.products
            old, new = (self._table(each, options, product_table) for each in (earlier.products, file))
            if isinstance(old, Table) and isinstance(new, Table) and is_revision(old, new):
                if self.draft.history and self.draft.history != earlier.history:
                    earlier = earlier.with_history(self.draft.history)
                if self.draft.forecast and self.draft.forecast != earlier.forecast:
                    earlier = earlier.with_forecast(self.draft.forecast)
                edits = " Edits made in the table were not carried over." * (earlier.edits != Edits())
                current().notices.append(
                    f"This is a new version of your list, so its settings were kept.{edits}"
                )
                self.change(earlier.revised(file))
                return
        self.change(self.draft.with_products(file))

    def reopen(self) -> None:
        """Start from the list in use: from its own files if this workspace still has them."""
        draft = Draft.from_source(self.session.source)
        if not (draft and draft.products and draft.file_keys <= {*self._files()}):
            draft = draft_of(self.session.assortment, self.keep)
        st.session_state[TAB] = "Sales history" if self.draft.history else "Edit rows"
        if self.draft.forecast:
            draft, st.session_state[TAB] = draft.with_forecast(self.draft.forecast), "Forecast"
        self.change(draft.with_history(self.draft.history) if self.draft.history else draft)

    def policy_for(self, assortment: Assortment) -> PolicyKind:
        """The rule that this list will get."""
        return settings_for(assortment, self.session.all_settings, self.session.assortment).policy

    def use(self, assortment: Assortment, made_from: Draft | None = None) -> NoReturn:
        self.draft = Draft()
        self.session.discard(_DRAFT)
        self._forget_files(made_from)
        self.session.use(assortment, made_from.to_source() if made_from else None)

    def products(self) -> Table | InputError | None:
        return self._table(self.draft.products, self.draft.settings.products, product_table)

    def history(self) -> Table | InputError | None:
        return self._table(self.draft.history, self.draft.settings.history, history_table)

    def forecast(self) -> Table | InputError | None:
        return self._table(self.draft.forecast, self.draft.settings.forecast, forecast_table)

    def _content(self, file: KeptFile) -> bytes:
        if (content := self.session.load(file.key)) is None:
            raise refusal(f"The file {file.name} is no longer stored.", "Upload it again.")
        return content

    def _table(
        self, file: KeptFile | None, options: FileOptions, read: Callable[[bytes, FileOptions], Table]
    ) -> Table | InputError | None:
        if file is None:
            return None

        def parse() -> Table:
            return read(self._content(file), options)

        key = read.__name__, file.key, options.sheet, options.header_row, options.encoding
        return _remembered(read.__name__, key, lambda: _TABLES.get_or_make(key, parse))

    def reading(self) -> Reading | InputError:
        draft, products, history, forecast = self.draft, self.products(), self.history(), self.forecast()

        def read() -> Reading:
            if (
                not isinstance(products, Table)
                or isinstance(history, InputError)
                or isinstance(forecast, InputError)
            ):
                errors = [each for each in (products, history, forecast) if isinstance(each, InputError)]
                raise InputError(problem for error in errors for problem in error.problems)
            name = draft.products.name if draft.products else ""
            reading = convert(draft.edits.apply(products), history, draft.settings, name, forecast)
            for file in draft.new_sales:
                longer = with_new_sales(reading.assortment, self._content(file), draft.settings)
                reading = replace(reading, assortment=longer)
            return reading

        return _remembered("reading", json.dumps(draft.to_source()), read)


def _remembered(name: str, key: Hashable, make: Callable[[], Any]) -> Any:
    """The last result or error, so that a rerun for any other reason, such as the slider, reads nothing."""
    slot = f"products-{name}"
    if st.session_state.get(slot, (None,))[0] != key:
        try:
            with st.spinner("Reading the files"):
                st.session_state[slot] = key, make()
        except InputError as error:
            st.session_state[slot] = key, error.with_traceback(None)
    return st.session_state[slot][1]
