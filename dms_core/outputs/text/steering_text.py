"""The running year in words: its promise, its tonnes so far, and steering. All plain text."""

from datetime import date, timedelta

from dms_core.model import (
    Assortment,
    Plan,
    Promise,
    Target,
    Tracking,
    YearSoFar,
    count,
    figure,
    money,
)
from dms_core.outputs.text.headings import KeyFigure
from dms_core.outputs.text.year_text import cap_figure, chance, tonnes_between
from dms_core.stress import Steering


def steering_sentence(steering: Steering, in_force: bool = False) -> str:
    """`in_force`: the steered plan is already the one on the pages."""
    cap, year = cap_figure(steering.cap_tonnes), steering.year
    if steering.shortfall_tonnes:
        return (
            f"What is left of the cap of {cap} t no longer covers even the cleanest plan. With "
            f"{figure(steering.so_far_tonnes, 4)} t emitted, that ends the year at about "
            f"{figure(steering.expected_year_tonnes, 4)} t, {figure(steering.shortfall_tonnes)} t over."
        )
    left = count(steering.periods_left, steering.plan.assortment.period)
    how = "Steered" if in_force else "Unchanged"
    share = steering.chance_under_cap if in_force else steering.unsteered_chance_under_cap
    return (
        f"{figure(steering.left_tonnes)} t of the cap of {cap} t is left for the {left} to {year.year_end}. "
        f"{how}, the plan's chance of ending under it is {chance(share)}."
    )


def steering_advice(steering: Steering, in_force: bool = False) -> str:
    plan, kept, products = steering.plan, steering.unsteered, steering.plan.assortment
    rate, before = plan.emission_tonnes_per_year, kept.emission_tonnes_per_year
    extra = (plan.cost_per_period - kept.cost_per_period) * steering.periods_left
    if abs(rate - before) <= 0.002 * before:
        change = "Keep the plan as it is."
    else:
        percent_cut = round(plan.target.value)
        tighten, ease = (
            ("Steering has tightened", "Steering has eased") if in_force else ("Tighten", "You can ease")
        )
        aim = {0: "the cheapest plan", 100: "the cleanest plan"}.get(
            percent_cut, f"{percent_cut:g}% of what can be cut"
        )
        change = (
            f"{tighten if rate < before else ease} the rest of the year to {aim}, which "
            f"{'costs' if extra > 0 else 'saves'} {money(abs(extra), products.currency)} by its end."
        )
    return (
        f"{change} The year then ends at about {figure(steering.expected_year_tonnes)} t "
        f"({tonnes_between(*steering.year_range_tonnes)}), and its chance of "
        f"staying under the cap is {chance(steering.chance_under_cap)}. Look again every {products.period}."
    )


def planned_so_far(steering: Steering) -> str:
    return (
        f"By now the plan allows for {figure(steering.planned_past_tonnes.sum())} t of its cap of "
        f"{cap_figure(steering.cap_tonnes)} t. Enter what you have emitted to see where the year will end."
    )


def steering_key_figures(steering: Steering) -> dict[str, KeyFigure]:
    about = "about " if steering.uncounted_tonnes else ""
    values = {
        "Emitted so far": f"{about}{figure(steering.so_far_tonnes, 4)} t",
        "Planned by now": f"{figure(steering.planned_past_tonnes.sum())} t",
        "Under the cap, unchanged": chance(steering.unsteered_chance_under_cap),
        "Under the cap, steered": chance(steering.chance_under_cap),
    }
    return {name: KeyFigure(value) for name, value in values.items()}


def steering_in_force(year: YearSoFar) -> str:
    return (
        f"With {figure(year.emitted_tonnes, 4)} t emitted, this is the plan for the rest of the"
        f" year to {year.year_end}. Its figures are still those of a whole year."
    )


def steering_to(promise: Promise, year: YearSoFar) -> str:
    return (
        f"You have promised {promise.describe()}, and emitted {figure(year.emitted_tonnes, 6)} t"
        f"{_up_to(year.counted_to)}. This is the plan for the rest of that year. Its figures are still those"
        " of a whole year."
    )


