"""The lines of all tables as one set: each line once, in one currency, and in an order of their own."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dms_core.freight import MODES
from dms_core.inputs.columns import hints
from dms_core.inputs.shipments.freight_cells import currency_of
from dms_core.inputs.shipments.freight_headers import topics
from dms_core.inputs.shipments.report_cells import DATES
from dms_core.model import count, named
from dms_core.sheets import Findings, Weight

#: Shorter numbers may start afresh in each export.
_SHORTEST_NUMBER = 4


def pooled(frames: Sequence[pd.DataFrame], findings: Findings) -> pd.DataFrame:
    """The column `source` tells the tables apart. No sum depends on the order of the rows or the files."""
    # Where exports overlap, the later one knows of more arrivals and invoices.
    ranked = sorted(frames, key=_recency, reverse=True) if len(frames) > 1 else frames
    lines = pd.concat([each.assign(source=place) for place, each in enumerate(ranked)], ignore_index=True)
    digests = _digests(lines)
    copies = int((pd.Series(digests).duplicated() & lines[list(DATES)].notna().any(axis=1)).sum())
    if copies > len(lines) / 10:
        text = f"{count(copies, 'line')} repeat another of their table in every figure, and were counted too."
        findings.tell(f"{text} If an export was pasted in twice, remove them.", Weight.DOUBT)
    lines = lines.iloc[np.argsort(digests, kind="stable")].reset_index(drop=True)
    if len(frames) > 1:
        lines = _once(lines, findings)
    for step in (_with_charges_added, _main_legs, _in_one_unit):
        lines = step(lines, findings)
    return lines.reset_index(drop=True)


def _digests(lines: pd.DataFrame) -> np.ndarray:
    return pd.util.hash_pandas_object(lines, index=False).to_numpy()


def _recency(lines: pd.DataFrame) -> tuple[float, int, int]:
    last = np.nan_to_num(lines[list(DATES)].to_numpy()).max(initial=0)
    return last, int(lines.count().sum()), int(_digests(lines).sum())


def _once(lines: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Lines are matched on what every table gives. Twins within one table are two lines."""
    number = lines["number"].mask(lines["number"].str.startswith("\0"), "")

    def everywhere(given: pd.Series) -> bool:
        return bool(given.groupby(lines["source"]).any().all())

    dates = [part for part in ("left", "ordered", "date", "arrived") if everywhere(lines[part].notna())]
    places = [part for part in ("origin", "destination") if everywhere(lines[part] != "")]
    numbered = (number.str.len() >= _SHORTEST_NUMBER) & everywhere(number != "")
    key = lines[["quantity", "mode", *places, *(dates[:1] or ["weight", "charge"])]].mask(numbered)
    key = key.assign(
        sku=lines["sku"], kind=lines["charge_type"], number=number if everywhere(number != "") else ""
    )
    line = key.groupby(list(key), dropna=False, sort=False).ngroup()
    turn = line.groupby([line, lines["source"]]).cumcount().mask(numbered, 0)
    again = lines["source"] != lines["source"].groupby([line, turn]).transform("min")
    if again.any():
        findings.tell(f"{count(int(again.sum()), 'line')} stood in more than one table, and counted once.")
    return lines[~again]


