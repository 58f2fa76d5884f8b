"""Rows of different figures for one product: actual beside forecast or budget, units beside money."""

import re
from collections.abc import Sequence

import numpy as np

from dms_core.freight import mode_of
from dms_core.inputs.sales.rows.kinds import Kinds, ask_kinds, is_crossed, tell_kept
from dms_core.inputs.sales.rows.lines import Lines
from dms_core.model import Bools, named, quoted
from dms_core.sheets import Findings, Weight

_NOT_UNITS = ("money", "price", "cost", "stock", "returned", "inflow")
_MOST_MEASURES = 8
#: In the note on a history that holds the company's forecast too.
HOLDS_FORECAST = "To plan on that, give the same file as your forecast"


def of_one_measure(lines: Lines, columns: Sequence[Kinds], findings: Findings) -> Bools:
    """Which rows hold units sold; or, in a forecast's file, the forecast."""
    keep = np.ones(len(lines.factor), dtype=bool)
    for kinds in columns:
        names = set(kinds.names)
        ahead = kinds.hinting("forecast")
        sold = kinds.hinting("actual", "demand", "quantity", "outflow") - ahead - kinds.hinting(*_NOT_UNITS)
        if len(names) > _MOST_MEASURES or ("status" in kinds.said and not kinds.hinting("actual")):
            continue
        if ahead and (sold or (ahead == names and "" in kinds.values)):
            wanted = ahead - kinds.hinting(*_NOT_UNITS) if findings.subject == "forecast" else sold or {""}
            if findings.subject != "forecast":
                findings.tell(
                    f"the rows marked {named(sorted(ahead))} are no sales. {HOLDS_FORECAST} (--forecast)."
                )
        elif ahead == names and findings.subject != "forecast":
            findings.tell(
                f"{quoted(kinds.label)} marks every row as {named(kinds.names)}, not as sold.", Weight.GRAVE
            )
            continue
        elif len(names) < 2 or not _may_be_measures(lines, kinds):
            continue
        else:
            wanted = sold if kinds.hinting(*_NOT_UNITS) else set()
        if len(wanted) > 1:
            wanted = (wanted & kinds.hinting("quantity")) or wanted
        if len(wanted) == 1:
            tell_kept(kinds, wanted, findings)
            keep &= kinds.rows(wanted)
        else:
            why = "Each product has several kinds of row, which may not be added up."
            ask_kinds(kinds.label, kinds.names, why, findings)
            break
    return keep


def _may_be_measures(lines: Lines, kinds: Kinds) -> bool:
    """As against places or modes, whose figures do add up."""
    if kinds.hinting("forecast", *_NOT_UNITS):
        return is_crossed(lines, kinds)
    numbered = all(re.search(r"\d", name) for name in kinds.names)
    places = numbered or kinds.hinting("party") or all(map(mode_of, kinds.names))
    unexplained = not kinds.said - {"date", "filler"} or "kind" in kinds.said
    return (
        unexplained
        and not places
        and len(kinds.names) <= (4 if lines.date else 8)
        and is_crossed(lines, kinds)
    )
