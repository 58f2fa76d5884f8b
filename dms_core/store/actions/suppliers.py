"""Actions on the suppliers of the list that is being prepared."""

from dataclasses import dataclass, replace

from dms_core.freight import SupplierTerms
from dms_core.model import some
from dms_core.store.actions.action import Action
from dms_core.store.drafts import Draft
from dms_core.store.work import Work


@dataclass(frozen=True)
class ChangeSuppliers(Action):
    """Takes from `after` only the suppliers that differ, so that two tabs can each change another one."""

    before: Draft
    after: Draft

    @property
    def _changed(self) -> list[SupplierTerms]:
        """As they now are. One that was removed is empty."""
        old, new = self.before.settings.suppliers, self.after.settings.suppliers
        groups = dict.fromkeys((each.column, each.value) for each in (*old, *new))
        now = (self.after.terms_of(*group) for group in groups)
        return [terms for terms in now if terms != self.before.terms_of(terms.column, terms.value)]

    @property
    def _edits_rows(self) -> bool:
        return self.after.edits != self.before.edits

    @property
    def summary(self) -> str:
        names = [each.value for each in self._changed if each.value]
        return f"Changed the timetable of {some(names, 2) if names else 'your suppliers'}"

    def rests_on(self, work: Work) -> object:
        draft = work.draft
        terms = [draft.terms_of(each.column, each.value) for each in self._changed]
        return (
            work.products,
            draft.products,
            draft.shipments,
            terms,
            draft.edits if self._edits_rows else None,
        )

    def apply(self, work: Work) -> Work:
        settings = work.draft.settings
        for terms in self._changed:
            settings = settings.with_supplier(terms)
        edits = self.after.edits if self._edits_rows else work.draft.edits
        return replace(work, draft=replace(work.draft, settings=settings, edits=edits))
