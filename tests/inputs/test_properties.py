"""What holds for any file: a result or a clear error, and a list that survives being written out."""

import csv
import io
from datetime import date

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from dms_core.inputs.columns import HISTORY_COLUMNS, PRODUCT_COLUMNS
from dms_core.inputs.products import exact_csv, model_table
from dms_core.model import MODEL_COLUMNS, Assortment, InputError
from dms_core.samples.templates import template
from dms_core.sheets import read_plain_table
from dms_core.sheets.plain_text.delimited import read_delimited

AWKWARD = [
    "",
    "0",
    "1",
    "2.5",
    "-3",
    "1,234",
    "1e300",
    "1e-300",
    "nan",
    "95%",
    "5 kg",
    "air",
    "none",
    "no",
    "-",
    "Total",
    "sku",
    "2024-01-01",
    "03/04/2025",
    "Jan-24",
    "W1",
    "²",
    "٣",
    '"',
    "a\nb",
    "é",
]
HEADERS = [
    *PRODUCT_COLUMNS,
    *HISTORY_COLUMNS,
    "",
    "W1",
    "W2",
    "Jan-24",
    "Feb-24",
    "week",
    "Weight (g)",
    "2024",
]
CHOICES = st.fixed_dictionaries(
    {
        "lane": st.sampled_from([None, "vietnam-rotterdam"]),
        "period": st.sampled_from([None, "day", "month"]),
        "skip_bad_rows": st.booleans(),
        "defaults": st.sampled_from([{}, {"unit_value": 1, "weight_kg": 1, "annual_demand": 9}]),
    }
)


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


@st.composite
def awkward_tables(draw):
    start = draw(st.sampled_from([["sku"], ["sku", "date", "quantity"], ["sku", "W1", "W2"], []]))
    header = start + draw(st.lists(st.sampled_from(HEADERS), max_size=5))
    row = st.lists(st.sampled_from(AWKWARD), min_size=max(len(header) - 1, 0), max_size=len(header) + 1)
    return as_csv([header, *draw(st.lists(row, max_size=5))])


@st.composite
def damaged_files(draw):
    kind = draw(st.sampled_from(["products", "model", "history"]))
    content = bytearray(template(kind, workbook=draw(st.booleans())))
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, len(content)))
        content[place : place + draw(st.integers(0, 8))] = draw(st.binary(max_size=3))
    return bytes(content)


@settings(max_examples=200)
@given(st.one_of(awkward_tables(), damaged_files(), st.binary(max_size=60)), CHOICES)
def test_any_file_gives_a_result_or_a_clear_error(read, read_sales, content, choices):
    def stock():
        return read_plain_table(content, "f", text_columns="sku".__eq__, number_columns="quantity".__eq__)

    for reader in (
        lambda: read(content, **choices).sku,
        lambda: read_sales(content, **choices).history.sku,
        stock,
    ):
        try:
            assert len(reader())
        except InputError as error:
            assert error.problems
            assert all(problem.message for problem in error.problems)


NAMES = st.text("AZaz09 ,;\t\"'=+-@é中\n", min_size=1, max_size=8).map(str.strip).filter(bool)


@given(
    st.lists(NAMES, min_size=1, max_size=6, unique=True),
    st.integers(0, 99),
    st.sampled_from(["week", "month"]),
)
def test_a_list_written_in_model_units_reads_back_bit_for_bit(read, names, seed, period):
    random = np.random.default_rng(seed)
    columns = {
        name: np.round(random.uniform(0.5, 90, len(names)), random.choice([3, 16])) for name in MODEL_COLUMNS
    }
    columns |= {"fast_lead_time": 1, "slow_lead_time": 4, "has_fast": random.random(len(names)) < 0.8}
    products = Assortment(
        tuple(names), **columns, carried={"=note": tuple(names)}, period=period, currency="kr"
    )
    again = read(exact_csv(model_table(products)))
    for name in (*MODEL_COLUMNS, "has_fast", "sku", "period", "currency"):
        np.testing.assert_array_equal(getattr(again, name), getattr(products, name))
    assert again.carried == products.carried


SALE = st.tuples(st.sampled_from("AB"), st.dates(date(2024, 1, 1), date(2024, 3, 1)), st.floats(-5, 99))


@given(st.lists(SALE, min_size=1, max_size=30), st.randoms())
def test_the_order_of_sales_changes_nothing_and_the_total_is_their_sum(read_sales, rows, random):
    assume(sum(row[2] < 0 for row in rows) < len(rows) / 2)  # or it is a ledger, whose sales are negative
    first, second = (
        read_sales(as_csv([("sku", "date", "quantity"), *each])).history
        for each in (rows, random.sample(rows, len(rows)))
    )
    assert first.demand.tobytes() == second.demand.tobytes()
    assert abs(first.total.sum() - sum(row[2] for row in rows)) < 1e-6


@given(st.lists(st.lists(st.text('ab ,"\n', max_size=4), min_size=3, max_size=3), max_size=5))
def test_the_quick_and_the_lenient_text_reader_agree(rows):
    text = as_csv([("x", "y", "z"), *rows]).decode().replace("\r\n", "\n")
    regular, ragged = (read_delimited(each, str.isalpha).cells for each in (text, text + "end\n"))
    expected = [[cell.strip() for cell in row] for row in rows]
    assert regular.values.tolist()[1:] == ragged.values.tolist()[1:-1] == expected
