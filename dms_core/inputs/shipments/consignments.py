"""Which lines travelled together, and whether a weight or a charge is one line's or theirs together."""

import numpy as np
import pandas as pd

from dms_core.inputs.shipments.line_groups import codes_of, medians_of, sizes, sums, vary
from dms_core.inputs.shipments.report_cells import DATES
from dms_core.model import Bools, Floats, Ints, count
from dms_core.sheets import Findings, Weight

_FIGURES = {"weight": "weight", "charge": "charge", "line_value": "value of the goods"}
#: Two readings that differ by less than this factor cannot be told apart by the other lines.
_TELLING = 1.25


def with_shipments(lines: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Adds `shipment` and `rate`, and for each of weight, charge and line_value a column such as `weight_of`.

    Lines with the same `weight_of` were weighed together, and each then has an equal part of that weight.
    """
    numbered = (lines["number"] != "").to_numpy()
    group, product = _groups(lines, numbered), codes_of(lines["sku"])
    single, quantity = sizes(group) == 1, lines["quantity"].to_numpy()
    lines = lines.copy()
    for part in _FIGURES:
        base, kind = (
            (lines["weight"].to_numpy(), codes_of(lines["mode"])) if part == "charge" else (quantity, product)
        )
        usual = medians_of(kind[single], (lines[part].to_numpy() / base)[single], int(kind.max()) + 1)[kind]
        if part != "charge":
            usual = np.where(
                np.isnan(usual), lines["unit_weight" if part == "weight" else "unit_value"], usual
            )
        lines[part], lines[f"{part}_of"] = _shared_out(lines, part, group, numbered, usual * base, findings)
    # Each line counts as a shipment unless a number, a charge or a weight joins it to others.
    charged, weighed = lines["charge_of"].to_numpy(), lines["weight_of"].to_numpy()
    joined = np.where(sizes(charged) > 1, charged + len(lines), weighed)
    lines["shipment"] = codes_of(group, np.where(numbered, -1, joined))
    lines["rate"] = _rates(lines)
    return lines


def _groups(lines: pd.DataFrame, numbered: Bools) -> Ints:
    """A code for lines that may be one shipment: those of one number, or else one day, lane and mode."""
    dated = np.isfinite(lines[list(DATES)].to_numpy()).any(axis=1)
    alone = np.where(numbered | dated, -1, np.arange(len(lines)))
    by_number = codes_of(lines["source"], lines["number"], lines["mode"], alone)
    journey = codes_of(by_number, *(lines[part] for part in ("destination", "left", "arrived", "date")))
    # A line that says "See ..." may have been made elsewhere than the one that it means.
    gathered = sums(journey, lines["weight_refers"] | lines["charge_refers"]) > 0
    journey = codes_of(journey, np.where(gathered, -1, codes_of(lines["origin"])))
    # A container's number comes back on later voyages, with other weights.
    reused = vary(by_number, lines["weight"].to_numpy()) | vary(by_number, lines["charge"].to_numpy())
    day = lines["left"].fillna(lines["date"]).fillna(lines["arrived"])
    return codes_of(by_number, np.where(numbered, -1, journey), np.where(reused | ~numbered, day, np.nan))


def _shared_out(
    lines: pd.DataFrame, part: str, group: Ints, numbered: Bools, expected: Floats, findings: Findings
) -> tuple[Floats, Ints]:
    """Each line's equal part of the figure that covers it, and a code for the lines that one figure covers.

    `expected` is what each line would have, going by the shipments that have one line only.
    """
    values, own = lines[part].to_numpy(), np.arange(len(lines))
    size = sizes(group)
    if np.isnan(values[size > 1]).all():
        return values, own
    nameless = (lines["sku"] == "").to_numpy()
    # A shipment's own row, above or below lines that have their figures, only adds them up.
    values = np.where(nameless & (sums(group, np.isfinite(values) & ~nameless) > 0), np.nan, values)
    given = np.isfinite(values)
    filled = sums(group, given)
    twins = np.where(given, codes_of(group, values), own + len(own))
    copies = sizes(twins)
    # A figure may cover its whole group if there is no other, and else the lines that repeat it.
    one_figure = (filled > 0) & (sums(group, given & (copies < filled)) == 0)
    cover = np.where(one_figure, group, twins + len(own))
    covered = sizes(cover)
    figure = sums(cover, np.nan_to_num(values)) / np.maximum(sums(cover, given), 1)
    refers = lines[f"{part}_refers"].to_numpy() if f"{part}_refers" in lines else False
    told = one_figure & (sums(cover, refers | (nameless & given)) > 0)
    measures = ("quantity", "weight") if part == "charge" else ("quantity",)
    unlike = np.logical_or.reduce([vary(cover, lines[each].to_numpy()) for each in measures])
    proof = _votes(figure, cover, given, expected)
    vote = (covered > 1) * np.where(told, 1, np.where(proof == 0, (filled == 1) | unlike, proof))
    # Lines with figures of their own speak against. Without numbers they may be other shipments.
    against = (given & (filled > 1) & (copies == 1)) * np.where(numbered, 1.0, 0.25)
    habit = sums(lines["source"].to_numpy(), vote - against)
    unproven = numbered & (habit == 0) & (vote == 0) & vary(cover, pd.factorize(lines["sku"])[0])
    by_habit = (habit > 0) & (numbered | (vote >= 0))
    by_itself = numbered & one_figure & unlike & (proof > 0)
    whole = (covered > 1) & (told | unproven | by_habit | by_itself)
    unsure = unproven | (whole & ~numbered & ~told)
    _say(part, cover, whole & (filled == 1), whole & (filled > 1), unsure, findings)
    # Several such figures beside blank lines: nothing tells which lines each is for.
    murky = (habit > 0) & ~one_figure & given & (filled < size) & (copies == 1)
    if murky.any():
        shipments = count(len(np.unique(group[murky])), "shipment")
        findings.tell(f"the {_FIGURES[part]} was not used for {shipments}, where only some lines have one.")
    shares = np.where(whole, figure / covered, np.where(murky, np.nan, values))
    return shares, pd.factorize(np.where(whole, cover, -1 - own))[0]


def _votes(figure: Floats, cover: Ints, given: Bools, expected: Floats) -> Floats:
    """1 where the figure is nearer to what all its lines should have, -1 to what one should, 0 if unknown."""
    with np.errstate(divide="ignore", invalid="ignore"):
        of_all = sums(cover, expected)
        known = given & np.isfinite(expected)
        of_one = sums(cover, np.where(known, expected, 0)) / sums(cover, known)
        off_all, off_one = np.abs(np.log(figure / of_all)), np.abs(np.log(figure / of_one))
        by_both = np.where(of_all > _TELLING * of_one, np.where(off_all < off_one, 1.0, -1.0), 0.0)
    return np.where(np.isnan(of_all) & (off_one < 0.01), -1.0, by_both)


def _say(part: str, cover: Ints, once: Bools, repeated: Bools, unsure: Bools, findings: Findings) -> None:
    for lines, how in ((once, "stands on one line"), (repeated, "is repeated on the lines")):
        if lines.any():
            shipments = count(len(np.unique(cover[lines])), "shipment")
            text = f"the {_FIGURES[part]} {how} of {shipments}, and was read as that of all their lines."
            if (unsure & lines).any():
                remedy = "If it is each line's own, give each line a shipment number of its own."
                findings.tell(f"{text} {remedy}", Weight.DOUBT)
            else:
                findings.tell(text)


def _rates(lines: pd.DataFrame) -> Floats:
    """Each line has its shipment's charge over the weight that this paid for; NaN if either is incomplete."""
    weight, charge = lines["weight"].to_numpy(), lines["charge"].to_numpy()
    empty = ((lines["sku"] == "") & lines["quantity"].isna()).to_numpy()
    both = np.isfinite(weight * charge) | empty
    for part in ("weight_of", "charge_of", "weight_of"):
        both &= sums(lines[part].to_numpy(), ~both) == 0
    shipment = lines["shipment"].to_numpy()
    paid, carried = (sums(shipment, np.where(both, np.nan_to_num(each), 0.0)) for each in (charge, weight))
    both &= (paid > 0) & (carried > 0)
    return np.divide(paid, carried, out=np.full(len(lines), np.nan), where=both)
