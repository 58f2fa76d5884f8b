"""However a file was saved, it gives what the clean file gives, or a message that names the cause."""

import csv
import io
import zipfile

import numpy as np
import pytest
import xlsxwriter

from dms_core.inputs.products import exact_csv, model_table
from dms_core.model import InputError
from dms_core.sheets import Question, read_numeral, read_plain_table, sizes
from dms_core.sheets.workbooks import archives

HEADER = (
    "sku,name,demand_mean,demand_std,holding_cost,backorder_cost,"
    "fast_lead_time,slow_lead_time,fast_cost,slow_cost,fast_emission,slow_emission"
)
CLEAN = f"""{HEADER}
007,"Café mug, large",1200,350.5,0.25,4.75,1,4,2.5,0.4,5.125,0.35
NA,Plain tee,35.5,20,0.1,1.9,0,3,1.25,0.2,1.5,0.08
B-2,Big pump,2,1.5,12.5,2400.75,1,6,150,22,310.4,18
"""
ROWS = list(csv.reader(io.StringIO(CLEAN)))


def written(rows, separator=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", **options).writerows(rows)
    return text.getvalue()


def typed(rows):
    return [rows[0], *([*row[:2], *map(float, row[2:])] for row in rows[1:])]


def xlsx(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if callable(rows):
                rows(sheet)
                continue
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
    return content.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="List">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


EUROPEAN = written([[cell.replace(".", ",") for cell in row] for row in ROWS], ";")
SAME_AS_CLEAN = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": written(ROWS, "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "Windows code page": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "CR line ends": CLEAN.replace("\n", "\r"),
    "CRLF and no last line end": CLEAN.replace("\n", "\r\n").strip(),
    "bars": written(ROWS, "|"),
    "all quoted": written(ROWS, quoting=csv.QUOTE_ALL),
    "space after the separator": CLEAN.replace(",", ", ").replace(",  large", ", large"),
    "declared separator": "sep=;\n" + written(ROWS, ";"),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("1200", "1.200").replace("2400,75", "2.400,75"),
    "thousands spaces": EUROPEAN.replace("1200", "1\u00a0200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"').replace("2400.75", '"$2,400.75"'),
    "titles and empty rows": "Stock report\nExported: 2025-01-01\n\n" + CLEAN.replace("\nNA", "\n,,,\n \nNA"),
    "totals row": CLEAN + "Total,,1237.5,,,,,,,,,\n",
    "totals row without a name": CLEAN + ",,1237.5,372,12.85,2407.4,2,13,153.75,22.6,317.025,18.43\n",
    "footnote": CLEAN + "\nSource: the stock system\n",
    "row of units": CLEAN.replace("\n007", "\n,,units,units,$,$,weeks,weeks,$,$,kg,kg\n007"),
    "two exports joined": CLEAN.replace("\nNA", f"\n{HEADER}\nNA"),
    "headers in words": CLEAN.replace(HEADER, HEADER.replace("_", " ").upper().replace("NAME", "name")),
    "columns reversed": written([row[::-1] for row in ROWS]),
    "rows reversed": written([ROWS[0], *ROWS[:0:-1]]),
    "xlsx": xlsx(List=typed(ROWS)),
    "xlsx of text": xlsx(List=ROWS),
    "xlsx behind a cover sheet": xlsx(
        Cover=[["Read me"], ["first"]], Empty=[], List=[[], ["A"], *typed(ROWS)]
    ),
    "ods": ods(typed(ROWS)),
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_every_form_of_a_file_gives_the_clean_result(read, form):
    assert exact_csv(model_table(read(SAME_AS_CLEAN[form]))) == exact_csv(model_table(read(CLEAN)))


def test_the_clean_file_is_read_as_typed(read):
    products = read(CLEAN, period="week")
    assert products.sku == ("007", "B-2", "NA")
    assert products.fast_emission.tolist() == [5.125, 310.4, 1.5]
    assert products.carried["name"][0] == "Café mug, large"
    note, punctual = products.notes
    assert note.startswith("Read sku, demand_mean") and "arrive on time" in punctual


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Кофейная кружка большая", "cp1251"), ("コーヒーカップ、大きいサイズ", "cp932"), ("Größe Ø", "cp1252")],
)
def test_a_legacy_encoding_is_guessed_and_named(read, name, encoding):
    products = read(CLEAN.replace("Café mug, large", name).encode(encoding))
    assert products.carried["name"][0] == name
    assert encoding in " ".join(products.notes)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(1,200.50)", -1200.5),
        ("12-", -12),
        ("−3", -3),
        ("-$4.50", -4.5),
        ("€ 7", 7),
        ("1'234.5 CHF", 1234.5),
        ("12,34,567", 1234567),
        ("１２", 12),
        ("1.5E+03", 1500),
        (".5", 0.5),
    ],
)
def test_number_spellings(text, value):
    assert read_numeral(text).with_point == value


@pytest.mark.parametrize(
    "text", ["nan", "inf", "1e999", "1.2.3", "12 34", "about 5", "5k", "3-4", "1_000", "<5"]
)
def test_what_is_no_number(text):
    assert read_numeral(text) is None


