"""What other targets would bring, as tables: each further tonne, and a path over years."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from dms_core.analysis import MarginalCurve, Year, marginal_curve, pathway
from dms_core.model import Pathway
from dms_core.outputs.tables.plan_tables import range_columns
from dms_core.solver import Planner


def abatement_curve(planner: Planner, by: str | None = None) -> pd.DataFrame:
    """What each further tonne costs, from the cheapest plan within the limits to the cleanest.

    Args:
        planner: Its "dms" plans are taken, under a carbon price that rises in up to 20 steps.
        by: A carried column such as "category", or "lane". Of more than six groups, the five that can cut the
            most are named, and the rest are "All others".

    Returns:
        A DataFrame with a row for each step and group, cheapest first: `group`, `cut_tonnes_per_year`,
        `cost_per_tonne`, `running_cut_tonnes_per_year` and `running_cost_per_year`.

    Raises:
        DmsError: If the list has no such column.
    """
    return curve_table(marginal_curve(planner, by))


def curve_table(curve: MarginalCurve) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "group": curve.groups,
            "cut_tonnes_per_year": curve.tonnes,
            "cost_per_tonne": curve.cost_per_tonne,
            "running_cut_tonnes_per_year": curve.running_tonnes,
            "running_cost_per_year": np.cumsum(curve.tonnes * curve.cost_per_tonne),
        }
    )


def path_table(planner: Planner, path: Pathway) -> pd.DataFrame:
    """The cheapest plan of each year of `path`, as the cap falls evenly from the base year's emission.

    Returns:
        A DataFrame with a row for each year that has a cap and has not passed. Tonnes are CO2e, and every
        name that ends in `_per_year` is a year's.

        year, cut_percent, cap_tonnes_per_year: The path. The cut counts from the base year.
        emission_tonnes_per_year, cost_per_year: Of the plan; where the cap is out of reach, of the cleanest.
        extra_cost_per_year, cost_over_baseline_per_year: Over that year's cheapest plan, and over the
            baseline's fast shares at that year's demand.
        carbon_price_per_tonne, shortfall_tonnes_per_year: Out of reach: NaN, and what is missing.
        emission_low_tonnes_per_year, emission_high_tonnes_per_year: Nine years in ten, if growth is as given.
        baseline_tonnes_per_year, growth_tonnes_per_year, factor_tonnes_per_year, mode_choice_tonnes_per_year:
            They add up to the emission. Growth is counted first, at the baseline's shares and factors, then
            the factors, then the choice of modes.
        base_year, base_tonnes_per_year: Only where the cut does not count from the baseline of `planner`.

    Raises:
        DmsError: If growth makes the planner's limits conflict.
    """
    return years_table(pathway(planner, path))


def years_table(years: Iterable[Year]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "year": year.year,
            "cut_percent": year.cut_percent,
            "cap_tonnes_per_year": year.cap_tonnes,
            "emission_tonnes_per_year": year.emission_tonnes,
            "cost_per_year": year.cost,
            "extra_cost_per_year": year.extra_cost,
            "carbon_price_per_tonne": year.carbon_price_per_tonne if year.reachable else np.nan,
            "shortfall_tonnes_per_year": year.shortfall_tonnes,
            **range_columns(year.range_tonnes),
            "baseline_tonnes_per_year": year.baseline_tonnes,
            "growth_tonnes_per_year": year.growth_tonnes,
            "factor_tonnes_per_year": year.factor_tonnes,
            "mode_choice_tonnes_per_year": year.mode_choice_tonnes,
            "cost_over_baseline_per_year": year.cost_over_baseline,
            **({"base_year": year.base.year, "base_tonnes_per_year": year.base.tonnes} if year.base else {}),
        }
        for year in years
    )


def shown_years(years: Iterable[Year]) -> pd.DataFrame:
    """The part of `years_table` for a page."""
    tonnes = ("cap", "growth", "factor", "mode_choice", "emission", "shortfall")
    money = "cost_over_baseline_per_year", "carbon_price_per_tonne"
    table = years_table(years)[["year", *(f"{name}_tonnes_per_year" for name in tonnes), *money]]
    return (
        table if table["shortfall_tonnes_per_year"].any() else table.drop(columns="shortfall_tonnes_per_year")
    )