def _with_charges_added(lines: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """An invoice has a row for each charge, and repeats the goods on each."""
    typed = lines["charge_type"] != ""
    if not typed.any():
        return lines
    levies = [kind for kind in lines["charge_type"].unique() if "levy" in topics(kind)]
    lines = lines.assign(charge=lines["charge"].mask(lines["charge_type"].isin(levies)))
    key = ["source", "number", "sku", "quantity", "weight", "mode", "left", "arrived"]
    line = lines.groupby(key, dropna=False, sort=False).ngroup()
    turn = line.groupby([line, lines["charge_type"]]).cumcount()
    same = lines.groupby([line, turn])
    one_currency = same["charge_currency"].transform("nunique") == 1
    further = same.cumcount() > 0
    if further.any() or levies:
        but = f", except {named(sorted(levies))}" * bool(levies)
        findings.tell(f"the rows for the several charges of one line count once, with their sum{but}.")
    if not one_currency.all():
        findings.tell("lines with charges in several currencies give no rate.", Weight.DOUBT)
    return lines.assign(charge=same["charge"].transform("sum").where(one_currency).replace(0, np.nan))[
        ~further
    ]


def _main_legs(lines: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Where each leg has a row, the truck to the port carries the same units again."""
    by_road = lines["mode"] == MODES.index("road")
    if not (by_road & (lines["number"] != "")).any():
        return lines
    same_goods = [lines[part] for part in ("source", "number", "sku", "quantity")]
    carried_on = (~by_road & (lines["mode"] >= 0)).groupby(same_goods, dropna=False).transform("any")
    feeder = by_road & carried_on & (lines["number"] != "")
    if feeder.any():
        text = f"left out {count(int(feeder.sum()), 'line')} by road that repeat the goods of a main leg."
        findings.tell(f"{text} Rates and times are the main leg's.", Weight.ROUGH)
    return lines[~feeder]


def _in_one_unit(lines: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Cartons cannot be added to pieces."""
    units = {
        text: "each" if "each" in hints(text) else text.casefold() for text in lines["counted_in"].unique()
    }
    if len(set(units.values()) - {""}) < 2:
        return lines
    unit = lines["counted_in"].map(units)
    tally = lines.assign(unit=unit)[unit != ""].groupby(["sku", "unit"]).size().reset_index(name="lines")
    tally["each"] = tally["unit"] == "each"
    usual = tally.sort_values(["each", "lines", "unit"]).groupby("sku")["unit"].last()
    other = (unit != "") & (unit != lines["sku"].map(usual))
    if other.any():
        findings.tell(
            f"the quantity and price of {count(int(other.sum()), 'line')} were not used, as they count"
            f" {named(sorted(set(lines['counted_in'][other])), 3)} where others of"
            f" {named(sorted(set(lines['sku'][other])), 3)} do not. Give a product's quantities in one unit.",
            Weight.DOUBT,
        )
    return lines.assign(
        **{part: lines[part].mask(other) for part in ("quantity", "unit_value", "unit_weight")}
    )


def main_currency(found: pd.Series, wanted: str | None, what: str, findings: Findings) -> str:
    """The user's if it is among those `found`, and else the commonest. Warns that the others are left out."""
    if len(seen := found.unique()) < 2:
        return str(seen[0]) if len(seen) else ""
    times = found[found != ""].value_counts().sort_index()
    main = currency_of(wanted or "")
    if main not in times:
        main = str(times.idxmax()) if len(times) else ""
    if len(times) > 1:
        others = times.drop(main)
        findings.tell(
            f"the {what} are in several currencies. Those in {main} were used, and {int(others.sum()):,} in"
            f" {', '.join(others.index[:5])} left out. To use them all, convert them to one.",
            Weight.GRAVE if others.sum() > times[main] / 4 else Weight.DOUBT,
        )
    return main


def in_one_currency(lines: pd.DataFrame, wanted: str | None, findings: Findings) -> frozenset[str]:
    """Blanks the money that is in another currency than most. Returns that of the charges and the values."""
    used = []
    for column, parts, what in (
        ("charge_currency", ["charge"], "charges"),
        ("value_currency", ["unit_value", "line_value"], "values of the goods"),
    ):
        found = lines[column][np.logical_or.reduce([lines[part].notna().to_numpy() for part in parts])]
        main = main_currency(found, wanted, what, findings)
        if found.nunique() > 1:
            lines.loc[~lines[column].isin(["", main]), parts] = np.nan
        used.append(main)
        wanted = wanted or main
    if all(used) and used[0] != used[1]:
        text = f"the charges are in {used[0]} and the goods in {used[1]}, and neither was converted."
        findings.tell(f"{text} Give both in one currency.", Weight.GRAVE)
    return frozenset(used) - {""}
