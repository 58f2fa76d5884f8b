"""The reproduction as tables. Means and standard deviations are over the seeds."""

from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from dms_core.model import Approach
from dms_core.paper import published
from dms_core.paper.experiments import Reproduction

_RUN = ["assortment_type", "seed"]
_DECIMALS = 6


def base_case_runs(result: Reproduction) -> pd.DataFrame:
    """A row for each type, seed, approach and target. Cost is also indexed on the cheapest plan's."""
    runs = pd.DataFrame(asdict(each) | {"approach": each.approach.value} for each in result.base_case)
    runs["cost_index"] = (
        100 * runs["cost_per_period"] / runs.groupby(_RUN)["cost_per_period"].transform("min")
    )
    return runs


def sensitivity_runs(result: Reproduction) -> pd.DataFrame:
    return pd.DataFrame(
        {"parameter": each.parameter, "value": each.value}
        | asdict(each.solved)
        | {"approach": each.solved.approach.value}
        for each in result.swept
    )


def _over_seeds(runs: pd.DataFrame, keys: Sequence[str], figures: Sequence[str]) -> pd.DataFrame:
    table = runs.groupby(list(keys), sort=False)[list(figures)].agg(["mean", "std"])
    table.columns = [f"{name}_{statistic}" for name, statistic in table.columns]
    return table.round(_DECIMALS).reset_index()


def base_case(result: Reproduction) -> pd.DataFrame:
    keys = ["assortment_type", "approach", "reduce_percent"]
    figures = ["cost_index", "extra_cost_percent", "fast_percent", "unused_cap_percent"]
    return _over_seeds(base_case_runs(result), keys, figures).sort_values(keys, ignore_index=True)


def sensitivity(result: Reproduction) -> pd.DataFrame:
    """%SMS and %BMS for every value of every parameter."""
    runs = sensitivity_runs(result)
    keys = ["parameter", "value", "assortment_type", "approach"]
    return _over_seeds(runs[runs["approach"] != Approach.DMS], keys, ["extra_cost_percent"])


def lorenz(result: Reproduction) -> pd.DataFrame:
    runs = pd.concat(
        pd.DataFrame(
            {
                "assortment_type": each.assortment_type,
                "product_percent": (100 * each.by_cut.product_share).round(_DECIMALS),
                "by_cut_percent": 100 * each.by_cut.cut_share,
                "by_ratio_percent": 100 * each.by_ratio.cut_share,
            }
        )
        for each in result.concentration
    )
    return _over_seeds(runs, ["assortment_type", "product_percent"], ["by_cut_percent", "by_ratio_percent"])


def unused_cap(result: Reproduction) -> pd.DataFrame:
    """In percent of the cap: the mean over all targets, and the largest at any target on any seed."""
    rows = []
    for (approach, kind), runs in base_case_runs(result).groupby(["approach", "assortment_type"]):
        unused = runs["unused_cap_percent"]
        by_seed, over = unused.groupby(runs["seed"]).mean(), runs.loc[unused >= 1, "reduce_percent"]
        rows.append(
            {
                "approach": approach,
                "assortment_type": kind,
                "paper": published.UNUSED_CAP_PERCENT[Approach(approach)][kind - 1],
                "mean": by_seed.mean(),
                "std": by_seed.std(),
                "largest": unused.max(),
                "lowest_target_with_1_percent": over.min(),
                "highest_target_with_1_percent": over.max(),
            }
        )
    return pd.DataFrame(rows).round(_DECIMALS)


def solver_checks(result: Reproduction) -> pd.DataFrame:
    """The integer gap of DMS, and how often a benchmark beat it."""
    rows = []
    for name, runs in (("base case", base_case_runs(result)), ("sensitivity", sensitivity_runs(result))):
        gaps = runs.loc[runs["approach"] == Approach.DMS, "gap_percent"]
        beaten = runs.loc[runs["extra_cost_percent"] < 0, "approach"]
        rows.append(
            {
                "experiment": name,
                "targets_solved": len(gaps),
                "mean_gap_percent": gaps.mean(),
                "largest_gap_percent": gaps.max(),
                "dearer_than_sms": int((beaten == Approach.SMS).sum()),
                "dearer_than_bms": int((beaten == Approach.BMS).sum()),
                "plans_over_cap": int((runs["unused_cap_percent"] < -1e-9).sum()),
            }
        )
    return pd.DataFrame(rows).round(9)


def headlines(result: Reproduction) -> pd.DataFrame:
    """The figures that the paper's text names, beside ours."""
    base, swept = base_case_runs(result).set_index(_RUN), sensitivity_runs(result).set_index(_RUN)

    def extra(runs: pd.DataFrame, approach: str, **wanted: object) -> pd.Series:
        for column, value in {"approach": approach, **wanted}.items():
            runs = runs[runs[column] == value]
        return runs["extra_cost_percent"]

    figures: dict[str, tuple[str, pd.Series]] = {}
    for approach, percents in (("sms", (0, 50, 90, 100)), ("bms", (50, 100))):
        name = f"%{approach.upper()}"
        for percent in percents:
            values = extra(base, approach, reduce_percent=percent)
            figures[f"{approach}_at_{percent}"] = f"{name} at {percent}%", values
        for ratio in (3, 99):
            values = extra(swept, approach, parameter="backorder_ratio", value=ratio)
            figures[f"{approach}_ratio_{ratio}"] = f"{name} at backorder ratio {ratio}", values
        four, three = (extra(swept, approach, parameter="slow_lead_time", value=lead) for lead in (4, 3))
        figures[f"{approach}_lead_time_4"] = f"Rise of {name} from slow lead time 3 to 4", four - three
    figures["bms_highest"] = "Highest %BMS at any target", extra(base, "bms").groupby(_RUN).max()
    runs = pd.MultiIndex.from_tuples([(c.assortment_type, c.seed) for c in result.concentration], names=_RUN)
    for order in ("cut", "ratio"):
        shares = [100 * getattr(each, f"by_{order}").top_fifth for each in result.concentration]
        figures[f"top_fifth_by_{order}"] = f"Share of the top 20% by {order}", pd.Series(shares, runs)
    gaps = base.loc[base["approach"] == Approach.DMS, "gap_percent"]
    figures["mean_gap"] = "Mean integer gap (%)", gaps.groupby(_RUN).mean()
    return pd.DataFrame(
        {
            "key": key,
            "figure": figures[key][0],
            "assortment_type": kind,
            "paper": paper[kind - 1],
            "mean": values.mean(),
            "std": values.std(),
        }
        for key, paper in published.HEADLINES.items()
        for kind, values in figures[key][1].groupby("assortment_type")
    ).round(_DECIMALS)


def all_tables(result: Reproduction) -> dict[str, pd.DataFrame]:
    """By file name."""
    makers = (
        headlines,
        unused_cap,
        solver_checks,
        base_case,
        lorenz,
        sensitivity,
        base_case_runs,
        sensitivity_runs,
    )
    return {f"{make.__name__}.csv": make(result) for make in makers}
