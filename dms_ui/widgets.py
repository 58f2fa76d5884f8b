"""The few elements that all pages are made of."""

import html
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal

import pandas as pd
import streamlit as st

from dms_core.outputs.charts import Chart
from dms_core.outputs.files import exports
from dms_core.outputs.text import KeyFigure, heading
from dms_ui.fields import refused_field
from dms_ui.markdown import plain
from dms_ui.middleware import MAP_FOLDER
from dms_ui.ready_figure import ReadyFigure
from dms_ui.session import Session

#: A longer table would slow every slider move. Its download has all rows.
_MOST_ROWS = 2000
_MOST_ROWS_UNSCROLLED, _ROW_PIXELS = 16, 33
_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def answer(sentence: str) -> None:
    """The sentence that a page opens with."""
    st.subheader(plain(sentence), anchor=False)


def figures(values: Mapping[str, KeyFigure], helps: Mapping[str, str] | None = None) -> None:
    with st.container(horizontal=True, gap="xsmall", key=f"figures-of-{len(values)}"):
        for name, each in values.items():
            note = plain(each.note) or None
            st.metric(
                name, plain(each.value), delta_description=note, help=(helps or {}).get(name), border=True
            )


def download(
    label: str,
    file_name: str,
    make: Callable[[], bytes],
    kind: Literal["primary", "secondary", "tertiary"] = "secondary",
    key: str | None = None,
) -> None:
    """`make` runs on the click, outside the session, so it must hold all that it needs.

    A button whose file name changes needs a `key` that does not, or it loses the keyboard's focus.
    The click waits until the page has caught up with its inputs; see `click_gate`.
    """
    mime, icon = _TYPES[file_name.rpartition(".")[2]], ":material/download:"
    st.download_button(
        label,
        make,
        file_name,
        mime,
        key=f"get-{key or file_name}",
        on_click="ignore",
        type=kind,
        icon=icon,
        disabled=refused_field() is not None,
    )


def download_table(label: str, name: str, data: pd.DataFrame, with_source: bool = True) -> None:
    """`with_source` adds the emission factors of the list in use, so it is off for tables about others."""
    download_made_table(label, name, lambda: data, with_source)


def download_made_table(
    label: str, name: str, make: Callable[[], pd.DataFrame], with_source: bool = True
) -> None:
    session = Session()
    assortment, comma = session.assortment if with_source else None, session.decimal_comma
    download(
        label, exports.file_name(name, "csv"), lambda: exports.table(make(), assortment, comma), "tertiary"
    )


def show_chart(chart: Chart, note: str | None = None, clicked: Callable[[float], None] | None = None) -> None:
    """`clicked` gets the value of a point on a `clickable` line."""
    key = f"chart-{chart.name}"

    def selected() -> None:
        values = [point.get("customdata") for point in st.session_state[key].selection.points]
        if clicked and values and isinstance(values[-1], int | float):
            clicked(values[-1])

    with st.container(border=True, gap=None):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{plain(chart.title)}**", help=note, width="stretch")
            download_table("Data", chart.name, chart.data)
        options = {"displayModeBar": False, "scrollZoom": False, "topojsonURL": f"./{MAP_FOLDER}/"}
        wiring: dict[str, Any] = {"on_select": selected, "selection_mode": "points"} if clicked else {}
        figure, height = ReadyFigure(chart), chart.figure["layout"]["height"]
        st.plotly_chart(figure, height=height, key=key, config=options, alt=chart.title, **wiring)


def show_charts(charts: Sequence[Chart], notes: Mapping[str, str] | None = None) -> None:
    """Two in a row, and one under another on a phone."""
    for first in range(0, len(charts), 2):
        pair = charts[first : first + 2]
        for column, chart in zip(st.columns(len(pair)), pair, strict=True):
            with column:
                show_chart(chart, (notes or {}).get(chart.name))


def show_words(table: pd.DataFrame) -> None:
    """A small table of text. Unlike a grid it wraps long cells, and unlike `st.table` it is drawn quickly."""

    def row(cells: Iterable[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(row(cells, "td") for cells in table.to_numpy())
    st.html(
        f"<table class='dms-words'><thead>{row(table.columns, 'th')}</thead><tbody>{body}</tbody></table>"
    )


def show_table(
    table: pd.DataFrame, name: str | None = None, *, with_source: bool = True, rows: int | None = None
) -> None:
    """With a `name`, the table can be downloaded. With `rows`, it scrolls past so many."""
    assortment, shown = Session().assortment, table.head(_MOST_ROWS).copy()
    config: dict[str, Any] = {}
    for column in table.columns:
        head = heading(
            column, pd.api.types.is_numeric_dtype(table[column]), assortment.currency, assortment.period
        )
        if head.kind == "text":
            config[column] = st.column_config.TextColumn(head.label)
            continue
        if head.kind == "share":
            shown[column] *= 100
        largest = shown[column].abs().max()
        amount = (
            "%,.0f" if largest >= 1000 else "%.1f" if largest >= 100 else "%.2f" if largest >= 1 else "%.3g"
        )
        formats = {
            "share": "%.1f%%",
            "percent": "%.2f%%",
            "units": "localized",
            "year": "%d",
            "factor": "%.6g",
            "amount": amount,
        }
        config[column] = st.column_config.NumberColumn(head.label, format=formats[head.kind])
    height: Literal["content", "auto"] | int = "content"
    if len(shown) > (rows or _MOST_ROWS_UNSCROLLED):
        height = int(_ROW_PIXELS * (rows + 1.5)) if rows else "auto"
    st.dataframe(shown, column_config=config, hide_index=True, placeholder="–", height=height)
    if len(table) > len(shown):
        st.caption(f"The first {len(shown):,} of {len(table):,} rows. The download has them all.")
    if name:
        download_table("This table as CSV", name, table, with_source)
