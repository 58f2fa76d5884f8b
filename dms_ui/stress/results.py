"""Results that take a while, kept under the plan they belong to so that no other plan can show them."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TypeVar

import streamlit as st

from dms_core.cache import BoundedCache
from dms_core.model import Target
from dms_core.outputs.text import stress_text
from dms_core.stress import SafeTarget
from dms_core.threads import Progress
from dms_ui.markdown import plain
from dms_ui.progress import progress_bar
from dms_ui.session import Session

_Result = TypeVar("_Result")
_PLANS_REMEMBERED = 4
_PROMISE = "stress-promise"


def _plan_key(session: Session, target: Target | None = None) -> str:
    settings = replace(session.settings, target=target or session.settings.target)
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


def promised_tonnes(session: Session) -> float | None:
    """The figure that the current target was tightened to keep, if it was."""
    stored = session.load(_PROMISE)
    plan_key, tonnes = json.loads(stored) if stored else (None, None)
    return tonnes if plan_key == _plan_key(session) else None


def _keep_promise(session: Session, target: Target, tonnes: float) -> None:
    """Without this note the new cap would be judged by itself, and a still tighter one offered for ever."""
    session.save(_PROMISE, json.dumps([_plan_key(session, target), tonnes]).encode())
    session.change(target=target)


def offer_safer_target(session: Session, safe: SafeTarget) -> None:
    (st.info if safe.reached else st.warning)(plain(stress_text.safe_target_sentence(safe)))
    if safe.needed and safe.reached:
        use = partial(_keep_promise, session, safe.plan.target, safe.limit_tonnes)
        st.button("Use this tighter target", type="primary", on_click=use)
