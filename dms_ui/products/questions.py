"""The ways to answer where a file can be read in more than one."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import streamlit as st

from dms_core.inputs import Role
from dms_core.inputs.columns import IN_HEADERS, PLACE_COLUMNS, PRODUCTION_DAYS
from dms_core.inputs.products import TERMS_IGNORED, carried_timetables
from dms_core.inputs.sales.rows import EVERY_ROW, HOLDS_FORECAST
from dms_core.model import Assortment, named, period_start, quoted
from dms_core.sheets import WARNING, Question, in_plain_words
from dms_core.sheets.plain_text import ENCODING_TITLES, UNNAMED_ENCODING
from dms_ui.markdown import plain
from dms_ui.products import controls
from dms_ui.products.desk import Desk

_PREVIEW_ROWS, _MOST_ANSWERS = 5, 8


def ask(desk: Desk, question: Question, number: int) -> None:
    def answer(*values: str) -> None:
        desk.change(desk.draft.answered(question, *values))

    key = f"answer-{number}-{question.subject}-{question.setting}-{question.entry}"
    with st.container(border=True):
        where = f"Under {quoted(question.column)}: " if question.column else ""
        st.markdown(f":material/help: {plain(in_plain_words(where + question.message))}")
        if question.setting == "columns":
            _preview(desk, question)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if question.several:
                values = [value for value, _ in question.answers]
                chosen = st.multiselect("Rows that count", values, key=key, width=420)
                st.button(
                    "Count these",
                    f"{key}-some",
                    on_click=answer,
                    args=tuple(chosen),
                    type="primary",
                    disabled=not chosen,
                )
                st.button("Count all rows", f"{key}-all", on_click=answer, args=(EVERY_ROW,))
                return
            if question.setting == "places":
                st.text_input(
                    "It means",
                    key=f"{key}-typed",
                    on_change=lambda: answer(st.session_state[f"{key}-typed"]),
                    placeholder="City, Country",
                    width=220,
                )
            for value, title in question.answers[:_MOST_ANSWERS]:
                title = "Each column is a product" if value == IN_HEADERS else title
                st.button(plain(title), f"{key}={value}", on_click=answer, args=(value,), type="primary")
            if question.setting == "columns" and question.entry == PRODUCTION_DAYS:
                as_slow = desk.draft.answered(
                    replace(question, entry="slow_lead_days"), question.answers[0][0]
                )
                title = "No, it is the whole time by the slow mode"
                st.button(title, f"{key}-slow", on_click=desk.change, args=(as_slow,), type="primary")
            if question.setting == "columns" and question.entry in PLACE_COLUMNS:
                st.caption(f"If not, type the {question.entry} above, or choose a lane.", width="content")


def _preview(desk: Desk, question: Question) -> None:
    role = next((each for each in Role if each.subject == question.subject), Role.HISTORY)
    labels = [value for value, _ in question.answers if value and value != IN_HEADERS]
    for each in filter(None, [desk.listed()]) if role is Role.PRODUCTS else desk.layouts(role):
        if set(labels) <= each.table.by_label.keys():
            st.dataframe(each.first_rows(labels, _PREVIEW_ROWS), hide_index=True, width="content")
            return


def encoding(desk: Desk, role: Role, label: str) -> None:
    """The plausible encodings, each with some of the file's cells as they would read."""
    choices = desk.remembered(f"encodings-{role}", lambda: desk.shelf.encodings(desk.draft.files(role)))
    if isinstance(choices, list) and len(choices) > 1:
        titles = {name: f"{preview}  –  {ENCODING_TITLES[name]}" for name, preview in choices}
        now = getattr(desk.draft.settings, role).encoding
        controls.select(desk, label, (role, "encoding"), titles, now)


def offers(desk: Desk, notes: Sequence[str]) -> None:
    """What the files hold besides, and what was guessed, where one click settles it."""
    draft = desk.draft
    doubted = any(note.startswith(WARNING) and UNNAMED_ENCODING in note for note in notes)
    for role in Role:
        if doubted or getattr(draft.settings, role).encoding:
            encoding(desk, role, f"Which of these reads right in the {role.subject or 'list'}?")
    if not draft.forecast and any(HOLDS_FORECAST in note for note in notes):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown("Your files also hold a forecast, which was not counted as sales.", width="stretch")
            both = draft.with_files(Role.FORECAST, draft.history or draft.products)
            st.button("Plan on that forecast", on_click=desk.change, args=(both,))
    if ignored := [note for note in notes if note.startswith(TERMS_IGNORED)]:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(plain(" ".join(ignored)), width="stretch")
            st.button("Plan with them", on_click=desk.set, args=(("ignore_terms",), False))
    if draft.as_stored and desk.in_use:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(
                "This is the list as it was stored, in model units. Its files would now be read differently.",
                width="stretch",
            )
            st.button(
                "Read the files afresh",
                on_click=desk.reopen,
                args=(True,),
                help="You see the result before it is used.",
            )


def timetable_offers(desk: Desk, products: Assortment) -> None:
    """What a stored list was not read with, and a later start for a list without dates."""
    draft, period = desk.draft, products.period
    if draft.settings.ignore_timetables:
        found = desk.remembered("carried-timetables", lambda: carried_timetables(products))
        mapped = draft.settings.products.columns.values()
        if unused := [label for label in found.values() if label not in mapped]:
            with st.container(horizontal=True, vertical_alignment="center", border=True):
                text = "the production times, order cycles, closures or blocked products under"
                st.markdown(plain(f"{TERMS_IGNORED} {text} {named(unused)}."), width="stretch")
                st.button("Plan with these columns", on_click=desk.set, args=(("ignore_timetables",), False))
    began = draft.used_on if products.assumed_first_day and not draft.new_sales else None
    if began and period_start(began, period) != period_start(date.today(), period):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(
                f"The list has no dated sales, so its plan still begins where it did on {began}.",
                width="stretch",
            )
            st.button("Begin the plan today", on_click=desk.change, args=(replace(draft, used_on=None),))
