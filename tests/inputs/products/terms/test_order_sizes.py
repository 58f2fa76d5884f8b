"""Case packs and minimum orders, and the columns that only look like them."""

from dataclasses import replace

import numpy as np
import pytest

from dms_core.inputs.products import exact_csv, model_table
from dms_core.model import InputError
from dms_core.outputs.tables import shown_table
from tests.inputs.supply_files import listed, warnings_of

LANE = {"lane": "vietnam-rotterdam"}


def sizes(products):
    return [np.nan_to_num(each).tolist() for each in (products.order_multiple, products.slow_minimum_order)]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("order_multiple,slow_minimum_order", "12,240"),
        ("Case pack,MOQ", "12,240"),
        ("Order multiple,Minimum order quantity (MOQ)", "12,240"),
        ("Units per carton,Min. order qty", "12,240"),
        ("Pcs/Ctn,Supplier MOQ (pcs)", "12,240"),
        ("Pack size,MinOrderQty", "12,240"),
        ("VPE,Mindestbestellmenge", "12 Stk,240 Stück"),
        ("Unidades por caja,Pedido mínimo", "12,240"),
        ("装箱数,最小起订量(件)", "12,240"),
        ("Case pack,MOQ", "Case of 12,240 pcs"),
        ("Case pack,MOQ", "12/cs,20 cartons"),
        ("Case pack,MOQ", "12-pack,20 dozen"),
        ("MOQ (cases),Case pack", "20,12"),
        ("Case pack,Cases per pallet,Min order pallets", "12,10,2"),
        ("Case pack,MOQ,MOQ UOM", "12,20,CS"),
        ("Units per case,Order multiple (cases),MOQ", "6,2,240"),
        ("Inner pack,Case pack,Minimum stock,Minimum order value,MOQ", "3,12,50,900,240"),
    ],
)
def test_sizes_are_found_in_units_and_read_back(read, headers, cells):
    products = read(listed(headers, cells), **LANE)
    assert sizes(products) == [[12], [240]]
    again = read(exact_csv(model_table(products)))
    assert (sizes(again), again.carried) == (sizes(products), products.carried)


@pytest.mark.parametrize(
    ("headers", "rows", "warned"),
    [
        ("Minimum order value", ["500", "900"], True),
        ("MOQ (EUR)", ["500", "900"], True),
        ("MOQ", ["$500", "$900"], True),
        ("MOQ (kg)", ["500", "900"], True),
        ("MOQ (m)", ["500", "900"], True),
        ("MOQ", ["500 kg", "1 container"], True),
        ("MOQ (cases)", ["5", "9"], True),
        ("MOQ,MOQ unit", ["5,KG", "9,PAL"], True),
        ("MOQ,Order unit", ["5,CS", "9,KG"], True),
        ("Pack size", ["500 ml", "6 x 75cl", "12"], True),
        ("Pack size", ["0.75", "1.5", "1"], True),
        ("Pack size,UoM", ["500,ml", "250,g"], True),
        ("Pack size (ml)", ["500", "250"], True),
        ("Case size", ["40x30x20", "60x40x40"], True),
        ("Rounding value", ["0", "0", "0", "0"], True),
        ("VPE", ["Karton", "Stk"], False),
        ("Minimum stock,Min qty,Cases,Case cost,Case pack weight", ["5,6,7,8,9"], False),
        ("On time", ["yes", "no"], False),
        ("On time,Delay", ["1,0", "0,3"], True),
        ("On time %", ["97", "92"], True),
        ("Supplier punctuality", ["4", "2"], True),
        ("Delay", ["30", "45"], True),
        ("Sea delay (days)", ["3", "4"], True),
        ("Customer on time delivery,Payment delay", ["97%,30"], True),
    ],
)
def test_a_lookalike_is_carried_and_changes_nothing(read, headers, rows, warned):
    products = read(listed(headers, *rows), **LANE)
    assert not products.has_terms and list(products.carried) == headers.split(",")
    assert ("was not used" in warnings_of(products)) == warned
    assert not read(exact_csv(model_table(products))).has_terms


