"""Rate cards give quotes a kg, or say why not."""

from dataclasses import astuple

import pytest
from pytest import approx

from dms_core.freight import Quote
from dms_core.inputs.shipments import holds_rates, holds_shipments
from dms_core.model import InputError
from tests.inputs.shipments.reports import said, warned

HEADER = "origin,destination,mode,days,cost_per_kg\n"
CARDS = [
    HEADER + "A,B,air,5,4.2\nA,B,sea,35,0.35\n",
    "Origin,Destination,Air rate per kg,Air days,Sea rate (USD/tonne),Sea transit\nA,B,4.2,4-6,350,5 weeks\n",
    ",,Air,,Ocean,\nFrom,To,Rate/kg,Days,Rate/kg,Days\nA,B,4.2,5,0.35,35\nC,B,n/a,,on request,-\n",
    "Von;Nach;Modus;Laufzeit (Tage);Preis EUR/100 kg\nA;B;See;30 bis 40;35,00\nA;B;Luft;ca. 5;420,00\n",
    "POL,POD,Mode,Transit time,Rate,Unit\nA,B,LCL,25 working days,350,per tonne\nA,B,Air,5,420,100 kg\n",
    "Lane,Mode,Lead time,Price\nA → B,Ocean,30-40 days,$350/t\nA - B,Air,5 days,1.905088 USD per lb\n",
    HEADER + "A,B,air,5,\nA,B,air,,4.2\nA,B,sea,35,0.35\nA,B,sea,35,0.35\n",
]


@pytest.mark.parametrize("text", CARDS)
def test_every_shape_gives_the_same_quotes(card, tables, text):
    assert [astuple(each)[:6] for each in card(text).quotes] == [
        ("A", "B", "air", 5, approx(4.2), None),
        ("A", "B", "sea", 35, approx(0.35), None),
    ]
    assert (holds_rates(tables(text)[0]), holds_shipments(tables(text)[0])) == (True, False)


def test_a_lane_table_with_gaps_reads_back(card):
    quotes = card(HEADER + ",,air,5,\nNA,,sea,,0.125\nX,Y,rail,,\n").quotes
    assert quotes == (Quote("", "", "air", 5), Quote("NA", "", "sea", None, 0.125))


def test_miles_and_a_sheet_a_mode(card):
    read = card({"Air rates.csv": "From,Days,Miles\nA,5,1000\n", "sea.csv": "From,Days,Miles\nA,35,\n"})
    assert read.quotes == (Quote("A", "", "air", 5, None, 1609.344), Quote("A", "", "sea", 35))


@pytest.mark.parametrize(
    "text",
    [
        "From,Mode,Days,Rate,Basis\nA,sea,35,3,per container\n",
        "From,Mode,Days,Rate,Basis\nA,sea,35,3,W/M\n",
        "From,Mode,Days,Rate per kg\nA,sea,35,3 per cbm\n",
        "From,Mode,Days,USD/m3\nA,sea,35,3\n",
        "From,Sea days,Sea 40HC\nA,35,3\n",
    ],
)
def test_a_rate_that_is_not_by_weight_is_named_and_never_used(card, text):
    read = card(text)
    assert read.quotes == (Quote("A", "", "sea", 35),)
    assert "not used" in warned(read)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("From,Mode,Rate\nA,sea,3200\n", "Row 2, column 'Rate'.*too high for one kg"),
        ("From,Mode,Rate per container\nA,sea,3200\n", "Divide 'Rate per container' by the kg"),
        ("From,Rate per kg\nA,3\n", "No mode column.*--rate-column mode=HEADER"),
        (
            "From,Mode,Min,+45,+100\nA,air,80,6,5\n",
            r"Which column.*'\+100'.*--rate-column cost_per_kg=HEADER",
        ),
        (HEADER + "A,B,air,5,4\na,b,Air,5,4.5\n", "Rows 2, 3 differ in the rate by air from 'A' to 'B'"),
        (HEADER + "A,B,air,,\n", "quotes nothing"),
    ],
)
def test_errors_say_where_and_what(card, text, message):
    with pytest.raises(InputError, match=message):
        card(text)


def test_bad_rows_are_reported_together_or_skipped(card):
    text = HEADER + "A,B,air,5,4\nC,B,pigeon,5,4\nD,B,sea,soon,1\nE,B,sea,30,-1\nF,B,sea,0,1\n"
    with pytest.raises(InputError) as error:
        card(text)
    assert [each.row for each in error.value.problems] == [3, 4, 5, 6]
    read = card(text, skip_bad_rows=True)
    assert read.quotes == (Quote("A", "B", "air", 5, 4),)
    assert "Left out 4 bad rows" in said(read)


def test_rates_in_another_currency_are_left_out(card):
    read = card("From,Mode,Days,Rate/kg,Currency\nA,air,5,4,USD\nB,air,5,5,USD\nC,air,5,600,JPY\n")
    assert ([each.cost_per_kg for each in read.quotes], read.currencies) == ([4, 5, None], {"$"})
    assert "JPY" in warned(read)
