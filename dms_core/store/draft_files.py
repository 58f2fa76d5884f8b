"""A draft's files: taking them in, reading them, and finding them again for a stored list."""

import hashlib
import io
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from dms_core.cache import BoundedCache
from dms_core.inputs import (
    Files,
    Role,
    Settings,
    Tables,
    is_revision,
    is_supplement,
    read_tables,
    sort_files,
    supplier_rows,
    tables_of,
)
from dms_core.inputs.columns import ORDER_DAY
from dms_core.inputs.products import (
    Reading,
    exact_csv,
    holds_suppliers,
    is_export_of,
    model_table,
    was_exported_from,
)
from dms_core.inputs.sales import CONFIRM_NEW_SALES, open_file, with_new_sales
from dms_core.model import (
    Assortment,
    Floats,
    InputError,
    labels,
    lacks_order_day,
    plan_start,
    quoted,
    refusal,
    some,
)
from dms_core.samples import (
    DEFAULT_SAMPLE,
    SAMPLES,
    list_without_timetables,
    load_sample,
    sample_files,
    sample_without_timetables,
)
from dms_core.sheets import TABLE_SUFFIXES, WARNING, File, FileOptions, Question, Table, unpacked
from dms_core.sheets.plain_text import encoding_choices
from dms_core.store.assumed_dates import added_as_on, read_as_on
from dms_core.store.carried_corrections import carried_edits, carried_options, same_headers
from dms_core.store.drafts import BESIDE_THE_LIST, Draft, Keep, KeptFile, lost_between
from dms_core.store.ending_columns import ENDING_COLUMNS, reading_edited_columns, with_edited_columns
from dms_core.store.packed_sales_days import packed_days, unpacked_days

#: Keyed on the file's content and weighed in cells, so that a changed setting does not parse a file again.
_TABLES: BoundedCache[tuple[Table, ...]] = BoundedCache(
    40_000_000, lambda tables: sum(table.cells.size for table in tables) + 100_000
)


