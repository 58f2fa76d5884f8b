"""How a list is made in the dashboard: its files, the settings and the edits."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any

from pydantic import TypeAdapter, ValidationError

from dms_core.inputs import Role, Settings, SupplierTerms
from dms_core.inputs.products import Edits
from dms_core.inputs.sales import CONFIRM_NEW_SALES, NEW_SALES
from dms_core.model import Assortment, named
from dms_core.sheets import FileOptions, Question

VERSION = 7

BESIDE_THE_LIST = tuple(role for role in Role if role is not Role.PRODUCTS)

#: Keeps a file's content under a key.
Keep = Callable[[str, bytes], None]


@dataclass(frozen=True)
class KeptFile:
    name: str
    #: From the content alone, so that it can key a cache.
    key: str
    uploaded: bool = False

    @classmethod
    def of(cls, name: str, content: bytes, keep: Keep, uploaded: bool = False) -> "KeptFile":
        key = f"file-{hashlib.sha256(content).hexdigest()[:32]}"
        keep(key, content)
        return cls(name, key, uploaded)

    def named_apart(self, others: Sequence["KeptFile"]) -> "KeptFile":
        name = self.name
        while any(each.name == name for each in others):
            name += " (2)"
        return replace(self, name=name)


@dataclass(frozen=True)
class Draft:
    products: tuple[KeptFile, ...] = ()
    history: tuple[KeptFile, ...] = ()
    settings: Settings = field(default_factory=Settings)
    edits: Edits = field(default_factory=Edits)
    forecast: tuple[KeptFile, ...] = ()
    #: Files of later sales, in the order in which they were added to the history.
    new_sales: tuple[KeptFile, ...] = ()
    #: Dropped with the others, and found or said to be about something else.
    unused: tuple[KeptFile, ...] = ()
    #: Made from a stored list's figures, because its own files would now be read otherwise.
    as_stored: bool = False
    shipments: tuple[KeptFile, ...] = ()
    rates: tuple[KeptFile, ...] = ()
    #: The keys of the new sales that are added however implausible.
    confirmed_sales: tuple[str, ...] = ()
    #: Answers about the new sales. They come before the history's options, and leave its reading alone.
    new_sales_options: FileOptions = field(default_factory=FileOptions)
    #: A stored list's `SalesDays`, where its history is given as totals.
    sales_days: KeptFile | None = None
    #: Where no history dates a list's periods, the plan begins on the day that the list was first used.
    used_on: date | None = None

    @property
    def has_list(self) -> bool:
        """A shipment report can stand in for one."""
        return bool(self.products or self.shipments)

    def files(self, role: Role | None) -> tuple[KeptFile, ...]:
        return getattr(self, role or "unused")

    @property
    def file_keys(self) -> set[str]:
        groups = (*map(self.files, Role), self.new_sales, self.unused, filter(None, [self.sales_days]))
        return {file.key for files in groups for file in files}

    @property
    def new_sales_settings(self) -> Settings:
        """What new sales are read with."""
        history, answers = self.settings.history, self.new_sales_options
        chosen = {name: value for name, value in asdict(answers).items() if value}
        chosen |= {name: getattr(history, name) | getattr(answers, name) for name in ("columns", "keep_rows")}
        return replace(self.settings, history=replace(history, **chosen))

    def terms_of(self, column: str, value: str) -> SupplierTerms:
        """What was typed for a group of products; empty if nothing."""
        typed = (each for each in self.settings.suppliers if (each.column, each.value) == (column, value))
        return next(typed, SupplierTerms(column, value))

    def used_as(self, products: Assortment) -> "Draft":
        """To be stored with the `products` that it reads as today, so that it always will."""
        # New sales move the plan on from that day, also where no date depends on it yet.
        counts_from_it = products.assumed_first_day or (self.new_sales and not products.first_day)
        return replace(self, used_on=(self.used_on or date.today()) if counts_from_it else None)

    def with_new_sales(self, file: KeptFile, confirmed: bool = False) -> "Draft":
        """A file that it has already keeps its place."""
        known = any(each.key == file.key for each in self.new_sales)
        draft = self if known else replace(self, new_sales=(*self.new_sales, file))
        if confirmed and file.key not in self.confirmed_sales:
            return replace(draft, confirmed_sales=(*self.confirmed_sales, file.key))
        return draft

    def without_new_sales(self, *files: KeptFile) -> "Draft":
        """They are set aside among the unused files."""
        keys = {file.key for file in files}
        return replace(
            self,
            new_sales=tuple(file for file in self.new_sales if file.key not in keys),
            confirmed_sales=tuple(key for key in self.confirmed_sales if key not in keys),
            unused=(*(file for file in self.unused if file.key not in keys), *files),
        )

    def with_files(self, role: Role | None, files: Iterable[KeptFile]) -> "Draft":
        """What was chosen for the role's old files stays only if one of them does."""
        given = tuple({file.name: file for file in files}.values())
        changes: dict[str, Any] = {role or "unused": given}
        draft = replace(self, **changes)
        if role is None or {file.name for file in given} & {file.name for file in self.files(role)}:
            return (
                replace(draft, edits=Edits())
                if given[:1] != self.products[:1] and role is Role.PRODUCTS
                else draft
            )
        settings = draft.settings.changed((role,), FileOptions())
        if role is Role.PRODUCTS:
            settings = replace(
                settings, skip_bad_rows=False, ignore_terms=False, ignore_timetables=False, suppliers=()
            )
            return replace(draft, settings=settings, edits=Edits(), as_stored=False, used_on=None)
        if role is Role.HISTORY:
            draft = replace(draft, new_sales_options=FileOptions(), sales_days=None, used_on=None)
            return replace(
                draft.without_new_sales(*self.new_sales), settings=replace(settings, empirical=False)
            )
        return replace(draft, settings=settings)

    def joined_by(self, role: Role | None, files: Iterable[KeptFile]) -> "Draft":
        """Beside the role's uploads, of which those of the same name or content go."""
        new = list(files)
        keys = {file.key for file in new}
        kept = [
            file
            for file in self.files(role)
            if (file.uploaded or role is Role.PRODUCTS) and file.key not in keys
        ]
        if role is Role.RATES:  # the card that came last counts, also under an old name
            kept = [file for file in kept if all(file.name != each.name for each in new)]
        return self.with_files(role, (*kept, *new)) if new else self

    def extended_by(self, role: Role, files: Iterable[KeptFile]) -> "Draft":
        """Beside all the role's files. Only a forecast or a rate card takes the place of one of its name."""
        kept = list(self.files(role))
        for file in files:
            if any(each.key == file.key for each in kept):
                continue
            kept.append(file if role in (Role.FORECAST, Role.RATES) else file.named_apart(kept))
        return self.with_files(role, kept) if len(kept) > len(self.files(role)) else self

    def moved(self, file: KeptFile, old: Role | None, new: Role | None) -> "Draft":
        return self.without(file, old).joined_by(new, [file])

    def without(self, file: KeptFile, role: Role | None) -> "Draft":
        return self.with_files(role, (each for each in self.files(role) if each != file))

    def with_another_list(self, files: Iterable[KeptFile]) -> "Draft":
        """The lane and the defaults stay, and other files only if uploaded."""
        draft = self.with_files(Role.PRODUCTS, ())
        for role in BESIDE_THE_LIST:
            draft = draft.with_files(role, (file for file in self.files(role) if file.uploaded))
        return draft.with_files(Role.PRODUCTS, files)

    def revised(self, files: Iterable[KeptFile]) -> "Draft":
        """A new version of the same list: every choice stays. Edits go: `Shelf` finds their new rows."""
        settings = replace(self.settings, skip_bad_rows=False)
        # New sales count from where the history first ended. Without them, the new version begins today.
        used_on = self.used_on if self.new_sales else None
        return replace(
            self, products=tuple(files), settings=settings, edits=Edits(), as_stored=False, used_on=used_on
        )

    def with_setting(self, path: tuple[str, ...], value: object) -> "Draft":
        """See `Settings.changed`. Another table voids mapping and edits; `Shelf.with_setting` saves some."""
        draft = replace(self, settings=self.settings.changed(path, value))
        if path[-1] not in ("sheet", "header_row") or len(path) != 2:
            return draft
        settings = draft.settings.changed((path[0], "columns"), {}).changed((path[0], "keep_rows"), {})
        return replace(draft, settings=settings, edits=Edits() if path[0] == "products" else self.edits)

    def answered(self, question: Question, *values: str) -> "Draft":
        if question.setting == CONFIRM_NEW_SALES:
            file = next((each for each in self.new_sales if each.key == question.entry), None)
            if file is None:
                return self
            return self.with_new_sales(file, True) if values[0] == "yes" else self.without_new_sales(file)
        if question.subject == NEW_SALES and question.setting != "period":
            answers = Draft(settings=Settings(history=self.new_sales_options))
            answers = answers.answered(replace(question, subject=Role.HISTORY.subject), *values)
            return replace(self, new_sales_options=answers.settings.history)
        role = next((each for each in Role if each.subject == question.subject), Role.HISTORY)
        if question.setting == "period":
            return self.with_setting(("period",), values[0])
        if question.setting == "places":
            return self.with_setting(("places", question.entry), values[0])
        if question.setting == "columns" and role in (
            Role.HISTORY,
            Role.FORECAST,
        ):  # another file may have had its answer
            values = (*filter(None, [getattr(self.settings, role).columns.get(question.entry)]), *values)
        return self.with_setting((role, question.setting, *filter(None, [question.entry])), "|".join(values))

    def to_source(self) -> dict[str, Any]:
        """Safe for JSON."""
        return json.loads(json.dumps({"version": VERSION, "draft": asdict(self)}, default=date.isoformat))

    @classmethod
    def from_source(cls, source: Mapping[str, Any] | None) -> "Draft | None":
        """None for a source that holds no draft that this version can read."""
        if not source or source.get("version") not in range(1, VERSION + 1):
            return None
        fields = source.get("draft")
        if source["version"] < 3 and isinstance(fields, dict):  # one file a role
            fields = fields | {role: [fields[role]] if fields.get(role) else [] for role in map(str, Role)}
        try:
            draft = _DRAFTS.validate_python(fields)
        except ValidationError:
            return None
        if source["version"] < 6:  # nothing was asked about new sales
            draft = replace(draft, confirmed_sales=tuple(file.key for file in draft.new_sales))
        # A draft is read as it was stored: before version 7 without suppliers' timetables, before version 5
        # without packs, minimums and delays, and in version 1 without a column of growth.
        if source["version"] < 7 and draft.has_list:
            draft = draft.with_setting(("ignore_timetables",), True)
        if source["version"] < 5:
            draft = draft.with_setting(("ignore_terms",), True)
        return (
            draft
            if source["version"] > 1
            else draft.with_setting(("products", "columns", "yearly_growth"), "")
        )


_DRAFTS = TypeAdapter(Draft)


def lost_between(before: Draft, after: Draft) -> str:
    """A notice of the uploads and corrections that a change drops; empty if there is none."""
    uploads = [file for role in Role for file in before.files(role) if file.uploaded]
    gone = [file.name for file in (*uploads, *before.new_sales) if file.key not in after.file_keys]
    aside = [file.name for file in before.new_sales if file in after.unused and file not in after.new_sales]
    headers = []
    for role in Role:
        old, new = getattr(before.settings, role), getattr(after.settings, role)
        headers += [header for name, header in old.columns.items() if header and name not in new.columns]
        headers += [header for header in old.keep_rows if header not in new.keep_rows]
    sentences = []
    if gone:
        sentences.append(f"No longer used: {named(gone)}.")
    if aside:
        sentences.append(f"The new sales were set aside with their history: {named(aside)}.")
    if headers:
        sentences.append(f"Your choice of columns was not carried over: {named(headers)}.")
    if before.settings.suppliers and not after.settings.suppliers:
        sentences.append("What you typed about suppliers was not carried over.")
    if before.edits != Edits() and after.edits == Edits():
        sentences.append("Edits made in the table were not carried over.")
    return " ".join(sentences)
