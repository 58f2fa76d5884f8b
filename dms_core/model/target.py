"""What the company aims for, and the scale on which all ways of saying it are compared."""

import math
from dataclasses import dataclass
from enum import StrEnum

from dms_core.model.errors import DmsError
from dms_core.model.text import currency_prefix, figure, figure_rounded_up
from dms_core.model.units import Period

MAX_TARGET = 1e15
FIRST_YEAR, LAST_YEAR = 1990, 2100
GROWTH_PERCENTS, FACTOR_PERCENTS = (-50.0, 100.0), (-50.0, 50.0)
_ROUNDING = 1e-9


class Approach(StrEnum):
    DMS = "dms"
    SMS = "sms"
    BMS = "bms"

    @property
    def label(self) -> str:
        return {
            "dms": "Both modes, one shared target (DMS)",
            "sms": "One mode per product (SMS)",
            "bms": "Same cut for every product (BMS)",
        }[self.value]


class TargetKind(StrEnum):
    REDUCE = "reduce"
    BASELINE = "baseline"
    CAP = "cap"
    CARBON_PRICE = "carbon-price"
    AIR_SHARE = "air-share"
    FAST_SHARE = "fast-share"

    @property
    def is_share(self) -> bool:
        return self in (TargetKind.AIR_SHARE, TargetKind.FAST_SHARE)

    @property
    def is_cap(self) -> bool:
        """Whether it comes to a number of tonnes that emission must stay under."""
        return not self.is_share and self is not TargetKind.CARBON_PRICE

    @property
    def by_mode(self) -> str:
        """What a share is of."""
        return "by air" if self is TargetKind.AIR_SHARE else "by the fast mode"


@dataclass(frozen=True)
class Target:
    """What a plan aims for. Make one with `Target.reduce` or one of the other class methods.

    Attributes:
        kind: "reduce", "baseline", "cap", "carbon-price", "air-share" or "fast-share".
        value: The number that was given: tonnes CO2e a year for a cap, money a tonne for a carbon price, and
            else a percent.

    Example:
        >>> Target.cap(120).describe()
        'at most 120 t CO2e a year'
    """

    kind: TargetKind
    value: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", TargetKind(self.kind))
        object.__setattr__(self, "value", float(self.value) + 0.0)
        if self.kind not in (TargetKind.CAP, TargetKind.CARBON_PRICE):
            if not 0 <= self.value <= 100:
                name = "share" if self.kind.is_share else "cut"
                raise DmsError(f"The {name} is {self.value:g}%. Give a percent from 0 to 100.")
        elif not 0 <= self.value <= MAX_TARGET:
            name = self.kind.replace("-", " ")
            raise DmsError(f"The {name} is {self.value:g}. Give a number from 0 to {MAX_TARGET:g}.")

    @classmethod
    def reduce(cls, percent: float) -> "Target":
        """Cut `percent` of what mode choice can cut: 0 is the cheapest plan, and 100 the cleanest.

        Both ends lie within the planner's limits. Raises `DmsError` unless it is from 0 to 100.
        """
        return cls(TargetKind.REDUCE, percent)

    @classmethod
    def below_baseline(cls, percent: float) -> "Target":
        """Emit `percent` less than today, which is given by the list's `current_fast_share`.

        A product without one counts as in the cheapest plan without limits. Raises `DmsError` unless it is
        from 0 to 100. A deep cut can be out of reach, which shows on solving.
        """
        return cls(TargetKind.BASELINE, percent)

    @classmethod
    def cap(cls, tonnes_per_year: float) -> "Target":
        """Emit at most `tonnes_per_year` of CO2e in an average year.

        Raises `DmsError` unless it is from 0 to 1e15. A low cap can be out of reach, which shows on solving.
        """
        return cls(TargetKind.CAP, tonnes_per_year)

    @classmethod
    def carbon_price(cls, per_tonne: float) -> "Target":
        """No cap: make every cut that costs less than `per_tonne`, in money a tonne of CO2e.

        The charge itself is not in the plan's cost. Raises `DmsError` unless it is from 0 to 1e15.
        """
        return cls(TargetKind.CARBON_PRICE, per_tonne)

    @classmethod
    def air_share(cls, percent: float) -> "Target":
        """No cap: the cheapest plan that flies at most `percent` of the weight of all goods.

        The list needs `weight_kg`, and "air" among its modes. Raises `DmsError` unless it is from 0 to 100.
        """
        return cls(TargetKind.AIR_SHARE, percent)

    @classmethod
    def fast_share(cls, percent: float) -> "Target":
        """No cap: the cheapest plan that sends at most `percent` of the weight of all goods by a fast mode.

        The list needs `weight_kg`. Where the fast mode is the cleaner one, a lower share emits more. Raises
        `DmsError` unless it is from 0 to 100.
        """
        return cls(TargetKind.FAST_SHARE, percent)

    def describe(self, currency: str = "") -> str:
        """The target in words. `currency`, such as "$" or "EUR", goes before a carbon price."""
        value = figure(self.value, 6)
        if self.kind.is_share:
            return f"at most {value}% of the weight {self.kind.by_mode}"
        return {
            TargetKind.REDUCE: f"{value}% of the reducible emission cut",
            TargetKind.BASELINE: f"{value}% below the baseline",
            TargetKind.CAP: f"at most {value} t CO2e a year",
            TargetKind.CARBON_PRICE: f"a carbon price of {currency_prefix(currency)}{value} a tonne",
        }[self.kind]


