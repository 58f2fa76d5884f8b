"""Results that take a while, kept under the plan they belong to so that no other plan can show them."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

import streamlit as st

from dms_core.cache import BoundedCache
from dms_core.model import Target
from dms_core.outputs.text import steering_text, stress_text
from dms_core.store import Tightened
from dms_core.store.actions import TightenTarget
from dms_core.stress import SafeTarget
from dms_core.threads import Progress
from dms_ui.markdown import plain
from dms_ui.progress import progress_bar
from dms_ui.session import Session

_Result = TypeVar("_Result")
_PLANS_REMEMBERED = 4


def _plan_key(session: Session, target: Target | None = None) -> str:
    settings = replace(session.settings, target=target or session.plan.target)
    return hashlib.sha256(ascii((session.assortment.fingerprint, settings)).encode()).hexdigest()


@contextmanager
def result_of(
    session: Session,
    label: str,
    work: Callable[[Progress], _Result],
    button: str,
    *,
    unasked: bool = False,
    variant: object = None,
) -> Iterator[_Result | None]:
    """Gives the result for the current plan, or None with a button that asks for it.

    What the block draws is taken off the screen before any work starts. `variant` is whatever besides
    the plan the result depends on.
    """
    results: BoundedCache[_Result] = st.session_state.setdefault(
        f"stress {label}", BoundedCache(_PLANS_REMEMBERED)
    )
    key = _plan_key(session), variant
    body, control = st.empty(), st.empty()
    # With the plan in its key, a click meant for one plan cannot start work on the next.
    if results.get(key) is None and (
        unasked or control.button(button, key=f"{label} {key}", icon=":material/play_arrow:")
    ):
        with control.container():
            if not unasked:
                st.button("Stop", key=f"stop {label}", icon=":material/stop:")  # any rerun ends the work
            with progress_bar(f"{label}, percent done") as show:
                results.get_or_make(key, lambda: work(lambda done, total: show(100 * done // total, 100)))
        control.empty()
    with body.container():
        yield results.get(key)


def tonnes_to_keep(session: Session) -> float | None:
    """The promised cap; else the figure that the current target was tightened to keep, if it was."""
    if promise := session.settings.promise:
        return promise.cap_tonnes
    tightened = session.work.tightened
    return tightened.tonnes if tightened and tightened.plan_key == _plan_key(session) else None


def offer_safer_target(session: Session, safe: SafeTarget) -> None:
    (st.info if safe.reached else st.warning)(plain(stress_text.safe_target_sentence(safe)))
    if safe.needed and safe.reached:
        # Without this note the new cap would be judged by itself, and a still tighter one offered for ever.
        to_keep = Tightened(_plan_key(session, safe.plan.target), safe.limit_tonnes)
        tighten = TightenTarget(safe.plan.target, to_keep)
        st.button("Use this tighter target", type="primary", on_click=session.doing(tighten))


def year_under_way(session: Session) -> bool:
    """Once part of a promised year has passed, this says how it stands, in place of a tighter target."""
    dossier = session.dossier
    if dossier.steering:
        st.info(plain(f"{dossier.aim()} {steering_text.steered_plan(dossier.steering)}"))
    elif dossier.so_far:
        st.info(plain(f"{dossier.promise_beside()} Track the year says what to change."))
    return bool(dossier.year or dossier.so_far)
