"""Actions on the list in use, the one that is being prepared, and saved scenarios."""

from dataclasses import dataclass, replace

from dms_core.inputs import Role
from dms_core.model import (
    Assortment,
    DmsError,
    PolicyKind,
    Tracking,
    is_made_up,
    is_same_list,
    settings_for,
    some,
)
from dms_core.store.actions.action import Action
from dms_core.store.drafts import Draft, KeptFile
from dms_core.store.scenario import Scenario
from dms_core.store.work import KeptDocument, SetAside, Work

MAX_SCENARIOS = 200


@dataclass(frozen=True)
class ChangeDraft(Action):
    before: Draft
    draft: Draft

    @property
    def summary(self) -> str:
        if self.draft == Draft():
            return "Discarded the list that was being prepared"
        known = self.before.file_keys
        if added := [file.name for file in _files(self.draft) if file.key not in known]:
            return f"Began to prepare {some(added, 2)}"
        return "Changed the list that is being prepared"

    def rests_on(self, work: Work) -> object:
        return work.products, work.draft

    def apply(self, work: Work) -> Work:
        return replace(work, draft=self.draft)


def _files(draft: Draft) -> list[KeptFile]:
    return [file for role in (*Role, None) for file in draft.files(role)]


@dataclass(frozen=True)
class UseList(Action):
    """The draft becomes the list in use. `old` is the one that it replaces, which may be set aside."""

    document: KeptDocument
    products: Assortment
    old: Assortment

    @property
    def summary(self) -> str:
        return f"Used the list {self.products.name}"

    def rests_on(self, work: Work) -> object:
        return work.products, work.draft, work.set_aside

    def apply(self, work: Work) -> Work:
        if not is_made_up(self.products):
            work = ReturnToOwnList().apply(work)
        return replace(_with_list(work, self.document, self.products, self.old), draft=Draft())


@dataclass(frozen=True)
class TrySample(Action):
    """The list in use is set aside, unless it is itself an untouched sample."""

    document: KeptDocument
    products: Assortment
    old: Assortment

    @property
    def summary(self) -> str:
        return f"Tried {self.products.name}"

    def rests_on(self, work: Work) -> object:
        return work.products

    def apply(self, work: Work) -> Work:
        return _with_list(_setting_aside(work, self.old), self.document, self.products, None)


@dataclass(frozen=True)
class ReturnToOwnList(Action):
    @property
    def summary(self) -> str:
        return "Went back to your own list"

    def rests_on(self, work: Work) -> object:
        return work.set_aside

    def apply(self, work: Work) -> Work:
        if not (own := work.set_aside):
            return work
        # What was entered about the year in the meantime gives way to what the own list has.
        tracking = own.tracking if own.tracking.year_end else work.tracking
        return replace(
            work,
            products=own.products,
            settings=own.settings,
            tracking=tracking,
            set_aside=None,
            path_fields={} if own.settings.path else work.path_fields,
            stated_as=None,
        )


def _setting_aside(work: Work, in_use: Assortment) -> Work:
    if work.set_aside or not work.products or (is_made_up(in_use) and not work.products.file_keys):
        return work
    return replace(work, set_aside=SetAside(work.products, work.settings, work.tracking))


def _with_list(work: Work, document: KeptDocument, products: Assortment, old: Assortment | None) -> Work:
    """The list gets the rule that suits it. A later version of `old` takes over its promise."""
    settings, tracking = settings_for(products, work.settings, old), work.tracking
    if old and tracking.list_name == old.name and is_same_list(products, old):
        tracking = replace(tracking, list_name=products.name)
    uncapped = work.uncapped_rule if settings.policy is work.settings.policy else PolicyKind.DUAL_INDEX
    return replace(
        work, products=document, settings=settings, tracking=tracking, stated_as=None, uncapped_rule=uncapped
    )


@dataclass(frozen=True)
class AddSales(Action):
    """`document` is the list in use with a longer history, and `draft` the one under way, brought along."""

    file_name: str
    document: KeptDocument
    draft: Draft

    @property
    def summary(self) -> str:
        return f"Added the sales in {self.file_name}"

    def rests_on(self, work: Work) -> object:
        return work.products, work.draft

    def apply(self, work: Work) -> Work:
        return replace(work, products=self.document, draft=self.draft)


@dataclass(frozen=True)
class SaveScenario(Action):
    document: KeptDocument
    may_replace: bool = False
    #: False for one that comes from a file.
    is_plan_in_use: bool = True

    @property
    def summary(self) -> str:
        return f"{'Saved' if self.is_plan_in_use else 'Added'} the scenario '{self.document.name}'"

    def rests_on(self, work: Work) -> object:
        plan = (work.products, work.settings, work.tracking) if self.is_plan_in_use else None
        return plan, work.scenario(self.document.name)

    def apply(self, work: Work) -> Work:
        name = self.document.name
        if work.scenario(name) and not self.may_replace:
            raise DmsError(f"There is a scenario '{name}' already. Choose another name.")
        others = DeleteScenario(name).apply(work).scenarios
        if len(others) >= MAX_SCENARIOS:
            raise DmsError(f"A workspace holds at most {MAX_SCENARIOS} scenarios. Download and delete some.")
        return replace(work, scenarios=(*others, self.document))


@dataclass(frozen=True)
class DeleteScenario(Action):
    name: str

    @property
    def summary(self) -> str:
        return f"Deleted the scenario '{self.name}'"

    def rests_on(self, work: Work) -> object:
        return work.scenario(self.name)

    def apply(self, work: Work) -> Work:
        return replace(work, scenarios=tuple(each for each in work.scenarios if each.name != self.name))


@dataclass(frozen=True)
class OpenScenario(Action):
    """`document` is the scenario's list, and `old` the one that it replaces, which may be set aside."""

    scenario: Scenario
    document: KeptDocument
    old: Assortment
    #: Whether its promise and tonnes so far take the place of the workspace's.
    with_promise: bool

    @property
    def summary(self) -> str:
        return f"Opened the scenario '{self.scenario.name}'"

    def rests_on(self, work: Work) -> object:
        return work.products, work.settings, work.tracking, work.set_aside

    def apply(self, work: Work) -> Work:
        products, saved = self.scenario.assortment, self.scenario.settings
        if not is_made_up(products):
            work = ReturnToOwnList().apply(work)
        elif not is_same_list(products, self.old):
            work = _setting_aside(work, self.old)
        work = _with_list(work, self.document, products, self.old)
        if self.with_promise:
            tracking = Tracking.of(products, self.scenario.promise, saved.year or saved.so_far)
            tracking = replace(tracking, steering=saved.year is not None)
        else:  # a plan that was saved without steering opens without it
            tracking = replace(work.tracking, steering=work.tracking.steering and saved.year is not None)
        settings = replace(saved, year=None, promise=None, so_far=None)
        return replace(work, settings=settings, tracking=tracking, path_fields={})
