"""What a user has said about the running year: its promise, its tonnes so far, and whether to steer."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from dms_core.model.assortment import Assortment
from dms_core.model.errors import DmsError
from dms_core.model.periods import Promise, YearSoFar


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

    @classmethod
    def of(cls, products: Assortment, promise: Promise | None, year: YearSoFar | None) -> "Tracking":
        """From a scenario's settings. With a `promise`, a `year` means that it is steered."""
        tracking = cls(products.name)
        if year:
            counted_to = year.counted_to or year.now(products)
            tracking = cls(products.name, year.year_end, None, year.emitted_tonnes, counted_to, year.today)
        if promise:
            cap, end = promise.cap_tonnes, promise.year_end
            tracking = replace(tracking, promised_tonnes=cap, year_end=end, steering=bool(year))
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

    def now(self, products: Assortment) -> date:
        """The first day that is still to be planned."""
        return YearSoFar(0, date.max, self.today).now(products)

    def year(self, products: Assortment) -> YearSoFar:
        """With 0 tonnes where none were entered."""
        end = self.about(products).year_end or date.max
        return YearSoFar(self.emitted_tonnes or 0.0, end, self.today, self.counted_to).fixed(products)

    def is_over(self, products: Assortment) -> bool:
        return self.year_end is not None and self.year_end < self.now(products)

    def is_up_to_date(self, products: Assortment) -> bool:
        """Whether tonnes were entered, and no period has ended since."""
        return self.emitted_tonnes is not None and not self.year(products).days_uncounted(products)

    def steered_year(self, products: Assortment) -> YearSoFar | None:
        """None unless steering is on and the year is running."""
        if not (self.steering and self.promise):
            return None
        year = self.year(products)
        try:
            year.rest(products)
        except DmsError:
            return None
        return year

    def ending_on(self, year_end: date) -> "Tracking":
        """With another last day. If the tonnes were counted before that year begins, it starts from 0."""
        start = _year_after(year_end, -1) + timedelta(days=1)
        if self.counted_to is None or not self._was_counted_in_the_year_before(start):
            return replace(self, year_end=year_end)
        return replace(self, year_end=year_end, emitted_tonnes=0.0, counted_to=start)

    def _was_counted_in_the_year_before(self, start: date) -> bool:
        # A year of 52 or 53 weeks may seem to begin some days before the last one ended.
        follows = self.year_end is not None and self.year_end < start + timedelta(days=7)
        return follows or (self.counted_to is not None and self.counted_to <= start)

    @property
    def next_year_end(self) -> date:
        return _year_after(self.year_end or date.today(), 1)


def _year_after(day: date, years: int) -> date:
    is_leap_day = (day.month, day.day) == (2, 29)
    return day.replace(year=day.year + years, day=28 if is_leap_day else day.day)
