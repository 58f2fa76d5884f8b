"""Actions on the target, the limits and the other settings. None of them touches the promise."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from dms_core.model import (
    DmsError,
    Limit,
    Pathway,
    PolicyKind,
    Target,
    TargetKind,
    count,
    figure,
    with_limits,
)
from dms_core.store.actions.action import Action
from dms_core.store.work import Tightened, Work


@dataclass(frozen=True)
class SetTarget(Action):
    target: Target
    by_slider: bool = False

    @property
    def summary(self) -> str:
        return f"Set the target to {self.target.describe()}"

    @property
    def is_slide(self) -> bool:
        return self.by_slider

    def apply(self, work: Work) -> Work:
        return replace(work.with_settings(target=self.target), stated_as=None)


@dataclass(frozen=True)
class TightenTarget(Action):
    target: Target
    to_keep: Tightened

    @property
    def summary(self) -> str:
        return f"Tightened the target to {self.target.describe()}"

    def rests_on(self, work: Work) -> object:
        return work.products, work.settings

    def apply(self, work: Work) -> Work:
        return replace(SetTarget(self.target).apply(work), tightened=self.to_keep)


@dataclass(frozen=True)
class KeptTonnes:
    """A target that gives the same plan as the one in `work`, in other terms."""

    work: Work
    target: Target

    def apply(self, work: Work) -> Work:
        """It is worked out from the list and the settings, so it holds only while those do."""
        if (work.products, work.settings) != (self.work.products, self.work.settings):
            return work
        return SetTarget(self.target).apply(work)


@dataclass(frozen=True)
class StateTargetAs(Action):
    """The plan stays. Without an `exact` equal of that kind, so does the target, until a number is typed."""

    kind: TargetKind
    exact: KeptTonnes | None

    @property
    def summary(self) -> str:
        return "Stated the target in another way"

    def apply(self, work: Work) -> Work:
        work = self.exact.apply(work) if self.exact else work
        return replace(work, stated_as=None if work.settings.target.kind is self.kind else self.kind)


@dataclass(frozen=True)
class AddLimits(Action):
    limits: tuple[Limit, ...]
    #: For a target whose tonnes would move with the limits.
    kept_tonnes: KeptTonnes | None = None

    @property
    def summary(self) -> str:
        return f"Added {_named(self.limits)}"

    def apply(self, work: Work) -> Work:
        work = self.kept_tonnes.apply(work) if self.kept_tonnes else work
        return work.with_settings(limits=with_limits(work.settings.limits, self.limits))


@dataclass(frozen=True)
class RemoveLimits(Action):
    limits: tuple[Limit, ...]
    kept_tonnes: KeptTonnes | None = None

    @property
    def summary(self) -> str:
        return f"Removed {_named(self.limits)}"

    def apply(self, work: Work) -> Work:
        work, gone = self.kept_tonnes.apply(work) if self.kept_tonnes else work, set(self.limits)
        return work.with_settings(limits=tuple(each for each in work.settings.limits if each not in gone))


def _named(limits: tuple[Limit, ...]) -> str:
    return f"the limit {limits[0].name}" if len(limits) == 1 else count(len(limits), "limit")


@dataclass(frozen=True)
class SetRule(Action):
    follows_forecast: bool

    @property
    def summary(self) -> str:
        return "Let the levels follow a forecast" if self.follows_forecast else "Made the levels steady"

    def apply(self, work: Work) -> Work:
        return work.with_settings(
            policy=PolicyKind.FORECAST if self.follows_forecast else PolicyKind.DUAL_INDEX
        )


@dataclass(frozen=True)
class CapSlowOrders(Action):
    on: bool

    @property
    def summary(self) -> str:
        return "Capped each slow order" if self.on else "Stopped capping slow orders"

    def apply(self, work: Work) -> Work:
        if self.on == (work.settings.policy is PolicyKind.CAPPED):
            return work
        if self.on:
            return replace(work.with_settings(policy=PolicyKind.CAPPED), uncapped_rule=work.settings.policy)
        return work.with_settings(policy=work.uncapped_rule)


@dataclass(frozen=True)
class SetSeed(Action):
    seed: int

    @property
    def summary(self) -> str:
        return f"Set the seed to {self.seed}"

    def apply(self, work: Work) -> Work:
        return work.with_settings(seed=self.seed)


@dataclass(frozen=True)
class SetOwnPrice(Action):
    price: float | None

    @property
    def summary(self) -> str:
        if self.price is None:
            return "Removed your own carbon price"
        return f"Set your own carbon price to {figure(self.price, 6)}"

    def apply(self, work: Work) -> Work:
        return work.with_settings(own_carbon_price=self.price)


@dataclass(frozen=True)
class SetPath(Action):
    """`fields` are all of a `Pathway`'s. An `included` path goes into the exports once it is valid."""

    fields: Mapping[str, int | float | None]
    included: bool

    @property
    def summary(self) -> str:
        return "Changed the path over years"

    def rests_on(self, work: Work) -> object:
        return work.path_fields, work.settings.path

    def apply(self, work: Work) -> Work:
        try:
            path = Pathway(**self.fields) if self.included else None  # type: ignore[arg-type]
        except DmsError:  # the page says what is wrong with it, and the exports keep the last valid one
            path = work.settings.path
        return replace(work.with_settings(path=path), path_fields=dict(self.fields))


@dataclass(frozen=True)
class SetDecimalComma(Action):
    on: bool

    @property
    def summary(self) -> str:
        return f"Chose decimal {'commas' if self.on else 'points'} for CSV files"

    def apply(self, work: Work) -> Work:
        return replace(work, decimal_comma=self.on)


@dataclass(frozen=True)
class NameWorkspace(Action):
    name: str

    @property
    def summary(self) -> str:
        return "Renamed the workspace"

    def apply(self, work: Work) -> Work:
        return replace(work, name=" ".join(self.name.split()))
