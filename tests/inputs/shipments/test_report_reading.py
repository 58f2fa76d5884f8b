"""Reports of many shapes give exact figures, and what is left out is named."""

import io

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from pytest import approx

from dms_core.freight import Quote
from dms_core.model import InputError
from tests.inputs.shipments.reports import PLAIN, RIGHT, SHAPES, figures, said, warned

HEADER, *ROWS = PLAIN.splitlines(keepends=True)


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_figures(report, shape):
    read = report(SHAPES[shape])
    assert read.sku == ("A", "B")
    assert figures(read) == approx(RIGHT)
    assert (read.charged, read.charged_at_medians) == approx((525, 525))


def test_lanes_flows_and_span(report):
    read = report(PLAIN)
    assert (read.lanes, read.time_basis) == ((("SGN", ""),), "departure to arrival")
    assert np.array(list(vars(read.flows).values())).T.tolist() == [
        [0, 0, 0, 100],
        [0, 0, 3, 1000],
        [1, 0, 3, 200],
    ]
    assert read.lane_quotes() == (Quote("SGN", "", "air", 5, 4.2), Quote("SGN", "", "sea", 39, 0.35))
    assert read.span_days == 30
    assert read.fast_share(["", "sea"]).tolist() == [0, 1]
    assert read.rates(["", "rail"]).level.tolist() == [-1, -1]


def test_a_monthly_shipment_for_a_quarter_is_twelve_a_year_despite_a_mistyped_year(report):
    rows = [f"{sku},2025-0{month}-01,sea,100\n" for month in (1, 2, 3) for sku in "AB"]
    read = report("SKU,Ship date,Mode,Qty\n" + "".join(rows) + "C,2052-02-01,sea,5\n")
    assert read.annual_demand[0] == approx(1200, rel=0.04)
    assert "2052-02-01" in warned(read)


def test_a_workbook_with_titles_merged_cells_a_sheet_a_mode_and_notes(report):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("Read me").write_column(0, 0, ["Contact", "Ask the desk"])
        header = ["Item", "ETD", "ATA", "Origin", "Qty", "Unit cost", "Weight kg", "Freight"]
        air, sea = book.add_worksheet("Air"), book.add_worksheet("Ocean")
        for sheet in (air, sea):
            sheet.write(0, 0, "Shipments of 2025")
            sheet.write_row(2, 0, header)
        air.write_row(3, 0, ["A", 45719, 45724, "SGN", 100, 4, 50, 210])
        sea.write_row(3, 0, ["A", 45728, 45767, "SGN", 1000, 4])
        sea.write_row(4, 0, ["B", 45728, 45767, "SGN", 200, 9])
        sea.merge_range("G4:G5", 900)
        sea.merge_range("H4:H5", 315)
    read = report({"book.xlsx": content.getvalue()})
    assert figures(read) == approx(RIGHT)
    assert "passed over sheet 'Read me'" in said(read)


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("Total,,,,,1300,950,525,", "of totals"),
        ("A Total,,,,,1100,550,385,", "of totals"),
        ("A,Total,,,,1100,550,385,", "of totals"),
        ("A,,,,,1100,550,385,", "of totals"),
        ("A,2025-03-12,2025-03-15,SGN,Air,-10,-5,-99,4", "negative quantity, such as '-10': row 4"),
        ("A,2025-03-12,2025-03-15,SGN,Air,0,5,99,4", "quantity of 0: row 4"),
        (",2025-03-12,2025-03-15,SGN,Air,10,5,99,4", "no product: row 4"),
        ("A,2025-03-12,2025-03-15,Hue, VN,Air,10,5,99,4", "more cells than the header: row 4"),
    ],
)
def test_rows_that_are_no_shipment_are_named_and_left_out(report, row, note):
    read = report(HEADER + ROWS[0] + ROWS[1] + row + "\n" + ROWS[2])
    assert figures(read) == approx(RIGHT)
    assert note in said(read)


def test_words_that_only_look_like_totals_or_cancellations(report):
    read = report(
        "Item,Mode,Qty,Quote no,Payment type,Status\n"
        "Total Care,air,1,Q1,Credit,Not cancelled\nB,sea,3,Q2,Credit,\n"
    )
    assert read.units.tolist() == [3, 1]


def test_a_row_with_text_for_its_weight_still_counts_for_the_share(report):
    read = report(PLAIN + "B,2025-03-05,pending,SGN,Air,200,to follow,#REF!,9\n")
    assert (read.weight_kg[1], read.fast_share(["air"] * 2)[1], read.charged) == (2, 0.5, 525)
    for example in ("'to follow': row 5", "'pending': row 5", "'#REF!': row 5"):
        assert example in warned(read)


