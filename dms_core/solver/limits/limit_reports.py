"""Whether a plan meets each of the company's limits, and what the limit costs."""

import numpy as np

from dms_core.model import (
    FILL_RATE_ROUNDING,
    KG_PER_TONNE,
    Assortment,
    Floats,
    LimitReport,
    ModeLock,
    ProductLimit,
    ProductPlans,
    SharedLimit,
)
from dms_core.solver.columns import Columns
from dms_core.solver.limits.limit_rows import LimitSet, tonnes_per_year


def shared_report(
    limit: SharedLimit, limits: LimitSet, assortment: Assortment, products: ProductPlans, duals: Floats | None
) -> LimitReport:
    used = tonnes_per_year(limit, assortment, products.fast_share)
    price = None if duals is None else KG_PER_TONNE * float(duals[1 + limits.shared.index(limit)])
    return LimitReport(limit, used, bool(used <= limit.tonnes_per_year * (1 + 1e-9)), bool(price), price)


def product_report(
    limit: ProductLimit,
    limits: LimitSet,
    assortment: Assortment,
    products: ProductPlans,
    savings: Floats | None,
) -> LimitReport:
    """`savings` are what each product would save a year without limits of this kind."""
    index = assortment.position[limit.sku]
    saving = None if savings is None else float(savings[index])
    if isinstance(limit, ModeLock):
        return LimitReport(limit, float(products.fast_share[index]), True, bool(saving), saving)
    if saving and limit.fill_rate < limits.fill_rates[limit.sku]:
        saving = 0.0
    achieved = float(products.fill_rate[index])
    return LimitReport(
        limit, achieved, achieved >= limit.fill_rate - FILL_RATE_ROUNDING, bool(saving), saving
    )


def saving_from(limited: Columns, freed: Columns, price: Floats, one_mode: bool) -> Floats:
    """What each product would save a period with the `freed` columns, at the plan's own prices."""
    least = []
    for columns in (limited, freed):
        columns = columns.single_mode() if one_mode else columns
        best = columns.cheapest(price, price)
        least.append(best.of(columns.cost) + price * best.of(columns.share))
    saving = least[0] - least[1]
    return np.where(saving > 1e-9 * np.abs(least[0]), saving, 0.0)
