"""From a list and its sales to a calendar, and on through the year."""

from datetime import date

import numpy as np

from dms_core import Planner, Target, add_sales, calendar_table, policy_table, read_products, steer
from dms_core.outputs.files import csv_bytes
from tests.dashboard.driving import Tab
from tests.instances import list_without_demand, sales_file, seasonal_sales

SALES = seasonal_sales(8, 131)[0]


def test_upload_calendar_steering_and_a_new_week(tmp_path):
    listed = list_without_demand(tmp_path / "ours.csv", 8)
    sales = sales_file(tmp_path / "sold.csv", SALES[:, :-1])
    week = sales_file(tmp_path / "week.csv", SALES[:, -1:], date(2025, 6, 30))
    planner = Planner(products := read_products(listed, history=sales), policy="forecast")
    tab = Tab("products")
    tab.upload(listed)
    assert tab.answer == "Preparing ours.csv"
    tab.upload(sales)
    assert tab.answer == "Preparing ours.csv with sold.csv" and not tab.alerts
    tab.click("Use this list")
    tab.go_to("Overview")
    assert "Stock levels follow a forecast of your sales, from the week of 2025-06-30" in tab.text
    assert tab.download("Calendar") == csv_bytes(calendar_table(planner, planner.solve(Target.reduce(50))))

    tab.go_to("Track the year")
    tab.type_into("Emitted so far, t CO2e", 6.2)
    assert "for the 26 weeks to 2025-12-31" in tab.text and "Tighten the rest" in tab.text
    tab.click("Steer the plan")
    cap = Target.cap(float(tab.value("Tonnes CO2e a year")))
    steered = steer(planner, cap, 6.2, "2025-12-31")
    assert tab.download("Ordering policies") == csv_bytes(policy_table(steered.plan))

    tab.upload(week, "Add new sales")
    assert "1 week added" in tab.text
    tab.reload()
    tab.type_into("Emitted so far, t CO2e", 6.2)
    later = steer(Planner(add_sales(products, week), policy="forecast"), cap, 6.2, "2025-12-31")
    assert "for the 25 weeks" in tab.text
    assert tab.download("Ordering policies") == csv_bytes(policy_table(later.plan))

    # Adding a forecast reads all the list's files again, the new week's too.
    tab.go_to("Products")
    tab.upload(sales_file(tmp_path / "plan.csv", np.full((1, 4), 77), date(2025, 7, 7)))
    assert "plan.csv is in" in tab.text
    tab.click("Add it to the list in use")
    tab.click("Use this list")
    tab.click("Stop steering")
    tab.go_to("Overview")
    assert tab.download_table("Calendar").loc[0, ["period", "forecast"]].tolist() == ["2025-07-07", 77]
