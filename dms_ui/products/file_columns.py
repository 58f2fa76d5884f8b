"""How each file is read: its sheet, its header row, and what each column holds."""

from collections.abc import Sequence

import streamlit as st

from dms_core.inputs import Role, Understood
from dms_core.inputs.columns import HISTORY_COLUMNS, PRODUCT_COLUMNS, RATE_COLUMNS, SHIPMENT_COLUMNS, remapped
from dms_core.inputs.sales.rows import EVERY_ROW
from dms_core.sheets import Table, as_text
from dms_core.sheets.plain_text import ENCODING_TITLES
from dms_core.store import lost_between
from dms_ui.fields import follow
from dms_ui.help_texts import DECIMAL_SIGNS
from dms_ui.markdown import plain
from dms_ui.products import controls, questions
from dms_ui.products.desk import Desk

_IN_A_ROW, _MOST_HEADERS, _MOST_FILTERS = 4, 120, 12
_SCHEMAS = {Role.PRODUCTS: PRODUCT_COLUMNS, Role.SHIPMENTS: SHIPMENT_COLUMNS, Role.RATES: RATE_COLUMNS}
_FROM_FILE: dict[str | None, str] = {None: "From the file"}
_CHOICES = {
    "decimal": ("Decimal sign", DECIMAL_SIGNS),
    "date_order": (
        "Date order",
        {"dmy": "Day first: 31/03/25", "mdy": "Month first: 03/31/25", "ymd": "Year first: 25/03/31"},
    ),
}


def product_columns(desk: Desk) -> None:
    if listed := desk.listed():
        _mapping(desk, Role.PRODUCTS, listed)
    _file_options(desk, Role.PRODUCTS, listed.table if listed else None)


def history_columns(desk: Desk, has_modes: bool) -> None:
    sales, listed, settings = desk.layouts(Role.HISTORY), desk.listed(), desk.draft.settings
    if sales or desk.draft.history:
        _sales(desk, Role.HISTORY, sales)
    elif listed and listed.parts.periods:
        st.markdown("The product sheet has a column for each period, which is read as its sales history.")
        controls.switch(
            desk, "Those columns are not sales", ("ignore_period_columns",), settings.ignore_period_columns
        )
    else:
        st.markdown(
            "There is no sales history. Upload one above to measure each product's demand and its swings, "
            "to follow its seasons, and to test the plan on your own sales."
        )
        return
    for name, label, text in (
        (
            "empirical",
            "Draw demand from the history itself",
            "Otherwise from a law fitted to its mean and deviation.",
        ),
        (
            "blanks_as_zero",
            "A blank means that nothing was sold",
            "Otherwise that period counts as not observed.",
        ),
        ("ignore_returns", "Leave returns out", "Otherwise they are taken off the same period's sales."),
        ("keep_partial_periods", "Count a partial first or last period", "It would lower the mean."),
    ):
        controls.switch(desk, label, (name,), getattr(settings, name), help=text)
    if has_modes:
        label = "Take today's fast share from the history's transport modes"
        controls.switch(desk, label, ("fast_share_from_history",), settings.fast_share_from_history)
    if sales or desk.draft.history:
        _file_options(desk, Role.HISTORY, sales[0].table if sales else None)


def other_columns(desk: Desk, role: Role) -> None:
    """Of a forecast, a shipment report or a rate card."""
    _sales(desk, role, layouts := desk.layouts(role))
    _file_options(desk, role, layouts[0].table if layouts else None)


def _sales(desk: Desk, role: Role, layouts: Sequence[Understood]) -> None:
    if desk.draft.files(role):
        without = desk.draft.with_files(role, ())
        st.button(
            f"Remove this {role.subject.removeprefix('sales ')}",
            on_click=desk.change,
            args=(without, lost_between(desk.draft, without)),
        )
    for number, each in enumerate(layouts):
        if layouts[1:]:
            st.markdown(f"**{plain(each.table.title)}**, and any laid out like it")
        _mapping(desk, role, each, number)
    if role in _SCHEMAS:
        return
    kinds = desk.remembered(
        f"kinds-{role}", lambda: {k: v for each in layouts for k, v in each.kinds().items()}
    )
    kept = getattr(desk.draft.settings, role).keep_rows
    if kinds or kept:
        with st.expander("Which rows count", expanded=bool(kept)):
            st.caption(
                "Where nothing is chosen, receipts, cancelled orders and the like are left out unasked."
            )
            for label in list({**kept, **kinds})[:_MOST_FILTERS]:
                _rows_kept(desk, role, label, kinds.get(label, []), kept.get(label, ""))


