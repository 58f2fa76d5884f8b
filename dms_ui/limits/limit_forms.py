"""Adding and removing limits."""

from collections.abc import Callable

import streamlit as st

from dms_core.model import (
    MAX_FILL_RATE,
    MAX_TARGET,
    Assortment,
    DmsError,
    FastCeiling,
    GroupCap,
    Limit,
    MinFillRate,
    ModeLock,
    figure,
    with_limits,
)
from dms_core.solver import problem_with, tonnes_per_year
from dms_ui.markdown import plain
from dms_ui.session import Session


def list_limits(session: Session) -> None:
    limits = session.all_limits
    if not limits:
        return
    with st.expander("Remove a limit", expanded=len(limits) <= 8):
        for place, limit in enumerate(limits[:200]):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                rest = tuple(each for each in limits if each != limit)
                st.button(
                    "Remove",
                    key=f"remove-{place}-{hash(limit)}",
                    on_click=session.change,
                    kwargs={"limits": rest},
                )
                problem = problem_with(limit, session.assortment)
                st.markdown(f"**Not applied.** {plain(str(problem))}" if problem else plain(limit.name))
        if len(limits) > 1:
            st.button("Remove all", on_click=session.change, kwargs={"limits": ()})


def add_limit(session: Session) -> None:
    forms: dict[str, Callable[[Session], list[Limit]]] = {
        "Emission cap for a group": _group_cap,
        "Ceiling on fast freight": _fast_ceiling,
        "Lock to one mode": _lock,
        "Minimum fill rate": _fill_rate,
    }
    st.markdown("#### Add a limit")
    kind = st.radio("Kind of limit", list(forms), horizontal=True, label_visibility="collapsed")
    with st.container(width=560):
        new = forms[kind](session)
        if st.button("Add limit", type="primary"):
            problems = [str(problem) for limit in new if (problem := problem_with(limit, session.assortment))]
            if new and not problems:
                session.change(limits=with_limits(session.all_limits, new))
                st.rerun()
            st.error(plain("\n".join(problems[:20]) or "Fill in the fields above first."))


def _tonnes(session: Session, label: str, probe: GroupCap | FastCeiling) -> float | None:
    tonnes = st.number_input(label, 0.0, MAX_TARGET, None, 1.0, "%.10g")
    try:
        st.caption(
            "In the current plan:"
            f" {figure(tonnes_per_year(probe, session.assortment, session.plan.products.fast_share), 4)} t a"
            " year."
        )
    except DmsError:
        st.caption("There is no current plan to compare with.")
    return tonnes


def _group_cap(session: Session) -> list[Limit]:
    assortment = session.assortment
    if not assortment.groupings:
        st.info("The list has no column to group by. Add one, such as category or supplier, under Products.")
        return []
    column = st.selectbox("Column", assortment.groupings)
    value = st.selectbox(
        "Group", sorted(set(assortment.carried[column])), format_func=lambda text: text or "(empty)"
    )
    tonnes = _tonnes(session, "At most, t CO2e a year", GroupCap(column, value, 0))
    return [] if tonnes is None else [GroupCap(column, value, tonnes)]


def _fast_ceiling(session: Session) -> list[Limit]:
    if problem_with(FastCeiling(0), session.assortment):
        st.info("This needs every product's weight. Add a column weight_kg under Products.")
        return []
    tonnes = _tonnes(session, "At most, tonnes of goods a year by the fast mode", FastCeiling(0))
    return [] if tonnes is None else [FastCeiling(tonnes)]


def _products(assortment: Assortment, form: str) -> list[str]:
    return st.multiselect("Products", assortment.sku, format_func=assortment.title, key=f"products-to-{form}")


def _lock(session: Session) -> list[Limit]:
    skus, mode = (
        _products(session.assortment, "lock"),
        st.radio("Only by", ["Slow mode", "Fast mode"], horizontal=True),
    )
    return [ModeLock(sku, "slow" if mode == "Slow mode" else "fast") for sku in skus]


def _fill_rate(session: Session) -> list[Limit]:
    skus = _products(session.assortment, "serve")
    text = "The share of demand that is served from stock, without waiting."
    rate = st.number_input("At least, % of demand", 0.0, 100 * MAX_FILL_RATE, 98.0, 0.5, help=text)
    return [MinFillRate(sku, round(rate / 100, 6)) for sku in skus]
