"""What a user has said about the running year: its promise, its tonnes so far, and whether to steer."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from dms_core.model.assortment import Assortment
from dms_core.model.errors import DmsError
from dms_core.model.periods import Promise, YearSoFar, first_day_to_plan

#: A year of 52 or 53 weeks may seem to begin so long before the last one ended.
_OVERLAP = timedelta(days=7)


@dataclass(frozen=True)
class Tracking:
    """It is about one list, and lies idle while another is in use."""

    list_name: str = ""
    #: None until the user has said anything about the year.
    year_end: date | None = None
    promised_tonnes: float | None = None
    emitted_tonnes: float | None = None
    #: The first day that `emitted_tonnes` leave out.
    counted_to: date | None = None
    #: For a list without dates. None: the computer's date.
    today: date | None = None
    steering: bool = False
    #: What `year_end` was when the tonnes were entered.
    counted_in: date | None = None

    @classmethod
    def of(cls, products: Assortment, promise: Promise | None, year: YearSoFar | None) -> "Tracking":
        """From a scenario's settings; it is not steered."""
        tracking = cls(products.name)
        if year:
            tracking = replace(
                tracking,
                year_end=year.year_end,
                emitted_tonnes=year.emitted_tonnes,
                counted_to=year.counted_to or year.now(products),
                counted_in=year.year_end,
                today=year.today,
            )
        if promise:
            tracking = replace(tracking, promised_tonnes=promise.cap_tonnes, year_end=promise.year_end)
        return tracking

    @property
    def promise(self) -> Promise | None:
        if self.promised_tonnes is None or self.year_end is None:
            return None
        return Promise(self.promised_tonnes, self.year_end)

    def about(self, products: Assortment) -> "Tracking":
        """Itself if it is about this list, else a blank one. Either has a `year_end`."""
        own = self if self.list_name == products.name else Tracking(products.name)
        return own if own.year_end else replace(own, year_end=own.now(products).replace(month=12, day=31))

    def in_force(self, products: Assortment) -> "Tracking":
        """As `about`, but tonnes of an earlier year count as 0 at the start of this one.

        They are not erased, so that a mistyped year loses nothing.
        """
        own = self.about(products)
        if own.counted_to is None or own.year_end is None:
            return own
        start = _year_after(own.year_end, -1) + timedelta(days=1)
        if own.counted_to <= start or (own.counted_in and own.counted_in < start + _OVERLAP):
            return replace(own, emitted_tonnes=0.0, counted_to=start)
        if products.first_day and own.counted_to > own.now(products):
            # The history has gone back, as with an old scenario. Its last weeks must not count twice.
            return replace(own, today=own.counted_to)
        return own

    def now(self, products: Assortment) -> date:
        """The first day that is still to be planned."""
        return self.today or first_day_to_plan(products, date.today())

    def year(self, products: Assortment) -> YearSoFar:
        """With 0 tonnes where none were entered."""
        end = self.about(products).year_end or date.max
        return YearSoFar(self.emitted_tonnes or 0.0, end, self.today, self.counted_to).fixed(products)

    def is_over(self, products: Assortment) -> bool:
        return self.year_end is not None and self.year_end < self.now(products)

    def is_up_to_date(self, products: Assortment) -> bool:
        """Whether tonnes were entered, and no period has ended since."""
        return self.emitted_tonnes is not None and not self.year(products).days_uncounted(products)

    def promised_year(self, products: Assortment) -> YearSoFar | None:
        """None unless there is a promise, tonnes were entered, and the year is running."""
        if self.promise is None or self.emitted_tonnes is None:
            return None
        year = self.year(products)
        try:
            year.rest(products)
        except DmsError:
            return None
        return year

    @property
    def next_year_end(self) -> date:
        return _year_after(self.year_end or date.today(), 1)


def _year_after(day: date, years: int) -> date:
    is_leap_day = (day.month, day.day) == (2, 29)
    return day.replace(year=day.year + years, day=28 if is_leap_day else day.day)
