"""The year so far against its cap: the promise, the tonnes emitted, and steering."""

from datetime import date
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dms_core.outputs.charts import track_chart
from dms_core.outputs.text import change_text, steering_text
from dms_core.store.actions import (
    CarryOverPromise,
    EnterEmitted,
    MakePromise,
    SetToday,
    SetYearEnd,
    Steer,
    WithdrawPromise,
)
from dms_ui import help_texts
from dms_ui.downloads import plan_downloads
from dms_ui.fields import Range, control, number_field, submit_button
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.widgets import answer, figures, show_chart

_DAYS: dict[str, Any] = {
    "min_value": date(1971, 1, 1),
    "max_value": date(2101, 12, 31),
    "format": "YYYY-MM-DD",
}


def has_idle_promise(session: Session) -> bool:
    return session.work.tracking.promise is not None and session.tracking.promise is None


def settle_idle_promise(session: Session) -> None:
    answer(change_text.idle_promise(session.work.tracking))
    st.markdown("The list in use is another one, so that promise is not applied to it.")
    with st.container(horizontal=True):
        carry = CarryOverPromise(session.assortment.name)
        st.button("Keep it for this list", on_click=session.doing(carry))
        st.button("Withdraw it", on_click=session.doing(WithdrawPromise()))


def year_so_far(session: Session) -> None:
    products, tracking = session.assortment, session.tracking
    is_up_to_date = tracking.is_up_to_date(products)

    def emitted(tonnes: float | None) -> None:
        if session.do(EnterEmitted(products, tonnes)) and tonnes is None and tracking.steering:
            session.tell("Without the emission so far, the plan is no longer steered.")

    def promised(tonnes: float | None) -> None:
        session.do(WithdrawPromise() if tonnes is None else MakePromise(products, tonnes))

    with st.container(horizontal=True):
        number_field(
            "Emitted so far, t CO2e",
            "year-emitted",
            tracking.emitted_tonnes if is_up_to_date else None,
            emitted,
            Range(optional=True),
            usual=tracking.emitted_tonnes or tracking.promised_tonnes,
            help="By the freight of these products since the year began, from your forwarder's reports.",
            disabled=tracking.is_over(products),
        )
        number_field(
            "Promised cap, t CO2e",
            "year-promise",
            tracking.promised_tonnes,
            promised,
            Range(optional=True),
            placeholder="None yet",
            help="For the whole year. No target, limit or upload moves it. Clear it to withdraw the promise.",
        )
    with st.container(horizontal=True):
        wiring = control("year-end", tracking.year_end, lambda day: _end_year_on(session, day))
        st.date_input("The year ends on", **wiring, **_DAYS)
        if not products.first_day:
            wiring = control("year-today", tracking.now(products), lambda day: _set_today(session, day))
            st.date_input("Today", **wiring, **_DAYS)
    if tracking.is_over(products):
        return
    st.caption(plain(steering_text.steering_basis(tracking.year(products), products)))
    if tracking.emitted_tonnes is not None and not is_up_to_date:
        st.warning(plain(steering_text.ask_for_tonnes(tracking.year(products), products)))


def _set_today(session: Session, day: date | None) -> None:
    session.do(SetToday(session.assortment, None if day == date.today() else day))


def _end_year_on(session: Session, day: date | None) -> None:
    before = session.tracking
    if day is None:
        return
    is_done, after = session.do(SetYearEnd(session.assortment, day)), session.tracking
    if is_done and after.emitted_tonnes == 0 and after.counted_to != before.counted_to:
        session.tell(steering_text.new_year(session.tracking))


def show(session: Session, opening: DeltaGenerator) -> None:
    products, tracking = session.assortment, session.tracking
    if tracking.is_over(products):
        with opening:
            answer(steering_text.year_is_over(tracking))
            next_end = tracking.next_year_end
            st.button(
                f"Start the year to {next_end}",
                type="primary",
                on_click=_end_year_on,
                args=(session, next_end),
            )
        return
    dossier = session.dossier
    if not tracking.promise and not dossier.target.kind.is_cap:
        _offer_a_cap(session, opening)
        return
    steering, entered = dossier.tracked(tracking.year(products)), tracking.emitted_tonnes is not None
    in_force = dossier.year is not None
    with opening:
        answer(
            steering_text.steering_sentence(steering, in_force)
            if entered
            else steering_text.planned_so_far(steering)
        )
        if not tracking.promise:
            st.caption("That cap is the target's, and moves with it until you promise one or steer to it.")
    if entered:
        st.markdown("#### What steering changes" if in_force else "#### What to change now")
        advice = steering_text.steering_advice(steering, in_force)
        (st.warning if steering.shortfall_tonnes else st.info)(plain(advice))
        figures(steering_text.steering_key_figures(steering))
        if in_force:
            plan_downloads(dossier, session.decimal_comma)
        else:
            _steer_button(session)
    show_chart(track_chart(steering, entered), help_texts.CHARTS["year-path"])


def _steer_button(session: Session) -> None:
    text = "The cap is then a promise, and every page and export shows the plan for the rest of the year."
    if submit_button("Steer the plan to this cap", type="primary", help=text):
        if session.tracking.promise:
            session.do(Steer(True))
        else:
            session.do(MakePromise(session.assortment, session.dossier.cap_to_promise, and_steer=True))
        st.rerun()


def _offer_a_cap(session: Session, opening: DeltaGenerator) -> None:
    products, dossier = session.assortment, session.dossier
    with opening:
        answer("A year is tracked against a cap in tonnes, and this target sets none.")
        st.markdown(
            plain(steering_text.target_as_cap(dossier.target, dossier.cap_to_promise, products.currency))
        )
        promise = MakePromise(products, dossier.cap_to_promise)
        st.button("Track that cap", type="primary", on_click=session.doing(promise))
