"""A draft on its way to becoming the list in use."""

import json
from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from dms_core.inputs import Role
from dms_core.inputs.products import Edits, Reading, exact_csv
from dms_core.model import Assortment, InputError, Problem, count
from dms_core.outputs.text import describe_list, lane_text
from dms_core.sheets import Missing, Question
from dms_core.store import Draft
from dms_ui.fields import submit_button
from dms_ui.markdown import plain
from dms_ui.products import (
    controls,
    defaults,
    editor,
    file_columns,
    lane_editor,
    overview,
    questions,
    suppliers,
    supply_terms,
)
from dms_ui.products.desk import LANES_TAB, SUPPLIERS_TAB, TAB, TABS, Desk
from dms_ui.widgets import download

_MOST_LISTED = 6


def review(desk: Desk) -> None:
    result, table = desk.reading(), desk.listed()
    defaults.lane_and_period(desk, result.assortment if isinstance(result, Reading) else None)
    with st.container():
        if desk.draft.shipments and not desk.draft.products:
            _offer_list_in_use(desk)
        if isinstance(result, Reading):
            _ready(desk, result)
        else:
            _not_ready(desk, result)
    draft, reading = desk.draft, result if isinstance(result, Reading) else None
    shows: dict[str, Callable[[], None] | None] = {
        TABS[Role.PRODUCTS]: partial(file_columns.product_columns, desk) if draft.products else None,
        TABS[Role.SHIPMENTS]: partial(file_columns.other_columns, desk, Role.SHIPMENTS)
        if draft.shipments
        else None,
        LANES_TAB: partial(lane_editor.lanes, desk, reading.assortment if reading else None),
        SUPPLIERS_TAB: partial(suppliers.suppliers, desk),
        "Delays and packs": partial(supply_terms.terms, desk, reading.assortment if reading else None),
        "Defaults": partial(defaults.defaults, desk),
        "Emission factors": partial(defaults.factors, desk),
        TABS[Role.HISTORY]: partial(
            file_columns.history_columns, desk, bool(reading and reading.history_has_modes)
        ),
        "Edit rows": (partial(editor.rows, desk, table) if table else _later) if draft.products else None,
        "Result": partial(_result, desk, reading) if reading else _later,
        TABS[Role.FORECAST]: partial(file_columns.other_columns, desk, Role.FORECAST)
        if draft.forecast
        else None,
    }
    offered = {name: show for name, show in shows.items() if show}
    if st.session_state.get(TAB) not in offered:
        st.session_state.pop(TAB, None)
    tabs = st.tabs(list(offered), key=TAB, on_change="rerun")
    place = next((place for place, tab in enumerate(tabs) if tab.open), 0)
    with tabs[place]:
        list(offered.values())[place]()


def _offer_list_in_use(desk: Desk) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "The products are taken from the shipment report. You can also drop their list above.",
            width="stretch",
        )
        if desk.in_use:
            st.button("Add the report to the list in use", on_click=desk.reopen)


def _later() -> None:
    st.caption("This shows once the problems above are mended.")


def _result(desk: Desk, reading: Reading) -> None:
    overview.notes_and_table(reading.assortment, desk.policy_for(reading.assortment))
    settings = json.dumps(desk.draft.settings.to_dict(), indent=2).encode()
    download("These settings, for the command line", "settings.json", lambda: settings, "tertiary")
    if desk.draft.edits != Edits() or desk.draft.new_sales:
        st.caption("They hold neither your edits of rows nor sales added later. A saved scenario holds all.")


def discard_button(desk: Desk) -> None:
    st.button(
        "Discard",
        on_click=desk.change,
        args=(Draft(),),
        help="The list in use stays as it is, and Undo brings these files back.",
    )


def _ready(desk: Desk, reading: Reading) -> None:
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(
            f":green[:material/check_circle:] **Ready.** {plain(describe_list(reading.assortment))}",
            width="stretch",
        )
        wanted = submit_button("Use this list", type="primary")
        discard_button(desk)
    if wanted:
        desk.use(reading.assortment)
    if consequences := desk.consequences(reading.assortment):
        st.caption(f"**What using it will change**\n\n{overview.bullets(consequences)}")
    overview.warnings(reading.assortment, desk.policy_for(reading.assortment))
    _next_steps(desk, reading.assortment)
    questions.offers(desk, reading.assortment.notes)
    questions.timetable_offers(desk, reading.assortment)
    st.caption(f"**What was understood**\n\n{overview.bullets(list(reading.understood))}")
    if reading.skipped:
        with st.expander("The rows that were left out"):
            st.markdown(_listed(reading.skipped))
            _all_problems(reading.skipped)
            _skip_switch(desk)


def _next_steps(desk: Desk, products: Assortment) -> None:
    """To the tabs that tell the plan what it most often lacks."""
    tab = st.session_state.get(TAB)
    with st.container(horizontal=True):
        if lane_text.estimates_sentence(products) and tab != LANES_TAB:
            st.button("See the lanes and enter quotes", icon=":material/route:", on_click=desk.reopen_lanes)
        if not (products.has_production and products.closed) and tab != SUPPLIERS_TAB:
            st.button(
                "Enter production times and closures",
                icon=":material/factory:",
                on_click=desk.reopen_at,
                args=(SUPPLIERS_TAB,),
            )


def _not_ready(desk: Desk, error: InputError) -> None:
    problems = error.problems
    others = [problem for problem in problems if not isinstance(problem, Missing | Question)]
    asked = [problem for problem in problems if isinstance(problem, Question)]
    # What seems to be missing may be in the very column that a question is about.
    if not any(each.setting == "columns" and not each.subject for each in asked):
        defaults.ask_for(desk, [problem for problem in problems if isinstance(problem, Missing)])
    if others:
        title = f"**{count(len(others), 'problem')} to mend.** The list in use has not changed."
        st.error(f"{title}\n\n{_listed(others)}")
    for number, question in enumerate(asked[:_MOST_LISTED]):
        questions.ask(desk, question, number)
    if asked[_MOST_LISTED:]:
        st.caption(f"{count(len(asked) - _MOST_LISTED, 'more question')} will follow.")
    questions.offers(desk, error.notes)
    with st.container(horizontal=True, vertical_alignment="center"):
        if desk.draft.settings.skip_bad_rows or any(
            e.row or e.sku for e in (*others, *(e for e in asked if e.setting == "places"))
        ):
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
