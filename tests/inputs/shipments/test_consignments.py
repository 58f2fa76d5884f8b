"""A weight or a charge may be one line's or its whole shipment's, in any order of rows and columns."""

import random
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from dms_core.model import InputError
from dms_core.sheets import Question
from tests.inputs.shipments.reports import figures, warned

KG = {"A-1": 0.5, "B-2": 2.0, "C-3": 0.125, "D-4": 7.0}
HEADERS = ["Shipment no", "SKU", "Ship date", "Arrival date", "Mode", "Quantity", "Weight kg", "Freight cost"]
STYLES = ["own", "first", "see", "repeated"]


def made_up(seed, weights="own", charges="own", alone=True):
    """Rows under `HEADERS`. With `alone`, each product also travels by itself once."""
    chance, rows = random.Random(seed), []
    loads = [[sku] for sku in KG] * alone + [chance.sample(list(KG), chance.randint(2, 4)) for _ in range(8)]
    for number, load in enumerate(loads):
        mode, rate, days = ("Air", 4.2, 5) if number % 2 else ("Sea", 0.35, 39)
        left = date(2025, 1, 1) + timedelta(20 * number)
        units = [8 * each for each in chance.sample(range(1, 200), len(load))]
        kg = [KG[sku] * each for sku, each in zip(load, units, strict=True)]
        for line, sku in enumerate(load):
            cells = [f"S{number:04}", sku, left, left + timedelta(days), mode, units[line]]
            for style, factor in ((weights, 1), (charges, rate)):
                rest = {"first": "", "see": f"See S{number:04}"}.get(style) if line else None
                cells.append(
                    f"{factor * (kg[line] if style == 'own' else sum(kg)):.2f}" if rest is None else rest
                )
            rows.append(cells)
    return rows


def as_text(headers, rows, columns=None):
    columns = columns or range(len(headers))
    return "".join(",".join(str(row[place]) for place in columns) + "\n" for row in (headers, *rows))


@settings(max_examples=8)
@given(st.integers(0, 999), st.sampled_from(STYLES), st.sampled_from(STYLES), st.booleans(), st.booleans())
def test_every_way_of_giving_weights_and_charges(report, seed, weights, charges, numbered, alone):
    rows = made_up(seed, weights, charges, alone)
    read = report(as_text(HEADERS, rows, range(not numbered, len(HEADERS))))
    assert read.weight_kg == approx(list(KG.values()), rel=1e-4)
    assert figures(read)[16:24] == approx([4.2] * 4 + [0.35] * 4)
    assert read.charged == approx(sum(float(row[-1]) for row in made_up(seed, alone=alone)))


@settings(max_examples=2)
@given(st.integers(0, 999), st.sampled_from(STYLES))
def test_the_order_of_rows_and_columns_and_further_columns_change_no_digit(report, seed, style):
    chance, rows = random.Random(seed), made_up(seed, style, style, alone=False)
    before = report(as_text(HEADERS, rows))
    headers = [*HEADERS, "Volume (cbm)", "Carrier", "Invoice date", "Duty", "HS code", "Freight class"]
    rows = [
        [*row, chance.randint(1, 60), "Maersk", "2025-12-31", chance.randint(1, 900), 610910, 70]
        for row in rows
    ]
    chance.shuffle(rows)
    after = report(as_text(headers, rows, chance.sample(range(len(headers)), len(headers))))
    assert repr([figures(after), after.charged, after.span_days]) == repr(
        [figures(before), before.charged, before.span_days]
    )


@pytest.fixture(scope="module")
def undisguised(report):
    return figures(report(as_text(HEADERS, made_up(1, "repeated", "repeated"))))


@settings(max_examples=8)
@given(st.sets(st.integers(0, len(HEADERS) - 1), min_size=1))
def test_disguised_headers_give_the_same_figures_or_a_question(report, undisguised, hidden):
    rows = made_up(1, "repeated", "repeated")
    headers = [f"zq{'abcdefgh'[place]}" if place in hidden else each for place, each in enumerate(HEADERS)]
    try:
        read = report(as_text(headers, rows))
    except InputError as error:
        assert all(isinstance(each, Question) for each in error.problems)
    else:
        assert figures(read) == approx(undisguised, nan_ok=True)


SHORT = "Shipment,SKU,Mode,Qty,Weight kg\n"


@pytest.mark.parametrize(
    ("rows", "weights"),
    [
        pytest.param(
            "1,S,sea,10,5\n1,M,sea,10,5\n2,S,sea,10,5\n2,M,sea,30,15\n", [0.5, 0.5], id="equal by chance"
        ),
        pytest.param("1,S,sea,10,5\n1,S,sea,10,5\n", [0.5], id="two pallets alike"),
        pytest.param("1,S,sea,10,20\n1,S,sea,30,20\n", [0.5], id="one product twice"),
        pytest.param("1,S,sea,10,5\n1,M,sea,10,\n2,S,air,2,1\n3,M,air,1,3\n", [3, 0.5], id="merely missing"),
        pytest.param("1,,sea,,35\n1,S,,10,\n1,M,,10,\n2,S,air,2,1\n", [3, 0.5], id="a row of its own"),
        pytest.param("1,S,sea,10,5\n1,M,sea,10,30\n1,,sea,,35\n", [3, 0.5], id="lines and their sum"),
    ],
)
def test_close_cases(report, rows, weights):
    assert report(SHORT + rows).weight_kg == approx(weights)


def test_lines_picked_up_on_different_days_share_their_shipments_weight(report):
    text = "AWB,SKU,Pickup,Qty,Kg\n1,S,2025-01-01,10,35\n1,M,2025-01-02,5,35\n2,S,2025-02-01,2,1\n"
    assert report(text).weight_kg == approx([6, 0.5])


def test_one_mixed_shipment_gives_a_rough_weight_and_says_so(report):
    read = report(SHORT + "1,S,sea,10,60\n1,M,sea,20,\n")
    assert read.weight_kg == approx([2, 2])
    assert "estimated from mixed shipments" in warned(read)
