"""A ledger of stock, in which only the issues are demand."""

import re
from collections.abc import Sequence

import numpy as np

from dms_core.inputs.sales.rows.kinds import NEGATIVE, Kinds, ask_kinds, tell_kept
from dms_core.inputs.sales.rows.lines import Lines
from dms_core.model import Floats, count, quoted
from dms_core.sheets import Findings, Weight

READ_AS_ISSUES = "every quantity is negative, so they were read as issues from stock."
#: SAP's standard movement types: issues to customers, orders, projects and cost centres; and their reversals.
_SAP_ISSUES = {"201", "221", "251", "261", "281", "601", "633", "652", "654", "656"}
_SAP_RETURNS = {"202", "222", "252", "262", "282", "602", "634", "651", "653", "655"}
_SAP_CODE = re.compile(r"[1-7]\d\d(?!\w)")
_SAP_RECEIPTS = {"101", "501", "561"}


def issues_only(lines: Lines, columns: Sequence[Kinds], findings: Findings) -> Floats:
    """Each row's factor: 0 for a receipt or a transfer, and the sign that makes an issue positive."""
    units = lines.units * (lines.factor != 0)
    columns = [kinds for kinds in columns if not kinds.said & {"status", "void"}]
    for kinds in columns:
        issues, returns, others = _by_sap_code(kinds) or _by_word(kinds)
        if not issues or not (returns or others):
            continue
        unknown = {*kinds.names} - issues - returns - others
        if unknown and others:
            ask_kinds(kinds.label, kinds.names, "The file holds several kinds of movement.", findings)
        tell_kept(kinds, {*kinds.names} - others, findings)
        sign = -1.0 if units[kinds.rows(issues)].sum() < 0 else 1.0
        factor = np.where(kinds.rows(others), 0.0, sign)
        # Some systems write every quantity as positive, and leave the direction to the kind.
        for kind in returns:
            rows = kinds.rows([kind])
            factor[rows] *= -1 if (sign * units[rows]).sum() > 0 else 1
        if others and (blank := kinds.rows([""]) & (units != 0)).any():
            factor[blank & (sign * units < 0)] = 0
            where = f"{count(int(blank.sum()), 'row')} ({lines.rows_named(blank)})"
            findings.tell(
                f"{quoted(kinds.label)} is blank in {where}. Such rows count as demand if they have the sign"
                " of an issue. Fill it in.",
                Weight.DOUBT,
            )
        return factor
    negative, moved = units < 0, units != 0
    if moved.sum() > 1 and negative.sum() == moved.sum():
        findings.tell(READ_AS_ISSUES)
        return np.full(len(units), -1.0)
    many = negative.sum() >= 0.3 * moved.sum() or -units[negative].sum() > 0.4 * units[~negative].sum()
    for kinds in (each for each in columns if len(each.names) > 1):
        unexplained = "movement" in kinds.said and len(kinds.hinting("outflow")) < len(kinds.names)
        if unexplained or (many and negative.any() and _splits_by_sign(kinds, units)):
            ask_kinds(kinds.label, kinds.names, "The file seems to hold several kinds of movement.", findings)
            return np.ones(len(units))
    if lines.date and moved.sum() > 4 and negative.sum() > 0.55 * moved.sum():
        why = "Most quantities are negative, as issues are in a ledger of stock."
        ask_kinds(lines.parts.columns["quantity"], [NEGATIVE], why, findings)
    return np.ones(len(units))


def _by_sap_code(kinds: Kinds) -> tuple[set[str], set[str], set[str]] | None:
    codes = {name: found[0] for name in kinds.names if (found := _SAP_CODE.match(name))}
    typical = len(codes) == len(kinds.names) and _SAP_RECEIPTS & {*codes.values()} and "601" in codes.values()
    if not codes or not ("movement" in kinds.said or typical):
        return None
    issues, returns = (
        {name for name in codes if codes[name] in each} for each in (_SAP_ISSUES, _SAP_RETURNS)
    )
    return issues, returns, {*codes} - issues - returns


def _by_word(kinds: Kinds) -> tuple[set[str], set[str], set[str]]:
    returns = kinds.hinting("returned") - kinds.hinting("purchase")
    if kinds.hinting("payment"):
        return set(), set(), set()
    # A "Sales receipt" is a sale, and a "Purchase invoice" or a "Transfer out" is none.
    others = (kinds.hinting("inflow") - kinds.hinting("demand") | kinds.hinting("returned")) - returns
    return kinds.hinting("outflow") - returns - others, returns, others


def _splits_by_sign(kinds: Kinds, units: Floats) -> bool:
    """Whether some kind is all negative, and holds most of the negative rows."""
    rows, negative = (np.bincount(kinds.codes, each) for each in (units != 0, units < 0))
    return bool(
        len(kinds.values) <= 0.7 * len(units)
        and negative[negative >= 0.95 * rows].sum() >= 0.8 * negative.sum()
    )
