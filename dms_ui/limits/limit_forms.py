"""Adding and removing limits."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from dms_core.model import (
    MAX_FILL_RATE,
    Assortment,
    DmsError,
    FastCeiling,
    GroupCap,
    Limit,
    MinFillRate,
    ModeLock,
    Plan,
    figure,
)
from dms_core.outputs.text import sentences
from dms_core.sheets import in_plain_words
from dms_core.solver import problem_with, tonnes_per_year
from dms_core.store.actions import AddLimits, RemoveLimits
from dms_ui.fields import Range, own_number_field, submit_button
from dms_ui.markdown import plain
from dms_ui.session import Session

#: The plan before the last change of limits, until the page has said what that change did.
_BEFORE = "plan-before-limits"


def list_limits(session: Session) -> None:
    limits = session.work.settings.limits
    if not limits:
        return
    with st.expander("Remove a limit", expanded=len(limits) <= 8):
        for limit in limits[:200]:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                if st.button("Remove", key=f"remove-{hash(repr(limit))}"):
                    _change(session, RemoveLimits, (limit,))
                problem = problem_with(limit, session.assortment)
                st.markdown(
                    f"**Not applied.** {plain(in_plain_words(str(problem)))}"
                    if problem
                    else plain(limit.name)
                )
        if len(limits) > 1 and st.button("Remove all"):
            _change(session, RemoveLimits, session.view.seen.settings.limits)


def _change(session: Session, kind: type[AddLimits | RemoveLimits], limits: tuple[Limit, ...]) -> None:
    kept_tonnes = session.kept_tonnes()
    with suppress(DmsError):
        st.session_state[_BEFORE] = session.plan
    if session.do(kind(limits, kept_tonnes)) and kept_tonnes:
        session.tell("The target keeps its tonnes, and so is now stated as a cap.")
    st.rerun()


def last_change(plan: Plan | None) -> None:
    """Once, what adding or removing limits just did. `plan` is None if there is none now."""
    if (before := st.session_state.pop(_BEFORE, None)) and plan:
        st.success(plain(sentences.change_by_limits(before, plan)))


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
        if submit_button("Add limit", type="primary"):
            problems = [str(problem) for limit in new if (problem := problem_with(limit, session.assortment))]
            if new and not problems:
                _change(session, AddLimits, tuple(new))
            st.error(plain(in_plain_words("\n".join(problems[:20])) or "Fill in the fields above first."))


def _tonnes(session: Session, label: str, probe: GroupCap | FastCeiling) -> float | None:
    try:
        used = tonnes_per_year(probe, session.plan.assortment, session.plan.products.fast_share)
    except DmsError:
        used = None
    tonnes = own_number_field(label, f"limit-{type(probe).__name__}", None, Range(optional=True), usual=used)
    st.caption(
        "There is no current plan to compare with."
        if used is None
        else f"In the current plan: {figure(used, 4)} t a year."
    )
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
    takes = Range(high=round(100 * MAX_FILL_RATE, 6))
    rate = own_number_field("At least, % of demand", "limit-fill-rate", 98.0, takes, help=text)
    return [] if rate is None else [MinFillRate(sku, round(rate / 100, 10)) for sku in skus]
