"""Taking files into a draft: each in its role, with the corrections that still apply."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from dms_core.inputs import Role, is_revision, is_supplement, sort_files
from dms_core.inputs.columns import ORDER_DAY
from dms_core.inputs.products import holds_suppliers
from dms_core.model import Assortment, InputError, lacks_order_day, plan_start, some
from dms_core.sheets import TABLE_SUFFIXES, File, Table, unpacked
from dms_core.store.carried_corrections import carried_edits, carried_options, same_headers
from dms_core.store.draft_reading import DraftReader, open_once
from dms_core.store.drafts import BESIDE_THE_LIST, Draft, KeptFile, lost_between
from dms_core.store.ending_columns import ENDING_COLUMNS, with_edited_columns
from dms_core.store.reopening import reopened_draft


class Shelf(DraftReader):
    """Where one visitor's files are kept."""

    def dropped(
        self, uploads: Iterable[File], draft: Draft, in_use: Draft | None, products: Assortment | None = None
    ) -> tuple[Draft, str]:
        """The draft with each upload in the role that its content suggests, and a notice, if there is one.

        `in_use` is what `products`, the list in use, was made from.
        """
        files = [file for upload in uploads for file in unpacked(upload)]
        roles = sort_files(files, open_once)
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
            earlier = reopened_draft(self, products, in_use)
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


def _is_stored(draft: Draft, role: Role, in_use: Draft | None) -> bool:
    """Whether the draft has the role's figures from a list in use, rather than from recent uploads."""
    files = draft.files(role)
    if any(not file.uploaded for file in files) or (role is Role.HISTORY and draft.new_sales):
        return True
    if in_use is None or not draft.has_list:
        return False
    return bool({*files} & {*in_use.files(role)}) or (not files and draft.products == in_use.products)
