"""What every ordering rule offers. Nothing after it asks which rule made a plan."""

from collections.abc import Callable, Mapping
from typing import Protocol

from dms_core.model import Assortment, Floats, ProductPlans
from dms_core.rules.ordering import Levels
from dms_core.rules.outlook import Outlook
from dms_core.simulator import TradeOffs
from dms_core.threads import Progress

#: A plan's levels in a period, which is counted from the history's first.
Schedule = Callable[[ProductPlans, int], Levels]


class Rule(Protocol):
    """Tables have a row a product, and a column for each period of the coming year in its longest form."""

    @property
    def expected(self) -> Assortment:
        """The list, with the mean demand that the rule expects in the coming year."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What it made of demand, a sentence each."""

    def tradeoffs(self, min_fill_rates: Mapping[str, float], progress: Progress | None = None) -> TradeOffs:
        """Every product's candidate policies."""

    def schedule(self, first: int, later_sales: Floats | None = None) -> Schedule:
        """From period `first`, as `later_sales` come in; without them, as the coming year looks now."""

    def flows(self, plans: ProductPlans) -> tuple[Floats, Floats]:
        """Demand and fast orders as the rule itself expects them. A year of them is what a plan states."""

    def kept(
        self, plans: ProductPlans, changed: Assortment, progress: Progress | None = None
    ) -> tuple[ProductPlans, int]:
        """The same policies in a changed world, and for how many products that took a replay."""

    def outlook(self, plans: ProductPlans) -> Outlook:
        """The emission to expect in a real year, which need not be the stated one."""
