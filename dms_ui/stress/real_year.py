"""What the sales history says of the plan: the held-out year, and the range of the coming one."""

from functools import partial

import streamlit as st

from dms_core.model import Approach
from dms_core.outputs.charts import year_charts
from dms_core.outputs.files import csv_bytes
from dms_core.outputs.tables import year_tables
from dms_core.outputs.text import year_text
from dms_core.sheets import in_plain_words
from dms_core.stress import can_backtest, compare_rules, is_quick_to_compare, safe_in_real_years
from dms_ui import help_texts
from dms_ui.markdown import plain
from dms_ui.session import Session
from dms_ui.stress.results import offer_safer_target, result_of, tonnes_to_keep, year_under_way
from dms_ui.widgets import answer, download, show_chart, show_table


def last_year(session: Session) -> None:
    products, comma = session.assortment, session.decimal_comma
    if not can_backtest(products):
        answer(year_text.range_sentence(session.dossier.outcome))
        st.markdown("A longer sales history would let the plan be tested on a year that it has not seen.")
        return
    target, steered = session.dossier.year_target, session.dossier.year is not None
    work = partial(compare_rules, session.planner, target, Approach.DMS, steered=steered)
    with result_of(
        session,
        "Back-testing",
        work,
        "Run the back-test",
        unasked=is_quick_to_compare(products),
        variant=(target, steered),
    ) as compared:
        if compared is None:
            answer(
                "Would this plan have held last year? The back-test makes it without that year, and follows"
                " it through."
            )
            return
        if session.settings.policy in compared.refusals:
            answer("This target cannot be back-tested: back then, it was out of reach.")
        else:
            answer(year_text.backtest_sentence(compared.results[0]))
            st.markdown(plain(year_text.backtest_detail(compared.results[0])))
            for note in compared.results[0].notes:
                if note not in session.planner.rule.notes:
                    st.caption(plain(f"As of the plan's date: {in_plain_words(note)}"))
        for sentence in year_text.refusals(compared):
            st.warning(plain(sentence))
        if not compared.results:
            return
        show_table(year_tables.backtest_table(compared.results))
        show_chart(year_charts.backtest_chart(compared.results), help_texts.CHARTS["backtest"])
        first = compared.results[0]
        download(
            "Every order of the back-test (CSV)",
            "backtest-trace.csv",
            lambda: csv_bytes(year_tables.trace_table(first), decimal_comma=comma),
            "tertiary",
        )


def coming_year(session: Session) -> None:
    outcome, promise = session.dossier.outcome, tonnes_to_keep(session)
    st.markdown("#### Will it hold in the coming year?")
    if year_under_way(session):
        return
    if can_backtest(session.assortment):
        st.markdown(plain(year_text.range_sentence(outcome)))
    limit = outcome.plan.limit_tonnes_per_year if promise is None else promise
    with result_of(
        session,
        "Searching for a safer target",
        lambda _: safe_in_real_years(session.planner, outcome.plan, limit),
        "",
        unasked=True,
        variant=limit,
    ) as safe:
        if safe:
            offer_safer_target(session, safe)
