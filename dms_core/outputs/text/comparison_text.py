"""The three approaches in words: the gaps between them, and their causes. All plain text."""

from dms_core.analysis import Comparison, ProductYear, meets_real_sales
from dms_core.model import Approach, Plan, count, figure, money, percent, some_of
from dms_core.simulator import Replay

#: Percents of the DMS plan's cost.
_SAME, _WIDE = 0.005, 2.0


def gaps(compared: Comparison) -> str:
    currency, parts = compared.plans[Approach.DMS].assortment.currency, []
    for approach, subject in (
        (Approach.SMS, "one mode per product"),
        (Approach.BMS, "the same cut for every product"),
    ):
        if approach not in compared.plans:
            parts.append(f"{subject} cannot meet your limits")
        elif not all(report.met for report in compared.plans[approach].limits):
            parts.append(f"{subject} breaks your limits")
        elif (share := compared.extra_cost_percent(approach)) < _SAME:
            parts.append(f"{subject} costs the same")
        else:
            extra = money(compared.extra_cost_per_year(approach), currency)
            parts.append(f"{subject} costs {extra} a year more ({percent(share)})")
    return f"At this target, {parts[0]}, and {parts[1]}."


def limits_by_approach(compared: Comparison) -> str:
    broken = [report.limit.name for report in compared.plans[Approach.BMS].limits if not report.met]
    here = f"here it breaks {some_of(broken, quote=chr(34))}" if broken else "here it happens to meet them"
    return (
        "DMS and SMS obey all your limits. BMS obeys locks and fill rates, but treats products one by one"
        f" and so cannot steer by group caps or a ceiling on fast freight: {here}. {compared.refusal or ''}"
    )


def why(compared: Comparison) -> str:
    """One sentence on what makes each gap large or small for this list. Empty if neither meets the limits."""
    parts = []
    for approach, cause in ((Approach.SMS, _one_mode), (Approach.BMS, _same_cut)):
        plan = compared.plans.get(approach)
        if plan and all(report.met for report in plan.limits):
            gap = compared.extra_cost_percent(approach)
            size = "nil" if gap < _SAME else "large" if gap >= _WIDE else "small"
            parts.append(f"gap to {approach.name} is {size} because {cause(compared, gap >= _WIDE)}")
    return f"The {'; the '.join(parts)}." if parts else ""


def _one_mode(compared: Comparison, wide: bool) -> str:
    products, both = compared.plans[Approach.DMS].assortment, compared.products_on_both_modes
    if not both:
        return "the best plan keeps every product on one mode anyway"
    who = "the product" if len(products) == 1 else f"{both:,} of {count(len(products), 'product')}"
    use = f"{who} use{'s' * (both == 1)} the fast mode as a safety net"
    if not wide:
        return f"only {use}" if 2 * both < len(products) else f"{use}, but can do without it at little cost"
    stock = compared.extra_stock_cost_per_year(Approach.SMS)
    freight = compared.extra_cost_per_year(Approach.SMS) - stock
    what = "stock and backorders cost" if stock >= freight else "freight costs"
    rest = ", before other savings" * (min(stock, freight) < 0)
    return f"{use}, and without it {what} {money(max(stock, freight), products.currency)} a year more{rest}"


def _same_cut(compared: Comparison, wide: bool) -> str:
    shift, currency = compared.shift(Approach.BMS), compared.plans[Approach.DMS].assortment.currency
    if not shift.added_tonnes:
        return "no product has to cut more than it would anyway"
    dear = money(shift.added_cost / shift.added_tonnes, currency)
    if shift.spared_tonnes < shift.added_tonnes / 2:
        return (
            f"it cuts {'only ' * (not wide)}{figure(shift.added_tonnes)} t more from some products than"
            f" the best plan does, at {dear} a tonne"
        )
    beyond = shift.added_tonnes - shift.spared_tonnes
    more = f", and cuts {figure(beyond)} t more there" * (beyond > shift.added_tonnes / 10)
    return (
        f"it moves {'only ' * (not wide)}{figure(min(shift.spared_tonnes, shift.added_tonnes))} t of the cut"
        f" from products where a tonne costs {money(shift.spared_cost / shift.spared_tonnes, currency)} to"
        f" ones where it costs {dear}{more}"
    )


def demonstration(plan: Plan, index: int) -> str:
    """What the three years have in common."""
    demand = "last year's sales" if meets_real_sales(plan, index) else "the same simulated year of demand"
    return f"All three are tried on {demand}."


def product_year(plan: Plan, index: int, year: Replay) -> str:
    usual, period = ProductYear.of(plan, index), plan.assortment.period
    fast, short = int((year.fast_order > 0).sum()), int((year.net_stock < 0).sum())
    return (
        f"{count(fast, 'fast order')}, {figure(year.on_hand.mean(), 2)} units in stock on average, and"
        f" {count(short, period)} short. An average year emits {figure(usual.emission_tonnes)} t and costs"
        f" {money(usual.cost, plan.assortment.currency)}."
    )
