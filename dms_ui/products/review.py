"""A draft on its way to becoming the list in use."""

import json
from collections.abc import Sequence

import pandas as pd
import streamlit as st

from dms_core.inputs.products import Reading, exact_csv
from dms_core.model import InputError, Problem, count
from dms_core.outputs.text import describe_list
from dms_core.sheets import Missing, Question
from dms_core.store import Draft
from dms_ui.markdown import plain
from dms_ui.products import controls, defaults, editor, file_columns, overview, questions
from dms_ui.products.desk import TAB, Desk
from dms_ui.widgets import download

_MOST_LISTED = 6


def review(desk: Desk) -> None:
    result, table = desk.reading(), desk.listed()
    defaults.lane_and_period(desk, result.assortment if isinstance(result, Reading) else None)
    with st.container():
        if isinstance(result, Reading):
            _ready(desk, result)
        else:
            _not_ready(desk, result)
    names = ["Columns", "Defaults", "Emission factors", "Sales history", "Edit rows", "Result"]
    names += ["Forecast"] * bool(desk.draft.forecast)
    tabs = st.tabs(names, key=TAB, on_change="rerun")
    with next((tab for tab in tabs if tab.open), tabs[0]):
        if tabs[1].open:
            defaults.defaults(desk)
        elif tabs[2].open:
            defaults.factors(desk)
        elif tabs[3].open:
            file_columns.history_columns(desk, isinstance(result, Reading) and result.history_has_modes)
        elif tabs[4].open and table:
            editor.rows(desk, table)
        elif tabs[5].open and isinstance(result, Reading):
            overview.notes_and_table(result.assortment, desk.policy_for(result.assortment))
            settings = json.dumps(desk.draft.settings.to_dict(), indent=2).encode()
            download("These settings, for the command line", "settings.json", lambda: settings, "tertiary")
        elif tabs[4].open or tabs[5].open:
            st.caption("This shows once the problems above are mended.")
        elif tabs[-1].open:
            file_columns.forecast_columns(desk)
        else:
            file_columns.product_columns(desk)


def discard_button(desk: Desk) -> None:
    st.button("Discard", on_click=desk.change, args=(Draft(),), help="The list in use stays as it is.")


def _ready(desk: Desk, reading: Reading) -> None:
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(
            f":green[:material/check_circle:] **Ready.** {plain(describe_list(reading.assortment))}",
            width="stretch",
        )
        if st.button("Use this list", type="primary"):
            desk.use(reading.assortment, desk.draft)
        discard_button(desk)
    overview.warnings(reading.assortment, desk.policy_for(reading.assortment))
    questions.offers(desk, reading.assortment.notes)
    st.caption(f"**What was understood**\n\n{overview.bullets(list(reading.understood))}")
    if reading.skipped:
        with st.expander("The rows that were left out"):
            st.markdown(_listed(reading.skipped))
            _all_problems(reading.skipped)
            _skip_switch(desk)


def _not_ready(desk: Desk, error: InputError) -> None:
    problems = error.problems
    others = [problem for problem in problems if not isinstance(problem, Missing | Question)]
    defaults.ask_for(desk, [problem for problem in problems if isinstance(problem, Missing)])
    if others:
        title = f"**{count(len(others), 'problem')} to mend.** The list in use has not changed."
        st.error(f"{title}\n\n{_listed(others)}")
    for number, question in enumerate(problem for problem in problems if isinstance(problem, Question)):
        questions.ask(desk, question, number)
    questions.offers(desk, error.notes)
    with st.container(horizontal=True, vertical_alignment="center"):
        if desk.draft.settings.skip_bad_rows or any(problem.row for problem in others):
            _skip_switch(desk)
        _all_problems(others)
        discard_button(desk)


def _skip_switch(desk: Desk) -> None:
    controls.switch(desk, "Go on without the bad rows", ("skip_bad_rows",), desk.draft.settings.skip_bad_rows)


def _listed(problems: Sequence[Problem]) -> str:
    return overview.bullets([str(problem) for problem in problems[:_MOST_LISTED]])


def _all_problems(problems: Sequence[Problem]) -> None:
    if len(problems) > _MOST_LISTED:
        rows = [(each.row, each.column, each.message, each.remedy) for each in problems]
        table = pd.DataFrame(rows, columns=["Row", "Column", "Problem", "Remedy"]).astype({"Row": "Int64"})
        with st.popover(f"All {len(problems):,} problems"):
            st.dataframe(table, hide_index=True, placeholder="", width=900)
            download("As CSV", "problems.csv", lambda: exact_csv(table), "tertiary")
