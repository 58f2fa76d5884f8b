"""Past sales, replayed under every pair of margins side by side."""

from typing import NamedTuple

import numpy as np

from dms_core.compiled import compiled
from dms_core.forecast.levels import fast_level, in_order, slow_level
from dms_core.model import Floats, Ints
from dms_core.model.supply import HAIR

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


@compiled
def _make_placeable(orders: Floats, pack: float, minimum: float) -> None:
    if minimum:
        for lane in range(len(orders)):
            orders[lane] = max(orders[lane], minimum) if orders[lane] > HAIR else 0.0
    if pack:
        for lane in range(len(orders)):
            orders[lane] = pack * np.ceil((orders[lane] - HAIR) / pack)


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
        level = fast_level(known, step, fast_margins[place])
        for other in range(width):
            lane = np.uint64(place * width + other)
            fast[lane], slow[lane] = in_order(level, slow[other], apart)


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
    scratch = np.empty((5, lanes)), np.empty((ring, lanes)), np.empty((ring, lanes))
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
) -> None:
    """Each loop over the lanes does one thing, so that the compiler can turn it into vector instructions."""
    (ring, lanes), fast_lead = arriving.shape, supplier.fast_lead
    fast, slow, net, near, whole = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4]
    for row in range(len(demand)):
        for place in range(ring):
            for lane in range(lanes):
                arriving[place, lane] = nearing[place, lane] = 0.0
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
            _set_levels(figures[row, period], step, max(pack, step) * (minimum > 0), margins, fast, slow)
            for lane in range(lanes if now == 0 else 0):
                order = max(minimum, pack) if slow[lane] > -np.inf else pack
                extra = step * np.floor(supplier.opening[row] * order / step)
                net[lane] = near[lane] = whole[lane] = max(fast[lane], slow[lane]) + extra
            arrived, neared = arriving[now % ring], nearing[now % ring]
            for lane in range(lanes):
                fast[lane] = max(fast[lane] - near[lane] - neared[lane], 0.0)
            _make_placeable(fast, pack, 0.0)
            for lane in range(lanes):
                slow[lane] = max(slow[lane] - whole[lane] - fast[lane], 0.0)
            _make_placeable(slow, pack, minimum)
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
                whole[lane] += fast[lane] + slow[lane] - sold
            if counts:
                _tally(sums[kinds[row, period]], counts, net, fast, sold)
            now += 1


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
