"""From prices, weights and days to the model's numbers."""

import numpy as np
import pytest

from dms_core.freight import LANES
from dms_core.model import MODEL_COLUMNS, InputError

BARE = "Product,Annual demand,Value,Weight\nA,5200,52,1\n"
FULL = (
    "sku,annual_demand,demand_cv,unit_value,holding_rate,service_level,weight_kg,fast_lead_days,slow_lead_days,"
    "fast_cost_per_kg,slow_cost_per_kg,fast_mode,slow_mode,fast_distance_km,slow_distance_km\n"
    "A,5200,0.4,52,0.2,0.9,2,7,36,4,0.5,air,sea,1000,2000\n"
)
LANE = "vietnam-rotterdam"


def numbers(products):
    return {name: getattr(products, name).tolist() for name in MODEL_COLUMNS}


def test_each_business_column_gives_its_model_column(read):
    products = read(FULL)
    assert {name: value for name, (value,) in numbers(products).items()} == pytest.approx(
        {
            "demand_mean": 100,
            "demand_std": 40,
            "holding_cost": 0.2,
            "backorder_cost": 1.8,
            "fast_lead_time": 1,
            "slow_lead_time": 6,
            "fast_cost": 8,
            "slow_cost": 1,
            "fast_emission": 2 * (0.5313 + 0.13516),
            "slow_emission": 4 * (0.01612 + 0.00365),
        }
    )
    assert products.emission_source == "UK DESNZ 2026, well-to-wheel, air without radiative forcing"
    assert not warnings_of(products)
    assert "slow lead time was rounded up" in " ".join(products.notes)


def test_a_default_for_the_file_equals_a_column(read):
    names, cells = (line.split(",") for line in FULL.split())
    products = read("sku\nA\n", defaults=dict(zip(names[1:], cells[1:], strict=True)))
    assert numbers(products) == numbers(read(FULL))
    assert "service_level 90%" in " ".join(products.notes)


@pytest.mark.parametrize(
    "changes",
    [
        {"weight_kg": "Weight (g)", ",2,7,": ",2000,7,"},
        {"weight_kg": "Gross weight lbs", ",2,7,": f",{2 / 0.45359237},7,"},
        {",2,7,": ",2000 g,1 week,"},
        {"slow_distance_km": "Sea distance (miles)", ",2000\n": f",{2000 / 1.609344}\n"},
        {"fast_lead_days": "Air transit time (weeks)", ",7,36,": ",1,36,"},
        {
            "fast_lead_days": "Fast lead time (days)",
            "slow_cost_per_kg": "Ocean freight ($/tonne)",
            ",0.5,": ",500,",
        },
        {"annual_demand": "Monthly demand", "5200": f"{5200 / 12}"},
        {"0.2,0.9": "20%,90 %"},
        {"0.2,0.9": "20,90"},
        {"service_level": "Service level (%)"},
        {"air,sea": "Air freight,Ocean", "sku": "Item No.", "unit_value": "UnitCost"},
    ],
    ids=lambda changes: " ".join(changes.values()).strip(),
)
def test_synonyms_and_units_change_nothing(read, changes):
    file = FULL
    for old, new in changes.items():
        assert old in file
        file = file.replace(old, new)
    assert numbers(read(file)) == numbers(read(FULL))


def test_headings_above_the_headers_and_modes_in_them_are_understood(read):
    file = (
        ",,,,Air,,,Sea,,\n"
        "Item,Annual demand,Price,Weight,Transit days,Rate per kg,Distance,"
        "Transit days,Rate per kg,Distance\n"
        "A,5200,52,2,7,4,1000,36,0.5,2000\n"
    )
    defaults = {"demand_cv": 0.4, "holding_rate": 0.2, "service_level": 0.9}
    assert numbers(read(file, defaults=defaults)) == numbers(read(FULL))


