"""Sea and air distances, against published ones."""

import csv
import random
from itertools import pairwise
from pathlib import Path

import pytest
import searoute

from dms_core import InputError, route
from dms_core.freight.places import km_between, ports
from dms_core.freight.routes.seaways import voyage


def rows(name):
    with (Path(__file__).parents[2] / "reference" / name).open() as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("row", rows("distances.csv"), ids=lambda row: "-".join(list(row.values())[:4]))
def test_the_reference_distances(row):
    found = route(row["origin"], row["destination"], avoid="suez" if row["via"] == "cape" else ())
    way = getattr(found, row["mode"])
    assert way.km == pytest.approx(float(row["km"]), rel=0.05)
    assert (way.start.code, way.end.code, way.road_km) == (row["origin"], row["destination"], 0)
    assert way.via == ((row["via"],) if row["via"] in ("suez", "panama") else ())


def test_other_long_lanes():
    long = [row for row in rows("other_sea_lanes.csv") if float(row["nautical_miles"]) * 1.852 > 5000]
    found = [route(row["origin"], row["destination"], avoid=row["avoid"]).sea.km for row in long]
    assert len(long) > 40
    assert found == pytest.approx([float(row["nautical_miles"]) * 1.852 for row in long], rel=0.05)


@pytest.mark.parametrize("lane", ["AUMEL ZADUR", "PECLL JPUKB", "KEMBA DJJIB", "CAHAL ITGOA"])
def test_agreement_with_searoute(lane):
    sea = route(*lane.split()).sea
    theirs = searoute.searoute(*((end.longitude, end.latitude) for end in (sea.start, sea.end)))
    assert sea.km == pytest.approx(theirs.properties["length"], rel=0.04)


def test_voyages_are_symmetric_no_shorter_than_a_flight_and_no_shorter_for_a_closed_canal():
    draw, places = random.Random(1), [each.place for each in ports().values()]
    for _ in range(40):
        a, b = draw.sample(places, 2)
        usual, closed = voyage(a, b), voyage(a, b, ("suez", "panama"))
        assert voyage(b, a).km == pytest.approx(usual.km)
        assert km_between(a, b) <= usual.km <= closed.km
        assert not closed.via and (closed.km > usual.km) == bool(usual.via)


@pytest.mark.parametrize("origin", ["Yokohama", "Busan", "Shanghai", "Vladivostok"])
def test_with_suez_closed_asia_reaches_europe_round_the_cape(origin):
    usual, closed = (route(origin, "Hamburg", avoid=avoid).sea for avoid in ((), "Suez Canal"))
    assert (usual.via, closed.via) == (("suez",), ())
    assert min(north for _, north in closed.path) < -34 and max(north for _, north in usual.path) < 60
    assert 10 <= closed.days - usual.days <= 14
    assert (closed.start, closed.end, closed.cost_per_kg) == (usual.start, usual.end, usual.cost_per_kg)


def test_a_port_at_a_canals_mouth_stays_open():
    for lane in (("Balboa", "Los Angeles"), ("PAONX", "Miami"), ("Port Said", "Genoa"), ("EGSUZ", "Jeddah")):
        assert route(*lane, avoid="suez,panama").sea == route(*lane).sea
    assert route("Balboa", "Miami").sea.via == ("panama",)


def test_no_ship_takes_the_corinth_canal():
    assert min(north for _, north in route("Koper", "Piraeus").sea.path) < 36.6


def test_a_path_is_short_and_crosses_the_date_line():
    for way in (route("CNSHA", "USNYC").sea, route("PVG", "LAX").air):
        assert 5 < len(way.path) <= 40 and all(-180 <= east <= 180 for east, _ in way.path)
        assert way.path[0] == pytest.approx((way.start.longitude, way.start.latitude), abs=0.01)
        assert sum(abs(a[0] - b[0]) > 180 for a, b in pairwise(way.path)) == 1


def test_an_unknown_canal_is_refused():
    with pytest.raises(InputError, match="'kiel' is not a known canal"):
        route("CNSHA", "NLRTM", avoid=["suez", "Kiel"])
