"""From a sales export to demand by period."""

from datetime import date, timedelta

import numpy as np
import pytest

from dms_core.model import InputError

MONDAY = date(2024, 1, 1)
LIST = "sku,unit_value,weight_kg\nA,10,1\nB,10,1\n"
LANE = "vietnam-rotterdam"


def sales(*rows, spell=str):
    """Rows of (product, days after a Monday, quantity)."""
    return "sku,date,quantity\n" + "".join(f'{s},"{spell(MONDAY + timedelta(d))}",{q}\n' for s, d, q in rows)


def weekly(values):
    return f"sku,{','.join(f'W{week}' for week in range(len(values)))}\nA,{','.join(map(str, values))}\n"


def told(reading):
    return " ".join(reading.notes)


def test_a_period_without_a_sale_counts_as_zero(read_sales):
    history = read_sales(sales(("A", 0, 4), ("A", 3, 2), ("B", 9, 1), ("A", 20, 3))).history
    assert history.demand.tolist() == [[6, 0, 3], [0, 1, 0]]
    assert (history.mean[0], history.deviation[0], history.periods[0], history.total[0]) == (3, 3, 3, 9)


def test_a_blank_is_unobserved_unless_the_user_says_zero(read_sales):
    file = weekly([4, "", 0, 8])
    assert read_sales(file).history.mean[0] == 4
    assert read_sales(file, blanks_as_zero=True).history.mean[0] == 3
    assert "many blanks and no zeros" in told(read_sales(weekly([4, "", 1, 8])))


def test_returns_are_netted_or_left_out_and_the_total_keeps_them(read_sales):
    file = sales(("A", 0, 10), ("A", 1, "(4)"), ("A", 8, -3), ("A", 20, 2))
    netted = read_sales(file)
    assert netted.history.demand.tolist() == [[6, 0, 2]]
    assert netted.history.total[0] == 5
    assert "2 returns of 7 units" in told(netted)
    assert read_sales(file, ignore_returns=True).history.demand.tolist() == [[10, 0, 2]]


def test_partial_periods_stay_out_of_the_mean_but_in_the_total(read_sales):
    file = sales(*(("A", day, 1) for day in range(4, 30)))
    reading = read_sales(file)
    assert reading.history.demand.tolist() == [[7, 7, 7]]
    assert reading.history.total[0] == 26
    assert "part of its first and last week" in told(reading)
    assert read_sales(file, keep_partial_periods=True).history.demand.tolist() == [[3, 7, 7, 7, 2]]


def test_a_week_that_ends_on_friday_is_whole_for_a_firm_closed_at_weekends(read_sales):
    file = sales(*(("A", day, 1) for day in range(26) if day % 7 < 5))
    assert read_sales(file).history.demand.tolist() == [[5, 5, 5, 5]]


@pytest.mark.parametrize(
    ("period", "expected"), [("day", [1] * 91), ("week", [7] * 13), ("month", [31, 29, 31])]
)
def test_both_layouts_add_up_to_any_period(read_sales, period, expected):
    days = [str(MONDAY + timedelta(day)) for day in range(91)]
    for file in (sales(*(("A", day, 1) for day in range(91))), f"Part,{','.join(days)}\nA{',1' * 91}\n"):
        assert read_sales(file, period=period).history.demand.tolist() == [expected]


@pytest.mark.parametrize(
    "spelling",
    [
        "%d/%m/%Y",
        "%m/%d/%y",
        "%d.%m.%Y",
        "%Y/%m/%d",
        "%Y%m%d",
        "%d-%b-%y",
        "%B %d, %Y",
        "%a %d %b %Y",
        "%G-W%V",
        "%Y-%m-%dT23:30:00+02:00",
        "%m/%d/%Y 9:05 PM",
        "serial",
    ],
)
def test_date_spellings(read_sales, spelling):
    def spell(day):
        return (day - date(1899, 12, 30)).days if spelling == "serial" else day.strftime(spelling)

    file = sales(("A", 0, 1), ("A", 16, 2), ("A", 34, 3), spell=spell)
    assert read_sales(file).history.demand.tolist() == [[1, 0, 2, 0, 3]]


@pytest.mark.parametrize(
    "file",
    [
        "sku,Nov-23,Dec-23,Jan-24\nA,1,2,3\n",
        "sku,2024-01,2023-12,2023-11,Total\nA,3,2,1,6\n",
        "sku,01/11/2023,01/12/2023,01/01/2024\nA,1,2,3\n",
        ",2023,,2024\nArtikel,Nov,Dez,Jan\nA,1,2,3\n",
        "Item,Sales Nov,Sales Dec,Sales Jan\nA,1,1,1\nA,0,1,2\n",
        "Item,Year,Month,Units\nA,2023,11,1\nA,2023,12,2\nA,2024,1,3\n",
        "Item,Month,Units\nA,Nov 2023,1\nA,Dec 2023,2\nA,Jan 2024,3\n",
    ],
)
def test_month_spellings(read_sales, file):
    history = read_sales(file).history
    assert (history.period, history.demand.tolist()) == ("month", [[1, 2, 3]])


