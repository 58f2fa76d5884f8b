"""The findings of a stress test as plain sentences, for the page and the command line alike."""

import math

import numpy as np

from dms_core.model import (
    NOT_KEPT,
    Plan,
    Target,
    TargetKind,
    can_forecast,
    count,
    detours_round,
    figure,
    money,
    percent,
    some_of,
)
from dms_core.outputs.text.year_text import chance
from dms_core.stress import (
    CONFIDENCE,
    Case,
    Comparison,
    Factor,
    FreshYears,
    HistoryReplay,
    Outcome,
    SafeTarget,
    Sensitivity,
)

#: What the planner aims for between stated and realised totals, in percent.
_PROMISED_ACCURACY = 0.5


def tonnes(value: float) -> str:
    return f"{figure(value, 4)} t"


def signed_percent(value: float) -> str:
    if not math.isfinite(value):
        return "up from 0"
    return "0%" if abs(value) < 0.005 else f"{'+' * (value > 0)}{percent(value)}"


def limit_name(test: FreshYears) -> str:
    if test.promised_tonnes is not None:
        return "promise"
    return "stated emission" if test.plan.cap_kg_per_period is None else "cap"


def holds(comparison: Comparison) -> bool:
    """Whether the stated figure is as accurate as promised, as far as the replay can tell."""
    return abs(comparison.difference_percent) <= _PROMISED_ACCURACY + comparison.half_width_percent


def replay_sentence(test: FreshYears) -> str:
    cost, emission = test.cost_per_year, test.emission_tonnes_per_year
    verdict = "holds on average" if holds(cost) and holds(emission) else "misses its stated figures"
    products = test.plan.assortment
    if can_forecast(products) or any(NOT_KEPT in note for note in products.notes):
        verdict = "agrees with" if holds(cost) and holds(emission) else "differs from"
        return (
            f"On steady random demand, the replay {verdict} the stated figures: {tonnes(emission.realised)} a"
            f" year over {test.years:,} simulated years, against {tonnes(emission.stated)}. That checks the"
            " arithmetic, and says nothing of a real year."
        )
    over = test.chance_over_limit
    years = f"{percent(100 * over)} of single years go" if over else "No single year goes"
    return (
        f"The plan {verdict}: over {test.years:,} simulated years it emits {tonnes(emission.realised)} "
        f"a year, against {tonnes(emission.stated)} stated. {years} over the {limit_name(test)}."
    )


def _difference(comparison: Comparison) -> str:
    change = round(comparison.difference_percent, 1)
    if not math.isfinite(change):
        return signed_percent(change)
    size = f"{change:+.1f}".replace("-", "−") if change else "0.0"
    return f"{size} ± {comparison.half_width_percent:.1f}%"


def replay_figures(test: FreshYears) -> dict[str, str]:
    low, high = test.usual_range_tonnes
    return {
        "Emission, against stated": _difference(test.emission_tonnes_per_year),
        "Cost, against stated": _difference(test.cost_per_year),
        "Nine simulated years in ten": f"{figure(low)} to {figure(high)} t",
        f"Years over the {limit_name(test)}": percent(100 * test.chance_over_limit),
    }


def replay_detail(test: FreshYears) -> str:
    cost, emission, currency = (
        test.cost_per_year,
        test.emission_tonnes_per_year,
        test.plan.assortment.currency,
    )
    low, high = test.usual_range_tonnes
    least, most = (100 * chance for chance in test.chance_interval)
    return (
        f"Realised cost is {money(cost.realised, currency, 4)} a year, against "
        f"{money(cost.stated, currency, 4)} stated. "
        f"With 95% confidence the replay knows cost to within {percent(cost.half_width_percent)}, "
        f"emission to within {percent(emission.half_width_percent)}, and the chance of a year over "
        f"{tonnes(test.limit_tonnes)} as {percent(least)} to {percent(most)}. "
        f"Nine simulated years in ten emit between {tonnes(low)} and {tonnes(high)}."
    )


