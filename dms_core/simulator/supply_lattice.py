"""The lattice of a product with case packs, a minimum order or delays.

A lot must not hide a pack: a large pack is a whole number of lots, and a lot is a whole number of small
packs. Stock above a level is then a whole number of the smaller of the two, where in truth it is any number
of units; `shift` makes up for the half that is left out. A minimum order sets in at a sharp threshold, which
lots would move, so the kernel then counts in ticks of an eighth of a lot or less.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from dms_core.model import DemandLaw, Family
from dms_core.model.supply import Terms
from dms_core.simulator.kernel import Supply
from dms_core.simulator.lattice import Lattice, largest_lot

#: The second is for demand that hardly varies, and for a minimum that is no whole number of units.
_HALVINGS, _MOST_HALVINGS = 3, 6
#: Rough bounds on the lots in a histogram, and on those times the lots in a deviation of demand.
_MOST_LOTS, _WORK = 8192, 6400


def _is_whole(law: DemandLaw) -> bool:
    return all(value % 1 == 0 for value in law.values)


def binding(terms: Terms, law: DemandLaw) -> Terms:
    """Without what changes no order, so that such a product gets the plain curve."""
    if not terms or law.mean == 0:
        return Terms()
    whole = _is_whole(law)
    multiple = 0.0 if whole and terms.order_multiple == 1 else terms.order_multiple
    minimum = terms.least_slow_order if terms.least_slow_order > max(multiple, whole) else 0.0
    return replace(terms, order_multiple=multiple, slow_minimum_order=minimum)


@dataclass(frozen=True)
class SupplyLattice:
    lattice: Lattice
    supply: Supply
    #: Units by which a stock level on the lattice lies above the true one.
    shift: float

    @classmethod
    def of(cls, law: DemandLaw, terms: Terms, gap: int) -> "SupplyLattice":
        """`terms` are binding ones. A `gap` of 0 asks for a lattice that is not simulated on."""
        grain = _grain(law, terms)
        pack, largest = terms.order_multiple or grain, max(_largest_lot(law, terms, gap), grain)
        halvings = 0
        if pack > largest:
            lot = _part_of(pack, grain, largest)
        else:
            if terms.slow_minimum_order:
                most = _HALVINGS if law.variance > largest**2 else _MOST_HALVINGS
                halvings = min(math.floor(math.log2(largest / pack)), most)
            lot = pack * 2**halvings * math.floor(largest / pack / 2**halvings)
        tick = lot / 2**halvings
        fine = Lattice.aligned(law, tick, grain)
        base, minimum, finer = round(fine.offset / tick), terms.slow_minimum_order / tick, 0
        if tick == grain and abs(minimum - round(minimum)) > 1e-6:
            # Its fraction adds up from order to order. An odd count of ticks takes every value on the way.
            finer = _MOST_HALVINGS - halvings
            minimum = each if (each := minimum * 2**finer) % 1 == 0 else 2 * (each // 2) + 1
        supply = Supply(
            np.cumsum(fine.chances),
            np.cumsum(terms.slow_delay_chances or (1.0,)),
            base=base,
            scale=2**finer,
            stride=max(int(np.gcd.reduce(base + np.flatnonzero(fine.chances))), 1) << finer,
            pack=max(round(pack / tick), 1),
            minimum=round(minimum),
            halvings=halvings + finer,
        )
        return cls(fine.coarser(lot) if halvings else fine, supply, (min(lot, pack) - grain) / 2)


def _grain(law: DemandLaw, terms: Terms) -> float:
    """The largest amount of which every demand and order is a multiple, or else a very small one.

    Whole demand keeps whole stock levels, whatever the minimum.
    """
    if law.family is not Family.TABLE or (terms.slow_minimum_order % 1 and _is_whole(law)):
        return 1.0
    amounts = [*law.values, terms.order_multiple, terms.slow_minimum_order]
    fractions = [Fraction(amount).limit_denominator(10_000) for amount in amounts]
    parts = math.lcm(*(each.denominator for each in fractions))
    pairs = zip(amounts, fractions, strict=True)
    if parts <= 10**6 and all(
        math.isclose(a, b, rel_tol=1e-15, abs_tol=min(a, 10) * 1e-11) for a, b in pairs
    ):
        return math.gcd(*(int(each * parts) for each in fractions)) / parts
    return min(1.0, 10.0 ** math.floor(math.log10(law.mean / 10_000)))


def _largest_lot(law: DemandLaw, terms: Terms, gap: int) -> float:
    """Where the terms swing stock far more than demand does, lots follow those swings."""
    deviation, minimum = math.sqrt(law.variance), terms.slow_minimum_order
    still_out = 1 - np.cumsum(terms.slow_delay_chances)
    lump = max(terms.order_multiple, minimum * (minimum > law.mean))
    swing = math.sqrt(law.mean**2 * abs(float((still_out * (1 - still_out)).sum())) + lump**2 / 12)
    reach = minimum + 2 * terms.order_multiple + 16 * deviation * math.sqrt(gap + 1)
    if gap:
        reach += law.mean * (1 + terms.longest_delay)
    usual = largest_lot(law, 0) * (1 if law.family is Family.TABLE else 2)
    usual = max(usual, largest_lot(law, gap) / 2)
    return max(usual, min(math.sqrt(reach * deviation / _WORK), swing / 32), reach / _MOST_LOTS)


def _part_of(pack: float, grain: float, largest: float) -> float:
    """A lot of about `largest` that goes into the pack, in whole grains if the pack allows."""
    grains, fewest = round(pack / grain), math.ceil(pack / largest / 1.25)
    whole = (lots for lots in range(fewest, min(5 * fewest, grains) + 1) if grains % lots == 0)
    return pack / next(whole, math.ceil(pack / largest))
