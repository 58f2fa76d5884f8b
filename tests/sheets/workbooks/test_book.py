"""A workbook reads as a spreadsheet shows it. Each file in `files` is named for the program that saved it,
or for its fault.
"""

import datetime
import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from dms_core.model import InputError
from dms_core.sheets.grid import UNCOMPUTED
from dms_core.sheets.workbooks import Workbook, archives, book, is_workbook

FILES = Path(__file__).parent / "files"
FORMATS = ("xlsx", "xls", "ods")


def saved(name):
    return (FILES / name).read_bytes()


def first_grid(content):
    workbook = Workbook(content)
    return workbook.grid(workbook.sheet_names[0])


def rows(content):
    return first_grid(content).cells.to_numpy().tolist()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def changed(content, members):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return zipped({name: archive.read(name) for name in archive.namelist()} | members)


def written(fill):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        fill(workbook.add_worksheet(), workbook)
    return content.getvalue()


def xlsx(data, columns="", prefix=""):
    """These rows in a workbook that LibreOffice saved."""
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = f'<worksheet xmlns="{space}">{columns}<sheetData>{data}</sheetData></worksheet>'
    if prefix:
        sheet = sheet.replace("<", "<x:").replace("<x:/", "</x:").replace("xmlns", "xmlns:x")
    return changed(saved("libreoffice_zeros.xlsx"), {"xl/worksheets/sheet1.xml": sheet})


def ods(tables, styles=""):
    """`t:` stands for `table:`."""
    content = f"<office:automatic-styles>{styles}</office:automatic-styles><office:body><office:spreadsheet>"
    content += f"{tables}</office:spreadsheet></office:body>"
    for lead in "</ ":
        content = content.replace(f"{lead}t:", f"{lead}table:")
    content = f"<office:document-content>{content}</office:document-content>"
    return changed(saved("unnamed_sheet.ods"), {"content.xml": content})


def table(*lines, name="List"):
    return f'<t:table t:name="{name}">{"".join(lines)}</t:table>'


def row(cells, more=""):
    return f"<t:table-row{more}>{cells}</t:table-row>"


ONE = '<t:table-cell office:value-type="float" office:value="1"/>'


@pytest.fixture(params=["whole", "in pieces"])
def _any_block_size(request, monkeypatch):
    if request.param == "in pieces":
        monkeypatch.setattr(archives, "_BLOCK_BYTES", 97)
        monkeypatch.setattr(book, "_LARGE_ODS_BYTES", 0)


pytestmark = pytest.mark.usefixtures("_any_block_size")


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_shows_the_same(kind):
    workbook = Workbook(saved(f"libreoffice.{kind}"))
    assert workbook.sheet_names == ("List", "Empty", "Old & hidden")
    assert workbook.hidden_sheets == {"Old & hidden"}
    assert workbook.grid("Empty").cells.empty
    assert workbook.grid("Old & hidden").hidden_rows == ()
    grid = workbook.grid("List")
    assert grid.merged == ((3, 5, 2, 2), (6, 6, 2, 3), (7, 9, 2, 2))
    assert (grid.hidden_rows, grid.hidden_columns) == ((4, 5), (3,))
    assert grid.cells.loc[3:, 2].tolist() == ["Acme", "", "", "Both", "Last"]
    assert grid.cells.loc[3:, 4].tolist() == ["#DIV/0!", "#N/A", 0, "", 9]
    assert grid.cells.loc[3, 5] == ("#Err:502" if kind == "ods" else "#VALUE!")


@pytest.mark.parametrize("kind", FORMATS)
def test_formulas_that_truly_give_nothing_are_left_alone(kind):
    assert rows(saved(f"libreoffice_zeros.{kind}")) == [[0, "", "x"]]


@pytest.mark.parametrize("name", ["formula_no_value.xlsx", "formula_never_computed.xlsx"])
def test_an_uncomputed_formula_is_marked(name):
    assert first_grid(saved(name)).cells.loc[2:, 5].tolist() == [UNCOMPUTED] * 3


def test_files_that_libraries_wrote():
    grid = first_grid(saved("xlwt.xls"))
    assert grid.cells.loc[2:].to_numpy().tolist() == [["A", UNCOMPUTED, ""], ["B", "#N/A", UNCOMPUTED]]
    assert (grid.merged, grid.hidden_rows, grid.hidden_columns) == (((1, 1, 0, 1),), (2,), (0,))
    assert first_grid(saved("error_cell.xls")).cells.loc[2:, 5].tolist() == [9, "#DIV/0!", 9]
    assert rows(saved("odfpy.ods")) == [["", "", ""], [3, UNCOMPUTED, UNCOMPUTED]]


def test_all_of_an_uncomputed_array_is_marked_but_no_typed_zero():
    def fill(sheet, _):
        sheet.write_column("A1", [0, 2])
        sheet.write_array_formula("B1:B2", "{=A1:A2*2}")

    assert rows(written(fill)) == [[0, UNCOMPUTED], [2, UNCOMPUTED]]


def test_a_library_that_gives_results_is_believed():
    def fill(sheet, _):
        sheet.write_formula("A1", "=1-1", None, 0)
        sheet.write_formula("A9", "=1/2", None, 0.5)

    assert first_grid(written(fill)).cells.loc[[1, 9], 0].tolist() == [0, 0.5]


