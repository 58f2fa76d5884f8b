"""The scenario that every page shares: the list in use and the target."""

import streamlit as st

from dms_core.analysis import Outcome
from dms_core.model import (
    MAX_SEED,
    MAX_TARGET,
    ConflictingLimitsError,
    DmsError,
    PolicyKind,
    Target,
    TargetKind,
    UnreachableTargetError,
    can_forecast,
    count,
    share_kinds,
)
from dms_core.outputs.text import change_text, result_text
from dms_core.sheets import in_plain_words
from dms_core.store.actions import CapSlowOrders, KeptTonnes, SetRule, SetSeed, SetTarget, StateTargetAs
from dms_ui.fields import Range, control, number_field
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.state import current, is_own_machine

_KINDS = {
    TargetKind.REDUCE: "Percent of what can be cut",
    TargetKind.BASELINE: "Percent below the baseline",
    TargetKind.CAP: "Cap in tonnes a year",
    TargetKind.CARBON_PRICE: "Carbon price",
    TargetKind.AIR_SHARE: "Share by air, by weight",
    TargetKind.FAST_SHARE: "Share by the fast mode, by weight",
}
_SLIDER_HELP = "0% is the cheapest plan. 100% is the lowest emission that any choice of modes can reach."
_BOOKMARK = "Its address leads to your work, for anyone who has it."
#: The work that the sidebar last showed, with the outcome of its target.
_EXPLORED = "explored"
#: A target that was restated keeps all its digits, and shows so many.
_TARGET_DIGITS = 7


class Sidebar:
    """Controls come before the page, so they work while it computes. Results come after it."""

    def __init__(self, session: Session) -> None:
        self._session, self._target = session, session.settings.target
        self._kind = session.work.stated_as or self._target.kind
        with st.sidebar:
            assortment = session.assortment
            st.markdown(
                f"**{plain(assortment.name)}**  \n{count(len(assortment), 'product')}, planned by the"
                f" {assortment.period}"
            )
            slider, stated = st.container(), st.container()
            self._slider_place, self._results = slider, st.container()
            if self._target.kind is TargetKind.REDUCE:
                self._slider(self._target.value)
            with stated:
                self._way_of_stating()
                self._typed_target()
            with st.expander("Ordering rule and seed"):
                if can_forecast(assortment):
                    self._forecast_switch()
                self._policy_and_seed()
            self._whose()

    def show_results(self) -> None:
        session = self._session
        with self._results:
            try:
                outcome = session.dossier.explored
                st.session_state[_EXPLORED] = session.work, outcome
                self._equivalents(outcome)
                reduced = outcome.equivalents[TargetKind.REDUCE]
            except DmsError as error:
                reduced = 100
                st.session_state.pop(_EXPLORED, None)
                is_out_of_reach = isinstance(error, UnreachableTargetError | ConflictingLimitsError)
                st.caption(
                    "No plan meets this target and these limits."
                    if is_out_of_reach
                    else plain(in_plain_words(str(error)))
                )
            self._what_else_holds()
        if self._target.kind is not TargetKind.REDUCE:
            self._slider(reduced)

    def _slider(self, value: float) -> None:
        def moved(to: int) -> None:
            self._session.do(SetTarget(Target.reduce(to), by_slider=True))

        label, wiring = "Emission target, % of what can be cut", control("reduce", round(value), moved)
        self._slider_place.slider(label, 0, 100, format="%d%%", help=_SLIDER_HELP, **wiring)

    def _way_of_stating(self) -> None:
        def restate(chosen: str) -> None:
            kind, (work, outcome) = TargetKind(chosen), st.session_state.get(_EXPLORED, (None, None))
            exact = outcome.exactly_as(kind) if outcome else None
            self._session.do(StateTargetAs(kind, KeptTonnes(work, exact) if exact else None))

        offered = (self._kind, self._target.kind, *share_kinds(self._session.assortment))
        st.selectbox(
            "State the target as",
            [each.value for each in _KINDS if not each.is_share or each in offered],
            format_func=lambda each: _KINDS[TargetKind(each)],
            **control("target-kind", self._kind.value, restate),
        )

    def _typed_target(self) -> None:
        session, kind = self._session, self._kind
        if kind is TargetKind.REDUCE:
            return
        label, most = {
            TargetKind.BASELINE: ("Percent below the baseline", 100.0),
            TargetKind.AIR_SHARE: ("At most this % of the weight by air", 100.0),
            TargetKind.FAST_SHARE: ("At most this % of the weight by the fast mode", 100.0),
            TargetKind.CAP: ("Tonnes CO2e a year", MAX_TARGET),
            TargetKind.CARBON_PRICE: (f"{plain(session.assortment.currency)} a tonne CO2e", MAX_TARGET),
        }[kind]
        number_field(
            label,
            f"target-{kind}",
            self._target.value if kind is self._target.kind else None,
            lambda value: session.do(SetTarget(Target(kind, value))),
            Range(high=most),
            digits=_TARGET_DIGITS,
            placeholder="Type a number",
        )

    def _equivalents(self, outcome: Outcome) -> None:
        lines = [result_text.in_other_terms(outcome, self._kind), result_text.lowest_reachable(outcome)]
        if self._session.settings.year:
            lines.insert(0, result_text.only_explored(outcome))
        st.caption(plain(" ".join(lines)))

    def _what_else_holds(self) -> None:
        session, lines = self._session, []
        if promise := session.settings.promise:
            lines.append(f"Promised: {promise.describe()}.")
        elif session.work.tracking.promise:
            lines.append(change_text.idle_promise(session.work.tracking))
        if limits := len(session.settings.limits):
            lines.append(f"{count(limits, 'limit')} in force.")
        if idle := len(session.work.settings.limits) - limits:
            lines.append(f"{count(idle, 'limit')} not applied to this list: see Limits.")
        if lines:
            st.caption(plain(" ".join(lines)))

    def _forecast_switch(self) -> None:
        session = self._session
        is_on = session.settings.policy is PolicyKind.FORECAST
        st.toggle(
            "Levels follow a forecast",
            **control("forecast", is_on, lambda on: session.do(SetRule(follows_forecast=on))),
            help=(
                "Stock levels rise before a peak and fall after it. Off, they stay the same all year, as in"
                " the paper."
            ),
        )

    def _policy_and_seed(self) -> None:
        session, settings = self._session, self._session.settings
        st.toggle(
            "Cap each slow order",
            **control(
                "capped", settings.policy is PolicyKind.CAPPED, lambda on: session.do(CapSlowOrders(on))
            ),
            help=(
                "The capped dual-index policy evens out slow orders. It costs less when the slow mode is much"
                " slower. Its levels are steady, and follow no forecast."
            ),
        )
        number_field(
            "Simulation seed",
            "seed",
            settings.seed,
            lambda seed: session.do(SetSeed(seed)),
            Range(high=MAX_SEED, whole=True),
            help="Another seed draws other demand. The figures should hardly move.",
        )

    def _whose(self) -> None:
        if not (workspace := self._session.view.workspace):
            return
        if is_own_machine():
            st.caption("Bookmark this page to come back.", help=_BOOKMARK)
            return
        name = change_text.workspace_name(workspace.id, self._session.work)
        whose = f"You are a guest in {name}." if current().is_guest else f"You are in {name}, your own."
        st.caption(plain(f"{whose} Bookmark this page to come back."), help=_BOOKMARK)
