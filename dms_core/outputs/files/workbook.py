"""The plan as an Excel workbook."""

import io
import math
from datetime import datetime

import pandas as pd
import xlsxwriter

from dms_core.analysis import leg_table, transport_by_mode
from dms_core.inputs.products import model_table
from dms_core.outputs.dossier import Dossier
from dms_core.outputs.tables import (
    abatement_curve,
    buyer_tables,
    calendar_table,
    lane_tables,
    plan_tables,
    target_tables,
)
from dms_core.outputs.text import (
    METHOD,
    accuracy,
    assumptions,
    lane_text,
    limits_of_the_model,
    order_text,
    result_text,
    steering_text,
    summary,
    year_text,
)

_WIDEST_COLUMN = 100
_MOST_CALENDAR_ROWS = 300_000
#: Excel's own limits. XlsxWriter drops whatever passes them, and raises nothing.
_MOST_COLUMNS, _MOST_CHARACTERS = 16_384, 32_767
_LONG_TEXTS = "Long texts"
#: Excel counts an emoji as two characters, so half a cell's length always fits.
_PART = 16_000


def workbook_bytes(dossier: Dossier) -> bytes:
    outcome, planner = dossier.outcome, dossier.planner
    plan, assortment = outcome.plan, planner.assortment
    words = [
        ("result", result_text.headline(outcome)),
        ("target", dossier.aim() if dossier.steering else plan.target.describe(assortment.currency)),
        *(("promise", text) for text in filter(None, [dossier.promise_beside()])),
        ("against_baseline", result_text.baseline(outcome)),
        ("range", year_text.range_sentence(outcome)),
        *(("estimates", text) for text in filter(None, [lane_text.estimates_sentence(assortment)])),
        *(("for_the_buyer", text) for text in dossier.for_the_buyer()),
        *(("own_carbon_price", text) for text in filter(None, [dossier.at_own_price()])),
        *(("path", text) for text in dossier.path_in_words()),
    ]
    if steering := dossier.steering:
        words.append(("steering", f"{steering_text.steered_plan(steering)} {dossier.aim_in_each_way()}"))
    if limits := dossier.cost_of_limits():
        words.append(("cost_of_limits", limits))
    notes = [
        *assumptions(planner, plan.approach),
        ("Recomputing the sheets Transport and Legs", lane_text.RECOMPUTING),
        ("Method", METHOD),
        *(("Accuracy", text) for text in accuracy(outcome)),
        *(("Limit of the model", text) for text in limits_of_the_model(plan)),
    ]
    policies = plan_tables.policy_table(plan)
    rules = pd.Series(
        [order_text.rule(plan, index) for index in range(len(assortment))], name="rule_in_words"
    )
    sheets = {
        "Summary": pd.DataFrame([*words, *_figure_rows(dossier)], columns=["item", "value"]),
        "Policies": pd.concat([policies, rules], axis=1),
        "Frontier": plan_tables.frontier_table(dossier.frontiers()),
        "Inputs": model_table(assortment),
        "Assumptions": pd.DataFrame(notes, columns=["item", "value"]),
        "Approaches": plan_tables.comparison_table(dossier.comparison),
        "Transport": transport_by_mode(plan),
        "Legs": leg_table(plan),
    }
    if dossier.flows:
        sheets |= {
            "Lanes": lane_tables.lane_totals(dossier.flows),
            "Routes": lane_tables.route_table(assortment),
        }
    if dossier.minimum_costs:
        sheets["Minimum orders"] = buyer_tables.minimums_table(dossier.minimum_costs)
    if plan.products.follows_forecast or assortment.has_timetables or assortment.has_endings:
        too_long = pd.DataFrame({"item": ["The calendar is too long for a workbook. Export it as CSV."]})
        fits = len(assortment) * assortment.period.per_year <= _MOST_CALENDAR_ROWS
        sheets["Calendar"] = calendar_table(planner, plan) if fits else too_long
    if plan.limits:
        sheets["Limits"] = plan_tables.limits_table(plan)
    sheets["Abatement curve"] = abatement_curve(planner, dossier.first_grouping)
    if dossier.path_years:
        sheets["Path"] = target_tables.years_table(dossier.path_years)
    return _write(sheets)


