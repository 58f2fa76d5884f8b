"""`dms route`."""

import json

from dms_core import route


def test_json_has_each_mode_without_its_path(dms):
    code, output, _ = dms("route CNSHA Chicago --avoid suez,panama --gateway Savannah --json")
    found, sea = (
        json.loads(output),
        route("CNSHA", "Chicago", avoid=["panama", "suez"], gateways=["USSAV"]).sea,
    )
    assert code == 0 and found["road"] is None and found["rail"] is None
    assert (found["sea"]["km"], found["sea"]["road_km"], found["sea"]["via"]) == (sea.km, sea.road_km, [])
    assert (found["origin"]["code"], found["air"]["end"]["code"]) == ("CNSHA", "ORD")
    assert "path" not in output


def test_the_plain_form_names_gateways_and_marks_estimates(dms):
    code, output, _ = dms("route Vietnam Stuttgart --avoid panama")
    assert code == 0
    for words in ("Panama Canal closed", "(VNSGN) to Hamburg (DEHAM), through the Suez Canal", "estimates"):
        assert words in output


def test_both_ends_are_reported_together(dms):
    code, output, messages = dms("route Vietnem Portland")
    assert (code, output) == (2, "")
    assert "Did you mean 'Vietnam'" in messages and "'Portland' fits several places" in messages


def test_an_unknown_canal_is_refused(dms):
    code, _, messages = dms("route CNSHA NLRTM --avoid kiel")
    assert code == 2 and "suez, panama" in messages
