"""A small company's files, and a visitor who has put them to use."""

import io
import re
from datetime import date, timedelta
from html import unescape

from python_calamine import CalamineWorkbook

from tests.dashboard.driving import Tab
from tests.instances import seasonal_sales

FIRST_DAY, WEEKS = date(2023, 1, 2), 130
#: The history takes the first `WEEKS`, and so ends with 29 June 2025.
SALES = seasonal_sales(4, WEEKS + 40)[0].astype(int)
LIST = """\
sku,family,weight_kg,holding_cost,backorder_cost,fast_lead_time,slow_lead_time,fast_cost,slow_cost,\
fast_emission,slow_emission,review_period
P1,Shoes,1,0.1,3,1,5,1.5,1,50,5,week
P2,Shoes,2,0.1,3,1,5,1.7,1,60,5,week
P3,Bags,1,0.1,3,1,5,1.3,1,40,5,week
P4,Bags,3,0.1,3,1,5,1.4,1,70,5,week
"""


def sales(first=0, stop=WEEKS, times=1):
    """Lines of sales for those weeks, each sold on its Monday."""
    lines = [
        f"P{product + 1},{FIRST_DAY + timedelta(weeks=week)},{times * SALES[product, week]}"
        for week in range(first, stop)
        for product in range(len(SALES))
    ]
    return "\n".join(["sku,date,quantity", *lines, ""])


def company_tab(title="Overview"):
    tab = Tab("products")
    tab.use_file({"ours.csv": LIST, "sold.csv": sales()})
    tab.go_to(title)
    return tab


def steering_tab(cap=39.25, emitted=28):
    tab = company_tab("Track the year")
    tab.type_into("Promised cap", cap)
    tab.type_into("Emitted so far", emitted)
    tab.click("Steer the plan")
    return tab


def promise_of(tab):
    """As the sidebar words it; None if there is none."""
    found = re.search(r"a cap of \S+ t CO2e for the year to [\d-]+", tab.sidebar_text)
    return found and found[0]


def summary_of(tab):
    """The workbook's first sheet, by item."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(tab.download("Workbook")))
    return dict(book.get_sheet_by_name("Summary").to_python())


def report_of(tab):
    """The words of the board's page, and of the whole report."""
    body = re.sub(
        r"<script.*?</script>", "", tab.download("Report").decode().partition("<body>")[2], flags=re.S
    )
    return [
        " ".join(unescape(re.sub("<[^>]+>", " ", each)).split())
        for each in (body.split("</section>")[0], body)
    ]


def tonnes_in(policies):
    return 0.052 * policies["emission_kg_per_period"].sum()


def cost_in(policies):
    return 52 * policies["cost_per_period"].sum()