def safe_target_sentence(safe: SafeTarget) -> str:
    currency, limit = safe.plan.assortment.currency, tonnes(safe.limit_tonnes)
    if not safe.years:
        return _safe_in_real_years(safe)
    share = f"{percent(math.floor(1000 * safe.share_of_years_within) / 10)} of {safe.years:,} simulated years"
    if not safe.needed:
        return f"No tighter target is needed: this plan stays within {limit} in {share}."
    if not safe.reached:
        return (
            f"No choice of modes stays within {limit} in {CONFIDENCE:.0%} of years. Even the cleanest plan "
            f"does so in only {share}, because demand itself varies. Promise a higher figure, or promise "
            "this one as an average over several years."
        )
    return (
        f"To stay within {limit} in {CONFIDENCE:.0%} of years, set the target to "
        f"{_as_in_the_sidebar(safe.plan.target, currency)}. "
        f"That averages {tonnes(safe.plan.emission_tonnes_per_year)} and costs "
        f"{money(safe.extra_cost_per_year, currency)} a year more. On fresh demand it held in {share}."
    )


def _safe_in_real_years(safe: SafeTarget) -> str:
    currency, limit = safe.plan.assortment.currency, tonnes(safe.limit_tonnes)
    odds = f"a chance of {chance(safe.share_of_years_within)}"
    if not safe.needed:
        return f"No tighter target is needed: this plan stays within {limit} with {odds}."
    if not safe.reached:
        return (
            f"No choice of modes stays within {limit} in {CONFIDENCE:.0%} of years. Even the cleanest plan"
            f" has only {odds}, because demand itself varies. Promise a higher figure, or an average over"
            " several years."
        )
    return (
        f"To stay within {limit} in {CONFIDENCE:.0%} of years without steering, set the target to"
        f" {_as_in_the_sidebar(safe.plan.target, currency)}. That costs"
        f" {money(safe.extra_cost_per_year, currency)} a year more. Or keep this target, and steer through"
        " the year."
    )


def _as_in_the_sidebar(target: Target, currency: str) -> str:
    is_percent = target.kind is TargetKind.REDUCE
    return f"{percent(target.value)} of what can be cut" if is_percent else target.describe(currency)


def _against(value: float, stated: float) -> str:
    change = change_percent(value, stated)
    if not math.isfinite(change):
        return "more"
    return "the same" if abs(change) < 0.005 else f"{percent(abs(change))} {'more' if change > 0 else 'less'}"


def history_sentence(history: HistoryReplay) -> str:
    stated, real, products = history.stated, history.true_order, history.plan.assortment
    part = (
        ""
        if history.covered.all()
        else (
            f"Only {history.covered.sum():,} of {len(products):,} products have a history; for them the plan"
            f" states {tonnes(stated.emission_tonnes_per_year)} and"
            f" {money(stated.cost_per_year, products.currency)} a year. "
        )
    )
    return (
        f"{part}On the sales history in its true order, the plan emits"
        f" {tonnes(real.emission_tonnes_per_year)} a year"
        f" ({_against(real.emission_tonnes_per_year, stated.emission_tonnes_per_year)}) and costs"
        f" {money(real.cost_per_year, products.currency)}"
        f" ({_against(real.cost_per_year, stated.cost_per_year)}). The fast share is"
        f" {100 * real.fast_share:.1f}%, where {100 * stated.fast_share:.1f}% was stated."
    )


def history_detail(history: HistoryReplay) -> str:
    stated, mixed, products = history.stated, history.shuffled, history.plan.assortment
    periods = len(history.emission_kg)
    emission = signed_percent(change_percent(mixed.emission_tonnes_per_year, stated.emission_tonnes_per_year))
    return (
        f"The same sales in random order give {emission} emission and "
        f"{signed_percent(change_percent(mixed.cost_per_year, stated.cost_per_year))} cost against the "
        "stated figures: that part comes from the amounts sold. The rest comes from their order (trends, "
        "seasons, runs of busy periods) and from "
        f"chance in only {periods:,} {products.period}{'s' * (periods != 1)}."
    )


