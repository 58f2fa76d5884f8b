"""Reports and rate cards are told from other tables, and their columns from one another."""

from pathlib import Path

import pytest

from dms_core.freight import freight_mode, mode_of
from dms_core.inputs.shipments import SHIPMENTS, holds_rates, holds_shipments, shipment_parts
from dms_core.sheets import Findings
from tests.inputs.shipments.reports import PLAIN, SHAPES

DATA = Path(__file__).parents[3] / "data"
DAYS = "2025-03-03,2025-03-05"
OTHERS = [
    "Date,SKU,Qty,Transport mode\n2025-03-03,A,1,air\n2025-03-04,A,2,sea\n",
    "Date,SKU,Qty,Mode,Weight,Shipping fee\n2025-03-03,A,1,air,2,5\n2025-03-04,A,2,sea,4,5\n",
    f"Order Date,Ship Date,Ship Mode,Item,Qty,Weight,Shipping Cost\n{DAYS},Standard Class,A,1,2,5\n",
    f"Order Date,Ship Date,Mode,Customer,Item,Qty,Sales,Weight,Freight\n{DAYS},Regular Air,Jo,A,1,9,2,5\n",
    f"Order Date,Delivery Date,Method,Tracking no,Item,Qty,Weight,Shipping\n{DAYS},Express,1Z9,A,1,2,5\n",
    "Code,Origin,Mode,Weight,Rate per kg,Days\nA1,CN,air,0.5,4,5\nA2,CN,sea,0.7,0.4,35\n",
    "SKU,Origin,Mode,Weight,Freight,Annual demand,Last delivery\nA,CN,air,1,4,90,2025-03-03\n",
    "SKU,Origin,Air rate per kg,Sea rate per kg,Air days,Sea days\nA,CN,4,0.3,5,35\n",
    "Zq,Origin,Unit cost,Air rate per kg,Sea rate per kg\nA,CN,9,4,0.3\n",
    "SKU,Month,Forecast,Mode\nA,2026-01,5,sea\nA,2026-02,6,sea\n",
]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_report_is_known(tables, shape):
    [table] = tables(SHAPES[shape])
    assert (holds_shipments(table), holds_rates(table)) == (True, False)


@pytest.mark.parametrize("text", OTHERS)
def test_sales_lists_and_forecasts_are_neither(tables, text):
    [table] = tables(text)
    assert (holds_shipments(table), holds_rates(table)) == (False, False)


def test_no_sample_or_template_is_either(tables):
    found = tables({path.name: path.read_bytes() for path in DATA.glob("*/*.csv")})
    assert len(found) >= 9
    assert not [table.file for table in found if holds_shipments(table) or holds_rates(table)]


def parts(tables, text, listed=(), **chosen):
    findings = Findings(SHIPMENTS)
    return shipment_parts(tables(text)[0], chosen, findings, frozenset(listed)).columns, findings


def test_a_couriers_product_is_the_mode_and_its_total_the_charge(tables):
    columns, findings = parts(
        tables,
        "Waybill,Product,Shipper Name,Shipper City,Receiver Country,Contents,Pieces,Actual Weight,"
        "Billed Weight,Weight Charge,Fuel Surcharge,Total Charge\n"
        "123,EXPRESS WORLDWIDE,Acme,Shenzhen,DE,Cables,3,30,40,200,40,240\n",
    )
    wanted = {"sku": "Contents", "mode": "Product", "origin": "Shipper City", "weight": "Actual Weight"}
    assert columns.items() >= {**wanted, "charge": "Total Charge"}.items()
    assert "If it counts packages" in findings.notes[0]


def test_the_lists_codes_settle_the_product(tables):
    text = "Zqa,Zqb,Mode\nX-1,P-7,air\nX-2,P-7,sea\nX-2,P-8,sea\n"
    assert [each.entry for each in parts(tables, text)[1].problems] == ["sku"]
    assert parts(tables, text, listed={"p-7", "p-8"})[0]["sku"] == "Zqb"


def test_the_user_has_the_last_word(tables):
    columns, _ = parts(tables, PLAIN, charge="", line_value="Freight cost")
    assert (columns.get("charge"), columns["line_value"]) == (None, "Freight cost")


@pytest.mark.parametrize(
    ("mode", "texts"),
    [
        ("air", "AIR|Air Charter|Luftfracht|Aéreo|Courier|DHL Express|Air/Truck|空运"),
        ("sea", "OCEAN FCL|LCL|By ship|See|Marítimo|Sea Express|Ocean + truck|FCL 40HC"),
        ("road", "Road Express|FedEx Ground|LKW|Terrestre"),
        ("rail", "Rail FCL|Bahn"),
        (None, "Sea-Air|See/Luft|Standard Class|Drop ship|See DN-93|Multimodal|"),
    ],
)
def test_forwarders_words_for_modes(mode, texts):
    assert {freight_mode(text) for text in texts.split("|")} == {mode}


def test_express_is_no_mode_in_lists_and_sales():
    assert mode_of("Express") is None


def test_a_numeric_code_under_a_mute_header_is_offered_and_is_no_quantity(tables):
    rows = "".join(f"{10023 + n % 2},{('Ningbo', 'Busan')[n % 2]},Sea,{50 + n},{9.5 * n}\n" for n in range(8))
    columns, findings = parts(tables, f"a,zq,Mode,zz,G.W.\n{rows}")
    [asked] = [each for each in findings.problems if each.entry == "sku"]
    assert "a" in dict(asked.answers) and columns.get("quantity") != "a" and columns["weight"] == "G.W."
