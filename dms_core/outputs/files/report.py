"""The plan as one HTML file that needs no network and prints on A4."""

import math
from dataclasses import dataclass
from importlib.resources import files

import jinja2
import pandas as pd
import plotly.io
from plotly.offline import get_plotlyjs

from dms_core.model import Approach, Assortment, count, figure, shortened
from dms_core.outputs.charts import Chart
from dms_core.outputs.dossier import Dossier
from dms_core.outputs.tables import buyer_tables, lane_tables, plan_tables
from dms_core.outputs.text import (
    Kind,
    abatement_text,
    comparison_text,
    heading,
    lane_text,
    order_text,
    path_text,
    result_text,
    sentences,
    steering_text,
    summary,
    timetable_text,
    year_text,
)
from dms_core.resources import LAND_OUTLINE

_MOST_ROWS, _MOST_MINIMUMS, _MOST_MOVES, _LONGEST_NAME = 150, 10, 5, 36
#: Width and height in pixels, by chart. The frontier shares the board's page, and the three years a row.
_USUAL_SIZE = 680, 300
_SIZES = {"frontier": (350, 225)} | {f"year-{approach}": (222, 250) for approach in Approach}
_RULE_COLUMNS = ["sku", "strategy", "fast_base_stock", "slow_base_stock", "slow_order_cap"]
_SHORT_LIST_COLUMNS = [
    "sku",
    "cut_tonnes_per_year",
    "extra_cost_per_year",
    "cost_per_tonne",
    "fast_share_before",
    "fast_share_after",
]
_LANE_COLUMNS = [
    "lane",
    "goods_tonnes_per_year",
    "baseline_fast_share_by_weight",
    "fast_share_by_weight",
    "baseline_emission_tonnes_per_year",
    "emission_tonnes_per_year",
]


@dataclass(frozen=True)
class _Table:
    labels: list[str]
    numeric: list[bool]
    rows: list[tuple[str, ...]]
    left_out: int


def report_bytes(dossier: Dossier) -> bytes:
    outcome, abatement = dossier.outcome, dossier.abatement
    plan, assortment = outcome.plan, outcome.plan.assortment
    totals, factors = lane_tables.shown_modes(plan)
    minimums, by = dossier.minimum_costs, dossier.first_grouping
    moves = plan_tables.abatement_table(abatement, abatement.largest_first[:_MOST_MOVES])[_SHORT_LIST_COLUMNS]
    shown = {
        "against": plan_tables.against_baseline(outcome).rename(columns={"Figure": ""}),
        "moves": moves.assign(sku=[shortened(assortment.title(sku), _LONGEST_NAME) for sku in moves["sku"]]),
        "approaches": plan_tables.shown_approaches(dossier.comparison),
        "short_list": plan_tables.abatement_table(abatement, abatement.short_list)[_SHORT_LIST_COLUMNS],
        "transport": totals,
        "factors": factors,
        "lanes": lane_tables.lane_totals(dossier.flows)[_LANE_COLUMNS] if dossier.flows else pd.DataFrame(),
        "limits": plan_tables.limits_table(plan),
        "policies": plan_tables.policy_table(plan)[
            [*_RULE_COLUMNS, *assortment.sizes, "fast_share", "fill_rate"]
        ].dropna(axis=1, how="all"),
        "minimums": buyer_tables.minimums_table(minimums).head(_MOST_MINIMUMS)
        if minimums
        else pd.DataFrame(),
    }
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string(files(__package__).joinpath("report.html.jinja").read_text("utf-8"))
    page = template.render(
        dossier=dossier,
        outcome=outcome,
        plan=plan,
        assortment=assortment,
        reference=result_text.reference(outcome),
        cautions=_cautions(dossier),
        groups=abatement_text.largest_groups(abatement.totals_by(by), by) if by else "",
        abatement_text=abatement_text,
        comparison_text=comparison_text,
        order_text=order_text,
        path_text=path_text,
        result_text=result_text,
        sentences=sentences,
        steering_text=steering_text,
        summary=summary,
        year_text=year_text,
        lane_text=lane_text,
        land=LAND_OUTLINE.read_text("utf-8") if dossier.flows else "",
        tables={name: _table(table, assortment) for name, table in shown.items()},
        charts={chart.name: (chart.title, _drawn(chart)) for chart in dossier.all_charts()},
        plotly_js=get_plotlyjs(),
    )
    return page.encode(errors="replace")


def _cautions(dossier: Dossier) -> list[str]:
    """What a board must know before it trusts the figures."""
    plan, products = dossier.outcome.plan, dossier.planner.assortment
    broken = [report.limit.name for report in plan.limits if not report.met]
    texts = (
        year_text.unsteady_caution(plan),
        lane_text.estimates_sentence(products),
        timetable_text.closure_caution(products),
        broken and f"This plan breaks {count(len(broken), 'limit')}: see the appendix.",
    )
    return [text for text in texts if text]


def _drawn(chart: Chart) -> str:
    width, height = _SIZES.get(chart.name, _USUAL_SIZE)
    grid = {"gridcolor": "#e4e7ea", "linecolor": "#8a9199"}
    look = {
        "layout": {
            "xaxis": grid,
            "yaxis": grid,
            "font": {"family": "system-ui, sans-serif", "size": 12 if width > 400 else 9},
        }
    }
    drawing = chart.with_layout(template=look, width=width, height=height)
    options = {"include_plotlyjs": False, "full_html": False, "validate": False, "div_id": chart.name}
    return str(
        plotly.io.to_html(drawing, config={"displayModeBar": False}, default_height=f"{height}px", **options)
    )


def _table(table: pd.DataFrame, assortment: Assortment) -> _Table:
    numeric = [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]
    headings = [
        heading(c, n, assortment.currency, assortment.period)
        for c, n in zip(table.columns, numeric, strict=True)
    ]
    rows = [
        tuple(_cell(value, each.kind) for value, each in zip(row, headings, strict=True))
        for row in table.head(_MOST_ROWS).itertuples(index=False)
    ]
    return _Table([each.label for each in headings], numeric, rows, len(table) - len(rows))


def _cell(value: str | float, kind: Kind) -> str:
    if isinstance(value, str):
        return value
    if math.isnan(value):
        return "–"
    if kind in ("share", "percent"):
        return f"{value * (100 if kind == 'share' else 1):.1f}%"
    return figure(value, 12 if kind == "units" else 6 if kind == "factor" else 3)