def ask_for_tonnes(year: YearSoFar, products: Assortment) -> str:
    return (
        f"Enter what has been emitted{_up_to(year.now(products))}. The {figure(year.emitted_tonnes, 6)} t"
        f"{_up_to(year.counted_to)} are out of date, and the plan's own figure stands in for the time since."
    )


def year_is_over(tracking: Tracking) -> str:
    promised = f" It had a cap of {figure(tracking.promised_tonnes or 0, 6)} t." if tracking.promise else ""
    if tracking.emitted_tonnes is None:
        return f"The year to {tracking.year_end} is over.{promised}"
    emitted = f"{figure(tracking.emitted_tonnes, 6)} t{_up_to(tracking.counted_to)}"
    return f"The year to {tracking.year_end} is over.{promised} You last entered {emitted}."


def new_year(tracking: Tracking) -> str:
    promised = f" Its cap is again {figure(tracking.promised_tonnes or 0, 6)} t: type another if it differs."
    return f"The year to {tracking.year_end} starts from 0 t.{promised if tracking.promise else ''}"


def target_as_cap(target: Target, cap_tonnes: float, currency: str) -> str:
    return f"It is {target.describe(currency)}, which comes to {Target.cap(cap_tonnes).describe()}."


def year_in_short(steering: Steering) -> str:
    """The cap that was set, what is emitted, and where the year should end."""
    year = steering.year
    over = f", {figure(steering.shortfall_tonnes)} t over" if steering.shortfall_tonnes else ""
    return (
        f"The cap is {cap_figure(steering.cap_tonnes)} t CO2e for the year to {year.year_end}. With"
        f" {figure(year.emitted_tonnes, 6)} t emitted{_up_to(year.counted_to)}, the year should end at about"
        f" {figure(steering.expected_year_tonnes)} t{over}."
    )


def steered_plan(steering: Steering) -> str:
    """What the figures of a steered plan stand for."""
    return (
        f"The plan is steered, with a chance of {chance(steering.chance_under_cap)} of keeping that cap. Its"
        " figures are those of a whole year at the pace of the rest of this one."
    )


def _up_to(counted_to: date | None) -> str:
    return f" up to {counted_to - timedelta(days=1)}" if counted_to else ""


def out_of_date(steering: Steering) -> str | None:
    """Where the emission so far was counted some periods ago."""
    if not steering.uncounted_tonnes:
        return None
    return (
        f"The emission so far is out of date: it runs{_up_to(steering.year.counted_to)}. For the time since,"
        f" the plan's {figure(steering.uncounted_tonnes)} t is taken."
    )


def unsteered_year(promise: Promise, steering: Steering) -> str:
    """Where the plan as it is would end a promised year that is under way."""
    year, ends_at = steering.year, steering.so_far_tonnes + float(steering.unsteered_path_tonnes.sum())
    return (
        f"The promise is {promise.describe()}. With {figure(year.emitted_tonnes, 6)} t emitted"
        f"{_up_to(year.counted_to)}, this plan would end that year at about {figure(ends_at)} t, and its"
        f" chance of keeping the cap is {chance(steering.unsteered_chance_under_cap)}."
    )


def promise_beside(promise: Promise, plan: Plan) -> str:
    """A promise that the plan is not steered to."""
    over = plan.emission_tonnes_per_year - promise.cap_tonnes
    against = (
        f" This plan emits {figure(over)} t a year more than that."
        if over > 1e-6 * promise.cap_tonnes
        else ""
    )
    return f"The promise is {promise.describe()}.{against}"


def steering_basis(year: YearSoFar, products: Assortment) -> str:
    start, behind = year.now(products), year.periods_behind(products)
    why = "where the history ends" if products.first_day and not year.today else "taken as today"
    text = (
        f"The rest of the year is counted from {start}, {why}, so the emission so far should run up to then."
    )
    stale = (
        f" The history ends {count(behind, products.period)} earlier, and stock levels are those of that"
        " time: add the new sales before you order."
    )
    return text + stale * (behind > 0)


def held_back(plan: Plan) -> str:
    return (
        "The plan's fast orders would take more of the cap than the rest of the year can spare, so these are "
        f"the orders at a target of {plan.target.value:.0f}%."
    )
