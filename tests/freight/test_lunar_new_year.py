"""The lunar new year, against dates from the calendars."""

from dms_core.freight.lunar_new_year import lunar_new_year


def test_chinas_dates():
    # 2015 and 2034 come after a leap month. In 2027 and 2030 the new moon is minutes from midnight.
    known = (
        "1966-01-21 1985-02-20 2000-02-05 2007-02-18 2015-02-19 2020-01-25 2021-02-12 2022-02-01 2023-01-22"
        " 2024-02-10 2025-01-29 2026-02-17 2027-02-06 2028-01-26 2029-02-13 2030-02-03 2033-01-31 2034-02-19"
    )
    assert [str(lunar_new_year(int(day[:4]))) for day in known.split()] == known.split()


def test_vietnam_differs_in_a_few_years():
    days = {year: lunar_new_year(year, "VN") for year in range(1975, 2060)}
    differing = [str(day) for year, day in days.items() if day != lunar_new_year(year)]
    assert differing == ["1985-01-21", "2007-02-17", "2030-02-02", "2053-02-18"]