def _open_once(file: File, options: FileOptions) -> tuple[Table, ...]:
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
class Shelf:
    """Where one visitor's files are kept."""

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
        return tables_of(Files(*(self.files(draft.files(role)) for role in Role)), draft.settings, _open_once)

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
            _open_once(self.files([file])[0], FileOptions())
        except InputError as error:
            return str(error.problems[0])
        return "It is no product list, sales, shipment report or rate card, or was set aside."

    def dropped(
        self, uploads: Iterable[File], draft: Draft, in_use: Draft | None, products: Assortment | None = None
    ) -> tuple[Draft, str]:
        """The draft with each upload in the role that its content suggests, and a notice, if there is one.

        `in_use` is what `products`, the list in use, was made from.
        """
        files = [file for upload in uploads for file in unpacked(upload)]
        roles = sort_files(files, _open_once)
        if roles == [None] and not draft.has_list:  # so that its problems are shown
            roles = [Role.PRODUCTS]
        kept: dict[Role | None, list[KeptFile]] = defaultdict(list)
        for file, role in zip(files, roles, strict=True):
            new = KeptFile.of(file.name, file.content, self.keep, uploaded=True)
            kept[role].append(new.named_apart(kept[role]))  # two folders may have files of one name
        notice = ""
        if kept[Role.PRODUCTS]:
            draft, notice = self._with_list(kept[Role.PRODUCTS], draft, in_use, products)
        before = draft
        for role in BESIDE_THE_LIST:
            if _is_stored(draft, role, in_use):
                draft = self._extended(draft, role, kept[role])
            else:
                draft = draft.joined_by(role, kept[role])
        draft = draft.joined_by(None, kept[None])
        return draft, f"{notice} {lost_between(before, draft)}".strip()

    def joined(self, reopened: Draft, waiting: Draft) -> Draft:
        """A list's draft with the uploads that waited for a list, beside its own files.

        Sales are new sales if the list has a history.
        """
        draft = reopened
        for role in BESIDE_THE_LIST:
            draft = self._extended(draft, role, [file for file in waiting.files(role) if file.uploaded])
        return draft.joined_by(None, waiting.unused)

    def _extended(self, draft: Draft, role: Role, files: Sequence[KeptFile]) -> Draft:
        if not files:
            return draft
        if role is not Role.HISTORY or not self._has_history(draft):
            return draft.extended_by(role, files)
        return draft.with_new_sales(files[0] if len(files) == 1 else self._bundle(files))

    def _has_history(self, draft: Draft) -> bool:
        """By the plan's period, in files of its own or on the list's sheet."""
        try:
            return bool(draft.new_sales) or self.list_of(draft).has_history
        except InputError:
            return bool(draft.history)

    def _bundle(self, kept: Sequence[KeptFile]) -> KeptFile:
        """Files that come together are read together, being perhaps of two stores, or orders and lines."""
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for number, file in enumerate(self.files(kept), 1):
                name = file.name.replace(" (2)", "")
                if name.rpartition(".")[2].casefold() not in TABLE_SUFFIXES:
                    name += ".csv"
                taken = name in archive.namelist()
                archive.writestr(zipfile.ZipInfo(f"{number}/{name}" if taken else name), file.content)
        return KeptFile.of(
            some([file.name for file in kept], 3), content.getvalue(), self.keep, uploaded=True
        )

    def _with_list(
        self, files: list[KeptFile], draft: Draft, in_use: Draft | None, products: Assortment | None
    ) -> tuple[Draft, str]:
        """A new version of the draft's list, or of the one in use, keeps all that was set for it."""
        earlier = draft if draft.products else in_use
        old, new = earlier and self._list(earlier), earlier and self._list(earlier.revised(files))
        if earlier and old and new and is_revision(old, new):
            revised, lost = self._carried(earlier, earlier.revised(files), Role.PRODUCTS, old, new)
            revised = self._with_order_day(earlier, revised)
            notice = f"This is a new version of your list, so its settings were kept. {lost}"
            return revised if earlier is draft else self.joined(revised, draft), notice.strip()
        if products is not None and not draft.products:
            earlier = self.reopened(products, in_use)
        old, new = earlier and self._list(earlier), self._list(Draft(tuple(files)))
        if earlier and old and new and is_supplement(old, new):
            joined, notice = earlier.joined_by(Role.PRODUCTS, files), ""
            if earlier.settings.ignore_timetables and holds_suppliers(new):
                joined = joined.with_setting(("ignore_timetables",), False)
                notice = "For this sheet to count, the timetables in all of the list's files are now read."
            if earlier is draft:
                return joined, notice
            notice = f"This sheet tells more of the products in use, so it was joined to their list. {notice}"
            return self.joined(joined, draft), notice.strip()
        another = draft.with_another_list(files)
        return another, lost_between(draft, another)

    def _with_order_day(self, earlier: Draft, revised: Draft) -> Draft:
        """Where the list's own sheet holds the sales, a new version moves the plan's first period.

        A cycle without an order day would move with it, so it gets the day that it had.
        """
        if earlier.history or ORDER_DAY in earlier.settings.defaults:
            return revised
        with suppress(InputError):
            old = self.list_of(replace(earlier, new_sales=()))
            if old.first_day and lacks_order_day(old).any():
                return revised.with_setting(("defaults", ORDER_DAY), str(plan_start(old)))
        return revised

    def with_setting(self, draft: Draft, path: tuple[str, ...], value: object) -> tuple[Draft, str]:
        """As `Draft.with_setting`, keeping the corrections that still apply. The notice names the others."""
        changed = draft.with_setting(path, value)
        if len(path) != 2 or path[1] not in ("sheet", "header_row", "encoding"):
            return changed, ""
        role = Role(path[0])
        old, new = self._first_table(draft, role), self._first_table(changed, role)
        if not (old and new):
            return changed, lost_between(draft, changed)
        return self._carried(draft, changed, role, old, new, same_file=path[1] == "encoding")

    def _carried(
        self, before: Draft, after: Draft, role: Role, old: Table, new: Table, same_file: bool = False
    ) -> tuple[Draft, str]:
        """`after`, with the corrections that `before` made to the role's `old` table, and a notice."""
        labels, chosen = same_headers(old, new, same_file), getattr(before.settings, role)
        options, lost = carried_options(chosen, old, labels)
        settings = after.settings.changed((role, "columns"), options.columns)
        after = replace(after, settings=settings.changed((role, "keep_rows"), options.keep_rows))
        if role is Role.PRODUCTS:
            old, new = (with_edited_columns(each, before.edits) for each in (old, new))
            labels |= {name: name for name in ENDING_COLUMNS if name in old.by_label and name in new.by_label}
            edits, lost_edits = carried_edits(before.edits, old, new, labels, chosen.columns, same_file)
            after, lost = replace(after, edits=edits), lost + lost_edits
        return after, f"Not carried over, since the table differs there: {some(lost, 8)}." if lost else ""

    def _first_table(self, draft: Draft, role: Role) -> Table | None:
        if role is Role.PRODUCTS:
            return self._list(draft)
        with suppress(InputError):
            return next(iter(getattr(self.tables(draft), role)), None)
        return None

    def _list(self, draft: Draft) -> Table | None:
        try:
            alone = Draft(draft.products, settings=draft.settings)
            return self.tables(alone).products if draft.products else None
        except InputError:
            return None

    def reopened(self, assortment: Assortment, made_from: Draft | None) -> Draft:
        """A draft that reads as the stored list: its own files only if they still do."""
        if (
            made_from
            and made_from.has_list
            and all(self.load(key) is not None for key in made_from.file_keys)
        ):
            with suppress(InputError):
                if _same_figures(self.list_of(made_from), assortment):
                    return made_from
            return replace(self._in_model_units(assortment), as_stored=True)
        has_new_sales = assortment.sales_days and assortment.sales_days.files
        for key, sample in SAMPLES.items():
            named = sample.assortment_type is None and assortment.name.startswith(sample.title)
            if named and not has_new_sales and (listed := _list_of_sample(key, assortment)):
                sales = sample_files(key)[1]
                return Draft(
                    (KeptFile.of(assortment.name, listed, self.keep),),
                    (KeptFile.of(sales.name, sales.read_bytes(), self.keep),),
                )
        return self._in_model_units(assortment)

    def with_export(self, upload: File, assortment: Assortment, made_from: Draft | None) -> Draft | None:
        """The draft for an upload that is the list in use in model units, or its workbook; else None.

        Unchanged, it reopens the list as it is. Changed, it keeps the list's history and forecast.
        """
        try:
            tables = _open_once(upload, FileOptions())
        except InputError:
            return None
        if not (table := next((each for each in tables if was_exported_from(each, assortment)), None)):
            return None
        if is_export_of(table, assortment):
            return self.reopened(assortment, made_from)
        kept = KeptFile.of(upload.name, upload.content, self.keep, uploaded=True)
        draft = replace(self._in_model_units(assortment), products=(kept,))
        return draft.with_setting(("products", "sheet"), table.sheet or None)

    def _in_model_units(self, assortment: Assortment) -> Draft:
        def by_period(name: str, values: Floats) -> tuple[KeptFile, ...]:
            if not np.isfinite(values).any():
                return ()
            periods = labels(assortment, 0, values.shape[1])
            headers = (
                periods if assortment.first_day else [f"{assortment.period} {number}" for number in periods]
            )
            table = pd.DataFrame(np.array(values), columns=headers)
            table.insert(0, "sku", assortment.sku)
            return (KeptFile.of(name, exact_csv(table), self.keep),)

        days = packed_days(assortment.sales_days).encode()
        return Draft(
            (KeptFile.of(assortment.name, exact_csv(model_table(assortment)), self.keep),),
            by_period("The list's own history", assortment.history),
            Settings(period=assortment.period, empirical=assortment.empirical),
            forecast=by_period("The list's own forecast", assortment.forecast),
            sales_days=KeptFile.of("The list's sales by the day", days, self.keep) if days else None,
        )


