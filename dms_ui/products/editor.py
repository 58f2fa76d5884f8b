"""The table to edit, add and delete rows in."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from dms_core.inputs import Understood
from dms_core.inputs.columns import BUYING, CAN_ORDER, LAST_SALE_DAY, PRODUCT_COLUMNS
from dms_core.inputs.products import Edits, editable, typed_cell
from dms_core.model import DmsError
from dms_core.store import ENDING_COLUMNS, with_ending_columns
from dms_ui.fields import note_cell_entry
from dms_ui.markdown import plain
from dms_ui.products.desk import Desk

_SLOT, _REFUSED = "products-editor", "products-editor-refused"


@dataclass
class _Sitting:
    """Streamlit drops an editor's changes when its data changes, so the data stays as it was first shown."""

    key: str
    about: tuple
    before: Edits
    latest: Edits
    cells: pd.DataFrame


def rows(desk: Desk, listed: Understood) -> None:
    draft, table = desk.draft, with_ending_columns(listed, desk.draft.edits)
    about = draft.products, draft.settings.products
    sitting: _Sitting | None = st.session_state.get(_SLOT)
    if (
        not sitting
        or sitting.key not in st.session_state
        or (sitting.about, sitting.latest) != (about, draft.edits)
    ):
        cells = editable(draft.edits.apply(table), listed.parts, draft.settings.products.decimal)
        cells = cells[_endings_in_view(list(cells), listed)]
        turn = st.session_state["editor-turn"] = st.session_state.get("editor-turn", 0) + 1
        sitting = st.session_state[_SLOT] = _Sitting(f"editor-{turn}", about, draft.edits, draft.edits, cells)
    labels = {f"c{place}": label for place, label in enumerate(sitting.cells)}
    numbers = sitting.cells.index.tolist()

    def typed(cells: dict[str, Any], before: Mapping[str, str]) -> dict[str, Any]:
        by_label = {labels[key]: text for key, text in cells.items() if key in labels}
        return {
            label: typed_cell(listed.parts, label, text, before.get(label, ""))
            for label, text in by_label.items()
        }

    def edited() -> None:
        done = st.session_state[sitting.key]
        try:
            changed = {
                numbers[int(place)]: typed(cells, sitting.cells.iloc[int(place)].to_dict())
                for place, cells in done["edited_rows"].items()
            }
            added = [typed(cells, {}) for cells in done["added_rows"]]
        except DmsError as error:
            st.session_state[_REFUSED] = str(error)
            st.session_state.pop(_SLOT, None)
            note_cell_entry(was_used=False)
            return
        note_cell_entry(was_used=True)
        deleted = [numbers[place] for place in done["deleted_rows"]]
        sitting.latest = sitting.before.followed_by(table, changed, added, deleted)
        desk.change(replace(desk.draft, edits=sitting.latest))

    st.caption(
        "Double-click a cell to change it. Add a product in the last row; tick a row and press Delete to "
        "remove it. Your file itself is not changed. A product that cannot be ordered is sold down, and a"
        " last day of sale is typed as 2027-03-31."
    )
    config: dict[str, Any] = {"row": st.column_config.NumberColumn("Row", disabled=True, format="%d")}
    # A column for numbers would drop a typed comma, and make 25 of 2,5.
    config |= {key: st.column_config.TextColumn(label) for key, label in labels.items()}
    for key, label in labels.items():
        if label in ENDING_COLUMNS and label not in listed.table.by_label:
            config[key] = _ending_column(label)
    with st.container():
        if refused := st.session_state.pop(_REFUSED, None):
            st.warning(f"**That change was not made.** {plain(refused)}")
    shown = sitting.cells.set_axis(list(labels), axis=1).reset_index(names="row")
    st.data_editor(
        shown,
        column_config=config,
        num_rows="dynamic",
        hide_index=True,
        key=sitting.key,
        on_change=edited,
        placeholder="",
    )
    if draft.edits != Edits():
        st.button("Undo all edits", on_click=lambda: desk.change(replace(desk.draft, edits=Edits())))


def _endings_in_view(labels: list[str], listed: Understood) -> list[str]:
    """The columns that block or end a product come after the first two, where no scrolling is needed."""
    of_file = [listed.parts.columns.get(name) for name in (*BUYING, LAST_SALE_DAY)]
    endings = [label for label in labels if label in (*of_file, *ENDING_COLUMNS)]
    others = [label for label in labels if label not in endings]
    return [*others[:2], *endings, *others[2:]]


def _ending_column(name: str) -> Any:
    """One that the file lacks."""
    title, text = PRODUCT_COLUMNS[name].title, f"{PRODUCT_COLUMNS[name].meaning}."
    if name == CAN_ORDER:
        return st.column_config.SelectboxColumn(title, help=text, options=["yes", "no"])
    return st.column_config.TextColumn(title, help=text)
