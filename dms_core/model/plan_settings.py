"""Everything besides the product list that decides a plan, and the ordering rule that a list starts with."""

from dataclasses import dataclass, field, replace
from operator import attrgetter

from dms_core.model.assortment import Assortment
from dms_core.model.errors import DmsError
from dms_core.model.limits import Limit
from dms_core.model.periods import Promise, YearSoFar
from dms_core.model.plan import Weights
from dms_core.model.policy import PolicyKind
from dms_core.model.target import Pathway, Target
from dms_core.model.units import Period

MAX_SEED = 2**32 - 1


@dataclass(frozen=True)
class PlanSettings:
    target: Target = field(default_factory=lambda: Target.reduce(50))
    policy: PolicyKind = PolicyKind.DUAL_INDEX
    seed: int = 0
    limits: tuple[Limit, ...] = ()
    #: If set, the rest of the year is planned on what is left of the promise, or else of the target's cap.
    year: YearSoFar | None = field(default=None, repr=False)
    #: What the company puts on a tonne, to mark on the abatement curve. Like `path`, it changes no plan.
    own_carbon_price: float | None = field(default=None, repr=False)
    path: Pathway | None = field(default=None, repr=False)
    promise: Promise | None = field(default=None, repr=False)
    #: How far the promised year has come, where the plan is not steered. It changes no plan.
    so_far: YearSoFar | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.policy not in list(PolicyKind):
            raise DmsError(f"There is no policy '{self.policy}'. Choose from {', '.join(PolicyKind)}.")
        if not 0 <= self.seed <= MAX_SEED:
            raise DmsError(f"The seed is {self.seed}. Give a whole number from 0 to {MAX_SEED:,}.")
        if self.own_carbon_price is not None:
            Target.carbon_price(self.own_carbon_price)  # checks its range
        object.__setattr__(self, "policy", PolicyKind(self.policy))
        object.__setattr__(self, "limits", tuple(dict.fromkeys(self.limits)))


#: With fewer periods than this, a forecast has too little to measure its own error on.
_FEWEST_PERIODS = {Period.DAY: 56, Period.WEEK: 12, Period.MONTH: 6}


def can_forecast(products: Assortment) -> bool:
    return products.has_history or products.has_forecast


def _forecasts_well(products: Assortment) -> bool:
    return products.has_forecast or (
        products.has_history and products.past_periods >= _FEWEST_PERIODS[products.period]
    )


def is_same_list(new: Assortment, old: Assortment) -> bool:
    """Whether `new` is an edit or a later version of `old`: by its name, or by most of its products."""
    if new.name == old.name:
        return True
    if is_made_up(new) or is_made_up(old):  # generated lists all have the same codes
        return False
    return 2 * len(new.position.keys() & old.position.keys()) > max(len(new), len(old))


def is_made_up(products: Assortment) -> bool:
    """Whether it is a sample or a generated list."""
    return products.name.endswith("(made up)")


def settings_for(new: Assortment, settings: PlanSettings, old: Assortment | None = None) -> PlanSettings:
    """A newly loaded list follows a forecast where it can. An edit of the old one keeps its rule."""
    if settings.target.kind.is_share and not Weights.known(new, settings.target.kind):
        settings = replace(settings, target=PlanSettings().target)
    signs = _forecasts_well, can_forecast, attrgetter("has_forecast")
    if old and is_same_list(new, old) and all(sign(new) == sign(old) for sign in signs):
        return settings
    steady = PolicyKind.DUAL_INDEX if settings.policy is PolicyKind.FORECAST else settings.policy
    return replace(settings, policy=PolicyKind.FORECAST if _forecasts_well(new) else steady)
