"""A list as it was understood: its warnings, its notes and its numbers."""

import codecs
from contextlib import suppress

import streamlit as st

from dms_core.inputs.products import exact_csv, model_table
from dms_core.model import Assortment, DmsError, PolicyKind, notes_under
from dms_core.outputs.tables import shown_table
from dms_core.sheets import WARNING, in_plain_words
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.widgets import download

_MOST_ROWS = 2000


def bullets(lines: list[str]) -> str:
    return "\n".join(f"- {plain(in_plain_words(line))}" for line in lines)


def warnings(assortment: Assortment, policy: PolicyKind) -> None:
    if found := [
        note.removeprefix(WARNING)
        for note in notes_under(policy, assortment.notes)
        if note.startswith(WARNING)
    ]:
        st.warning(f"**Worth a look**\n\n{bullets(found)}")


def notes_and_table(assortment: Assortment, policy: PolicyKind) -> None:
    notes = [note for note in notes_under(policy, assortment.notes) if not note.startswith(WARNING)]
    with st.expander("How the list was read: what was defaulted, converted or rounded"):
        st.markdown(bullets([*notes, f"Emissions: {assortment.emission_source}."]))
    table = shown_table(assortment, _MOST_ROWS)
    config = {
        name: st.column_config.NumberColumn(format="localized") for name in table.select_dtypes("number")
    }
    st.dataframe(table, column_config=config, hide_index=True, placeholder="–")
    if len(assortment) > len(table):
        st.caption(f"The first {len(table):,} of {len(assortment):,} products. The download has them all.")
    download(
        "This list in model units (CSV)",
        "model-units.csv",
        lambda: codecs.BOM_UTF8 + exact_csv(model_table(assortment)),
        "tertiary",
    )


def coming_year(session: Session) -> None:
    """Limits that conflict leave no planner, and are reported on every other page."""
    with suppress(DmsError):
        if notes := session.planner.rule.notes:
            st.markdown(f"**What the plan makes of the coming year**\n\n{bullets(list(notes))}")
