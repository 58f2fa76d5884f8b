"""The company's forecast, growth, and later sales, from their files."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dms_core import InputError, add_sales, read_products
from dms_core.store import Draft, Shelf, reopened_draft
from tests.instances import list_without_demand, sales_file

NAN = np.nan
#: Four weeks from Monday 6 January 2025, so that the coming one begins on 3 February.
SOLD = np.array([[5, 6, 7, 8], [1, 0, 2, 3]])


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    list_without_demand("list.csv", 2)
    sales_file("sales.csv", SOLD, date(2025, 1, 6))


def written(text, name="file.csv"):
    Path(name).write_text(text)
    return name


def forecast_of(text, history="sales.csv", **more):
    return read_products("list.csv", history=history, forecast=written(text), **more)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sku,2025-01-27,2025-02-03,2025-02-10\nP1,9,10,11\n", [9, 10, 11]),
        ("sku,2025-02-09,2025-02-16\np1,10,11\n", [NAN, 10, 11]),
        ("sku,2025-W06,2025-W07\nP1,10,\n", [NAN, 10]),
        ("sku,2025-02-03\nP1,10\n", [NAN, 10]),
        (
            "Item,Forecast 2025-02-03,Forecast 2025-02-10,Forecast 2025-02-17\nP1,10,11,12\n",
            [NAN, 10, 11, 12],
        ),
        (
            "sku,Actual 2025-01-20,Actual 2025-01-27,Fcst 2025-02-03,Fcst 2025-02-10\nP1,7,8,10,11\n",
            [NAN, 10, 11],
        ),
        ("sku,week,quantity,forecast\nP1,2025-01-27,8,9\nP1,2025-02-03,,10\n", [9, 10]),
        (
            "Article;Date;Budget\nP1;03.02.2025;10,5\nP1;17.02.2025;12\nP1;10.02.2025;11\n",
            [NAN, 10.5, 11, 12],
        ),
        ("sku,date,qty\n" + "".join(f"P1,2025-02-{day:02},2\n" for day in range(3, 17)), [NAN, 14, 14]),
        ("sku,W1,W2\nP1,10,11\n", [NAN, 10, 11]),
    ],
)
def test_a_forecast_lands_on_its_weeks(text, expected):
    forecast = forecast_of(text).forecast
    np.testing.assert_array_equal(forecast[0], [NAN] * 3 + expected)
    assert np.isnan(forecast[1]).all()


@pytest.mark.parametrize("headers", ["2025-02,2025-03", "Feb-25,Mar-25", "Feb,Mar"])
def test_months_are_spread_over_their_weeks(headers):
    listed = forecast_of(f"sku,{headers}\nP1,280,620\n")
    assert listed.forecast[0, 4:12] == pytest.approx([70, 70, 70, 90, 140, 140, 140, 140], rel=0.1)
    assert any("spread evenly" in note for note in listed.notes)


def test_months_with_no_year_are_all_to_come():
    sales_file("late.csv", SOLD, date(2025, 2, 3))  # the coming week begins on 3 March
    sales_file("later.csv", SOLD, date(2025, 3, 3))  # and here on 31 March
    text = "sku,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Jan,Feb,Mar\nP1" + ",0" * 11 + ",310\n"
    for history, week in (("late.csv", 4), ("later.csv", 4 + 49)):
        forecast = forecast_of(text, history).forecast[0]
        assert np.isnan(forecast[:4]).all() and forecast[week] == 70


@pytest.mark.parametrize(
    ("text", "week", "warning"),
    [
        ("sku,2025-02-02,2025-02-09\nP1,10,11\n", 4, "week's start"),
        ("sku,W8,W9\nP1,10,11\n", 6, "next calendar week"),
        ("sku,week,version,qty\nP1,2025-02-03,a,4\nP1,2025-02-03,b,6\n", 4, "added up"),
    ],
)
def test_a_forecast_that_could_be_read_otherwise_is_warned_of(text, week, warning):
    listed = forecast_of(text)
    assert np.flatnonzero(listed.forecast[0] > 0)[0] == week and listed.forecast[0, week] == 10
    assert any(note.startswith("Warning") and warning in note for note in listed.notes)


def test_weeks_add_up_to_months():
    written("sku,2025-01,2025-02\nP1,5,6\nP2,1,2\n", "months.csv")
    weeks = pd.date_range("2025-02-24", periods=10, freq="7D").strftime("%Y-%m-%d")
    listed = forecast_of(f"sku,{','.join(weeks)}\nP1{',70' * 10}\n", "months.csv", period="month")
    assert listed.forecast[0, 2:] == pytest.approx([310, 300])


def test_numbered_periods_follow_the_historys_numbers():
    written("sku,W0,W1,W2,W3\nP1,5,6,7,8\nP2,1,0,2,3\n", "numbered.csv")
    np.testing.assert_array_equal(
        forecast_of("sku,W3,W4\nP1,9,10\n", "numbered.csv").forecast[0], [NAN] * 3 + [9, 10]
    )
    np.testing.assert_array_equal(
        forecast_of("sku,W0,W1\nP1,9,10\n", "numbered.csv").forecast[0], [NAN] * 4 + [9, 10]
    )


def test_a_forecast_alone_gives_the_demand():
    listed = forecast_of("sku,2025-02-03,2025-02-10\nP1,10,20\nP2,1,3\n", None, defaults={"demand_cv": 0.5})
    assert (listed.demand_mean.tolist(), listed.first_day) == ([15, 2], date(2025, 2, 3))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sku,2025-02-03,2025-02-10\nP1,10,lots\n", "Row 2, column '2025-02-10': In the forecast"),
        ("sku,2025-02-03,2025-02-10\nX9,10,11\n", "no figure for any product"),
        ("sku,2015-02-02,2015-02-09\nP1,10,11\n", "Check its dates"),
        ("sku,colour\nP1,red\n", "--forecast-column"),
    ],
)
def test_a_bad_forecast_is_named_as_such(text, cause):
    with pytest.raises(InputError, match=cause):
        forecast_of(text)


def test_a_forecast_that_ends_in_the_past_is_warned_of():
    assert any(
        note.startswith("Warning: The forecast has no period after")
        for note in forecast_of("sku,2025-01-20,2025-01-27\nP1,7,8\n").notes
    )


@pytest.mark.parametrize(
    ("cells", "growth"),
    [
        (["5%", "-10%"], [0.05, -0.1]),
        ([5, -10], [0.05, -0.1]),
        ([0.05, -0.1], [0.05, -0.1]),
        ([0.5, 10], [0.005, 0.1]),
        (["150%", ""], [1.5, 0.02]),
    ],
)
def test_growth_by_product_or_for_the_list(cells, growth):
    pd.read_csv("list.csv").assign(**{"Annual growth": cells}).to_csv("list.csv", index=False)
    assert read_products("list.csv", history="sales.csv", growth=0.02).yearly_growth == pytest.approx(growth)


def test_growth_on_the_command_line(dms):
    assert dms("check list.csv --history sales.csv --growth -10% --out checked.csv")[0] == 0
    assert read_products("checked.csv").yearly_growth.tolist() == [-0.1, -0.1]
    code, _, messages = dms("check list.csv --history sales.csv --growth -100%")
    assert code == 2 and "from -90%" in messages


@pytest.mark.parametrize(
    ("text", "history"),
    [
        ("sku,2025-02-03\nP1,9\nP2,4\n", [[5, 6, 7, 8, 9], [1, 0, 2, 3, 4]]),
        ("sku,03/02/2025\nP1,9\nP2,4\n", [[5, 6, 7, 8, 9], [1, 0, 2, 3, 4]]),
        ("sku,02/03/2025\nP1,9\nP2,4\n", [[5, 6, 7, 8, 9], [1, 0, 2, 3, 4]]),
        ("sku,date,qty\nP1,2025-02-03,9\n", [[5, 6, 7, 8, 9], [1, 0, 2, 3, 0]]),
        (
            "sku,date,qty\n" + "".join(f"P1,2025-02-0{day},2\n" for day in range(3, 8)),
            [[5, 6, 7, 8, 10], [1, 0, 2, 3, 0]],
        ),
        (
            "sku,date,qty\n" + "".join(f"P2,2025-02-{day:02},1\n" for day in range(3, 12)),
            [[5, 6, 7, 8, 0], [1, 0, 2, 3, 7]],
        ),
        ("sku,2025-01-27,2025-02-03\nP1,80,9\nP2,3,4\n", [[5, 6, 7, 80, 9], [1, 0, 2, 3, 4]]),
        ("sku,2025-02-10\nP1,9\nP2,4\n", [[5, 6, 7, 8, NAN, 9], [1, 0, 2, 3, NAN, 4]]),
        ("sku,W3,W4,W5\nP1,7,8,9\nP2,2,3,4\n", [[5, 6, 7, 8, 9], [1, 0, 2, 3, 4]]),
    ],
)
def test_new_sales_give_the_list_that_the_longer_history_would(text, history):
    longer = add_sales(read_products("list.csv", history="sales.csv"), written(text))
    whole = read_products("list.csv", history=sales_file("whole.csv", np.array(history), date(2025, 1, 6)))
    for name in ("history", "demand_mean", "demand_std", "first_day"):
        np.testing.assert_array_equal(getattr(longer, name), getattr(whole, name))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sku,2025-02,2025-03\nP1,9,9\n", "by the month"),
        ("sku,2027-02-01\nP1,9\n", "more than a year after"),
        ("sku,date,qty\nP1,2025-02-03,\n", "no quantity"),
        ("sku,date,qty\nP1,2025-02-03,n/a\n", "new sales have no quantity"),
        ("sku,05/06/2025\nP1,9\n", "day first or month first"),
        ("sku,2025-02-03\nX9,9\n", "No product"),
    ],
)
def test_new_sales_that_do_not_fit_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        add_sales(read_products("list.csv", history="sales.csv"), written(text))


def test_new_sales_move_a_scenario_on(dms):
    dms("solve list.csv --history sales.csv --policy forecast --reduce 50 --save plan.json")
    week = written("sku,2025-02-03\nP1,9\nP2,4\n")
    assert dms(f"solve plan.json --new-sales {week} --calendar calendar.csv --save plan.json")[0] == 0
    assert pd.read_csv("calendar.csv").loc[0, "period"] == "2025-02-10"
    assert (
        dms("solve plan.json --calendar again.csv")[0] == 0
        and Path("again.csv").read_text() == Path("calendar.csv").read_text()
    )


def test_a_list_without_its_files_is_edited_with_its_dates_forecast_and_growth():
    listed, kept = forecast_of("sku,2025-01-27,2025-02-03\nP1,9,10\n", growth="3%"), {}
    draft = reopened_draft(Shelf(kept.__setitem__, kept.get), listed, None)
    for name in ("products", "history", "forecast"):
        Path(f"{name}.csv").write_bytes(kept[getattr(draft, name)[0].key])
    again = read_products("products.csv", history="history.csv", forecast="forecast.csv")
    for name in ("history", "forecast", "yearly_growth", "first_day"):
        np.testing.assert_array_equal(getattr(again, name), getattr(listed, name))


def test_a_draft_of_version_1_does_not_gain_a_column_of_growth():
    pd.read_csv("list.csv").assign(yearly_growth="high").to_csv("list.csv", index=False)
    settings = Draft.from_source({"version": 1, "draft": {}}).settings
    assert "unused yearly_growth" in read_products("list.csv", history="sales.csv", settings=settings).carried
