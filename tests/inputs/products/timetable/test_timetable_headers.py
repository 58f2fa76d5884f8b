"""Timetables under the headers that companies use, and the columns that only look like them."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from dms_core.inputs.columns import BUYING, TIMETABLE_COLUMNS, read_duration, timetable_parts
from dms_core.model import InputError
from dms_core.sheets import Findings, Header, Question, Table
from tests.inputs.supply_files import listed, warnings_of

LANE = {"lane": "india-london"}
TIMES = {"fast_lead_days": 7, "slow_lead_days": 42}


def part_of(header, *cells):
    """The part that a column is taken for, or "doubt" if it is only named in a warning."""
    table, findings = (
        Table((Header(header, header),), pd.DataFrame({header: cells}, dtype=object)),
        Findings(),
    )
    return next(iter(timetable_parts(table, [header], {}, findings)), "doubt" if findings.notes else None)


def misread(expected, headers, *cells):
    parts = {header: part_of(header, *cells) for header in headers.split("|")}
    return {header: part for header, part in parts.items() if part != expected}


def test_headers_of_a_production_time():
    headers = (
        "Production (days)|Production time|Production Lead Time|ProductionLeadTime|PROD_LT"
        "|Mfg. lead time (wks)"
        "|Manufacturing days|Factory lead time|Supplier production time|Days to produce|Ex-works lead time"
        "|Cargo ready (days)|Production cycle (days)|Produktionszeit|Fertigungszeit (Wochen)|Produktionstage"
        "|Herstellungsdauer|Délai de production (jours)|Temps de fabrication|Tiempo de producción"
        "|Plazo de fabricación|Prazo de produção (dias)|Tempo di produzione|Productietijd|Czas produkcji"
        "|Tillverkningstid|Üretim süresi|Срок производства|生产周期(天)|製造リードタイム|생산 기간"
    )
    assert not misread("production_days", headers, "45", "60")


def test_headers_of_an_order_cycle():
    headers = (
        "Order cycle|Order cycle (days)|Reorder Cycle|Order frequency|Ordering interval|PO frequency"
        "|Days between orders|Replenishment cycle|Review period (days)|Order every (weeks)|Bestellrhythmus"
        "|Bestellzyklus (Tage)|Bestellintervall|Fréquence de commande|Ciclo de pedido|Frequência de compra"
        "|Frequenza ordini|Bestelfrequentie|Cykl zamówień|Периодичность заказа"
        "|订货周期|発注サイクル|발주 주기"
    )
    assert not misread("order_cycle_days", headers, "14", "28")


def test_headers_of_blocked_and_ending_products():
    stopped = (
        "Blocked|blocked|Purchasing Blocked|Blocked for purchasing|Discontinued|Is Discontinued?|Inactive|EOL"
        "|End of life|Do not reorder|Not orderable|Gesperrt|Einkauf gesperrt|Einkaufssperre|Auslaufartikel"
        "|Bloqué|Descatalogado|Geblokkeerd|停产|廃番"
    )
    assert not misread("blocked", stopped, "No", "Yes")
    assert not misread("can_order", "Active|is_active|Can be Purchased|Orderable|Bestellbar|Aktiv", "1", "0")
    assert not misread("can_order", "Status|Item status|Lifecycle|Artikelstatus", "Active", "Discontinued")
    ending = (
        "End of life|EOL date|Discontinued|Sell until|End of sale date|Auslaufdatum|Fin de vie|Last sale day"
    )
    assert not misread("last_sale_day", ending, "", "2027-03-31")


def test_look_alikes_are_left_alone():
    numbers = (
        "Production cost|Production qty|Production|Production line|Production capacity per day"
        "|Production year"
        "|Days since production|Cycle count|Cycle count frequency|Order count|Orders per year|Order quantity"
        "|Blocked|Blocked stock|Sailing frequency|Product life (days)|Produktionskosten"
        "|Sample production days"
    )
    assert not misread(None, numbers, "12", "40")
    days = (
        "Production date|Production time|Produktionsdatum|生产日期|Order date|Last order date|Last sale date"
    )
    assert not misread(None, days, "2024-03-01", "2024-05-17")
    assert not misread(None, "Production site|Status|Factory|Closed", "Ningbo", "Active")
    flags = "Sales Blocked|Verkauf gesperrt|Closed|Active ingredient|Block heel|Cycle count|Phase"
    assert not misread(None, flags, "No", "Yes")
    assert not misread(
        "doubt",
        "Production time (min)|Max production days|Order cycle time|Order frequency|Tooled production days",
        "3",
    )


def test_every_example_in_the_manual_is_found():
    cells = {"DAYS": "28", "DATE": "2027-01-04", "CLOSURES": "2027-01-04..2027-01-10", "YES_NO": "yes"}
    for name, column in TIMETABLE_COLUMNS.items():
        for header in () if name.startswith("closed_") else column.synonyms:
            cell = "obsolete" if name in BUYING and "status" in header else cells[column.kind.name]
            assert part_of(header, cell) == name, header


def test_lengths_of_time():
    month = 365 / 12
    expected = {
        **dict.fromkeys(
            ("56", "56D", "<56D>", "+8W", "8 weeks", "8 wks.", "8 Wochen", "56T", "8S", "P56D"), 56
        ),
        **dict.fromkeys(
            ("40 working days", "50-62 days", "approx. 56 days", "56天", "56 days after deposit"), 56
        ),
        **dict.fromkeys(("Fortnightly", "bi-weekly", "every 2 weeks", "every two weeks", "14-tägig"), 14),
        **dict.fromkeys(("monthly", "1M", "once a month", "12 per year", "monatlich", "every month"), month),
        "1M+10D": month + 10,
        "1,5 Monate": 1.5 * month,
        "2x per month": month / 2,
        "-5": -5,
    }
    durations = {text: read_duration(text) for text in expected}
    days = {text: each and each.amount * (each.unit or 1) for text, each in durations.items()}
    assert days == pytest.approx(expected)
    assert not any(
        map(read_duration, ("", "TBD", "2027-01-04", "03/04/2027", "12 pcs", "4 5", "CM", "1.2.3"))
    )


@pytest.mark.parametrize(
    ("headers", "cells", "production", "cycle"),
    [
        ("production_days,order_cycle_days", "56,28", 8, 4),
        ("production_days,order_cycle_days", "57,30", 9, 4),
        ("production_time,order_cycle", "8,4", 8, 4),
        ("Production time,Order cycle", "56,28", 8, 4),
        ("Production (months),Order cycle (weeks)", "2,4", 9, 4),
        ("Production (weeks),Order frequency (per year)", "56 days,13", 8, 4),
        ("Production lead time,Lead time unit,Bestellrhythmus", "8,weeks,monatlich", 8, 4),
        ("Produktionszeit (Arbeitstage),order_cycle_days", "40,2", 8, 0),
    ],
)
def test_days_become_whole_periods(read, headers, cells, production, cycle):
    products = read(listed(headers, cells), **LANE)
    assert np.nan_to_num([products.production_time[0], products.order_cycle[0]]).tolist() == [
        production,
        cycle,
    ]
    assert (products.fast_lead_time[0], products.slow_lead_time[0]) == (1, 5)


def test_periods_that_look_like_days_get_a_warning(read):
    file = listed("production_time", "56")
    assert "If it counts days" in warnings_of(read(file, **LANE))
    assert (
        read(file, products={"columns": {"production_days": "production_time"}}, **LANE).production_time[0]
        == 8
    )


def test_small_bare_numbers_and_cells_that_cannot_be_read_get_a_warning(read):
    products = read(listed("Production time,Reorder cycle", "8,0", "TBD,4W"), **LANE)
    assert np.nan_to_num([products.production_time, products.order_cycle]).tolist() == [[2, 0], [0, 4]]
    for said in ("If it counts weeks", "'TBD' cannot be read", "cycle of 0"):
        assert said in warnings_of(products)


@pytest.mark.parametrize(
    ("headers", "rows", "can_order", "warned"),
    [
        ("can_order", ("yes", "no", ""), [True, False, True], ""),
        ("Gesperrt", ("", "X", ""), [True, False, True], ""),
        ("Active", ("x", "", "x"), [True, False, True], ""),
        (
            "Blocked,Sales Blocked,Purchasing Blocked",
            ("Yes,No,No", "No,Yes,No", "No,No,Yes"),
            [False, True, False],
            "",
        ),
        ("Status", ("Phase-out", "New", "nicht gesperrt"), [False, True, True], ""),
        ("Status,Blocked", ("Phase-out,No", "Obsolete,No", "Active,No"), [True, False, True], "Still bought"),
        ("Blocked", ("1", "1", "1"), [True, True, True], "would block every product"),
    ],
)
def test_which_products_are_bought(read, headers, rows, can_order, warned):
    products = read(listed(headers, *rows), **LANE)
    assert products.can_order.tolist() == can_order
    assert warned in warnings_of(products)


def test_a_mapped_column_keeps_the_sense_of_its_header(read):
    file = listed("Gesperrt,Flag 7", "ja,no", "nein,yes")
    for columns, expected in (
        ({"can_order": "Gesperrt"}, [False, True]),
        ({"blocked": "Flag 7"}, [True, False]),
    ):
        assert read(file, products={"columns": columns}, **LANE).can_order.tolist() == expected


def test_dates_as_systems_write_them(read):
    rows = ("31.03.2027,27.01.2027 - 24.02.2027; Aug 2027", "31.12.9999,none", "03/2027,")
    products = read(listed("End of life,Factory closed", *rows), **LANE)
    assert products.last_sale_day == (date(2027, 3, 31), None, date(2027, 3, 31))
    assert list(map(str, products.closed[0])) == ["2027-01-27..2027-02-24", "2027-08-01..2027-08-31"]
    assert products.closed[1:] == ((), ())


def test_a_day_that_may_have_its_month_first_is_asked_about(read):
    file = listed("Closed from,Closed to", "01/02/2027,03/02/2027")
    with pytest.raises(InputError, match="day or the month first"):
        read(file, **LANE)
    assert read(file, products={"date_order": "dmy"}, **LANE).closed[0][0].days == 3


def test_the_day_on_which_a_product_was_last_sold_ends_nothing(read):
    products = read(listed("Last sale date", "2021-03-01", ""), **LANE)
    assert not products.last_sale_day
    assert "last sold" in warnings_of(products)


@pytest.mark.parametrize(
    ("headers", "cells", "choices"),
    [
        ("Lead Time Calculation", "8W", LANE),
        ("Planlieferzeit", "56", LANE),
        ("Lead time (days)", "56", LANE | {"defaults": TIMES}),
        ("Lead time,Air transit days,Sea transit days", "56,7,42", LANE),
    ],
)
def test_a_lone_lead_time_is_production_where_that_is_clear(read, headers, cells, choices):
    products = read(listed(headers, cells), **choices)
    assert products.production_time[0] == 8
    assert "was taken for the supplier's production time" in " ".join(products.notes)


@pytest.mark.parametrize(
    ("headers", "cells", "choices"),
    [
        ("Lead time", "56", {}),
        ("Lead time,Air lead time (days)", "56,7", LANE),
        ("Lead time,Air lead time (days),Sea lead time (days)", "56,63,98", LANE),
    ],
)
def test_a_lone_lead_time_is_asked_about_where_it_is_not(read, headers, cells, choices):
    with pytest.raises(InputError) as refusal:
        read(listed(headers, cells), **choices)
    assert [each.entry for each in refusal.value.problems if isinstance(each, Question)] == [
        "production_days"
    ]
    answered = read(listed(headers, cells), products={"columns": {"production_days": ""}}, **LANE)
    assert not answered.has_production


def test_a_lone_lead_time_that_is_mapped_or_in_doubt_is_no_production(read):
    mapped = read(
        listed("Supplier lead time", "56"),
        products={"columns": {"slow_lead_days": "Supplier lead time"}},
        **LANE,
    )
    assert (mapped.slow_lead_time[0], mapped.has_production) == (8, False)
    for header, cell in (("Total lead time", "90"), ("Lieferzeit", "2-3 Tage")):
        products = read(listed(header, cell), defaults=TIMES, **LANE)
        assert not products.has_production
        assert warnings_of(products).count("looks like a lead time, but was not used") == 1


def test_a_default_production_time_only_fills_in_beside_the_suppliers_own_lead_time(read):
    products = read(listed("Vendor lead time", "56", ""), defaults={"production_days": 10}, **LANE)
    assert products.production_time.tolist() == [8, 2]


def test_a_templates_empty_columns_give_way_to_the_users_own(read):
    products = read(listed("production_days,can_order,Production time,Blocked", ",,56,no", ",,,yes"), **LANE)
    assert (products.production_time[0], products.can_order.tolist()) == (8, [True, False])
