"""Timetables from flags, settings, sheets of suppliers and rate cards, and the list that is written back."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from dms_core import add_sales, read_products
from dms_core.inputs import Files, Role, Settings, SupplierTerms, read_files, sort_files, supplier_rows
from dms_core.inputs.products import LUNAR_OFFER, exact_csv, model_table
from dms_core.model import InputError
from dms_core.model.timetables import timetables_of
from dms_core.outputs.tables import shown_table
from dms_core.sheets import File
from tests.inputs.supply_files import FOUR_ORIGINS, listed, warnings_of

LANE = {"lane": "india-london"}
FEBRUARY, AUGUST = "2027-02-01..2027-02-21", "2027-08-02..2027-08-15"
VENDORS = listed(
    "Vendor,Origin,Production (days)", "Acme,China,35", "Acme,China,", "Bolt,Vietnam,", "Cog,Peru,"
)


def periods(values):
    return np.nan_to_num(values).tolist()


def closures(products):
    return [" ".join(map(str, row)) for row in products.closed]


def weekly_sales(first, weeks):
    days = (first + timedelta(weeks=week) for week in range(weeks))
    return "sku,date,quantity\n" + "".join(f"P{n},{day},{90 + day.day}\n" for day in days for n in (1, 2))


@pytest.fixture
def read_plain(read):
    """With transport that needs no routes."""
    times = {"lead_days": (7, 42), "cost": (4, 1), "emission": (5, 1)}
    given = {
        f"{speed}_{name}": both[speed == "slow"] for name, both in times.items() for speed in ("fast", "slow")
    }
    return lambda file, sales=None, defaults=None, **more: read(
        file, sales, defaults=given | (defaults or {}), **more
    )


def test_a_supplier_comes_before_the_row_and_the_row_before_the_default(read_plain):
    suppliers = [
        {"column": "vendor", "value": "bolt", "production_days": 70, "closed": [AUGUST]},
        {"closed": [FEBRUARY], "order_cycle_days": 28},
        {"column": "origin", "value": "CN", "order_cycle_days": 14, "order_day": "2026-10-05"},
    ]
    products = read_plain(VENDORS, defaults={"production_days": 21}, suppliers=suppliers)
    assert periods(products.production_time) == [5, 3, 10, 3]
    assert periods(products.order_cycle) == [2, 2, 4, 4]
    assert products.order_day == (date(2026, 10, 5), date(2026, 10, 5), None, None)
    assert closures(products) == [FEBRUARY, FEBRUARY, f"{FEBRUARY} {AUGUST}", FEBRUARY]
    forced = read_plain(VENDORS, defaults={"production_days": 21}, override=True)
    assert periods(forced.production_time) == [3] * 4


def test_the_table_of_suppliers(read_plain):
    typed = SupplierTerms("Vendor", "Bolt", production_days=30)
    products = read_plain(VENDORS, suppliers=[typed])
    rows = supplier_rows(products, Settings().with_supplier(typed))
    assert [
        (e.value, e.products, e.production_days, e.production_varies, e.lunar_new_year_offer) for e in rows
    ] == [
        ("Acme", 2, 35, True, (10, 18)),
        ("Bolt", 1, 30, False, (5, 9)),
        ("Cog", 1, None, False, None),
    ]
    by_origin = replace(products, carried={"Origin": products.carried["Origin"]})
    assert [(e.column, e.value) for e in supplier_rows(by_origin)][1] == ("origin", "Peru")
    assert [(e.column, e.products) for e in supplier_rows(replace(products, carried={}))] == [("", 4)]


def test_two_suppliers_have_production_in_their_lead_times_and_close_apart(read_plain):
    file = listed("fast_origin,slow_origin,production_days", "Turkey,China,21", "China,China,21")
    closed = [{"column": "origin", "value": "China", "closed": [FEBRUARY]}, {"closed": [AUGUST]}]
    products = read_plain(file, suppliers=closed)
    assert periods(products.production_time) == [0, 3]
    assert (products.fast_lead_time.tolist(), products.slow_lead_time.tolist()) == ([4, 1], [9, 6])
    assert closures(products) == [f"{FEBRUARY}(slow) {AUGUST}", f"{FEBRUARY} {AUGUST}"]
    assert "Production was added to the lead times of 1 product ('P1')" in " ".join(products.notes)


def test_the_lunar_new_year_is_offered_and_never_assumed(read_plain):
    products = read_plain(VENDORS)
    assert not products.closed
    assert any(note.startswith(LUNAR_OFFER) for note in products.notes)
    assert LUNAR_OFFER not in " ".join(read_plain(listed("origin", "Peru")).notes)


def test_the_lunar_new_year_closes_each_origin_in_every_year(read_plain):
    file, sales = listed("origin", "China", "Vietnam", "Peru"), weekly_sales(date(2025, 12, 1), 8)
    china, vietnam, peru = read_plain(file, sales, lunar_new_year=True).closed
    assert [each.first_day.year for each in china] == [2025, 2026, 2027, 2028, 2029]
    assert (str(china[2]), str(vietnam[2]), peru) == ("2027-01-27..2027-02-24", "2027-02-01..2027-02-15", ())
    longer = [{"column": "origin", "value": "Vietnam", "lunar_new_year": [7, 14]}]
    closed = read_plain(file, sales, lunar_new_year=True, suppliers=longer).closed
    assert (closed[0], closed[1][2].days) == (china, 22)
    assert "none has the lunar new year" in warnings_of(
        read_plain(listed("origin", "Peru"), lunar_new_year=True)
    )


def files(*texts):
    return tuple(File(f"{number}.csv", text.encode()) for number, text in enumerate(texts))


def test_a_sheet_of_suppliers_fills_what_the_rows_leave_open():
    sheet = (
        "Vendor,Lead time,Order cycle,Closed from,Closed to\n"
        "ACME,8W,monthly,2027-02-01,2027-02-21\nAcme,,,2027-08-02,2027-08-15\nBolt,70D,2W,,\n"
    )
    given = files(sheet, VENDORS.replace("Origin", "Note"))
    products = read_files(Files(given), Settings(**LANE)).assortment
    assert periods(products.production_time) == [5, 8, 10, 0]
    assert periods(products.order_cycle) == [4, 4, 2, 0]
    assert closures(products) == [f"{FEBRUARY} {AUGUST}"] * 2 + ["", ""]
    assert "In the list but not in '0.csv': 'Cog'" in warnings_of(products)
    assert sort_files(given) == [Role.PRODUCTS] * 2


def test_a_second_file_may_give_only_production_times():
    given = files(listed("Note", "a", "b"), "sku,Production (days)\nP2,14\nP1,21\n")
    assert periods(read_files(Files(given), Settings(**LANE)).assortment.production_time) == [3, 2]


def test_a_rate_card_gives_production_by_lane():
    card = "From,To,Mode,Production days,Transit days,Rate per kg\nNingbo,Hamburg,Sea,56,61,0.42\n"
    products = read_files(Files(files(FOUR_ORIGINS), rates=files(card)), Settings()).assortment
    assert periods(products.production_time) == [8, 8, 0, 0, 0, 0]
    assert products.slow_lead_time[0] == 9


def test_times_measured_from_the_order_do_not_count_production_twice():
    report = (
        "Item,Order date,Arrival date,Origin,Destination,Mode,Quantity,Weight (kg),Freight cost\n"
        "P1,2025-01-06,2025-03-10,China,Hamburg,Air,100,200,900\n"
        "P1,2025-01-06,2025-05-05,China,Hamburg,Sea,1000,2000,700\n"
    )
    given = Files(files(listed("production_days", "56")), shipments=files(report))
    products = read_files(given, Settings()).assortment
    assert (products.production_time[0], products.fast_lead_time[0], products.slow_lead_time[0]) == (8, 1, 9)


def test_a_downloaded_list_reads_back_the_same_without_its_history(read, read_plain):
    headers = "fast_origin,slow_origin,Production (days),Blocked,End of life,closed"
    file = listed(headers, f"Turkey,China,21,no,,{AUGUST}", "China,China,30,yes,2027-03-31,")
    sales = weekly_sales(date(2025, 12, 1), 8)
    products = read_plain(file, sales, defaults={"order_cycle_days": 28}, lunar_new_year=True)
    again = read(exact_csv(model_table(products)))
    assert model_table(again).equals(model_table(products))
    assert again.calendar_start == date(2026, 1, 26)
    assert timetables_of(again).of(0).slow_closed == tuple(
        each - 8 for each in timetables_of(products).of(0).slow_closed
    )
    shown = shown_table(products, 2).iloc[1]
    assert shown[["Production, weeks", "Order cycle, weeks", "Still bought"]].tolist() == [5, 4, "no"]
    assert shown["Supplier closed"].startswith("2026-02-07 to 2026-03-07, 2027")


def test_ignored_columns_stay_carried_and_are_not_read_back(read, read_plain):
    headers = "Production (days),Lead time,order_cycle_days,Blocked,closed,Country/Region of Origin Code"
    file = listed(headers, f"56,60,0,yes,{AUGUST},CN", "56,60,28,no,,VN")
    products = read_plain(file, ignore_timetables=True)
    assert list(products.carried) == headers.split(",")
    assert not any(word in " ".join(products.notes) for word in ("roduction", "lunar", "origin"))
    for each in (products, read(exact_csv(model_table(products)))):
        assert not (each.has_timetables or each.has_endings)
    mapped = read_plain(file, ignore_timetables=True, products={"columns": {"production_days": "Lead time"}})
    assert periods(mapped.production_time) == [9, 9]


def test_later_sales_keep_the_turn_of_the_order_cycle(tmp_path):
    for name, text in (
        ("list", listed("can_order,last_sale_day", "yes,2027-03-31", "no,")),
        ("sales", weekly_sales(date(2026, 1, 5), 8)),
        ("next", weekly_sales(date(2026, 3, 2), 1)),
    ):
        (tmp_path / f"{name}.csv").write_text(text)
    choices = {"production_days": 56, "order_cycle_days": 28, "closed": FEBRUARY, "lunar_new_year": (1, 2)}
    products = read_products(
        tmp_path / "list.csv", history=tmp_path / "sales.csv", lane="vietnam-rotterdam", **choices
    )
    longer = add_sales(products, tmp_path / "next.csv")
    assert (products.order_day, longer.order_day, longer.past_periods) == ((), (date(2026, 3, 2),) * 2, 9)
    assert timetables_of(longer).distinct == timetables_of(products).distinct
    assert (longer.closed, longer.last_sale_day) == (products.closed, products.last_sale_day)
    assert (longer.can_order.tolist(), longer.closed[0][0].days) == ([True, False], 4)


@pytest.mark.parametrize(
    ("header", "cell", "said"),
    [
        ("closed", "2027-02-01..", "never ends"),
        ("Factory closed", "2027-02-21..2027-02-01", "ends before it begins"),
        ("Closed from,Closed to", "2027-02-01,", "never ends"),
        ("order_cycle_days", "0", "cannot be 0"),
        ("order_cycle", "1.5", "whole"),
        ("Production (days)", "-5", "-5 is negative"),
        ("production_days", "soon", "no length of time"),
        ("production_days", "9000", "above the limit"),
        ("last_sale_day", "2027-02-30", "no date"),
        ("can_order", "perhaps", "yes or no"),
    ],
)
def test_a_bad_cell_is_named_with_its_row_and_column(read, header, cell, said):
    file = listed(header, "," * header.count(","), cell)
    with pytest.raises(InputError, match=said) as refusal:
        read(file, **LANE)
    assert [(each.row, each.column) for each in refusal.value.problems] == [(3, header.split(",")[0])]
    assert read(file, skip_bad_rows=True, **LANE).sku == ("P1",)


def test_the_flags_serve_a_list_in_model_units(dms, tmp_path):
    dms("template model --out list.csv")
    flags = f"--production-days 56 --order-cycle-days 28 --order-day 2026-10-05 --closed {FEBRUARY}"
    code, out, _ = dms(f"check list.csv {flags} --closed sku=TEE-001={AUGUST}")
    assert code == 0
    assert f",8.0,4.0,2026-10-05,{FEBRUARY} {AUGUST}," in out.splitlines()[2]
    for flag, said in (
        ("--closed 2027-02-01..", "never ends"),
        ("--closed 2027-02-21..2027-02-01", "ends before it begins"),
        (f"--closed Vendor=Acme={AUGUST}", "no column 'Vendor'"),
        (f"--closed sku=Acme={AUGUST}", "No product has 'Acme'"),
        (f"--closed Acme={AUGUST}", "COLUMN=VALUE=FROM..TO"),
        ("--order-cycle-days 0", "cannot be 0"),
        ("--production-days -7", "is negative"),
        ("--order-day someday", "is no date"),
        ("--lunar-new-year-days 10", "as 10,18"),
    ):
        code, _, messages = dms(f"check list.csv {flag}")
        assert (code, said in messages) == (2, True), flag
