"""Steady levels on fresh demand and on the whole history, and any plan in a changed world."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dms_core.model import count
from dms_core.outputs.charts import stress_charts
from dms_core.outputs.tables import stress_tables
from dms_core.outputs.text import KeyFigure, stress_text
from dms_core.stress import (
    CONFIDENCE,
    Factor,
    FreshYears,
    fresh_years,
    is_quick,
    replay_history,
    safe_target,
    sensitivity,
)
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.stress.results import offer_safer_target, result_of, tonnes_to_keep, year_under_way
from dms_ui.widgets import answer, download_table, figures, show_chart, show_charts


def fresh_demand(session: Session) -> None:
    plan = session.plan
    work = partial(fresh_years, plan, session.settings.seed)
    with result_of(session, "Replaying the plan", work, "Replay the plan", unasked=is_quick(plan)) as test:
        if test is None:
            answer(
                f"The plan states {stress_text.tonnes(plan.emission_tonnes_per_year)} a year for "
                f"{count(len(plan.assortment), 'product')}. Replay it on fresh demand to see if that holds."
            )
            return
        if not (session.dossier.year or session.dossier.so_far):
            test = replace(test, promised_tonnes=tonnes_to_keep(session))
        answer(stress_text.replay_sentence(test))
        figures({name: KeyFigure(value) for name, value in stress_text.replay_figures(test).items()})
        chart, advice = st.columns([3, 2])
        with chart:
            show_chart(stress_charts.years_chart(test))
        with advice:
            offer = st.container()
            st.caption(plain(stress_text.replay_detail(test)))
            by_product = stress_tables.products_table(plan, test.products)
            download_table("Stated and realised, by product", "replay-products", by_product)
            with offer:
                _tighter_target(session, test)


def arithmetic(session: Session) -> None:
    """The replay on random demand, where a history has already said what real years do."""
    plan = session.plan
    st.markdown("#### Is the simulator's arithmetic right?")
    work = partial(fresh_years, plan, session.settings.seed)
    with result_of(session, "Replaying the plan", work, "Replay the plan", unasked=is_quick(plan)) as test:
        if test:
            st.markdown(plain(stress_text.replay_sentence(test)))
            by_product = stress_tables.products_table(plan, test.products)
            download_table("Stated and realised, by product", "replay-products", by_product)


def _tighter_target(session: Session, test: FreshYears) -> None:
    st.markdown("#### Will it hold every year?")
    if year_under_way(session):
        return
    if test.promised_tonnes is not None:
        st.markdown(plain(f"The year is held against {stress_text.tonnes(test.promised_tonnes)}."))
    elif test.chance_over_limit:
        st.markdown(f"The {stress_text.limit_name(test)} is a long-run average. A busy year emits more.")
    with result_of(
        session,
        "Searching for a safer target",
        partial(safe_target, session.planner, test),
        f"Find the target that holds in {CONFIDENCE:.0%} of years",
        unasked=is_quick(test.plan) or test.chance_over_limit <= 1 - CONFIDENCE,
        variant=test.limit_tonnes,
    ) as safe:
        if safe is None:
            return
        offer_safer_target(session, safe)


def true_history(session: Session) -> None:
    plan = session.plan
    st.markdown("#### What do these levels do on all your sales?")
    if not plan.assortment.has_history:
        st.markdown(
            "Real demand has trends and seasons, which simulated demand lacks. Add a sales history on the "
            "Products page to back-test the plan on it."
        )
        return
    work, quick = partial(replay_history, plan, session.settings.seed), is_quick(plan)
    with result_of(session, "Replaying the history", work, "Replay the history", unasked=quick) as history:
        if history is None:
            return
        chart, words = st.columns([3, 2])
        with chart:
            show_chart(stress_charts.history_chart(history))
        with words:
            st.markdown(f"**{plain(stress_text.history_sentence(history))}**")
            st.markdown(plain(stress_text.history_detail(history)))
            with st.container(horizontal=True, gap="medium"):
                download_table("Totals", "history-replay-totals", stress_tables.history_table(history))
                by_product = stress_tables.history_products_table(history)
                download_table("By product", "history-replay-products", by_product)


def closed_canals(session: Session) -> None:
    canals = [factor for factor in Factor if factor.is_canal and factor.bears_on(session.assortment)]
    for canal in canals:
        st.markdown(f"#### What if the {canal.label} closes?")
        work = partial(sensitivity, session.planner, session.plan, [canal])
        with result_of(session, f"Closing the {canal.label}", work, f"Close the {canal.label}") as result:
            if result:
                st.markdown(plain(" ".join(stress_text.closure_sentences(result))))
                download_table("This case as CSV", canal.value, stress_tables.sensitivity_table(result))


def changed_world(session: Session) -> None:
    plan = session.plan
    st.markdown("#### What if the world changes?")
    same = "target" if plan.cap_kg_per_period is None else "cap in tonnes"
    late = "the share of ships on time, " * Factor.ON_TIME.bears_on(session.assortment)
    st.markdown(
        f"Demand, its swings, the slow lead time, {late}the fast freight price, the service level and the "
        "emission factors change one at a time. Each case is shown with this plan kept, and with a new plan "
        f"under the same {same}. Most cases simulate the whole list again, so this takes a while."
    )
    work = partial(sensitivity, session.planner, plan, Factor)
    with result_of(session, "Changing one factor at a time", work, "Run the what-ifs") as result:
        if result is None:
            return
        st.markdown(f"**{plain(stress_text.sensitivity_sentence(result))}**")
        for sentence in stress_text.obstacle_sentences(result):
            st.warning(plain(sentence))
        show_charts(stress_charts.tornado_charts(result))
        labels = {factor.label: factor for factor in result.factors}
        factor = labels[st.radio("One factor in depth", labels, horizontal=True, key="stress-factor")]
        st.caption(factor.meaning + ("" if result.cap_tonnes is None else " An open marker is over the cap."))
        show_charts(stress_charts.factor_charts(result, factor))
        download_table("All cases as CSV", "sensitivity", stress_tables.sensitivity_table(result))
