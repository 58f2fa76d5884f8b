import codecs
import csv
import io
import re
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plotly.io import to_json
from python_calamine import CalamineWorkbook

from dms_core import GroupCap, Pathway, Planner, Target, backtest
from dms_core.model import Approach, figure, figure_rounded_up, money, percent, spreadsheet_plain
from dms_core.outputs import Dossier
from dms_core.outputs.files import exports, report_bytes, workbook_bytes
from dms_core.outputs.text import abatement_text, comparison_text, order_text, result_text
from tests.instances import AWKWARD_NAMES, assortments, products, seasonal_sales, selling

NAMES = (*AWKWARD_NAMES, "<r><t>x</t></r>", "{=1+1}", "</script><i>", "https://example.com")


@pytest.fixture(scope="module")
def dossier():
    assortment = products(
        sku=NAMES,
        fast_emission=np.arange(2.0, 2 + len(NAMES)),
        carried={"=cmd": NAMES, "strategy": NAMES},
        name="<u>list</u>",
        currency="<s>",
        emission_source="Own factors, 2026, well-to-wheel",
    )
    return Dossier(Planner(assortment, limits=[GroupCap("=cmd", "<b>x</b>", 1.0)]), Target.reduce(50))


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_the_policy_csv_holds_the_plan_and_no_formula(dossier, decimal_comma):
    content, plan = exports.policies(dossier, decimal_comma), dossier.outcome.plan
    assert content.startswith(codecs.BOM_UTF8)
    cells = csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=";" if decimal_comma else ",")
    assert not [cell for row in cells for cell in row if cell.startswith(("=", "+", "@"))]
    options = {"sep": ";", "decimal": ","} if decimal_comma else {}
    table = pd.read_csv(
        io.BytesIO(content),
        converters={"sku": spreadsheet_plain},
        keep_default_na=False,
        na_values=[""],
        **options,
    )
    assert sorted(table["sku"]) == sorted(NAMES)
    assert table["strategy"].tolist() == plan.products.strategy
    assert "input_strategy" in table
    assert table["cost_per_period"].sum() == pytest.approx(plan.cost_per_period, rel=1e-11)
    assert table["slow_order_cap"].isna().all()


def test_the_workbook_keeps_text_as_text_and_numbers_as_numbers(dossier):
    content = workbook_bytes(dossier)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    assert book.sheet_names[:5] == ["Summary", "Policies", "Frontier", "Inputs", "Assumptions"]
    header, *rows = book.get_sheet_by_name("Policies").to_python()
    assert sorted(row[0] for row in rows) == sorted(NAMES)
    assert sum(row[header.index("cost_per_period")] for row in rows) == pytest.approx(
        dossier.outcome.plan.cost_per_period
    )
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not [
            name for name in archive.namelist() if re.search(b"<f[ >]|<hyperlink", archive.read(name))
        ]
    assert content == workbook_bytes(dossier)


@pytest.mark.parametrize("text", ["abcdefg" * 10_000, "🚢" * 16_384], ids=["letters", "emoji"])
def test_the_workbook_loses_nothing_of_a_text_too_long_for_a_cell(text):
    longest = "x" * 32_767
    listed = products(2, carried={"remark": (text, longest), f"{text}!": ("a", "b")})
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook_bytes(Dossier(Planner(listed), Target.cap(9)))))
    parts = book.get_sheet_by_name("Long texts").to_python()[1:]
    assert ["".join(part for of, _, part in parts if of == number) for number in (1, 2)] == [text, f"{text}!"]
    for name in ("Policies", "Inputs"):
        header, first, second = book.get_sheet_by_name(name).to_python()
        place = header.index("remark")
        assert "text 1 on the sheet 'Long texts'" in first[place] and "text 2" in header[place + 1]
        assert second[place] == longest


def test_columns_past_a_sheets_last_go_on_in_another(monkeypatch):
    monkeypatch.setattr("dms_core.outputs.files.workbook._MOST_COLUMNS", 30)
    listed = products(carried={f"c{number}": ("a",) for number in range(30)})
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook_bytes(Dossier(Planner(listed), Target.cap(9)))))
    header = book.get_sheet_by_name("Policies, continued 2").to_python()[0]
    assert header[:2] == ["c29", "strategy"]


def test_the_report_escapes_text_and_needs_no_other_file(dossier):
    body = report_bytes(dossier).decode().partition("<body>")[2]
    assert "&lt;b&gt;x&lt;/b&gt;" in body
    assert not re.search("<b>x|<u>|<s>|<i>| src=| href=", body)
    assert "Own factors, 2026, well-to-wheel" in body