def _rows_kept(desk: Desk, role: Role, label: str, values: list[str], chosen: str) -> None:
    now = (
        values
        if chosen == EVERY_ROW and values
        else [chosen]
        if chosen in values
        else list(filter(None, chosen.split("|")))
    )
    key = follow(f"rows-{role}-{label}", now)

    def picked() -> None:
        desk.set((role, "keep_rows", label), "|".join(st.session_state[key]) or None)

    options = list(dict.fromkeys([*values, *now]))
    st.multiselect(plain(label[:80]), options, key=key, on_change=picked, placeholder="From the file")


def _mapping(desk: Desk, role: Role, understood: Understood, number: int = 0) -> None:
    table, mapping = understood.table, understood.parts.columns
    periods = understood.parts.periods or understood.parts.products
    schema = _SCHEMAS.get(role, HISTORY_COLUMNS)
    unused = "Not used in the plan"
    names = {unused: None} | {column.title: name for name, column in schema.items()}
    titles = {label: schema[name].title for name, label in mapping.items()}
    labels = [label for label in table.by_label if label not in periods][:_MOST_HEADERS]
    st.caption(
        "Each column of the file, its first values, and what it was taken for. Correct any that is wrong."
    )

    def picked(key: str, label: str) -> None:
        chosen = getattr(desk.draft.settings, role).columns
        desk.set((role, "columns"), remapped(chosen, mapping, label, names[st.session_state[key]]))

    for first in range(0, len(labels), _IN_A_ROW):
        for place, label in zip(
            st.columns(_IN_A_ROW, vertical_alignment="bottom"), labels[first:], strict=False
        ):
            key = follow(f"map-{role}-{number}-{label}", titles.get(label, unused))
            cells = [as_text(cell)[:24] or "–" for cell in table.cells[label].head(3).tolist()]
            with place.container(gap="xxsmall"):
                st.selectbox(
                    f"**{plain(label[:80])}**", list(names), key=key, on_change=picked, args=(key, label)
                )
                st.caption(plain(" · ".join(cells)[:44]))
    if periods:
        st.caption(
            f"{len(periods):,} more columns are one {'period' if understood.parts.periods else 'product'}"
            " each."
        )


def _file_options(desk: Desk, file: Role, table: Table | None) -> None:
    options = getattr(desk.draft.settings, file)
    several = table is not None and len(table.sheets) > 1
    with st.expander("Sheet, header row, decimal sign and encoding", expanded=several or table is None):
        sheet, header, *others = st.columns(4 if file == "products" else 5)
        with sheet:
            sheets = _FROM_FILE | {
                name: name for name in (table.sheets if table else filter(None, [options.sheet]))
            }
            now = table.sheet if table and file is Role.PRODUCTS else options.sheet
            controls.select(desk, "Sheet", (file, "sheet"), sheets, now, disabled=len(sheets) == 1)
        with header:
            controls.number(
                desk,
                "Header row",
                (file, "header_row"),
                options.header_row,
                min_value=1,
                max_value=10_000,
                placeholder="From the file",
            )
        encodings = ("Encoding", ENCODING_TITLES)
        for place, (name, (label, titles)) in zip(
            others, {"encoding": encodings, **_CHOICES}.items(), strict=False
        ):
            with place:
                controls.select(desk, label, (file, name), {**_FROM_FILE, **titles}, getattr(options, name))

        questions.encoding(desk, file, "How the file reads in each likely encoding")
        if file not in _SCHEMAS and (len(desk.draft.files(file)) > 1 or several):
            ways = _FROM_FILE | {"add": "Add them up", "replace": "Count them once"}
            controls.select(desk, "Files that cover the same days", (file, "overlap"), ways, options.overlap)