def case_name(case: Case) -> str:
    if case.factor.is_canal:
        return f"the {case.factor.label} {case.change}"
    if case.factor is Factor.ON_TIME:
        return f"{case.change} of slow orders on time"
    return f"{case.factor.label.lower()} {'at ' * (case.factor is Factor.SERVICE)}{case.change}"


def sensitivity_sentence(result: Sensitivity) -> str:
    plan, cap = result.plan, result.cap_tonnes
    worst = max(result.cases, key=lambda case: case.kept.emission_tonnes_per_year)
    emission, anew = worst.kept.emission_tonnes_per_year, worst.replanned
    if emission <= plan.emission_tonnes_per_year:
        return "None of these changes raises the emission of this plan."
    text = f"The largest risk to emission is {case_name(worst)}: "
    text += f"this plan would emit {tonnes(emission)} a year"
    if cap is None:
        text += f", against {tonnes(plan.emission_tonnes_per_year)} now."
    else:
        text += f", {'still within' if worst.kept.within_cap else 'over'} the cap of {tonnes(cap)}."
    if anew is None:
        return f"{text} No new plan could then meet your limits."
    if not anew.within_cap:
        return f"{text} Even the cleanest plan would then emit {tonnes(anew.emission_tonnes_per_year)}."
    return (
        f"{text} A new plan would emit {tonnes(anew.emission_tonnes_per_year)}, for "
        f"{_more(anew, plan)} than this plan costs now."
    )


def closure_sentences(result: Sensitivity) -> list[str]:
    """One for each canal that was closed."""
    plan, sentences = result.plan, []
    products, cap = plan.assortment, result.cap_tonnes
    for case in (case for case in result.cases if case.factor.is_canal and case.amount):
        both = zip(
            *(detours_round(case.factor, e) for e in (products.slow_service, products.fast_service)),
            strict=True,
        )
        detours = [each for slow, fast in both if (each := slow or fast)]
        km, days = (max(getattr(each, name) for each in detours) for name in ("km", "days"))
        text = (
            f"With {case_name(case)}, the ships of {count(len(detours), 'product')} sail up to {km:,.0f} km"
            f" and {days:g} days more. This plan would then emit"
            f" {tonnes(case.kept.emission_tonnes_per_year)} a year instead of"
            f" {tonnes(plan.emission_tonnes_per_year)}, and cost {_more(case.kept, plan)}."
        )
        if anew := case.replanned:
            kind = "A new plan" if anew.within_cap else "Even the cleanest plan"
            under = ", within the cap," * (anew.within_cap and cap is not None)
            text += (
                f" {kind} would emit {tonnes(anew.emission_tonnes_per_year)}{under} and cost"
                f" {_more(anew, plan)}."
            )
        sentences.append(f"{text} Freight rates are taken as unchanged.")
    return sentences


def _more(outcome: Outcome, plan: Plan) -> str:
    extra = outcome.cost_per_year - plan.cost_per_year
    return f"{money(abs(extra), plan.assortment.currency)} a year {'more' if extra >= 0 else 'less'}"


def obstacle_sentences(result: Sensitivity) -> list[str]:
    """The cases in which no plan meets the cap, or the limits."""
    over = [case_name(case) for case in result.cases if case.replanned and case.obstacle]
    sentences = [f"With {case_name(case)}: {case.obstacle}" for case in result.cases if not case.replanned]
    if over:
        cases = some_of(over, len(over), quote="")
        sentences.insert(
            0, f"No plan reaches the cap with {cases}. The cleanest plan stands in for those cases."
        )
    return sentences


def change_percent(value: float, today: float) -> float:
    """NaN where something came of nothing."""
    if not today:
        return np.nan if value else 0.0
    return 100 * (value / today - 1)
