"""Gateways, the modes that make sense, and the estimates."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from dms_core import InputError, route
from dms_core.freight.places import countries, find_place, ports
from dms_core.freight.routes import usual_modes


@pytest.mark.parametrize(
    ("origin", "destination", "gateways"),
    [
        ("Vietnam", "Germany", "VNSGN DEHAM SGN FRA"),
        ("China", "USA", "CNSHA USLAX PVG LAX"),
        ("Germany", "USA", "DEHAM USNYC FRA JFK"),
        ("Dhaka", "Munich", "BDCGP DEHAM DAC MUC"),
        ("Hanoi", "Duisburg", "VNHPH NLRTM HAN DUS"),
        ("Ningbo", "Paris", "CNNGB FRLEH NGB CDG"),
        ("India", "Zambia", "INNSA TZDAR BOM LUN"),
        ("Rotterdam", "Denver", "NLRTM USHOU AMS DEN"),
        ("Shanghai", "Denver", "CNSHA USLAX PVG DEN"),
    ],
)
def test_the_usual_gateways(origin, destination, gateways):
    found = route(origin, destination)
    assert [end.code for way in (found.sea, found.air) for end in (way.start, way.end)] == gateways.split()


def test_road_legs():
    coastal, landlocked = route("Vietnam", "Hamburg"), route("Zambia", "Stuttgart")
    assert coastal.sea.road_km == coastal.air.road_before_km == landlocked.air.road_before_km == 0
    assert 5 < coastal.air.road_after_km < 30
    assert 1700 < landlocked.sea.road_before_km < 2200 and 600 < landlocked.sea.road_after_km < 750


def test_a_chosen_gateway_replaces_that_of_its_kind_at_the_nearer_end():
    found = route("China", "Stuttgart", gateways=["Antwerp", "Ningbo", "Frankfurt Airport"])
    assert (found.sea.start.code, found.sea.end.code, found.sea.road_before_km) == ("CNNGB", "BEANR", 0)
    assert (found.air.start.code, found.air.end.code) == ("PVG", "FRA")
    assert 450 < found.sea.road_after_km < 650 and 150 < found.air.road_after_km < 250
    with pytest.raises(InputError, match="No road joins"):
        route("Chennai", "Hamburg", gateways="Colombo")


def test_every_country_has_a_way_to_rotterdam():
    found = {code: route(country.place, "Rotterdam") for code, country in countries().items()}
    assert all(usual_modes(each)[1] for each in found.values())
    assert not [code for code, each in found.items() if not each.sea and each.road.km > 1600]


@pytest.mark.parametrize(
    ("lane", "modes"),
    [
        ("Vietnam>Rotterdam", "air sea"), ("China>Germany", "air sea"), ("Japan>Korea", "air sea"),
        ("Turkey>Hamburg", "road sea"), ("Poland>Rotterdam", "road sea"),
        ("Los Angeles>Chicago", "road rail"), ("Vienna>Paris", "road rail"), ("Stuttgart>Rotterdam", " road"),
        ("Hamburg>Hamburg", " road"), ("Kampala>Lusaka", "air road"),
    ],
)  # fmt: skip
def test_the_usual_modes(lane, modes):
    for avoid in ((), "suez,panama"):
        assert usual_modes(route(*lane.split(">"), avoid=avoid)) == tuple(modes.split(" "))


def test_one_place_at_both_ends_is_a_local_delivery():
    found = route("Hamburg", "DEHAM")
    assert 0 < found.road.km < 50 and not (found.sea or found.air or found.rail)


def test_the_fast_mode_is_faster_and_threads_agree():
    draw, places = random.Random(2), [each.place for each in (*countries().values(), *ports().values())]
    lanes = [draw.sample(places[:700], 2) for _ in range(40)]
    with ThreadPoolExecutor(4) as pool:
        routes = list(pool.map(lambda lane: route(*lane), lanes * 2))
    assert routes[:40] == routes[40:]
    for found in routes:
        fast, slow = usual_modes(found)
        assert not fast or getattr(found, fast).days < getattr(found, slow).days


def test_the_estimates_fit_their_sources():
    assert route("Shanghai", "Rotterdam", avoid="suez").sea.days == pytest.approx(68, abs=1.5)
    assert route("Shanghai", "Los Angeles").sea.days == pytest.approx(39.5, abs=1.5)
    found = route("Vietnam", "Rotterdam")
    assert (found.air.days, found.air.cost_per_kg, found.sea.cost_per_kg) == pytest.approx(
        (7, 4.2, 0.35), rel=0.1
    )


def test_a_place_stands_for_its_name():
    assert route(find_place("Ningbo"), find_place("Lyon")) is route("CNNGB", "Lyon, France")


def test_nothing_is_loaded_until_a_route_is_asked_for():
    script = (
        "import sys, dms_core.cli, dms_core.freight.places, dms_core.freight.routes;"
        "print(*(name for name in sys.modules if name.startswith(('searoute', 'airportsdata', 'scipy',"
        " 'geographiclib', 'dms_core.freight.places.', 'dms_core.freight.routes.'))))"
    )
    assert not subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[3]).split()
