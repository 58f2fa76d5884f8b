"""Fixed stock levels, followed in a world that is not the one they were made for."""

from dataclasses import replace

import numpy as np

from dms_core.model import Assortment, Ints, ProductPlans, demand_law, timetables_of
from dms_core.simulator.evaluate import Effort, replay_years
from dms_core.threads import Progress

_EFFORT = Effort(precision=0.003, wanted_years=200, most_work=12e6)


def affected_by(plans: ProductPlans, changed: Assortment) -> Ints:
    """The products whose stock would move differently. Prices and emission factors move nothing."""
    today, uses_slow = plans.assortment, np.isfinite(plans.slow_base_stock)
    other_terms = [changed.terms(index) != today.terms(index) for index in range(len(today))]
    delayed = uses_slow & ((changed.slow_lead_time != today.slow_lead_time) | other_terms)
    delayed |= changed.fast_lead_time != today.fast_lead_time
    if today.has_timetables or changed.has_timetables:
        before, after = timetables_of(today), timetables_of(changed)
        delayed |= [before.of(index) != after.of(index) for index in range(len(today))]
    other_demand = [demand_law(changed, index) != demand_law(today, index) for index in range(len(today))]
    return np.flatnonzero(delayed | np.array(other_demand))


def kept_levels(
    plans: ProductPlans, changed: Assortment, affected: Ints, seed: int, progress: Progress | None
) -> ProductPlans:
    """Volume is the known mean demand; the replay gives its split and the stock."""
    kept = replace(plans, assortment=changed)
    if len(affected) == 0:
        return kept
    seen = replay_years(kept, seed, "kept", _EFFORT, only=affected, progress=progress).products
    replayed = np.isin(np.arange(len(changed)), affected)
    shipped = seen.fast_volume + seen.slow_volume > 0
    return replace(
        kept,
        fast_share=np.where(shipped, seen.fast_share, plans.fast_share),
        fill_rate=np.where(shipped, seen.fill_rate, plans.fill_rate),
        on_hand=np.where(replayed, seen.on_hand, plans.on_hand),
        backlog=np.where(replayed, seen.backlog, plans.backlog),
    )