@pytest.mark.parametrize("lane", LANES)
def test_four_columns_and_a_lane_are_enough_and_every_filled_value_is_told(read, lane):
    products = read(BARE, lane=lane)
    assert products.demand_mean[0] == 100
    assert products.fast_lead_time[0] < products.slow_lead_time[0]
    told = " ".join(products.notes)
    assert all(name in told for name in (*LANES[lane].values, "demand_cv", "holding_rate", "service_level"))


def test_shoe_sizes_are_no_history_and_period_columns_can_be_ignored(read):
    def file(headers):
        return f"sku,Units per year,Price,Wt,{headers}\nA,5200,1,1,1,2,3,4\n"

    assert read(file("38,40,42,44"), lane=LANE).demand_mean[0] == 100
    assert read(file("W1,W2,W3,W4"), lane=LANE).demand_mean[0] == 2.5
    assert read(file("W1,W2,W3,W4"), lane=LANE, ignore_period_columns=True).demand_mean[0] == 100


def test_a_history_given_as_the_list_is_recognised(read):
    with pytest.raises(InputError, match="looks like a sales history"):
        read("sku,date,quantity\nA,2024-01-01,1\nA,2024-01-09,2\n")


def test_without_a_lane_the_message_suggests_one(read):
    with pytest.raises(InputError, match="choose a lane"):
        read(BARE)


def test_a_header_without_a_unit_is_flagged(read):
    notes = read(BARE.replace("Annual demand", "Demand"), lane=LANE).notes
    assert any(note.startswith("Warning: 'Demand' names no unit") for note in notes)


@pytest.mark.parametrize("column", MODEL_COLUMNS)
def test_nothing_is_assumed_for_a_list_in_model_units(read, column):
    others = [name for name in MODEL_COLUMNS if name != column]
    with pytest.raises(InputError) as caught:
        read(f"sku,{','.join(others)}\nA{',1' * len(others)}\n")
    assert [problem.column for problem in caught.value.problems] == [column]


def test_the_row_comes_before_the_default_and_the_default_before_the_lane(read):
    file = "sku,annual_demand,unit_value,weight_kg,fast_cost,fast_cost_per_kg\n"
    file += "A,1,1,2,9,1\nB,1,1,2,,1\nC,1,1,2,,\n"
    products = read(file, lane=LANE, defaults={"fast_cost_per_kg": 3})
    assert products.fast_cost.tolist() == [9, 2, 6]
    assert "Default, for 1 product ('C'): fast_cost_per_kg 3." in products.notes


def test_a_default_can_override_the_rows(read):
    assert read(FULL, defaults={"fast_cost_per_kg": 3}).fast_cost[0] == 8
    assert read(FULL, defaults={"fast_cost_per_kg": 3}, override=True).fast_cost[0] == 6


@pytest.mark.parametrize(
    ("mode", "km", "kg"),
    [("sea", 17798, 0.3552), ("sea", 19492, 0.3891), ("air", 10073, 5.127), ("road", 633, 0.03093)],
)
def test_ntm_factors_give_the_values_of_drent_moradi_and_arts(read, mode, km, kg):
    products = read(
        BARE, lane=LANE, defaults={"fast_mode": mode, "fast_distance_km": km}, factors={"name": "ntm"}
    )
    assert products.fast_emission[0] == pytest.approx(kg, rel=2e-4)


