"""Places are found as people write them, and never guessed."""

import pickle

import pytest

from dms_core import InputError
from dms_core.freight.places import UnknownPlace, countries, find_gateway, find_place, known_place, ports

SPELLINGS = {
    "Vietnam": ["VN", "VNM", "Viet Nam", "VIỆT NAM", "越南", "VN - Vietnam", "Made in Vietnam"],
    "China": ["PRC", "P.R. China", "China, People's Republic of", "CHINA", "Chine", "China (CN)", "CN-China"],
    "South Korea": ["Korea", "Korea, Rep. of", "Republic of Korea", "대한민국"],
    "North Korea": ["Korea, Democratic People's Republic of"],
    "DR Congo": ["Congo, DRC", "Congo, The Democratic Republic of the"],
    "Côte d'Ivoire": ["Ivory Coast", "Cote dIvoire", "CÃ´te d'Ivoire"],
    "Turkey": ["Türkiye", "TURKIYE", "Türkei"],
    "United Kingdom": ["UK", "U.K.", "England", "GBR"],
    "United States": ["USA", "U.S.", "United States of America"],
    "Netherlands": ["Holland", "Netherlands (the)"],
    "Namibia": ["NA"],
    "India": ["IND", "INDIA"],
    "Hong Kong": ["Hong Kong, China"],
    "Shanghai (CNSHA)": [
        "cnsha", "CN SHA", "CNSGH", "上海", "上海市", "Shanghai (CNSHA)", "CNSHA - Shanghai",
        "China - Shanghai", "FOB Shanghai",
    ],
    "Ho Chi Minh City (VNSGN)": ["Saigon", "HCMC", "Hồ Chí Minh, Việt Nam"],
    "Antwerp (BEANR)": ["Antwerpen", "Anvers", "Port of Antwerp"],
    "Hamburg (DEHAM)": ["Hamburg", "HAMBURG DE", "DE Hamburg", "20095 Hamburg", "D-20095 Hamburg, Germany"],
    "Nhava Sheva (INNSA)": ["Nhava Sheva", "JNPT"],
    "Chittagong (BDCGP)": ["Chattogram"],
    "Busan (KRPUS)": ["Pusan"],
    "Portland (USPDX)": ["Portland, OR", "Portland, Oregon, USA", "Portland OR 97201"],
    "Cartagena (ESCAR)": ["Cartagena, Spain"],
    "London (GBLON)": ["Port of London"],
    "London (GB)": ["London", "London EC1A 1BB", "London, England, UK"],
    "London (CA)": ["London, ON", "London, CA"],
    "Paris (FR)": ["PARIS", "Paris (FRA)"],
    "Paris (US)": ["Paris, TX"],
    "Atlanta (US)": ["Atlanta, GA", "Atlanta, Georgia", "USATL"],
    "Munich (DE)": ["München", "Muenchen", "Munich, Bavaria"],
    "Milan (IT)": ["Milano, MI, Italy"],
    "Mumbai (IN)": ["Bombay", "Mumbai (Bombay)"],
    "Yantian (CNYTN)": ["Yantian, Shenzhen"],
    "Cavan (IE)": ["Cavan"],
    "Ulm (DE)": ["Ulm"],
}  # fmt: skip
AIRPORTS = {
    "FRA": ["FRA", "Frankfurt Airport", "Frankfurt (FRA)", "DEFRA"],
    "LHR": ["LON", "London Heathrow", "Heathrow Airport"],
    "CDG": ["Paris Charles de Gaulle", "Paris Airport"],
    "SGN": ["sgn", "Saigon Airport"],
    "BRE": ["BRE", "Bremen Airport"],
    "TBC": ["TBC Airport"],
}


def refusal_of(text):
    with pytest.raises(UnknownPlace) as caught:
        find_place(text)
    assert known_place(text) is None
    assert all(known_place(each) for each in caught.value.suggestions)
    return caught.value


@pytest.mark.parametrize("meant", SPELLINGS)
def test_spellings(meant):
    assert {text: str(known_place(text)) for text in SPELLINGS[meant]} == dict.fromkeys(
        SPELLINGS[meant], meant
    )


@pytest.mark.parametrize("code", AIRPORTS)
def test_airports(code):
    assert {(place.kind, place.code) for place in map(find_place, AIRPORTS[code])} == {("airport", code)}


def test_every_country_and_container_port_is_found_by_its_code_and_as_it_is_shown():
    places = [each.place for each in countries().values()] + [
        each.place for each in ports().values() if each.size
    ]
    assert len(places) > 650
    assert not [each for each in places if not known_place(each.code) == known_place(str(each)) == each]


@pytest.mark.parametrize(
    "text",
    [
        "Portland",
        "Springfield",
        "Cartagena",
        "Tripoli",
        "San Jose",
        "Victoria",
        "Congo",
        "PER",
        "Hamburg (CNSHA)",
    ],
)
def test_a_shared_name_is_ambiguous(text):
    error = refusal_of(text)
    assert error.ambiguous and len({find_place(each) for each in error.suggestions}) > 1


@pytest.mark.parametrize(
    ("text", "offered"),
    [
        ("Rotterdm", "Rotterdam (NLRTM)"),
        ("Vietnem", "Vietnam"),
        ("Hamburg, France", "Hamburg (DEHAM)"),
        ("Florida", "Miami (USMIA)"),
        ("Texas", "Houston (USHOU)"),
        ("Vietnam / China", "China"),
        ("Port Elizabeth, SA", "Port Elizabeth (ZAPLZ)"),
    ],
)
def test_a_near_miss_is_only_a_suggestion(text, offered):
    error = refusal_of(text)
    assert not error.ambiguous and offered in error.suggestions and offered in str(error)


@pytest.mark.parametrize(
    "text", ["", " - ", "N/A", "#N/A", "TBC", "Asia", "Atlantis", "12345", "(", "x, " * 500]
)
def test_what_fills_an_empty_cell_is_no_place(text):
    error = refusal_of(text)
    assert error.text == text and len(error.problems) == 1


def test_the_other_end_settles_a_code_that_is_a_country_and_an_airport():
    assert find_place("FRA", other_end="CHN").name == "France"
    assert find_place("FRA", other_end="DAC").kind == find_place("CAN", other_end="AMS").kind == "airport"
    assert refusal_of("CAN").ambiguous


def test_a_gateway_is_a_port_or_an_airport():
    assert [find_gateway(text).code for text in ("Amsterdam", "Singapore", "AMS")] == [
        "NLAMS",
        "SGSIN",
        "AMS",
    ]
    with pytest.raises(InputError, match="not a port or an airport"):
        find_gateway("Stuttgart")


def test_the_error_survives_pickling():
    error = refusal_of("Portland")
    assert pickle.loads(pickle.dumps(error)).suggestions == error.suggestions
