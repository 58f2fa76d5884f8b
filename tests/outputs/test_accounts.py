"""From the exported sheets alone, an assurer recomputes every tonne."""

import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dms_core import Planner, Target, lane_table, leg_table
from dms_core.analysis import transport_by_mode
from dms_core.outputs import Dossier
from dms_core.outputs.charts.map_frames import Frame
from dms_core.outputs.files import report_bytes, workbook_bytes
from dms_core.samples import load_sample
from tests.inputs.supply_files import listed
from tests.instances import products

MIXED = listed(
    "origin,destination,chargeable_weight_kg,fast_mode,fast_emission,current_fast_share,service_level",
    "Suzhou,Munich,9,,,0.3,0.999",
    "Turkey,Munich,,,,0.5,0.999",
    "India,Munich,,air,7.5,0.1,0.999",
    "Stuttgart,Munich,,,,,0.999",
).replace(",20,2,", ",900,2,")


def sheets_of(products):
    dossier = Dossier(Planner(products), Target.reduce(20))
    return dossier.outcome.plan, pd.read_excel(io.BytesIO(workbook_bytes(dossier)), None, engine="calamine")


@pytest.mark.parametrize(
    "factors",
    [{"allowances": True}, {"name": "ntm"}, {"name": "own", "own": {"air": 0.6, "sea": 0.01, "road": 0.1}}],
    ids=["desnz", "ntm", "own"],
)
def test_every_tonne_can_be_recomputed_from_the_workbook(read, factors):
    plan, sheets = sheets_of(read(MIXED, factors=factors))
    legs, modes = sheets["Legs"], sheets["Transport"].set_index("mode")
    goods = legs["units_per_year"] * legs["weight_kg"] / 1000
    computed = (
        goods * (legs["distance_km"] * legs["factor_kg_per_tonne_km"] + legs["factor_kg_per_tonne"]) / 1000
    )
    tonnes = computed.fillna(legs["units_per_year"] * legs["given_kg_per_unit"] / 1000)
    assert tonnes.tolist() == pytest.approx(legs["emission_tonnes_per_year"].tolist())
    assert tonnes.sum() == pytest.approx(plan.emission_tonnes_per_year)
    assert set(legs["weight_kg"]) == {2} and legs["factor_source"].notna().all()
    assert legs["distance_basis"][computed.notna()].notna().all()
    assert set(modes.index) == {"air", "air, emission as given", "road", "sea"}
    for mode, row in modes.drop("air, emission as given").iterrows():
        kg = row["tonne_km_per_year"] * row["factor_kg_per_tonne_km"]
        kg += row["goods_tonnes_per_year"] * row["factor_kg_per_tonne"]
        assert kg / 1000 == pytest.approx(row["emission_tonnes_per_year"])
        assert kg / 1000 == pytest.approx(computed[legs["mode"] == mode].sum())
    assert ("tank-to-wheel only" in sheets["Assumptions"].to_csv()) == (factors.get("name") == "ntm")


def test_a_road_leg_counts_as_road_and_the_split_is_the_published_one(read):
    products = read(listed("has_fast", "no"), lane="india-london")
    modes = transport_by_mode(Planner(products).cheapest).set_index("mode")
    goods = 5200 * 2 / 1000
    expected = {"road": (130, 0.07926, 0.01823), "sea": (11_700, 0.01612, 0.00365)}
    for mode, (km, burnt, made) in expected.items():
        parts = modes.loc[mode, ["tank_to_wheel_tonnes_per_year", "well_to_tank_tonnes_per_year"]].tolist()
        assert parts == pytest.approx([goods * km * burnt / 1000, goods * km * made / 1000])
        assert sum(parts) == pytest.approx(modes.loc[mode, "emission_tonnes_per_year"])


def test_an_emission_changed_afterwards_is_not_put_down_to_the_factors(read):
    products = read(listed("has_fast", "no"), lane="india-london")
    plan = Planner(replace(products, slow_emission=2 * products.slow_emission)).cheapest
    legs = leg_table(plan)
    assert legs["factor_kg_per_tonne_km"].isna().all()
    assert legs["emission_tonnes_per_year"].sum() == pytest.approx(plan.emission_tonnes_per_year)


def test_lanes_add_up_to_the_plan_and_to_today(read):
    planner = Planner(read(MIXED))
    plan = planner.solve(Target.reduce(50))
    lanes = lane_table(planner, plan).set_index("lane")
    assert lanes["emission_tonnes_per_year"].sum() == pytest.approx(plan.emission_tonnes_per_year)
    assert lanes["baseline_emission_tonnes_per_year"].sum() == pytest.approx(
        planner.scale.baseline_kg * 0.052
    )
    assert lanes["goods_tonnes_per_year"].tolist() == pytest.approx([10.4] * 4)
    assert lanes.loc["Suzhou to Munich", "baseline_fast_share_by_weight"] == pytest.approx(0.3)


def test_a_map_holds_a_flight_over_the_pole_and_its_names_cover_no_others():
    assert Frame.around([(107, 11), (0, 89), (-74, 41)]).north >= 89
    towns = {"Rotterdam": (4, 52), "Poland": (19, 52), "Shanghai": (121, 31)}
    sides = Frame.around([*towns.values(), (-10, 36)]).sides_for_names(towns, len(towns))
    assert sides.keys() == towns.keys() and sides["Rotterdam"] != sides["Poland"]
    crowd = {f"Warehouse {number}": (4, 52) for number in range(9)}
    assert len(Frame.around([(4, 52)]).sides_for_names(crowd, len(crowd))) <= 4


def test_the_maps_share_a_scale_and_keep_the_pacific_whole(read):
    text = listed(
        "origin,destination,current_fast_share", "China,Los Angeles,0.9", "<b>Hanoi,Los Angeles,0.5"
    )
    dossier = Dossier(Planner(read(text, places={"<b>Hanoi": "Hanoi"})), Target.reduce(100))
    today, planned = (chart.figure for chart in dossier.maps())

    def widths(drawing, mode):
        return [each["line"]["width"] for each in drawing["data"] if each.get("name") == mode]

    assert len(widths(today, "air")) == 2 and not widths(planned, "air")
    assert max(widths(today, "sea")) < min(widths(planned, "sea"))
    assert abs(today["layout"]["geo"]["projection"]["rotation"]["lon"]) > 150
    assert "<b>" not in json.dumps(today["data"])
    page = report_bytes(dossier).decode()
    assert "PlotlyGeoAssets = " in page and "0.01612" in page and "are estimates from the route" in page


def test_the_default_sample_has_its_places_and_no_estimate():
    products = load_sample("outdoor")
    services = (*products.fast_service, *products.slow_service)
    assert all(each.way and not each.is_rough for each in services) and np.isnan(products.slow_road_km).all()
    assert not [note for note in products.notes if "contradict" in note]


def test_a_list_that_ships_nothing_still_has_a_report():
    idle = products(demand_mean=0, demand_std=0, slow_minimum_order=5, slow_delay_chances=(0.99999, 0.00001))
    page = report_bytes(Dossier(Planner(idle), Target.reduce(20))).decode()
    assert "Freight by mode" in page and "the minimum orders cost nothing" in page
