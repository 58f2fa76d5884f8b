"""What to ask of carriers and suppliers. Each part shows only for a list that has its subject."""

import math
from functools import partial

import streamlit as st

from dms_core.outputs.tables import buyer_tables
from dms_core.outputs.text import terms_text, timetable_text
from dms_core.stress import (
    better_on_time,
    carrier_value,
    has_timetable_questions,
    is_quick_to_ask,
    least_on_time,
    minimum_costs,
    timetable_value,
)
from dms_ui.fields import Range, own_number_field
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.stress.results import result_of
from dms_ui.widgets import show_table


def timetables(session: Session) -> None:
    if not has_timetable_questions(session.assortment):
        return
    st.markdown("#### What do production time and closures cost?")
    work, quick = partial(timetable_value, session.planner, session.plan), is_quick_to_ask(session.assortment)
    with result_of(session, "Planning with other timetables", work, "Work these out", unasked=quick) as value:
        if value:
            for sentence in timetable_text.buyer_sentences(value, session.plan):
                st.markdown(plain(sentence))
            if len(value.deadlines) > 1:
                show_table(buyer_tables.deadlines_table(value, session.assortment), "order-deadlines")


def punctual_carrier(session: Session) -> None:
    products = session.assortment
    if not products.slow_delay_chances:
        return
    st.markdown("#### What is a more punctual carrier worth?")
    least = min(math.floor(100 * least_on_time(products) + 1e-6) + 1, 100)
    usual = round(100 * better_on_time(products))
    wanted = own_number_field(
        "Slow orders on time, %", f"on-time-{least}-{usual}", usual, Range(least, 100), width=220
    )
    if wanted is None:
        return
    work, quick = (
        partial(carrier_value, session.planner, session.plan, wanted / 100),
        is_quick_to_ask(products),
    )
    with result_of(
        session, "Planning with that carrier", work, "Work it out", unasked=quick, variant=wanted
    ) as value:
        if value:
            st.markdown(plain(terms_text.carrier_sentence(value, session.plan)))


def minimum_orders(session: Session) -> None:
    if not session.assortment.has_minimums:
        return
    st.markdown("#### Which minimum orders cost the most?")
    work, quick = partial(minimum_costs, session.planner, session.plan), is_quick_to_ask(session.assortment)
    with result_of(session, "Planning without minimums", work, "Rank the minimums", unasked=quick) as costs:
        if costs:
            st.markdown(plain(terms_text.minimums_sentence(costs)))
            show_table(buyer_tables.minimums_table(costs), "minimum-orders")
            st.caption(terms_text.minimums_note(session.plan.products.follows_forecast))
