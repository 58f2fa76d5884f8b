"""The year so far against its cap, and steering."""

import json
from dataclasses import asdict, replace
from datetime import date
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dms_core.model import MAX_TARGET, TargetKind, YearSoFar, day_of
from dms_core.outputs.charts import track_chart
from dms_core.outputs.text import year_text
from dms_ui import help_texts
from dms_ui.downloads import plan_downloads
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.widgets import answer, figures, follow, show_chart

_TYPED = "year-so-far"
_DAYS: dict[str, Any] = {
    "min_value": date(1971, 1, 1),
    "max_value": date(2101, 12, 31),
    "format": "YYYY-MM-DD",
}


def year_so_far(session: Session) -> tuple[YearSoFar, bool]:
    """The fields, and what they hold. False while no emission has been entered."""
    products, steered, stored = session.assortment, session.settings.year, session.load(_TYPED)
    typed = json.loads(stored) if stored else {}
    typed = asdict(steered) if steered else typed if typed.get("list") == products.name else {}
    today = day_of(typed["today"]) if typed.get("today") and not products.first_day else None
    now = YearSoFar(0, date.max, today).now(products)
    end = day_of(typed["year_end"]) if typed else now.replace(month=12, day=31)

    def keep() -> None:
        emitted, day = st.session_state["year-emitted"], st.session_state.get("year-today")
        year = YearSoFar(
            emitted or 0.0, st.session_state["year-end"] or end, None if products.first_day else day
        )
        entries = asdict(year) | {"emitted_tonnes": emitted, "list": products.name}
        session.save(_TYPED, json.dumps(entries, default=str).encode())
        if steered:
            session.change(year=None if emitted is None else year)

    with st.container(horizontal=True):
        emitted = st.number_input(
            "Emitted so far, t CO2e",
            0.0,
            MAX_TARGET,
            None,
            1.0,
            "%.10g",
            follow("year-emitted", typed.get("emitted_tonnes")),
            help="By the freight of these products since the year began, from your forwarder's reports.",
            on_change=keep,
        )
        st.date_input("The year ends on", key=follow("year-end", end), on_change=keep, **_DAYS)
        if not products.first_day:
            st.date_input("Today", key=follow("year-today", now), on_change=keep, **_DAYS)
    year = steered or YearSoFar(emitted or 0.0, end, today).fixed(products)
    st.caption(plain(year_text.steering_basis(year, products)))
    return year, emitted is not None


def show(session: Session, year: YearSoFar, entered: bool, opening: DeltaGenerator) -> None:
    settings = session.settings
    if not settings.target.kind.is_cap:
        _offer_a_cap(session, opening)
        return
    dossier = replace(session.unsteered, year=year)
    if not (steering := dossier.steering):
        return
    with opening:
        answer(year_text.steering_sentence(steering) if entered else year_text.planned_so_far(steering))
    if entered:
        st.markdown("#### What to change now")
        (st.warning if steering.shortfall_tonnes else st.info)(plain(year_text.steering_advice(steering)))
        figures(year_text.steering_key_figures(steering))
        if settings.year:
            plan_downloads(dossier, session.decimal_comma)
        else:
            cap = session.unsteered.outcome.restated(TargetKind.CAP)
            st.button(
                "Steer the plan to this cap",
                type="primary",
                on_click=session.change,
                kwargs={"target": cap, "year": year},
                help=(
                    "The cap is then fixed in tonnes, and every page and export shows the plan for the rest"
                    " of the year."
                ),
            )
    show_chart(track_chart(steering, entered), help_texts.CHARTS["year-path"])


def _offer_a_cap(session: Session, opening: DeltaGenerator) -> None:
    cap, currency = session.unsteered.outcome.restated(TargetKind.CAP), session.assortment.currency
    with opening:
        answer("A year is tracked against a cap in tonnes, and this target sets none.")
        st.markdown(
            plain(f"It is {session.settings.target.describe(currency)}, which comes to {cap.describe()}.")
        )
        st.button("Track that cap", type="primary", on_click=session.change, kwargs={"target": cap})
