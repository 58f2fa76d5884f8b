import pytest
from hypothesis import given
from hypothesis import strategies as st

from dms_core import DmsError
from dms_core.model import number_as_typed, read_typed_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("95,5", 95.5),
        (" 95.5 ", 95.5),
        ("98 %", 98),
        ("−2", -2),
        ("0,125", 0.125),
        ("1.200", 1.2),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1'234", 1234),
        ("1,234,567", 1234567),
        ("1234,567", 1234.567),
        ("1e3", 1000),
    ],
)
def test_either_decimal_sign_is_read(text, number):
    assert read_typed_number(text) == number


@pytest.mark.parametrize(
    "text", ["", "lots", "1,2,3", "1.2.3", "12 34", "nan", "inf", "1e999", "1_000", "5t"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(DmsError, match="not a number"):
        read_typed_number(text)


def test_three_digits_after_a_comma_are_settled_by_the_usual_value_or_asked_about():
    assert [read_typed_number("1,200", usual) for usual in (1500, 2)] == [1200, 1.2]
    for usual in (None, 0, 40):
        with pytest.raises(DmsError, match=r"can mean 1200 or 1\.2\."):
            read_typed_number("1,200", usual)


@given(st.floats(-1e15, 1e15))
def test_what_a_field_shows_reads_back(value):
    assert read_typed_number(number_as_typed(value)) == pytest.approx(value, rel=1e-11)
