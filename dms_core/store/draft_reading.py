"""Reading a draft's files, with its edits and new sales, as a product list."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

from dms_core.cache import BoundedCache
from dms_core.inputs import Files, Role, Settings, Tables, read_tables, supplier_rows, tables_of
from dms_core.inputs.products import Reading
from dms_core.inputs.sales import CONFIRM_NEW_SALES, open_file, with_new_sales
from dms_core.model import Assortment, InputError, quoted, refusal, some
from dms_core.sheets import WARNING, File, FileOptions, Question, Table, unpacked
from dms_core.sheets.plain_text import encoding_choices
from dms_core.store.assumed_dates import added_as_on, read_as_on
from dms_core.store.drafts import Draft, Keep, KeptFile
from dms_core.store.ending_columns import reading_edited_columns, with_edited_columns
from dms_core.store.packed_sales_days import unpacked_days

#: Keyed on the file's content and weighed in cells, so that a changed setting does not parse a file again.
_TABLES: BoundedCache[tuple[Table, ...]] = BoundedCache(
    40_000_000, lambda tables: sum(table.cells.size for table in tables) + 100_000
)


def open_once(file: File, options: FileOptions) -> tuple[Table, ...]:
    key = (
        hashlib.sha256(file.content).digest(),
        file.name,
        options.sheet,
        options.header_row,
        options.encoding,
    )
    return _TABLES.get_or_make(key, lambda: open_file(file, options))


def _read(tables: Tables, settings: Settings) -> Reading:
    """A supplier may be gone from a new version of the list. What was typed for it then does no harm."""
    try:
        return read_tables(tables, settings)
    except InputError:
        if not settings.suppliers:
            raise
        rows = supplier_rows(read_tables(tables, replace(settings, suppliers=())).assortment, settings)
        groups = {("", ""), *((row.column, row.value) for row in rows)}
        gone = [each for each in settings.suppliers if (each.column, each.value) not in groups]
        if not gone:
            raise
    present = tuple(each for each in settings.suppliers if each not in gone)
    reading = read_tables(tables, replace(settings, suppliers=present))
    warning = (
        f"{WARNING}What you typed for {some([each.title for each in gone])} has no row, and is not used."
    )
    return replace(
        reading, assortment=replace(reading.assortment, notes=(warning, *reading.assortment.notes))
    )


@dataclass(frozen=True)
class DraftReader:
    """Reads drafts from one visitor's files, which `keep` stores and `load` finds again."""

    keep: Keep
    load: Callable[[str], bytes | None]

    def files(self, kept: Iterable[KeptFile]) -> tuple[File, ...]:
        files: list[File] = []
        for each in kept:
            if (content := self.load(each.key)) is None:
                raise refusal(f"The file {each.name} is no longer stored.", "Upload it again.")
            files += unpacked(File(each.name, content))
        return tuple(files)

    def tables(self, draft: Draft) -> Tables:
        """The list's is the file's own, without the edits."""
        return tables_of(Files(*(self.files(draft.files(role)) for role in Role)), draft.settings, open_once)

    def reading(self, draft: Draft, tables: Tables) -> Reading:
        edited = tables.products and draft.edits.apply(with_edited_columns(tables.products, draft.edits))
        read = partial(_read, settings=reading_edited_columns(draft.settings, draft.edits))
        reading = read_as_on(draft.used_on, replace(tables, products=edited), read)
        products = reading.assortment
        if draft.sales_days:
            products = replace(
                products, sales_days=unpacked_days(self.files([draft.sales_days])[0].content.decode())
            )
        for file in draft.new_sales:
            products = added_as_on(draft.used_on, products, self._with_new_sales(products, file, draft))
        return replace(reading, assortment=products)

    def list_of(self, draft: Draft) -> Assortment:
        """What the draft reads as. Raises `InputError`."""
        return self.reading(draft, self.tables(draft)).assortment

    def _with_new_sales(self, products: Assortment, file: KeptFile, draft: Draft) -> Assortment:
        confirmed = file.key in draft.confirmed_sales
        try:
            return with_new_sales(products, self.files([file]), draft.new_sales_settings, confirmed=confirmed)
        except InputError as error:
            doubt = error.problems[0]
            if not (isinstance(doubt, Question) and doubt.setting == CONFIRM_NEW_SALES):
                raise
            message = f"In {quoted(file.name)}: {doubt.message}"
            raise InputError([replace(doubt, message=message, entry=file.key)]) from None

    def encodings(self, kept: Iterable[KeptFile]) -> list[tuple[str, str]]:
        """As `encoding_choices`, for the first file that has any."""
        return next(filter(None, (encoding_choices(file.content) for file in self.files(kept))), [])

    def why_unused(self, file: KeptFile) -> str:
        try:
            open_once(self.files([file])[0], FileOptions())
        except InputError as error:
            return str(error.problems[0])
        return "It is no product list, sales, shipment report or rate card, or was set aside."
