"""The ways to come by a list: upload, samples and the generator."""

from functools import partial

import streamlit as st

from dms_core.model import InputError
from dms_core.samples import SAMPLES, load_sample, templates, testbed
from dms_core.store import KeptFile
from dms_ui.markdown import plain
from dms_ui.products.desk import FILE_TYPES, TAB, Desk
from dms_ui.widgets import download

#: Each with the draft's tab that it opens.
_UPLOADS = (
    ("Product list", "Columns", "One row a product. Its code, demand, value and weight are enough."),
    (
        "Sales history (optional)",
        "Sales history",
        "One row a sale, or one column a week or month. It gives each product's demand and seasons.",
    ),
    (
        "Your forecast (optional)",
        "Forecast",
        (
            "Laid out like sales. Give coming periods, and past ones if you kept them, which show its real"
            " error."
        ),
    ),
)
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


def uploads(desk: Desk) -> None:
    """An upload moves into the draft at once, and its uploader is replaced by an empty one."""
    turn = st.session_state.get("upload-turn", 0)

    def take(key: str, tab: str) -> None:
        if upload := st.session_state[key]:
            file = KeptFile.of(upload.name, upload.getvalue(), desk.keep, uploaded=True)
            if tab == "Columns":
                desk.take_products(file)
            else:
                desk.change(
                    desk.draft.with_forecast(file) if tab == "Forecast" else desk.draft.with_history(file)
                )
            st.session_state["upload-turn"] = turn + 1
            st.session_state[TAB] = tab

    for place, (label, tab, text) in zip(st.columns(len(_UPLOADS)), _UPLOADS, strict=True):
        key = f"upload-{label}-{turn}"
        place.file_uploader(label, FILE_TYPES, key=key, help=text, on_change=take, args=(key, tab))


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
                desk.use(load_sample(key))
        with st.popover("Generate", icon=":material/casino:"):
            _generator(desk)


def _generator(desk: Desk) -> None:
    base = testbed.Recipe()
    with st.form("generator", border=False, width=560):
        st.caption("A random list from the paper's test bed. The values shown are its base case.")
        top = st.container(horizontal=True, vertical_alignment="bottom")
        kind = top.selectbox(
            "Assortment type",
            list(testbed.TYPE_NAMES),
            format_func=lambda each: f"{each}: {testbed.TYPE_NAMES[each]}",
        )
        chosen, places = {}, st.columns(3)
        for at, (name, label) in enumerate(_PARAMETERS.items()):
            if at % 3 == 0 and at:
                places = st.columns(3, vertical_alignment="bottom")
            value = getattr(base, name)
            low, high = map(type(value), testbed.RANGES[name])
            chosen[name] = places[at % 3].number_input(label, low, high, value)
        if top.form_submit_button("Generate and use", type="primary"):
            try:
                desk.use(testbed.generate(testbed.Recipe(kind, **chosen)))
            except InputError as error:
                st.error(plain(str(error)))
