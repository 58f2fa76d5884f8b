"""Small made-up files, each with a trap that real exports have, through the command line."""

import io
import shutil
from pathlib import Path

import pandas as pd
import pytest

FILES = Path(__file__).parent / "files"
LANE = "--lane vietnam-rotterdam"
UNSOLD = "demand is 0"


@pytest.fixture
def run(dms):
    shutil.copytree(FILES, ".", dirs_exist_ok=True)
    shutil.copytree(FILES.parents[1] / "sheets/workbooks/files", ".", dirs_exist_ok=True)

    def table_and_messages(line, code=0):
        ended, output, messages = dms(line)
        assert ended == code, messages
        return pd.read_csv(
            io.StringIO(output), dtype={"sku": str}, index_col="sku"
        ) if output else None, messages

    return table_and_messages


def warnings(messages):
    return " ".join(line for line in messages.splitlines() if line.startswith("Warning"))


@pytest.mark.parametrize(
    ("files", "column", "expected", "said"),
    [
        (
            "description_as_sku.csv",
            "demand_mean",
            {"101": 10, "102": 100, "103": 2},
            "sku from 'Item Ref no'",
        ),
        ("shopify_orders.csv", "total", {"CAP-1": 4, "MUG-1": 6}, "date from 'Created at'"),
        ("headers_es.csv", "total", {"Mesa": 7, "Silla": 5}, "quantity from 'Unidades'"),
        ("headers_zh.csv", "total", {"椅子": 5, "桌子": 7}, "date from '销售日期'"),
        ("headers_item_nbr.csv", "total", {"11": 7, "12": 1}, "sku from 'item_nbr'"),
        ("movement_types.csv", "demand_mean", {"M-1": 100}, "is '601', and not '101', '321'"),
        ("forecast_rows.csv", "demand_mean", {"A": 100, "B": 10}, "as your forecast"),
        ("reversal_next_week.csv", "demand_mean", {"A": 10}, "1 reversal"),
        ("sap_totals.csv", "total", {"M-1": 30, "M-2": 4}, "of totals"),
        ("grouped_report.csv", "total", {"Chair": 8, "Table": 2}, "as headings"),
        ("years_as_weeks.csv", "demand_mean", {"TENTE": 100}, "3 years"),
        ("products_as_columns.csv", "demand_mean", {"A-1": 20, "B-2": 5, "C-3": 70}, "one product each"),
        ("month_01.csv --history month_02.csv", "total", {"A": 12}, "as one"),
        ("sheet_per_year.xlsx", "total", {"A": 220}, "as one"),
    ],
)
def test_a_history(run, files, column, expected, said):
    table, messages = run(f"demand {files}")
    assert table[column].to_dict() == pytest.approx(expected)
    assert said in messages


@pytest.mark.parametrize(
    ("files", "column", "expected"),
    [
        ("costs_column.csv", "unit_value", {"S1": 8, "S2": 6}),
        ("currency_code.csv", "unit_value", {"B-1": 120, "N-1": 45.5}),
        ("currency_code.csv", "weight_kg", {"B-1": 0.5, "N-1": 0.2}),
        (
            "shopify_products.csv --history shopify_products_sales.csv",
            "weight_kg",
            {"00011": 0.35, "00012": 0.12},
        ),
        ("odoo_default_code.csv --history odoo_sales.csv", "unit_value", {"W-10": 12, "F-20": 80}),
        ("woo_variations.csv --annual-demand 9", "weight_kg", {"TEE-S": 0.2, "TEE-M": 0.2, "CAP": 0.1}),
        ("month_list.csv --history month_01.csv --history month_02.csv", "demand_mean", {"A": 12 / 5}),
        ("wrong_sheet.xlsx --weight-kg 1", "demand_mean", {"Ball": 11 / 3, "Shoe": 7 / 3}),
        ("unnamed_sheet.ods", "unit_value", {"A": 5, "B": 7}),
        ("merged_rates.xlsx", "fast_distance_km", dict.fromkeys("ABC", 2000)),
        ("merged_rates.xlsx", "fast_cost", dict.fromkeys("ABC", 9)),
    ],
)
def test_a_list(run, files, column, expected):
    assert run(f"check {files} {LANE}")[0][column].to_dict() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("demand mixed_units.csv", "mixes units"),
        ("demand scientific_codes.csv", "Export the file again"),
        ("demand case_variants.csv", "'100A', '100a'"),
        ("demand numbered_months.csv", "If they are months"),
        ("demand one_day.csv", "partial week"),
        (
            f"check lead_time_ignored.csv {LANE}",
            "'Lead Time (months)' looks like a lead time, but was not used",
        ),
        (f"check woo_variations.csv {LANE} --annual-demand 9", "A cost is needed"),
        (f"check hidden_row.xlsx {LANE}", "hides 1 row"),
    ],
)
def test_the_first_warning_names_the_trap(run, line, said):
    first = run(line)[1].splitlines()[0]
    assert first.startswith("Warning") and said in first


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("demand shifted_row.csv", "Row 2"),
        (f"check zero_weight.csv {LANE}", "'SOFA'"),
        (
            f"check zero_lead.csv {LANE} --column 'slow_lead_days=Lead Time (months)'",
            "is 0. The product is 'B'",
        ),
        (f"check error_cell.xls {LANE}", "Row 3, column 'fast_cost_per_kg': '#DIV/0!'"),
        (f"check formula_no_value.xlsx {LANE}", "never computed"),
        (f"check formula_never_computed.xlsx {LANE}", "never computed"),
    ],
)
def test_a_refusal_names_the_place(run, line, said):
    assert said in run(line, code=2)[1]


def test_a_chosen_code_column_counts_for_a_list_with_its_sales_on_the_sheet(run):
    table, messages = run(f"check description_as_sku.csv {LANE} --weight-kg 1 --sku-column 'Item Ref no'")
    assert list(table.index) == ["101", "102", "103"] and UNSOLD not in messages


def test_a_product_that_the_sales_do_not_name_is_said_to_have_no_demand(run):
    Path("list.csv").write_text("sku,unit_value,weight_kg\n101,3,1\n102,3,1\n103,3,1\n104,3,1\n")
    table, messages = run(f"check list.csv --history description_as_sku.csv {LANE}")
    assert table.loc["104", "demand_mean"] == 0 and UNSOLD in warnings(messages)


def test_freight_is_priced_on_chargeable_weight_and_emits_on_real_weight(run):
    both = run(f"check chargeable_weight.csv {LANE}")[0].loc["A"]
    Path("only.csv").write_text("sku,annual_demand,unit_value,Chargeable weight (kg)\nA,5200,10,3\n")
    only, messages = run(f"check only.csv {LANE}")
    assert both["fast_cost"] == only.loc["A", "fast_cost"] == pytest.approx(3 * 4.2)
    assert 3 * both["fast_emission"] == pytest.approx(only.loc["A", "fast_emission"])
    assert "hargeable" in warnings(messages)


def test_a_merged_supplier_holds_for_each_of_its_rows(run):
    table = run(f"check merged_supplier.xlsx {LANE}")[0]
    assert table.filter(regex="(?i)supplier").squeeze().tolist() == ["Acme"] * 3


def test_demand_by_the_month_reads_back_the_same(run):
    run("demand monthly_roundtrip.csv --out demand.csv")
    table = run(f"check demand.csv {LANE} --weight-kg 1 --unit-value 5")[0]
    assert table.loc["A", "demand_mean"] == pytest.approx(433 * 12 / 52)