def test_the_report_opens_with_the_boards_page_and_ends_with_the_long_tables():
    listed = selling(seasonal_sales(8)[0], current_fast_share=0.3, carried={"kind": tuple("aabbccdd")})
    dossier = Dossier(Planner(listed, policy="forecast"), Target.reduce(50))
    board, rest = report_bytes(dossier).decode().partition("<body>")[2].split("</section>")
    tested = backtest(listed, Target.reduce(50), policy="forecast")
    assert result_text.headline(dossier.outcome) in board and "nine years in ten" in board
    assert f"last year: {figure(tested.realised_emission_tonnes_per_year)} t" in board
    cut = dossier.planner.baseline.products.emission_kg - dossier.outcome.plan.products.emission_kg
    assert re.findall(r"<td>(P\d)</td>", board) == [listed.sku[index] for index in np.argsort(-cut)[:5]]
    body, appendix = rest.split(">Appendix<")
    assert "<td>P" not in body and all(f"<td>{sku}</td>" in appendix for sku in listed.sku)


def test_chart_data_count_from_the_cheapest_plan_and_again_from_today():
    planner = Planner(products(3, current_fast_share=0.6, carried={"kind": tuple("aab")}))
    files = exports.chart_data(dossier := Dossier(planner, Target.reduce(50)), False, "kind")
    emitted = dossier.outcome.plan.emission_tonnes_per_year
    for name, before in (("totals", planner.cheapest), ("totals-from-baseline", planner.baseline)):
        cut = pd.read_csv(io.BytesIO(files[f"{name}.csv"]))["cut_tonnes_per_year"].sum()
        assert cut == pytest.approx(before.emission_tonnes_per_year - emitted)
    assert "freight.csv" in files


def test_every_chart_is_in_plotlys_own_format(dossier):
    """Nothing checks them on their way to a page."""
    charts = replace(dossier, path=Pathway(42, 2026, 2030, 5)).all_charts()
    assert len({to_json(chart.figure, validate=True) for chart in charts}) > 9


def test_every_chart_s_data_names_the_emission_factors(dossier):
    files = exports.chart_data(dossier, False, totals_by="=cmd")
    assert {"frontier.csv", "fast-share.csv", "lorenz.csv", "abatement.csv", "totals.csv"} <= set(files)
    for content in files.values():
        assert set(pd.read_csv(io.BytesIO(content))["emission_factors"]) == {
            "Own factors, 2026, well-to-wheel"
        }


@given(
    assortments(),
    st.sampled_from(
        [
            Target.reduce(0),
            Target.reduce(50),
            Target.reduce(100),
            Target.carbon_price(0),
            Target.carbon_price(900),
            Target.cap(1e15),
            Target.fast_share(100),
        ]
    ),
    st.sampled_from(Approach),
    st.sampled_from([np.nan, 0, 0.3]),
)
def test_any_plan_can_be_put_in_words_and_charts(assortment, target, approach, today):
    planner = Planner(replace(assortment, current_fast_share=today))
    dossier = Dossier(planner, target, approach, own_carbon_price=80, path=Pathway(42, 2029, 2030, 5))
    outcome = dossier.outcome
    words = [
        result_text.headline(outcome),
        result_text.baseline(outcome),
        comparison_text.gaps(dossier.comparison),
    ]
    words += [comparison_text.why(dossier.comparison), dossier.at_own_price(), *dossier.path_in_words()]
    words += [abatement_text.curve(outcome), abatement_text.counted_from(dossier.abatement, "today")]
    words += [
        *map(str, result_text.key_figures(outcome).values()),
        *result_text.totals(outcome.baseline).values(),
    ]
    words += [
        abatement_text.short_list(dossier.abatement, "today"),
        *result_text.equivalents(outcome).values(),
    ]
    words += [order_text.rule(outcome.plan, index) for index in range(len(assortment))]
    assert not re.search(r"\b(nan|inf|None)\b", " ".join(words))
    assert all(to_json(chart.figure, validate=False) for chart in dossier.all_charts())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (money(290_400, "$"), "$290k"),
        (money(999_600, "€"), "€1M"),
        (money(-1234, "CHF"), "−CHF 1,230"),
        (money(52.5001, "$"), "$53"),
        (money(0.5, "$"), "$0.50"),
        (money(328_338.2, "€", 6), "€328,338"),
        (money(-0.001, "$"), "$0"),
        (percent(99.6), "99.6%"),
        (percent(0.71), "0.7%"),
        (percent(0.001), "under 0.01%"),
        (figure(1234.56), "1,235"),
        (figure_rounded_up(827.2201), "827.221"),
        (exports.file_name("../a b/<c>", "csv"), "dms-a-b-c.csv"),
    ],
)
def test_figures_read_well(text, expected):
    assert text == expected
