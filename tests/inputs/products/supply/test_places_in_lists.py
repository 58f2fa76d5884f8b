"""A list with places. Reference km are LINERLIB's (Brouer et al. 2014) and WGS84 geodesics."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from dms_core import GroupCap, InputError, Planner, Target, route
from dms_core.inputs.products import exact_csv, model_table
from dms_core.model import MODEL_COLUMNS, canals_used, with_canal_closed
from dms_core.model.supply import Basis
from dms_core.sheets import Missing, Question
from tests.inputs.supply_files import FOUR_ORIGINS, listed, warnings_of

OWN = ",".join(
    f"{speed}_{name}"
    for speed in ("fast", "slow")
    for name in ("mode", "distance_km", "lead_days", "cost_per_kg")
)


def same_figures(first, second):
    return all(np.array_equal(getattr(first, name), getattr(second, name)) for name in MODEL_COLUMNS)


def test_each_origin_gets_its_own_route(read):
    products = read(FOUR_ORIGINS)
    assert products.fast_mode == ("air",) * 5 + ("road",) and set(products.slow_mode) == {"sea"}
    # To Rotterdam, plus some 500 km on to Hamburg.
    assert products.slow_distance_km[[0, 2, 4]] == pytest.approx([19_985, 12_250, 17_100], rel=0.05)
    assert products.slow_distance_km[5] < 7000 and 1900 < products.fast_distance_km[5] < 2900
    assert products.slow_lead_time[0] > products.slow_lead_time[2] > products.slow_lead_time[5]
    assert "are estimates from the route" in warnings_of(products)
    assert {each.time_basis for each in products.slow_service} == {Basis.ESTIMATE}
    limit = GroupCap("Country of origin", "China", 15)
    assert Planner(products, limits=[limit]).solve(Target.reduce(0)).limits[0].met


def test_emission_is_weight_times_km_times_factor_on_each_leg(read):
    products = read(listed("origin,destination", "PVG,AMS", "CNSHA,Stuttgart"))
    assert products.fast_distance_km[0] == pytest.approx(8930, rel=0.002)
    assert products.fast_emission[0] == pytest.approx(2 * 8930 * (0.5313 + 0.13516) / 1000, rel=0.002)
    km, road = products.slow_distance_km[1], products.slow_road_km[1]
    assert 400 < road < 900
    assert products.slow_emission[1] == pytest.approx(2 * (km * 0.01977 + road * 0.09749) / 1000)


def test_places_for_the_whole_file_fill_blanks_and_override_only_if_told(read):
    text, defaults = listed("origin", "India", ""), {"origin": "CNSHA", "destination": "NLRTM"}
    products = read(text, defaults=defaults)
    assert products.slow_distance_km == pytest.approx([11_850, 19_485], rel=0.05)
    assert products.carried["destination"] == ("Rotterdam",) * 2
    assert read(text, defaults=defaults, override=True).slow_distance_km == pytest.approx(
        [19_485] * 2, rel=0.05
    )


def test_spellings_of_one_place_are_one_lane_and_na_is_namibia(read):
    products = read(listed("origin,destination", "Viet Nam,Hamburg", "VN,HAMBURG", "NA,Hamburg"))
    assert [each.lane for each in products.slow_service] == ["Vietnam to Hamburg"] * 2 + [
        "Namibia to Hamburg"
    ]


def test_the_two_modes_may_start_in_different_places(read):
    products = read(listed("fast_origin,slow_origin,destination", "Stuttgart,Shanghai,Rotterdam"))
    assert (products.fast_mode, products.slow_mode) == (("road",), ("sea",))
    assert products.fast_distance_km[0] == pytest.approx(633, rel=0.15)
    assert products.slow_distance_km[0] == pytest.approx(19_485, rel=0.05)


def test_a_short_lane_has_one_mode_and_a_named_mode_is_used(read):
    products = read(listed("origin,destination,fast_mode", "Berlin,Hamburg,", "Xi'an,Duisburg,rail"))
    assert (products.fast_mode, products.slow_mode) == (("", "rail"), ("road", "sea"))
    with pytest.raises(InputError, match=r"Row 2.*No way by road is known from 'Japan' to 'Hamburg'"):
        read(listed("origin,destination,fast_mode", "Japan,Hamburg,road"))


def test_an_unknown_place_is_named_once_with_suggestions_and_can_be_explained(read):
    text = listed("origin,destination", "Vietnam,Hamburg", "Vietnamm,Hamburg", "Vietnamm,Hamburg", ",Hamburg")
    with pytest.raises(InputError) as caught:
        read(text)
    unknown, blank = caught.value.problems
    assert isinstance(unknown, Question) and (unknown.row, unknown.column, unknown.entry) == (
        3,
        "origin",
        "Vietnamm",
    )
    assert "Vietnam" in dict(unknown.answers) and (blank.row, blank.message) == (5, "The origin is missing.")
    assert read(text, skip_bad_rows=True).sku == ("P1",)
    mended = read(text, places={"vietnamm": "Vietnam"}, defaults={"origin": "VN"})
    assert len(set(mended.slow_distance_km)) == 1


@pytest.mark.parametrize("name", ["Ningbbo, China", "Poland or China", "Portland, USA"])
def test_a_slip_or_a_choice_of_places_is_not_taken_for_an_address(read, name):
    with pytest.raises(InputError, match=name):
        read(listed("origin,destination", f'"{name}",Hamburg'))


def test_an_address_is_read_for_its_country_with_a_warning(read):
    products = read(listed("origin,destination", '"Acme Works, India",Hamburg'))
    assert products.slow_service[0].lane == "India to Hamburg"
    assert "'Acme Works, India' as India" in warnings_of(products)


def test_one_missing_end_is_asked_for_and_a_column_of_places_is_offered(read):
    with pytest.raises(InputError) as caught:
        read(listed("origin", "China"))
    (problem,) = caught.value.problems
    assert isinstance(problem, Missing) and "--destination" in problem.remedy
    with pytest.raises(InputError, match="'Zx9' seems to hold places"):
        read(listed("Zx9", "China", "India"), defaults={"destination": "Hamburg"})


def test_own_distances_keep_their_plan_whatever_the_places_say(read):
    figures = "air,10073,7,4,sea,17798,42,0.3"
    bare = read(listed(OWN, *[figures] * 3))
    rows = [f"{figures},{origin},Munich" for origin in ("Vietnam", "Nowhereville", "Morocco")]
    placed = read(listed(f"{OWN},origin,destination", *rows))
    assert same_figures(bare, placed) and np.isnan(placed.slow_road_km).all()
    assert "contradict them for 1 product ('P3')" in warnings_of(placed)
    assert any("'Nowhereville'" in note for note in placed.notes)


def test_a_lane_keeps_its_plan_and_is_said_to_contradict_the_places(read):
    products = read(FOUR_ORIGINS, lane="vietnam-rotterdam")
    assert set(products.slow_distance_km) == {17798} and np.isnan(products.fast_road_km).all()
    assert "contradict it" in warnings_of(products)
    assert "contradict" not in warnings_of(read(listed("origin", "Vietnam"), lane="vietnam-rotterdam"))
    assert "contradict it for 1" in warnings_of(
        read(listed("origin", "VN", "India"), lane="vietnam-rotterdam")
    )


def test_a_mode_left_blank_stays_closed_beside_places(read):
    rows = ["air,10073,7,4,sea,17798,42,0.3,Vietnam,Rotterdam", ",,,,sea,17798,42,0.3,Vietnam,Rotterdam"]
    assert read(listed(f"{OWN},origin,destination", *rows)).has_fast.tolist() == [True, False]


def test_an_estimate_keeps_what_a_given_time_holds_beyond_transit(read):
    plain = read(listed("origin,destination", "China,Hamburg"), period="day")
    made_to_order = read(listed("origin,destination,fast_lead_days", "China,Hamburg,90"), period="day")
    gaps = [each.slow_lead_time - each.fast_lead_time for each in (plain, made_to_order)]
    assert gaps[0] == gaps[1] > 30


def test_a_long_drive_from_the_port_is_pointed_out(read):
    said = warnings_of(read(listed("origin,destination", "Ningbo,Chicago", "Ningbo,Rotterdam")))
    assert "'Ningbo' to 'Chicago' has 3," in said and "Rotterdam" not in said


def test_estimated_rates_are_not_passed_off_as_yen(read):
    assert "US dollars" in warnings_of(read(FOUR_ORIGINS, currency="JPY"))
    assert "US dollars" not in warnings_of(read(FOUR_ORIGINS, currency="€"))


def test_allowances_apply_to_computed_distances_alone(read):
    text = listed("origin,destination,slow_distance_km", "CNSHA,NLRTM,", "CNSHA,NLRTM,20000")
    bare, desnz, epa = (
        read(text, factors={"name": name, "allowances": on})
        for name, on in (("desnz", False), ("desnz", True), ("epa", True))
    )
    assert bare.slow_distance_km[0] == pytest.approx(route("CNSHA", "NLRTM").sea.km, abs=0.1)
    assert desnz.slow_distance_km == pytest.approx([1.15 * bare.slow_distance_km[0], 20_000], abs=0.1)
    assert desnz.fast_distance_km.tolist() == bare.fast_distance_km.tolist()
    assert epa.fast_distance_km == pytest.approx(bare.fast_distance_km + 95)
    assert "plus 15%" in desnz.slow_service[0].distance_basis


def test_a_gateway_can_be_chosen_for_a_place(read):
    products = read(FOUR_ORIGINS, gateways={"china": "Yantian|CAN"})
    assert (products.slow_service[0].way.start.code, products.fast_service[0].way.start.code) == (
        "CNYTN",
        "CAN",
    )
    assert products.slow_distance_km[0] == pytest.approx(18_566, rel=0.05)
    assert products.slow_distance_km[2] == read(FOUR_ORIGINS).slow_distance_km[2]


@pytest.mark.parametrize("allowances", [False, True])
def test_avoiding_suez_is_the_same_as_a_setting_and_as_a_what_if(read, allowances):
    text = listed("origin,destination", "CNSHA,NLRTM", "INNSA,GBFXT", "BRSSZ,BEANR")
    choices = {"period": "day", "factors": {"allowances": allowances}}
    usual, closed = read(text, **choices), read(text, avoid="Suez", **choices)
    assert closed.slow_distance_km / (1 + 0.15 * allowances) == pytest.approx(
        [25_558, 19_844, 10_043], rel=0.05
    )
    longer = closed.slow_lead_time - usual.slow_lead_time
    assert 10 <= longer[0] <= 14 and longer[2] == 0
    assert closed.slow_cost.tolist() == usual.slow_cost.tolist()
    assert (canals_used(usual), canals_used(closed)) == (["suez"], [])
    what_if = with_canal_closed(usual, "suez")
    assert what_if.slow_lead_time.tolist() == closed.slow_lead_time.tolist()
    assert what_if.slow_emission == pytest.approx(closed.slow_emission, rel=1e-4)


def test_a_given_distance_gets_the_detour_unless_it_already_goes_round(read):
    rows = [f"air,8930,7,4,sea,{km},42,0.3,CNSHA,NLRTM" for km in (19_485, 25_558)]
    closed = read(listed(f"{OWN},origin,destination", *rows), avoid="suez", period="day")
    assert closed.slow_distance_km == pytest.approx([25_558] * 2, rel=0.02)
    assert 52 <= closed.slow_lead_time[0] <= 56 and closed.slow_lead_time[1] == 42
    assert closed.slow_emission == pytest.approx(2 * closed.slow_distance_km * 0.01977 / 1000)
    preset = read(listed("name", "x"), lane="vietnam-rotterdam", avoid="suez")
    assert preset.slow_distance_km[0] == pytest.approx(17_798 + 22_981 - 16_599, rel=0.02)


def test_a_closure_that_changes_nothing_or_little_says_so(read):
    assert "changed nothing" in warnings_of(read(FOUR_ORIGINS, avoid="panama"))
    assert "No canal was avoided" in warnings_of(read(listed(OWN, "air,1,7,4,sea,2,42,0.3"), avoid="suez"))
    timed = read(listed("origin,destination,slow_lead_days", "China,Hamburg,63"), avoid="suez")
    assert timed.slow_lead_time[0] == 9 and "Your own transit times were kept" in warnings_of(timed)
    with pytest.raises(InputError, match="suez, panama"):
        read(FOUR_ORIGINS, avoid="kiel")


def test_the_checked_list_reads_back_and_row_order_changes_nothing(read):
    products = read(FOUR_ORIGINS)
    again = read(exact_csv(model_table(products)))
    assert same_figures(products, again) and again.factors == products.factors
    assert [each.lane for each in again.slow_service] == [each.lane for each in products.slow_service]
    head, *rows = FOUR_ORIGINS.splitlines()
    assert read("\n".join([head, *rows[::-1]])).fingerprint == products.fingerprint


def test_a_list_without_both_ends_imports_no_geography():
    script = (
        "import sys; from dms_core.samples import load_sample; load_sample('apparel');"
        "print(*[name for name in sys.modules if any(word in name for word in"
        " ('searoute', 'airportsdata', 'geographiclib', 'freight.places', 'freight.routes'))])"
    )
    assert not subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[4]).split()