def test_blanks_are_none_and_a_cell_in_another_unit_is_named(read):
    products = read(listed("Case pack,MOQ", "12,0", ",none", "6,500 kg", "n/a,30"), **LANE)
    assert sizes(products) == [[12, 0, 6, 0], [0, 0, 0, 30]]
    assert "'MOQ' was not used for 1 product ('P3'): '500 kg'" in warnings_of(products)


@pytest.mark.parametrize(
    ("header", "good", "bad", "message"),
    [
        ("Case pack", "12", "0", "cannot hold 0 units"),
        ("Case pack", "12", "2.5", "not a whole number"),
        ("MOQ", "12", "-5", "negative"),
        ("slow_minimum_order", "12", "lots", "no number of units"),
        ("slow_on_time", "55%", "120%", "120% is no share"),
        ("slow_delay_chances", "0.5 0.5", "0.5 0.3", "add up to 0.8"),
        ("slow_delay_chances", "0.5 0.5", "1.2 -0.2", "between 0 and 1"),
        ("slow_delay_chances", "0.5 0.5", "often", "no row of chances"),
    ],
)
def test_a_bad_value_names_its_cell_and_can_be_skipped(read, header, good, bad, message):
    text = listed(header, good, bad, good)
    with pytest.raises(InputError) as error:
        read(text, **LANE)
    (problem,) = error.value.problems
    assert (problem.row, problem.column) == (3, header) and message in problem.message and problem.remedy
    kept = read(text, skip_bad_rows=True, **LANE)
    assert kept.sku == ("P1", "P3") and kept.terms(1)


def test_a_default_fills_blanks_and_is_checked(read):
    text = listed("Case pack", "12", "")
    defaults = {"order_multiple": "6", "slow_minimum_order": 100}
    assert sizes(read(text, defaults=defaults, **LANE)) == [[12, 6], [100, 100]]
    assert sizes(read(text, defaults=defaults, override=True, **LANE))[0] == [6, 6]
    with pytest.raises(InputError, match=r"The default for 'Case pack': 2\.5 is not a whole"):
        read(text, defaults={"order_multiple": 2.5}, **LANE)


def test_years_of_demand_in_one_order_are_warned_of(read):
    products = read(listed("MOQ", "10000", "52000"), **LANE)
    assert "more than 2 years' demand for 1 product ('P2')" in warnings_of(products)


def test_the_users_columns_stay_to_group_by_and_show_once(read):
    products = read(listed("Case pack,MOQ (cases)", "12,20"), **LANE)
    assert products.carried == {"Case pack": ("12",), "MOQ (cases)": ("20",)}
    shown = set(shown_table(products, 5))
    assert {"Case pack, units", "Minimum slow order, units", "MOQ (cases)"} <= shown
    assert "Case pack" not in shown


def test_columns_that_were_left_out_are_not_read_back(read):
    products = read(listed("MOQ,Sea on time", "240,55%"), ignore_terms=True, **LANE)
    again = read(exact_csv(model_table(products)))
    assert not products.has_terms and not again.has_terms and list(again.carried) == ["MOQ", "Sea on time"]
    named_so = replace(products, carried={"order_multiple": ("12",)})
    assert not read(exact_csv(model_table(named_so))).has_terms


def test_a_second_table_gives_the_minimums_unless_it_has_price_breaks(read):
    files = {"list.csv": listed("supplier", "a", "b"), "terms.csv": "sku,MOQ\nP1,10\nP2,20\n"}
    assert sizes(read(files, **LANE))[1] == [10, 20]
    assert not read(files | {"terms.csv": "sku,MOQ\nP1,10\nP1,50\nP2,20\n"}, **LANE).has_terms
