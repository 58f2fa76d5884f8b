"""Demand in which neighbouring periods are spread evenly too: quasi-Monte Carlo for a Markov chain.

The powers of a primitive root modulo a prime N run through 1 … N − 1 in one cycle. Its windows of consecutive
periods, with one window of zeros, are the N points of a Korobov lattice. A random shift and a fold turn them
into quantiles of demand. Each period, and each pair of periods, then has exactly the right law; larger sets
have it to within about 1 / N.
"""

import math
from functools import cache

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats
from dms_core.simulator.kernel import Lanes

#: For each prime, primitive roots with a low worst-case error in 12 periods (the criterion P2, with weights
#: of 1/4). They are the best twelve of at least 500.
_ROOTS = {
    2039: (235, 570, 660, 758, 948, 1326, 1346, 1394, 1487, 1572, 1751, 1781),
    4093: (232, 450, 466, 1074, 1257, 1318, 1428, 1649, 1783, 1923, 2359, 2377),
    8191: (306, 544, 553, 1561, 2146, 2598, 3768, 3773, 4513, 6359, 7000, 7109),
    16381: (331, 938, 948, 2326, 4187, 4271, 5133, 5715, 6791, 7645, 10385, 10509),
    32749: (1970, 2425, 6748, 7265, 8960, 10582, 13643, 13942, 14681, 18323, 27453, 28967),
    65521: (8170, 9641, 13547, 22196, 25892, 28596, 29705, 31794, 39127, 45607, 52328, 54622),
}


def cycle_near(periods: float) -> int:
    """The prime that is nearest in ratio."""
    return next((prime for prime in _ROOTS if periods < prime * math.sqrt(2)), max(_ROOTS))


@cache
def powers_modulo(prime: int) -> Lanes:
    """For each root, the first half of its cycle. The power is then −1, and the rest follows."""
    powers, factor = np.ones((len(_ROOTS[prime]), 1), np.int64), np.array(_ROOTS[prime])[:, None]
    while powers.shape[1] < prime // 2:
        powers, factor = np.hstack((powers, powers * factor % prime)), factor * factor % prime
    return powers[:, : prime // 2].astype(np.int32)


@compiled
def cycle_demand(cumulative: Floats, powers: Lanes, shift: float) -> tuple[Lanes, int]:
    """Periods that close to a ring, and the demand of the one window that the ring lacks.

    `powers` is a row of `powers_modulo`, and `shift` lies between 0 and 1.
    """
    half = len(powers)
    prime = 2 * half + 1
    centre = min(int(shift * prime), prime - 1)
    fraction = shift * prime - centre
    # Place k stands at (k + the fraction) / N. Folded, the quantile rises to the middle and falls again.
    by_place, reached = np.zeros(2 * prime, np.int32), 0
    for value in range(len(cumulative) - 1):
        edge = min(cumulative[value], 1.0) * prime / 2
        up, down = int(edge - fraction + 1), int(prime - edge - fraction + 1)
        if up >= down:
            break
        by_place[up] += 1
        by_place[down] -= 1
    for place in range(prime):
        reached += by_place[place]
        by_place[place] = by_place[np.uint64(place + prime)] = reached
    demand = np.zeros(2 * half, np.int32)
    for period in range(half):
        demand[period] = by_place[np.uint64(centre + powers[period])]
        demand[np.uint64(half + period)] = by_place[np.uint64(centre + prime - powers[period])]
    return demand, by_place[centre]
