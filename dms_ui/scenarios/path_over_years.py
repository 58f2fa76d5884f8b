"""A target such as "42% by 2030", year by year."""

from dataclasses import asdict
from datetime import date
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dms_core.analysis import pathway
from dms_core.model import FACTOR_PERCENTS, FIRST_YEAR, GROWTH_PERCENTS, LAST_YEAR, Pathway
from dms_core.outputs.charts import target_charts
from dms_core.outputs.tables import target_tables
from dms_core.outputs.text import path_text
from dms_core.store.actions import SetPath
from dms_ui import help_texts
from dms_ui.fields import Range, control, number_field
from dms_ui.markdown import plain
from dms_ui.progress import progress_bar
from dms_ui.session import Session
from dms_ui.widgets import answer, show_charts, show_table

_CLEANER = "Of its emission a unit. Negative if it gets cleaner, as with new ships or cleaner fuel."
_FIELDS: dict[str, tuple[str, Range, str | None]] = {
    "cut_percent": ("Cut from the baseline, %", Range(0, 100), None),
    "base_year": ("Base year", Range(FIRST_YEAR, LAST_YEAR, whole=True), None),
    "target_year": ("Target year", Range(FIRST_YEAR, LAST_YEAR, whole=True), None),
    "growth_percent": ("Growth in demand, % a year", Range(*GROWTH_PERCENTS), None),
    "fast_factor_percent": ("Fast mode's factor, % a year", Range(*FACTOR_PERCENTS), _CLEANER),
    "slow_factor_percent": ("Slow mode's factor, % a year", Range(*FACTOR_PERCENTS), _CLEANER),
}


def show(session: Session, opening: DeltaGenerator) -> None:
    values, is_included = _fields(session), session.work.settings.path is not None
    st.toggle(
        "Put this path in the report, the workbook and saved scenarios",
        **control("path-kept", is_included, lambda on: session.do(SetPath(_values(session), on))),
    )
    path = Pathway(**values)
    planner = session.planner
    with progress_bar("Solving every year") as progress:
        years = pathway(planner, path, progress)
    with opening:
        answer(path_text.verdict(years, planner.baseline))
        st.markdown(plain(path_text.contributions(years, planner.baseline)))
    st.caption(path_text.ASSUMED)
    charts = [target_charts.path_chart(years), target_charts.contributions_chart(years, planner.baseline)]
    show_charts(charts, help_texts.CHARTS)
    show_table(target_tables.shown_years(years))


def _values(session: Session) -> dict[str, Any]:
    """A path that is in the exports keeps its year until it is changed, so that the page agrees."""
    work, this_year = session.work, date.today().year
    first = Pathway(42.0, this_year, max(2030, this_year + 4), this_year=this_year)
    values = asdict(work.settings.path or first) | work.path_fields
    return values if work.settings.path else values | {"this_year": this_year}


def _fields(session: Session) -> dict[str, Any]:
    values, this_year = _values(session), date.today().year

    def typed(name: str, value: float | None) -> None:
        changed = _values(session) | {name: value, "this_year": this_year}
        if name == "base_year":  # the tonnes were another year's
            changed["base_tonnes"] = None
        session.do(SetPath(changed, included=session.work.settings.path is not None))

    places = [*st.columns(3), *st.columns(3)]
    for place, (name, (label, takes, note)) in zip(places, _FIELDS.items(), strict=True):
        with place:
            number_field(label, f"path-{name}", values[name], partial(typed, name), takes, help=note)
    if values["base_year"] < this_year:
        number_field(
            f"Emitted in {values['base_year']}, t CO2e",
            "path-base-tonnes",
            values["base_tonnes"],
            partial(typed, "base_tonnes"),
            Range(optional=True),
            width=320,
            help="By the freight of these products. The cut counts from it, and demand grows from today.",
        )
        if values["this_year"] is None:
            st.warning(
                f"This path takes today's tonnes for those of {values['base_year']}. Enter the real ones."
            )
    return values
