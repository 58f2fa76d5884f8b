"""A target such as "42% by 2030", year by year."""

import json
from dataclasses import asdict
from datetime import date
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dms_core.analysis import pathway
from dms_core.model import FACTOR_PERCENTS, FIRST_YEAR, GROWTH_PERCENTS, LAST_YEAR, DmsError, Pathway
from dms_core.outputs.charts import target_charts
from dms_core.outputs.tables import target_tables
from dms_core.outputs.text import path_text
from dms_ui import help_texts
from dms_ui.markdown import plain
from dms_ui.progress import progress_bar
from dms_ui.session import Session
from dms_ui.widgets import answer, control, follow, show_charts, show_table

_CLEANER = "Of its emission a unit. Negative if it gets cleaner, as with new ships or cleaner fuel."
_FIELDS: dict[str, tuple[str, tuple[Any, Any], str | None]] = {
    "cut_percent": ("Cut from the baseline, %", (0.0, 100.0), None),
    "base_year": ("Base year", (FIRST_YEAR, LAST_YEAR), None),
    "target_year": ("Target year", (FIRST_YEAR, LAST_YEAR), None),
    "growth_percent": ("Growth in demand, % a year", GROWTH_PERCENTS, None),
    "fast_factor_percent": ("Fast mode's factor, % a year", FACTOR_PERCENTS, _CLEANER),
    "slow_factor_percent": ("Slow mode's factor, % a year", FACTOR_PERCENTS, _CLEANER),
}
#: The fields' values, in their order. Older workspaces hold the first three.
_TYPED = "path"


def show(session: Session, opening: DeltaGenerator) -> None:
    path = Pathway(**_fields(session))
    planner = session.planner
    with progress_bar("Solving every year") as progress:
        years = pathway(planner, path, progress)
    with opening:
        answer(path_text.verdict(years, planner.baseline))
        st.markdown(plain(path_text.contributions(years, planner.baseline)))
    st.caption(path_text.ASSUMED)
    st.toggle(
        "Put this path in the report, the workbook and saved scenarios",
        **control("path-kept", bool(session.all_settings.path), lambda on: _keep(session, include=on)),
    )
    charts = [target_charts.path_chart(years), target_charts.contributions_chart(years, planner.baseline)]
    show_charts(charts, help_texts.CHARTS)
    show_table(target_tables.shown_years(years))


def _keep(session: Session, include: bool) -> None:
    typed = [st.session_state[f"path-{name}"] for name in _FIELDS]
    session.save(_TYPED, json.dumps(typed).encode())
    try:
        session.change(path=Pathway(*typed) if include else None)
    except DmsError:  # the page says what is wrong with it
        session.change(path=None)


def _fields(session: Session) -> dict[str, Any]:
    kept, this_year = session.all_settings.path, date.today().year
    values = asdict(kept or Pathway(42.0, this_year, max(2030, this_year + 4)))
    if not kept:
        values |= zip(_FIELDS, json.loads(session.load(_TYPED) or "[]"), strict=False)
    places = [*st.columns(3), *st.columns(3)]
    for place, (name, (label, (low, high), note)) in zip(places, _FIELDS.items(), strict=True):
        look: dict[str, Any] = {"step": 1.0, "format": "%.4g"} if isinstance(low, float) else {}
        key = follow(f"path-{name}", type(low)(values[name]))
        place.number_input(
            label, low, high, key=key, on_change=_keep, args=(session, bool(kept)), help=note, **look
        )
    return values