@pytest.mark.parametrize(
    ("factors", "per_tonne_km", "source"),
    [
        ({"radiative_forcing": True}, 0.89939 + 0.13516, "UK DESNZ 2026, well-to-wheel, air with radiative"),
        (
            {"year": 2025, "scope": "ttw", "short_haul": True},
            0.75539,
            "UK DESNZ 2025, tank-to-wheel, short-haul",
        ),
        ({"name": "epa"}, 0.74991, "US EPA 2025, tank-to-wheel"),
        ({"name": "own", "own": {"air": 0.6, "sea": 0.01}, "year": 2024}, 0.6, "air 0.6, sea 0.01"),
        ({"own": {"air": 0.6}}, 0.6, "own factors for air 0.6"),
    ],
)
def test_the_factor_set_is_used_and_named(read, factors, per_tonne_km, source):
    products = read(FULL, factors=factors)
    assert products.fast_emission[0] == pytest.approx(2 * per_tonne_km)
    assert source in products.emission_source


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"lane": "china-duisburg", "factors": {"name": "ntm"}}, "no emission factor for rail"),
        ({"lane": LANE, "factors": {"name": "epa", "scope": "wtw"}}, "Choose one of: ttw"),
        ({"lane": LANE, "factors": {"year": 1999}}, "2026, 2025"),
        ({"lane": LANE, "factors": {"own": {"air": -1}}}, "factor for air is -1"),
        ({"lane": "moon"}, "not a known lane"),
        ({"lane": LANE, "defaults": {"service_level": "100%"}}, "no service level"),
        ({"lane": LANE, "defaults": {"colour": 1}}, "no column 'colour'"),
        ({"lane": LANE, "defaults": {"holding_rate": 0}}, "makes stock free"),
        ({"lane": LANE, "defaults": {"fast_lead_days": 50}}, "longer than the slow"),
        ({"lane": LANE, "defaults": {"fast_mode": "none", "slow_mode": "none"}}, "neither mode"),
        ({"lane": LANE, "empirical": True}, "needs a sales history"),
        ({"lane": LANE, "products": {"columns": {"unit_value": "Cost"}}}, "No header is called 'Cost'"),
        ({"lain": LANE}, "no setting 'lain'"),
        ({"products": {"decimal": "dot"}}, "not a known decimal sign"),
    ],
)
def test_a_wrong_setting_is_named(read, choices, message):
    with pytest.raises(InputError, match=message):
        read(BARE, **choices)


def test_road_legs_and_capital_in_transit_are_added(read):
    plain, more = read(FULL), read(FULL, defaults={"slow_road_km": 500, "transit_rate": "10%"})
    assert more.slow_emission[0] - plain.slow_emission[0] == pytest.approx(0.07926 + 0.01823)
    assert more.slow_cost[0] - plain.slow_cost[0] == pytest.approx(52 * 0.1 * 36 / 365)
    assert more.slow_road_km[0] == 500
    assert np.isnan(more.fast_road_km[0])


def test_lead_times_made_equal_by_rounding_suggest_a_shorter_period(read):
    products = read(FULL.replace("7,36", "7,30"), period="month")
    assert products.fast_lead_time[0] == products.slow_lead_time[0] == 1
    assert any("equal" in note and "--period week" in note for note in products.notes)


@pytest.mark.parametrize(
    "row", ["B,5200,0.4,52,0.2,0.9,2,,36,,0.5,,sea,,2000", FULL.split()[1].replace("air", "none")]
)
def test_a_product_with_one_mode_stays_in_the_list(read, row):
    products = read(FULL + row.replace("A,", "B,"))
    assert products.has_fast.tolist() == [True, False]
    assert products.fast_emission[1] == products.slow_emission[1] == products.slow_emission[0]


def test_the_currency_comes_from_the_file_unless_it_is_set(read):
    file = BARE.replace(",52,", ",€52,")
    assert read(file, lane=LANE).currency == "€"
    assert read(file, lane=LANE, currency="EUR").currency == "EUR"
    assert "mixes currencies" in " ".join(read(file + "B,1,$5,1\n", lane=LANE).notes)


def test_a_list_in_model_units_says_when_its_period_was_assumed(read):
    header, row = f"sku,{','.join(MODEL_COLUMNS)}", "A,20,15,1,9,0,3,4,1,5,0.5"
    assert "read as weekly" in warnings_of(read(f"{header}\n{row}\n"))
    assert not warnings_of(read(f"{header}\n{row}\n", period="week"))
    assert not warnings_of(read(f"{header},review_period\n{row},month\n"))


def warnings_of(products):
    return " ".join(note for note in products.notes if note.startswith("Warning"))


