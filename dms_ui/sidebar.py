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
    figure,
    percent,
    share_kinds,
)
from dms_core.outputs.text import result_text
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.widgets import control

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


class Sidebar:
    """Controls come before the page, so they work while it computes. Results come after it."""

    def __init__(self, session: Session) -> None:
        self._session, self._target = session, session.settings.target
        with st.sidebar:
            assortment = session.assortment
            st.markdown(
                f"**{plain(assortment.name)}**  \n{count(len(assortment), 'product')}, ordered every"
                f" {assortment.period}"
            )
            slider, stated = st.container(), st.container()
            self._slider_place, self._results = slider, st.container()
            if self._target.kind is TargetKind.REDUCE:
                self._slider(self._target.value)
            with stated:
                self._other_ways()
            with st.expander("Ordering rule and seed"):
                if can_forecast(assortment):
                    self._forecast_switch()
                self._policy_and_seed()
            if session.workspace:
                st.caption("Bookmark this page to come back.", help=_BOOKMARK)

    def show_results(self) -> None:
        session = self._session
        with self._results:
            try:
                outcome = st.session_state["last-outcome"] = session.unsteered.outcome
                self._equivalents(outcome)
                reduced = outcome.equivalents[TargetKind.REDUCE]
            except DmsError as error:
                reduced = 100
                is_out_of_reach = isinstance(error, UnreachableTargetError | ConflictingLimitsError)
                st.caption(
                    "No plan meets this target and these limits." if is_out_of_reach else plain(str(error))
                )
        if self._target.kind is not TargetKind.REDUCE:
            self._slider(reduced)

    def _slider(self, value: float) -> None:
        wiring = control("reduce", round(value), lambda to: self._session.change(target=Target.reduce(to)))
        label = "Emission target, % of what can be cut"
        self._slider_place.slider(label, 0, 100, format="%d%%", help=_SLIDER_HELP, **wiring)

    def _other_ways(self) -> None:
        session, kind = self._session, self._target.kind

        def restate(chosen: str) -> None:
            wanted, outcome = TargetKind(chosen), st.session_state.get("last-outcome")
            session.change(target=outcome.restated(wanted) if outcome else Target(wanted, 0))

        def typed(value: float) -> None:
            session.change(target=Target(kind, value))

        shares = share_kinds(session.assortment)
        options = [each.value for each in _KINDS if not each.is_share or each in (kind, *shares)]
        st.selectbox(
            "State the target as",
            options,
            format_func=lambda each: _KINDS[TargetKind(each)],
            **control("target-kind", kind.value, restate),
        )
        if kind is not TargetKind.REDUCE:
            label, most, step = {
                TargetKind.BASELINE: ("Percent below the baseline", 100.0, 1.0),
                TargetKind.AIR_SHARE: ("At most this % of the weight by air", 100.0, 0.5),
                TargetKind.FAST_SHARE: ("At most this % of the weight by the fast mode", 100.0, 0.5),
                TargetKind.CAP: ("Tonnes CO2e a year", MAX_TARGET, 10.0),
                TargetKind.CARBON_PRICE: (
                    f"{plain(session.assortment.currency)} a tonne CO2e",
                    MAX_TARGET,
                    10.0,
                ),
            }[kind]
            wiring = control(f"target-{kind}", self._target.value, typed)
            st.number_input(label, 0.0, most, step=step, format="%.10g", **wiring)

    def _equivalents(self, outcome: Outcome) -> None:
        same = [
            text for kind, text in result_text.equivalents(outcome).items() if kind is not self._target.kind
        ]
        scale, opening = (
            outcome.scale,
            "It limits weight, not CO2. It comes to" if self._target.kind.is_share else "The same as",
        )
        lines = [f"{opening} {', '.join(same[:-1])}, or {same[-1]}."]
        below = f" ({percent(scale.deepest_cut_percent)} below {outcome.baseline.name})"
        deepest = below if scale.deepest_cut_percent > 0 else ""
        lines.append(f"Lowest reachable: {figure(outcome.tonnes(scale.lowest_kg), 4)} t a year{deepest}.")
        if self._session.settings.year:
            lines.append(
                "This is the whole year's target; the pages show the steered plan for the rest of it."
            )
        if limits := len(self._session.settings.limits):
            lines.append(f"{count(limits, 'limit')} in force.")
        if idle := len(self._session.all_limits) - limits:
            lines.append(f"{count(idle, 'limit')} not applied to this list: see Limits.")
        st.caption(plain(" ".join(lines)))

    def _forecast_switch(self) -> None:
        session = self._session

        def switched(on: bool) -> None:
            session.change(policy=PolicyKind.FORECAST if on else PolicyKind.DUAL_INDEX)

        st.toggle(
            "Levels follow a forecast",
            **control("forecast", session.settings.policy is PolicyKind.FORECAST, switched),
            help=(
                "Stock levels rise before a peak and fall after it. Off, they stay the same all year, as in"
                " the paper."
            ),
        )

    def _policy_and_seed(self) -> None:
        session, settings = self._session, self._session.settings

        def switched(on: bool) -> None:
            session.change(policy=PolicyKind.CAPPED if on else PolicyKind.DUAL_INDEX)

        st.toggle(
            "Cap each slow order",
            **control("capped", settings.policy is PolicyKind.CAPPED, switched),
            help=(
                "The capped dual-index policy evens out slow orders. It costs less when the slow mode is much"
                " slower. Its levels are steady, and follow no forecast."
            ),
        )
        st.number_input(
            "Simulation seed",
            0,
            MAX_SEED,
            **control("seed", settings.seed, lambda seed: session.change(seed=seed)),
            help="Another seed draws other demand. The figures should hardly move.",
        )