class UnreachableTargetError(DmsError):
    """No plan emits as little as the target asks. The `message` says how low a plan can go.

    Attributes:
        lowest_tonnes_per_year: The least CO2e that can be reached, within the limits if there are any.
            `Target.cap` of it can be solved.
        nearest_target: The nearest target that the same approach can solve: the lowest share if a share was
            asked for, and else the cleanest plan. None where a year's cap can no longer be kept.
    """

    def __init__(
        self, message: str, lowest_tonnes_per_year: float, *, nearest_target: Target | None = None
    ) -> None:
        super().__init__(message)
        self.lowest_tonnes_per_year = lowest_tonnes_per_year
        self.nearest_target = nearest_target


@dataclass(frozen=True)
class Pathway:
    """A target such as "42% by 2030", and how the world changes on the way. `path_table` takes one.

    Attributes:
        cut_percent: How far below the base year's emission the target year's is to be, from 0 to 100.
        base_year, target_year: From 1990 to 2100. The cap falls by the same tonnes each year between them.
        growth_percent: How much all demand grows each year, from -50 to 100.
        fast_factor_percent, slow_factor_percent: How much each mode's emission a unit changes each year, from
            -50 to 50. Negative: it gets cleaner.
        base_tonnes: The tonnes CO2e that were emitted in the base year. None is the planner's baseline; for
            a base year still to come, what that will have grown to with no change of modes.
        this_year: The year whose demand and factors the list holds. They change from then on, and no earlier
            year is planned. None is the base year.

    Raises:
        DmsError: For a value out of range, a target year that is not after the base year or that has passed,
            or a base year that has passed without `base_tonnes`.
    """

    cut_percent: float
    base_year: int
    target_year: int
    growth_percent: float = 0.0
    fast_factor_percent: float = 0.0
    slow_factor_percent: float = 0.0
    base_tonnes: float | None = None
    this_year: int | None = None

    def __post_init__(self) -> None:
        if not FIRST_YEAR <= self.base_year < self.target_year <= LAST_YEAR:
            raise DmsError(
                f"The path runs from {self.base_year} to {self.target_year}. Give a target year after the"
                f" base year, both between {FIRST_YEAR} and {LAST_YEAR}."
            )
        for name, value, (low, high) in (
            ("cut", self.cut_percent, (0, 100)),
            ("yearly growth", self.growth_percent, GROWTH_PERCENTS),
            ("yearly change in the fast mode's emission", self.fast_factor_percent, FACTOR_PERCENTS),
            ("yearly change in the slow mode's emission", self.slow_factor_percent, FACTOR_PERCENTS),
        ):
            if not low <= value <= high:
                raise DmsError(f"The {name} is {value:g}%. Give a percent from {low:g} to {high:g}.")
        if self.base_tonnes is not None and not 0 < self.base_tonnes <= MAX_TARGET:
            raise DmsError(
                f"The emission of {self.base_year} is {self.base_tonnes:g} t. Give a number above 0, up to"
                f" {MAX_TARGET:g}."
            )
        if self.this_year is not None:
            self._check_this_year(self.this_year)

    def _check_this_year(self, year: int) -> None:
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise DmsError(f"This year is given as {year}. Give one between {FIRST_YEAR} and {LAST_YEAR}.")
        if year > self.target_year:
            raise DmsError(f"The target year {self.target_year} has passed. Give {year} or a later year.")
        if year > self.base_year and self.base_tonnes is None:
            raise DmsError(
                f"The cut counts from {self.base_year}, but the list tells only what is emitted in {year}."
                f" Give the tonnes CO2e that this freight emitted in {self.base_year}, or make {year} the"
                " base year."
            )

    @property
    def list_year(self) -> int:
        """The year whose demand and factors the list holds."""
        return self.base_year if self.this_year is None else self.this_year

    @property
    def planned_years(self) -> range:
        """Those that have a cap and have not passed."""
        return range(max(self.base_year, self.list_year), self.target_year + 1)


