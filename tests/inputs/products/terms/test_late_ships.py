"""Delays by row, by lane, for the file, and from a shipment report."""

from datetime import date, timedelta

import pytest

from dms_core.inputs import Files, Settings, read_files, read_products, with_lane_edit
from dms_core.inputs.products import exact_csv, model_table
from dms_core.model import InputError
from dms_core.model.supply import mean_delay
from dms_core.outputs.tables import quote_tables
from dms_core.sheets import File
from tests.inputs.supply_files import listed, warnings_of

LANE = {"lane": "vietnam-rotterdam"}
TO_HAMBURG = {"destination": "Hamburg"}
#: Weeks late of twenty shipments: 55, 30, 10 and 5%.
WEEKS = [0] * 11 + [1] * 6 + [2] * 2 + [3]
CHANCES = (0.55, 0.3, 0.1, 0.05)


def notes(products):
    return " ".join(products.notes)


@pytest.mark.parametrize(
    "cell",
    [
        "0.5 0.3 0.2",
        '"0,5 0,3 0,2"',
        '"0,5; 0,3; 0,2"',
        '"0.5,0.3,0.2"',
        '"[.5, .3, .2, 0]"',
        "50%|30%|20%",
        "50 % / 30 % / 20 %",
        "50/30/20%",
        '"50,30,20"',
    ],
)
def test_chances_in_any_spelling(read, cell):
    products = read(listed("slow_delay_chances", cell, "1", ""), **LANE)
    assert products.slow_delay_chances == ((0.5, 0.3, 0.2), (), ())


@pytest.mark.parametrize("period", ["day", "week", "month"])
@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("slow_on_time,slow_delay_days", "0.6,14"),
        ("On time %,Avg delay (weeks)", "60,2"),
        ("Schedule reliability,Days late", "60%,14 days"),
        ("Delay chances (weeks)", "0.6 0 0.4"),
    ],
)
def test_the_mean_delay_in_days_holds_in_any_period_and_reads_back(read, period, headers, cells):
    products = read(listed(headers, cells), period=period, **LANE)
    assert mean_delay(products.slow_delay_chances[0]) * products.period.days == pytest.approx(5.6, rel=1e-3)
    again = read(exact_csv(model_table(products)), period=period)
    assert again.slow_delay_chances == products.slow_delay_chances and not warnings_of(again)


def test_chances_in_an_unnamed_period_are_warned_of_outside_weeks(read):
    text = listed("slow_delay_chances", "0.5 0.5")
    assert "… days late" in warnings_of(read(text, period="day", **LANE))
    assert not warnings_of(read(text, **LANE))


def test_ships_are_punctual_until_told_otherwise(read):
    products = read(listed("supplier", "a"), **LANE)
    assert "slow_delay_chances" not in model_table(products) and "--slow-on-time 55%" in notes(products)


def test_one_figure_takes_the_other_from_the_file_or_is_typical_or_refused(read):
    text = listed("slow_on_time,slow_delay_days", "0.3,", ",7")
    both = read(text, defaults={"slow_on_time": "80%", "slow_delay_days": 7}, **LANE)
    assert both.slow_delay_chances == ((0.3, 0.7), (0.8, 0.2))
    with pytest.raises(InputError, match=r"Row 3.*how many orders are late"):
        read(text, **LANE)
    typical = read(text, skip_bad_rows=True, **LANE)
    assert typical.slow_delay_chances == ((0.5, 0.5),) and "take 5 days" in notes(typical)
    with pytest.raises(InputError, match="how many orders are late"):
        read(listed("supplier", "a"), defaults={"slow_delay_days": 7}, **LANE)


def test_the_api_takes_chances_as_numbers(tmp_path):
    (path := tmp_path / "list.csv").write_text(listed("slow_mode", "sea", "none"))
    products = read_products(path, defaults={"slow_delay_chances": CHANCES}, **LANE)
    assert products.slow_delay_chances == (CHANCES, ())


@pytest.mark.parametrize(
    "card",
    [
        "From,Mode,Days,Rate per kg,On-time rate,Delay days\nChina,Air,5,4,95,1\nChina,Sea,50,0.4,60,7",
        "From,Air rate/kg,Sea rate/kg,Sea days,Sea reliability,Sea delay (days)\nChina,4,0.4,50,60%,7\n",
        "origin,slow_on_time,slow_delay_days\nChina,0.6,7\n",
        "origin,mode,slow_delay_chances\nChina,sea,0.6 0.4\n",
    ],
)
def test_a_row_comes_before_its_lane_and_that_before_the_file(read, card):
    files = {"list.csv": listed("origin,slow_on_time", "China,0.9", "China,", "India,"), "card.csv": card}
    defaults = TO_HAMBURG | {"slow_delay_chances": "0.5 0 0.5"}
    assert read(files, defaults=defaults).slow_delay_chances == ((0.9, 0.1), (0.6, 0.4), (0.5, 0, 0.5))
    assert set(read(files, defaults=defaults, override=True).slow_delay_chances) == {(0.5, 0, 0.5)}