def test_a_zero_that_excel_calculated_stays_though_it_asks_to_calculate_again():
    content = written(lambda sheet, _: sheet.write_formula("A1", "=1-1"))
    assert rows(content) == [[UNCOMPUTED]]
    assert rows(changed(content, {"xl/calcChain.xml": "<calcChain/>"})) == [[0]]


def test_truth_values_dates_and_numbers_stay_apart():
    def fill(sheet, workbook):
        sheet.write_row(0, 0, [1, True, 0, False, " e\u0301 "])
        sheet.write(0, 5, datetime.date(2024, 3, 1), workbook.add_format({"num_format": "yyyy-mm-dd"}))

    assert rows(written(fill)) == [[1, "True", 0, "False", "é", "2024-03-01"]]


@pytest.mark.parametrize("prefix", ["", "x"])
@pytest.mark.parametrize("quote", "\"'")
def test_xlsx_however_its_xml_is_spelled(prefix, quote):
    data = (
        '<row hidden="true" r="2"><c t="e" s="0" r="A2"><v>#REF!</v></c>'
        '<c r="B2"><f t="shared" ref="B2:B4" si="0">A2</f><v/></c></row>'
        '<row ht="0" customHeight="1"><c><v>1</v></c><c><f t="shared" si="0"/></c></row>'
        '<row ht="0.75" hidden="0"><c t="str"><f>A1</f><v/></c>'
        '<c>\n <f si="0" t="shared"/>\n <v>0</v>\n</c><c t="e"><v>#N/A</v></c></row>'
    )
    columns = '<cols><col width="0" max="2" min="2"/><col min="3" max="3" width="0.5"/></cols>'
    grid = first_grid(xlsx(data.replace('"', quote), columns, prefix))
    assert grid.cells.loc[2:].to_numpy().tolist() == [
        ["#REF!", UNCOMPUTED, ""],
        [1, UNCOMPUTED, ""],
        ["", 0, "#N/A"],
    ]
    assert (grid.hidden_rows, grid.hidden_columns) == ((2, 3), (1,))


def test_repeats_groups_and_sizes_in_ods():
    flat = '<style:style style:name="flat"><style:table-row-properties style:row-height="0cm"/></style:style>'
    wide = ONE.replace("/>", ' t:number-columns-spanned="2"/><t:covered-table-cell/>')
    error = (
        '<t:table-cell t:formula="of:=1/0" office:value-type="float" office:value="0">'
        "<office:annotation><text:p>Ask</text:p></office:annotation><text:p>#DIV/0!</text:p></t:table-cell>"
    )
    content = table(
        f"<t:table-header-rows>{row(ONE)}</t:table-header-rows>",
        row(wide, ' t:number-rows-repeated="2" t:visibility="filter"'),
        "<t:table-row-group><t:table-row/></t:table-row-group>",
        row(f'<t:table-cell t:number-columns-repeated="2"/>{error}', ' t:style-name="flat"'),
        row("<t:table-cell/>", ' t:number-rows-repeated="1048000" t:visibility="collapse"'),
    )
    grid = first_grid(ods(content, flat))
    assert grid.merged == ((2, 2, 0, 1), (3, 3, 0, 1))
    assert grid.hidden_rows == (2, 3, 5)
    assert grid.cells.loc[5].tolist() == ["", "", "#DIV/0!"]


def test_a_table_without_a_name_gets_a_free_one():
    assert Workbook(saved("unnamed_sheet.ods")).sheet_names == ("Sheet1",)
    assert rows(saved("unnamed_sheet.ods"))[1:] == [["A", "100", "5", "1"], ["B", "200", "7", "2"]]
    link = f"<t:dde-links><t:dde-link><t:table>{row(ONE)}</t:table></t:dde-link></t:dde-links>"
    workbook = Workbook(ods(table(row(ONE * 2), name="") + table(row(ONE), name="Sheet1") + link))
    assert workbook.sheet_names == ("Sheet2", "Sheet1")
    assert workbook.grid("Sheet2").cells.shape == (1, 2)


@pytest.mark.parametrize(
    "content",
    [
        xlsx('<row spans="1:1" r="1048576"><c s="0" r="XFD1048576"><v>1</v></c></row>', prefix="x"),
        xlsx('<row r="1"><c r="A1"><f t="array" ref="A1:XFD1048576">1</f></c></row>'),
        ods(
            table(
                row(
                    ONE.replace("/>", ' t:number-columns-repeated="999"/>'),
                    ' t:number-rows-repeated="999999"',
                )
            )
        ),
    ],
    ids=["far cell", "vast array", "repeats"],
)
def test_a_small_file_that_unfolds_past_the_limit_is_refused(content):
    with pytest.raises(InputError, match="the limit is 60,000,000"):
        first_grid(content)


def test_a_zip_of_files_is_no_workbook():
    assert not is_workbook(zipped({"sales.csv": "sku,qty", "xl/list.xlsx": saved("libreoffice.xlsx")}))
    assert all(is_workbook(saved(f"libreoffice.{kind}")) for kind in FORMATS)


@pytest.mark.parametrize("kind", FORMATS)
def test_half_a_workbook_is_called_damaged(kind):
    content = saved(f"libreoffice.{kind}")[:3000]
    assert is_workbook(content)
    with pytest.raises(InputError, match="damaged"):
        first_grid(content)
