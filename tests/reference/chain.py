"""Exact long-run figures of a small product with delays, packs and a minimum, from its whole Markov chain.

The state is the net stock and what arrives in each coming period. It shares no code with the package.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class Case:
    #: Equally likely demands.
    sales: tuple[int, ...]
    fast_lead: int
    slow_lead: int
    pack: int = 1
    minimum: int = 0
    delays: tuple[float, ...] = (1.0,)


def _steps(case, state, fast_level, slow_level, cap):
    """(chance, next state, fast order) for each demand and delay."""
    net, *due = state
    due = [*due, 0]
    fast = slow = 0
    if fast_level is not None:
        fast = max(fast_level - net - sum(due[: case.fast_lead + 1]), 0)
        fast += -fast % case.pack
    due[case.fast_lead] += fast
    if slow_level is not None and (need := slow_level - net - sum(due)) > 0:
        slow = max(min(need, cap or need), case.minimum)
        slow += -slow % case.pack
    for delay, chance in enumerate(case.delays):
        coming = due.copy()
        coming[case.slow_lead + delay] += slow
        for sold in case.sales:
            yield chance / len(case.sales), (net + coming[0] - sold, *coming[1:]), fast


@cache
def _stationary(case, fast_level, slow_level, cap):
    """The net stocks, their chances, and the mean fast order."""
    start = (max(fast_level or 0, slow_level or 0), *[0] * (case.slow_lead + len(case.delays) - 1))
    states, places, entries, fast = [start], {start: 0}, [], []
    for place, state in enumerate(states):
        for chance, following, _ in (steps := list(_steps(case, state, fast_level, slow_level, cap))):
            if following not in places:
                places[following] = len(states)
                states.append(following)
            entries.append((chance, places[following], place))
        fast.append(steps[0][2])
    chances, rows, columns = zip(*entries, strict=True)
    moves = sparse.csr_array((chances, (rows, columns)), shape=(len(states),) * 2)
    law = np.eye(1, len(states))[0]
    while np.abs((moved := moves @ law) - law).max() > 1e-12:
        law = (law + moved) / 2
    return np.array([state[0] for state in states]), law, law @ fast


def exact(case, fast_level, slow_level, cap=None):
    """Mean units on hand, owed and flown. None stands for a mode that is not used, and for no cap."""
    low = slow_level if fast_level is None else fast_level
    above = (None if level is None else level - low for level in (fast_level, slow_level))
    net, law, fast = _stationary(case, *above, cap)
    return law @ np.maximum(net + low, 0), law @ np.maximum(-net - low, 0), fast
