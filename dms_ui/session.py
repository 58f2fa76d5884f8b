"""What a page may ask for and change."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NoReturn

import streamlit as st

from dms_core.cache import BoundedCache
from dms_core.model import (
    Assortment,
    Limit,
    Plan,
    PlanSettings,
    PolicyKind,
    Target,
    TargetKind,
    can_forecast,
    settings_for,
)
from dms_core.outputs import Dossier
from dms_core.solver import Planner, problem_with
from dms_core.store import StoreError, Workspace, documents
from dms_ui.progress import progress_bar
from dms_ui.state import DECIMAL_COMMA, LIST, SETTINGS, current

#: Shared by all visitors and keyed on content. A planner takes about 40 kB a product.
_PLANNERS: BoundedCache[Planner] = BoundedCache(12_000, lambda planner: len(planner.assortment) + 300)


class Session:
    """Every change is stored at once. Where there is no plan, a DmsError rises for the shell to show."""

    @property
    def assortment(self) -> Assortment:
        return current().assortment

    @property
    def is_on_a_sample(self) -> bool:
        return self.assortment.name.endswith("(made up)")

    @property
    def source(self) -> documents.Source:
        return current().source

    @property
    def workspace(self) -> Workspace | None:
        return current().workspace

    @property
    def decimal_comma(self) -> bool:
        return current().decimal_comma

    @property
    def all_settings(self) -> PlanSettings:
        """As stored, whether or not they fit the list in use."""
        return current().settings

    @property
    def all_limits(self) -> tuple[Limit, ...]:
        return current().settings.limits

    @property
    def settings(self) -> PlanSettings:
        """Limits that do not fit the list in use are left out here, but kept for when it comes back."""
        fitting = tuple(limit for limit in self.all_limits if not problem_with(limit, self.assortment))
        settings = replace(current().settings, limits=fitting)
        if settings.policy is PolicyKind.FORECAST and not can_forecast(self.assortment):
            return replace(settings, policy=PolicyKind.DUAL_INDEX)
        return settings

    @property
    def planner(self) -> Planner:
        state, settings = current(), self.settings
        assortment = state.assortment
        key = assortment.fingerprint, settings.policy, settings.seed, settings.limits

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
        planner: Planner = state.planner[1]
        return planner

    @property
    def plan(self) -> Plan:
        return self.planner.solve(current().settings.target)

    @property
    def dossier(self) -> Dossier:
        """While the year is being steered, that of the plan for the rest of it."""
        return Dossier.of(self.planner, current().settings)

    @property
    def unsteered(self) -> Dossier:
        return Dossier.of(self.planner, replace(current().settings, year=None))

    def change(self, **settings: Any) -> None:
        """Change fields of the settings, without a rerun."""
        current().settings = replace(current().settings, **settings)
        self._store({SETTINGS: documents.settings_bytes(current().settings)})

    def aim_at(self, reduce_percent: float) -> None:
        """Move the target to a point of the frontier. A cap stays stated as it was."""
        target, kind = Target.reduce(reduce_percent), current().settings.target.kind
        scale = self.planner.scale
        if kind is TargetKind.CAP or (
            kind is TargetKind.BASELINE and (scale.cap_kg(target) or 0) <= scale.baseline_kg
        ):
            target = Dossier(self.planner, target).outcome.restated(kind)
        self.change(target=target)

    def set_decimal_comma(self, wanted: bool) -> None:
        current().decimal_comma = wanted
        self._store({DECIMAL_COMMA: b"1" if wanted else b"0"})

    def use(
        self, assortment: Assortment, source: documents.Source, settings: PlanSettings | None = None
    ) -> NoReturn:
        """Make this the list in use. Without `settings` it gets the rule that suits it."""
        state = current()
        state.settings = settings or settings_for(assortment, state.settings, state.assortment)
        state.assortment, state.source = assortment, source
        self._store(
            {
                LIST: documents.list_bytes(assortment, source),
                SETTINGS: documents.settings_bytes(state.settings),
            }
        )
        st.rerun()

    def save(self, key: str, content: bytes) -> None:
        """Keep an upload or a draft."""
        self._store({f"page/{key}": content})

    def load(self, key: str) -> bytes | None:
        state, key = current(), f"page/{key}"
        return (
            state.unsaved.get(key)
            if key in state.unsaved or not state.workspace
            else state.workspace.get(key)
        )

    def discard(self, key: str) -> None:
        state = current()
        state.unsaved.pop(f"page/{key}", None)
        if state.workspace:
            state.workspace.discard(f"page/{key}")

    def _store(self, items: Mapping[str, bytes]) -> None:
        state = current()
        state.unsaved |= items
        if state.workspace:
            try:
                state.workspace.put(state.unsaved)
                state.unsaved, state.store_trouble = {}, None
            except StoreError as error:
                state.store_trouble = str(error)