def test_ambiguous_dates_are_asked_about_and_the_answer_decides(read_sales):
    file = "sku,date,quantity\nA,03/04/2025,1\nA,03/06/2025,2\n"
    with pytest.raises(InputError, match=r"Row 2, column 'date'.*'03/04/2025'.*ambiguous"):
        read_sales(file)
    assert read_sales(file, period="month", history={"date_order": "dmy"}).history.demand.tolist() == [
        [1, 0, 2]
    ]
    assert read_sales(file, period="month", history={"date_order": "mdy"}).history.demand.tolist() == [[3]]


def test_monthly_totals_are_scaled_to_weeks_not_put_into_one_week_in_four(read_sales):
    rows = "".join(f"A,2024-{month:02}-01,{52 + 26 * (-1) ** month}\n" for month in range(1, 13))
    reading = read_sales("sku,date,quantity\n" + rows, period="week")
    assert reading.history.mean[0] == pytest.approx(12)
    assert reading.history.deviation[0] == pytest.approx(26 * (12 / 11 * 12 / 52) ** 0.5)
    assert "--period month" in told(reading)


def test_bad_rows_are_listed_together_and_can_be_skipped(read_sales):
    file = sales(("A", 0, 1), ("A", 7, "x"), ("", 7, 1), ("A", 14, 3)) + "A,2024-02-30,1\nA,9999-12-31,1\n"
    with pytest.raises(InputError) as caught:
        read_sales(file)
    found = [(problem.row, problem.column) for problem in caught.value.problems]
    assert found == [(3, "quantity"), (4, "sku"), (6, "date"), (7, "date")]
    reading = read_sales(file, skip_bad_rows=True)
    assert reading.history.demand.tolist() == [[1, 0, 3]]
    assert len(reading.skipped) == 4


def test_short_histories_trend_and_seasonality_are_flagged_and_steady_demand_is_not(read_sales):
    random, week = np.random.default_rng(0), np.arange(104)

    def flags(mean):
        text = told(read_sales(weekly(random.poisson(mean))))
        return [word for word in ("Short", "trend", "Seasonality") if word in text]

    assert flags(np.full(104, 50)) == []
    assert flags(np.full(10, 50)) == ["Short"]
    assert flags(30 + week / 2) == ["trend"]
    assert flags(50 + 25 * np.sin(2 * np.pi * week / 52)) == ["Seasonality"]


def test_a_bad_first_row_is_not_taken_for_part_of_the_header(read_sales):
    with pytest.raises(InputError, match="Row 2"):
        read_sales(sales(("", 0, "five"), ("A", 8, 5)))


@pytest.mark.parametrize("last", ["Total,,10", "Grand total,,", ",,10", "(2 rows affected)"])
def test_a_closing_line_is_no_sale(read_sales, last):
    assert read_sales(sales(("A", 0, 5), ("A", 8, 5)) + last).history.total.tolist() == [10]


def test_a_mistyped_year_is_flagged(read_sales):
    assert "mistyped date" in told(read_sales(sales(("A", -3650, 1), *(("A", day, 1) for day in range(70)))))


def test_products_in_only_one_file_are_reported(read):
    products = read(LIST, sales(("a", 0, 2), ("C", 7, 1), ("a", 14, 4)), lane=LANE)
    assert products.demand_mean.tolist() == [2, 0]
    assert "not in the product list, so left out: 1 product ('C')" in told(products)
    assert "not in the sales history: 1 product ('B')" in told(products)
    with pytest.raises(InputError, match="No product of the sales history"):
        read(LIST, sales(("C", 0, 1)), lane=LANE)


def test_problems_of_both_files_come_together(read):
    with pytest.raises(InputError) as caught:
        read(LIST.replace("B,10", "B,x"), sales(("A", 0, "y")), lane=LANE)
    assert [problem.column for problem in caught.value.problems] == ["unit_value", "quantity"]


def test_a_history_on_the_product_sheet_is_used_and_not_carried(read):
    products = read("sku,price,weight,W1,W2,W3\nB,1,1,0,,2\nA,1,1,3,6,9\n", lane=LANE, empirical=True)
    np.testing.assert_array_equal(products.history, [[3, 6, 9], [0, np.nan, 2]])
    assert products.demand_mean.tolist() == [6, 1]
    assert products.empirical
    assert not products.carried


def test_demand_in_model_units_comes_before_the_history_and_a_years_demand_after(read):
    file = "sku,demand_mean,annual_demand,unit_value,weight_kg\nA,12,,1,1\nB,,520,1,1\n"
    products = read(file, "sku,W1,W2,W3\nA,3,6,9\nB,3,6,9\n", lane=LANE)
    assert products.demand_mean.tolist() == [12, 6]
    assert products.demand_std.tolist() == [6, 3]


def test_the_mode_column_gives_todays_fast_share(read):
    file = "sku,date,qty,Shipment Mode\nA,2024-01-01,1,Air Charter\nA,2024-01-08,3,Ocean\nB,2024-01-08,5,\n"
    np.testing.assert_array_equal(read(LIST, file, lane=LANE).current_fast_share, [0.25, np.nan])
    assert np.isnan(read(LIST, file, lane=LANE, fast_share_from_history=False).current_fast_share).all()


def test_cancelled_orders_are_left_out(read_sales):
    rows = "2025-01-06,A,10,Shipped\n2025-01-13,A,500,Cancelled\n2025-01-26,A,20,Open\n"
    reading = read_sales(f"Date,SKU,Qty,Order status\n{rows}")
    assert reading.history.demand.tolist() == [[10, 0, 20]]
    assert any("1 row that 'Order status' marks as cancelled" in note for note in reading.notes)
