"""The buttons for a plan's files."""

from collections.abc import Callable
from typing import Literal

import streamlit as st

from dms_core.outputs import Dossier
from dms_core.outputs.files import exports
from dms_ui.widgets import download


def plan_downloads(dossier: Dossier, decimal_comma: bool) -> None:
    def workbook() -> bytes:
        from dms_core.outputs.files import workbook_bytes

        return workbook_bytes(dossier)

    def report() -> bytes:
        from dms_core.outputs.files import report_bytes

        return report_bytes(dossier)

    def offer(
        label: str, name: str, make: Callable[[], bytes], kind: Literal["primary", "secondary"] = "secondary"
    ) -> None:
        download(label, f"{dossier.approach}-{name}", make, kind, key=name)

    with st.container(horizontal=True):
        offer(
            "Ordering policies (CSV)",
            "policies.csv",
            lambda: exports.policies(dossier, decimal_comma),
            "primary",
        )
        products = dossier.planner.assortment
        has_own_rhythm = products.has_terms or products.has_timetables or products.has_endings
        if dossier.outcome.plan.products.follows_forecast or has_own_rhythm:
            offer("Calendar (CSV)", "calendar.csv", lambda: exports.calendar(dossier, decimal_comma))
        offer("Workbook (Excel)", "plan.xlsx", workbook)
        offer("Report (HTML)", "report.html", report)
