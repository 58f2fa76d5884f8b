"""How unevenly the cut is spread over the products."""

from dataclasses import dataclass

import numpy as np

from dms_core.analysis.abatement import Abatement
from dms_core.model import Baseline, Floats, Plan


@dataclass(frozen=True, eq=False)
class Lorenz:
    """Cumulative shares from 0 to 1, with one more entry than there are products."""

    product_share: Floats
    cut_share: Floats

    @property
    def top_fifth(self) -> float:
        """The share of the cut that comes from the first 20% of products."""
        return float(np.interp(0.2, self.product_share, self.cut_share))


def lorenz_curves(plan: Plan, before: Plan | Baseline) -> tuple[Lorenz, Lorenz] | None:
    """Products ordered by their own cut, and by |e_f − e_s| / |c_f − c_s|. None if nothing is cut."""
    cut = np.maximum(Abatement(plan, before).cut_tonnes, 0.0)
    if not cut.any():
        return None
    products = plan.assortment
    gain = np.abs(products.fast_emission - products.slow_emission)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(gain > 0, gain / np.abs(products.fast_cost - products.slow_cost), 0.0)
    # Products on one lane share a ratio, and rounding noise must not decide their order.
    return _lorenz(cut, cut), _lorenz(cut, ratio.astype(np.float32).astype(float))


def _lorenz(cut: Floats, rank_by: Floats) -> Lorenz:
    running = np.concatenate(([0.0], np.cumsum(cut[np.argsort(-rank_by, kind="stable")])))
    return Lorenz(np.linspace(0, 1, len(running)), running / running[-1])
