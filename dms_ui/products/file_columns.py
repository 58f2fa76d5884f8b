"""How each file is read: its sheet, its header row, and what each column holds."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dms_core.inputs.columns import HISTORY_COLUMNS, PRODUCT_COLUMNS, Column, remapped
from dms_core.inputs.products import ProductSheet
from dms_core.inputs.sales import history, own_forecast
from dms_core.sheets import CODE_PAGES, FileOptions, Findings, Question, Table, as_text
from dms_ui.help_texts import DECIMAL_SIGNS
from dms_ui.markdown import plain
from dms_ui.products import controls
from dms_ui.products.desk import Desk
from dms_ui.widgets import follow

_IN_A_ROW, _MOST_HEADERS = 4, 120
_FROM_FILE: dict[str | None, str] = {None: "From the file"}
_CHOICES = {
    "decimal": ("Decimal sign", DECIMAL_SIGNS),
    "date_order": (
        "Date order",
        {"dmy": "Day first: 31/03/25", "mdy": "Month first: 03/31/25", "ymd": "Year first: 25/03/31"},
    ),
}


def answer(desk: Desk, question: Question) -> None:
    """Buttons for a file that can be read in two ways."""
    file = (
        "history" if history.SUBJECT in question.message or question.setting == "date_order" else "products"
    )
    if f"In the {own_forecast.SUBJECT}:" in question.message:
        file = "forecast"
    with st.container(horizontal=True):
        for value, title in list(_CHOICES[question.setting][1].items())[:2]:
            path = file, question.setting
            st.button(
                title, key=f"answer-{question}-{value}", on_click=desk.set, args=(path, value), type="primary"
            )


def product_columns(desk: Desk) -> None:
    table, options = desk.products(), desk.draft.settings.products
    if isinstance(table, Table):
        sheet = ProductSheet(table, options.columns, found := Findings())
        _mapping(desk, "products", table, _settled(sheet.mapping, found), sheet.periods, PRODUCT_COLUMNS)
    _file_options(desk, "products", table if isinstance(table, Table) else None, options)


def history_columns(desk: Desk, has_modes: bool) -> None:
    table, products, settings = desk.history(), desk.products(), desk.draft.settings
    if desk.draft.history:
        st.button("Remove this history", on_click=lambda: desk.change(desk.draft.with_history(None)))
        if isinstance(table, Table):
            mapping, periods = history.history_columns(table, settings.history.columns, found := Findings())
            _mapping(desk, "history", table, _settled(mapping, found), periods, HISTORY_COLUMNS)
    elif (
        isinstance(products, Table) and ProductSheet(products, settings.products.columns, Findings()).periods
    ):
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
    if desk.draft.history:
        _file_options(desk, "history", table if isinstance(table, Table) else None, settings.history)


def forecast_columns(desk: Desk) -> None:
    table, options = desk.forecast(), desk.draft.settings.forecast
    st.button("Remove this forecast", on_click=lambda: desk.change(desk.draft.with_forecast(None)))
    if isinstance(table, Table):
        mapping, periods = own_forecast.forecast_columns(
            table, options, found := Findings(own_forecast.SUBJECT)
        )
        _mapping(desk, "forecast", table, _settled(mapping, found), periods, HISTORY_COLUMNS)
    _file_options(desk, "forecast", table if isinstance(table, Table) else None, options)


def _settled(mapping: Mapping[str, str], found: Findings) -> dict[str, str]:
    """Without the columns that two headers fit equally well: the user must pick."""
    doubtful = {problem.column for problem in found.problems}
    return {name: label for name, label in mapping.items() if name not in doubtful}


def _mapping(
    desk: Desk,
    file: str,
    table: Table,
    mapping: Mapping[str, str],
    periods: Sequence[str],
    schema: Mapping[str, Column],
) -> None:
    unused = "Not used in the plan"
    names = {unused: None} | {column.title: name for name, column in schema.items()}
    titles = {label: schema[name].title for name, label in mapping.items()}
    labels = [label for label in table.by_label if label not in periods][:_MOST_HEADERS]
    st.caption(
        "Each column of the file, its first values, and what it was taken for. Correct any that is wrong."
    )

    def picked(key: str, label: str) -> None:
        chosen = getattr(desk.draft.settings, file).columns
        desk.set((file, "columns"), remapped(chosen, mapping, label, names[st.session_state[key]]))

    for first in range(0, len(labels), _IN_A_ROW):
        for place, label in zip(
            st.columns(_IN_A_ROW, vertical_alignment="bottom"), labels[first:], strict=False
        ):
            key = follow(f"map-{file}-{label}", titles.get(label, unused))
            cells = [as_text(cell)[:24] or "–" for cell in table.cells[label].head(3).tolist()]
            with place.container(gap="xxsmall"):
                st.selectbox(
                    f"**{plain(label[:80])}**", list(names), key=key, on_change=picked, args=(key, label)
                )
                st.caption(plain(" · ".join(cells)[:44]))
    if periods:
        st.caption(
            plain(
                f"{len(periods):,} more columns are periods of the"
                f" {'forecast' if file == 'forecast' else 'sales history'}."
            )
        )


def _file_options(desk: Desk, file: str, table: Table | None, options: FileOptions) -> None:
    several = table is not None and len(table.sheets) > 1
    with st.expander("Sheet, header row, decimal sign and encoding", expanded=several or table is None):
        sheet, header, *others = st.columns(4 if file == "products" else 5)
        with sheet:
            sheets = _FROM_FILE | {
                name: name for name in (table.sheets if table else filter(None, [options.sheet]))
            }
            now = table.sheet if table else options.sheet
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
        encodings = ("Encoding", {name: name for name in ("utf-8", *CODE_PAGES)})
        for place, (name, (label, titles)) in zip(
            others, {"encoding": encodings, **_CHOICES}.items(), strict=False
        ):
            with place:
                controls.select(desk, label, (file, name), {**_FROM_FILE, **titles}, getattr(options, name))
