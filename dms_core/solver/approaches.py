"""The searches of the approaches, so that a wider one never costs more than a narrower one."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from dms_core.model import Approach, Floats
from dms_core.solver.columns import Columns
from dms_core.solver.generation import Solution
from dms_core.solver.rows import best_allowed
from dms_core.solver.search import Search


@dataclass(frozen=True)
class Approaches:
    dms: Search
    sms: Search
    #: Makes the columns without a cap on slow orders, where some have one.
    uncapped: Callable[[], Columns] | None

    def __getitem__(self, approach: Approach) -> Search:
        return self.sms if approach is Approach.SMS else self.dms

    def measuring(self, fast: Floats, slow: Floats) -> "Approaches":
        """The same, with something else in the place of emission."""
        return replace(self, dms=self.dms.measuring(fast, slow), sms=self.sms.measuring(fast, slow))

    def under(
        self, approach: Approach, cap: float, *, generate: bool = False, cold: bool = False
    ) -> Solution | None:
        """As `Search.under`. BMS needs no search, so it is not for that."""
        return self._under(self[approach], cap, generate, cold)

    @cached_property
    def _between(self) -> Search:
        return self.dms.among(self.uncapped()) if self.uncapped else self.sms

    def _under(self, search: Search, cap: float, generate: bool, cold: bool = False) -> Solution | None:
        """Searches stop a hair from the optimum, so the plans of narrower approaches get their say."""
        solution = search.under(cap, generate=generate and search is not self.sms, cold=cold)
        if solution is None or search is self.sms:
            return solution
        choices, cost = [solution.choice, search.blanket(cap)], search.columns.total(solution.choice)
        narrower = self._between if search is self.dms else self.sms
        if narrower.may_beat(cost, cap, solution.duals) and (rival := self._under(narrower, cap, generate)):
            choices.append(search.columns.adopt(rival.choice, narrower.columns))
        return replace(
            solution, choice=best_allowed(search.columns, search.rows(cap), choices) or solution.choice
        )
