"""Demand in which each period's own law is nearly exact. It suits any memory, however long."""

import numpy as np

from dms_core.compiled import compiled
from dms_core.model import Floats
from dms_core.simulator.kernel import Lanes


@compiled
def next_bits(state: np.uint64) -> tuple[np.uint64, np.uint64]:
    """SplitMix64: the next state, and 64 random bits."""
    state += np.uint64(0x9E3779B97F4A7C15)
    bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, bits ^ (bits >> np.uint64(31))


@compiled
def as_fraction(bits: np.uint64) -> float:
    return float(np.int64(bits >> np.uint64(11)) / 2.0**53)


@compiled
def stratified_demand(cumulative: Floats, classes: int, strata: int, seed: int) -> Lanes:
    """A Latin hypercube in time: every `classes`-th period covers evenly spaced quantiles, shuffled.

    Any `classes` consecutive periods are exactly independent, and the overall mix is nearly exact.
    """
    demand, shuffled = np.zeros(strata * classes, np.int32), np.zeros(strata, np.int32)
    state = np.uint64(seed)
    for period in range(classes):
        state, bits = next_bits(state)
        shift, rises_to = as_fraction(bits), np.zeros(strata, np.int32)
        for value in range(len(cumulative) - 1):
            stratum = int(cumulative[value] * strata + shift)
            if stratum >= strata:
                break
            rises_to[np.uint64(stratum)] = value + 1
        value = 0
        for stratum in range(strata):
            value = max(value, rises_to[stratum])
            state, bits = next_bits(state)
            swap = ((bits >> np.uint64(32)) * np.uint64(stratum + 1)) >> np.uint64(32)
            shuffled[stratum] = shuffled[swap]
            shuffled[swap] = value
        for stratum in range(strata):
            demand[np.uint64(stratum * classes + period)] = shuffled[stratum]
    return demand
