"""Actions on the running year: its promise, its tonnes so far, steering, and this period's stock."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from datetime import date

from dms_core.model import Assortment, DmsError, Promise, Target, Tracking, figure
from dms_core.store.actions.action import Action
from dms_core.store.actions.settings import SetTarget
from dms_core.store.work import StockTable, Work


@dataclass(frozen=True)
class _OnTheYear(Action):
    #: The list in use.
    products: Assortment

    def rests_on(self, work: Work) -> object:
        return work.products, work.tracking

    def apply(self, work: Work) -> Work:
        if (promise := work.tracking.promise) and work.tracking.list_name != self.products.name:
            raise DmsError(
                f"You have promised {promise.describe()} for {work.tracking.list_name}. Keep it for this"
                " list, or withdraw it, first."
            )
        return replace(work, tracking=self.changed(work.tracking.about(self.products)))

    @abstractmethod
    def changed(self, tracking: Tracking) -> Tracking: ...


@dataclass(frozen=True)
class MakePromise(_OnTheYear):
    cap_tonnes: float
    #: For the cap that the target comes to: it also becomes the target, in tonnes.
    and_steer: bool = False

    @property
    def summary(self) -> str:
        steered = ", and steered the plan to it" if self.and_steer else ""
        return f"Promised a cap of {figure(self.cap_tonnes, 6)} t{steered}"

    def rests_on(self, work: Work) -> object:
        return super().rests_on(work), work.settings if self.and_steer else None

    def apply(self, work: Work) -> Work:
        work = super().apply(work)
        return SetTarget(Target.cap(self.cap_tonnes)).apply(work) if self.and_steer else work

    def changed(self, tracking: Tracking) -> Tracking:
        Promise(self.cap_tonnes, date.max)  # checks its range
        return replace(
            tracking, promised_tonnes=self.cap_tonnes, steering=tracking.steering or self.and_steer
        )


@dataclass(frozen=True)
class EnterEmitted(_OnTheYear):
    """The tonnes are dated: they run up to where the list's history now ends, or up to today."""

    tonnes: float | None

    @property
    def summary(self) -> str:
        if self.tonnes is None:
            return "Removed the emission so far"
        return f"Entered {figure(self.tonnes, 6)} t emitted so far"

    def changed(self, tracking: Tracking) -> Tracking:
        if self.tonnes is None:
            return replace(tracking, emitted_tonnes=None, counted_to=None, steering=False)
        now = tracking.in_force(self.products).now(self.products)
        return replace(tracking, emitted_tonnes=self.tonnes, counted_to=now, counted_in=tracking.year_end)


@dataclass(frozen=True)
class SetYearEnd(_OnTheYear):
    day: date

    @property
    def summary(self) -> str:
        return f"Set the year's end to {self.day}"

    def changed(self, tracking: Tracking) -> Tracking:
        return replace(tracking, year_end=self.day)


@dataclass(frozen=True)
class SetToday(_OnTheYear):
    """For a list without dates. None: the computer's date."""

    day: date | None

    @property
    def summary(self) -> str:
        return f"Set today's date to {self.day}" if self.day else "Went back to the computer's date"

    def changed(self, tracking: Tracking) -> Tracking:
        return replace(tracking, today=self.day)


@dataclass(frozen=True)
class Steer(Action):
    on: bool

    @property
    def summary(self) -> str:
        return "Steered the plan to the promise" if self.on else "Stopped steering"

    def rests_on(self, work: Work) -> object:
        return work.tracking if self.on else None

    def apply(self, work: Work) -> Work:
        return replace(work, tracking=replace(work.tracking, steering=self.on))


@dataclass(frozen=True)
class WithdrawPromise(Action):
    @property
    def summary(self) -> str:
        return "Withdrew the promise"

    def rests_on(self, work: Work) -> object:
        return work.tracking.promise

    def apply(self, work: Work) -> Work:
        return replace(work, tracking=replace(work.tracking, promised_tonnes=None, steering=False))


@dataclass(frozen=True)
class CarryOverPromise(Action):
    """The promise and the tonnes so far, which were about another list, now count for this one."""

    list_name: str

    @property
    def summary(self) -> str:
        return f"Kept the promise for {self.list_name}"

    def rests_on(self, work: Work) -> object:
        return work.products, work.tracking

    def apply(self, work: Work) -> Work:
        return replace(work, tracking=replace(work.tracking, list_name=self.list_name, steering=False))


@dataclass(frozen=True)
class SetStock(Action):
    stock: StockTable | None

    @property
    def summary(self) -> str:
        return f"Took {self.stock.file.name} as the stock table" if self.stock else "Removed the stock table"

    def rests_on(self, work: Work) -> object:
        return work.products, work.stock

    def apply(self, work: Work) -> Work:
        return replace(work, stock=self.stock)