def _list_of_sample(key: str, stored: Assortment) -> bytes | None:
    """The file of the sample's product list, if the `stored` list is that sample."""
    if _same_figures(load_sample(key), stored):
        return sample_files(key)[0].read_bytes()
    if key == DEFAULT_SAMPLE and _same_figures(sample_without_timetables(), stored):
        return list_without_timetables()
    return None


def _is_stored(draft: Draft, role: Role, in_use: Draft | None) -> bool:
    """Whether the draft has the role's figures from a list in use, rather than from recent uploads."""
    files = draft.files(role)
    if any(not file.uploaded for file in files) or (role is Role.HISTORY and draft.new_sales):
        return True
    if in_use is None or not draft.has_list:
        return False
    return bool({*files} & {*in_use.files(role)}) or (not files and draft.products == in_use.products)


def _same_figures(fresh: Assortment, stored: Assortment) -> bool:
    """The wording of notes may have changed, format 1 kept no dates, and formats 1 and 2 no places."""
    alike = replace(
        fresh,
        notes=stored.notes,
        name=stored.name,
        first_day=stored.first_day and fresh.first_day,
        fast_service=(),
        slow_service=(),
        carried={name: texts for name, texts in fresh.carried.items() if name in stored.carried},
    )
    return alike.fingerprint == replace(stored, fast_service=(), slow_service=()).fingerprint
