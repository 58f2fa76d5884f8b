from dataclasses import replace

import numpy as np
import pytest

from dms_core import DmsError, GroupCap, Pathway, Planner, Target, path_table
from dms_core.analysis import first_year_out_of_reach, pathway
from dms_core.outputs import Dossier
from dms_core.outputs.charts.target_charts import path_chart
from dms_core.outputs.text import path_text
from tests.instances import products, seasonal_sales, selling


def test_a_path_names_the_year_in_which_mode_choice_runs_out(five):
    years = pathway(planner := Planner(five), Pathway(100, 2020, 2030))
    assert [year.cap_tonnes for year in years] == pytest.approx(np.linspace(13, 0, 11))
    assert first_year_out_of_reach(years).year == 2029
    assert years[-1].shortfall_tonnes == pytest.approx(2.6)
    assert "stops being enough in 2029" in path_text.verdict(years, planner.baseline)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ((42, 2030, 2030), "after the base year"),
        ((42, 2020, 2030, np.nan), "growth"),
        ((101, 2020, 2030), "cut"),
    ],
)
def test_a_path_that_makes_no_sense_is_refused(values, cause):
    with pytest.raises(DmsError, match=cause):
        Pathway(*values)


def test_what_growth_factors_and_mode_choice_contribute_in_a_case_worked_by_hand(five):
    """Doubled, then halved for the fast mode: 500 kg, then 250."""
    years = pathway(planner := Planner(five), Pathway(23.99, 2029, 2030, 100, -50))
    # The cap is 190 kg. Going slow now cuts 0, 10, 20, 30 and 90 kg, for $2, 40, 120, 80 and 1,000.
    assert list(years[-1].effects.values()) == pytest.approx(0.052 * np.array([250, -250, -60]))
    assert years[-1].cost_over_baseline == pytest.approx(240 * 52)
    assert path_text.contributions(years, planner.baseline) == (
        "From 13 t in the cheapest plan, demand adds 13 t, the change in factors takes off 13 t and mode"
        " choice takes off 3.12 t, which leaves 9.88 t in 2030."
    )


@pytest.mark.parametrize("policy", ["dual-index", "forecast"])
def test_a_year_is_the_plan_of_a_list_that_has_really_grown(policy):
    columns = {"fast_emission": np.arange(3.0, 9), "current_fast_share": 0.1, "fast_cost": 1.2}
    sales = 20 * seasonal_sales(6)[0]

    def listed(times, fast=1.0, slow=1.0):
        made = (
            selling(times * sales, **columns)
            if policy == "forecast"
            else products(6, demand_mean=2000 * times, demand_std=1200 * times, **columns)
        )
        return replace(made, fast_emission=fast * made.fast_emission, slow_emission=slow * made.slow_emission)

    last = path_table(Planner(listed(1), policy=policy), Pathway(20, 2026, 2028, 10, -5, -2)).iloc[-1]
    then = Planner(listed(1.1**2, 0.95**2, 0.98**2), policy=policy)
    plan = then.solve(Target.cap(last["cap_tonnes_per_year"]))
    assert plan.carbon_price_per_tonne > 0
    assert last["cost_per_year"] == pytest.approx(plan.cost_per_year, rel=0.01)
    parts = last[[f"{name}_tonnes_per_year" for name in ("baseline", "growth", "factor", "mode_choice")]]
    assert parts.iloc[:3].sum() == pytest.approx(then.baseline.emission_tonnes_per_year, rel=0.005)
    assert parts.sum() == pytest.approx(last["emission_tonnes_per_year"])


def test_a_limit_in_tonnes_does_not_grow(five):
    planner, path = Planner(five, limits=[GroupCap("group", "a", 3)]), Pathway(0, 2026, 2030, 100)
    with pytest.raises(DmsError, match="By 2028, no plan meets the limit"):  # at least 1.04 t, doubled twice
        pathway(planner, path)
    dossier = Dossier(planner, Target.reduce(0), path=path)
    assert "By 2028" in dossier.path_in_words()[0] and not dossier.path_charts()


