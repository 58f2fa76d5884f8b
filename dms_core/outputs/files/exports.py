"""The files that the dashboard and the command line both offer."""

import re

import pandas as pd

from dms_core.analysis import Abatement, leg_table, transport_by_mode
from dms_core.model import Assortment
from dms_core.outputs.charts import frontier_charts, product_charts
from dms_core.outputs.dossier import Dossier
from dms_core.outputs.files.csv_file import csv_bytes
from dms_core.outputs.tables import calendar_table, lane_tables, plan_tables


def file_name(text: str, suffix: str) -> str:
    """Users' text as a name that is safe on any system."""
    words = re.sub(r"\W+", "-", text).strip("-").lower()[:60]
    return f"dms-{words or 'unnamed'}.{suffix}"


def table(data: pd.DataFrame, assortment: Assortment | None, decimal_comma: bool) -> bytes:
    return csv_bytes(
        plan_tables.with_source(data, assortment) if assortment else data, decimal_comma=decimal_comma
    )


def policies(dossier: Dossier, decimal_comma: bool) -> bytes:
    return csv_bytes(plan_tables.policy_table(dossier.outcome.plan), decimal_comma=decimal_comma)


def calendar(dossier: Dossier, decimal_comma: bool) -> bytes:
    return csv_bytes(calendar_table(dossier.planner, dossier.outcome.plan), decimal_comma=decimal_comma)


def chart_data(dossier: Dossier, decimal_comma: bool, totals_by: str | None = None) -> dict[str, bytes]:
    outcome = dossier.outcome
    data = {chart.name: chart.data for chart in dossier.all_charts(totals_by)}
    from_cheapest = Abatement(outcome.plan, outcome.cheapest)
    data |= _cuts(from_cheapest, totals_by)
    data["abatement"] = plan_tables.abatement_table(from_cheapest, from_cheapest.cheapest_first)
    if outcome.baseline.is_today or outcome.plan.limits:
        data |= {f"{name}-from-baseline": each for name, each in _cuts(dossier.abatement, totals_by).items()}
    if outcome.baseline.is_today:
        data["freight"] = frontier_charts.freight_table(dossier.frontier(dossier.approach), outcome)
    data |= {"legs": leg_table(dossier.outcome.plan), "modes": transport_by_mode(dossier.outcome.plan)}
    if dossier.flows:
        data["lanes"] = lane_tables.lane_totals(dossier.flows)
        data["routes"] = lane_tables.route_table(dossier.planner.assortment)
    return {
        f"{name}.csv": table(each, dossier.planner.assortment, decimal_comma) for name, each in data.items()
    }


def _cuts(abatement: Abatement, totals_by: str | None) -> dict[str, pd.DataFrame]:
    return {
        "lorenz": product_charts.lorenz_chart(abatement.plan, abatement.before).data,
        "short-list": plan_tables.abatement_table(abatement, abatement.short_list),
    } | ({} if totals_by is None else {"totals": abatement.totals_by(totals_by)})
