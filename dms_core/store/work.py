"""All that a workspace holds at one moment. Files, lists and scenarios are named by a key, and kept once."""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer, TypeAdapter

from dms_core.model import (
    Assortment,
    PlanSettings,
    PolicyKind,
    TargetKind,
    Tracking,
    can_forecast,
    coming_period,
    number_of,
)
from dms_core.samples import DEFAULT_SAMPLE, load_sample, sample_without_timetables
from dms_core.solver import problem_with
from dms_core.store import documents
from dms_core.store.drafts import Draft, Keep, KeptFile

_A_MONDAY = date(2001, 1, 1)


def _draft(source: dict) -> Draft:
    if (draft := Draft.from_source(source)) is None:
        raise ValueError("the draft cannot be read")
    return draft


# Settings and drafts are stored in their own formats, which have their own versions.
_Settings = Annotated[
    PlanSettings, BeforeValidator(documents.settings_from_record), PlainSerializer(documents.settings_record)
]
_Draft = Annotated[Draft, BeforeValidator(_draft), PlainSerializer(Draft.to_source)]


@dataclass(frozen=True)
class KeptDocument:
    """A list or a scenario, with the keys of the uploads that it was made from."""

    name: str
    key: str
    file_keys: tuple[str, ...] = ()

    @classmethod
    def of(cls, name: str, content: bytes, source: documents.Source, keep: Keep) -> "KeptDocument":
        key, draft = f"document-{hashlib.sha256(content).hexdigest()[:32]}", Draft.from_source(source)
        keep(key, content)
        return cls(name, key, tuple(sorted(draft.file_keys)) if draft else ())

    @classmethod
    def of_list(cls, products: Assortment, source: documents.Source, keep: Keep) -> "KeptDocument":
        return cls.of(products.name, documents.list_bytes(products, source), source, keep)


@dataclass(frozen=True)
class StockTable:
    """An upload of stock and open shipments. It holds for one period of one list."""

    file: KeptFile
    #: The answer to a question about it.
    decimal: str | None = None
    #: The list, its coming period in words, and the day of the upload. Unknown in the first schema.
    list_name: str = ""
    period: str = ""
    day: date | None = None

    def dated(self, products: Assortment, today: date) -> "StockTable":
        return replace(self, list_name=products.name, period=coming_period(products), day=today)

    def is_current(self, products: Assortment, today: date) -> bool:
        """False once the history or the calendar has moved on to another period."""
        if self.day is None or (self.list_name, self.period) != (products.name, coming_period(products)):
            return False
        return len({number_of(_A_MONDAY, products.period, day) for day in (self.day, today)}) == 1


@dataclass(frozen=True)
class Tightened:
    """The tonnes that a target was tightened to keep, while the plan is the one with `plan_key`."""

    plan_key: str
    tonnes: float


@dataclass(frozen=True)
class SetAside:
    """The user's own list and what goes with it, while a made-up one is tried."""

    products: KeptDocument
    settings: _Settings
    tracking: Tracking


@dataclass(frozen=True)
class Work:
    """Its fields are the stored format. A new one needs a default that says what earlier revisions meant."""

    #: None: the sample that the dashboard opens with.
    products: KeptDocument | None = None
    #: Without `promise`, `year` and `so_far`, which `settings_in_force` takes from `tracking`.
    settings: _Settings = field(default_factory=lambda: PlanSettings(policy=PolicyKind.FORECAST))
    tracking: Tracking = field(default_factory=Tracking)
    #: The list that is being prepared.
    draft: _Draft = field(default_factory=Draft)
    #: Oldest first.
    scenarios: tuple[KeptDocument, ...] = ()
    set_aside: SetAside | None = None
    stock: StockTable | None = None
    tightened: Tightened | None = None
    #: A way of stating the target that was chosen, and in which no number has been typed yet.
    stated_as: TargetKind | None = None
    #: The rule to go back to when slow orders are no longer capped.
    uncapped_rule: PolicyKind = PolicyKind.DUAL_INDEX
    #: The fields of the path over years, by their names in `Pathway`. They need not make a valid one.
    path_fields: dict[str, int | float | None] = field(default_factory=dict)
    decimal_comma: bool = False
    #: The workspace's own.
    name: str = ""
    #: False in work that was begun on the default sample before that had suppliers' timetables.
    sample_has_timetables: bool = False

    @classmethod
    def new(cls) -> "Work":
        return cls(sample_has_timetables=True)

    @property
    def opening_sample(self) -> Assortment:
        """The list in use while `products` is None."""
        return load_sample(DEFAULT_SAMPLE) if self.sample_has_timetables else sample_without_timetables()

    @property
    def item_keys(self) -> set[str]:
        """Of all that must stay stored while this is kept."""
        keys = self.draft.file_keys | ({self.stock.file.key} if self.stock else set())
        for document in (self.products, self.set_aside.products if self.set_aside else None, *self.scenarios):
            keys |= {document.key, *document.file_keys} if document else set()
        return keys

    def scenario(self, name: str) -> KeptDocument | None:
        return next((each for each in self.scenarios if each.name == name), None)

    def settings_in_force(self, products: Assortment) -> PlanSettings:
        """Without the limits, the rule and the promise that do not fit the list. They stay stored."""
        settings, tracking = self.settings, self.tracking.in_force(products)
        year = tracking.promised_year(products)
        cannot_follow = settings.policy is PolicyKind.FORECAST and not can_forecast(products)
        return replace(
            settings,
            policy=PolicyKind.DUAL_INDEX if cannot_follow else settings.policy,
            limits=tuple(limit for limit in settings.limits if not problem_with(limit, products)),
            year=year if tracking.steering else None,
            so_far=None if tracking.steering else year,
            promise=tracking.promise,
        )

    def with_settings(self, **changes: object) -> "Work":
        return replace(self, settings=replace(self.settings, **changes))  # type: ignore[arg-type]

    def to_bytes(self) -> bytes:
        return _WORKS.dump_json(self)

    @classmethod
    def from_bytes(cls, content: bytes) -> "Work":
        """Raises `ValueError` for damaged content."""
        return _WORKS.validate_json(content)


_WORKS = TypeAdapter(Work)
