"""Goods on their way are used or refused, and a stock table's ordinary extras are let through."""

import pandas as pd
import pytest

from dms_core import InputError
from dms_core.inputs import read_stock
from dms_core.outputs.files import csv_bytes


def with_column(header, cells=(900, 0, 40), due=""):
    first = f"sku;on_hand;{header}"
    rows = [f"{sku};{stock};{cell}" for sku, stock, cell in zip("ABC", (3, 70, 12), cells, strict=True)]
    if due:
        first, rows = f"{first};{due}", [f"{row};5" for row in rows]
    return "\n".join([first, *rows]).encode()


@pytest.mark.parametrize("due", ["", "due_in_1"])
@pytest.mark.parametrize(
    "header",
    [
        "In transit", "Ordered", "Qty ordered", "Amount ordered", "PO", "At supplier", "On the water",
        "Week 2", "2027-01-04", "04.01.2027", "Jan 27", "KW 3", "Unterwegs", "Bestellbestand",
        "Zulaufbestand", "En commande", "En camino", "Onderweg", "В пути", "在途库存", "入荷予定", "", "→",
    ],
)  # fmt: skip
def test_units_that_may_be_on_their_way_are_refused(header, due):
    with pytest.raises(InputError, match=r"open shipments.*due_in_1, due_in_2"):
        read_stock(with_column(header, due=due), "stock.csv")


@pytest.mark.parametrize("cells", [("900 pcs", "", "-"), ("1,200", "1.500", ""), ("tbc", 30, 40)])
def test_units_are_seen_however_they_are_written(cells):
    with pytest.raises(InputError, match="Column 'besteld': This may hold open shipments"):
        read_stock(with_column("Besteld", cells), "stock.csv")


@pytest.mark.parametrize(
    "header",
    [
        "Price", "Purchase price", "Unit cost", "Stock value", "Weight in kg", "Location", "Bin", "Warehouse",
        "Storage location", "Supplier no", "Safety stock", "Reorder point", "Pack size", "Units per case",
        "Lead time (days)", "Available", "Length (cm)", "Einkaufspreis", "Lagerort", "Poids", "単価",
    ],
)  # fmt: skip
def test_numbers_that_describe_a_product_are_let_through(header):
    stocks, notes = read_stock(with_column(header), "stock.csv")
    assert [(each.on_hand, each.due) for each in stocks] == [(3, {}), (70, {}), (12, {})]
    assert notes[0].startswith("Columns not used")


@pytest.mark.parametrize(
    "cells",
    [
        ("Tent", "Stove", "3"), ("€12", "€40", "€7"), ("2 kg", "5 kg", "1 kg"), ("9,95", "12,5", "4"),
        (0, "", 0), (1, 2, 3), (4006381333931, 4006381333948, ""), ("2027-01-04", "04.01.2027", ""),
    ],
)  # fmt: skip
def test_cells_that_are_no_units_are_let_through_under_any_header(cells):
    assert len(read_stock(with_column("Xyzzy", cells), "stock.csv")[0]) == 3


def test_a_total_of_what_is_due_is_let_through():
    stocks, _ = read_stock(with_column("In transit", (5, 5, 5), due="due_in_2"), "stock.csv")
    assert [each.due for each in stocks] == [{2: 5}] * 3


@pytest.mark.parametrize("content", [b"", b" \r\n", b"\xef\xbb\xbf"])
def test_an_empty_file_is_called_so(content):
    with pytest.raises(InputError, match="is empty"):
        read_stock(content, "stock.csv")


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_a_table_as_we_write_it_reads_back(decimal_comma):
    table = pd.DataFrame({"sku": ["A", "Ö"], "on_hand": [1200, 1.125], "due_in_1": [12.5, 0]})
    stocks, _ = read_stock(csv_bytes(table, decimal_comma=decimal_comma), "stock.csv")
    assert [(each.on_hand, each.due[1]) for each in stocks] == [(1200, 12.5), (1.125, 0)]


def test_a_comma_that_may_be_either_sign_is_a_question():
    with pytest.raises(InputError) as refused:
        read_stock(b"sku;on_hand\nA;1,200\nB;7\n", "stock.csv")
    assert refused.value.problems[0].setting == "decimal"
