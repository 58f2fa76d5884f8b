"""What is typed on the Products page is what is used, or is refused with a reason."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dms_core import DmsError
from dms_core.inputs import Files, Settings, read_files, tables_of, understood_list, with_lane_edit
from dms_core.inputs.products import default_as_percent, editable, percent_to_default, typed_cell
from dms_core.inputs.products.column_values import read_defaults
from dms_core.model import Period
from dms_core.outputs.tables import lane_tables, quote_tables
from dms_core.outputs.text import lane_text
from dms_core.sheets import File, Findings
from tests.inputs.supply_files import listed

SHARES = (
    "service_level",
    "holding_rate",
    "transit_rate",
    "current_fast_share",
    "slow_on_time",
    "yearly_growth",
)
TO_HAMBURG = Settings(defaults={"destination": "Hamburg"})


def share_read(name, stored):
    return read_defaults({name: stored}, Period.WEEK, Findings())[name]


@given(
    st.sampled_from(SHARES), st.integers(1, 99_999), st.sampled_from(".,"), st.sampled_from(["", "%", " %"])
)
def test_a_field_in_percent_is_in_percent(name, thousandths, sign, after):
    typed = f"{thousandths / 1000:g}"
    stored = percent_to_default(typed.replace(".", sign) + after)
    assert share_read(name, stored) == pytest.approx(thousandths / 100_000)
    assert default_as_percent(name, stored) == typed


@pytest.mark.parametrize(
    ("name", "stored", "shown"),
    [
        ("current_fast_share", "1", "100"),
        ("current_fast_share", "2", "2"),
        ("current_fast_share", 0.2, "20"),
        ("yearly_growth", "1", "1"),
        ("yearly_growth", "-0,05", "-5"),
        ("holding_rate", percent_to_default("2 per month"), "24"),
        ("service_level", "1", "100"),
        ("service_level", "120%", "120"),
        ("service_level", percent_to_default("high"), "high"),
    ],
)
def test_a_stored_share_shows_as_the_percentage_that_it_is_read_as(name, stored, shown):
    assert default_as_percent(name, stored) == shown


def test_a_number_typed_into_a_row_is_read_whatever_the_files_decimal_sign():
    text = "Item;Annual demand;Unit cost;Weight (kg)\n1,10;5200;12,5;0,2\n"
    sheet = understood_list(tables_of(Files((File("list.csv", text.encode()),)), Settings()), Settings())
    assert editable(sheet.table, sheet.parts, None).iloc[0].tolist() == ["1,10", "5200", "12.5", "0.2"]
    typed = [
        typed_cell(sheet.parts, "Unit cost", each, "900") for each in ("2,5", "2.5", "1,200", "3 €", None)
    ]
    assert typed == [2.5, 2.5, 1200, "3 €", ""]
    assert typed_cell(sheet.parts, "Item", "2,5") == "2,5"
    with pytest.raises(DmsError, match=r"1200 or 1\.2"):
        typed_cell(sheet.parts, "Unit cost", "1,200")


def type_quote(text, column, typed, settings=TO_HAMBURG):
    files = Files((File("list.csv", text.encode()),))
    before = read_files(files, settings)
    cell = quote_tables.quote_table(before.assortment).iloc[0].to_dict(), column, typed
    after = read_files(files, with_lane_edit(settings, *cell))
    return after.assortment, quote_tables.check_edits(before, after, [cell])


def test_a_quote_shows_as_typed_beside_a_product_with_its_own_rate():
    products, remark = type_quote(
        listed("origin,fast_cost_per_kg", "China,9", "China,"), "fast_cost_per_kg", "2,5"
    )
    assert (products.fast_cost.tolist(), remark) == ([18, 5], "")
    assert quote_tables.quote_table(products).at[0, "fast_cost_per_kg"] == 2.5


@pytest.mark.parametrize(
    ("column", "typed", "reason"),
    [
        ("slow_on_time_percent", "120", "at most 100"),
        ("slow_days", "-1", "more than 0"),
        ("slow_days", "soon", "not a number"),
        ("slow_days", None, "Only a figure that you typed"),
        ("slow_delay_days", "4", "how many orders are late"),
        ("fast_cost_per_kg", "5", "count for no product"),
        ("fast_mode", "rail", "count for no product"),
    ],
)
def test_a_quote_that_cannot_apply_is_refused_with_the_reason(column, typed, reason):
    with pytest.raises(DmsError, match=reason):
        type_quote(listed("origin,fast_cost_per_kg,fast_mode", "China,9,air"), column, typed)


def test_a_quote_never_drops_products_as_bad_rows():
    text = listed("origin,slow_lead_days", "China,40", "India,40")
    with pytest.raises(DmsError, match="lead time"):
        type_quote(text, "fast_days", "90", replace(TO_HAMBURG, skip_bad_rows=True))


@pytest.mark.parametrize(("currency", "estimated_in"), [("€", "US$"), ("USD", "USD")])
def test_an_estimated_rate_names_its_currency(currency, estimated_in):
    products, _ = type_quote(
        listed("origin", "China"), "fast_cost_per_kg", "5", replace(TO_HAMBURG, currency=currency)
    )
    assert lane_tables.route_table(products)["rate_currency"].tolist() == [currency, estimated_in]
    row = quote_tables.quote_table(products).iloc[0]
    assert "US$" not in row["fast_basis"]
    said = "US$" in row["slow_basis"], "US dollars" in lane_text.estimates_sentence(products)
    assert said == (currency == "€",) * 2
