"""Less noise from the same number of periods: evenly spread demand, and controls whose means are known."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.simulator.noise.cycles import cycle_demand, cycle_near, powers_modulo
    from dms_core.simulator.noise.strata import as_fraction, next_bits, stratified_demand
    from dms_core.simulator.noise.variates import CONTROL_COLUMNS, controlled_fast, controls_for

__getattr__ = on_first_use(__name__, __file__)
