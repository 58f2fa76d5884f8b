"""Files as they come: many, overlapping, split, and in no order."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from dms_core import InputError, read_products
from dms_core.inputs import Role, sort_files
from dms_core.sheets import File
from tests.inputs.company import csv, order_lines, product_list, sold, totals

LANE = "vietnam-rotterdam"
LIST = product_list(1).drop(columns="Annual demand")
LINES = order_lines(LIST)
HEADERS = LINES[["Order number", "Order date", "Customer"]].drop_duplicates()
BARE_LINES = LINES.drop(columns=["Order date", "Customer"])


def workbook(**sheets):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            for place, row in enumerate([list(table.columns), *table.to_numpy().tolist()]):
                sheet.write_row(place, 0, row)
    return content.getvalue()


@pytest.fixture(scope="module")
def whole(read):
    return read(csv(LIST), csv(LINES), lane=LANE)


def assert_same(products, whole):
    assert products.sku == whole.sku
    for name in ("history", "unit_value", "weight_kg"):
        np.testing.assert_array_equal(getattr(products, name), getattr(whole, name))


@given(st.lists(st.tuples(st.integers(30, 330), st.integers(0, 90)), min_size=1, max_size=3), st.randoms())
def test_exports_cut_anywhere_and_overlapping_give_the_whole(read_sales, cuts, random):
    day = (pd.to_datetime(LINES["Order date"]) - pd.Timestamp("2024-01-01")).dt.days
    starts, ends = [0, *(cut for cut, _ in sorted(cuts))], [*(cut + more for cut, more in sorted(cuts)), 364]
    parts = [LINES[(day >= start) & (day < end)] for start, end in zip(starts, ends, strict=True)]
    files = {f"{at}.csv": csv(part) for at, part in enumerate(random.sample(parts, len(parts)))}
    assert sold(read_sales(files).history) == totals(LINES)


def test_the_same_file_twice_counts_once_and_two_shops_add_up(read_sales):
    assert sold(read_sales({"a": csv(LINES), "b": csv(LINES)}).history) == totals(LINES)
    shops = {
        name: csv(LINES[["Order date", "SKU", "Quantity"]].assign(Store=name)) for name in ("Rome", "Oslo")
    }
    assert sold(read_sales(shops).history) == totals(pd.concat([LINES, LINES]))


def test_other_figures_for_the_same_days_are_a_question(read_sales):
    lines = LINES[["Order date", "SKU", "Quantity"]]
    files = {"a": csv(lines), "b": csv(more := lines.assign(Quantity=lines["Quantity"] + 1))}
    with pytest.raises(InputError, match="--overlap add"):
        read_sales(files)
    assert sold(read_sales(files, history={"overlap": "add"}).history) == totals(pd.concat([lines, more]))


def test_a_missing_month_is_named(read_sales):
    months = {f"{month}.csv": csv(part) for month, part in LINES.groupby(LINES["Order date"].str[5:7])}
    del months["05.csv"]
    assert "between '04.csv' and '06.csv'" in read_sales(months).notes[0]


def test_order_headers_are_joined_to_their_lines_and_a_cancelled_order_goes(read_sales):
    status = np.where(HEADERS["Order number"] % 7 == 0, "Cancelled", "Shipped")
    kept = totals(LINES[LINES["Order number"] % 7 > 0])
    heads = HEADERS.assign(Status=status)
    assert sold(read_sales({"lines": csv(BARE_LINES), "heads": csv(heads)}).history) == kept
    assert (
        sold(
            read_sales(workbook(Heads=heads.rename(columns={"Order number": "id"}), Lines=BARE_LINES)).history
        )
        == kept
    )


def test_one_workbook_with_prices_weights_and_a_sheet_a_half_year(read, whole):
    early = LINES["Order date"] < "2024-07"
    weights = LIST[["SKU", "Weight (kg)"]][::-1].rename(columns={"SKU": "Item"})
    book = workbook(
        H1=LINES[early], Prices=LIST.drop(columns="Weight (kg)"), Weights=weights, H2=LINES[~early]
    )
    assert_same(read(book, lane=LANE), whole)


@pytest.mark.parametrize("names", [("2024", "2025"), ("Sales Jan", "Sales Jul"), ("Sheet1", "Sheet2")])
def test_a_later_sheet_may_have_gained_a_column(read, whole, names):
    early = LINES["Order date"] < "2024-07"
    sheets = dict(zip(names, (LINES[early], LINES[~early].assign(Remarks="checked")), strict=True))
    assert_same(read(csv(LIST), workbook(**sheets), lane=LANE), whole)
    assert_same(read(workbook(Items=LIST, **sheets), lane=LANE), whole)


def test_a_sheet_that_may_hold_more_sales_is_not_passed_over_in_silence(read_sales):
    reading = read_sales(workbook(Sales=LINES, Archive=LINES.assign(Remarks="checked")))
    assert sold(reading.history) == totals(LINES)
    assert any(note.startswith("Warning: Not read") and "'Archive'" in note for note in reading.notes)


def test_a_folder_and_its_zip_are_sorted_out(tmp_path, whole):
    files = {"c.csv": csv(LIST), "a.csv": csv(HEADERS), "b.csv": csv(BARE_LINES), "read me.txt": "Hello"}
    (folder := tmp_path / "exports").mkdir()
    with zipfile.ZipFile(tmp_path / "exports.zip", "w") as archive:
        for name, text in (files | {"~$lock.xlsx": "x"}).items():
            (folder / name).write_text(text)
            archive.writestr(f"inner/{name}", text)
    for path in (folder, tmp_path / "exports.zip", [folder / name for name in ("a.csv", "b.csv", "c.csv")]):
        assert_same(read_products(path, lane=LANE), whole)
    roles = sort_files([File(name, text.encode()) for name, text in files.items()])
    assert roles == [Role.PRODUCTS, Role.HISTORY, Role.HISTORY, None]


def test_a_second_sheet_that_contradicts_itself_is_refused(read):
    weights = pd.concat([LIST[["SKU", "Weight (kg)"]], LIST[["SKU"]][:1].assign(**{"Weight (kg)": 77})])
    with pytest.raises(InputError, match="second row with other values"):
        read(workbook(Prices=LIST.drop(columns="Weight (kg)"), Weights=weights), csv(LINES), lane=LANE)
