"""What a page may ask for, and the one way in which it changes anything."""

from collections.abc import Callable
from contextlib import suppress

from dms_core.cache import BoundedCache
from dms_core.model import Assortment, DmsError, Plan, PlanSettings, Target, TargetKind, Tracking, is_made_up
from dms_core.outputs import Dossier
from dms_core.solver import Planner
from dms_core.store import Shelf, View, Work, documents
from dms_core.store.actions import Action, KeptTonnes, SetTarget
from dms_ui.progress import progress_bar
from dms_ui.state import current

#: Shared by all visitors and keyed on content. A planner takes about 40 kB a product.
_PLANNERS: BoundedCache[Planner] = BoundedCache(12_000, lambda planner: len(planner.assortment) + 300)


class Session:
    """It holds nothing itself. Where there is no plan, a DmsError rises for the shell to show."""

    @property
    def view(self) -> View:
        return current().view

    @property
    def work(self) -> Work:
        """As stored, whether or not its settings fit the list in use."""
        return self.view.work

    @property
    def shelf(self) -> Shelf:
        return Shelf(self.view.keep, self.view.item)

    @property
    def assortment(self) -> Assortment:
        return self._list()[0]

    @property
    def source(self) -> documents.Source:
        return self._list()[1]

    def _list(self) -> tuple[Assortment, documents.Source]:
        """The sample stands in for a damaged list, which the shell reports."""
        with suppress(DmsError):
            if document := self.work.products:
                return self.view.list_of(document)
        return self.work.opening_sample, None

    @property
    def is_on_a_sample(self) -> bool:
        return is_made_up(self.assortment)

    @property
    def decimal_comma(self) -> bool:
        return self.work.decimal_comma

    @property
    def settings(self) -> PlanSettings:
        return self.work.settings_in_force(self.assortment)

    @property
    def tracking(self) -> Tracking:
        return self.work.tracking.in_force(self.assortment)

    @property
    def planner(self) -> Planner:
        state, assortment, settings = current(), self.assortment, self.settings
        # The fingerprint leaves out sales by the day, which a scenario takes from the planner's list.
        listed = assortment.fingerprint, self.work.products and self.work.products.key
        key = listed, settings.policy, settings.seed, settings.limits

        def build() -> Planner:
            return Planner(
                assortment,
                policy=settings.policy,
                seed=settings.seed,
                limits=settings.limits,
                progress=progress,
            )

        if not state.planner or state.planner[0] != key:
            with progress_bar("Simulating products") as progress:
                state.planner = key, _PLANNERS.get_or_make(key, build)
        return state.planner[1]

    @property
    def dossier(self) -> Dossier:
        """The plan in force, and all that any page says of it."""
        state, planner, settings = current(), self.planner, self.settings
        if not state.dossier or state.dossier[0] != settings or state.dossier[1].planner is not planner:
            state.dossier = settings, Dossier.of(planner, settings)
        return state.dossier[1]

    @property
    def plan(self) -> Plan:
        return self.dossier.outcome.plan

    def replaced_by(self, new: Assortment) -> tuple[Assortment, PlanSettings, Tracking]:
        """The list that `new` would replace, with its settings. While a sample is tried, the user's own."""
        work = self.work
        if (own := work.set_aside) and not is_made_up(new):
            return self.view.list_of(own.products)[0], own.settings, own.tracking
        return self.assortment, work.settings, work.tracking

    def do(self, action: Action) -> bool:
        """Store one change, without a rerun. If it is refused, the next run says why."""
        return self._tried(lambda: self.view.do(action))

    def doing(self, action: Action) -> Callable[[], None]:
        """For a button's `on_click`."""

        def callback() -> None:
            self.do(action)

        return callback

    def undo(self) -> None:
        undone = self.view.undoes
        if self._tried(self.view.undo):
            self.tell(f"Undone: {undone}.")

    def go_back(self, revision: int) -> None:
        if self._tried(lambda: self.view.go_back(revision)):
            self.tell("The workspace is as it was then. Undo brings back what came after.")

    def _tried(self, change: Callable[[], None]) -> bool:
        try:
            change()
        except DmsError as error:
            current().refusals.append(str(error))
            return False
        return True

    def catch_up(self) -> None:
        """Before an action that takes nothing away, and that is then worked out from the latest work."""
        self.view.refresh()
        self.view.mark_seen()

    def tell(self, *sentences: str) -> None:
        """A notice at the top of the next run."""
        if text := " ".join(filter(None, sentences)):
            current().notices.append(text)

    def aim_at(self, reduce_percent: float) -> None:
        """Move the target to a point of the frontier. A cap stays stated as it was."""
        self.do(SetTarget(self.dossier.target_at(reduce_percent), by_slider=True))

    def kept_tonnes(self) -> KeptTonnes | None:
        """The target as a cap, where its tonnes would otherwise move with the limits."""
        if self.work.settings.target.kind not in (TargetKind.REDUCE, TargetKind.CARBON_PRICE):
            return None
        with suppress(DmsError):
            return KeptTonnes(self.work, Target.cap(self.dossier.explored.plan.limit_tonnes_per_year))
        return None
