"""Free text gives its city, else its country, else nothing."""

import pytest

from dms_core.freight.places import place_in_address


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Acme Unit III, India", "India"),
        ("Acme Unit III Hyderabad IN", "Hyderabad"),
        ("ACME Ludwigshafen Germany", "Ludwigshafen am Rhein"),
        ("Acme (formerly Apex) Nashik", "Nashik"),
        ("Acme Ware (UK)", "Ware"),
        ("Acme Japan Co. Ltd.", "Japan"),
        ("Acme Evansville IN", "Evansville"),
        ("Acme Inc, Albuquerque, New Mexico", "Albuquerque"),
        ("Acme Macon Georgia", "Macon"),
        ("Acme Manati, Puerto Rico, (USA)", "Manatí"),
        ("Acme Co., Ltd., Bao'an District, Shenzhen, Guangdong 518000, P.R. China", "Shenzhen"),
        ("Inverness Japan", "Japan"),
        ("Toyota Motor Corp, Japan", "Japan"),
        ("12 London Road, UK", "United Kingdom"),
        ("Acme Portland USA", "United States"),
        ("Rotterdam", "Rotterdam"),
    ],
)
def test_the_place_is_found(text, name):
    assert place_in_address(text).name == name


@pytest.mark.parametrize(
    "text",
    [
        "Acme, Port Elizabeth, SA", "Trinity Biotech, Plc", "Not Applicable", "N/A", "", "Acme SA",
        "Acme, L.C.", "Acme, Smalltown, CA", "Acme Georgia", "Acme Mobile", "Acme Springfield",
        "Acme Vietnam Hamburg", "Poland or China", "China, Vietnam", "CN/VN", "Ningbo / Shanghai, China",
    ],
)  # fmt: skip
def test_nothing_is_guessed(text):
    assert place_in_address(text) is None
