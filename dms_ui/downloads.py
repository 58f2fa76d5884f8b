"""The buttons for a plan's files."""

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

    with st.container(horizontal=True):
        name = f"{dossier.approach}-policies.csv"
        download("Ordering policies (CSV)", name, lambda: exports.policies(dossier, decimal_comma), "primary")
        if dossier.outcome.plan.products.follows_forecast:
            download(
                "Calendar (CSV)",
                f"{dossier.approach}-calendar.csv",
                lambda: exports.calendar(dossier, decimal_comma),
            )
        download("Workbook (Excel)", f"{dossier.approach}-plan.xlsx", workbook)
        download("Report (HTML)", f"{dossier.approach}-report.html", report)
