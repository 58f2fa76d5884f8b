"""Past sales, replayed under every pair of margins side by side."""

from typing import NamedTuple

import numpy as np

from dms_core.compiled import compiled
from dms_core.forecast import FAST_LEVEL_STEP
from dms_core.model import Bools, Floats, Ints
from dms_core.rules.forecast_levels import fast_level, in_order, slow_level
from dms_core.rules.ordering import demand_over, order_step

ON_HAND, BACKLOG, LATE, FAST, MEASURES = range(5)


class Supplier(NamedTuple):
    """How orders are filled. Arrays have an entry a product, in units; a size of 0 stands for none."""

    fast_lead: int
    #: The lead time of each product's slow order in each period.
    slow_leads: Ints
    step: Floats
    pack: Floats
    minimum: Floats
    #: The share of its first order that a product opens with, beyond its level.
    opening: Floats
    has_production: bool
    #: As in `Turns`, with an entry a period.
    orders: Bools
    flies: Bools
    ready_in: Ints
    #: The periods beyond the fast lead time that a flight has to cover.
    stretch: Ints


@compiled
def _add(sums: Floats, amounts: Floats) -> None:
    for lane in range(len(sums)):
        sums[lane] += amounts[lane]


@compiled
def _set_levels(
    known: Floats, step: float, apart: float, margins: tuple[Floats, Floats], fast: Floats, slow: Floats
) -> None:
    """A lane for each fast and slow margin. The first, which uses neither mode, keeps no stock."""
    fast_margins, slow_margins = margins
    width = len(slow_margins)
    for other in range(width):
        slow[other] = slow_level(known, step, slow_margins[other])
    for place in range(len(fast_margins) - 1, -1, -1):  # backwards: the first lanes hold the slow levels
        level = fast_level(known, step, fast_margins[place], False)
        for other in range(width):
            lane = np.uint64(place * width + other)
            fast[lane], slow[lane] = in_order(level, slow[other], apart)
        # The first slow margin stands for never using that mode.
        fast[place * width] = in_order(fast_level(known, step, fast_margins[place], True), -np.inf, apart)[0]


def replay_lanes(
    demand: Floats,
    figures: Floats,
    supplier: Supplier,
    margins: tuple[Floats, Floats],
    kinds: Ints,
    weight: Floats,
    sums: Floats,
) -> None:
    """Add each weighted period to the `sums` of its kind, by measure and lane. Unobserved ones are not."""
    lanes, ring = sums.shape[2], supplier.slow_leads.max() + 1
    # Made here because compiled code that makes arrays is slow to compile, and a first start waits for it.
    scratch = [np.empty((rows, lanes)) for rows in (8, ring, ring, supplier.ready_in.max() + 1)]
    _replay(demand, figures, supplier, margins, kinds, weight, sums, *scratch)
    sums[:, :, 0] = 0.0


@compiled
def _replay(
    demand: Floats,
    figures: Floats,
    supplier: Supplier,
    margins: tuple[Floats, Floats],
    kinds: Ints,
    weight: Floats,
    sums: Floats,
    vectors: Floats,
    arriving: Floats,
    nearing: Floats,
    readying: Floats,
) -> None:
    """Each loop over the lanes does one thing, so that the compiler can turn it into vector instructions."""
    (ring, lanes), fast_lead = arriving.shape, supplier.fast_lead
    fast, slow, bought, net = vectors[0], vectors[1], vectors[2], vectors[3]
    near, whole, position, later = vectors[4], vectors[5], vectors[6], vectors[7]
    for row in range(len(demand)):
        _clear(arriving)
        _clear(nearing)
        _clear(readying)
        now = 0
        pack, minimum, step = supplier.pack[row], supplier.minimum[row], supplier.step[row]
        for period in range(demand.shape[1]):
            sold, counts, slow_lead = (
                demand[row, period],
                weight[row, period],
                supplier.slow_leads[row, period],
            )
            if np.isnan(sold):
                continue
            known = figures[row, period]
            _set_levels(known, step, max(pack, step) * (minimum > 0), margins, fast, slow)
            for lane in range(lanes if now == 0 else 0):
                order = max(minimum, pack) if slow[lane] > -np.inf else pack
                extra = step * np.floor(supplier.opening[row] * order / step)
                net[lane] = near[lane] = whole[lane] = max(fast[lane], slow[lane]) + extra
            arrived, neared, ready = arriving[now % ring], nearing[now % ring], readying[now % len(readying)]

            # `lowest_position`, for all lanes at once.
            stretch = supplier.stretch[period] if supplier.flies[period] else 0
            a_period = known[FAST_LEVEL_STEP]
            to_sell = demand_over(stretch, a_period, step == 1)
            for lane in range(lanes):
                position[lane] = near[lane] + neared[lane] + to_sell
            for ahead in range(1, stretch + 1):
                before, to_sell = to_sell, demand_over(stretch - ahead, a_period, step == 1)
                _look_ahead(position, later, nearing[(now + ahead) % ring], to_sell - before, ahead == 1)

            may_order, may_fly = supplier.orders[period], supplier.flies[period]
            if supplier.has_production:
                # Where periods were not observed, goods become ready out of turn, and leave all the same.
                _purchase_and_book(fast, slow, bought, position, whole, ready, pack, minimum, may_order)
                _add(readying[(now + supplier.ready_in[period]) % len(readying)], bought)
            elif may_order and may_fly and not pack and not minimum:
                _order_freely(fast, slow, bought, position, whole)
            else:
                _order(fast, slow, bought, position, whole, pack, minimum, may_order, may_fly)
            _add(arriving[(now + fast_lead) % ring], fast)
            _add(arriving[(now + slow_lead) % ring], slow)
            _add(nearing[(now + slow_lead - fast_lead) % ring], slow)
            for lane in range(lanes):
                net[lane] += arrived[lane] - sold
                arrived[lane] = 0.0
            for lane in range(lanes):
                near[lane] += neared[lane] + fast[lane] - sold
                neared[lane] = 0.0
            for lane in range(lanes):
                whole[lane] += bought[lane] - sold
            if counts:
                _tally(sums[kinds[row, period]], counts, net, fast, sold)
            now += 1


