"""The totals of the best plan at every target."""

import numpy as np

from dms_core.model import (
    KG_PER_TONNE,
    Approach,
    Assortment,
    Frontier,
    Scale,
    Target,
    TargetKind,
    Weights,
    freight_cost,
    mean_fast_share,
)
from dms_core.solver.approaches import Approaches
from dms_core.threads import Progress


def trace_frontier(
    products: Assortment,
    scale: Scale,
    approach: Approach,
    step: int,
    searches: Approaches,
    progress: Progress | None,
) -> Frontier:
    search = searches[approach]
    percents = np.unique(np.append(np.arange(0.0, 100, step), 100))
    caps = np.array([scale.cap_kg(Target.reduce(percent)) for percent in percents])
    table, best = np.full((7, len(caps)), np.nan), None
    shares = [Weights.known(products, kind) for kind in (TargetKind.FAST_SHARE, TargetKind.AIR_SHARE)]
    for place in reversed(range(len(caps))):  # a plan for a tighter cap also meets this one
        if progress:
            progress(len(caps) - 1 - place, len(caps))
        if approach is Approach.BMS:
            best = search.blanket(caps[place])
        elif solution := searches.under(approach, caps[place]):
            best = min(solution.choice, best or solution.choice, key=search.columns.total)
            table[4, place] = KG_PER_TONNE * solution.duals[0]
        if best:
            share = best.of(search.columns.share)
            table[:2, place] = search.columns.total(best), search.emission_kg(best)
            table[2, place] = mean_fast_share(products, share)
            table[3, place] = freight_cost(products, share).sum()
            table[5:, place] = [each.share(share) if each else np.nan for each in shares]
    return Frontier(approach, percents, caps, *table)
