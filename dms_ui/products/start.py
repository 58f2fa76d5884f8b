"""The ways to come by a list without files of one's own: templates, samples and the generator."""

from functools import partial
from typing import Any

import streamlit as st

from dms_core.model import InputError
from dms_core.samples import SAMPLES, load_sample, templates, testbed
from dms_ui.fields import Range, own_number_field, submit_button
from dms_ui.markdown import plain
from dms_ui.products.desk import Desk
from dms_ui.widgets import download

_PARAMETERS = {
    "products": "Number of products",
    "seed": "Seed",
    "slow_lead_time": "Slow lead time, weeks",
    "backorder_ratio": "Backorder cost over holding cost",
    "fast_premium": "Fast freight premium, as a share of the backorders it can prevent",
    "emission_scale": "Emission gap between the modes, times the paper's",
    "demand_spread": "Spread of mean demand across products",
    "demand_cv_shift": "Added to each product's demand variability",
    "correlation": "Correlation of demand and holding cost",
}


def template_downloads() -> None:
    with st.popover("Templates", icon=":material/description:", type="tertiary"):
        for kind in ("products", "history", "model"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(templates.TEMPLATES[kind], width=220)
                download("Excel", f"{kind}.xlsx", partial(templates.template, kind, workbook=True))
                download("CSV", f"{kind}.csv", partial(templates.template, kind))


def samples(desk: Desk) -> None:
    with st.container(horizontal=True):
        for key, sample in SAMPLES.items():
            if st.button(sample.title, help=sample.description):
                desk.try_sample(load_sample(key))
        with st.popover("Generate", icon=":material/casino:"):
            _generator(desk)


def _generator(desk: Desk) -> None:
    base = testbed.Recipe()
    with st.container(width=560):
        st.caption("A random list from the paper's test bed. The values shown are its base case.")
        top = st.container(horizontal=True, vertical_alignment="bottom")
        kind = top.selectbox(
            "Assortment type",
            list(testbed.TYPE_NAMES),
            format_func=lambda each: f"{each}: {testbed.TYPE_NAMES[each]}",
        )
        chosen: dict[str, Any] = {}
        places = st.columns(3)
        for at, (name, label) in enumerate(_PARAMETERS.items()):
            if at % 3 == 0 and at:
                places = st.columns(3, vertical_alignment="bottom")
            value = getattr(base, name)
            low, high = testbed.RANGES[name]
            with places[at % 3]:
                takes = Range(low, high, whole=isinstance(value, int))
                chosen[name] = own_number_field(label, f"generate-{name}", value, takes)
        with top:
            wanted = submit_button("Generate and use", type="primary")
        if wanted:
            try:
                desk.try_sample(testbed.generate(testbed.Recipe(kind, **chosen)))
            except InputError as error:
                st.error(plain(str(error)))
