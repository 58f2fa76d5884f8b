"""From a list and its sales to a calendar, and on through the year."""

import json
import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path

import numpy as np

from dms_core import Planner, Target, add_sales, calendar_table, policy_table, read_products, steer
from dms_core.outputs.files import csv_bytes
from dms_core.store import Workspace
from tests.browser.driving import (
    click,
    download,
    download_table,
    go_to,
    main_text,
    open_page,
    settle,
    type_into,
)
from tests.instances import list_without_demand, sales_file, seasonal_sales

SALES = seasonal_sales(8, 131)[0]


def upload(page, label, path, then):
    page.get_by_test_id("stFileUploader").filter(has_text=label).locator("input").set_input_files(path)
    page.get_by_text(then).first.wait_for()
    settle(page)


def test_upload_calendar_steering_and_a_new_week(page, server, tmp_path):
    listed, sales = (
        list_without_demand(tmp_path / "ours.csv", 8),
        sales_file(tmp_path / "sold.csv", SALES[:, :-1]),
    )
    week = sales_file(tmp_path / "week.csv", SALES[:, -1:], date(2025, 6, 30))
    planner = Planner(products := read_products(listed, history=sales), policy="forecast")
    open_page(page, server, "products")
    upload(page, "Product list", listed, "Preparing ours.csv")
    upload(page, "Sales history", sales, "with sold.csv")
    assert not page.get_by_test_id("stAlert").count()
    click(page, "Use this list")
    go_to(page, "Overview")
    assert "Stock levels follow a forecast of your sales, from the week of 2025-06-30" in main_text(page)
    assert download(page, "Calendar") == csv_bytes(calendar_table(planner, planner.solve(Target.reduce(50))))

    go_to(page, "Track the year")
    type_into(page, "Emitted so far, t CO2e", 6.2)
    assert "for the 26 weeks to 2025-12-31" in main_text(page) and "Tighten the rest" in main_text(page)
    click(page, "Steer the plan")
    cap = Target.cap(float(page.get_by_label("Tonnes CO2e a year", exact=True).input_value()))
    assert download(page, "Ordering policies") == csv_bytes(
        policy_table(steer(planner, cap, 6.2, "2025-12-31").plan)
    )

    upload(page, "Add new sales", week, "1 week added")
    page.reload()
    settle(page)
    later = steer(Planner(add_sales(products, week), policy="forecast"), cap, 6.2, "2025-12-31")
    assert "for the 25 weeks" in main_text(page)
    assert download(page, "Ordering policies") == csv_bytes(policy_table(later.plan))

    # Adding a forecast reads all the list's files again, the new week's too.
    go_to(page, "Products")
    upload(
        page,
        "Your forecast",
        sales_file(tmp_path / "plan.csv", np.full((1, 4), 77), date(2025, 7, 7)),
        "plan.csv is in",
    )
    click(page, "Add it to the list in use")
    click(page, "Use this list")
    click(page, "Stop steering")
    go_to(page, "Overview")
    assert download_table(page, "Calendar").loc[0, ["period", "forecast"]].tolist() == ["2025-07-07", 77]


def test_work_stored_in_format_1_keeps_its_sample_and_its_rule(page, server, monkeypatch):
    monkeypatch.setenv("DMS_DATA_DIR", str(server.folder))
    old = Path(__file__).parents[1] / "store" / "version_1" / "workspaces.sqlite3"
    with closing(sqlite3.connect(f"{old.as_uri()}?mode=ro&immutable=1", uri=True)) as database:
        (settings,) = database.execute("SELECT content FROM items WHERE key = 'settings'").fetchone()
    assert json.loads(settings)["version"] == 1
    (workspace := Workspace.new()).put({"settings": settings})
    open_page(page, server, f"?w={workspace.id}")
    assert "Apparel importer" in page.get_by_test_id("stSidebar").inner_text()
    assert "Stock levels stay the same all year" in main_text(page)
