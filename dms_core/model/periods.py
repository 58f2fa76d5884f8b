"""Where a list's periods lie in the calendar. They are numbered from 0, the history's first."""

from datetime import date, timedelta

from dms_core.model.assortment import Assortment
from dms_core.model.units import Period


def start_of(first_day: date, period: Period, number: int) -> date:
    if period is Period.MONTH:
        year, month = divmod(12 * first_day.year + first_day.month - 1 + number, 12)
        return date(year, month + 1, 1)
    return first_day + timedelta(days=number * int(period.days))


def number_of(first_day: date, period: Period, day: date) -> int:
    """The period that holds `day`."""
    if period is Period.MONTH:
        return 12 * (day.year - first_day.year) + day.month - first_day.month
    return (day - first_day).days // int(period.days)


def labels(products: Assortment, start: int, stop: int) -> list[str] | list[int]:
    """Each period's first day; without dates, its number from 1."""
    if products.first_day is None:
        return list(range(start + 1, stop + 1))
    return [str(start_of(products.first_day, products.period, number)) for number in range(start, stop)]


def coming_period(products: Assortment) -> str:
    """The first period after the history, in words."""
    if products.first_day is None:
        return f"the coming {products.period}"
    day = start_of(products.first_day, products.period, products.past_periods)
    return {"day": f"{day}", "week": f"the week of {day}", "month": f"{day:%B %Y}"}[products.period]