def test_an_ambiguous_number_is_asked_about_and_the_answer_decides(read):
    file = f'{HEADER}\nA,a,"1,234",20,1,9,0,3,2,1,5,1\n'
    with pytest.raises(InputError, match="'1,234' is ambiguous") as caught:
        read(file)
    (problem,) = caught.value.problems
    assert isinstance(problem, Question)
    assert (problem.row, problem.column, problem.setting) == (2, "demand_mean", "decimal")
    assert read(file, products={"decimal": "point"}).demand_mean[0] == 1234
    assert read(file, products={"decimal": "comma"}).demand_mean[0] == 1.234


def test_all_problems_come_at_once_with_their_spreadsheet_rows(read):
    file = "Title\n\n" + CLEAN.replace("1200", "lots").replace("0,3,1.25", "5,3,-1").replace("B-2", "007")
    with pytest.raises(InputError) as caught:
        read(file)
    found = {(problem.row, problem.column) for problem in caught.value.problems}
    assert found == {(4, "demand_mean"), (5, "fast_cost"), (5, "fast_lead_time"), (6, "sku")}
    assert len(caught.value.problems) == 4
    assert all(problem.remedy for problem in caught.value.problems)


def test_bad_rows_can_be_left_out_and_are_named(read):
    products = read(CLEAN.replace("35.5", "NaN"), skip_bad_rows=True)
    assert products.sku == ("007", "B-2")
    assert "Warning: Left out 1 bad row: 3." in products.notes


@pytest.mark.parametrize("name", ["Total", "Colgate Total", "Item", "=1+1", "#5", "unit"])
def test_a_product_keeps_a_name_that_looks_like_something_else(read, name):
    assert name in read(CLEAN.replace("B-2", name)).sku
    assert name in read(CLEAN.replace("007", name)).sku


def _error_cell(sheet):
    for place, row in enumerate(typed(ROWS)):
        sheet.write_row(place, 0, row)
    sheet.write_formula("D3", "=1/0", None, "#DIV/0!")


def _far_cell(sheet):
    sheet.write_row(0, 0, ROWS[0])
    sheet.write("XFD1048576", 1)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (b"", "empty"),
        (HEADER, "no rows"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (xlsx(List=ROWS)[:900], "damaged"),
        ("<html><table></table></html>", "web page"),
        (CLEAN.replace("Plain tee", "Plain, tee"), "Row 3: The row has more cells"),
        (CLEAN.replace("Plain tee", '"Plain tee'), "Row 3: A quotation mark"),
        (CLEAN.replace("name", "demand_mean"), "Which column is"),
        (CLEAN.replace("35.5", "inf"), "'inf' is not a finite number"),
        (CLEAN.replace("35.5", "1e30"), "above the limit"),
        (CLEAN.replace("0,3,1.25", "0,9999,1.25"), "above the limit of 730"),
        (CLEAN.replace("35.5", '"35,5"').replace("1200", "1200.5"), "does not fit the decimal point"),
        (xlsx(List=_error_cell), "Row 3, column 'demand_std': '#DIV/0!'"),
        (xlsx(List=_far_cell), "the limit is"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_bad_file_is_refused_with_its_cause(read, file, message):
    with pytest.raises(InputError, match=message):
        read(file)


def test_sizes_past_the_limits_are_refused(read, monkeypatch):
    with pytest.raises(InputError, match="200,000 products"):
        read("sku,demand_mean\n" + "a,1\n" * 200_001)
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 5000)
    with pytest.raises(InputError, match="unpacks to more"):
        read(xlsx(List=ROWS))
    monkeypatch.setattr(sizes, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        read(CLEAN)


def test_a_sheet_can_be_chosen(read):
    book = xlsx(Old=typed(ROWS), New=typed(ROWS[:2]))
    assert "the workbook also has 'New'" in " ".join(read(book).notes)
    assert read(book, products={"sheet": "new"}).sku == read(book, products={"sheet": "2"}).sku == ("007",)
    with pytest.raises(InputError, match="Choose one of 'Old', 'New'"):
        read(book, products={"sheet": "Newer"})


def test_one_workbook_can_hold_the_list_and_its_history(read):
    sales = [["Item", "Date", "Qty"], ["A", "2024-01-01", 4], ["A", "2024-01-08", 6], ["A", "2024-01-15", 8]]
    book = xlsx(Sales=sales, Products=[["Item", "Price", "Weight"], ["A", 10, 1]])
    assert read(book, book, lane="vietnam-rotterdam").demand_mean.tolist() == [6]


def test_a_side_table_keeps_only_the_wanted_columns():
    def table(text):
        return read_plain_table(
            text.encode(),
            "stock.csv",
            text_columns=lambda name: name == "sku",
            number_columns=lambda name: name.startswith(("on_", "due_")),
        )

    found = table("Stock\nSKU;On hand;Due 1;Note\n'=A;1.200,5;;x\n\n007;(3);2;y\n")
    assert list(found.columns) == ["sku", "on_hand", "due_1"]
    assert found["sku"].to_dict() == {3: "=A", 5: "007"}
    np.testing.assert_array_equal(found[["on_hand", "due_1"]], [[1200.5, np.nan], [-3, 2]])
    with pytest.raises(InputError, match=r"Row 2, column 'on_hand'.*stock\.csv"):
        table("sku,on_hand\nA,many\n")
