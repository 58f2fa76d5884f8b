"""What do I tell the planners?"""

import streamlit as st

from dms_core.model import Approach
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import order_text, sentences, year_text
from dms_core.store.actions import SetDecimalComma
from dms_ui.downloads import plan_downloads
from dms_ui.fields import control
from dms_ui.markdown import plain
from dms_ui.policies import one_product, order_now
from dms_ui.shell import enter
from dms_ui.widgets import answer, show_table

session = enter(__file__)
opening = st.container()
approach = st.radio(
    "Approach",
    list(Approach),
    format_func=lambda each: each.label,
    horizontal=True,
    key="approach",
    bind="query-params",
)
dossier = session.dossier.by(approach or Approach.DMS)
plan = dossier.outcome.plan

with opening:
    answer(sentences.strategies(plan))
    st.markdown(plain(f"{sentences.totals(plan)} {year_text.range_sentence(dossier.outcome)}"))
for report in plan.limits:
    if not report.met:
        st.warning(plain(f'This plan breaks the limit "{report.limit.name}".'))

plan_downloads(dossier, session.decimal_comma)
st.toggle(
    "Write CSV files with semicolons and decimal commas",
    **control("decimal-comma", session.decimal_comma, lambda on: session.do(SetDecimalComma(on))),
    help="For Excel in most of continental Europe and South America.",
)

every, single, orders = st.tabs(
    ["All products", "One product in depth", "What to order now"], key="view", on_change="rerun"
)
if every.open:
    with every:
        st.caption(order_text.levels_explained(plan))
        show_table(plan_tables.rules_table(plan))
if single.open:
    with single:
        one_product.show(dossier)
if orders.open:
    with orders:
        order_now.show(session, dossier)