def test_a_share_typed_for_a_lane_shows_as_typed_and_goes_into_the_rate_card(read):
    text, settings = listed("origin", "China", "India"), Settings(defaults=TO_HAMBURG)
    row = quote_tables.quote_table(read(text, **settings.to_dict())).iloc[0].to_dict()
    typed = with_lane_edit(settings, row, "slow_on_time_percent", 30)
    reading = read_files(Files((File("list.csv", text.encode()),)), typed)
    products = reading.assortment
    assert products.slow_delay_chances == ((0.5, 0.5), ())
    shown = quote_tables.quote_table(products).iloc[0]
    assert (shown["slow_on_time_percent"], shown["slow_delay_days"]) == (30, 5)
    files = {"list.csv": text, "card.csv": exact_csv(quote_tables.rate_card(reading))}
    assert read(files, defaults=TO_HAMBURG).slow_delay_chances == products.slow_delay_chances


def report(*shipments, start="Departure date"):
    """Each shipment is its products, its origin and its days."""
    lines = [f"Shipment,Item,{start},Arrival date,Origin,Destination,Mode,Quantity,Weight (kg)"]
    for number, (skus, origin, days) in enumerate(shipments):
        left = date(2025, 1, 6) + timedelta(3 * number)
        dates = f"{left},{left + timedelta(days)}"
        lines += [f"S{number},{sku},{dates},{origin},Hamburg,Ocean,100,200" for sku in skus.split()]
    return "\n".join(lines)


def shipped(read, shipments, lead_days=("", ""), start="Departure date", **defaults):
    rows = [f"{days},Shanghai" for days in lead_days]
    files = {"list.csv": listed("slow_lead_days,origin", *rows), "sent.csv": report(*shipments, start=start)}
    return read(files, defaults=TO_HAMBURG | defaults)


def test_delays_count_shipments_and_leave_out_early_ones_and_wrong_dates(read):
    shipments = [("P1 P2" if weeks else "P1", "Shanghai", 42 + 7 * weeks) for weeks in WEEKS]
    shipments[0] = ("P1", "Shanghai", 36)
    shipments.append(("P1", "Shanghai", 407))
    products = shipped(read, shipments, (42, 42), start="Order date")
    assert products.slow_delay_chances == (CHANCES, CHANCES)
    assert "leave out 1 shipment" in notes(products) and "measured from order to arrival" in notes(products)
    assert not shipped(read, shipments, slow_on_time="100%").has_terms


def test_production_time_is_neither_a_delay_nor_a_buffer(read):
    shipments = [(sku, "Shanghai", days + 7 * e) for sku, days in (("P1", 42), ("P2", 84)) for e in WEEKS]
    by_order = shipped(read, shipments, start="Order date")
    assert (by_order.slow_lead_time.tolist(), by_order.slow_delay_chances) == ([6, 12], (CHANCES, CHANCES))
    assert shipped(read, shipments[:20], (70, 98)).slow_delay_chances == (CHANCES, CHANCES)


def test_the_mean_time_comes_out_right_whatever_the_lead_time(read):
    shipments = [("P1", "Shanghai", 42 + 7 * weeks + 2 * (weeks > 0)) for weeks in WEEKS]
    for lead_days in (28, 38, 42):
        products = shipped(read, shipments, [lead_days], start="Order date")
        planned = 7 * (products.slow_lead_time[0] + mean_delay(products.slow_delay_chances[0]))
        assert planned == pytest.approx(sum(days for *_, days in shipments) / 20, abs=0.01)
        assert ("correct the lead time" in warnings_of(products)) == (lead_days == 28)


def test_a_lane_needs_enough_shipments_and_so_does_the_report(read):
    late = [("P1", "Shanghai", 42 + 7 * weeks) for weeks in WEEKS]
    punctual = [("P2", "Mumbai", 28)] * 8
    assert shipped(read, late + punctual).slow_delay_chances == (CHANCES, ())
    assert shipped(read, late + punctual[:5]).slow_delay_chances[1] == (0.64, 0.24, 0.08, 0.04)
    few = shipped(read, late[8:15])
    assert not few.has_terms and "it has those of 7" in notes(few)


@pytest.mark.parametrize(
    ("promised", "lead_days", "chances"),
    [(35, 70, (0, 0.55, 0.3, 0.1, 0.05)), (35, "", CHANCES), (None, 70, CHANCES)],
    ids=["promised", "already in the measured lead time", "moved along"],
)
def test_promised_dates_show_a_delay_that_every_ship_has(read, promised, lead_days, chances):
    header, *lines = report(*(("P1", "Shanghai", 42 + 7 * weeks) for weeks in WEEKS)).splitlines()
    dates = [line.split(",")[2:4] for line in lines]
    etas = [date.fromisoformat(left) + timedelta(promised) if promised else came for left, came in dates]
    sent = "\n".join([f"{header},ETA", *(f"{line},{eta}" for line, eta in zip(lines, etas, strict=True))])
    products = read({"list.csv": listed("slow_lead_days", lead_days), "sent.csv": sent})
    assert products.slow_delay_chances == (chances,)


def test_a_rate_card_with_days_of_delay_alone_is_used_without_them(read):
    card = "From,Mode,Transit days,Delay days\nChina,Sea,50,3\n"
    products = read({"list.csv": listed("origin", "China"), "card.csv": card}, defaults=TO_HAMBURG)
    assert (products.slow_lead_time[0], products.has_terms) == (8, False)
    assert "do not say how many orders are late" in warnings_of(products)