def test_a_past_base_year_sets_the_caps_and_demand_grows_from_this_year(five):
    path = Pathway(50, 2020, 2030, growth_percent=10, base_tonnes=20, this_year=2028)
    years = pathway(planner := Planner(five), path)
    assert [year.year for year in years] == [2028, 2029, 2030]
    assert [year.cap_tonnes for year in years] == pytest.approx([12, 11, 10])
    assert [year.unchanged_tonnes for year in years] == pytest.approx([13, 14.3, 15.73])
    assert all(year.emission_tonnes <= year.cap_tonnes for year in years)
    assert path_text.verdict(years, planner.baseline).startswith(
        "Mode choice alone reaches 50% below 2020 by"
    )
    assert path_text.contributions(years, planner.baseline).startswith(
        "The cap falls from 20 t in 2020 to 10 t in 2030. From 13 t in the cheapest plan, demand adds 2.73 t"
    )
    table = path_table(planner, path)
    parts = table[[f"{name}_tonnes_per_year" for name in ("baseline", "growth", "factor", "mode_choice")]]
    assert parts.sum(axis=1).tolist() == pytest.approx(table["emission_tonnes_per_year"].tolist())
    assert table.loc[0, ["base_year", "base_tonnes_per_year", "cut_percent"]].tolist() == [2020, 20, 40]
    drawn = {trace["name"]: trace for trace in path_chart(years).figure["data"]}
    assert (drawn["Cap"]["x"][0], drawn["Cap"]["y"][0]) == (2020, 20)
    assert list(drawn["The plan"]["x"]) == [2028, 2029, 2030]
    assert list(drawn["Emitted in 2020"]["y"]) == [20]


def test_a_base_year_to_come_counts_from_what_will_be_emitted_then(five):
    """Demand doubles twice and the fast factor halves twice, so 2028 emits what 2026 does."""
    dear_slow = replace(five, fast_cost=0.5, slow_emission=0.0)
    years = pathway(planner := Planner(dear_slow), Pathway(50, 2028, 2029, 100, -50, this_year=2026))
    assert [(year.year, round(year.cap_tonnes, 9)) for year in years] == [(2028, 13), (2029, 6.5)]
    assert [year.growth_tonnes for year in years] == pytest.approx([3 * 13, 7 * 13])
    assert "13 t expected with no change of modes in 2028" in path_text.contributions(years, planner.baseline)
    grown = pathway(planner, Pathway(50, 2028, 2029, 100, this_year=2026))
    assert [year.cap_tonnes for year in grown] == pytest.approx([52, 26])


def test_this_year_as_the_base_year_changes_nothing(five):
    planner, path = Planner(five), Pathway(42, 2026, 2028, 5)
    assert path_table(planner, replace(path, this_year=2026)).equals(path_table(planner, path))


@pytest.mark.parametrize(
    ("base_tonnes", "said"),
    [(100, "50% below 2020 by 2030 is reached even with no change"), (4, "is already not enough in 2030")],
)
def test_a_path_that_is_far_ahead_or_behind_in_its_last_year_says_so(five, base_tonnes, said):
    years = pathway(
        planner := Planner(five), Pathway(50, 2020, 2030, base_tonnes=base_tonnes, this_year=2030)
    )
    assert len(years) == 1 and said in path_text.verdict(years, planner.baseline)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"this_year": 2026}, "Give the tonnes CO2e that this freight emitted in 2019, or make 2026"),
        ({"this_year": 2031}, "The target year 2030 has passed"),
        ({"this_year": 26}, "This year is given as 26"),
        ({"base_tonnes": 0}, "above 0"),
        ({"base_tonnes": np.nan}, "above 0"),
    ],
)
def test_a_base_year_that_cannot_be_counted_from_is_refused(given, cause):
    with pytest.raises(DmsError, match=cause):
        Pathway(42, 2019, 2030, **given)
