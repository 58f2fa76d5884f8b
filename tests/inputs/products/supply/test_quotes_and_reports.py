"""Quotes, rate cards and shipment reports, as they combine with a list."""

import numpy as np
import pandas as pd
import pytest

from dms_core import InputError, Planner, read_products, route
from dms_core.inputs import Files, Role, Settings, read_files, with_gateway, with_lane_edit
from dms_core.inputs.products import exact_csv
from dms_core.outputs.tables import quote_tables
from dms_core.outputs.text import lane_text
from dms_core.sheets import File
from dms_core.store import Draft
from tests.inputs.supply_files import FOUR_ORIGINS, RATE_CARD, REPORT, listed, warnings_of

TO_HAMBURG = {"defaults": {"destination": "Hamburg"}}


def rates(products, speed):
    return (getattr(products, f"{speed}_cost") / products.weight_kg).round(9).tolist()


def report(*rows):
    head = "Item,Ship date,Arrival date,Origin,Destination,Mode,Quantity,Weight (kg),Freight cost,Unit cost"
    lines = []
    for number, (item, origin, mode, units, *end) in enumerate(rows):
        left = pd.Timestamp("2025-01-06") + pd.Timedelta(days=20 * number)
        days, rate = {"Air": (5, 4), "Truck": (6, 0.5), "Ocean": (40, 0.3)}[mode]
        arrived, to = left + pd.Timedelta(days=days), end[0] if end else "NLRTM"
        lines.append(
            f"{item},{left:%F},{arrived:%F},{origin},{to},{mode},{units},{2 * units},{2 * units * rate},20"
        )
    return "\n".join([head, *lines, ""])


def test_a_rate_card_replaces_the_estimates_of_its_lanes_alone(read):
    estimated, quoted = read(FOUR_ORIGINS), read({"list.csv": FOUR_ORIGINS, "card.csv": RATE_CARD})
    assert rates(quoted, "slow") == [0.42, 0.42, 0.31, 0.31, *rates(estimated, "slow")[4:]]
    assert rates(quoted, "fast") == [5.1, 5.1, *rates(estimated, "fast")[2:]]
    assert quoted.slow_lead_time[:4].tolist() == [9, 9, 7, 7]
    assert quoted.slow_emission.tolist() == estimated.slow_emission.tolist()
    assert "of 4 products ('B-200'" in warnings_of(quoted)
    table = quote_tables.quote_table(quoted).set_index("origin")
    assert table.loc["India", ["fast_basis", "slow_basis", "slow_days"]].tolist() == ["estimate", "quote", 48]


@pytest.mark.parametrize(
    ("in_list", "chosen", "in_card", "label", "warned"),
    [
        (" (€)", None, "CNY", "€", True),
        ("", "EUR", "CNY", "EUR", True),
        ("", "EUR", "€", "EUR", False),
        (" (€)", None, "EUR", "€", False),
        ("", None, "EUR", "€", False),
    ],
)
def test_a_rate_card_in_another_currency_is_pointed_out(read, in_list, chosen, in_card, label, warned):
    files = {
        "list.csv": FOUR_ORIGINS.replace("Unit cost", f"Unit cost{in_list}"),
        "card.csv": f"origin,destination,mode,days,Rate per kg ({in_card})\nChina,Hamburg,sea,40,3\n",
    }
    products = read(files, currency=chosen)
    assert (products.currency, "The rate card is in 'CNY'" in warnings_of(products)) == (label, warned)
    assert ("one currency" in warnings_of(products)) == warned


def test_a_report_in_another_currency_than_the_chosen_one_is_pointed_out(read):
    products = read(REPORT.replace("Freight cost", "Freight cost (USD)"), currency="€", **TO_HAMBURG)
    assert "The shipment report is in '$', but the list is in '€'" in warnings_of(products)


def test_the_nearest_quote_wins_and_a_rows_own_figure_beats_all(read):
    quotes = [
        {"origin": origin, "destination": "DE", "mode": "sea", "cost_per_kg": rate}
        for origin, rate in (("China", 0.5), ("CNNGB", 0.4), ("Brazil", 0.9))
    ]
    text = listed(
        "origin,destination,slow_cost_per_kg", "Ningbo,Hamburg,", "Qingdao,Hamburg,", "Ningbo,Hamburg,0.7"
    )
    products = read(text, quotes=quotes, defaults={"slow_cost_per_kg": 0.1})
    assert rates(products, "slow") == [0.4, 0.5, 0.7]
    assert "not used: Brazil to DE by sea" in warnings_of(products)


