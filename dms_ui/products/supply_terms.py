"""Late ships, case packs and minimum orders for the whole list."""

from dataclasses import replace

import streamlit as st

from dms_core.inputs.columns import CHANCES, DELAY_DAYS, MINIMUM, ON_TIME, PACK
from dms_core.inputs.products import LATE, TYPICAL_DELAYS
from dms_core.model import Assortment
from dms_ui.products import controls, defaults, overview
from dms_ui.products.desk import LANES_TAB, Desk


def terms(desk: Desk, products: Assortment | None) -> None:
    """`products` is None while the list has problems."""
    settings, listed = desk.draft.settings, desk.listed()
    if products and products.slow_delay_chances:
        st.markdown(overview.bullets([note for note in products.notes if note.startswith(LATE)]))
    elif products:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(
                "**Slow orders are taken to arrive on time.** In 2024 and 2025 only 50-65% of container ships"
                " did, and the others were about five days late (Sea-Intelligence).",
                width="stretch",
            )
            st.button(
                f"Plan for {TYPICAL_DELAYS[ON_TIME]} on time",
                icon=":material/directions_boat:",
                on_click=_accept,
                args=(desk,),
            )
    st.caption(
        "These count for every product that has no value of its own. A lane's delays can be typed under"
        f" {LANES_TAB}."
    )
    hints = {ON_TIME: "100% assumed", DELAY_DAYS: f"{TYPICAL_DELAYS[DELAY_DAYS]} assumed"}
    hints |= dict.fromkeys(listed.parts.columns if listed else (), "In your file")
    defaults.fields(desk, (ON_TIME, DELAY_DAYS, CHANCES, PACK, MINIMUM), hints)
    label = "Leave out the packs, minimum orders and delays that the files give"
    controls.switch(desk, label, ("ignore_terms",), settings.ignore_terms)


def _accept(desk: Desk) -> None:
    settings = desk.draft.settings
    others = {name: value for name, value in settings.defaults.items() if name != CHANCES}
    desk.change(replace(desk.draft, settings=replace(settings, defaults=others | TYPICAL_DELAYS)))
