"""Rows that are not sales, in several languages and layouts."""

import pandas as pd
import pytest

from dms_core import InputError
from tests.inputs.company import csv, order_lines, product_list, sold, totals

LIST = product_list(1).drop(columns="Annual demand")
LINES = order_lines(LIST)[["Order date", "SKU", "Quantity"]]


def with_others(header, sale, other, sign=1):
    others = LINES[::3].assign(Quantity=90, **{header: other})
    return csv(pd.concat([LINES.assign(Quantity=sign * LINES["Quantity"], **{header: sale}), others]))


@pytest.mark.parametrize(
    ("header", "sale", "other", "sign"),
    [
        ("Entry type", "Sale", "Purchase", -1),
        ("Bewegungsart", "Warenausgang", "Wareneingang", 1),
        ("Tipo", "Salida", "Entrada", 1),
        ("BWART", "601", "101", -1),
        ("Status", "Delivered", "Cancelled", 1),
        ("Статус", "Выполнен", "Отменён", 1),
        ("Version", "Ist", "Budget", 1),
        ("类型", "实际", "预测", 1),
    ],
)
def test_only_sales_count_and_the_note_says_so(read_sales, header, sale, other, sign):
    reading = read_sales(with_others(header, sale, other, sign))
    assert sold(reading.history) == totals(LINES)
    assert any(header in note for note in reading.notes)


def test_kinds_in_a_private_code_are_asked_about(read_sales):
    file = with_others("zq", "K7", "B2", -1)
    with pytest.raises(InputError, match=r"Which rows are demand: 'B2', 'K7'.*--keep-rows"):
        read_sales(file)
    assert sold(read_sales(file, history={"keep_rows": {"zq": "K7"}}).history) == totals(LINES)


@pytest.mark.parametrize("label", ["", "{} Total", "Итого {}"])
def test_subtotals_are_left_out(read_sales, label):
    groups = [
        pd.concat([rows, pd.DataFrame({"SKU": [label.format(sku)], "Quantity": [rows["Quantity"].sum()]})])
        for sku, rows in LINES.groupby("SKU")
    ]
    assert sold(read_sales(csv(pd.concat(groups))).history) == totals(LINES)


def test_cases_and_pallets_are_converted_with_the_lists_sizes(read):
    listed = "SKU,Unit cost,Weight (kg),Case pack,Cases per pallet\nCUP,2,0.3,24,10\n"
    sales = "Item,Date,Quantity,UOM\nCUP,2025-03-03,5,EA\nCUP,2025-03-12,2,CASE\nCUP,2025-03-23,1,PALLET\n"
    assert read(listed, sales, lane="vietnam-rotterdam").history.tolist() == [[5, 48, 240]]


def test_forecast_rows_of_a_history_can_be_planned_on(dms, tmp_path):
    months = ",".join(pd.date_range("2025-01", periods=6, freq="MS").strftime("%b %y"))
    (tmp_path / "both.csv").write_text(
        f"Item,Measure,{months}\nA,Actual,9,9,9,,,\nA,Forecast,7,7,7,30,31,32\n"
    )
    (tmp_path / "list.csv").write_text("sku,unit_value,weight_kg\nA,5,1\n")
    line = "solve list.csv --lane vietnam-rotterdam --period month --history both.csv --forecast both.csv"
    code, _, messages = dms(f"{line} --policy forecast --reduce 50 --calendar calendar.csv")
    assert code == 0, messages
    assert pd.read_csv("calendar.csv")["forecast"][:3].tolist() == [30, 31, 32]


def test_months_that_are_yet_to_come_are_no_months_without_sales(read_sales):
    file = "Item,Jan 25,Feb 25,Mar 25,Apr 25,May 25\nA,9,9,9,?,?\nB,4,5,6,?,?\nC,1,1,1,?,?\n"
    assert read_sales(file.replace("?", "")).history.demand.shape == (3, 3)
    assert "nothing at all was sold in the last 2 months" in read_sales(file.replace("?", "0")).notes[0]


def test_a_movement_of_no_kind_counts_only_with_the_sign_of_an_issue(read_sales):
    rows = [("101", 3, 900), ("", 4, 50), ("601", 5, -100), ("", 12, -20), ("601", 23, -80)]
    lines = (f"M-1,{kind},2025-03-{day:02},{units}" for kind, day, units in rows)
    reading = read_sales("\n".join(["Material,Movement type,Posting date,Quantity", *lines]))
    assert sold(reading.history) == {"M-1": 200}
    assert any(note.startswith("Warning") and "blank in 2 rows (3, 5)" in note for note in reading.notes)


@pytest.mark.parametrize("keep_rows", [{}, {"Figure": "Actual"}])
def test_a_kind_is_one_however_it_is_typed(read_sales, keep_rows):
    rows = ["A,ACTUAL,10,20", "A,Forecast,1,1", "B,actual.,3,4", "B,forecast,1,1", "C,Ａctual,5,6"]
    reading = read_sales("\n".join(["Item,Figure,Jan 25,Feb 25", *rows]), history={"keep_rows": keep_rows})
    assert sold(reading.history) == {"A": 30, "B": 7, "C": 11}


def test_an_export_without_its_quantities_is_refused(read_sales):
    with pytest.raises(InputError, match=r"'Quantity'.*holds no quantity"):
        read_sales(csv(LINES.assign(Quantity="")))
