"""An editable table whose entries go into the draft, and whose cells then come from the draft again."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from dms_core.model import DmsError, InputError, number_as_typed
from dms_core.sheets import in_plain_words
from dms_ui.click_gate import expect_another_run
from dms_ui.fields import note_cell_entry
from dms_ui.markdown import plain

#: The row as it was, the column, and what was typed.
CellEdit = tuple[Mapping[str, Any], str, str | None]

_DIGITS = 6


@dataclass
class _Entries:
    #: What the browser held when it last reported, by row and column.
    seen: dict[tuple[int, str], str | None] = field(default_factory=dict)
    message: str = ""
    #: The table as it was when the message was first shown. The message goes when that changes.
    about: pd.DataFrame | None = None


def live_table(
    name: str,
    table: pd.DataFrame,
    config: Mapping[str, Any],
    fixed: Sequence[str],
    edit: Callable[[Sequence[CellEdit]], str],
) -> None:
    """Numbers are shown and typed as text. `edit` returns a remark, if any, or raises `DmsError`."""
    key = f"lane-{name}"
    if key not in st.session_state:
        st.session_state[f"{key}-entries"] = _Entries()
    entries: _Entries = st.session_state[f"{key}-entries"]

    def take_new() -> bool:
        held = _held(key)
        new = [
            (table.iloc[place].to_dict(), column, typed)
            for (place, column), typed in held.items()
            if ((place, column), typed) not in entries.seen.items() and place < len(table)
        ]
        if new:
            try:
                entries.message = edit(new)
                note_cell_entry(was_used=True)
            except DmsError as error:
                entries.message = f"That change was not made. {_reason(error)}"
                note_cell_entry(was_used=False)
            entries.about = None
        entries.seen = held
        return bool(new)

    def edited() -> None:
        take_new()

    # The next input can cut a callback short, and Streamlit does not call it again.
    if take_new():
        st.rerun()
    if entries.about is not None and not entries.about.equals(table):
        entries.message = ""
    entries.about = table
    with st.container():
        if entries.message:
            st.warning(plain(in_plain_words(entries.message)))
    # A new key would cost the table its focus and its scroll position. Under the old one, the browser lays
    # each entry over the data until the data agrees with it. So it is echoed once; the browser then drops it
    # and reports that, and the next run shows what the draft made of it.
    shown = table.map(_as_text).astype("str")
    for (place, column), typed in _held(key).items():
        if place in shown.index:
            shown.at[place, column] = typed
            expect_another_run()
    st.data_editor(
        shown,
        column_config=config,
        disabled=fixed,
        hide_index=True,
        key=key,
        on_change=edited,
        placeholder="",
    )


def _held(key: str) -> dict[tuple[int, str], str | None]:
    rows = st.session_state[key]["edited_rows"] if key in st.session_state else {}
    return {(int(place), column): typed for place, cells in rows.items() for column, typed in cells.items()}


def _as_text(cell: Any) -> str | None:
    if pd.isna(cell):
        return None
    return number_as_typed(cell, _DIGITS) if isinstance(cell, float) else str(cell)


def _reason(error: DmsError) -> str:
    """Without the row and column of the list, which are not this table's."""
    if isinstance(error, InputError):
        return f"{error.problems[0].message} {error.problems[0].remedy}"
    return str(error)
