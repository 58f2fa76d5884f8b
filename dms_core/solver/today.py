"""The least that each product can cost at a given fast share, such as today's."""

import numpy as np

from dms_core.model import Assortment, Bools, Floats, ProductPlans
from dms_core.simulator import TradeOffs
from dms_core.solver.columns import Choice, Columns, product_plans

_MOST_ROUNDS = 100


def at_shares(
    products: Assortment, tradeoffs: TradeOffs, columns: Columns, share: Floats, known: Bools, others: Choice
) -> ProductPlans:
    """Where `known`, the cheapest mix of two policies that sends `share` fast; elsewhere as in `others`.

    A mix is one policy for part of the time and the other for the rest, so it has no stock levels.
    """
    less, more = _neighbours(columns, share, known, others)
    ends = [product_plans(products, tradeoffs, columns, each) for each in (less, more)]
    span = ends[1].fast_share - ends[0].fast_share
    part = np.clip(np.where(span > 0, (share - ends[0].fast_share) / np.where(span > 0, span, 1), 0.0), 0, 1)
    mixed = {
        name: (1 - part) * getattr(ends[0], name) + part * getattr(ends[1], name)
        for name in ("fill_rate", "on_hand", "backlog")
    }
    return without_levels(products, np.where(known, share, ends[0].fast_share), **mixed)


def without_levels(
    products: Assortment, fast_share: Floats, fill_rate: Floats, on_hand: Floats, backlog: Floats
) -> ProductPlans:
    none = np.full(len(products), np.nan)
    return ProductPlans(products, none, none, none, fast_share, fill_rate, on_hand, backlog, none)


def _neighbours(columns: Columns, share: Floats, known: Bools, others: Choice) -> tuple[Choice, Choice]:
    """The corners of each lower convex hull on either side of `share`.

    Starting from the two single modes, the column that lies lowest under the chord replaces one of its ends.
    """
    if not known.any():
        return others, others
    less, more = (
        others.where(known, columns.best_within(*[np.full(len(share), end)] * 2)[0]) for end in (0.0, 1.0)
    )
    for _ in range(_MOST_ROUNDS):
        (left, right), (low, high) = (
            (less.of(values), more.of(values)) for values in (columns.share, columns.cost)
        )
        price = (low - high) / np.where(right > left, right - left, 1)
        best = columns.cheapest(price, price)
        at, chord = best.of(columns.share), low + price * left
        lower = known & (best.of(columns.cost) + price * at < chord - 1e-12 * np.abs(chord))
        lower &= (left < at) & (at < right)
        if not lower.any():
            break
        less, more = less.where(lower & (at <= share), best), more.where(lower & (at > share), best)
    return less, more
