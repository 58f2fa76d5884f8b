"""Products with case packs, a minimum order or delays: their lattice and their curve."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.simulator.terms.stepped_curve import supply_curve
    from dms_core.simulator.terms.supply_lattice import SupplyLattice, binding

__getattr__ = on_first_use(__name__, __file__)
