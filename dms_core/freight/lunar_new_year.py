"""The day of the lunar new year, and the closures around it.

The Chinese and the Vietnamese calendar follow the same rules, each in its own time zone. A month begins on
the day of a new moon, and the eleventh holds the winter solstice. If there are 13 months from one eleventh to
the next, the first in which the sun enters no new sign is a leap month. The formulas for the moon and the sun
are those of Meeus, Astronomical Algorithms, chapters 49 and 25.
"""

from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache
from math import floor, radians, sin

from dms_core.model.supply import Closure, Closures

#: By country code, the days that factories usually close before the new year and after it.
USUAL_HOLIDAYS = {"CN": (10, 18), "HK": (10, 18), "TW": (2, 6), "VN": (5, 9)}

_MONTH_DAYS = 29.530588861
#: Moments count as `date.toordinal` does. These are noon on 1 January 2000 and the next new moon.
_YEAR_2000, _FIRST_NEW_MOON = 730120.5, 730125.59766
#: The sun's signs are twelfths of its circle from the spring equinox. This one begins at the winter solstice.
_WINTER_SIGN = 9
#: Each correction of a new moon in days, and the multiples of three angles in its sine: the sun's anomaly,
#: the moon's anomaly, and the moon's distance from its node.
_CORRECTIONS = (
    (-0.40720, 0, 1, 0),
    (0.17241, 1, 0, 0),
    (0.01608, 0, 2, 0),
    (0.01039, 0, 0, 2),
    (0.00739, -1, 1, 0),
    (-0.00514, 1, 1, 0),
    (0.00208, 2, 0, 0),
    (-0.00111, 0, 1, -2),
    (-0.00057, 0, 1, 2),
    (0.00056, 1, 2, 0),
    (-0.00042, 0, 3, 0),
    (0.00042, 1, 0, 2),
    (0.00038, 1, 0, -2),
    (-0.00024, -1, 2, 0),
)


def holiday_closures(years: Iterable[int], country: str, before: int, after: int) -> Closures:
    """In each year, from `before` days before the country's new year until `after` days after it."""
    days = (lunar_new_year(year, country) for year in years)
    return tuple(Closure(day - timedelta(before), day + timedelta(after)) for day in days)


@cache
def lunar_new_year(year: int, country: str = "CN") -> date:
    """By Vietnam's calendar for the country "VN", and else by China's."""
    zone = (7 if country == "VN" else 8) / 24

    def first_day(month: int) -> int:
        return floor(_new_moon(month) + zone)

    def sign_at_start(month: int) -> int:
        return int(_sun_longitude(first_day(month) - zone) // 30)

    def eleventh_month(of_year: int) -> int:
        month = floor((date(of_year, 12, 31).toordinal() - _FIRST_NEW_MOON) / _MONTH_DAYS)
        return month - 1 if sign_at_start(month) >= _WINTER_SIGN else month

    eleventh = eleventh_month(year - 1)
    has_leap_month = eleventh_month(year) - eleventh == 13
    leaps_at_once = any(sign_at_start(eleventh + n) == sign_at_start(eleventh + n + 1) for n in (1, 2))
    return date.fromordinal(first_day(eleventh + (3 if has_leap_month and leaps_at_once else 2)))


def _new_moon(month: int) -> float:
    """The moment of a new moon in universal time; `month` counts from the first of the year 2000."""
    centuries = month / 1236.85
    sun = radians(2.5534 + 29.1053567 * month)
    moon = radians(201.5643 + 385.81693528 * month + 0.0107582 * centuries**2)
    node = radians(160.7108 + 390.67050284 * month - 0.0016118 * centuries**2)
    correction = sum(days * sin(a * sun + b * moon + c * node) for days, a, b, c in _CORRECTIONS)
    # The formulas count even time, which clocks lag by about a minute in these centuries.
    lag = 70 / 86_400
    return _FIRST_NEW_MOON + _MONTH_DAYS * month + 0.00015437 * centuries**2 + correction - lag


def _sun_longitude(moment: float) -> float:
    """In degrees from the spring equinox."""
    centuries = (moment - _YEAR_2000) / 36_525
    anomaly = radians(357.52911 + 35_999.05029 * centuries)
    centre = (1.914602 - 0.004817 * centuries) * sin(anomaly) + 0.019993 * sin(2 * anomaly)
    aberration = 0.00569 + 0.00478 * sin(radians(125.04 - 1934.136 * centuries))
    return (280.46646 + 36_000.76983 * centuries + centre - aberration) % 360
