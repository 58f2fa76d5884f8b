"""Where a list's periods lie in the calendar, from 0 for the history's first; and how far the year is."""

from dataclasses import dataclass, replace
from datetime import date

from dms_core.model.assortment import Assortment
from dms_core.model.errors import DmsError
from dms_core.model.target import MAX_TARGET
from dms_core.model.text import figure
from dms_core.model.units import number_of, start_of


def labels(products: Assortment, start: int, stop: int) -> list[str] | list[int]:
    """Each period's first day; without dates, its number from 1."""
    if products.first_day is None:
        return list(range(start + 1, stop + 1))
    return [str(start_of(products.first_day, products.period, number)) for number in range(start, stop)]


def first_day_to_plan(products: Assortment, today: date) -> date:
    """The day after the history; `today` for a list without dates."""
    if products.first_day is None:
        return today
    return start_of(products.first_day, products.period, products.past_periods)


def plan_start(products: Assortment) -> date | None:
    """The day after the history, known or assumed. None if nothing in the list has a date."""
    start = products.calendar_start
    return start_of(start, products.period, products.past_periods) if start else None


def coming_period(products: Assortment) -> str:
    """The first period after the history, in words."""
    return period_in_words(products, products.past_periods)


def period_in_words(products: Assortment, number: int) -> str:
    """That period or a later one. Without dates, the coming one counts as the first."""
    if products.calendar_start is None:
        later = number - products.past_periods
        return f"{products.period} {later + 1}" if later else f"the coming {products.period}"
    day = start_of(products.calendar_start, products.period, number)
    return {"day": f"{day}", "week": f"the week of {day}", "month": f"{day:%B %Y}"}[products.period]


@dataclass(frozen=True)
class Promise:
    """A cap in tonnes CO2e for the year that ends on `year_end`. Only an explicit act changes it."""

    cap_tonnes: float
    year_end: date

    def __post_init__(self) -> None:
        if not 0 <= self.cap_tonnes <= MAX_TARGET:
            raise DmsError(
                f"The promised cap is {self.cap_tonnes:g} t. Give a number from 0 to {MAX_TARGET:g}."
            )

    def describe(self) -> str:
        return f"a cap of {figure(self.cap_tonnes, 6)} t CO2e for the year to {self.year_end}"


@dataclass(frozen=True)
class YearSoFar:
    """`today` is needed only where the history has no dates, or ends some time ago."""

    emitted_tonnes: float
    year_end: date
    today: date | None = None
    #: The first day that `emitted_tonnes` leave out. None: they run up to now, whenever that is.
    counted_to: date | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.emitted_tonnes <= MAX_TARGET:
            raise DmsError(
                f"The emission so far is {self.emitted_tonnes:g} t. Give a number from 0 to {MAX_TARGET:g}."
            )

    def now(self, products: Assortment) -> date:
        """The first day that is still to be planned."""
        return self.today or first_day_to_plan(products, date.today())

    def periods_behind(self, products: Assortment) -> int:
        """How long before now the history ends."""
        if not products.first_day:
            return 0
        return max(
            number_of(products.first_day, products.period, self.now(products)) - products.past_periods, 0
        )

    def days_uncounted(self, products: Assortment) -> int:
        """The days since the emission was counted; 0 until a new period has begun."""
        now = self.now(products)
        if self.counted_to is None or number_of(self.counted_to, products.period, now) < 1:
            return 0
        return (now - self.counted_to).days

    def fixed(self, products: Assortment) -> "YearSoFar":
        """With today's date written in if it counts, so that it gives the same plan tomorrow."""
        return self if products.first_day else replace(self, today=self.now(products))

    def rest(self, products: Assortment) -> tuple[int, int]:
        """The periods left, as a start and a stop counted from the one after the history."""
        now, period = self.now(products), products.period
        days = (self.year_end - now).days + 1
        since = (
            f"the history ends before {now}" if products.first_day and not self.today else f"today is {now}"
        )
        if days < 1:
            raise DmsError(
                f"The year ended on {self.year_end}, and {since}. Give the end of the year that is running."
            )
        if days > 371 + period.days:
            raise DmsError(
                f"The year's end, {self.year_end}, is more than a year away: {since}. Bring the history up to"
                " date, give today's date (--today), or correct the year's end."
            )
        start = self.periods_behind(products) % period.per_year  # an old history still has its seasons
        return start, start + min(max(round(days / period.days), 1), period.most_in_a_year)


def day_of(given: date | str) -> date:
    try:
        return date.fromisoformat(given.strip()) if isinstance(given, str) else date(*given.timetuple()[:3])
    except ValueError:
        raise DmsError(f"Cannot read the date '{given}'. Write it as 2027-12-31.") from None
