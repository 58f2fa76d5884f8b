"""The experiments of Drent, Moradi and Arts, run again."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.paper import experiments, figures, reproduction
    from dms_core.paper.published import SWEEPS

__getattr__ = on_first_use(__name__, __file__)