def test_currencies_are_never_pooled(report):
    text = "SKU,Mode,Qty,Weight kg,Freight,Currency\nA,air,1,1,4,USD\nA,air,1,1,6,USD\nA,air,1,1,700,JPY\n"
    assert (report(text).rates(["air"]).values[0], report(text).currencies) == (5, {"$"})
    assert "1 in JPY left out" in warned(report(text))
    assert report(text, currency="JPY").rates(["air"]).values[0] == 700
    assert "charges are in € and the goods in $" in warned(
        report(PLAIN.replace("t cost,", "t EUR,").replace("t cost", "t cost $"))
    )


def test_cartons_are_not_added_to_pieces(report):
    read = report("SKU,Mode,Qty,UoM,Weight kg\nA,air,100,EA,50\nA,sea,10,CTN,150\n")
    assert (read.weight_kg[0], read.units[0]) == (0.5, 400)
    assert "'CTN'" in warned(read)


def test_without_quantities_the_share_goes_by_weight(report):
    read = report(
        "Commodity,Mode,Pallets,Weight (lbs),Freight\nShoes,Ocean,9,3000,300\nShoes,Air,1,1000,2000\n"
    )
    assert np.isnan([read.weight_kg, read.units, read.annual_demand]).all()
    assert read.fast_share(["air"])[0] == approx(0.25)
    assert read.rates(["air"]).values[0] == approx(2 / 0.45359237)


def test_a_weight_that_ignores_the_quantity_is_a_units(report):
    read = report(PLAIN.replace(",50,", ",0.5,").replace(",500,", ",0.5,").replace(",400,", ",2,"))
    assert figures(read) == approx(RIGHT)
    assert "read as one unit's weight" in warned(read)


@pytest.mark.parametrize("shape", ["PLAIN", "LEGS"])
def test_overlapping_exports_count_once_and_the_later_one_counts(report, shape):
    header, *rows = SHAPES[shape].replace("S2", "S002").splitlines(keepends=True)
    early = header + "".join(rows[:-1]).replace("2025-04-20", "")
    read = report({"late.csv": header + "".join(rows[-2:]), "early.csv": early})
    assert figures(read) == approx(RIGHT)
    assert read.lines["days"].count() == 3


def test_twins_within_one_export_are_two_shipments(report):
    assert report({"a.csv": PLAIN + ROWS[2], "b.csv": PLAIN}).units.tolist() == [1100, 400]


@pytest.mark.parametrize(
    ("text", "setting", "answer"),
    [
        (
            "Item,Ship date,Arrival date,Mode\nA,03/03/2025,04/03/2025,Air\n",
            "date_order",
            {"date_order": "dmy"},
        ),
        ("Item;Mode;Qty;Weight kg\nA;Air;10;1,250\n", "decimal", {"decimal": ","}),
        ("Item,Mode,Weight 1,Weight 2\nA,Air,10,12\n", "columns", {"columns": {"weight": "Weight 2"}}),
    ],
)
def test_what_can_be_read_in_two_ways_is_a_question(report, text, setting, answer):
    with pytest.raises(InputError) as error:
        report(text)
    assert [(each.setting, each.subject) for each in error.value.problems] == [(setting, "shipment report")]
    assert report(text, **answer).sku == ("A",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("AWB,Mode,Weight kg\n123,Air,5\n", "No product column.*--shipment-column sku=HEADER"),
        ("Item,Mode,Qty\n", "has no rows"),
        ("Item,Qty\nA,5\n", "Neither a mode of transport nor a weight"),
        ("Item,Mode,Qty\nA,air,-5\n", "no usable row.*negative quantity"),
    ],
)
def test_what_is_no_report_is_refused(report, text, message):
    with pytest.raises(InputError, match=message):
        report(text)


def shipments(*rows):
    """Each: product, origin, mode, days, rate, and how many such shipments there are."""
    lines = [f"{a},{b},{mode},{days},2,1,{rate}\n" * times for a, b, mode, days, rate, times in rows]
    return "SKU,Origin,Mode,Transit days,Qty,Weight kg,Freight\n" + "".join(lines)


def test_a_product_has_its_own_rate_or_else_its_lanes_or_the_reports(report):
    read = report(
        shipments(
            ("A", "SGN", "air", 5, 6, 3),
            ("B", "SGN", "air", 5, 9, 1),
            ("C", "IST", "sea", 9, 1, 1),
            ("D", "PVG", "air", 5, 4, 7),
            ("E", "BOM", "air", 5, 90, 1),
        )
    )
    rates = read.rates(["air"] * 5)
    assert (rates.values.tolist(), rates.level.tolist()) == ([6, 6, 4, 4, 4], [0, 1, 2, 0, 2])
    assert (read.charged, read.charged_at_medians) == (146, 57)


