"""The one step that turns stock levels and positions into orders.

The stockroom, the replay of margins and this period's orders all take it. The simulator's kernels and the
literal replay each have their own, and are tested against it.
"""

from typing import NamedTuple

import numpy as np

from dms_core.compiled import compiled, compiled_inline
from dms_core.model import Assortment, Bools, Floats, Ints, SupplyCalendar, timetables_of
from dms_core.model.supply import HAIR


class Levels(NamedTuple):
    """One period's, in units, with an entry a product. NaN: never that mode, or no cap."""

    fast: Floats
    slow: Floats
    slow_order_cap: Floats
    #: By how much the fast level is lower for each period before the last one that it covers.
    fast_level_step: Floats


class Orders(NamedTuple):
    """One period's, in units, with an entry a product."""

    #: What leaves by each mode.
    fast: Floats
    slow: Floats
    #: What goes into production. 0 for a product without production time.
    purchase: Floats


class Positions(NamedTuple):
    """In units, with an entry a product."""

    #: What the fast level is held against; see `lowest_position`.
    fast: Floats
    #: Net stock plus everything in production, ready or on its way.
    whole: Floats
    #: The goods that are ready to leave.
    ready: Floats


@compiled_inline
def _placeable(need: float, pack: float, minimum: float) -> float:
    """Raised to the minimum and then to whole packs. 0 stands for none."""
    order = max(need, 0.0)
    if minimum:
        order = max(order, minimum) if order > HAIR else 0.0
    return pack * np.ceil((order - HAIR) / pack) if pack else order


@compiled_inline
def order_step(
    levels: tuple[float, float, float],
    positions: tuple[float, float, float],
    sizes: tuple[float, float],
    has_production: bool,
    may_order: bool,
    may_fly: bool,
) -> tuple[float, float, float]:
    """One product's `Orders` from its `Positions`, its two levels and cap, and its pack and minimum.

    A level of −∞ stands for a mode that is never used, and a cap of ∞ for none.
    """
    (fast_level, slow_level, cap), (fast_position, whole, ready), (pack, minimum) = levels, positions, sizes
    fast = _placeable(fast_level - fast_position, pack, 0.0) if may_fly else 0.0
    if not has_production:
        slow = _placeable(min(slow_level - whole - fast, cap), pack, minimum) if may_order else 0.0
        return fast, slow, 0.0
    only_flies = slow_level == -np.inf
    top = fast_level if only_flies else slow_level
    purchase = _placeable(top - whole, pack, minimum) if may_order else 0.0
    leaving = ready if may_fly else 0.0
    fast = leaving if only_flies else min(fast, leaving)
    return fast, leaving - fast, purchase


@compiled_inline
def demand_over(periods: int, a_period: float, in_whole_units: bool) -> float:
    return np.rint(periods * a_period) if in_whole_units else periods * a_period


@compiled
def lowest_position(
    near: float, coming: Floats, first: int, stretch: int, a_period: float, in_whole_units: bool
) -> float:
    """The position that gives the largest shortfall over the `stretch` periods beyond the fast lead time.

    The fast level is set for the last of them. For each earlier one it is lower by `a_period`, but
    fewer ships have come. `near` is net stock plus what arrives within the fast lead time, and the ring
    `coming` holds from place `first` on what arrives in each period after that.
    """
    lowest = near + demand_over(stretch, a_period, in_whole_units)
    for later in range(1, stretch + 1):
        near += coming[(first + later - 1) % len(coming)]
        lowest = min(lowest, near + demand_over(stretch - later, a_period, in_whole_units))
    return lowest