def test_a_quote_for_another_mode_opens_it(read):
    products = read(FOUR_ORIGINS, quotes=[{"origin": "Turkey", "destination": "", "mode": "air", "days": 3}])
    assert (products.fast_mode[5], products.slow_mode[5]) == ("air", "sea")


def test_edits_of_the_lane_table_are_kept_by_mode_and_can_be_cleared(read):
    def edited(settings, column, value):
        rows = quote_tables.quote_table(read(FOUR_ORIGINS, **settings.to_dict()))
        return with_lane_edit(settings, rows.iloc[0].to_dict(), column, value)

    quoted = edited(edited(Settings(), "fast_days", 9.0), "fast_cost_per_kg", 6.0)
    products = read(FOUR_ORIGINS, **quoted.to_dict())
    assert (products.fast_lead_time[0], rates(products, "fast")[0]) == (2, 6.0)
    by_rail = read(FOUR_ORIGINS, **edited(quoted, "fast_mode", "rail").to_dict())
    assert by_rail.fast_mode[:3] == ("rail", "rail", "air") and rates(by_rail, "fast")[0] < 2
    assert edited(edited(quoted, "fast_days", None), "fast_cost_per_kg", None) == Settings()
    with pytest.raises(InputError, match="more than 0"):
        edited(Settings(), "slow_days", 0.0)
    both = with_gateway(with_gateway(Settings(), "China", "sea", "Ningbo"), "China", "air", "HGH")
    assert with_gateway(both, "China", "sea", None).gateways == {"China": "HGH"}
    with pytest.raises(InputError, match="is no port"):
        with_gateway(both, "China", "sea", "Chengdu")


def test_the_rate_card_to_fill_in_brings_no_estimate_back_as_a_quote(read):
    files = File("list.csv", FOUR_ORIGINS.encode()), File("card.csv", RATE_CARD.encode())
    reading = read_files(Files(files), Settings())
    quoted = reading.assortment
    again = read({"list.csv": FOUR_ORIGINS, "card.csv": exact_csv(quote_tables.rate_card(reading))})
    pd.testing.assert_frame_equal(quote_tables.quote_table(again), quote_tables.quote_table(quoted))


def test_a_report_alone_gives_a_plan_once_it_has_a_destination(read):
    with pytest.raises(InputError, match="where the goods go") as caught:
        read(REPORT)
    assert len(caught.value.problems) == 1
    products = read(REPORT, **TO_HAMBURG)
    assert (products.weight_kg.tolist(), products.unit_value.tolist()) == ([0.5, 2], [4, 9])
    assert (rates(products, "fast"), rates(products, "slow")) == ([4.2] * 2, [0.35] * 2)
    assert products.current_fast_share == pytest.approx([1 / 11, 0])
    assert (products.fast_lead_time.tolist(), products.slow_lead_time.tolist()) == ([1, 1], [6, 6])
    assert products.fast_distance_km[0] == pytest.approx(route("SGN", "Hamburg").air.km, abs=0.1)
    assert "Demand is what was shipped" in warnings_of(products) and "departure to arrival" in warnings_of(
        products
    )
    assert Planner(products).scale.baseline_is_today


def test_the_lists_own_values_come_first_and_the_report_before_a_lane(read):
    text = "sku,annual_demand,unit_value,weight_kg,current_fast_share\nA,520,5,0.6,\nB,52,8,,0.4\nC,52,8,1,\n"
    products = read(
        {"list.csv": text, "report.csv": REPORT}, lane="vietnam-rotterdam", defaults={"slow_lead_days": 70}
    )
    assert (products.weight_kg.tolist(), products.demand_mean.tolist()) == ([0.6, 2, 1], [10, 1, 1])
    assert products.current_fast_share == pytest.approx([1 / 11, 0.4, np.nan], nan_ok=True)
    assert products.slow_lead_time.tolist() == [6, 6, 6] and set(products.slow_distance_km) == {17798}
    assert "not in the shipment report: 1 product ('C')" in warnings_of(products)


