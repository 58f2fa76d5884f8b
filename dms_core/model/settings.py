"""Everything besides the product list that decides a plan."""

from dataclasses import dataclass, field

from dms_core.model.errors import DmsError
from dms_core.model.limits import Limit
from dms_core.model.policy import PolicyKind
from dms_core.model.target import Target
from dms_core.model.year import YearSoFar

MAX_SEED = 2**32 - 1


@dataclass(frozen=True)
class Settings:
    target: Target = field(default_factory=lambda: Target.reduce(50))
    policy: PolicyKind = PolicyKind.DUAL_INDEX
    seed: int = 0
    limits: tuple[Limit, ...] = ()
    #: If set, the rest of the year is planned on what is left of the target's cap.
    year: YearSoFar | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.policy not in list(PolicyKind):
            raise DmsError(f"There is no policy '{self.policy}'. Choose from {', '.join(PolicyKind)}.")
        if not 0 <= self.seed <= MAX_SEED:
            raise DmsError(f"The seed is {self.seed}. Give a whole number from 0 to {MAX_SEED:,}.")
        object.__setattr__(self, "policy", PolicyKind(self.policy))
        object.__setattr__(self, "limits", tuple(dict.fromkeys(self.limits)))
