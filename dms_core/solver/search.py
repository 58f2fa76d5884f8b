"""The cheapest plan among one set of columns, within the shared limits and a cap."""

from functools import cached_property

import numpy as np

from dms_core.model import Floats
from dms_core.solver.columns import Choice, Columns
from dms_core.solver.generation import Solution, generate_columns
from dms_core.solver.knapsack import pack
from dms_core.solver.ladder import Ladder
from dms_core.solver.rows import Rows, lagrangian_bound
from dms_core.solver.several_rows import least_use, meet_in_turn, minimise

_BLANKET_MARGINS = (1e-11, 1e-6)


class Search:
    """Products emit `fast_kg` if all goes fast, and `slow_kg` if all goes slow."""

    def __init__(self, columns: Columns, fast_kg: Floats, slow_kg: Floats, shared: Rows) -> None:
        self.columns, self._fast_kg, self._slow_kg, self._shared = columns, fast_kg, slow_kg, shared
        self._dirtier = fast_kg - slow_kg
        self._no_cap = Rows.one(fast_kg, slow_kg, 2 * float(np.maximum(fast_kg, slow_kg).sum()) + 1)

    def among(self, columns: Columns) -> "Search":
        return Search(columns, self._fast_kg, self._slow_kg, self._shared)

    def measuring(self, fast: Floats, slow: Floats) -> "Search":
        return Search(self.columns, fast, slow, self._shared)

    def emission_kg(self, choice: Choice) -> float:
        return float(self._no_cap.used(choice.of(self.columns.share))[0])

    def rows(self, cap_kg: float | None) -> Rows:
        """The cap, then the shared limits."""
        return Rows.joined((self._cap(cap_kg), self._shared)) if len(self._shared) else self._cap(cap_kg)

    def _cap(self, cap_kg: float | None) -> Rows:
        free = self._no_cap
        return free if cap_kg is None else Rows(free.fast, free.slow, np.minimum(free.limit, cap_kg))

    def within_limits(self, choice: Choice) -> bool:
        return not len(self._shared) or self._shared.allow(choice.of(self.columns.share))

    @cached_property
    def ladder(self) -> Ladder:
        return Ladder(self.columns, self._dirtier)

    @cached_property
    def _ladder_kg(self) -> tuple[float, float]:
        return self.emission_kg(self.ladder.cheapest), self.emission_kg(self.ladder.cleanest)

    @cached_property
    def cheapest(self) -> Solution | None:
        """With no cap. None if the shared limits cannot be met."""
        if solution := self.at_price(0.0):
            return solution
        choice, unmet = meet_in_turn(self.columns, self._shared, self.ladder.cleanest)
        return minimise(self.columns, self.rows(None), [choice]) if unmet is None else None

    @cached_property
    def cleanest(self) -> Choice | None:
        if self.within_limits(self.ladder.cleanest):
            return self.ladder.cleanest
        if self.cheapest is None:
            return None
        return least_use(self.columns, self._shared, self._fast_kg, self._slow_kg, [self.cheapest.choice])

    def at_price(self, price_per_kg: float) -> Solution | None:
        """The least cost + price × emission. The bound is on that sum."""
        choice = self.columns.cheapest(price_per_kg * self._dirtier, self._dirtier)
        if self.within_limits(choice):
            least = self.columns.total(choice) + price_per_kg * self.emission_kg(choice)
            return Solution(choice, least, np.zeros(1 + len(self._shared)))
        priced = self.columns.priced(price_per_kg * self._fast_kg, price_per_kg * self._slow_kg)
        rivals = [self.ladder.cleanest, *([self.cheapest.choice] if price_per_kg and self.cheapest else [])]
        return minimise(priced, self.rows(None), rivals)

    def under(self, cap_kg: float, *, generate: bool, cold: bool = False) -> Solution | None:
        """The cheapest plan under the cap; None if there is none.

        Where no shared limit gets in the way and `generate` is off, the knapsack's answer stands alone.
        """
        if self.cheapest is None or self.cleanest is None or self.emission_kg(self.cleanest) > cap_kg:
            return None
        cap, rows = self._cap(cap_kg), self.rows(cap_kg)
        packing = pack(self.columns, self.ladder, cap)
        rivals = [packing.choice, self.cheapest.choice, self.cleanest]
        if cold:
            return generate_columns(self.columns, rows, [self.cleanest], rivals)
        if all(map(self.within_limits, (packing.choice, packing.rung.under, packing.rung.over))):
            alone = Solution(packing.choice, packing.lower_bound, np.array([packing.rung.price_per_kg]))
            if generate:
                seeds = self.ladder.around(packing.rung)
                alone = generate_columns(self.columns, cap, seeds, [packing.choice]) or alone
            if self.within_limits(alone.choice):
                duals = np.append(alone.duals, np.zeros(len(self._shared)))
                return Solution(alone.choice, alone.lower_bound, duals, alone.trace)
        return minimise(self.columns, rows, rivals)

    def may_beat(self, cost: float, cap_kg: float, duals: Floats) -> bool:
        """False if these duals prove that no plan here costs less."""
        rows = self.rows(cap_kg)
        best = self.columns.cheapest(rows.price(duals), self._dirtier)
        return lagrangian_bound(self.columns, rows, duals, best) < cost * (1 + 1e-12)

    def blanket(self, cap_kg: float) -> Choice:
        """BMS: each product cuts the same share of its own reducible emission. Shared limits play no part."""
        cheapest, cleanest, (most, least) = self.ladder.cheapest, self.ladder.cleanest, self._ladder_kg
        if cap_kg >= most:
            return cheapest
        start, end = cheapest.of(self.columns.share), cleanest.of(self.columns.share)
        for margin in _BLANKET_MARGINS:
            edge = end + max((cap_kg - least) / (most - least) - margin, 0.0) * (start - end)
            low, high = np.where(self._dirtier < 0, edge, 0.0), np.where(self._dirtier > 0, edge, 1.0)
            choice = self.columns.best_within(low, high)[0].where(start == end, cheapest)
            if self.emission_kg(choice) <= cap_kg:
                return choice
        return cleanest