def test_a_product_on_several_lanes_gets_their_mean_and_each_mode_its_own_origin(read):
    rows = [
        ("A", "CNSHA", "Ocean", 300),
        ("A", "SGSIN", "Ocean", 100),
        ("B", "Stuttgart", "Truck", 50),
        ("B", "CNSHA", "Ocean", 150),
    ]
    products = read(report(*rows))
    assert products.slow_distance_km == pytest.approx([0.75 * 19_485 + 0.25 * 15_398, 19_485], rel=0.03)
    assert products.fast_mode == ("air", "road") and products.fast_distance_km[1] == pytest.approx(
        633, rel=0.15
    )
    assert products.current_fast_share.tolist() == [0, 0.25]


@pytest.mark.parametrize(
    ("rows", "by_air", "by_sea"),
    [
        (
            [("India", "Air", 500, "Nigeria"), ("India", "Ocean", 300, "Kenya")],
            "India Nigeria",
            "India Nigeria",
        ),
        (
            [
                ("India", "Air", 500, "Ghana"),
                ("China", "Ocean", 300, "Ghana"),
                ("India", "Ocean", 9, "Ghana"),
            ],
            "India Ghana",
            "India Ghana",
        ),
        ([("India", "Air", 500, "Ghana"), ("Nashik", "Ocean", 30, "Ghana")], "India Ghana", "India Ghana"),
        ([("Turkey", "Air", 50, "Ghana"), ("China", "Ocean", 300, "Ghana")], "Turkey Ghana", "China Ghana"),
        ([("PVG", "Air", 50, "AMS"), ("CNSHA", "Ocean", 300, "BEANR")], "PVG AMS", "CNSHA BEANR"),
    ],
)
def test_a_change_of_mode_sends_no_goods_elsewhere(read, rows, by_air, by_sea):
    products = read(report(*(("A", *row) for row in rows)))
    for service, ends in ((products.fast_service[0], by_air), (products.slow_service[0], by_sea)):
        found = route(*ends.split())
        assert (service.origin.place, service.destination.place) == (found.origin, found.destination)
    sailed = [(route(start, end).sea.km, units) for start, mode, units, end in rows if mode == "Ocean"]
    km, units = zip(*sailed, strict=True)
    assert products.slow_distance_km[0] == pytest.approx(np.average(km, weights=units), abs=1)
    assert ("main one: 1 product" in lane_text.totals_note(products, "today")) == (by_air == by_sea)


def test_an_unknown_place_in_a_report_is_named_and_stops_it_only_if_it_matters(read):
    products = read(
        report(("A", "CNSHA", "Ocean", 900), ("A", "CNSHA", "Air", 50), ("B", "Plant 7", "Ocean", 50))
    )
    assert "'Plant 7'" in warnings_of(products) and "mean distance of the others" in warnings_of(products)
    assert products.slow_distance_km[1] == pytest.approx(products.slow_distance_km[0], abs=1)
    mostly = report(("A", "CNSHA", "Ocean", 100), ("A", "CNSHA", "Air", 50), ("B", "Plant 7", "Ocean", 900))
    with pytest.raises(InputError, match="Plant 7"):
        read(mostly)
    assert read(mostly, defaults={"origin": "SGSIN"}).slow_distance_km[1] == pytest.approx(15_398, rel=0.05)


def test_dropped_reports_and_cards_find_their_roles(shelf):
    files = [
        File(f"{number}.csv", text.encode()) for number, text in enumerate((RATE_CARD, REPORT, FOUR_ORIGINS))
    ]
    draft, _ = shelf.dropped(files, Draft(), None)
    assert [draft.files(role)[0].name for role in (Role.RATES, Role.SHIPMENTS, Role.PRODUCTS)] == [
        "0.csv",
        "1.csv",
        "2.csv",
    ]


def test_the_real_report_gives_a_plan_with_no_flag(real_data):
    path = real_data / "scms_delivery_history.csv"
    products = read_products(shipments=path, period="month")
    lines = pd.read_csv(path, lineterminator="\r").dropna(subset="Shipment Mode")
    flown = lines["Line Item Quantity"] * lines["Shipment Mode"].str.startswith("Air")
    shares = (
        flown.groupby(lines["Item Description"]).sum()
        / lines.groupby("Item Description")["Line Item Quantity"].sum()
    )
    by_air = [
        place
        for place, sku in enumerate(products.sku)
        if products.fast_mode[place] == "air" and sku in shares
    ]
    assert len(by_air) > 150
    assert products.current_fast_share[by_air] == pytest.approx(
        shares[[products.sku[e] for e in by_air]].to_numpy()
    )
    assert np.median(rates(products, "slow")) == pytest.approx(1.68, rel=0.1)
    assert Planner(products).cheapest.emission_tonnes_per_year > 0
