"""Saving, comparing, opening and exchanging scenarios."""

import itertools
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dms_core.cache import BoundedCache
from dms_core.model import DmsError
from dms_core.outputs.files import exports
from dms_core.outputs.tables import scenario_tables
from dms_core.outputs.text import change_text
from dms_core.sheets import in_plain_words
from dms_core.store import MAX_NAME_LENGTH, KeptDocument, Scenario, read_scenario, scenario_bytes
from dms_core.store.actions import DeleteScenario, OpenScenario, SaveScenario
from dms_ui.fields import all_understood
from dms_ui.markdown import plain
from dms_ui.products.overview import bullets
from dms_ui.session import Session
from dms_ui.widgets import answer, download, download_table, show_table, show_words

_MOST_COMPARED = 6
_TURN, _OPENED = "scenario-file-turn", "scenario-opened"
#: Keyed on content.
_READ: BoundedCache[Scenario] = BoundedCache(100_000, lambda scenario: len(scenario.assortment) + 1000)


def show(session: Session, opening: DeltaGenerator) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        _save(session)
    with right:
        _upload(session)
    saved = {each.name: each for each in session.work.scenarios}
    if not saved:
        with opening:
            answer("Save the current plan under a name, change the target, and save again to compare.")
        return

    st.markdown("#### Side by side")
    names = list(saved)
    chosen = st.multiselect("Scenarios to compare", names, names[-3:], max_selections=_MOST_COMPARED)
    scenarios = [each for name in chosen if (each := _read(session, saved[name]))]
    with opening:
        answer(scenario_tables.verdict(scenarios))
    if scenarios:
        table = scenario_tables.side_by_side(scenarios)
        show_words(table)
        download_table("This table as CSV", "scenarios", table, with_source=False)
    if len(scenarios) > 1:
        differences = scenario_tables.differences(scenarios)
        st.markdown(f"#### Products whose policy differs: {len(differences):,}")
        if len(differences):
            show_table(differences, "differences", with_source=False)
    st.markdown("#### Open, download or delete")
    _manage(session, saved[st.selectbox("Scenario", names[::-1], width=480)])


def _read(session: Session, document: KeptDocument) -> Scenario | None:
    try:
        return _READ.get_or_make(document.key, lambda: read_scenario(session.view.content_of(document)))
    except DmsError as error:
        st.error(plain(f"'{document.name}': {error}"))
        return None


def _kept(session: Session, scenario: Scenario) -> KeptDocument:
    return KeptDocument.of(scenario.name, scenario_bytes(scenario), scenario.source, session.view.keep)


def _save(session: Session) -> None:
    with st.form("save", border=False):
        name = st.text_input(
            "Name for the current plan", max_chars=MAX_NAME_LENGTH, placeholder="For example: Board proposal"
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            wanted = st.form_submit_button("Save scenario", type="primary")
            overwrite = st.checkbox("Replace one of the same name")
    if not (wanted and all_understood()):
        return
    try:
        scenario = Scenario(name, session.settings, session.dossier.outcome, session.source)
    except DmsError as error:
        st.error(plain(in_plain_words(str(error))))
        return
    if session.do(SaveScenario(_kept(session, scenario), may_replace=overwrite)):
        session.tell(f"Saved '{scenario.name}'.")
    st.rerun()


def _upload(session: Session) -> None:
    turn = st.session_state.get(_TURN, 0)
    if not (file := st.file_uploader("Add a scenario file", ["json"], key=f"scenario-file-{turn}")):
        return
    try:
        scenario = read_scenario(file.getvalue())
    except DmsError as error:
        st.error(plain(str(error)))
        return
    session.catch_up()
    own = session.work.scenario(scenario.name)
    if own and session.view.item(own.key) == file.getvalue():
        session.tell(f"'{scenario.name}' is saved here already, so nothing has changed.")
    else:
        numbered = (f"{scenario.name[: MAX_NAME_LENGTH - 8]} ({number})" for number in itertools.count(2))
        name = next(
            each for each in itertools.chain([scenario.name], numbered) if not session.work.scenario(each)
        )
        if session.do(SaveScenario(_kept(session, replace(scenario, name=name)), is_plan_in_use=False)):
            session.tell(f"Added '{name}'. Open it below to work with it.")
    st.session_state[_TURN] = turn + 1
    st.rerun()


def _manage(session: Session, document: KeptDocument) -> None:
    """Each button's key names its scenario, so that a click meant for one cannot reach the next."""
    scenario, name, view = _read(session, document), document.name, session.view
    with st.container(horizontal=True):
        with st.popover("Open", icon=":material/folder_open:", disabled=not scenario):
            if scenario:
                _open(session, scenario, document.key)
        download("Download", exports.file_name(f"scenario {name}", "json"), lambda: view.content_of(document))
        with st.popover("Delete", icon=":material/delete:", key=f"ask-to-delete-{document.key}"):
            st.markdown(plain(f"This deletes '{name}'. Undo brings it back."))
            if st.button("Delete this scenario", key=f"delete-{document.key}", type="primary"):
                if session.do(DeleteScenario(name)):
                    session.tell(f"Deleted the scenario '{name}'. Undo brings it back.")
                st.rerun()
    if opened := st.session_state.pop(_OPENED, None):
        st.success(plain(f"'{opened.name}' is now in use on every page."))
        is_steered_alike = opened.is_steered_as(session.settings)
        plan = session.dossier.by(opened.outcome.plan.approach).outcome.plan
        if not is_steered_alike:
            st.warning("It was steered on other figures than yours, so the plan is not the saved one.")
        elif drift := opened.drift(plan):
            st.warning(plain(drift))


def _open(session: Session, scenario: Scenario, key: str) -> None:
    old, settings, tracking = session.replaced_by(scenario.assortment)
    lines = change_text.opened_scenario(scenario, old, settings)
    st.markdown(f"**What opening it will change**\n\n{bullets(lines)}")
    with_promise = False
    if promise := scenario.promise:
        label = plain(f"Also take over its promise, {promise.describe()}, and its tonnes so far")
        is_free = not tracking.promise
        with_promise = st.checkbox(label, is_free, key=f"with-promise-{key}-{is_free}")
    if st.button("Open this scenario", key=f"open-{key}", type="primary"):
        document = session.view.keep_list(scenario.assortment, scenario.source)
        if session.do(OpenScenario(scenario, document, old, with_promise)):
            st.session_state[_OPENED] = scenario
        st.rerun()