@compiled
def _clear(ring: Floats) -> None:
    for place in range(len(ring)):
        for lane in range(ring.shape[1]):
            ring[place, lane] = 0.0


@compiled
def _look_ahead(lowest: Floats, later: Floats, ships: Floats, change: float, is_first: bool) -> None:
    """Move the `later` position on by a period, and keep the `lowest` so far."""
    for lane in range(len(lowest)):
        later[lane] = (lowest[lane] if is_first else later[lane]) + ships[lane] + change
        lowest[lane] = min(lowest[lane], later[lane])


# These three take `order_step` in each lane, turning the levels in `fast` and `slow` into what leaves. They
# differ in what is fixed beforehand, which lets the compiler leave out the other cases.


@compiled
def _order_freely(fast: Floats, slow: Floats, bought: Floats, position: Floats, whole: Floats) -> None:
    for lane in range(len(fast)):
        levels, positions = (fast[lane], slow[lane], np.inf), (position[lane], whole[lane], 0.0)
        flown, shipped, _ = order_step(levels, positions, (0.0, 0.0), False, True, True)
        fast[lane], slow[lane], bought[lane] = flown, shipped, flown + shipped


@compiled
def _order(
    fast: Floats,
    slow: Floats,
    bought: Floats,
    position: Floats,
    whole: Floats,
    pack: float,
    minimum: float,
    may_order: bool,
    may_fly: bool,
) -> None:
    for lane in range(len(fast)):
        levels, positions = (fast[lane], slow[lane], np.inf), (position[lane], whole[lane], 0.0)
        flown, shipped, _ = order_step(levels, positions, (pack, minimum), False, may_order, may_fly)
        fast[lane], slow[lane], bought[lane] = flown, shipped, flown + shipped


@compiled
def _purchase_and_book(
    fast: Floats,
    slow: Floats,
    bought: Floats,
    position: Floats,
    whole: Floats,
    ready: Floats,
    pack: float,
    minimum: float,
    may_order: bool,
) -> None:
    for lane in range(len(fast)):
        levels, positions = (fast[lane], slow[lane], np.inf), (position[lane], whole[lane], ready[lane])
        fast[lane], slow[lane], bought[lane] = order_step(
            levels, positions, (pack, minimum), True, may_order, True
        )
        ready[lane] = 0.0


@compiled
def _tally(totals: Floats, counts: float, net: Floats, fast: Floats, sold: float) -> None:
    on_hand, backlog, late, flown = totals[ON_HAND], totals[BACKLOG], totals[LATE], totals[FAST]
    for lane in range(len(net)):
        on_hand[lane] += counts * max(net[lane], 0.0)
        flown[lane] += counts * fast[lane]
    for lane in range(len(net)):
        owed = max(-net[lane], 0.0)
        backlog[lane] += counts * owed
        late[lane] += counts * min(owed, sold)