class Buyer:
    """Takes the step for a whole list, in any period of the `calendar`.

    Arrays have an entry for each of `rows`, which are positions in the list and may be repeated.
    """

    def __init__(self, calendar: SupplyCalendar, rows: Ints) -> None:
        products = calendar.products
        self._calendar, self._rows = calendar, rows
        self._fast_lead, self._slow_lead = (
            products.fast_lead_time[self._rows],
            products.slow_lead_time[self._rows],
        )
        self._pack, self._minimum = (
            np.nan_to_num(each)[self._rows] for each in (products.order_multiple, products.slow_minimum_order)
        )
        self._has_production = np.isfinite(products.production_time)[self._rows]
        self._last_sale = timetables_of(products).last_sale[self._rows]
        self._is_plain = not (products.has_timetables or products.has_endings)
        self._always = np.ones(len(self._rows), bool)

    @property
    def products(self) -> Assortment:
        return self._calendar.products

    def fast_positions(self, period: int, levels: Levels, near: Floats, coming: Floats, first: int) -> Floats:
        """Each product's `lowest_position`. `coming` has a column a product."""
        if not self.products.has_timetables:
            return near
        window = self._calendar.windows_in(period).fast[self._rows]
        stretch, result = np.maximum(window - self._fast_lead - 1, 0), np.empty(len(near))
        whole_units = self.products.in_whole_units[self._rows]
        _lowest_positions(near, coming, first, stretch, np.array(levels.fast_level_step), whole_units, result)
        return result

    def orders(self, period: int, levels: Levels, positions: Positions) -> Orders:
        may_order = may_fly = self._always
        if not self._is_plain:
            turns, left = self._calendar.turns_in(period, self._rows), self._last_sale - period
            lead_time = np.where(np.isnan(levels.slow), self._fast_lead, self._slow_lead)
            may_order = turns.orders & (turns.ready_in + lead_time <= left)
            may_fly = turns.is_open & (self._has_production | (self._fast_lead <= left))
        orders = np.empty((3, len(self._rows)))
        allowed = self._has_production, may_order, may_fly
        _steps(np.array(levels[:3]), np.array(positions), self._pack, self._minimum, *allowed, orders)
        return Orders(*np.round(orders, 9) + 0.0)

    def ready_in(self, period: int) -> Ints:
        """The periods until a purchase order of this `period` is ready."""
        return self._calendar.turns_in(period, self._rows).ready_in

    def sellable(self, period: int, levels: Levels, demand: Floats, whole_position: Floats) -> Floats:
        """The demand that is accepted. Once no later order could arrive in time, stock is sold down."""
        if not self.products.has_endings:
            return demand
        turns, left = self._calendar.turns_in(period, self._rows), self._last_sale - period
        lead_time = np.where(np.isnan(levels.slow), self._fast_lead, self._slow_lead)
        flies_at_will = np.isfinite(levels.fast) & ~self._has_production
        soonest = np.where(flies_at_will, 1 + self._fast_lead, turns.next_ready + lead_time)
        return np.where(soonest > left, np.clip(whole_position, 0.0, demand), demand) * (left >= 0)


@compiled
def _lowest_positions(
    near: Floats, coming: Floats, first: int, stretch: Ints, a_period: Floats, whole: Bools, result: Floats
) -> None:
    for row in range(len(near)):
        result[row] = lowest_position(
            near[row], coming[:, row], first, stretch[row], a_period[row], whole[row]
        )


@compiled
def _steps(
    levels: Floats,
    positions: Floats,
    pack: Floats,
    minimum: Floats,
    has_production: Bools,
    may_order: Bools,
    may_fly: Bools,
    orders: Floats,
) -> None:
    for row in range(len(pack)):
        fast, slow, cap = levels[0, row], levels[1, row], levels[2, row]
        orders[0, row], orders[1, row], orders[2, row] = order_step(
            (
                -np.inf if np.isnan(fast) else fast,
                -np.inf if np.isnan(slow) else slow,
                np.inf if np.isnan(cap) else cap,
            ),
            (positions[0, row], positions[1, row], positions[2, row]),
            (pack[row], minimum[row]),
            has_production[row],
            may_order[row],
            may_fly[row],
        )
