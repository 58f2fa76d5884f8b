"""Two control variates for the fast volume of a plain dual-index policy, all in lots. l is the gap.

1. Stock is conserved, so fast volume is the mean demand less (Δ − E[R]) / (l − 1). That is a second estimate
   from the same histogram, and errs to the other side.
2. Had nothing flown in the l − 1 periods before, R would be Δ less their demand, or 0. The fast volume that
   follows from that is known exactly, and the lane that never flies shows how far this run strayed from it.

Their weights follow from the law of demand and not from the run, so they add no bias. The formulas are a fit
to the best weights of 160 made-up products; poorer weights would only make a run longer.
"""

import numpy as np

from dms_core.compiled import compiled, compiled_sum
from dms_core.model import Floats, Ints
from dms_core.simulator.kernel import LastDemand, dot, loss_at
from dms_core.simulator.lattice import Lattice

# Columns of the controls. BEHIND is how far Δ lies below that of the lane that never flies.
_DELTA, _GAP, _BALANCE_WEIGHT, _BEHIND, _UNFLOWN, _UNFLOWN_WEIGHT, CONTROL_COLUMNS = range(7)
#: A run strays further only where it has seen next to nothing fly.
_MOST_STRAYED = 4.0


def controls_for(lattice: Lattice, gap: int, deltas: Ints) -> Floats:
    """A row for each Δ, the last of which never flies. `gap` is 2 or more."""
    controls = np.empty((len(deltas), CONTROL_COLUMNS))
    balance = 1.25 * (1 - 1 / gap) / (1 + lattice.deviation / lattice.mean / 3)
    unflown = 0.6 + 0.4 * lattice.chances[0]
    _fill(controls, deltas, gap, *lattice.loss(gap), *lattice.loss(gap - 1), balance, unflown)
    return controls


@compiled
def _fill(
    controls: Floats,
    deltas: Ints,
    gap: int,
    start: int,
    loss: Floats,
    earlier_start: int,
    earlier_loss: Floats,
    balance: float,
    unflown: float,
) -> None:
    for lane in range(len(deltas)):
        delta = deltas[lane]
        beyond = loss_at(loss, delta - start)
        chance = max(beyond - loss_at(loss, delta - start + 1), 0.0)
        controls[lane, _DELTA], controls[lane, _GAP], controls[lane, _BEHIND] = delta, gap, deltas[-1] - delta
        controls[lane, _BALANCE_WEIGHT] = balance * chance**0.3
        controls[lane, _UNFLOWN] = beyond - loss_at(earlier_loss, delta - earlier_start)
        controls[lane, _UNFLOWN_WEIGHT] = unflown * (1 - chance**0.25)


@compiled_sum
def controlled_fast(room: Floats, never: Floats, last: LastDemand, control: Floats) -> float:
    """Fast volume from the law of R, and that in the lane that `never` flies. Zeros are no `control`."""
    fast = dot(room, last.fast_by_room)
    if control[_GAP] == 0 or control[_UNFLOWN] <= 1e-9 * last.mean:
        return fast
    mean_room, behind = 0.0, min(int(control[_BEHIND]), len(never))
    for index in range(len(room)):
        mean_room += np.int32(index) * room[index]
    by_balance = last.mean - (control[_DELTA] - mean_room) / (control[_GAP] - 1)
    fast = max(fast + control[_BALANCE_WEIGHT] * (by_balance - fast), fast / _MOST_STRAYED)
    unflown = dot(never[behind:], last.fast_by_room)
    for index in range(behind):
        unflown += never[index] * last.mean
    strayed = min(max(unflown / control[_UNFLOWN], 1 / _MOST_STRAYED), _MOST_STRAYED)
    return fast / strayed ** control[_UNFLOWN_WEIGHT]