def _figure_rows(dossier: Dossier) -> list[tuple[str, object]]:
    """The figures of `--json`, a row each. Cuts and costs stand under a line on what they count from."""
    figures = dossier.figures() | plan_tables.range_columns(dossier.outcome.range_tonnes)
    references = summary.what_figures_count_from(dossier.outcome)
    rows: list[tuple[str, object]] = []
    for name, value in figures.items():
        if name in references:
            rows.append((f"about_{name}", references[name]))
        rows += (
            [(f"{name}_{key}", each) for key, each in value.items()]
            if isinstance(value, dict)
            else [(name, value)]
        )
    return [(name, value) for name, value in rows if not isinstance(value, list | tuple)]


def _write(sheets: dict[str, pd.DataFrame]) -> bytes:
    content, long_texts = io.BytesIO(), _LongTexts()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same plan gives the same bytes
        for name, table in sheets.items():
            for number, first in enumerate(range(0, max(len(table.columns), 1), _MOST_COLUMNS), 1):
                title = name if number == 1 else f"{name}, continued {number}"
                _write_sheet(book, title, table.iloc[:, first : first + _MOST_COLUMNS], long_texts)
        if long_texts.numbers:
            _write_sheet(book, _LONG_TEXTS, long_texts.table(), long_texts)
    return content.getvalue()


class _LongTexts:
    """Texts that no cell can hold. The cell has the start, and says where the whole is."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def fitted(self, text: str) -> str:
        if len(text) <= _PART or len(text.encode("utf-16-le", "surrogatepass")) <= 2 * _MOST_CHARACTERS:
            return text
        number = self.numbers.setdefault(text, len(self.numbers) + 1)
        return f"[Too long for a cell: see text {number} on the sheet '{_LONG_TEXTS}'.] {text[:_PART]}"

    def table(self) -> pd.DataFrame:
        rows = [
            (number, part, text[start : start + _PART])
            for text, number in self.numbers.items()
            for part, start in enumerate(range(0, len(text), _PART), 1)
        ]
        return pd.DataFrame(rows, columns=["text", "part", "content"])


def _write_sheet(book: xlsxwriter.Workbook, name: str, table: pd.DataFrame, long_texts: _LongTexts) -> None:
    bold, wrapped = book.add_format({"bold": True, "bottom": 1}), book.add_format({"text_wrap": True})
    whole, decimals = book.add_format({"num_format": "#,##0"}), book.add_format({"num_format": "0.0####"})
    sheet, text_look = book.add_worksheet(name), wrapped if "item" in table else None
    sheet.freeze_panes(1, 1)
    for column, (title, series) in enumerate(table.items()):
        values = series.tolist()
        longest = max([len(str(title)), *(len(text) for text in values[:500] if isinstance(text, str))])
        sheet.set_column(column, column, min(max(longest + 2, 12), _WIDEST_COLUMN))
        _write_text(sheet, 0, column, long_texts.fitted(str(title)), bold)
        for row, value in enumerate(values, 1):
            if isinstance(value, str):
                _write_text(sheet, row, column, long_texts.fitted(value), text_look)
            elif value is not None and value is not pd.NA and math.isfinite(value):
                look = whole if abs(value) >= 1000 else decimals if value % 1 and abs(value) > 1e-3 else None
                sheet.write_number(row, column, value, look)


def _write_text(
    sheet: xlsxwriter.worksheet.Worksheet, row: int, column: int, text: str, look: object
) -> None:
    """Never `write`, which makes formulas and links of text."""
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for ready-made XML
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    elif text:
        sheet.write_string(row, column, text, look)