def test_a_fast_time_above_the_slow_one_falls_back_a_level_for_both(report):
    read = report(
        shipments(("A", "X", "air", 50, 4, 3), ("B", "X", "air", 6, 4, 5), ("B", "X", "sea", 30, 1, 3))
    )
    fast, slow = read.lead_days(["air"] * 2, ["sea"] * 2)
    assert (fast.values.tolist(), slow.values.tolist(), fast.level.tolist()) == ([6, 6], [30, 30], [1, 0])


def test_where_the_whole_report_has_air_slower_the_weaker_time_is_dropped(report):
    read = report(shipments(("A", "X", "air", 50, 4, 1), ("A", "X", "sea", 30, 1, 2)))
    fast, slow = read.lead_days(["air"], ["sea"])
    assert (fast.level[0], np.isnan(fast.values[0]), slow.values[0]) == (-1, True, 30)
    assert "time by air was not used" in warned(read)


@pytest.mark.parametrize(
    ("ordered", "basis", "days"), [("2025-02-02", "order", [35, 77]), ("", "departure", [5, 39])]
)
def test_one_basis_holds_for_all_times(report, ordered, basis, days):
    read = report(
        "SKU,Mode,PO date,Ship date,Arrival date\nA,air,2025-02-01,2025-03-03,2025-03-08\n"
        f"A,sea,{ordered},2025-03-12,2025-04-20\n"
    )
    assert read.time_basis == f"{basis} to arrival"
    assert [each.values[0] for each in read.lead_days(["air"], ["sea"])] == days


@pytest.mark.parametrize("sign", ".,")
def test_long_columns_are_read_like_short_ones(report, sign):
    rows = "".join(f"P{n};air;2;{n}{sign}5\n" for n in range(1, 400)) + f"Z;air;2;1{sign}250\n"
    assert report("SKU;Mode;Qty;Weight kg\n" + rows).weight_kg.tolist() == [
        *((n + 0.5) / 2 for n in range(1, 400)),
        0.625,
    ]


def test_scms_against_pandas(report, real_data):
    path = real_data / "scms_delivery_history.csv"
    read, rows = report(path.read_bytes()), pd.read_csv(path, lineterminator="\r", encoding="utf-8-sig")
    rows = rows.assign(sku=rows["Item Description"].str.strip(), units=rows["Line Item Quantity"])
    kg, paid = (pd.to_numeric(rows[e], errors="coerce") for e in ("Weight (Kilograms)", "Freight Cost (USD)"))
    kg, mode, sku = kg.where(kg > 0), rows["Shipment Mode"], list(read.sku)
    assert (len(sku), read.units.sum(), read.time_basis) == (184, 189_265_090, "order to arrival")
    assert set(read.lanes) == set(zip(rows["Manufacturing Site"].str.strip(), rows["Country"], strict=True))

    alone = rows.groupby("ASN/DN #")["sku"].transform("nunique") == 1
    each = (
        (kg / rows.groupby("ASN/DN #")["units"].transform("sum"))[alone]
        .groupby(rows["sku"])
        .median()
        .dropna()
    )
    assert len(each) > 150
    assert pd.Series(read.weight_kg, sku)[each.index].tolist() == approx(each.tolist())
    prices = rows["Pack Price"].where(rows["Pack Price"] > 0).groupby(rows["sku"]).median()
    assert read.unit_value == approx(prices[sku].to_numpy(), nan_ok=True)
    flown, known = (
        rows["units"].where(e, 0).groupby(rows["sku"]).sum() for e in (mode.str[:3] == "Air", mode.notna())
    )
    assert read.fast_share(["air"] * 184) == approx((flown / known)[sku].to_numpy(), nan_ok=True)
    assert read.charged == approx(paid[kg.notna() & mode.notna()].sum())

    for ours, theirs, rate in (("air", "Air", 10.02), ("sea", "Ocean", 1.68)):
        rates = read.rates([ours] * 184)
        assert np.unique(rates.values[rates.level == 2]) == approx([(paid / kg)[mode == theirs].median()])
        assert rates.values[rates.level == 2][0] == approx(rate, abs=0.005)
    fast, slow = read.lead_days(["air"] * 184, ["sea"] * 184)
    assert (fast.values <= slow.values).all()


def test_units_of_weight_in_cells_and_rows(report):
    read = report("SKU,Qty,Weight,Unit\nA,10,1.5 tons,\nB,10,5,LB\nC,10,5,stone\n")
    assert read.weight_kg == approx([150, 0.226796185, np.nan], nan_ok=True)
    assert "'stone': row 4" in warned(read)


def test_a_column_without_numbers_and_a_doubled_export_are_named(report):
    read = report(HEADER + "A,2025-03-03,2025-03-08,SGN,Air,100,to follow,210,4\n" * 2)
    assert "'Weight (kg)' holds too few numbers" in warned(read)
    assert "pasted in twice" in warned(read)
