"""The figures of a stress test as tables."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from dms_core.model import Plan
from dms_core.simulator import Realised
from dms_core.stress import FreshYears, HistoryReplay, Outcome, SafeTarget, Sensitivity


def replay_table(test: FreshYears) -> pd.DataFrame:
    figures = {"cost_per_year": test.cost_per_year, "emission_tonnes_per_year": test.emission_tonnes_per_year}
    return pd.DataFrame(
        {"figure": name, **asdict(each), "difference_percent": each.difference_percent}
        for name, each in figures.items()
    )


def single_year_table(test: FreshYears, safe: SafeTarget) -> pd.DataFrame:
    figures = {
        "years_replayed": test.years,
        "limit_tonnes": test.limit_tonnes,
        "year_5th_percentile_tonnes": test.usual_range_tonnes[0],
        "year_95th_percentile_tonnes": test.usual_range_tonnes[1],
        "chance_over_limit": test.chance_over_limit,
        "chance_over_limit_low": test.chance_interval[0],
        "chance_over_limit_high": test.chance_interval[1],
        "safe_plan_tonnes_per_year": safe.plan.emission_tonnes_per_year,
        "safe_plan_extra_cost_per_year": safe.extra_cost_per_year,
        "safe_plan_share_of_years_within": safe.share_of_years_within,
    }
    return pd.DataFrame({"figure": figures.keys(), "value": figures.values()})


def products_table(plan: Plan, realised: Realised) -> pd.DataFrame:
    """Stated beside realised, a row a product."""
    columns: dict[str, object] = {"sku": plan.assortment.sku}
    for name, heading in (
        ("cost", "cost_per_period"),
        ("emission_kg", "emission_kg_per_period"),
        ("fast_share", "fast_share"),
        ("fill_rate", "fill_rate"),
    ):
        columns[f"stated_{heading}"] = getattr(plan.products, name)
        columns[f"realised_{heading}"] = getattr(realised, name)
    return pd.DataFrame(columns)


def history_table(history: HistoryReplay) -> pd.DataFrame:
    cases = {"stated": history.stated, "random order": history.shuffled, "true order": history.true_order}
    return pd.DataFrame({"demand": name, **asdict(totals)} for name, totals in cases.items())


def history_products_table(history: HistoryReplay) -> pd.DataFrame:
    return products_table(history.plan, history.products)[history.covered].reset_index(drop=True)


def sensitivity_table(result: Sensitivity) -> pd.DataFrame:
    """A row a case, with today's plan kept and with the plan made anew."""

    def cells(prefix: str, outcome: Outcome | None) -> dict[str, object]:
        values = asdict(outcome or Outcome(np.nan, np.nan, within_cap=False))
        if result.cap_tonnes is None:
            del values["within_cap"]
        return {f"{prefix}_{name}": value for name, value in values.items()}

    return pd.DataFrame(
        {"factor": case.factor.value, "amount": case.amount, "change": case.change.lstrip("+")}
        | cells("kept", case.kept)
        | cells("replanned", case.replanned)
        | {"obstacle": case.obstacle}
        for case in result.cases
    )
