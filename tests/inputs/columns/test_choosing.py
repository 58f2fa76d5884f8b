"""Whatever is done to a file's headers and columns, it gives the same figures or a question."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dms_core import InputError
from dms_core.sheets import Missing, Question
from tests.inputs.company import csv, order_lines, product_list, sold, totals

LANE = "vietnam-rotterdam"
SEED = st.integers(0, 10**6)
UNRELATED = {
    "Warehouse": lambda random, rows: random.choice(["North", "South", "East"], rows),
    "Line": lambda random, rows: np.arange(rows) + 1,
    "Discount %": lambda random, rows: random.choice([0, 5, 10], rows),
    "Postal code": lambda random, rows: random.integers(10_000, 99_999, rows),
    "Rating": lambda random, rows: random.integers(1, 6, rows),
    "Exported on": lambda random, rows: ["2025-02-17"] * rows,
    "Remark": lambda random, rows: random.choice(["", "", "", "call first", "fragile"], rows),
    "Exchange rate": lambda random, rows: random.uniform(1, 1.2, rows).round(4),
    "Bin": lambda random, rows: [f"R{number}" for number in random.integers(1, 400, rows)],
}


@st.composite
def disguises(draw, renamed=True):
    extras, share, seed = (
        draw(st.sets(st.sampled_from(sorted(UNRELATED)), max_size=4)),
        renamed * draw(st.floats(0, 1)),
        draw(SEED),
    )

    def disguise(table):
        random = np.random.default_rng(seed)
        table = table.assign(**{name: UNRELATED[name](random, len(table)) for name in sorted(extras)})
        table = table[random.permutation(table.columns)]
        nonsense = ["".join(random.choice(list("bfgjqvxz"), 7)) for _ in table.columns]
        return table.set_axis(np.where(random.random(len(nonsense)) < share, nonsense, table.columns), axis=1)

    return disguise


def or_question(read):
    """None if the reader asks which column is meant, or says that it found none."""
    try:
        return read()
    except InputError as error:
        assert all(isinstance(each, Question | Missing) for each in error.problems), error
        return None


def figures(products):
    columns = products.unit_value, products.weight_kg, products.demand_mean
    return sorted(zip(*(each.tolist() for each in columns), strict=True))


@given(SEED, disguises(renamed=False))
def test_the_order_of_columns_and_unrelated_ones_change_nothing(read, read_sales, seed, disguise):
    lines = order_lines(listed := product_list(seed), seed)
    assert sold(read_sales(csv(disguise(lines))).history) == totals(lines)
    plain, changed = (read(csv(each), lane=LANE) for each in (listed, disguise(listed)))
    assert (changed.sku, figures(changed)) == (plain.sku, figures(plain))


@given(SEED, disguises())
def test_sales_under_any_headers_give_the_same_or_a_question(read_sales, seed, disguise):
    lines = order_lines(product_list(seed), seed)
    plain = read_sales(csv(lines)).history
    if reading := or_question(lambda: read_sales(csv(disguise(lines)))):
        # A description serves as well as the code, where each product has its own.
        assert sorted(reading.history.demand.tolist()) == sorted(plain.demand.tolist())


@given(SEED, disguises())
def test_a_list_under_any_headers_gives_the_same_or_a_question(read, seed, disguise):
    listed = product_list(seed)
    if products := or_question(lambda: read(csv(disguise(listed)), lane=LANE)):
        assert figures(products) == figures(read(csv(listed), lane=LANE))


@pytest.mark.parametrize("seed", range(4))
def test_content_and_the_shared_code_are_enough_for_sales(read, seed):
    lines = order_lines(listed := product_list(seed).drop(columns="Annual demand"), seed)
    nameless = lines.set_axis([f"zz{letter}" for letter in "bfgjqvxz"], axis=1)
    products = read(csv(listed), csv(nameless), lane=LANE)
    assert dict(zip(products.sku, products.history.sum(axis=1), strict=True)) == totals(lines)
    assert "sku from 'zzj', date from 'zzf', quantity from 'zzv'" in " ".join(products.notes)


def test_a_close_call_is_asked_and_its_answer_is_taken(read_sales):
    lines = order_lines(product_list(1))[["Order date", "SKU", "Quantity"]]
    lines = lines.assign(other=lines["Quantity"].to_numpy()[::-1]).set_axis(["zb", "SKU", "zg", "zj"], axis=1)
    with pytest.raises(InputError, match="--quantity-column HEADER") as raised:
        read_sales(csv(lines))
    (question,) = raised.value.problems
    assert {value for value, _ in question.answers} == {"zg", "zj"}
    reading = read_sales(csv(lines), history={"columns": {question.entry: "zj"}})
    assert sold(reading.history) == lines.groupby("SKU")["zj"].sum().to_dict()


def test_clean_files_get_no_warning(read):
    listed = product_list(1).drop(columns="Annual demand")
    days = pd.date_range("2024-01-01", periods=364).strftime("%F")
    lines = listed[["SKU"]].merge(pd.Series(days, name="Date"), how="cross")
    lines["Quantity"] = np.random.default_rng(0).poisson(6, len(lines))
    notes = (*read(csv(listed), csv(lines), lane=LANE).notes, *read(csv(product_list(1)), lane=LANE).notes)
    assert [note for note in notes if note.startswith("Warning")] == []


@pytest.mark.parametrize(
    "headers",
    [
        "Laskunro,Laskupvm,Asiakas,Tuotenro,Nimi,Määrä,á-hinta,Yhteensä",
        "Số CT,Ngày,Mã KH,Mã hàng,Tên hàng,SL,Đơn giá,Thành tiền",
        "Risiti,Tarehe,Mteja,Msimbo,Bidhaa,Idadi,Bei,Jumla",
        "FICHENO,DATE_,CLIENT,ITEMCODE,ITEMNAME,AMOUNT,PRICE,LINENET",
        "SDDOCO,SDTRDJ,SDAN8,SDLITM,SDDSC1,SDUORG,SDUPRC,SDAEXP",
        "Invoice ID,Invoice Date,Buyer,SKU,Item Name,Bottles Sold,Item Price,Item Total",
    ],
)
def test_other_systems_and_languages_need_no_question(read_sales, headers):
    lines = order_lines(product_list(1))
    assert sold(read_sales(csv(lines.set_axis(headers.split(","), axis=1))).history) == totals(lines)


def test_an_orders_number_is_never_taken_for_the_quantity(read_sales):
    lines = order_lines(product_list(1))[["Order number", "Order date", "SKU"]]
    lines["zq"] = lines.pop("Order number") - 500_000
    with pytest.raises(InputError, match="--quantity-column"):
        read_sales(csv(lines))


def test_a_unit_tells_what_an_unknown_word_is_unless_a_default_does(read):
    file = "Msimbo,Gharama (€),Uzito (g),Annual demand\nA-1,4.5,300,52\nA-2,7.25,1200,52\n"
    products = read(file, lane=LANE)
    assert figures(products) == [(4.5, 0.3, 1), (7.25, 1.2, 1)]
    assert sum("going by its unit alone" in note for note in products.notes) == 2
    assert read(file, lane=LANE, defaults={"weight_kg": 2}).weight_kg.tolist() == [2, 2]


def test_a_renamed_product_keeps_its_code(read_sales):
    names = ["Mug", "Cap"] * 2 + ["Mug large", "Cap"] * 2
    rows = [f"2025-03-1{at},{1 + at},{name},{9 + at % 2}.00,{name[0]}-1" for at, name in enumerate(names)]
    header = "Date,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku"
    reading = read_sales("\n".join([header, *rows]))
    assert sold(reading.history) == {"M-1": 1 + 3 + 5 + 7, "C-1": 2 + 4 + 6 + 8}


def test_remarks_beside_a_column_a_product_lead_to_one_question_that_can_be_answered(read_sales):
    file = "date,A-1,B-2,Remarks\n2025-03-03,10,4,checked\n2025-03-10,20,5,checked\n2025-03-17,30,6,late\n"
    with pytest.raises(InputError, match="each column could be one product") as raised:
        read_sales(file)
    (question,) = raised.value.problems
    reading = read_sales(file, history={"columns": {question.entry: question.answers[-1][0]}})
    assert sold(reading.history) == {"A-1": 60, "B-2": 15}


@pytest.mark.parametrize("unit", ["ｇ", "G.", "g"])
def test_a_column_of_units_may_be_typed_in_any_way(read, unit):
    file = f"SKU,Unit cost,Weight,Weight unit,Annual demand\nA-1,4.5,300,{unit},52\nA-2,7,2,㎏,52\n"
    assert figures(read(file, lane=LANE)) == [(4.5, 0.3, 1), (7, 2, 1)]