@pytest.mark.parametrize("header", ["UoM", "Weight unit", "Unit of weight", "Gewichtseinheit", "weight_uom"])
def test_a_column_of_units_gives_each_weight_its_unit(read, header):
    rows = "A,52,9,350,G\nB,52,9,0.9,KG\nC,52,9,2,lb\nD,52,9,40 g,KG\n"
    products = read(f"SKU,Annual demand,Unit cost,Weight,{header}\n{rows}", lane=LANE)
    assert products.weight_kg.tolist() == [0.35, 0.9, 0.90718474, 0.04]
    assert not warnings_of(products)


def test_a_weight_with_no_unit_is_kg_with_a_warning_or_takes_a_default(read):
    assert "name no unit and were read as kg" in warnings_of(read(BARE, lane=LANE))
    grams = read(BARE, lane=LANE, defaults={"weight_uom": "g"})
    assert (grams.weight_kg.tolist(), warnings_of(grams)) == ([0.001], "")
    stated = read(BARE.replace("Weight", "Weight (kg)"), lane=LANE, defaults={"weight_uom": "g"})
    assert stated.weight_kg.tolist() == [1]
    assert "its header's unit" in warnings_of(stated)


def test_an_empty_column_of_units_is_not_taken_for_the_weight(read):
    products = read("SKU,Annual demand,Unit cost,Gross weight,Unit of weight\nA,52,9,2,\n", lane=LANE)
    assert products.weight_kg.tolist() == [2]
    assert "read as kg" in warnings_of(products)


def test_a_unit_of_sale_is_no_unit_of_weight(read):
    products = read("SKU,Annual demand,Unit cost,Weight,UoM\nA,52,9,350,EA\nB,52,9,2,G\n", lane=LANE)
    assert products.weight_kg.tolist() == [350, 2]
    assert "read as kg" in warnings_of(products)


@pytest.mark.parametrize(
    ("headers", "cells", "value"),
    [
        ("Standard price,Price unit", "1250,100", 12.5),
        ("Price per 100,Note", "1250,x", 12.5),
        ("Unit cost (per 1000),Note", "12500,x", 12.5),
        ("Price/unit,Note", "100,x", 100),
        ("Price unit,Note", "12.5,x", 12.5),
    ],
)
def test_a_price_for_many_units_is_divided(read, headers, cells, value):
    chosen = {"columns": {"unit_value": headers.split(",")[0]}} if " per 100" in headers else {}
    products = read(f"SKU,Annual demand,kg,{headers}\nA,52,1,{cells}\n", lane=LANE, products=chosen)
    assert (products.unit_value.tolist(), warnings_of(products)) == ([value], "")


def test_a_price_for_no_units_is_refused(read):
    with pytest.raises(InputError, match="0 is no quantity"):
        read(BARE, lane=LANE, defaults={"price_quantity": 0})


def test_small_figures_under_a_percent_header_are_questioned(read):
    products = read("SKU,Annual demand,Unit cost,kg,% flown\nA,52,9,1,0.5\n", lane=LANE)
    assert products.current_fast_share.tolist() == [0.5]
    assert "0.5 was read as 50%" in warnings_of(products)


def test_a_named_subtotal_is_no_product(read):
    assert read(f"{BARE}Subtotal Audio,5200,,\nB,52,9,1\n", lane=LANE).sku == ("A", "B")


def test_an_error_in_a_column_to_group_by_is_named_and_one_in_unused_figures_is_not(read):
    rows = ["A,100,5,1,Acme,0.2", "B,200,7,2,#N/A,#DIV/0!", "C,200,7,2,Acme,0.3"]
    file = "\n".join(["sku,annual_demand,unit_value,weight_kg,Supplier,Markup", *rows])
    (warning,) = (note for note in read(file, lane="vietnam-rotterdam").notes if note.startswith("Warning"))
    assert "under 'Supplier' hold a spreadsheet's error" in warning
