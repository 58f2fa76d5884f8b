"""Road and rail exist where land joins two places, and go by land."""

import pytest

from dms_core import route
from dms_core.freight.places import km_between


@pytest.mark.parametrize(
    ("origin", "destination", "km"),
    [("Stuttgart", "Rotterdam", 633), ("Los Angeles", "Chicago", 3250), ("Istanbul", "Hamburg", 2400)],
)
def test_known_road_distances(origin, destination, km):
    assert route(origin, destination).road.km == pytest.approx(km, rel=0.07)
    assert route(destination, origin).road.km == route(origin, destination).road.km


@pytest.mark.parametrize(
    "lane",
    ["Bogota>Panama", "Japan>Korea", "Seoul>Beijing", "Colombo>Chennai", "Taipei>Xiamen", "Cagliari>Rome",
     "Honolulu>Seattle", "Cebu>Manila", "Havana>Miami", "Tunis>Palermo"],
)  # fmt: skip
def test_no_road_crosses_a_sea_a_gap_or_a_closed_border(lane):
    found = route(*lane.split(">"))
    assert found.sea and not found.road and not found.rail


@pytest.mark.parametrize(
    "lane", ["London>Paris", "Dublin>Leeds", "Oslo>Berlin", "Singapore>Bangkok", "Doha>Riyadh"]
)
def test_fixed_links_and_lorry_ferries_join(lane):
    found = route(*lane.split(">"))
    assert 1 < found.road.km / km_between(found.origin, found.destination) < 1.7


@pytest.mark.parametrize("lane", ["Rome>Athens", "Stockholm>Riga", "Bari>Durres", "Baku>Ashgabat"])
def test_a_road_goes_round_a_sea(lane):
    found = route(*lane.split(">"))
    assert found.road.km > 1.6 * km_between(found.origin, found.destination)


def test_rail_needs_a_freight_network():
    assert 9500 < route("Chongqing", "Duisburg").rail.km < 11_500
    assert not route("Lagos", "Accra").rail and not route("Dublin", "Paris").rail
