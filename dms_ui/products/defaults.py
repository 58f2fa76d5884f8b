"""What the file does not say: the places or the lane, the period, defaults and emission factors."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dms_core.freight import (
    LANES,
    MAX_FACTOR,
    MODES,
    SCOPE_TITLES,
    SET_TITLES,
    FactorChoice,
    scopes_of,
    years_of,
)
from dms_core.inputs import Role
from dms_core.inputs.columns import DEFAULT_COLUMNS, PLACE_COLUMNS, SPEEDS, Kind
from dms_core.inputs.products import (
    MAX_CURRENCY_LETTERS,
    assumptions,
    default_as_percent,
    percent_label,
    percent_to_default,
    shown,
)
from dms_core.model import Assortment, Period
from dms_core.sheets import Missing
from dms_ui.fields import follow
from dms_ui.products import controls
from dms_ui.products.desk import Desk

_PRODUCT = ("weight_kg", "unit_value", "holding_rate", "service_level", "annual_demand")
_MORE = ("weight_uom", "price_quantity", "demand_cv", "transit_rate", "current_fast_share")
_PER_MODE = ("mode", "lead_days", "cost_per_kg", "distance_km", "road_km")
_UNITS = {Kind.MASS: ", kg", Kind.DISTANCE: ", km"}


def lane_and_period(desk: Desk, understood: Assortment | None) -> None:
    settings = desk.draft.settings
    origin, destination, lane, period, currency = st.columns([3, 3, 4, 2, 2])
    listed = desk.listed()
    for place, name in ((origin, "origin"), (destination, "destination")):
        with place:
            controls.text(
                desk,
                name.capitalize(),
                ("defaults", name),
                str(settings.defaults.get(name, "")),
                placeholder="In your file"
                if listed and name in listed.parts.columns
                else "Country, city or port",
                max_chars=120,
                help="For every product that names none: a country, city, port, airport or code.",
            )
    with lane:
        lanes = {None: "No lane"}
        text = "A preset, in place of places. Its times and rates are examples: change them under Defaults."
        options = lanes | {key: each.title for key, each in LANES.items()}
        controls.select(desk, "Lane", ("lane",), options, settings.lane, help=text)
    with period:
        now = settings.period or (understood.period if understood else Period.WEEK)
        text = (
            "The step in which the plan counts. Times are rounded to it, and columns in model units count in"
            " it. How often you order is set under Suppliers."
        )
        periods = {each: each.value for each in Period}
        controls.select(desk, "Plan by the", ("period",), periods, now, help=text)
    with currency:
        found = understood.currency if understood else "From the file"
        controls.text(
            desk,
            "Currency",
            ("currency",),
            settings.currency or "",
            placeholder=found,
            max_chars=MAX_CURRENCY_LETTERS,
            help="A label only; nothing is converted.",
        )


def ask_for(desk: Desk, missing: Sequence[Missing]) -> None:
    """What the file has no column for, with the quickest way to give it."""
    if any(each.by_lane for each in missing):
        st.info(
            "**Choose a lane above,** or type an origin and a destination. Either fills in the transit"
            " times, freight rates and distances that the file lacks. You can also point out your own under"
            " Columns."
        )
    for each in (each for each in missing if each.default in PLACE_COLUMNS):
        st.info(
            f"**Type the {each.default} above.** {each.message} A country, city, port or airport will do."
        )
    if wanted := [
        DEFAULT_COLUMNS[e.default] for e in missing if not e.by_lane and e.default not in PLACE_COLUMNS
    ]:
        titles = ", ".join(column.title.lower() for column in wanted)
        history = " Demand can also come from a sales history." if "demand" in titles else ""
        st.info(
            f"**No column was found for: {titles}.** Point each out under Columns, or give one value for all "
            f"products here.{history}"
        )
        for place, column in zip(st.columns(max(len(wanted), 3)), wanted, strict=False):
            with place:
                if column.kind.is_share:
                    _percent(desk, column.name)
                else:
                    label = f"{column.title} of every product ({column.kind.value})"
                    controls.text(desk, label, ("defaults", column.name), "")


def defaults(desk: Desk) -> None:
    settings, listed = desk.draft.settings, desk.listed()
    hints = {
        name: f"{shown(name, value)} assumed"
        for name, value in assumptions(settings.period or Period.WEEK).items()
    }
    if settings.lane in LANES:
        hints |= {name: f"{value} from the lane" for name, value in LANES[settings.lane].values.items()}
    if listed:
        hints |= dict.fromkeys(listed.parts.columns, "In your file")
        if desk.layouts(Role.HISTORY) or (listed.parts.periods and not settings.ignore_period_columns):
            hints |= dict.fromkeys(("annual_demand", "demand_cv"), "From the history")
    st.caption("These count for every product that has no value of its own. You can type 350 g or 6 weeks.")
    for names in (
        _PRODUCT,
        *([f"{speed}_{each}" for each in _PER_MODE] for speed in SPEEDS),
        _MORE,
        ["yearly_growth"],
    ):
        fields(desk, names, hints)
    text = "To try one freight rate or service level on every product, for example."
    controls.switch(
        desk,
        "What I typed here also replaces the file's own values",
        ("override",),
        settings.override,
        help=text,
    )


def fields(desk: Desk, names: Sequence[str], hints: Mapping[str, str]) -> None:
    """A row of up to five defaults. `hints` say what holds while one is empty."""
    for place, name in zip(st.columns(len(_PER_MODE), vertical_alignment="bottom"), names, strict=False):
        column, path, now = DEFAULT_COLUMNS[name], ("defaults", name), desk.draft.settings.defaults.get(name)
        label, text = column.title + _UNITS.get(column.kind, ""), f"{column.meaning}."
        with place:
            if column.kind is Kind.MODE:
                modes = {None: hints.get(name, "Not set")} | {mode: mode for mode in (*MODES, "none")}
                controls.select(desk, label, path, modes, now, help=text)
            elif column.kind.is_share:
                _percent(desk, name, placeholder=hints.get(name), help=text)
            else:
                controls.text(
                    desk, label, path, "" if now is None else str(now), placeholder=hints.get(name), help=text
                )


def _percent(desk: Desk, name: str, **more: Any) -> None:
    key = follow(f"percent-{name}", default_as_percent(name, desk.draft.settings.defaults.get(name)))

    def store() -> None:
        desk.set(("defaults", name), percent_to_default(st.session_state[key]))

    st.text_input(percent_label(name), key=key, on_change=store, **more)


def factors(desk: Desk) -> None:
    chosen = desk.draft.settings.factors

    def pick_set() -> None:
        fresh = FactorChoice(st.session_state["factor-set"])
        desk.set(("factors",), replace(fresh, own=chosen.own, own_source=chosen.own_source))

    st.caption(
        "Unless the file gives it, emission is weight × distance × a factor. Every export names the set."
    )
    name, year, scope = st.columns(3)
    key = follow("factor-set", chosen.name)
    name.selectbox(
        "Factor set", list(SET_TITLES), format_func=SET_TITLES.__getitem__, key=key, on_change=pick_set
    )
    scopes: dict[str | None, str] = {each: SCOPE_TITLES[each] for each in scopes_of(chosen.name)}
    with year:
        if years := years_of(chosen.name):
            controls.select(
                desk, "Year", ("factors", "year"), {each: str(each) for each in years}, chosen.year
            )
        else:
            controls.number(desk, "Year", ("factors", "year"), chosen.year, min_value=1990, max_value=2100)
            scopes = {None: "not stated", **scopes}
    with scope:
        text = "Well-to-wheel counts making the fuel as well as burning it."
        controls.select(desk, "Scope", ("factors", "scope"), scopes, chosen.scope, help=text)
    if chosen.name == "desnz":
        text = (
            "The extra warming from flying at altitude. It raises the emission of air freight by about half."
        )
        controls.switch(
            desk,
            "Include radiative forcing",
            ("factors", "radiative_forcing"),
            chosen.radiative_forcing,
            help=text,
        )
        controls.switch(desk, "The flights are short-haul", ("factors", "short_haul"), chosen.short_haul)
    controls.switch(
        desk,
        "Add allowances to distances that come from places",
        ("factors", "allowances"),
        chosen.allowances,
        help="As ISO 14083 and GLEC practice do: 15% at sea, and 95 km a flight. UK DESNZ's air factors"
        " already hold an allowance, and get none.",
    )
    st.markdown("**Your own factors**, in kg CO2e a tonne-km. Each replaces the set's.")
    *places, source = st.columns([1, 1, 1, 1, 2])
    for place, mode in zip(places, MODES, strict=True):
        with place:
            controls.number(
                desk,
                mode.capitalize(),
                ("factors", "own", mode),
                chosen.own.get(mode),
                min_value=0.0,
                max_value=MAX_FACTOR,
            )
    with source:
        controls.text(
            desk, "Their source", ("factors", "own_source"), chosen.own_source, blank="", max_chars=200
        )
