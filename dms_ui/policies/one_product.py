"""One product in depth."""

from collections.abc import Callable

import streamlit as st

from dms_core.analysis import ProductForecast, simulated_year
from dms_core.model import Assortment
from dms_core.outputs import Dossier
from dms_core.outputs.charts import forecast_chart, product_charts
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import order_text
from dms_ui import help_texts
from dms_ui.fields import follow
from dms_ui.markdown import plain
from dms_ui.widgets import show_chart, show_charts, show_words


def pick_product(assortment: Assortment, first: Callable[[], int] = lambda: 0, name: str = "product") -> int:
    """The choice is kept across tabs and pages, under its `name`."""
    if st.session_state.get(name) not in assortment.position:
        st.session_state[name] = assortment.sku[first()]

    def picked() -> None:
        st.session_state[name] = st.session_state[f"{name}-picker"]

    key = follow(f"{name}-picker", st.session_state[name])
    sku = st.selectbox(
        "Product", assortment.sku, format_func=assortment.title, key=key, on_change=picked, width=480
    )
    return assortment.position[sku]


def show(dossier: Dossier) -> None:
    plan, baseline, planner = dossier.outcome.plan, dossier.outcome.baseline, dossier.planner
    index = pick_product(plan.assortment, lambda: int(dossier.abatement.cut_tonnes.argmax()))
    st.info(plain(order_text.rule(plan, index)))
    tradeoff = product_charts.tradeoff_chart(planner.options(index), plan, baseline, index)
    if plan.products.follows_forecast:
        show_chart(
            forecast_chart(ProductForecast.of(planner, plan, index), plan), help_texts.CHARTS["forecast"]
        )
        show_chart(tradeoff, help_texts.CHARTS["trade-off"])
    else:
        year = product_charts.year_chart(simulated_year(plan, index, planner.seed), plan)
        show_charts([tradeoff, year], help_texts.CHARTS)
    show_words(plan_tables.before_and_after(plan, baseline, index))
