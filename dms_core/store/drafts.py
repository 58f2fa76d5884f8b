"""How a list is made in the dashboard: its files, the settings and the edits."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from pydantic import TypeAdapter, ValidationError

from dms_core.inputs import Role, Settings
from dms_core.inputs.products import Edits
from dms_core.sheets import FileOptions, Question

VERSION = 5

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

    @property
    def has_list(self) -> bool:
        """A shipment report can stand in for one."""
        return bool(self.products or self.shipments)

    def files(self, role: Role | None) -> tuple[KeptFile, ...]:
        return getattr(self, role or "unused")

    @property
    def file_keys(self) -> set[str]:
        return {file.key for files in (*map(self.files, Role), self.new_sales, self.unused) for file in files}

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
            settings = replace(settings, skip_bad_rows=False, ignore_terms=False)
            return replace(draft, settings=settings, edits=Edits(), as_stored=False)
        if role is Role.HISTORY:
            return replace(draft, settings=replace(settings, empirical=False), new_sales=())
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
        return self.with_files(role, (*kept, *new)) if new else self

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
        """A new version of the same list: every choice stays. Edits go, since their rows may have moved."""
        settings = replace(self.settings, skip_bad_rows=False)
        return replace(self, products=tuple(files), settings=settings, edits=Edits(), as_stored=False)

    def with_setting(self, path: tuple[str, ...], value: object) -> "Draft":
        """See `Settings.changed`. Reading another table voids the old one's mapping and edits."""
        draft = replace(self, settings=self.settings.changed(path, value))
        if path[-1] not in ("sheet", "header_row", "encoding") or len(path) != 2:
            return draft
        settings = draft.settings.changed((path[0], "columns"), {}).changed((path[0], "keep_rows"), {})
        return replace(draft, settings=settings, edits=Edits() if path[0] == "products" else self.edits)

    def answered(self, question: Question, *values: str) -> "Draft":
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
        return json.loads(json.dumps({"version": VERSION, "draft": asdict(self)}))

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
        # A draft is read as it was stored: before version 5 without packs, minimums and delays, and in
        # version 1 without a column of growth.
        if source["version"] < 5:
            draft = draft.with_setting(("ignore_terms",), True)
        return (
            draft
            if source["version"] > 1
            else draft.with_setting(("products", "columns", "yearly_growth"), "")
        )


_DRAFTS = TypeAdapter(Draft)