def name_of_baseline(is_today: bool) -> str:
    return "today" if is_today else "the cheapest plan"


@dataclass(frozen=True)
class Scale:
    """The reachable range of emission, and the baseline. All a period."""

    period: Period
    #: Emission of the cheapest plan (E_free) and the lowest possible (E_min), both within the limits.
    cheapest_kg: float
    lowest_kg: float
    baseline_kg: float
    baseline_freight: float
    baseline_fast_share: float
    #: True: the baseline is today's mode split. False: it is the cheapest plan without limits.
    baseline_is_today: bool

    @property
    def reducible_kg(self) -> float:
        return max(self.cheapest_kg - self.lowest_kg, 0.0)

    @property
    def baseline_name(self) -> str:
        return name_of_baseline(self.baseline_is_today)

    @property
    def deepest_cut_percent(self) -> float:
        """The most that can be cut from the baseline."""
        return self.baseline_percent(self.lowest_kg)

    def reduce_percent(self, emission_kg: float) -> float:
        """The share of the reducible emission that is cut at this emission."""
        if not self.reducible_kg:
            return 0.0
        return min(max(100 * (self.cheapest_kg - emission_kg) / self.reducible_kg, 0.0), 100.0)

    def baseline_percent(self, emission_kg: float) -> float:
        """How far below the baseline this emission is; negative if above."""
        return 100 * (1 - emission_kg / self.baseline_kg) if self.baseline_kg else 0.0

    def cap_kg(self, target: Target, *, limited: bool = False) -> float | None:
        """The target as a cap, None for a carbon price or a share.

        Raises if no plan can reach it; with `limited`, the message names the user's limits as a cause.
        """
        if not target.kind.is_cap:
            return None
        if target.kind is TargetKind.REDUCE:
            rest = 1 - target.value / 100
            return self.cheapest_kg if rest == 1 else self.lowest_kg + rest * self.reducible_kg
        if target.kind is TargetKind.CAP:
            cap = target.value / self.period.tonnes_per_year
        else:
            cap = self.baseline_kg * (1 - target.value / 100)
        if cap < self.lowest_kg * (1 - _ROUNDING):
            raise self._unreachable(cap, limited)
        return max(cap, self.lowest_kg)

    def _unreachable(self, cap_kg: float, limited: bool) -> UnreachableTargetError:
        lowest = self.lowest_kg * self.period.tonnes_per_year
        wanted = figure(cap_kg * self.period.tonnes_per_year, 6)
        percent = math.floor(10 * self.deepest_cut_percent) / 10
        place = f"{percent:g}% below" if percent >= 0 else f"{-percent:g}% above"
        within, or_ease = (" within your limits", ", or ease a limit") if limited else ("", "")
        return UnreachableTargetError(
            f"No choice of modes{within} gets down to {wanted} t CO2e a year. "
            f"The lowest reachable emission is {figure_rounded_up(lowest)} t a year, {place} the baseline. "
            f"Set the target at or above that{or_ease}.",
            lowest,
            nearest_target=Target.reduce(100),
        )
