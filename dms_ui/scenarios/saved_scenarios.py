"""Saving, comparing, opening and exchanging scenarios."""

import itertools
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dms_core.cache import BoundedCache
from dms_core.model import DmsError
from dms_core.outputs.files import exports
from dms_core.outputs.tables import scenario_tables
from dms_core.store import MAX_NAME_LENGTH, Scenario, Workspace, read_scenario, scenario_bytes
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.widgets import answer, download, download_table, show_table, show_words

_MOST_COMPARED = 6
_READ: BoundedCache[Scenario] = BoundedCache(100_000, lambda scenario: len(scenario.assortment) + 1000)


def show(session: Session, opening: DeltaGenerator) -> None:
    workspace = session.workspace
    left, right = st.columns(2, gap="large")
    with left:
        _save(session)
    with right:
        _upload(session)
    stamps = workspace.scenarios() if workspace else {}
    if not workspace or not stamps:
        with opening:
            answer("Save the current plan under a name, change the target, and save again to compare.")
        return

    st.markdown("#### Side by side")
    names = list(stamps)
    chosen = st.multiselect("Scenarios to compare", names, names[-3:], max_selections=_MOST_COMPARED)
    scenarios = [each for name in chosen if (each := _read(workspace, name, stamps[name]))]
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
    _manage(session, workspace, stamps)


def _read(workspace: Workspace, name: str, stamp: str) -> Scenario | None:
    try:
        return _READ.get_or_make((workspace.id, name, stamp), lambda: read_scenario(workspace.scenario(name)))
    except DmsError as error:
        st.error(plain(f"'{name}': {error}"))
        return None


def _save(session: Session) -> None:
    with st.form("save", border=False):
        name = st.text_input(
            "Name for the current plan", max_chars=MAX_NAME_LENGTH, placeholder="For example: Board proposal"
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            wanted = st.form_submit_button("Save scenario", type="primary", disabled=not session.workspace)
            overwrite = st.checkbox("Replace one of the same name")
    if wanted and session.workspace:
        try:
            scenario = Scenario(name, session.settings, session.dossier.outcome, session.source)
            session.workspace.add_scenario(scenario.name, scenario_bytes(scenario), replace=overwrite)
            st.success(plain(f"Saved '{scenario.name}'."))
        except DmsError as error:
            st.error(plain(str(error)))


def _upload(session: Session) -> None:
    file = st.file_uploader("Add a scenario file", ["json"], disabled=not session.workspace)
    if not file or not session.workspace:
        return
    try:
        if st.session_state.get("scenario-added", (None,))[0] != file.file_id:
            scenario, taken = read_scenario(file.getvalue()), session.workspace.scenarios()
            numbered = (f"{scenario.name[: MAX_NAME_LENGTH - 8]} ({number})" for number in itertools.count(2))
            name = next(name for name in itertools.chain([scenario.name], numbered) if name not in taken)
            renamed = Scenario(name, scenario.settings, scenario.outcome, scenario.source)
            session.workspace.add_scenario(renamed.name, scenario_bytes(renamed))
            st.session_state["scenario-added"] = file.file_id, renamed.name
        st.success(plain(f"Added '{st.session_state['scenario-added'][1]}'. Open it below to work with it."))
    except DmsError as error:
        st.error(plain(str(error)))


def _manage(session: Session, workspace: Workspace, stamps: dict[str, str]) -> None:
    st.markdown("#### Open, download or delete")
    name = st.selectbox("Scenario", list(reversed(stamps)), width=480)
    scenario = _read(workspace, name, stamps[name])
    with st.container(horizontal=True):
        with st.popover("Open", icon=":material/folder_open:", disabled=not scenario):
            st.markdown(
                "Its product list, target and limits take the place of the ones in use. Save those first if"
                " you need them."
            )
            if st.button("Open this scenario", type="primary") and scenario:
                st.session_state["scenario-opened"] = scenario
                session.use(scenario.assortment, scenario.source, scenario.settings)
        download("Download", exports.file_name(f"scenario {name}", "json"), lambda: workspace.scenario(name))
        with st.popover("Delete", icon=":material/delete:"):
            st.button(
                "Delete this scenario", type="primary", on_click=workspace.delete_scenario, args=(name,)
            )
    if opened := st.session_state.pop("scenario-opened", None):
        st.success(plain(f"'{opened.name}' is now in use on every page."))
        plan = replace(session.dossier, approach=opened.outcome.plan.approach).outcome.plan
        if drift := opened.drift(plan):
            st.warning(plain(drift))
