"""Answers for a buyer on suppliers' timetables: what closures cost, and what quicker production is worth."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from dms_core.model import Assortment, DmsError, Ints, Plan
from dms_core.rules import coming_closures
from dms_core.solver import Planner
from dms_core.stress.buying import AtThePlansPrice
from dms_core.threads import Progress, part_of

_DAYS_LESS = 14


@dataclass(frozen=True)
class Deadline:
    """By when to order for one closure."""

    first_day: date
    last_day: date
    skus: tuple[str, ...]
    #: The first day of the last order period whose goods leave before the closure. None if that has passed.
    order_by: date | None


@dataclass(frozen=True)
class TimetableValue:
    """What a list's closures and production times cost a year. `timetable_value` makes one.

    Money is in the list's currency and includes carbon at the plan's price. Tonnes are of CO2e.

    Attributes:
        carbon_price_per_tonne: The price at which both sides were planned.
        closure_cost_per_year, closure_tonnes_per_year: What the coming year's closures add. None without any.
        deadlines: For each of those closures, and each group of products that shares a deadline: the
            `first_day` and `last_day`, their `skus`, and `order_by`. That is the start of the
            last order period whose goods leave before the closure, or None if it has passed.
        periods_less: Two weeks, as a whole number of the list's periods and at least one.
        production_saving_per_year, production_tonnes_per_year: What so much less production time would save.
            None without production times.
    """

    carbon_price_per_tonne: float
    closure_cost_per_year: float | None
    closure_tonnes_per_year: float | None
    deadlines: tuple[Deadline, ...]
    periods_less: int
    production_saving_per_year: float | None
    production_tonnes_per_year: float | None


def has_timetable_questions(products: Assortment) -> bool:
    return products.has_production or bool(coming_closures(products))


def timetable_value(planner: Planner, plan: Plan, progress: Progress | None = None) -> TimetableValue:
    """What the closures cost, by when to order for them, and what two weeks less of production are worth.

    The list is planned again with each change, at the plan's carbon price. Locks and fill rates hold on both
    sides; group caps and the fast ceiling do not. One period of production always stays, since with none the
    mode would be chosen with the order.

    Args:
        planner: Of a list with production times, or with a closure in the coming year.
        plan: One of its plans.
        progress: As for `Planner`.

    Returns:
        A `TimetableValue`.

    Raises:
        DmsError: If the list has neither.

    Example:
        >>> from dataclasses import replace
        >>> from dms_core import Planner, Recipe, Target, generate, timetable_value
        >>> planner = Planner(replace(generate(Recipe(products=9)), production_time=8))
        >>> timetable_value(planner, planner.solve(Target.reduce(50))).production_saving_per_year > 0
        True
    """
    products, closures = planner.assortment, coming_closures(planner.assortment)
    if not (products.has_production or closures):
        raise DmsError(
            "This list has no production time, and no closure in the coming year. Add one (--production-days,"
            " --closed)."
        )
    priced, period = AtThePlansPrice(planner, plan, part_of(progress, 0, 3)), products.period

    def saved_by(changed: Assortment, rows: Ints, part: int) -> tuple[float, float]:
        """Only the products that the change is about count, since the others differ by chance alone."""
        by_product = priced.saved_by(changed, part_of(progress, part, 3))
        money, tonnes = (float(each[rows].sum()) for each in by_product)
        return money + priced.price * tonnes, tonnes

    cost = added = saving = saved = None
    if closures:
        closing = np.unique(np.concatenate([each.rows for each in closures]))
        cost, added = saved_by(replace(products, closed=()), closing, 1)
    less = max(round(_DAYS_LESS / period.days), 1)
    if products.has_production:
        quicker = replace(products, production_time=np.maximum(products.production_time - less, 1))
        saving, saved = saved_by(quicker, np.flatnonzero(products.production_time > 1), 2)
    deadlines = tuple(
        Deadline(
            each.closure.first_day,
            each.closure.last_day,
            tuple(products.sku[row] for row in each.rows),
            each.order_by,
        )
        for each in closures
    )
    return TimetableValue(priced.price, cost, added, deadlines, less, saving, saved)
