"""Production times, order cycles, closures and endings in words."""

from collections.abc import Sequence

import numpy as np

from dms_core.inputs.columns import main_supplier_column
from dms_core.model import Assortment, Floats, Plan, count, figure, money, some
from dms_core.rules import coming_closures
from dms_core.stress import Deadline, TimetableValue

#: A smaller share of the cost could be chance, and is given only as a bound.
_NOISE, _NOISE_OF_A_FORECAST = 0.002, 0.01
_MOST_CLOSURES, _MOST_SUPPLIERS = 4, 3


def levels_note(plan: Plan) -> str:
    """What the list's timetables add to the explanation of its levels."""
    products, parts = plan.assortment, []
    if np.isfinite(products.order_cycle).any():
        parts.append(" With an order cycle, the slow level is topped up in order periods only.")
    if products.closed:
        parts.append(" Nothing leaves a supplier that is closed.")
    if (products.closed or products.has_endings) and not plan.products.follows_forecast:
        parts.append(
            " These are the usual levels. They rise before a closure and fall before a last sale: the"
            " calendar has each period's."
        )
    return "".join(parts)


def closure_caution(products: Assortment) -> str | None:
    """For a first page: that a closure is too near to be planned for. The plan's notes say more."""
    missed = [each for each in coming_closures(products) if each.order_by is None]
    if not missed:
        return None
    number = len({row for each in missed for row in each.rows.tolist()})
    return (
        f"For {count(number, 'product')}, no new order can leave before the closure from"
        f" {missed[0].closure.first_day}. These figures take it that open orders cover it."
    )


def timetables_assumed(products: Assortment) -> list[tuple[str, str]]:
    period = products.period
    closures = list(
        dict.fromkeys(
            f"{each.closure.first_day} to {each.closure.last_day}" for each in coming_closures(products)
        )
    )
    ordering = f"In any {period}"
    if np.isfinite(products.order_cycle).any():
        ordering = f"Every {_span(products.order_cycle, products)}"
    production = "None: goods leave when they are ordered"
    if products.has_production:
        production = (
            f"{_span(products.production_time, products)}. The mode is chosen when the goods are ready"
        )
    return [
        ("Ordering", f"{ordering}. Stock is reviewed {period.per_year} times a year"),
        ("Production time", production),
        ("Closures", some(closures, _MOST_CLOSURES) or "None in the coming year"),
    ]


def _span(periods: Floats, products: Assortment) -> str:
    """Such as "4 to 13 weeks, for 114 products"."""
    low, high = int(np.nanmin(periods)), int(np.nanmax(periods))
    span = count(high, products.period) if low == high else f"{low} to {count(high, products.period)}"
    return f"{span}, for {count(int(np.isfinite(periods).sum()), 'product')}"


def buyer_sentences(value: TimetableValue, plan: Plan) -> list[str]:
    lines, products = [], plan.assortment
    if value.closure_cost_per_year is not None:
        amount = _amount(value.closure_cost_per_year, value.closure_tonnes_per_year or 0.0, value, plan)
        by_closure: dict[str, list[Deadline]] = {}
        for each in value.deadlines:
            by_closure.setdefault(f"{each.first_day} to {each.last_day}", []).append(each)
        subject = "The closure costs" if len(by_closure) == 1 else "The closures cost"
        deadlines = [
            _deadline(days, each, products) for days, each in list(by_closure.items())[:_MOST_CLOSURES]
        ]
        lines.append(" ".join([f"{subject} {amount}.", *deadlines]))
    if value.production_saving_per_year is not None:
        amount = _amount(
            value.production_saving_per_year, value.production_tonnes_per_year or 0.0, value, plan
        )
        lines.append(
            f"Production that is {count(value.periods_less, products.period)} shorter would save {amount}."
        )
    return lines


def _amount(with_carbon: float, tonnes: float, value: TimetableValue, plan: Plan) -> str:
    rough, currency = plan.products.follows_forecast, plan.assortment.currency
    if with_carbon < (least := (_NOISE_OF_A_FORECAST if rough else _NOISE) * plan.cost_per_year):
        return f"little: under about {money(least, currency, 2)} a year"
    text = f"{'roughly' if rough else 'about'} {money(with_carbon, currency, 2)} a year"
    if tonnes <= 0 or not value.carbon_price_per_tonne:
        return text
    price = money(value.carbon_price_per_tonne, currency)
    return f"{text}, which includes {figure(tonnes, 2)} t CO2e at this plan's {price} a tonne"


def suppliers_of(skus: Sequence[str], products: Assortment) -> str:
    """The first few names; empty if the list has none."""
    column = main_supplier_column(products.carried)
    names = {products.carried[column][products.position[sku]] for sku in skus} if column else set()
    return some(sorted(names - {""}), _MOST_SUPPLIERS)


def _deadline(days: str, deadlines: list[Deadline], products: Assortment) -> str:
    dates = sorted(each.order_by for each in deadlines if each.order_by)
    late = sum(len(each.skus) for each in deadlines if not each.order_by)
    skus = [sku for each in deadlines for sku in each.skus]
    who = f"{suppliers_of(skus, products) or count(len(skus), 'product')}, closed from {days}"
    if not dates:
        return f"{who}: no new order can leave before that."
    text = f"{who}: for goods to leave before that, order by {dates[0]}"
    if dates[-1] != dates[0]:
        text += f"; the quickest products can wait until {dates[-1]}"
    return f"{text}. For {count(late, 'product')} it is too late." if late else f"{text}."
