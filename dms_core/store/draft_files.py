"""A draft's files: taking them in, reading them, and finding them again for a stored list."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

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
    tables_of,
)
from dms_core.inputs.products import Edits, Reading, exact_csv, model_table
from dms_core.inputs.sales import open_file, with_new_sales
from dms_core.model import Assortment, Floats, InputError, labels, refusal
from dms_core.samples import SAMPLES, load_sample, sample_files
from dms_core.sheets import File, FileOptions, Table, unpacked
from dms_core.sheets.plain_text import encoding_choices
from dms_core.store.drafts import BESIDE_THE_LIST, Draft, Keep, KeptFile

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
        edited = tables.products and draft.edits.apply(tables.products)
        reading = read_tables(replace(tables, products=edited), draft.settings)
        for file in draft.new_sales:
            longer = with_new_sales(reading.assortment, self.files([file]), draft.settings)
            reading = replace(reading, assortment=longer)
        return reading

    def encodings(self, kept: Iterable[KeptFile]) -> list[tuple[str, str]]:
        """As `encoding_choices`, for the first file that has any."""
        return next(filter(None, (encoding_choices(file.content) for file in self.files(kept))), [])

    def why_unused(self, file: KeptFile) -> str:
        try:
            _open_once(self.files([file])[0], FileOptions())
        except InputError as error:
            return str(error.problems[0])
        return "It is no product list, sales, shipment report or rate card, or was set aside."

    def dropped(self, uploads: Iterable[File], draft: Draft, in_use: Draft | None) -> tuple[Draft, str]:
        """The draft with each upload in the role that its content suggests, and a notice, if there is one."""
        files = [file for upload in uploads for file in unpacked(upload)]
        roles = sort_files(files, _open_once)
        if roles == [None] and not draft.has_list:  # so that its problems are shown
            roles = [Role.PRODUCTS]
        kept: dict[Role | None, list[KeptFile]] = defaultdict(list)
        for file, role in zip(files, roles, strict=True):
            name = file.name
            while any(each.name == name for each in kept[role]):  # from two folders
                name += " (2)"
            kept[role].append(KeptFile.of(name, file.content, self.keep, uploaded=True))
        notice = ""
        if kept[Role.PRODUCTS]:
            draft, notice = self._with_list(kept[Role.PRODUCTS], draft, in_use, kept)
        for role in (*BESIDE_THE_LIST, None):
            draft = draft.joined_by(role, kept[role])
        return draft, notice

    def _with_list(
        self,
        files: list[KeptFile],
        draft: Draft,
        in_use: Draft | None,
        beside: Mapping[Role | None, list[KeptFile]],
    ) -> tuple[Draft, str]:
        """A new version of the draft's list, or of the one in use, keeps all that was set for it."""
        earlier = draft if draft.products else in_use
        if earlier and (old := self._list(earlier)) and (new := self._list(earlier.revised(files))):
            if is_revision(old, new):
                for role in BESIDE_THE_LIST if earlier is not draft else ():
                    if newer := draft.files(role) or beside[role]:
                        earlier = earlier.with_files(role, newer)
                edits = " Edits made in the table were not carried over." * (earlier.edits != Edits())
                return earlier.revised(
                    files
                ), f"This is a new version of your list, so its settings were kept.{edits}"
            if earlier is draft and is_supplement(old, new):
                return draft.joined_by(Role.PRODUCTS, files), ""
        return draft.with_another_list(files), ""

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
                if _same_figures(self.reading(made_from, self.tables(made_from)).assortment, assortment):
                    return made_from
            return replace(self._in_model_units(assortment), as_stored=True)
        for key, sample in SAMPLES.items():
            named = sample.assortment_type is None and assortment.name.startswith(sample.title)
            if named and _same_figures(load_sample(key), assortment):
                products, sales = sample_files(key)
                return Draft(
                    (KeptFile.of(assortment.name, products.read_bytes(), self.keep),),
                    (KeptFile.of(sales.name, sales.read_bytes(), self.keep),),
                )
        return self._in_model_units(assortment)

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

        return Draft(
            (KeptFile.of(assortment.name, exact_csv(model_table(assortment)), self.keep),),
            by_period("The list's own history", assortment.history),
            Settings(period=assortment.period, empirical=assortment.empirical),
            forecast=by_period("The list's own forecast", assortment.forecast),
        )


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
